"""Find minimal cut and path vectors, and the minimal negative function."""
