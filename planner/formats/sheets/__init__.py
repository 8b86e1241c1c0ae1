"""Tables as people save them: from a file to a grid, its header, and then its values."""
