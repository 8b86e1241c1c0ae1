"""Models of planning, driven through simulated worlds and compared."""
