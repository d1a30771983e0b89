"""Results as tables, delimited text, JSON, pictures and pages."""
