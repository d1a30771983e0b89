"""Readers: each turns one file format into a model."""
