"""Find the modules of a Boolean graph: the gates whose descendants feed nothing else."""

from itertools import chain
from typing import NamedTuple

from reliability_cli.engine.preprocess.logic import AND, LEAF, Gate, Logic


class _Times(NamedTuple):
    """These are the times at which a depth-first search visits each node."""

    entered: dict[int, int]
    left: dict[int, int]
    earliest: dict[int, int]  # the first and last visit to a node or to anything below it
    latest: dict[int, int]
    post_order: list[int]


def split(logic: Logic, root: int) -> list[int]:
    """Return the modules below and including the root, inner ones first.

    A gate is a module if a depth-first search visits its descendants only between entering
    and leaving the gate (Dutuit and Rauzy, 1996).

    Where some inputs of an AND gate share nothing with the rest of the graph, they are moved to
    new gates, which are modules. That edits the graph, so nothing may be added to it afterwards.
    """
    gates = logic.gates
    times = _visit(gates, root >> 1)
    modules = []

    def joined(inputs: list[int]) -> int:
        if len(inputs) == 1:
            return inputs[0]
        modules.append(len(gates))
        gates.append(Gate(AND, tuple(inputs)))
        return 2 * modules[-1]

    for node in times.post_order:
        gate = gates[node]
        inside = range(times.entered[node] + 1, times.left[node])
        shared = {
            literal
            for literal in gate.inputs
            if times.earliest[literal >> 1] not in inside
            or times.latest[literal >> 1] not in inside
        }
        groups = _overlapping(gate.inputs, shared, times) if gate.kind == AND else []
        if shared and groups:
            moved = set(chain.from_iterable(groups))
            module = joined([joined(group) for group in groups])
            first = min(
                position for position, literal in enumerate(gate.inputs) if literal in moved
            )
            staying = [literal for literal in gate.inputs[first:] if literal not in moved]
            gates[node] = Gate(AND, (*gate.inputs[:first], module, *staying))
        elif len(groups) > 1:
            gates[node] = Gate(AND, tuple(joined(group) for group in groups))
        if not shared:
            modules.append(node)
    return modules


def _visit(gates: list[Gate], root: int) -> _Times:
    times = _Times({root: 0}, {}, {}, {}, [])
    last_visit = {root: 0}
    path = [(root, iter(gates[root].inputs))]
    clock = 0
    while path:
        clock += 1
        literal = next(path[-1][1], None)
        if literal is None:
            node = path.pop()[0]
            times.left[node] = last_visit[node] = clock
            times.post_order.append(node)
            continue
        node = literal >> 1
        last_visit[node] = clock
        if node not in times.entered:
            times.entered[node] = clock
            if gates[node].kind != LEAF:
                path.append((node, iter(gates[node].inputs)))
    times.earliest.update(times.entered)
    times.latest.update(last_visit)
    for node in times.post_order:
        visited = [node, *(literal >> 1 for literal in gates[node].inputs)]
        times.earliest[node] = min(times.earliest[member] for member in visited)
        times.latest[node] = max(times.latest[member] for member in visited)
    return times


def _overlapping(inputs: tuple[int, ...], shared: set[int], times: _Times) -> list[list[int]]:
    """Group the inputs whose visits overlap, and leave out the groups that hold a shared one."""
    groups: list[list[int]] = []
    end = -1
    for literal in sorted(inputs, key=lambda literal: times.earliest[literal >> 1]):
        if times.earliest[literal >> 1] > end:
            groups.append([])
        groups[-1].append(literal)
        end = max(end, times.latest[literal >> 1])
    return [group for group in groups if shared.isdisjoint(group)]
