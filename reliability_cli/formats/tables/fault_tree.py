"""Read a fault tree from a table with the columns `name`, `type` and `inputs`."""

import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import replace
from typing import NamedTuple

from reliability_cli import limits
from reliability_cli.errors import InputError, Place, Problems, listed, quoted
from reliability_cli.formats.fault_trees import assembly
from reliability_cli.formats.parsing import numbers
from reliability_cli.formats.parsing.arithmetic import Vocabulary
from reliability_cli.formats.parsing.infix import Term
from reliability_cli.formats.parsing.linker import references
from reliability_cli.formats.parsing.source import Reading
from reliability_cli.formats.tables import (
    gates,
    headings,
    hidden_sheets,
    names,
    parts_list,
    records,
    sheets,
    tree_header,
    unread,
)
from reliability_cli.formats.tables.records import Record, RecordReader
from reliability_cli.formats.tables.sheets import Sheets, Table
from reliability_cli.model.components import Component, check_keys, updated
from reliability_cli.model.model import Model
from reliability_cli.model.structures import Expression

_COPY = re.compile(r"(.+)\[(\*|\d+)\]")
_UNFIT_KEYS = ("states", "state_names", "capacity", "use")


class _Row(NamedTuple):
    record: Record
    kind: str  # the cell under `type`
    inputs: list[str]  # the cells under `inputs` that are not blank
    next_cell: str  # An input lands here if an unquoted comma parts it from the others.


class _Layout(NamedTuple):
    """These are the positions of a table's columns."""

    name: int
    kind: int | None
    inputs: list[int]
    data: dict[int, headings.Column]


def read(source: Sheets, tables: Sequence[Table], path: str, reading: Reading) -> Model:
    """Read the tables of gates, and the events on the other sheets of `source`."""
    gate_sheets = {table.sheet for table in tables}
    candidates = [*tables, *_event_tables(source, tables)]
    spare = hidden_sheets.spare(candidates, gate_sheets)
    sheets.note_hidden(spare, reading)
    needed = [table for table in candidates if table not in spare]
    tree = _Tree(path, reading, names_sheets=len(needed) > 1)
    for table in needed:
        tree.add_table(table, has_gates=table.sheet in gate_sheets)
    model = tree.model()
    taken = {table.sheet for table in candidates}
    if others := [table.sheet for table in source.tables(any) if table.sheet not in taken]:
        reading.notes.append(f"these sheets list neither gates nor events: {listed(others)}")
    return model


def _event_tables(source: Sheets, gate_tables: Sequence[Table]) -> list[Table]:
    """Return the tables on other sheets that have failure data, or that name the tree's events."""
    tables = {table.sheet: table for table in gate_tables}
    if "" in tables:  # A text has no other sheets.
        return []
    for table in source.tables(parts_list.has_data):
        tables.setdefault(table.sheet, table)
    mentioned = set()
    for table in gate_tables:
        for _, cells in table.rows:
            mentioned.update(gates.possible_names(cells))
    for table in source.tables(names.has_names):
        for position in names.name_columns(table.header):
            if mentioned.intersection(names.column_names(table, position)):
                tables.setdefault(table.sheet, table)
    return list(tables.values())[len(gate_tables) :]


def _with_input_columns(table: Table) -> tuple[Table, list[int]]:
    """Find the columns of inputs. If they come last, they may run on, with one in each cell."""
    words = [headings.compact(heading) for heading in table.header]
    inputs = tree_header.input_positions(table.header)
    if any(words[inputs[-1] + 1 :]):
        return table, inputs
    width = max([len(words), *(len(cells) for _, cells in table.rows)])
    header = [sheets.cell(table.header, position) for position in range(width)]
    return table._replace(header=header), [*inputs, *range(inputs[-1] + 1, width)]


def _row(table: Table, layout: _Layout, cells: list[str], place: Place) -> _Row:
    name = sheets.cell(cells, layout.name)
    kind = "" if layout.kind is None else sheets.cell(cells, layout.kind)
    inputs = [sheets.cell(cells, position) for position in layout.inputs]
    inputs = [text for text in inputs if not sheets.is_blank(text)]
    filled = records.filled_cells(layout.data, cells)
    for text in (name, kind, *inputs):
        sheets.check_computed(text, "a cell of this row")
    if inputs and table.delimiter and any(cells[len(table.header) :]):
        raise _unquoted_inputs("the row has more cells than the header")
    records.check_commas(table, cells, layout.data)
    if not name and (inputs or filled or gates.is_gate_type(kind)):
        raise InputError("the row has no name", "give each gate one row, with its name")
    next_cell = sheets.cell(cells, layout.inputs[-1] + 1) if inputs else ""
    return _Row(Record(names.unguarded(name), filled, place), kind, inputs, next_cell)


