"""Write a structure as a Boolean graph, simplify it, and split it into modules."""
