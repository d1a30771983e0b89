"""Do Monte Carlo sampling, with 64 samples in each machine word."""
