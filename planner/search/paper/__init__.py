"""The genetic algorithm of Mishra, Dahal and Pervez (2022): region orders and a greedy decoder."""
