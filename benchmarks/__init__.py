"""Speed and plan quality, each measured against a peer in the same run."""
