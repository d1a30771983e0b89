"""A table of probabilities: a `component` column, `p` or `q`, and optionally `state`."""

import re
from collections.abc import Mapping

from reliability_cli.errors import InputError, Place, Problems, listed, quoted
from reliability_cli.formats.parsing import numbers
from reliability_cli.formats.parsing.source import Reading
from reliability_cli.formats.tables import sheets
from reliability_cli.model.components import Component, States
from reliability_cli.model.model import Override
from reliability_cli.model.structures import Structure
from reliability_cli.model.system import state_of, unknown_component
from reliability_cli.model.values.value import Value

_COLUMNS = ("component", "state", "p", "q")
_PERCENT_HEADING = re.compile(r"\s*[(\[]?%[)\]]?$")
_NO_UNIT = ("", "-", "1", "none", "probability", "demand", "per demand", "/demand", "/d")


def read(
    path: str, reading: Reading, components: Mapping[str, Component], structure: Structure
) -> list[Override]:
    table = sheets.read(path, reading, _is_header)
    if table is None:
        cause = "no row names a 'component' column and a 'p' or 'q' column"
        hint = "add the header 'component,p' (p is the probability of working, q of failure)"
        raise InputError(cause, f"{hint}; other data go with `data=`", path, 1)
    keys = _keys(table.header)
    if repeated := [key for key in _COLUMNS if keys.count(key) > 1]:
        cause = f"there are two columns '{repeated[0]}'"
        raise InputError(cause, "keep one", path, table.header_line)
    positions = {key: keys.index(key) for key in _COLUMNS if key in keys}
    in_percent = {key for key, at in positions.items() if "%" in table.header[at]}
    _warn_of_units(table, keys, path, reading)

    problems = Problems(path)
    given: dict[str, dict[int | None, dict[str, Value]]] = {}  # by component and state
    for line, cells in table.rows:
        row = {key: cells[at] if at < len(cells) else "" for key, at in positions.items()}
        name = _unguarded(row["component"], components)
        if cells[0].startswith("#") and name not in components:
            continue
        if cells[0].startswith("#") and positions["component"]:
            sheets.warn_of_comment(name, reading, line, path)
        with problems.at(line):
            values = [positions[key] for key in "pq" if key in positions]
            sheets.check_commas(table, cells, values, list(positions.values()))
            if "%" in cells and not in_percent:
                cause = "a cell of its own gives the unit %"
                raise InputError(cause, "write 5% in the value's cell, or head its column 'q (%)'")
            if name not in components:
                raise unknown_component(name, components, structure)
            state = state_of(components[name], row["state"]) if row.get("state") else None
            own = given.setdefault(name, {})
            if state in own or (own and None in (state, *own)):
                raise InputError(f"{quoted(name)} is given twice", "keep one row")
            own[state] = _values(row, state, in_percent, Place(path, line))
    if not given and not problems.found:
        problems.add("no rows follow the header", "add a row for each component", table.header_line)
    problems.check()
    overrides = []
    for name, rows in given.items():
        place = next(iter(next(iter(rows.values())).values())).place
        with problems.at(place.line):
            overrides.append(Override(name, _fields(components[name], rows), place))
    problems.check()
    return overrides


def _unguarded(name: str, components: Mapping[str, Component]) -> str:
    """Our own CSV puts an apostrophe before a name that a spreadsheet would run as a formula."""
    return name[1:] if name.startswith("'") and name not in components else name


def _keys(cells: list[str]) -> list[str]:
    return [_PERCENT_HEADING.sub("", cell[:100].lower()) for cell in cells]


def _is_header(cells: list[str]) -> bool:
    keys = _keys(cells)
    return "component" in keys and not {"p", "q"}.isdisjoint(keys)


def _warn_of_units(table: sheets.Table, keys: list[str], path: str, reading: Reading) -> None:
    for at in (at for at, key in enumerate(keys) if key in ("unit", "units", "uom")):
        units = ((line, cells[at]) for line, cells in table.rows if at < len(cells))
        for line, unit in units:
            if unit.lower() not in (*_NO_UNIT, "%") and not unit.isdigit():
                cause = f"the unit {quoted(unit)} is not read: the value is taken as a probability"
                reading.warn(
                    cause, "give rates with `data=`, with the unit in the cell", line, path
                )
                break


def _values(
    row: dict[str, str], state: int | None, in_percent: set[str], place: Place
) -> dict[str, Value]:
    values = {}
    for key in (key for key in "pq" if row.get(key)):
        text = row[key] + "%" * (key in in_percent and not row[key].endswith("%"))
        values[key] = numbers.datum(key, text, f"{key} of {quoted(row['component'])}", place)
    if state is not None and "p" not in values:
        raise InputError("a row with a state needs p", "give the state's probability")
    if not values:
        raise InputError(f"{quoted(row['component'])} has no probability", "give its p or q")
    return values


def _fields(
    component: Component, rows: Mapping[int | None, dict[str, Value]]
) -> Mapping[str, Value | States]:
    if None in rows:
        if component.states != 2:
            cause = f"{quoted(component.name)} has {component.states} states"
            raise InputError(cause, "add a 'state' column, and give a row for each state")
        if len(rows[None]) == 2:
            numbers.check_literal_sum(rows[None].values(), component.name)
        return rows[None]
    if missing := [str(state) for state in range(component.states) if state not in rows]:
        cause = f"{quoted(component.name)} has no row for state {listed(missing)}"
        raise InputError(cause, "give every state, with 0 for one that never occurs")
    values = tuple(rows[state]["p"] for state in range(component.states))
    numbers.check_literal_sum(values, component.name)
    return {"states": States(len(values), probabilities=values)}
