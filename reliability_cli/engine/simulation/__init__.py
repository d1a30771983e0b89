"""Simulate histories of a system, event by event, with many histories in each array."""
