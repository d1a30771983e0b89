"""Build the diagram of a PLA's outputs: a cube for each row, and a balanced OR for each output."""

import operator
from collections.abc import Generator, Sequence

import numpy as np

from reliability_cli.engine.backends.manager import Manager
from reliability_cli.engine.backends.protocol import Function
from reliability_cli.engine.diagram.arrays import Diagram
from reliability_cli.engine.ordering.attempts import Attempt, BuildSteps, run_build
from reliability_cli.engine.ordering.race import Candidate, race
from reliability_cli.model.expansion import cover_expression
from reliability_cli.model.structures import Cover, Expression, Output

_ALLOWED_STATES = {"0": "10", "1": "01", "-": "11"}
_APPEARANCE_COST_FACTOR = 4  # this order is the fallback, so it gets a smaller share of the race
_MEASURE_ABOVE_ROWS = 4  # an OR of so few cubes is small, and counting its nodes is not worth it
_MEASURE_ABOVE_INPUTS = 16  # with so few, no function has 10,000 nodes under any order
_PIECE_BITS = 6  # pieces of cubes so short recur in many rows, and each is built once


def as_expression(cover: Cover, columns: Sequence[str]) -> Expression:
    rows = [[_ALLOWED_STATES[mark] for mark in cube] for cube in cover.cubes]
    return cover_expression(columns, rows, cover.outputs)


def build(
    cover: Cover, functions: Sequence[str], columns: Sequence[int], order: Sequence[int] | None
) -> tuple[str, Diagram]:
    """Return the name of the order, and a diagram with a root for each function.

    `columns` are the variables of the cubes.
    """
    outputs = [cover.outputs[name] for name in functions]
    used_rows: set[int] = set()
    for ones, zeros, removed in outputs:
        used_rows.update(ones, zeros or (), removed or ())
    rows = sorted(used_rows)
    cubes = {row: cover.cubes[row] for row in rows}

    def attempt(variables: Sequence[int], sift: bool) -> Attempt:
        manager = Manager(dict.fromkeys(variables, 2))
        return (yield from run_build(manager, _outputs(manager, columns, cubes, outputs), sift))

    if order is not None:
        return race([Candidate("given", attempt(order, sift=False))])
    text = "".join(cubes.values()).encode()
    is_tested = np.frombuffer(text, np.uint8).reshape(len(rows), len(columns)) != ord("-")
    first_rows = np.vstack([is_tested, np.ones(len(columns), bool)]).argmax(axis=0)
    uses = is_tested.sum(axis=0)
    by_use = [columns[position] for position in np.lexsort((first_rows, -uses))]
    by_appearance = [columns[position] for position in first_rows.argsort(kind="stable")]
    candidates = [
        Candidate("shared-first, sifted", attempt(by_use, sift=True)),
        Candidate("appearance, sifted", attempt(by_appearance, sift=True), _APPEARANCE_COST_FACTOR),
    ]
    return race(candidates)


def _products(
    manager: Manager, columns: Sequence[int], cubes: dict[int, str]
) -> dict[int, Function]:
    """Return each row's cube as a function."""
    if not columns:
        return dict.fromkeys(cubes, manager.true)
    marks = np.frombuffer("".join(cubes.values()).encode(), np.uint8).reshape(-1, len(columns))
    bits = np.array([manager.bits[variable][0] for variable in columns])
    text = marks[:, bits.argsort()].tobytes().decode()  # in the order of the diagram
    patterns = [text[start : start + len(bits)] for start in range(0, len(text), len(bits))]
    return dict(zip(cubes, _cubes(manager, sorted(bits.tolist()), patterns)))


def _cubes(manager: Manager, bits: list[int], patterns: list[str]) -> list[Function]:
    """Join each cube from its two halves, since rows have many halves in common."""
    distinct = list(dict.fromkeys(patterns))
    if len(bits) <= _PIECE_BITS:
        functions = [manager.cube(bits, pattern) for pattern in distinct]
    else:
        half = len(bits) // 2
        upper = _cubes(manager, bits[:half], [pattern[:half] for pattern in distinct])
        lower = _cubes(manager, bits[half:], [pattern[half:] for pattern in distinct])
        functions = list(map(operator.and_, upper, lower))
    by_pattern = dict(zip(distinct, functions))
    return [by_pattern[pattern] for pattern in patterns]


def _outputs(
    manager: Manager, columns: Sequence[int], cubes: dict[int, str], outputs: Sequence[Output]
) -> BuildSteps:
    products = _products(manager, columns, cubes)

    def union(rows: Sequence[int], share: float) -> Generator[tuple[float, int], None, Function]:
        terms, rows_per_term = [products[row] for row in rows], 1
        while len(terms) > 1:
            rows_per_term *= 2
            merged, unions = [], map(operator.or_, terms[::2], terms[1::2])
            is_small = rows_per_term <= _MEASURE_ABOVE_ROWS or len(columns) <= _MEASURE_ABOVE_INPUTS
            if is_small and len(terms) > 2:
                merged = list(unions)
            else:
                for term in unions:
                    merged.append(term)
                    yield share, manager.node_count(term)
            terms = merged + terms[2 * len(merged) :]
        return terms[0] if terms else manager.false

    functions: list[Function] = []
    for ones, zeros, removed in outputs:
        share = len(functions) / len(outputs)
        function = yield from union(ones, share)
        if zeros is not None:
            function |= ~(yield from union(zeros, share))
        if removed:
            function &= ~(yield from union(removed, share))
        functions.append(function)
    return functions
