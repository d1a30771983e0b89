"""Markov chains in the evaluator. A model of independent components imports none of this.

A chain is one variable of a static logic, and it owns several components. Its states, as a
variable, are its *outcomes*: the patterns of its outputs that the logic tells apart. The chains and
the free components are independent of each other, so a diagram of that logic is exact.
"""
