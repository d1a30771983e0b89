"""Minimal cut sets and path sets."""
