"""Compute direct partial logic derivatives as functions."""
