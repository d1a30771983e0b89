"""Hold a diagram in flat arrays, and read from it what needs no probabilities."""
