"""Importance measures."""
