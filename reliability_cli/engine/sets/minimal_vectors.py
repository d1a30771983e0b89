"""Find the minimal cut or path vectors of a diagram, as a zero-suppressed diagram."""

from typing import NamedTuple

from reliability_cli import progress
from reliability_cli.engine.backends import selection
from reliability_cli.engine.diagram.arrays import Diagram
from reliability_cli.engine.sets import mnf
from reliability_cli.engine.sets.zdd import Family


class Element(NamedTuple):
    """An element is a variable away from its best state in a cut vector, or its worst in a path."""

    variable: int
    state: int


def minimal_vectors(
    diagram: Diagram, outcome: int, is_monotone: bool
) -> tuple[Family, list[Element]]:
    """Return the minimal cut vectors (outcome 0) or path vectors (1) of a root without modules.

    Each vector is a set of positions in the list of elements. For path sets (Rauzy, 1993):

        min(φ) = min(φ₀) ∪ {S ∪ {x} : S ∈ min(φ₁), and S holds no set of min(φ₀)}

    where φ₀ and φ₁ are the children of a node of x. With more states, each child is compared with
    the one before it; for cut vectors, the states run from best to worst.
    """
    # Comparing neighbouring states is enough only if the function is monotone.
    if not is_monotone and (diagram.arities > 2).any():
        diagram, is_monotone = mnf.monotone_equivalent(diagram, outcome), True
    elements = []
    for variable, arity in zip(diagram.variables.tolist()[::-1], diagram.arities.tolist()[::-1]):
        states = range(arity - 1, 0, -1) if outcome else range(arity - 1)
        elements += [Element(variable, state) for state in states]
    store = selection.new_zdd(len(elements), is_monotone)
    node, without_supersets = store.node, store.without_supersets
    sets = [store.empty, store.base] if outcome else [store.base, store.empty]
    last = len(elements)
    for layer, nodes in diagram.layers():
        progress.report("finding minimal sets", len(sets) / diagram.size)
        for children in nodes:
            if outcome == 0:
                children.reverse()
            by_step = [sets[child] for child in children]
            result = by_step[0]
            for step in range(1, len(by_step)):
                result = node(
                    last - step, result, without_supersets(by_step[step], by_step[step - 1])
                )
            sets.append(result)
        last -= int(diagram.arities[layer]) - 1
    return Family(*store.export(sets[diagram.roots[0]])), elements
