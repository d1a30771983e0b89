"""Read a parts list: a column of names, and any of a component's keys as the other columns."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any

from reliability_cli.errors import InputError, Place, Problems, listed, quoted, suggestion
from reliability_cli.formats.parsing import fields
from reliability_cli.formats.parsing.source import Reading
from reliability_cli.formats.settings import vocabulary_of
from reliability_cli.formats.tables import headings, names, records, sheets, unread
from reliability_cli.formats.tables.headings import Column
from reliability_cli.formats.tables.records import Record, RecordReader
from reliability_cli.formats.tables.sheets import Sheets, Table
from reliability_cli.model.components import KEYS, Component, Fields, updated
from reliability_cli.model.model import Model, Override, Scenario
from reliability_cli.transform.constants import Constants
from reliability_cli.transform.copies import Copies

_COPYING_KEYS = ("count", "use")


def read(
    source: Sheets, path: str, model: Model, final: Scenario, reading: Reading
) -> list[Override]:
    """`final` is the model's scenario with the settings that follow, which may make copies."""
    table = sheets.first_table(source, [_has_components, has_data], path, reading, _has_components)
    if table is None:
        raise _no_header(source, path)
    problems = Problems(path)
    with problems.at(table.header_line):
        columns = records.data_columns(table)
        if not model.is_fault_tree:  # Only a fault tree has initiators.
            columns = {
                position: column
                for position, column in columns.items()
                if column.key != "frequency"
            }
        unread.check_units(table, columns)
        if all(column.key == "description" for column in columns.values()):
            raise _no_data(table)
    problems.check()
    is_lenient = names.has_component_column(table.header) and any(
        not column.is_tentative for column in columns.values()
    )
    name_position = _name_position(table, model, final)
    harmless = unread.report(table, {name_position, *columns}, path, reading)
    unread.note(harmless, "the parts list", reading)

    rows = _records(table, name_position, columns, is_lenient, problems, reading)
    known = _Components(model, final, rows)
    if is_lenient:
        rows = _without_totals(rows, known, reading)
    rows = known.select(rows, problems, reading)
    _check_repeats(rows, problems)
    records.check_points(rows, problems, is_lenient)
    reader = RecordReader(vocabulary_of(model), reading, is_lenient)
    has_tentative = any(column.is_tentative for column in columns.values())
    overrides = []
    for record in sorted(rows, key=lambda record: _generality(record.name)):
        with problems.at(record.place.line):
            keys = reader.fields(record, known.component(record.name))
            overrides.append(Override(record.name, keys, record.place))
            if has_tentative:  # Such cells are checked against what the earlier rows gave.
                known.update(record.name, keys)
    gives_data = any(override.fields.keys() - {"description"} for override in overrides)
    if not gives_data and not problems.found:
        cause = "the table gives no data for any component of this model"
        hint = "add a row for each component, with a value such as its q, rate or mtbf"
        problems.add(cause, hint, table.header_line)
        problems.found.extend(warning for warning in reading.warnings if warning.path == path)
    problems.check()
    return overrides


def of_mapping(
    data: Mapping[str, Mapping[str, fields.Written]],
    model: Model,
    final: Scenario,
    reading: Reading,
) -> list[Override]:
    """Read each component's keys from Python. Unlike a spreadsheet, it has no columns to spare."""
    vocabulary = vocabulary_of(model)
    overrides = []
    for name, written_keys in data.items():
        columns = headings.columns_of(list(written_keys))
        keys: dict[str, Any] = {}
        safe_parts: set[str] = set()
        for position, (heading, written) in enumerate(written_keys.items()):
            column = columns.get(position)
            if column is None or column.key == "component":
                cause = f"{quoted(name)} has no key {quoted(heading)}"
                raise InputError(cause, suggestion(heading, KEYS))
            if isinstance(written, str):
                value = records.value_of(column, written, name, vocabulary, Place())
            else:
                value = fields.field(column.key, written, name, vocabulary, Place())
            if records.is_other_part(column, safe_parts):
                value = records.summed(keys[column.key], value)
            keys[column.key] = value
            safe_parts.add(headings.SAFE_PARTS.get(column.word, ""))
        overrides.append(Override(name, keys))
    if reading.ignore_unknown:
        rows = [Record(override.name, (), Place()) for override in overrides]
        before = model.scenario.overrides
        with_rows = (*before, *overrides, *final.overrides[len(before) :])
        known = _Components(model, replace(final, overrides=with_rows), rows)
        kept = {record.name for record in known.select(rows, Problems(""), reading)}
        if overrides and not kept:
            raise InputError("`data=` names no component of this model", "check its names")
        overrides = [override for override in overrides if override.name in kept]
    return sorted(overrides, key=lambda override: _generality(override.name))


def has_data(header: list[str]) -> bool:
    """Say whether a row names a column of names and a column of failure data."""
    keys = {column.key for column in headings.columns_of(header).values()}
    return bool(names.name_columns(header) and keys - {"component", "description", "location"})


def _has_components(header: list[str]) -> bool:
    return names.has_component_column(header) and names.has_names(header)


def _no_header(source: Sheets, path: str) -> InputError:
    if tables := source.tables(names.has_names):
        error = _no_data(tables[0])
        error.locate(path, tables[0].header_line)
        return error
    cause = "no row names a column of components (component, Tag, Name, Event or ID) and of data"
    return InputError(cause, "add a header such as 'component,MTBF (h),MTTR (h)'", path, 1)


