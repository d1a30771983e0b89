"""Read a table of probabilities: a column of names, `p` or `q`, and optionally `state`."""

from collections.abc import Mapping
from typing import NamedTuple

from reliability_cli.errors import InputError, Place, Problems, listed, quoted
from reliability_cli.formats.parsing import numbers
from reliability_cli.formats.parsing.source import Reading
from reliability_cli.formats.tables import headings, names, sheets, unread
from reliability_cli.formats.tables.sheets import Table
from reliability_cli.model.components import Component, States
from reliability_cli.model.model import Model, Override
from reliability_cli.model.system import state_of
from reliability_cli.model.values.value import Value

_NO_UNIT = ("", "-", "1", "none", "probability", "demand", "per demand", "/demand", "/d")
_OTHER_DATA = "only p and q are read here; other data go with `data=`"

_ByState = dict[int | None, dict[str, Value]]  # A row with no state has None.


class _Columns(NamedTuple):
    name: int
    state: int | None
    probabilities: dict[str, int]  # under p and q

    @property
    def positions(self) -> list[int]:
        positions = [self.name, *self.probabilities.values()]
        return positions if self.state is None else [*positions, self.state]


def read(
    path: str, reading: Reading, components: Mapping[str, Component], model: Model
) -> list[Override]:
    source = sheets.read(path, reading)
    table = sheets.first_table(
        source, [_is_plain_header, _is_header], path, reading, _is_plain_header
    )
    if table is None:
        cause = "no row names a 'component' column and a 'p' or 'q' column"
        hint = "add the header 'component,p' (p is the probability of working, q of failure)"
        raise InputError(cause, f"{hint}; other data go with `data=`", path, 1)
    problems = Problems(path)
    with problems.at(table.header_line):
        columns = _columns(table, components)
    problems.check()
    _warn_of_units(table, path, reading)
    unread.report(table, columns.positions, path, reading, _OTHER_DATA)

    rows: dict[str, _ByState] = {}
    places: dict[str, Place] = {}
    passed_over = []
    for line, cells in table.rows:
        name, place = sheets.cell(cells, columns.name), Place(path, line)
        if name not in components and name.startswith("'"):
            name = names.unguarded(name)
        if cells[0].startswith("#"):
            if name not in components:
                continue
            if columns.name > 0:
                sheets.warn_of_comment(name, reading, line, path)
        with problems.at(line):
            _check_row(table, cells, columns)
            if name in components:
                places.setdefault(name, place)
                _add_row(rows.setdefault(name, {}), components[name], table, cells, columns, place)
            elif reading.ignore_unknown and name:
                passed_over.append((name, place))
            else:
                raise names.unknown_row(name, components, model)
    if not rows and not problems.found:
        cause = "no rows follow the header"
        if passed_over:
            cause = "the table gives no data for any component of this model"
        problems.add(cause, "add a row for each component", table.header_line)
    problems.check()
    without_row = [name for name in components if name not in rows]
    names.report_passed_over(passed_over, without_row, model, reading)
    overrides = []
    for name, by_state in rows.items():
        with problems.at(places[name].line):
            overrides.append(Override(name, _fields(components[name], by_state), places[name]))
    problems.check()
    return overrides


def _probability_columns(header: list[str]) -> dict[int, headings.Column]:
    """Return the columns of p and q, or only where there are none, those such as SLA."""
    columns = {
        position: column
        for position, column in headings.columns_of(header).items()
        if column.key in ("p", "q") and column.unit in ("", "%", "-")
    }
    plain = {position: column for position, column in columns.items() if column.word == column.key}
    return plain if plain else columns


def _is_header(header: list[str]) -> bool:
    return bool(names.name_columns(header) and _probability_columns(header))


def _is_plain_header(header: list[str]) -> bool:
    columns = _probability_columns(header).values()
    return names.has_component_column(header) and any(col.word == col.key for col in columns)


