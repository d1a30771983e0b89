"""Find the prime implicants of a function of binary variables, as a zero-suppressed diagram."""

from typing import Any

from reliability_cli import progress
from reliability_cli.engine.backends import selection
from reliability_cli.engine.backends.manager import Manager
from reliability_cli.engine.backends.protocol import Function
from reliability_cli.engine.diagram.arrays import Diagram
from reliability_cli.engine.sets.minimal_vectors import Element
from reliability_cli.engine.sets.zdd import Family

_STEPS_PER_REPORT = 4_096


def prime_implicants(diagram: Diagram, outcome: int) -> tuple[Family, list[Element]]:
    """Return the least sets of states that make a root without modules `outcome`.

    With f₀ and f₁ the cofactors by the top variable x (Coudert and Madre, 1992):

        P(f) = P(f₀ ∧ f₁) ∪ ¬x · (P(f₀) − P(f₀ ∧ f₁)) ∪ x · (P(f₁) − P(f₀ ∧ f₁))
    """
    arities = diagram.top_down_arities()
    variables, elements = list(arities), []
    for variable in variables:
        elements += [Element(variable, 0), Element(variable, 1)]
    manager = Manager(arities)
    (root,) = manager.load(diagram)
    if not outcome:
        root = ~root
    # A prime of f₀ that holds one of f₀ ∧ f₁ is equal to it, so a native store's difference serves.
    store = selection.new_zdd(len(elements), is_monotone=True)
    node, difference = store.node, store.without_supersets
    primes: dict[Function, Any] = {manager.false: store.empty, manager.true: store.base}
    # A function comes first without its parts, and again with them once they have their primes.
    waiting: list[tuple[Function, int, tuple[Function, ...]]] = [(root, 0, ())]
    while waiting:
        function, level, parts = waiting.pop()
        if parts:
            of_low, of_high, of_both = primes[parts[0]], primes[parts[1]], primes[parts[2]]
            rest = node(2 * level + 1, of_both, difference(of_high, of_both))
            primes[function] = node(2 * level, rest, difference(of_low, of_both))
            if len(primes) % _STEPS_PER_REPORT == 0:
                progress.report("finding prime implicants")
        elif function not in primes:
            level = manager.top_level(function)
            low = manager.restrict(function, {variables[level]: 0})
            high = manager.restrict(function, {variables[level]: 1})
            both = low & high
            waiting += [
                (function, level, (low, high, both)),
                (low, 0, ()),
                (high, 0, ()),
                (both, 0, ()),
            ]
    return Family(*store.export(primes[root])), elements
