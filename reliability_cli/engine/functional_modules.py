"""Find variables that act only together, in series or in parallel, and make modules of them.

The gates of a real tree often hide such a group, because an input that is absorbed elsewhere
keeps it from being a module of the graph. The diagram shows it.
"""

import operator
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from functools import reduce
from itertools import chain, count
from random import Random

import numpy as np

from reliability_cli import thresholds
from reliability_cli.engine.backends.manager import Manager
from reliability_cli.engine.backends.protocol import Function
from reliability_cli.engine.builders.module_diagrams import assembled
from reliability_cli.engine.diagram.arrays import MODULE, Diagram

_PRIME = 2**31 - 1  # two residues multiply within 64 bits

# A group has the state in which one member decides (0 in series, 1 in parallel), and its members.
Group = tuple[int, list[int]]


def with_functional_modules(diagram: Diagram) -> Diagram:
    """Return the same monotone function of binary variables, with its groups as modules.

    If no group is found, the diagram itself is returned.
    """
    if diagram.size * diagram.depth <= thresholds.FUNCTIONAL_MODULES_ABOVE_WORK:
        return diagram
    first_new = int(diagram.variables.max()) + 1  # from here on, a variable stands for a module
    layer_variables = np.where(
        diagram.variables == MODULE, first_new + np.arange(diagram.depth), diagram.variables
    )
    top = first_new + diagram.depth
    spans = {
        first_new + module.layer: (module.first_layer, module.end_layer, [module.root])
        for module in diagram.modules
    }
    spans[top] = (diagram.first_top_layer, diagram.depth, diagram.roots.tolist())
    parts: dict[int, Diagram] = {}
    unused = count(top + 1)
    for variable, span in spans.items():
        part = diagram.part(*span)
        parts[variable] = _grouped(
            replace(part, variables=layer_variables[part.variables]), parts, unused
        )
    return assembled(parts, top) if len(parts) > len(spans) else diagram


def _grouped(part: Diagram, parts: dict[int, Diagram], unused: Iterator[int]) -> Diagram:
    """Return the part with a new variable for each group, whose diagram is added to `parts`."""
    is_chain = part.size <= part.depth + 2
    if is_chain or part.size * part.depth <= thresholds.FUNCTIONAL_MODULES_ABOVE_WORK:
        return part
    while groups := _candidates(part):
        smaller = with_first_members(part, groups)
        if smaller is None:
            break
        new_variables = {}  # by each group's first member
        for state, members in groups:
            new_variables[members[0]] = variable = next(unused)
            manager = Manager(dict.fromkeys(members, 2))
            parts[variable] = manager.flatten([_joined(manager, state, members[::-1])])
        variables = [new_variables.get(old, old) for old in smaller.variables.tolist()]
        part = replace(smaller, variables=np.array(variables))
    return part


def _joined(manager: Manager, deciding_state: int, members: list[int]) -> Function:
    """Return the members in series if state 0 decides, and in parallel if state 1 does."""
    join = operator.or_ if deciding_state else operator.and_
    return reduce(join, map(manager.at_least, members))


def _candidates(part: Diagram) -> list[Group]:
    """Return the groups that seem to act together. A coincidence may add a false one.

    In series, pᵢ · Bᵢ is the same polynomial for all members; in parallel, qᵢ · Bᵢ is. Bᵢ is
    Birnbaum's importance. It is taken at a random point modulo a prime, so nothing rounds.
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
        layer_reach, children = reach[start:end] % _PRIME, part.children[:, start:end]
        np.add.at(reach, children.ravel(), (weights[:, layer, None] * layer_reach % _PRIME).ravel())
        birnbaum = int((layer_reach * (values[children[1]] - values[children[0]]) % _PRIME).sum())
        for state in (0, 1):
            value = birnbaum * int(weights[1 - state, layer]) % _PRIME
            by_value[state, value].append(int(part.variables[layer]))
    return [(state, members) for (state, _), members in by_value.items() if len(members) > 1]


def with_first_members(part: Diagram, groups: list[Group]) -> Diagram | None:
    """Put each group's first member in its place. Return None if that changes the function."""
    every_member = list(chain.from_iterable(members for _, members in groups))
    if len(set(every_member)) < len(every_member):
        return None
    manager = Manager(part.top_down_arities())
    (function,) = manager.load(part)
    neutral: dict[int, int] = {}
    for state, members in groups:
        neutral |= dict.fromkeys(members[1:], 1 - state)
    smaller = manager.flatten([manager.restrict(function, neutral)])
    group_functions = {members[0]: _joined(manager, state, members) for state, members in groups}
    return smaller if manager.load(smaller, group_functions) == [function] else None
