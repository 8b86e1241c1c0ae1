"""A genetic algorithm on trips, whose children are improved by ruin, recreate and local search."""
