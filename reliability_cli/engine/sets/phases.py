"""Join the families of a mission's phases into one, in which each set names its phases."""

import sys
from collections.abc import Sequence

from reliability_cli.engine.backends.protocol import BASE, EMPTY
from reliability_cli.engine.backends.python_zdd import PythonZdd
from reliability_cli.engine.sets.minimal_vectors import Element
from reliability_cli.engine.sets.zdd import Family

# An element with this in place of a variable is a tag. Its state has a bit for each phase.
PHASES = -1


def tagged_union(
    by_phase: Sequence[tuple[Family, list[Element]]], order: Sequence[int]
) -> tuple[Family, list[Element]]:
    """Return each set once, with one more element: the tag of all the phases that have it.

    The elements of each phase follow this order of the variables.
    """
    by_variable: dict[int, dict[Element, None]] = {variable: {} for variable in order}
    for _, phase_elements in by_phase:
        for element in phase_elements:
            by_variable[element.variable][element] = None
    elements: list[Element] = []
    for of_variable in by_variable.values():
        elements += of_variable
    positions = {element: position for position, element in enumerate(elements)}
    tables = []
    for family, phase_elements in by_phase:
        renumbered = [
            (positions[phase_elements[element]], without, within)
            for element, without, within in family.table[2:]
        ]
        tables.append(family.table[:2] + renumbered)

    # A node of the union stands for a node of each phase.
    store, root = PythonZdd(), tuple(family.root for family, _ in by_phase)
    unions, waiting = {(EMPTY,) * len(root): EMPTY}, [root]
    while waiting:
        nodes = waiting[-1]
        if nodes in unions:
            waiting.pop()
            continue
        top = min(table[node][0] for table, node in zip(tables, nodes))
        if top == sys.maxsize:  # All are terminals, so the set is complete.
            phases = sum(1 << phase for phase, node in enumerate(nodes) if node == BASE)
            unions[nodes] = store.node(len(elements), EMPTY, BASE)
            elements.append(Element(PHASES, phases))
            continue
        halves = [
            table[node][1:] if table[node][0] == top else (node, EMPTY)
            for table, node in zip(tables, nodes)
        ]
        without_top, with_top = zip(*halves)
        if missing := [half for half in (without_top, with_top) if half not in unions]:
            waiting += missing
        else:
            unions[nodes] = store.node(top, unions[without_top], unions[with_top])
    return Family(*store.export(unions[root])), elements


def among(phases: int, count: int) -> list[int]:
    """Return the numbers of the phases that a tag's state has, of so many."""
    return [phase for phase in range(count) if phases >> phase & 1]
