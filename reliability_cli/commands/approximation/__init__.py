"""Answers beyond exact reach: guaranteed bounds, and estimates from samples."""
