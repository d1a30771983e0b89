"""Variable elimination: exact probabilities with no diagram, at a cost set by tree width."""
