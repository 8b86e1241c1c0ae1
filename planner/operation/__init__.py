"""What has happened: the state, and the fold that keeps it. Nothing here touches a clock, socket or disk."""
