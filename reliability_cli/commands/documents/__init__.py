"""Formulas, pictures and reports: each runs analyses, and hands their results to a renderer."""
