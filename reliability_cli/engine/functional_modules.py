"""Finds variables that act only together, in series or in parallel, and makes modules of them.

The gates of a real tree often hide such a group, because an input that is absorbed elsewhere
keeps it from being a module of the graph. The diagram shows it.
"""

import operator
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from functools import reduce
from itertools import count
from random import Random

import numpy as np

from reliability_cli import thresholds
from reliability_cli.engine.backends.manager import Manager
from reliability_cli.engine.builders.module_diagrams import assembled
from reliability_cli.engine.diagram.arrays import MODULE, Diagram

_PRIME = 2**31 - 1  # two residues multiply within 64 bits

# The state in which one member decides for all (0 in series, 1 in parallel), and the members.
Group = tuple[int, list[int]]


def with_functional_modules(diagram: Diagram) -> Diagram:
    """The same monotone function of binary variables; the same object if nothing is found."""
    if diagram.size * diagram.depth <= thresholds.FUNCTIONAL_MODULES_ABOVE_WORK:
        return diagram
    first = int(diagram.variables.max()) + 1  # from here on, a variable stands for a module
    names = np.where(
        diagram.variables == MODULE, first + np.arange(diagram.depth), diagram.variables
    )
    top = first + diagram.depth
    spans = {
        first + each.layer: (each.first_layer, each.end_layer, [each.root])
        for each in diagram.modules
    }
    spans[top] = (diagram.first_top_layer, diagram.depth, diagram.roots.tolist())
    parts: dict[int, Diagram] = {}
    unused = count(top + 1)
    for variable, span in spans.items():
        part = diagram.part(*span)
        parts[variable] = _grouped(replace(part, variables=names[part.variables]), parts, unused)
    return assembled(parts, top) if len(parts) > len(spans) else diagram


def _grouped(part: Diagram, parts: dict[int, Diagram], unused: Iterator[int]) -> Diagram:
    """The part with a new variable for each group, whose own diagram is added to `parts`."""
    is_chain = part.size <= part.depth + 2
    if is_chain or part.size * part.depth <= thresholds.FUNCTIONAL_MODULES_ABOVE_WORK:
        return part
    while (groups := _candidates(part)) and (smaller := with_first_members(part, groups)):
        names = {}
        for state, members in groups:
            names[members[0]] = next(unused)
            manager = Manager(dict.fromkeys(members, 2))
            join = operator.or_ if state else operator.and_
            whole = reduce(join, map(manager.at_least, reversed(members)))
            parts[names[members[0]]] = manager.flatten([whole])
        variables = [names.get(each, each) for each in smaller.variables.tolist()]
        part = replace(smaller, variables=np.array(variables))
    return part


def _candidates(part: Diagram) -> list[Group]:
    """In series, pᵢ · Bᵢ is the same polynomial for all members; in parallel, qᵢ · Bᵢ is.

    Bᵢ is Birnbaum's importance. It is taken at a random point modulo a prime, so nothing rounds.
    """
    random = Random(0)
    p = np.array([random.randrange(2, _PRIME) for _ in range(part.depth)], np.int64)
    weights = np.array([_PRIME + 1 - p, p])  # [state, layer]
    values, reach = np.zeros((2, part.size), np.int64)
    values[1] = reach[part.roots] = 1
    for layer, (start, end) in enumerate(part.spans):
        terms = values[part.children[:, start:end]] * weights[:, layer, None] % _PRIME
        values[start:end] = terms.sum(axis=0) % _PRIME
    by_value: dict[tuple[int, int], list[int]] = defaultdict(list)
    for layer, (start, end) in reversed(list(enumerate(part.spans))):
        own, children = reach[start:end] % _PRIME, part.children[:, start:end]
        np.add.at(reach, children.ravel(), (weights[:, layer, None] * own % _PRIME).ravel())
        birnbaum = int((own * (values[children[1]] - values[children[0]]) % _PRIME).sum())
        for state in (0, 1):
            value = birnbaum * int(weights[1 - state, layer]) % _PRIME
            by_value[state, value].append(int(part.variables[layer]))
    return [(state, members) for (state, _), members in by_value.items() if len(members) > 1]


def with_first_members(part: Diagram, groups: list[Group]) -> Diagram | None:
    """With each group's first member in its place. None if that is not the same function."""
    every_member = [member for _, members in groups for member in members]
    if len(set(every_member)) < len(every_member):
        return None
    manager = Manager(part.top_down_arities())
    (function,) = manager.load(part)
    neutral = {member: 1 - state for state, members in groups for member in members[1:]}
    smaller = manager.flatten([manager.restrict(function, neutral)])
    wholes = {
        members[0]: reduce(operator.or_ if state else operator.and_, map(manager.at_least, members))
        for state, members in groups
    }
    return smaller if manager.load(smaller, wholes) == [function] else None
