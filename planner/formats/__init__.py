"""Readers for the files and messages that come from outside."""
