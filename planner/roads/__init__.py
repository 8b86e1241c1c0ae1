"""From road readings to travel times and paths."""
