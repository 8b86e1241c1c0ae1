"""The log in SQLite, for operations on one machine."""
