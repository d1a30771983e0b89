"""Truth tables of the functions that a logic file was read as."""

from itertools import product

from reliability_cli.engine.builders.compilation import function_diagrams
from reliability_cli.transform.resolve import resolve


def truth_tables(model):
    """By function, its value in each state; the last component changes fastest."""
    states = list(product(*(range(component.states) for component in model.components)))
    return {
        each.functions[0]: [each.unfolded.level_at(state) for state in states]
        for each in function_diagrams(resolve(model).structure_function)
    }
