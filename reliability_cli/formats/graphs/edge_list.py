"""A table with a row for each link, in CSV or TSV."""

import itertools
import re
import unicodedata
from collections.abc import Sequence

from reliability_cli.errors import InputError, Problems, quoted
from reliability_cli.formats.graphs import data, network
from reliability_cli.formats.graphs.network import Edge, Graph, Vertex
from reliability_cli.formats.parsing.source import Reading
from reliability_cli.formats.tables import sheets
from reliability_cli.model.components import DATA_KEYS, limit_components
from reliability_cli.model.model import Model

_ENDS = (("from", "to"), ("source", "target"))  # networkx and Gephi write the second pair
_DIRECTED = {"true": True, "yes": True, "1": True, "false": False, "no": False, "0": False}
_LONGEST_NAME = 40  # characters that are checked for a slip
_DECIMALS = re.compile(r"\d[\d%eE+-]*")


def read(text: str, path: str, reading: Reading) -> Model:
    delimiter, header_line, keys, ends = _header(text, path)
    if repeated := [key for key in (*ends, "name", "directed") if keys.count(key) > 1]:
        raise InputError(f"there are two columns '{repeated[0]}'", "keep one", path, header_line)
    problems, edges = Problems(path), list[Edge]()
    for line, cells in sheets.rows(text, delimiter, path):
        if line <= header_line or not any(cells):
            continue
        if [cell.lower() for cell in cells] == keys:  # two tables were pasted together
            continue
        if cells[0].startswith("#"):
            if sum(map(bool, cells)) > 1 and len(cells) == len(keys):
                cause = "this row begins with #, so it is a comment and no link"
                reading.warn(cause, "remove the row, or the #", line)
            continue
        limit_components(len(edges) + 1)
        with problems.at(line):
            _check_width(cells, keys, delimiter)
            row = data.attributes(zip(keys, cells))
            if missing := [key for key in ends if key not in row]:
                raise InputError(f"the link has no `{missing[0]}`", "name both its nodes")
            if "%" in row.values() and not any("%" in key for key in keys):
                cause = "a cell of its own gives the unit %"
                raise InputError(cause, "write 5% in the value's cell, or head its column 'q (%)'")
            edges.append(Edge(row[ends[0]], row[ends[1]], row, line))
    _check_names(edges, problems)
    _check_points(edges, problems)
    problems.check()
    directed = _is_directed(edges)
    _about_repeats(edges, directed, reading)
    lines: dict[str, int] = {}
    for edge in edges:
        lines.setdefault(edge.source, edge.line)
        lines.setdefault(edge.target, edge.line)
    vertices = [Vertex(name, {}, line) for name, line in lines.items()]
    _about_spellings(vertices, reading)
    return network.model_of(Graph(vertices, edges, directed), path, reading)


def _header(text: str, path: str) -> tuple[str, int, list[str], tuple[str, str]]:
    def keys_of(cells: list[str]) -> list[str]:
        return [cell.lower().lstrip("# ") for cell in cells]

    def ends_in(cells: list[str]) -> list[tuple[str, str]]:
        return [ends for ends in _ENDS if set(ends) <= set(keys_of(cells))]

    if table := sheets.of_text(text, path, lambda cells: bool(ends_in(cells))):
        return table.delimiter, table.header_line, keys_of(table.header), ends_in(table.header)[0]
    hint = "head them so; a table of components' data goes with `data=` or `probabilities=`"
    raise InputError("a table is a model only if it lists links, 'from' and 'to'", hint)


def _check_width(cells: Sequence[str], keys: Sequence[str], delimiter: str) -> None:
    """An unquoted 0,9 between commas would be read as 0."""
    is_split = delimiter == "," and any(
        key_of in ("p", "q")
        and not next_key_of
        and cell.isdigit()
        and _DECIMALS.fullmatch(following)
        for (key_of, cell), (next_key_of, following) in itertools.pairwise(
            zip(map(data.key_of, keys), cells)
        )
    )
    if is_split or any(cells[len(keys) :]) or any(c for k, c in zip(keys[1:], cells[1:]) if not k):
        raise InputError(
            "a cell has no heading, or a decimal comma splits a number",
            "write numbers with a point (0.9, 1.0), or separate the cells with semicolons",
        )


def _check_names(edges: Sequence[Edge], problems: Problems) -> None:
    """Two rows of one name might be one component or two."""
    lines: dict[str, int] = {}
    for edge in edges:
        name = edge.attributes.get("name", "")
        if name and lines.setdefault(name, edge.line) != edge.line:
            cause = f"the link {quoted(name)} is listed twice, first on line {lines[name]}"
            problems.add(cause, "give each link a name of its own", edge.line)


def _check_points(edges: Sequence[Edge], problems: Problems) -> None:

    cells = [
        (data.key_of(key), text, edge.line)
        for edge in edges
        for key, text in edge.attributes.items()
        if data.key_of(key) in DATA_KEYS
    ]
    sheets.check_points(cells, problems)


def _about_spellings(vertices: Sequence[Vertex], reading: Reading) -> None:
    """No node is declared, so a misspelt name makes another."""
    names: dict[str, str] = {}
    for name, _, line in vertices:
        plain = unicodedata.normalize("NFKC", name).casefold().replace(" ", "").strip('.,;"')
        # Two letters swapped, but not in a code such as ab or ATL, where that is usual.
        swaps = (
            plain[:at] + plain[at + 1] + plain[at] + plain[at + 2 :]
            for at in range(1, min(len(plain), _LONGEST_NAME) - 1)
            if plain[at - 1 : at + 2].isalpha() and not name.isupper()
        )
        first = next((names[each] for each in (plain, *swaps) if each in names), name)
        names.setdefault(plain, name)
        if first != name:
            cause = f"{quoted(first)} and {quoted(name)} are different nodes"
            reading.warn(cause, "if they are one, spell them alike", line)


def _is_directed(edges: Sequence[Edge]) -> bool:
    """By a column `directed`, or by Gephi's column `type`."""
    found = set()
    for _, _, row, line in edges:
        text = row.get("directed", str(row.get("type", "").lower() == "directed")).lower()
        if text not in _DIRECTED:
            raise InputError(f"`directed` is {quoted(text)}", "write true or false", line=line)
        found.add(_DIRECTED[text])
        if len(found) > 1:
            raise InputError("only some links are directed", "direct all, or none", line=line)
    return True in found


def _about_repeats(edges: Sequence[Edge], directed: bool, reading: Reading) -> None:
    """A table often lists a link from both its ends, which would double it."""
    lines: dict[tuple[str, ...], int] = {}
    for source, target, row, line in edges:
        pair = (source, target) if directed else tuple(sorted((source, target)))
        if lines.setdefault(pair, line) != line and not row.keys() & {"name", "id"}:
            cause = f"line {lines[pair]} joins {source} and {target} too, so there are two links"
            reading.warn(cause, "remove one, or tell them apart in a column 'name'", line)
