"""Give the logic of a gate that is written as a sum of products, or as a truth table."""

from collections.abc import Sequence

from reliability_cli import limits
from reliability_cli.formats.parsing.infix import Term

_NOT = Term("not", 1)


def size(inputs: int, cubes: Sequence[str]) -> int:
    """Count a gate, its inputs, its cubes and their literals, as the limit on size does."""
    return 1 + inputs + sum(1 + inputs - cube.count("-") for cube in cubes)


def limit_size(amount: int) -> None:
    limits.enforce(amount, limits.NETLIST_SIZE, "gates, pins and literals", "split the circuit")


def terms(inputs: Sequence[str], cubes: Sequence[str], is_on_set: bool, line: int) -> list[Term]:
    """Return a gate that is 1 on the cubes or, if they are its off-set, everywhere else."""
    wires = [Term("name", name=name, line=line) for name in inputs]
    postfix: list[Term] = []
    for cube in cubes:
        for wire, symbol in zip(wires, cube):
            if symbol == "1":
                postfix.append(wire)
            elif symbol == "0":
                postfix += (wire, _NOT)
        postfix += _joined("and", len(cube) - cube.count("-"))
    postfix += _joined("or", len(cubes))
    if not is_on_set:
        postfix.append(_NOT)
    # An input that no cube tests still feeds the gate, which matters to the fault model `topology`.
    tested = {term.name for term in postfix}
    if idle := [wire for wire in wires if wire.name not in tested]:
        postfix += [*idle, Term("constant", value=1), Term("or", len(idle) + 1), Term("and", 2)]
    return postfix


def _joined(operation: str, count: int) -> list[Term]:
    if count == 0:
        return [Term("constant", value=int(operation == "and"))]
    if count == 1:
        return []
    return [Term(operation, count)]


def cubes_of(table: int, inputs: int) -> list[str]:
    """Return an irredundant cover. Bit k of `table` is the value where input i is bit i of k."""
    return _between(table, table, inputs)[0]


def _between(lower: int, upper: int, inputs: int) -> tuple[list[str], int]:
    """Return cubes that cover `lower` within `upper`, and their truth table (Minato-Morreale)."""
    if not lower:
        return [], 0
    if upper.bit_count() == 1 << inputs:
        return ["-" * inputs], upper
    half = 1 << (inputs - 1)
    lower_1, lower_0 = divmod(lower, 1 << half)  # where the last input is 1, and where it is 0
    upper_1, upper_0 = divmod(upper, 1 << half)
    cubes_0, table_0 = _between(lower_0 & ~upper_1, upper_0, inputs - 1)
    cubes_1, table_1 = _between(lower_1 & ~upper_0, upper_1, inputs - 1)
    left = (lower_0 & ~table_0) | (lower_1 & ~table_1)
    cubes_both, table_both = _between(left, upper_0 & upper_1, inputs - 1)
    cubes = [cube + "0" for cube in cubes_0]
    cubes += [cube + "1" for cube in cubes_1]
    cubes += [cube + "-" for cube in cubes_both]
    return cubes, table_0 | table_both | (table_1 | table_both) << half
