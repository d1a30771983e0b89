"""The numerical solution of Markov chains. Nothing here subtracts one probability from another."""
