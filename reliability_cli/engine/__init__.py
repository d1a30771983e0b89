"""From a model to a decision diagram in flat arrays, and the sweeps that evaluate it."""
