"""Build the diagram of each kind of structure."""
