"""Solve a network with no diagram, by summing over partitions along a branch decomposition."""
