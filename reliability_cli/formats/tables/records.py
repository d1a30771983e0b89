"""Turn the cells of one component into its keys."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from typing import Any, NamedTuple

from reliability_cli.errors import InputError, Place, Problems, quoted
from reliability_cli.formats.parsing import fields, numbers
from reliability_cli.formats.parsing.arithmetic import Vocabulary
from reliability_cli.formats.parsing.source import Reading
from reliability_cli.formats.tables import headings, sheets
from reliability_cli.formats.tables.headings import Column
from reliability_cli.formats.tables.sheets import Table
from reliability_cli.model.components import (
    DATA_KEYS,
    DIMENSIONS,
    Component,
    Fields,
    check_keys,
    check_range,
    updated,
)
from reliability_cli.model.failure.device import DEVICE_KEYS
from reliability_cli.model.values.text import as_text
from reliability_cli.model.values.value import Value, applied

# Of tentative cells that exclude each other, those with these keys are read, the first one first.
_PRECEDENCE = ("frequency", "rate", "lambda_du", "q", "p", "test_interval")


class Record(NamedTuple):
    """This is what a row says of one component."""

    name: str
    cells: Sequence[tuple[Column, str]]  # those that are not blank
    place: Place


def data_columns(table: Table, others: Iterable[int] = ()) -> dict[int, Column]:
    """Return the columns that give keys, without the names and without the positions `others`."""
    columns = headings.columns_of(table.header)
    for position in others:
        columns.pop(position, None)
    keys = set()
    for column in columns.values():
        if column.is_tentative:
            continue
        if column.key in keys:
            cause = f"there are two columns '{column.key}'"
            raise InputError(cause, "keep one, or rename the other")
        keys.add(column.key)
        headings.unit_of(column)
    return {position: column for position, column in columns.items() if column.key != "component"}


def filled_cells(columns: Mapping[int, Column], cells: Sequence[str]) -> list[tuple[Column, str]]:
    texts = [(column, sheets.cell(cells, position)) for position, column in columns.items()]
    return [(column, text) for column, text in texts if not sheets.is_blank(text)]


def check_commas(
    table: Table, cells: Sequence[str], columns: Mapping[int, Column], is_lenient: bool = False
) -> None:
    """Look at probabilities only, since other whole numbers often stand side by side."""
    probabilities = [
        position
        for position, column in columns.items()
        if column.key in ("p", "q") and not (column.is_tentative and is_lenient)
    ]
    sheets.check_commas(table, cells, probabilities, list(columns))


def check_points(records: Iterable[Record], problems: Problems, is_lenient: bool = False) -> None:
    values = []
    for record in records:
        for column, text in record.cells:
            if column.key in DATA_KEYS and not (column.is_tentative and is_lenient):
                values.append((column.key, text, record.place.line))
    sheets.check_points(values, problems)


def value_of(column: Column, text: str, name: str, vocabulary: Vocabulary, place: Place) -> Any:
    what = f"{column.key} of {quoted(name)}"
    if column.key != "description":
        sheets.check_computed(text, what)
    vocabulary = vocabulary._replace(can_define=False)
    with_unit = headings.with_unit(column, text, what)
    if with_unit != text:  # A parameter may have the name of the heading's unit.
        vocabulary = vocabulary._replace(parameters=())
    return fields.field(column.key, with_unit, name, vocabulary, place)


def is_other_part(column: Column, parts_read: Collection[str]) -> bool:
    """Tell whether this is λSD where λSU has been read, or the other way round."""
    part = headings.SAFE_PARTS.get(column.word)
    return part is not None and part not in parts_read and any(parts_read)


def summed(first: Value, second: Value) -> Value:
    steps = applied("add", first.steps, second.steps)
    return Value(steps, f"{as_text(first)} + {as_text(second)}", first.place)


class RecordReader:
    """Read the records of one file, and warn once of each column whose cells are passed over.

    A lenient reader also passes over a tentative cell that holds no valid value. It is for a file
    that makes sense without those columns.
    """

    def __init__(self, vocabulary: Vocabulary, reading: Reading, is_lenient: bool = False) -> None:
        self._vocabulary = vocabulary
        self._reading = reading
        self._is_lenient = is_lenient
        self._reported: set[tuple[str, str]] = set()

    def fields(self, record: Record, component: Component | None = None) -> dict[str, Any]:
        """Return a record's keys. `component` is what they will be applied to, if that is known."""
        keys = {}
        for column, text in record.cells:
            if not column.is_tentative:
                keys[column.key] = self._value(column, text, record)
        return self.with_tentative(keys, record, component or Component(record.name))

    def with_tentative(self, keys: Fields, record: Record, component: Component) -> dict[str, Any]:
        """Add to `keys` the record's tentative cells that fit them and the component."""
        keys = dict(keys)
        tentative = [(column, text) for column, text in record.cells if column.is_tentative]
        safe_parts: set[str] = set()
        for column, text in sorted(tentative, key=lambda cell: _rank(cell[0])):
            try:
                value = self._value(column, text, record)
                _check_number(column, value, record.name)
            except InputError as error:
                if not self._is_lenient:
                    raise
                self._pass_over(column, record, error)
                continue
            if is_other_part(column, safe_parts):
                keys[column.key] = summed(keys[column.key], value)
            else:
                try:
                    keys = _extended(keys, column, text, value, component)
                except InputError as error:
                    self._pass_over(column, record, error)
                    continue
            safe_parts.add(headings.SAFE_PARTS.get(column.word, ""))
        return keys

    def _value(self, column: Column, text: str, record: Record) -> Any:
        return value_of(column, text, record.name, self._vocabulary, record.place)

    def _pass_over(self, column: Column, record: Record, reason: InputError) -> None:
        path, line = record.place
        if (path, column.heading) not in self._reported:
            self._reported.add((path, column.heading))
            problem = reason.problems[0]
            heading = quoted(headings.one_line(column.heading))
            cause = f"the column {heading} is not read in rows like this one: {problem.cause}"
            self._reading.warn(cause, problem.hint, line, path)


