"""Fault trees in Galileo, Storm's JSON and FTREX, and what the readers of all fault trees share."""
