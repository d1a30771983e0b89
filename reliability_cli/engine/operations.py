"""Make one diagram from another through a manager. No result has modules."""

import math
import operator
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import reduce

from reliability_cli.engine.backends.manager import Manager
from reliability_cli.engine.diagram.arrays import Diagram

# A sift that keeps more than this share of the nodes leaves little for the next to gain.
_SIFT_AGAIN_BELOW = 0.75


def restricted(diagram: Diagram, states: Mapping[int, int]) -> Diagram:
    """Return the cofactor φ(sᵢ, x) of every root, with these variables in these states."""
    (cofactor,) = cofactors(diagram, [states])
    return cofactor


def cofactors(diagram: Diagram, assignments: Iterable[Mapping[int, int]]) -> Iterator[Diagram]:
    """Yield `restricted` for each assignment, with the diagram loaded only once."""
    manager = Manager(diagram.top_down_arities())
    functions = manager.load(diagram)
    for states in assignments:
        yield manager.flatten([manager.restrict(function, states) for function in functions])


def without_modules(diagram: Diagram) -> Diagram:
    """Return the same functions, with each module substituted where it is tested."""
    return restricted(diagram, {})


def in_series(diagram: Diagram, added: Mapping[int, Sequence[int]]) -> Diagram:
    """Replace each binary variable in `added` by its AND with the new variables listed for it."""
    arities: dict[int, int] = {}
    for variable, arity in diagram.top_down_arities().items():
        arities |= dict.fromkeys(added.get(variable, ()), 2)
        arities[variable] = arity
    manager, substitutes = Manager(arities), {}
    for variable in added.keys() & arities.keys():
        factors = map(manager.at_least, [variable, *added[variable]])
        substitutes[variable] = reduce(operator.and_, factors)
    return manager.flatten(manager.load(diagram, substitutes))


def sifted(diagram: Diagram) -> Diagram:
    """Return the same functions under a better order, sifting for as long as that gains much."""
    manager = Manager(diagram.top_down_arities())
    functions = manager.load(diagram)
    before = math.inf
    while (nodes := manager.live_nodes()) < _SIFT_AGAIN_BELOW * before:
        before = nodes
        manager.sift()
    return manager.flatten(functions)
