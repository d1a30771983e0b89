"""Read a table that is a whole model: a fault tree, or the links of a network."""

from reliability_cli.errors import InputError
from reliability_cli.formats.graphs import edge_list
from reliability_cli.formats.parsing.source import Reading
from reliability_cli.formats.tables import fault_tree, sheets, tree_header
from reliability_cli.model.model import Model


def read(text: str, path: str, reading: Reading) -> Model:
    return of_sheets(sheets.DelimitedText(text, path), path, reading)


def of_sheets(source: sheets.Sheets, path: str, reading: Reading) -> Model:
    gate_tables = source.tables(tree_header.is_header)
    if gate_tables and not (reading.terminals and source.tables(edge_list.is_header)):
        return fault_tree.read(source, gate_tables, path, reading)
    if links := sheets.first_table(source, [edge_list.is_header], path, reading):
        return edge_list.read(links, path, reading)
    if error := tree_header.incomplete_header(source, path):
        raise error
    raise InputError(
        "a table is a model only if it lists links, under 'from' and 'to', "
        "or gates, under 'name', 'type' and 'inputs'",
        "head them so; a table of components' data goes with `data=` or `probabilities=`",
    )
