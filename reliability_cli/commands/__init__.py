"""The questions one can ask of a model; each answers with results of one shape."""
