"""Get first bounds from simpler functions, for trees whose own diagram prunes badly.

A good upper bound also sets the scale of all later pruning.
"""

import math
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from decimal import Decimal
from itertools import islice

import numpy as np

from reliability_cli import thresholds
from reliability_cli.engine.bounds.narrowing import LOWER, UPPER, Narrowing
from reliability_cli.engine.budget import Budget
from reliability_cli.engine.conditions import LogicCondition
from reliability_cli.engine.preprocess import simplify
from reliability_cli.engine.preprocess.logic import AND, Logic
from reliability_cli.engine.sets.products import CutSetProducts
from reliability_cli.errors import LimitError

# Each takes a few seconds at most.
_PART_NODES, _PRODUCT_NODES, _SET_NODES = 3_000_000, 400_000, 1_500_000
_LEAST_GAIN = Decimal("0.05")  # once the sum falls by a smaller share, overlaps are its main error
_CUTOFF_EXPONENTS = range(2, 31)  # 1e-2 to 1e-30


def first_bounds(whole: Narrowing) -> Iterator[None]:
    """Narrow the interval, and yield after each step."""
    condition = whole.condition
    if isinstance(condition, LogicCondition):
        for method in (_by_union, _by_probable_sets):
            with suppress(LimitError):
                yield from method(whole, condition)


def _by_union(whole: Narrowing, condition: LogicCondition) -> Iterator[None]:
    """Use U ≤ Σ Uᵢ over the inputs of a top OR gate (Boole's inequality), each in its own order."""
    logic, root = simplify.simplified(condition.logic, condition.root)
    gate = logic.gates[root >> 1]
    if root & 1 or gate.kind != AND:  # the system works if all the inputs do
        return
    size = math.ceil(len(gate.inputs) / thresholds.UNION_BOUND_MAX_PARTS)
    parts = []
    for start in range(0, len(gate.inputs), size):
        part_root = logic.all_of(gate.inputs[start : start + size])
        parts.append(whole.for_condition(replace(condition, logic=logic, root=part_root)))
    total = Decimal("inf")
    while unfinished := [part for part in parts if not part.is_exact and part.upper]:
        for part in unfinished:
            spent = sum(narrowing.nodes for narrowing in parts)
            part.narrow(_PART_NODES - spent, UPPER)
        before, total = total, sum((part.upper for part in parts), Decimal(0))
        whole.upper = min(whole.upper, total)
        yield
        if total < 1 and before - total < _LEAST_GAIN * total:
            return


def _by_probable_sets(whole: Narrowing, condition: LogicCondition) -> Iterator[None]:
    """U is at least the probability that one of its most probable cut sets occurs."""
    products = CutSetProducts.of(condition)
    if products is None:
        return
    with np.errstate(all="ignore"):
        unavailabilities = whole.probabilities[0].astype(float)
        costs = -np.log(unavailabilities)
    family = None
    with suppress(LimitError), Budget(_PRODUCT_NODES):
        for exponent in _CUTOFF_EXPONENTS:
            family = products.family(costs, exponent * math.log(10))
            if family.count > thresholds.LOWER_BOUND_MAX_SETS:
                break
    if family is None:
        return
    logic, variables = Logic(), products.variables
    sets = islice(
        family.most_probable_first(unavailabilities[variables].tolist()),
        thresholds.LOWER_BOUND_MAX_SETS,
    )
    avoided = []  # a set does not occur if any of its components works
    for elements in sets:
        avoided.append(logic.any_of(logic.leaf(variables[element]) for element in elements))
    root = logic.all_of(avoided)
    relaxed = whole.for_condition(replace(condition, logic=logic, root=root))
    relaxed.upper = min(relaxed.upper, whole.upper)
    while not relaxed.is_exact and relaxed.upper:
        relaxed.narrow(_SET_NODES - relaxed.nodes, LOWER)
        whole.lower = max(whole.lower, relaxed.lower)
        yield
