"""A gate that is given as a sum of products, or as a truth table."""

from collections.abc import Sequence

from reliability_cli import limits
from reliability_cli.formats.parsing.infix import Term

_NOT = Term("not", 1)


def size(inputs: int, cubes: Sequence[str]) -> int:
    """What a gate counts towards the limit: itself, its inputs, its cubes and their literals."""
    return 1 + inputs + sum(1 + inputs - cube.count("-") for cube in cubes)


def limit_size(amount: int) -> None:
    limits.enforce(amount, limits.NETLIST_SIZE, "gates, pins and literals", "split the circuit")


def terms(inputs: Sequence[str], cubes: Sequence[str], is_on_set: bool, line: int) -> list[Term]:
    """The gate is 1 on the cubes, or if they are its off-set, everywhere else."""
    wires = [Term("name", name=name, line=line) for name in inputs]
    found: list[Term] = []
    for cube in cubes:
        for wire, symbol in zip(wires, cube):
            if symbol != "-":
                found += (wire,) if symbol == "1" else (wire, _NOT)
        found += _joined("and", len(cube) - cube.count("-"))
    found += _joined("or", len(cubes)) + [_NOT] * (not is_on_set)
    # An input that no cube tests still feeds the gate, which matters to the fault model `topology`.
    tested = {term.name for term in found}
    if idle := [wire for wire in wires if wire.name not in tested]:
        found += [*idle, Term("constant", value=1), Term("or", len(idle) + 1), Term("and", 2)]
    return found


def _joined(operation: str, count: int) -> list[Term]:
    if not count:
        return [Term("constant", value=int(operation == "and"))]
    return [Term(operation, count)] * (count > 1)


def cubes_of(table: int, inputs: int) -> list[str]:
    """An irredundant cover of a truth table. Bit k is the value where input i is bit i of k."""
    return _between(table, table, inputs)[0]


def _between(lower: int, upper: int, inputs: int) -> tuple[list[str], int]:
    """Cubes that cover `lower` and stay within `upper`, and their truth table (Minato-Morreale)."""
    if not lower:
        return [], 0
    if upper.bit_count() == 1 << inputs:
        return ["-" * inputs], upper
    half = 1 << (inputs - 1)
    (lower_1, lower_0), (upper_1, upper_0) = divmod(lower, 1 << half), divmod(upper, 1 << half)
    cubes_0, table_0 = _between(lower_0 & ~upper_1, upper_0, inputs - 1)
    cubes_1, table_1 = _between(lower_1 & ~upper_0, upper_1, inputs - 1)
    left = (lower_0 & ~table_0) | (lower_1 & ~table_1)
    cubes_both, table_both = _between(left, upper_0 & upper_1, inputs - 1)
    parts = zip((cubes_0, cubes_1, cubes_both), "01-")
    cubes = [cube + symbol for part, symbol in parts for cube in part]
    return cubes, table_0 | table_both | (table_1 | table_both) << half
