"""Improving one plan, in kernels: ruin and recreate under simulated annealing."""
