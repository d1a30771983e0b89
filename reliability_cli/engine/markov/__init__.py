"""Markov chains for the parts of a system that depend on one another in time."""
