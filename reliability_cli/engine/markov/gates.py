"""The gates of a process, in layers that are each evaluated by one array operation."""

import math
import operator
from collections.abc import Hashable, Iterable, Sequence
from typing import Any, NamedTuple

import numpy as np

from reliability_cli.engine.markov.process import CREWS, RESTRICTIONS, Element, Process
from reliability_cli.engine.markov.states import FALSE, OPEN, TRUE, count, indices
from reliability_cli.numerics.precision import Array

_COMPARE = {
    "<": operator.lt,
    "<=": operator.le,
    "==": operator.eq,
    "!=": operator.ne,
    ">=": operator.ge,
    ">": operator.gt,
}


class Layer(NamedTuple):
    """These gates differ only in their arguments, and none depends on another."""

    kind: Element  # This is the first of them.
    is_boolean: bool
    gates: Array
    arguments: Array  # [place, gate]


def heights(process: Process) -> list[int]:
    """Give each element a height above its arguments, and above the gates that claim before it."""
    heights: list[int] = []
    for position, element in enumerate(process.elements):
        earlier = list(element.arguments)
        if position in process.competing_gates:
            for spare in element.arguments:
                earlier += [rival for rival in process.claimants.get(spare, ()) if rival < position]
        heights.append(1 + max((heights[lower] for lower in earlier), default=0))
    return heights


def layers(process: Process, positions: Iterable[int]) -> list[Layer]:
    """Return the gates among these elements, from the bottom up. A competing gate stands alone."""
    elements, height_of = process.elements, heights(process)
    alike: dict[Hashable, list[int]] = {}
    for position in sorted(positions, key=lambda position: height_of[position]):
        operation, arguments, value, _, levels, *_ = elements[position]
        if operation not in ("event", "fdep", *CREWS, *RESTRICTIONS):
            kind = operation, len(arguments), value, levels, process.is_boolean[position]
            alone = position if position in process.competing_gates else None
            alike.setdefault((height_of[position], kind, alone), []).append(position)
    return [
        Layer(
            elements[gates[0]],
            process.is_boolean[gates[0]],
            indices(gates),
            indices([elements[gate].arguments for gate in gates]).T,
        )
        for gates in alike.values()
    ]


def has_ended(layer: Layer, inputs: Array, is_failed: Array, instant_is_over: bool) -> Array:
    """Tell where the gates keep their values for ever, given the statuses of their inputs."""
    operation, arguments, least, *_ = layer.kind
    if operation == "spare":
        return is_failed
    is_true, is_false = inputs == TRUE, inputs == FALSE
    if layer.is_boolean and operation == "and":
        return is_true.all(axis=0) | is_false.any(axis=0)
    if layer.is_boolean and operation == "or":
        return is_true.any(axis=0) | is_false.all(axis=0)
    if layer.is_boolean and operation in ("atleast", "standby"):
        return (count(is_true) >= least) | (count(is_false) > len(arguments) - least)
    ends = (is_true | is_false).all(axis=0)
    if operation == "lasting":
        return ends | (is_failed & instant_is_over)
    if operation == "pand" and instant_is_over:
        return ends | (is_true[1:] & ~is_true[:-1]).any(axis=0) | is_false.any(axis=0)
    if operation == "por":
        return (inputs[0] != OPEN) | (is_true.any(axis=0) & instant_is_over)
    return ends


def value_of(element: Element, inputs: Array, is_boolean: bool) -> Any:
    """Return the values of gates that have not ended, from inputs [place, gate, state]."""
    match element.operation:
        case "constant":
            return np.full(inputs.shape[1:], element.value, inputs.dtype)
        case "and" | "pand" | "spare":
            return inputs.min(axis=0)
        case "or":
            return inputs.max(axis=0)
        case "atleast" | "standby" if is_boolean:
            return count(inputs) >= element.value
        case "atleast" | "standby":
            return np.sort(inputs, axis=0)[-int(element.value)]
        case "por" | "lasting" | "ride_through":
            return inputs[0]
        case "scale":
            state = np.logical_and.accumulate(inputs != 0).sum(axis=0)
            return np.array(element.levels, inputs.dtype)[state]
        case "not":
            return inputs[0] == 0
        case "xor":
            return count(inputs != 0) % 2
        case "if":
            return np.where(inputs[0] != 0, inputs[1], inputs[2])
        case "+":
            return inputs.sum(axis=0)
        case "*":
            return inputs.prod(axis=0)
        case "negate":
            return -inputs[0]
        case "between":
            return (inputs[1] <= inputs[0]) & (inputs[0] <= inputs[2])
    return _COMPARE[element.operation](*inputs)


def dtype_of_values(elements: Sequence[Element]) -> Any:
    """Return the smallest type that holds every value exactly."""
    bounds: list[int] = []
    for operation, arguments, value, _, levels, *_ in elements:
        numbers = [value] if operation == "constant" else levels
        if any(number % 1 for number in numbers):
            return object
        inputs = [bounds[argument] for argument in arguments]
        if operation in ("+", "*"):
            inputs = [sum(inputs) if operation == "+" else math.prod(inputs)]
        bounds.append(max([1, *inputs, *(abs(int(number)) for number in numbers)]))
    return np.min_scalar_type(-max(bounds) - 1)
