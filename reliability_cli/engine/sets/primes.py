"""Find the prime implicants of a function of binary variables, as a zero-suppressed diagram.

With f₀ and f₁ the cofactors by the top variable x, and g = f₀ ∧ f₁ (Coudert and Madre, 1992):

    P(f) = P(g) ∪ ¬x · (P(f₀) − P(g)) ∪ x · (P(f₁) − P(g))

One pass down finds the functions that this needs, and one pass up their primes. Where f is unate in
x, g is f₀ or f₁, and so adds no function.
"""

from typing import Any, NamedTuple

from reliability_cli import limits, progress, thresholds
from reliability_cli.engine.backends import selection
from reliability_cli.engine.backends.manager import Manager
from reliability_cli.engine.backends.protocol import Function
from reliability_cli.engine.diagram.arrays import Diagram
from reliability_cli.engine.operations import sifted
from reliability_cli.engine.sets.minimal_vectors import Element
from reliability_cli.engine.sets.zdd import Family

_FALSE, _TRUE = 0, 1  # Requests for primes are numbered, and these two are for the constants.


class _Level(NamedTuple):
    """It holds the functions that have one variable on top."""

    parts: list[tuple[int, int, int]]  # Each function makes these requests, for f₀, f₁ and g.
    requests: list[int]  # These requests are answered here,
    answers: list[int]  # each by the function at this position.


def in_good_order(diagram: Diagram) -> Diagram:
    """Sift the diagram where that pays: the work for primes grows with its square, or faster."""
    least = max(
        thresholds.PRIMES_SIFT_ABOVE_NODES, thresholds.MNF_SIFT_ABOVE_WIDTH * diagram.depth**2
    )
    return sifted(diagram) if least < diagram.size <= thresholds.MNF_SIFT_UP_TO_NODES else diagram


def prime_implicants(diagram: Diagram, outcome: int) -> tuple[Family, list[Element]]:
    """Return the minimal sets of states that make the root `outcome`, whatever the rest are."""
    elements = []
    for variable in diagram.top_down_arities():
        elements += [Element(variable, 0), Element(variable, 1)]
    # A prime of f₀ that holds one of g is equal to it, so a native store's difference serves.
    store = selection.new_zdd(len(elements), is_monotone=True)
    node, difference = store.node, store.without_supersets
    levels, root = _expanded(diagram, outcome)
    primes: dict[int, Any] = {_FALSE: store.empty, _TRUE: store.base}
    for level, (parts, requests, answers) in reversed(list(enumerate(levels))):
        progress.report("finding prime implicants", 1 - level / len(levels) / 2)
        of_level = []
        for low, high, both in parts:
            of_both = primes[both]
            unless_failed = node(2 * level + 1, of_both, difference(primes[high], of_both))
            of_level.append(node(2 * level, unless_failed, difference(primes[low], of_both)))
        for request, answer in zip(requests, answers):
            primes[request] = of_level[answer]
    return Family(*store.export(primes[root])), elements


def _expanded(diagram: Diagram, outcome: int) -> tuple[list[_Level], int]:
    """Return the levels, top first, and the request for the root's primes."""
    arities = diagram.top_down_arities()
    manager, depth = Manager(arities), len(arities)
    waiting: list[dict[int, Function]] = [{} for _ in arities]  # [level]: functions, by request
    next_request = _TRUE + 1

    def request(function: Function) -> int:
        nonlocal next_request
        level = manager.top_level(function)
        if level >= depth:
            return _TRUE if function == manager.true else _FALSE
        waiting[level][next_request] = function
        next_request += 1
        return next_request - 1

    (function,) = manager.load(diagram)
    root, levels = request(function if outcome else ~function), []
    for level, variable in enumerate(arities):
        progress.report("finding prime implicants", level / depth / 2)
        hint = "analyse a part with `function=`, or leave out `prime=True`"
        limits.enforce(next_request, limits.DIAGRAM_NODES, "nodes for the sets", hint)
        functions, answers = manager.distinct(list(waiting[level].values()))
        parts = []
        for function in functions:
            low = manager.restrict(function, {variable: 0})
            high = manager.restrict(function, {variable: 1})
            parts.append((request(low), request(high), request(low & high)))
        levels.append(_Level(parts, list(waiting[level]), answers))
        waiting[level].clear()
    return levels, root
