"""Run batches of cases, and do again those that lack digits.

Much work is first done in doubles. Whatever may have lost digits there is done again by
`precisely`, in extended precision and at last in decimals.
"""

from collections.abc import Callable, Iterable, Mapping
from typing import Protocol, Self, TypeVar

import numpy as np

from reliability_cli import progress
from reliability_cli.numerics.precision import DOUBLE, Array, Precision, merged, precisely
from reliability_cli.quantification.stack import with_columns

# Above this, the terms that underflowed on the way, each under 1e-308, cannot matter.
_SAFE_IN_DOUBLES = 1e-250

Arrays = Mapping[str, Array]  # The last axis of each runs over the cases, or has one entry for all.


class _Retriable(Protocol):
    """This is what a retry needs of an `Evaluator`, which describes the members."""

    cases: Array
    computed: list[Array]

    @property
    def is_mean(self) -> bool: ...

    def part(self, chosen: Array | slice, precision: Precision) -> Self: ...


Batch = TypeVar("Batch", bound=_Retriable)


def in_batches(
    batches: Iterable[Batch], compute: Callable[[Batch], Arrays], count: int, stage: str
) -> dict[str, Array]:
    """Return what `compute` gives for all `count` cases, each in a precision that is enough."""
    results: dict[str, Array] = {}
    first, tries_doubles = 0, True
    for evaluator in batches:
        size = len(evaluator.cases)
        if count > 1:
            progress.report(stage, first / count)
        arrays: dict[str, Array] = {}
        unsure = np.arange(size)
        if tries_doubles and (count > 1 or evaluator.is_mean):
            try:
                arrays, unsure = _in_doubles(evaluator, compute)
            except FloatingPointError:
                tries_doubles = False  # The next batches would lose their digits too.
        if len(unsure):
            for name, values in _precisely(evaluator, unsure, compute).items():
                is_whole = len(unsure) == size
                arrays[name] = values if is_whole else merged(arrays[name], unsure, values)
        if size == count:
            results = arrays
            continue
        for name, values in arrays.items():
            if name not in results:
                results[name] = np.zeros((*values.shape[:-1], count), values.dtype)
            results[name] = merged(results[name], slice(first, first + size), values)
        first += size
    return results


def _in_doubles(
    evaluator: Batch, compute: Callable[[Batch], Arrays]
) -> tuple[dict[str, Array], Array]:
    """Return the arrays, and the cases in which they may lack digits."""
    size, range_errors = len(evaluator.cases), set()
    with np.errstate(call=lambda kind, _: range_errors.add(kind)), DOUBLE.in_use("call"):
        arrays = {name: with_columns(array, size) for name, array in compute(evaluator).items()}
    is_unsure = np.zeros(size, bool)
    for array in evaluator.computed:
        is_unsure |= (array != array).reshape(-1, size).any(axis=0)
    if range_errors:
        for array in [*evaluator.computed, *arrays.values()]:
            is_extreme = (abs(array) < _SAFE_IN_DOUBLES) | (abs(array) > 1 / _SAFE_IN_DOUBLES)
            is_unsure |= is_extreme.reshape(-1, size).any(axis=0)
    return arrays, np.flatnonzero(is_unsure)


def _precisely(
    evaluator: Batch, chosen: Array, compute: Callable[[Batch], Arrays]
) -> dict[str, Array]:
    arrays = precisely(lambda precision: compute(evaluator.part(chosen, precision)))
    return {name: with_columns(array, len(chosen)) for name, array in arrays.items()}
