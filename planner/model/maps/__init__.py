"""The map: its roads, its graph, the nearest road to a position, and directions along it."""