def _check_number(column: Column, value: Any, name: str) -> None:
    """Check a number with a unit, such as 0 y, now: later its cell could not be passed over."""
    if column.key in DIMENSIONS:
        operations = [step.operation for step in value.steps]
        if operations == ["number", "unit", "mul"]:
            what = f"{column.key} of {quoted(name)}"
            check_range(column.key, value.steps[0].number, value.text, what)


def _rank(column: Column) -> int:
    return _PRECEDENCE.index(column.key) if column.key in _PRECEDENCE else len(_PRECEDENCE)


def _extended(
    keys: Fields, column: Column, text: str, value: Any, component: Component
) -> dict[str, Any]:
    """Return the keys with one more. Raise an error if it contradicts them."""
    name = quoted(component.name)
    if column.key in keys:
        raise InputError(f"another column gives the {column.key} of {name}", "keep one")
    extended = {**keys, column.key: value}
    distribution = updated(component, keys).distribution
    if column.key in ("shape", "scale") and distribution not in ("weibull", "gamma"):
        extended.setdefault("distribution", "weibull")
    if distribution == "weibull" and "shape" not in keys and headings.may_be_shape(column, text):
        cause = f"{name} has a Weibull lifetime, so this may be its shape or a beta factor"
        raise InputError(cause, "head the column `shape` or `common_cause`")
    result = updated(component, extended)
    check_keys(result)
    if column.key in ("age", "test_interval") and not component.has_data:
        _check_lifetime(result, column.key)
    if column.key in DEVICE_KEYS and not result.data.keys() & {"lambda_du", "test_interval"}:
        # A maintenance plan has overhauls too, and must not make a repaired part's failures hidden.
        cause = f"{name} is no safety device, to which a `{column.key}` could apply"
        raise InputError(cause, "if it is one, give it a `test_interval` or a `lambda_du`")
    if "p" in extended and "q" in extended:
        numbers.check_literal_sum([extended["p"], extended["q"]], component.name)
    return extended


def _check_lifetime(component: Component, key: str) -> None:
    if list(component.data) == [key] and not component.distribution:
        cause = f"{quoted(component.name)} has no lifetime that its `{key}` could apply to"
        raise InputError(cause, "give it a rate too")
