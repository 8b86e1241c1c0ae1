"""What to do next: from a snapshot of the state to a checked plan."""
