"""Solvers: from a problem in arrays to trips for each vehicle."""