class _Tree:
    def __init__(self, path: str, reading: Reading, names_sheets: bool) -> None:
        self._path = path
        self._reading = reading
        self._names_sheets = names_sheets  # A line alone does not say which sheet is meant.
        self._problems = Problems(path)
        self._reader = RecordReader(Vocabulary(), reading)
        self._rows: list[_Row] = []
        self._gates: dict[str, _Row] = {}
        self._events: dict[str, Component] = {}
        self._descriptions: dict[str, str] = {}

    def add_table(self, table: Table, has_gates: bool) -> None:
        path = f"{self._path}, sheet {table.sheet}" if self._names_sheets else self._path
        problems = Problems(path)
        with problems.at(table.header_line):
            self._add_rows(table, has_gates, problems)
        problems.check()
        limits.enforce(len(self._rows), limits.DOCUMENT_NODES, "rows", "split the model")

    def _add_rows(self, table: Table, has_gates: bool, problems: Problems) -> None:
        inputs: list[int] = []
        if has_gates:
            table, inputs = _with_input_columns(table)
        layout = _Layout(
            name=self._name_position(table, inputs),
            kind=tree_header.type_position(table.header),
            inputs=inputs,
            data=records.data_columns(table),
        )
        positions = {layout.name, *inputs, *layout.data}
        if layout.kind is not None:
            positions.add(layout.kind)
        unread.check_units(table, positions)
        harmless = unread.report(table, positions, problems.path, self._reading)
        unread.note(harmless, "the fault tree", self._reading)
        rows = []
        for line, cells in table.rows:
            name = sheets.cell(cells, layout.name)
            if cells == table.header[: len(cells)]:  # Two tables were pasted together.
                continue
            if cells[0].startswith("#"):
                if layout.name == 0 or not name:
                    continue
                sheets.warn_of_comment(name, self._reading, line, problems.path)
            with problems.at(line):
                row = _row(table, layout, cells, Place(problems.path, line))
                if name:
                    rows.append(row)
        records.check_points((row.record for row in rows), problems)
        self._rows.extend(rows)

    def _name_position(self, table: Table, inputs: list[int]) -> int:
        """Of several columns such as ID and Name, take the one that the gates' inputs refer to."""
        positions = tree_header.name_positions(table.header)
        if not positions:
            positions = names.name_columns(table.header)
        if len(positions) == 1:
            return positions[0]
        texts = [text for row in self._rows for text in row.inputs]
        for position in inputs:
            texts.extend(names.column_names(table, position))
        return names.best_column(table, positions, gates.possible_names(texts))

    def model(self) -> Model:
        for row in self._rows:
            if row.inputs:
                with self._recording(row):
                    self._add_gate(row)
        if not self._gates:
            hint = "add a row with a name, a type such as OR, and inputs"
            self._problems.add("the table defines no gate", hint)
        for row in self._rows:
            if not row.inputs:
                with self._recording(row):
                    self._add_event(row)
        defined = {row.record.name for row in self._rows}
        logic: dict[str, list[Term]] = {}
        for name, row in self._gates.items():
            with self._recording(row):
                logic[name] = self._logic(row, defined)
        self._problems.check()

        used = {term.name for terms in logic.values() for term in references(terms)}
        tops = [name for name in logic if name not in used]
        if len(tops) > 1:
            self._reading.notes.append(
                f"no gate uses {listed(tops)}, so each is a top event; "
                "if this is one tree, an input was left out"
            )
        events = dict(self._events)
        for name in sorted(used):
            if owner := self._owner(name):
                events[name] = owner
        model = assembly.model_of(self._path, logic, events, tops, self._reading)
        model = _with_copies(model, events)
        self._report_unused(model)
        return replace(model, descriptions=self._descriptions, is_typed=True)

    @contextmanager
    def _recording(self, row: _Row) -> Iterator[None]:
        """Record an error at this row, on whichever sheet it is, and go on."""
        try:
            yield
        except InputError as error:
            error.locate(*row.record.place)
            self._problems.record(error)

    def _add_gate(self, row: _Row) -> None:
        first = self._gates.setdefault(row.record.name, row)
        if first is not row:
            raise _defined_twice(row.record.name, first.record.place, row.record.place)
        self._describe_gate(row.record)

    def _describe_gate(self, record: Record) -> None:
        for column, text in record.cells:
            if column.key == "description":
                self._descriptions.setdefault(record.name, " ".join(text.split()))
            elif column.key != "count" or text != "1":
                heading = quoted(headings.one_line(column.heading))
                cause = f"the gate {quoted(record.name)} has {quoted(text)} under {heading}"
                if not numbers.is_number(text.split()[0]) and not text.startswith("="):
                    raise _unquoted_inputs(cause)
                hint = "a gate's value follows from its inputs, so empty the cell"
                self._warn(f"{cause}, which is not read", hint, record.place)

    def _add_event(self, row: _Row) -> None:
        name, _, place = row.record
        if name in self._gates:
            gate_place = self._gates[name].record.place
            if gate_place.path == place.path:
                raise _defined_twice(name, gate_place, place)
            self._describe_gate(row.record)
            return
        earlier = self._events.get(name)
        keys = self._reader.fields(row.record, earlier)
        if earlier and (earlier.place.path == place.path or earlier.has_data):
            raise _defined_twice(name, earlier.place, place)
        if unfit := [key for key in _UNFIT_KEYS if key in keys]:
            cause = f"{quoted(name)} has `{unfit[0]}`, but a basic event is only true or false"
            raise InputError(cause, "remove it, or write the model in YAML")
        if "count" in keys and keys["count"].literal == 1:
            del keys["count"]
        event = replace(updated(earlier or Component(name), keys), place=place)
        check_keys(event)
        self._events[name] = event
        if gates.is_gate_type(row.kind):
            cause = f"the {row.kind} gate {quoted(name)} has no inputs"
            if not event.has_data:
                raise InputError(cause, "list them; a basic event has the type 'basic', or none")
            self._warn(f"{cause}, so it is a basic event", "list them, or remove the type", place)
        elif row.kind.lower().startswith("init") and event.data.keys() - {"frequency"}:
            cause = f"the initiator {quoted(name)} has no frequency, so it is a basic event"
            self._warn(cause, "give its value in a column 'frequency'", place)

    def _logic(self, row: _Row, defined: set[str]) -> list[Term]:
        name, _, place = row.record
        inputs = [part for text in row.inputs for part in gates.split_inputs(text, defined)]
        if not inputs:
            raise InputError(f"the gate {quoted(name)} has no inputs", "list their names")
        if row.next_cell in defined and row.next_cell not in (name, *inputs):
            cause = f"{quoted(row.next_cell)} stands beside the inputs of {quoted(name)}"
            hint = "if it is one of them, part them by blanks, or put them in double quotes"
            self._warn(f"{cause}, and is not read as one", hint, place)
        counts = [self._copies_in(operand) for operand in inputs]
        width = sum(counts) if all(counts) else None
        return gates.terms(name, row.kind, inputs, width, place, self._reading)

    def _owner(self, name: str) -> Component | None:
        """Return the event whose copies an input such as pump[*] or pump[2] stands for."""
        match = _COPY.fullmatch(name)
        if match is None or name in self._events or name in self._gates:
            return None
        return self._events.get(match[1])

    def _copies_in(self, name: str) -> int:
        """Return the number of events that an input stands for, or 0 if that is not known."""
        if name in self._events and self._events[name].count is not None:
            cause = f"the input {quoted(name)} has copies"
            raise InputError(cause, f"write {name}[*] for all of them, or {name}[1] for one")
        if not name.endswith("[*]") or name in self._events or name in self._gates:
            return 1
        owner = self._owner(name)
        if owner is None:
            cause = f"{quoted(name)} stands for the copies of an event that has no row"
            raise InputError(cause, f"add a row for {name.removesuffix('[*]')}, with its `count`")
        return int(owner.count.literal or 0) if owner.count else 0

    def _report_unused(self, model: Model) -> None:
        used = set(model.names)
        unused = [(name, event.place) for name, event in self._events.items() if name not in used]
        if unused and self._reading.ignore_unknown:
            without_row = [name for name in model.names if name not in self._events]
            names.report_passed_over(unused, without_row, model, self._reading)
        elif unused:
            cause = f"no gate uses the event {listed([name for name, _ in unused])}"
            hint = (
                "check for an input that was left out; "
                "`ignore_unknown=True` passes over the events of other trees"
            )
            self._warn(cause, hint, unused[0][1])

    def _warn(self, cause: str, hint: str, place: Place) -> None:
        self._reading.warn(cause, hint, place.line, place.path)


def _with_copies(model: Model, events: Mapping[str, Component]) -> Model:
    """Make each input such as pump[*] stand for copies, and list their event once."""
    tree = model.structure
    assert isinstance(tree, Expression)
    nodes = []
    for node in tree.nodes:
        is_copy = node.name in events and events[node.name].name != node.name
        if node.operation == "component" and is_copy and node.name.endswith("[*]"):
            node = node._replace(operation="copies")
        nodes.append(node)
    components = {component.name: component for component in model.components}
    return replace(
        model, components=tuple(components.values()), structure=replace(tree, nodes=tuple(nodes))
    )


def _unquoted_inputs(cause: str) -> InputError:
    return InputError(cause, "part a gate's inputs by blanks, or put them in double quotes")


def _defined_twice(name: str, first: Place, second: Place) -> InputError:
    where = (
        f"line {first.line}" if first.path == second.path else f"{first.path}, line {first.line}"
    )
    return InputError(f"{quoted(name)} is also defined on {where}", "keep one row, or rename one")
