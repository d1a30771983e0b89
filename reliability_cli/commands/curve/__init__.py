"""Reliability over time."""
