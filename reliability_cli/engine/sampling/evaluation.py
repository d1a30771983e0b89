"""Tell whether the system works, in all the samples at once."""

import operator
from collections.abc import Callable, Sequence
from functools import reduce

import numpy as np

from reliability_cli.engine.conditions import Condition, LogicCondition, NetworkCondition
from reliability_cli.engine.preprocess.cone import CONSTANT, whole_cone
from reliability_cli.engine.preprocess.logic import AND, ATLEAST, XOR
from reliability_cli.engine.sampling.bits import States
from reliability_cli.numerics.precision import Array

# It takes the states and their number of words, and returns a bit for each sample.
Works = Callable[[States, int], Array]


def works_in_samples(condition: Condition) -> Works:
    return (
        _for_logic(condition) if isinstance(condition, LogicCondition) else _for_network(condition)
    )


def _for_logic(condition: LogicCondition) -> Works:
    cone = whole_cone(condition.logic, [condition.root])
    last_use = {}
    for node, gate in cone.gates.items():
        for literal in gate.inputs:
            last_use[literal >> 1] = node
    finished: dict[int, list[int]] = {node: [] for node in cone.gates}
    for source, node in last_use.items():
        finished[node].append(source)

    def works(states: States, words: int) -> Array:
        values = {
            node: np.zeros(words, np.uint64) if variable == CONSTANT else states[variable, state]
            for node, (variable, state, _) in cone.leaves.items()
        }
        for node, (kind, literals, k, _) in cone.gates.items():
            inputs = [
                ~values[literal >> 1] if literal & 1 else values[literal >> 1]
                for literal in literals
            ]
            if kind in (AND, XOR):
                values[node] = reduce(operator.and_ if kind == AND else operator.xor, inputs)
            elif kind == ATLEAST:
                values[node] = _at_least(k, inputs)
            else:
                values[node] = inputs[0] & inputs[1] | inputs[2]
            for source in finished[node]:
                del values[source]
        return ~values[condition.root >> 1] if condition.root & 1 else values[condition.root >> 1]

    return works


def _at_least(k: int, inputs: Sequence[Array]) -> Array:
    """Count the inputs in a binary counter that starts k below its overflow."""
    zeros, width = np.zeros_like(inputs[0]), k.bit_length()
    digits = [~zeros if (2**width - k) >> place & 1 else zeros for place in range(width)]
    overflow = zeros
    for carry in inputs:
        for place, digit in enumerate(digits):
            digits[place], carry = digit ^ carry, digit & carry
        overflow = overflow | carry
    return overflow


def _for_network(condition: NetworkCondition) -> Works:
    network, source = condition.network, condition.source
    first = network.terminals[0]
    leaving: list[list[tuple[int, int]]] = [[] for _ in network.nodes]
    for number, (_, tail, head) in enumerate(network.links):
        leaving[tail].append((number, head))
        if not network.directed:
            leaving[head].append((number, tail))
    near_to_far, seen = [first], {first}
    for node in near_to_far:  # the list grows as it is walked
        for _, head in leaving[node]:
            if head not in seen:
                seen.add(head)
                near_to_far.append(head)

    def works(states: States, words: int) -> Array:
        def is_up(name: str) -> Array:
            if not name:
                return ~np.zeros(words, np.uint64)
            component = source.components[name]
            events = (component, *source.common_causes.get(component, ()))
            return reduce(operator.and_, (states[event, 1] for event in events))

        links = [is_up(link.component) for link in network.links]
        nodes = {node: is_up(name) for node, name in network.failing_nodes.items()}
        reached = np.zeros((len(network.nodes), words), np.uint64)
        reached[first] = is_up(network.failing_nodes.get(first, ""))
        order, before = near_to_far, np.zeros_like(reached)
        while not np.array_equal(before, reached):
            before[:] = reached
            for node in order:
                for number, head in leaving[node]:
                    passed = reached[node] & links[number]
                    if head in nodes:
                        passed &= nodes[head]
                    reached[head] |= passed
            order = order[::-1]  # a detour around a failure runs back towards the first terminal
        return np.bitwise_and.reduce(reached[list(network.terminals)])

    return works
