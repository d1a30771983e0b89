"""Match the rows of a table of data with the components of a model."""

import re
from collections.abc import Collection, Sequence

from reliability_cli.errors import InputError, Place, listed, quoted
from reliability_cli.formats.parsing.source import Reading
from reliability_cli.formats.tables import headings, sheets
from reliability_cli.formats.tables.sheets import Table
from reliability_cli.model.model import Model
from reliability_cli.model.structures import Circuit, Expression, Network
from reliability_cli.model.system import unknown_component

_SPELT_LENGTHS = range(4, 81)  # Shorter names, such as P1 and V1, are all one letter apart.


def has_component_column(header: Sequence[str]) -> bool:
    columns = map(headings.column_of, header)
    return any(
        column and column.key == "component" and not column.is_tentative for column in columns
    )


def has_names(header: list[str]) -> bool:
    """Say whether a row has a heading for names, and any other heading."""
    return bool(name_columns(header)) and sum(map(bool, header)) > 1


def name_columns(header: Sequence[str]) -> list[int]:
    """Return the positions of the columns that may name the components, the likeliest first."""
    for position, heading in enumerate(header):
        if has_component_column([heading]):
            return [position]
    return headings.name_positions(header)


def best_column(table: Table, positions: Sequence[int], known: Collection[str]) -> int:
    """Return the first of these columns that has most of the `known` names."""

    def hits(position: int) -> int:
        return len({name for name in column_names(table, position) if name in known})

    return max(positions, key=hits)


def column_names(table: Table, position: int) -> list[str]:
    return [unguarded(sheets.cell(cells, position)) for _, cells in table.rows]


def unguarded(name: str) -> str:
    """Remove the apostrophe that our own CSV puts before a name that looks like a formula."""
    return name.removeprefix("'")


def unknown_row(name: str, components: Collection[str], model: Model) -> InputError:
    problem = unknown_component(name, dict.fromkeys(components), model.structure).problems[0]
    offer = "`ignore_unknown=True` passes over the rows of other models"
    return InputError(f"{problem.cause} ({offer})", problem.hint)


def report_passed_over(
    rows: Sequence[tuple[str, Place]], without_row: Sequence[str], model: Model, reading: Reading
) -> None:
    """Count the rows that name no component, and warn of those that seem meant for this model.

    A misspelt row would leave its component with the model's own data, or with a default.
    """
    if not rows:
        return
    what = "1 row that names" if len(rows) == 1 else f"{len(rows):,} rows that name"
    note = f"the table has {what} nothing in this model: {listed([name for name, _ in rows], 4)}"
    if without_row:
        note += f"; it has no row for {listed(without_row)}"
    reading.notes.append(note)
    other_names, written_names = _other_names(model), set(model.names)
    by_spelling: dict[str, list[str]] = {}
    for component in without_row:
        for spelling in _spellings(component):
            by_spelling.setdefault(spelling, []).append(component)
    for name, (path, line) in rows:
        if name in other_names or name.partition("[")[0] in written_names:
            cause = f"the row {quoted(name)} is passed over, though this model has such a name"
            reading.warn(cause, "only the model's components take their data from rows", line, path)
        elif meant := _resembled(name, by_spelling):
            cause = f"the row {quoted(name)} is passed over, and {quoted(meant)} has no row"
            hint = "if they are one, spell them alike; if not, add the row that is missing"
            reading.warn(cause, hint, line, path)


def _other_names(model: Model) -> set[str]:
    """Return the model's names of all that is no component."""
    names = {*model.parameters, *model.house_events, *model.event_trees}
    names.update(group.name for group in model.common_causes)
    structure = model.structure
    if isinstance(structure, Network):
        names.update(structure.nodes)
    elif isinstance(structure, Expression | Circuit):
        names.update(node.name for node in structure.nodes if node.operation in ("named", "input"))
    return names


def _plain(name: str) -> str:
    """Return a name without its letter case, its punctuation and its numbers' leading zeros."""
    name = re.sub(r"(?<!\d)0+(?=\d)", "", name.casefold())
    return re.sub(r"[\W_]", "", name)


def _spellings(name: str) -> list[str]:
    """Two names share one of these if a character was added, changed or moved."""
    spellings = []
    # A row may name all the copies, or a part of an assembly by its own name.
    unindexed = re.sub(r"\[\d+\]", "", name)
    for form in dict.fromkeys([name, unindexed, unindexed.rpartition(".")[2]]):
        plain = _plain(form)
        spellings.append(plain)
        if len(plain) in _SPELT_LENGTHS:
            spellings.extend(plain[:cut] + plain[cut + 1 :] for cut in range(len(plain)))
    return spellings


def _resembled(name: str, by_spelling: dict[str, list[str]]) -> str:
    for spelling in _spellings(name):
        for component in by_spelling.get(spelling, ()):
            if not _are_siblings(_plain(name), _plain(component)):
                return component
    return ""


def _are_siblings(first: str, second: str) -> bool:
    """Say whether two tags differ in their digits, as P-101 and P-102 do, and not by a swap."""
    if len(first) != len(second) or sorted(first) == sorted(second):
        return False
    return all(a.isdigit() and b.isdigit() for a, b in zip(first, second) if a != b)