def _no_data(table: Table) -> InputError:
    written = listed([headings.one_line(heading) for heading in table.header if heading])
    cause = f"no column holds a component's data: the headings are {written}"
    return InputError(cause, "head one with a key, such as q, p, rate, fit, mtbf or mttr")


def _name_position(table: Table, model: Model, final: Scenario) -> int:
    positions = names.name_columns(table.header)
    if len(positions) == 1:
        return positions[0]
    texts = [name for position in positions for name in names.column_names(table, position)]
    known = _Components(model, final, [Record(text, (), Place()) for text in texts])
    return names.best_column(table, positions, known.reached)


def _records(
    table: Table,
    name_position: int,
    columns: Mapping[int, Column],
    is_lenient: bool,
    problems: Problems,
    reading: Reading,
) -> list[Record]:
    """Return the rows that have data."""
    rows = []
    for line, cells in table.rows:
        name = sheets.cell(cells, name_position)
        filled = records.filled_cells(columns, cells)
        if cells[0].startswith("#"):
            if name_position == 0 or not filled:
                continue
            sheets.warn_of_comment(name, reading, line, problems.path)
        with problems.at(line):
            records.check_commas(table, cells, columns, is_lenient)
            if not filled:
                continue
            sheets.check_computed(name, "the component's name")
            if not name and not (is_lenient and _is_tentative(filled)):
                raise InputError(
                    "the row has data, but names no component",
                    "name it, or remove the row; a unit goes in its heading, as in 'MTBF (years)'",
                )
            rows.append(Record(names.unguarded(name), filled, Place(problems.path, line)))
    return rows


def _is_tentative(cells: Sequence[tuple[Column, str]]) -> bool:
    return all(column.is_tentative for column, _ in cells)


def _without_totals(rows: Sequence[Record], known: "_Components", reading: Reading) -> list[Record]:
    """Pass over a row such as 'Total' that has only a computed availability."""
    kept = []
    for row in rows:
        if row.name in known.reached or reading.ignore_unknown or not _is_tentative(row.cells):
            kept.append(row)
        else:
            cause = f"the row {quoted(row.name)} names no component, and is not read"
            reading.warn(cause, "correct its name, or remove it", row.place.line, row.place.path)
    return kept


def _check_repeats(rows: Sequence[Record], problems: Problems) -> None:
    first_lines: dict[str, int] = {}
    for name, _, place in rows:
        if first_lines.setdefault(name, place.line) != place.line:
            cause = f"{quoted(name)} is given twice, first on line {first_lines[name]}"
            problems.add(cause, "keep one row", place.line)


def _generality(name: str) -> tuple[bool, int, int]:
    """Sort general names first, so that the row of pump[2] wins over that of pump."""
    return "*" not in name, name.count("["), name.count(".")


class _Components:
    """These are the components that the rows can name, with the copies that the rows make."""

    def __init__(self, model: Model, final: Scenario, rows: Sequence[Record]) -> None:
        self._model = model
        before, settings = (
            model.scenario.overrides,
            final.overrides[len(model.scenario.overrides) :],
        )
        copying = [*_copying_overrides(rows, model), *map(_only_copying, settings)]
        copying = [override for override in copying if override.fields]
        parameters = {
            name: parameter._replace(value=final.parameters.get(name, parameter.value))
            for name, parameter in model.parameters.items()
        }
        constants = Constants(parameters, model.time_unit)
        applied: list[Override] = []
        while True:  # A row may name a part that only another row's `use` brings in.
            scenario = replace(final, overrides=(*before, *applied))
            copies = Copies(replace(model, scenario=scenario), constants)
            matches = copies.named(override.name for override in copying)
            applicable = [override for override, match in zip(copying, matches) if match]
            if len(applicable) <= len(applied):
                break
            applied = applicable
        self._components = dict(copies.components)
        self._spellings = [*copies.counted, *copies.components, *copies.instances]
        row_names = [record.name for record in rows]
        self.reached = {
            name: match for name, match in zip(row_names, copies.named(row_names)) if match
        }

    def select(self, rows: Sequence[Record], problems: Problems, reading: Reading) -> list[Record]:
        """Return the rows that name components. The others are refused, or passed over."""
        unknown = [(row.name, row.place) for row in rows if row.name not in self.reached]
        if reading.ignore_unknown:
            covered = {name for match in self.reached.values() for name in match}
            without_row = [name for name in self._components if name not in covered]
            names.report_passed_over(unknown, without_row, self._model, reading)
        else:
            for name, place in unknown:
                problems.record(names.unknown_row(name, self._spellings, self._model), place.line)
        return [row for row in rows if row.name in self.reached]

    def component(self, row_name: str) -> Component | None:
        """Return a component that stands for those of a row. Those of a pattern may differ."""
        return None if "*" in row_name else self._components.get(self.reached[row_name][0])

    def update(self, row_name: str, keys: Fields) -> None:
        for name in self.reached[row_name]:
            if name in self._components:
                self._components[name] = updated(self._components[name], keys)


def _copying_overrides(rows: Sequence[Record], model: Model) -> list[Override]:
    overrides = []
    vocabulary = vocabulary_of(model)
    for name, cells, place in sorted(rows, key=lambda record: _generality(record.name)):
        keys = {}
        for column, text in cells:
            if column.key in _COPYING_KEYS:
                with suppress(InputError):  # It is reported when the whole row is read.
                    keys[column.key] = records.value_of(column, text, name, vocabulary, place)
        overrides.append(Override(name, keys, place))
    return overrides


def _only_copying(override: Override) -> Override:
    keys = {key: value for key, value in override.fields.items() if key in _COPYING_KEYS}
    return override._replace(fields=keys)
