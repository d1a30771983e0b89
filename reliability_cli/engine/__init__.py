"""Turn a structure function into a decision diagram in flat arrays, and read results from it."""
