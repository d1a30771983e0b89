"""Prune diagrams as they are built, for functions whose whole diagram is too large."""
