"""Tell which hidden sheets of a workbook its fault tree can do without."""

from collections.abc import Collection, Sequence

from reliability_cli.formats.tables import gates, headings, names, sheets, tree_header
from reliability_cli.formats.tables.sheets import Table
from reliability_cli.model.components import DATA_KEYS


def spare(tables: Sequence[Table], gate_sheets: Collection[str]) -> list[Table]:
    """Return the hidden tables that define nothing which the others use and leave undefined."""
    hidden = [table for table in tables if table.is_hidden]
    waiting = [table for table in tables if not table.is_hidden]
    if not hidden or not any(table.sheet in gate_sheets for table in waiting):
        return []
    defines = {table.sheet: _defined(table, table.sheet in gate_sheets) for table in tables}
    used: set[str] = set()
    defined: set[str] = set()
    while waiting:
        for table in waiting:
            defined |= defines[table.sheet]
            if table.sheet in gate_sheets:
                for _, cells in table.rows:
                    used |= gates.possible_names(cells)
        used |= {name.partition("[")[0] for name in used}  # pump[*] uses the row of pump.
        waiting = [table for table in hidden if defines[table.sheet] & (used - defined)]
        hidden = [table for table in hidden if table not in waiting]
    return hidden


def _defined(table: Table, has_gates: bool) -> set[str]:
    """Return the names of the rows that have inputs or failure data."""
    columns = headings.columns_of(table.header)
    positions = [position for position, column in columns.items() if column.key in DATA_KEYS]
    if has_gates:
        positions += tree_header.input_positions(table.header)
    name_positions = tree_header.name_positions(table.header) or names.name_columns(table.header)
    defined: set[str] = set()
    for _, cells in table.rows:
        if any(not sheets.is_blank(sheets.cell(cells, position)) for position in positions):
            defined.update(names.unguarded(sheets.cell(cells, name)) for name in name_positions)
    return defined
