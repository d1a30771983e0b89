"""Compute numbers from a diagram and its variables' probabilities."""