def _columns(table: Table, components: Mapping[str, Component]) -> _Columns:
    words = [heading.lower() for heading in table.header]
    for word in ("component", "state"):
        if words.count(word) > 1:
            raise InputError(f"there are two columns '{word}'", "keep one")
    state = words.index("state") if "state" in words else None
    has_states = state is not None and any(names.column_names(table, state))
    probabilities: dict[str, int] = {}
    for position, column in _probability_columns(table.header).items():
        key = column.key
        if has_states and column.word in ("probability", "prob"):
            key = "p"  # It is the probability of the row's state.
            if not all(names.column_names(table, words.index("state"))):
                cause = f"only some rows have a state, so {quoted(column.heading)} has two meanings"
                raise InputError(cause, "head it p, for the probability of a state or of working")
        if probabilities.setdefault(key, position) != position:
            raise InputError(f"there are two columns '{key}'", "keep one")
    if "component" in words:
        return _Columns(words.index("component"), state, probabilities)
    name = names.best_column(table, names.name_columns(table.header), components)
    return _Columns(name, state, probabilities)


def _warn_of_units(table: Table, path: str, reading: Reading) -> None:
    for position, heading in enumerate(table.header):
        if heading.lower() not in ("unit", "units", "uom"):
            continue
        for line, cells in table.rows:
            unit = sheets.cell(cells, position)
            if unit.lower() not in (*_NO_UNIT, "%") and not unit.isdigit():
                cause = f"the unit {quoted(unit)} is not read: the value is taken as a probability"
                hint = "give rates with `data=`, with the unit in the cell"
                reading.warn(cause, hint, line, path)
                break


def _check_row(table: Table, cells: list[str], columns: _Columns) -> None:
    positions = list(columns.probabilities.values())
    sheets.check_commas(table, cells, positions, columns.positions)
    sheets.check_computed(sheets.cell(cells, columns.name), "the component's name")
    if "%" in cells and not any("%" in table.header[position] for position in positions):
        cause = "a cell of its own gives the unit %"
        raise InputError(cause, "write 5% in the value's cell, or head its column 'q (%)'")


def _add_row(
    by_state: _ByState,
    component: Component,
    table: Table,
    cells: list[str],
    columns: _Columns,
    place: Place,
) -> None:
    name = quoted(component.name)
    state = None
    if columns.state is not None and (written := sheets.cell(cells, columns.state)):
        sheets.check_computed(written, f"the state of {name}")
        state = state_of(component, written)
    if state in by_state or (by_state and (state is None or None in by_state)):
        raise InputError(f"{name} is given twice", "keep one row")
    values = {}
    for key in ("p", "q"):
        position = columns.probabilities.get(key)
        if position is None or not (text := sheets.cell(cells, position)):
            continue
        sheets.check_computed(text, f"{key} of {name}")
        if "%" in headings.one_line(table.header[position]) and not text.endswith("%"):
            text += "%"
        values[key] = numbers.datum(key, text, f"{key} of {name}", place)
    if state is not None and "p" not in values:
        raise InputError("a row with a state needs p", "give the state's probability")
    if not values:
        raise InputError(f"{name} has no probability", "give its p or q")
    by_state[state] = values


def _fields(component: Component, by_state: _ByState) -> Mapping[str, Value | States]:
    if None in by_state:
        if component.states != 2:
            cause = f"{quoted(component.name)} has {component.states} states"
            raise InputError(cause, "add a 'state' column, and give a row for each state")
        if len(by_state[None]) == 2:
            numbers.check_literal_sum(by_state[None].values(), component.name)
        return by_state[None]
    if missing := [str(state) for state in range(component.states) if state not in by_state]:
        cause = f"{quoted(component.name)} has no row for state {listed(missing)}"
        raise InputError(cause, "give every state, with 0 for one that never occurs")
    values = tuple(by_state[state]["p"] for state in range(component.states))
    numbers.check_literal_sum(values, component.name)
    return {"states": States(len(values), probabilities=values)}
