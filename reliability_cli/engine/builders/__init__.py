"""From each kind of structure to its diagram."""
