"""The spread of the answer that uncertain parameters cause."""
