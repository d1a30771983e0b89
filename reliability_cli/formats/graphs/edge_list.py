"""Read a table with a row for each link."""

import unicodedata
from collections.abc import Iterator, Sequence

from reliability_cli.errors import InputError, Problems, quoted
from reliability_cli.formats.graphs import data, network
from reliability_cli.formats.graphs.network import Edge, Graph, Vertex
from reliability_cli.formats.parsing.source import Reading
from reliability_cli.formats.tables import sheets, unread
from reliability_cli.formats.tables.sheets import Table
from reliability_cli.model.components import DATA_KEYS, limit_components
from reliability_cli.model.model import Model

_ENDS = (("from", "to"), ("source", "target"))  # networkx and Gephi write the second pair.
_OTHER_KEYS = ("name", "label", "id", "directed", "type")
_DIRECTED = {"true": True, "yes": True, "1": True, "false": False, "no": False, "0": False}
_LONGEST_NAME = 40  # characters that are checked for a slip


def is_header(header: list[str]) -> bool:
    return _ends(_keys(header)) is not None


def read(table: Table, path: str, reading: Reading) -> Model:
    keys = _keys(table.header)
    ends = _ends(keys)
    assert ends is not None
    if repeated := [key for key in (*ends, "name", "directed") if keys.count(key) > 1]:
        cause = f"there are two columns '{repeated[0]}'"
        raise InputError(cause, "keep one", path, table.header_line)
    problems = Problems(path)
    edges: list[Edge] = []
    for line, cells in table.rows:
        if [cell.lower() for cell in cells] == keys:  # Two tables were pasted together.
            continue
        if cells[0].startswith("#"):
            if sum(map(bool, cells)) > 1 and len(cells) == len(keys):
                cause = "this row begins with #, so it is a comment and no link"
                reading.warn(cause, "remove the row, or the #", line)
            continue
        limit_components(len(edges) + 1)
        with problems.at(line):
            _check_cells(table, cells, keys)
            row = data.attributes_of(zip(keys, cells))
            if missing := [key for key in ends if key not in row]:
                raise InputError(f"the link has no `{missing[0]}`", "name both its nodes")
            edges.append(Edge(row[ends[0]], row[ends[1]], row, line))
    _check_names(edges, problems)
    _check_points(edges, problems)
    problems.check()
    directed = _is_directed(edges)
    _warn_of_repeats(edges, directed, reading)
    first_lines: dict[str, int] = {}
    for edge in edges:
        first_lines.setdefault(edge.source, edge.line)
        first_lines.setdefault(edge.target, edge.line)
    vertices = [Vertex(name, {}, line) for name, line in first_lines.items()]
    _warn_of_spellings(vertices, reading)
    model = network.model_of(Graph(vertices, edges, directed), path, reading)
    if reading.failing != "nodes":
        unread.report(table, _accounted_for(keys, ends, model), path, reading)
    return model


def _keys(header: list[str]) -> list[str]:
    return [" ".join(heading.lower().lstrip("# ").split()) for heading in header]


def _ends(keys: list[str]) -> tuple[str, str] | None:
    for source, target in _ENDS:
        if source in keys and target in keys:
            return source, target
    return None


def _accounted_for(keys: list[str], ends: tuple[str, str], model: Model) -> list[int]:
    """Return the positions of the columns that were read, or that have a warning already."""
    read = {"description", "distribution"}.union(*(link.data for link in model.components))
    positions = []
    for position, key in enumerate(keys):
        column = data.further_column(key)
        if (
            key in (*ends, *_OTHER_KEYS)
            or data.key_of(key) in read
            or data.looks_like_data(key)
            or (column and (column.key != "age" or "age" in read))
        ):
            positions.append(position)
    return positions


def _check_cells(table: Table, cells: Sequence[str], keys: Sequence[str]) -> None:
    is_split = False
    for position, (key, text) in enumerate(zip(keys, cells)):
        if key in (*_ENDS[0], *_ENDS[1]) or data.key_of(key) in DATA_KEYS:
            sheets.check_computed(text, f"`{key}`")
        if data.key_of(key) in ("p", "q") and not data.key_of(sheets.cell(keys, position + 1)):
            is_split = is_split or sheets.is_split_number(table, cells, position)
    has_stray_cell = any(
        text and not sheets.cell(keys, position) for position, text in enumerate(cells[1:], 1)
    )
    if is_split or (has_stray_cell and table.delimiter):
        raise InputError(
            "a cell has no heading, or a decimal comma splits a number",
            "write numbers with a point (0.9, 1.0), or separate the cells with semicolons",
        )
    if "%" in cells and not any("%" in key for key in keys):
        cause = "a cell of its own gives the unit %"
        raise InputError(cause, "write 5% in the value's cell, or head its column 'q (%)'")


def _check_names(edges: Sequence[Edge], problems: Problems) -> None:
    """Refuse two rows of one name, which might be one component or two."""
    first_lines: dict[str, int] = {}
    for edge in edges:
        name = edge.attributes.get("name", "")
        if name and first_lines.setdefault(name, edge.line) != edge.line:
            cause = f"the link {quoted(name)} is listed twice, first on line {first_lines[name]}"
            problems.add(cause, "give each link a name of its own", edge.line)


def _check_points(edges: Sequence[Edge], problems: Problems) -> None:
    values = []
    for edge in edges:
        for attribute, text in edge.attributes.items():
            key = data.key_of(attribute)
            if key in DATA_KEYS:
                values.append((key, text, edge.line))
    sheets.check_points(values, problems)


def _warn_of_spellings(vertices: Sequence[Vertex], reading: Reading) -> None:
    """No node is declared, so a misspelt name makes another."""
    names: dict[str, str] = {}  # by plain spelling
    for vertex in vertices:
        name = vertex.id
        plain = unicodedata.normalize("NFKC", name).casefold().replace(" ", "").strip('.,;"')
        spellings = [plain]
        if not name.isupper():  # Codes such as ATL and ALT often differ by a swap.
            spellings.extend(_swaps(plain))
        alike = [names[spelling] for spelling in spellings if spelling in names]
        names.setdefault(plain, name)
        if alike:
            cause = f"{quoted(alike[0])} and {quoted(name)} are different nodes"
            reading.warn(cause, "if they are one, spell them alike", vertex.line)


def _swaps(name: str) -> Iterator[str]:
    """Yield the name with two neighbouring letters swapped, but never the first of a word."""
    for i in range(1, min(len(name), _LONGEST_NAME) - 1):
        if name[i - 1 : i + 2].isalpha():
            yield name[:i] + name[i + 1] + name[i] + name[i + 2 :]


def _is_directed(edges: Sequence[Edge]) -> bool:
    """Go by a column `directed`, or by Gephi's column `type`."""
    directions = set()
    for _, _, row, line in edges:
        if "directed" not in row:
            directions.add(row.get("type", "").lower() == "directed")
        elif row["directed"].lower() in _DIRECTED:
            directions.add(_DIRECTED[row["directed"].lower()])
        else:
            cause = f"`directed` is {quoted(row['directed'].lower())}"
            raise InputError(cause, "write true or false", line=line)
        if len(directions) > 1:
            raise InputError("only some links are directed", "direct all, or none", line=line)
    return True in directions


def _warn_of_repeats(edges: Sequence[Edge], directed: bool, reading: Reading) -> None:
    """A table often lists a link from both its ends, which would double it."""
    first_lines: dict[tuple[str, ...], int] = {}
    for source, target, row, line in edges:
        pair = (source, target) if directed else tuple(sorted((source, target)))
        first_line = first_lines.setdefault(pair, line)
        if first_line != line and "name" not in row and "id" not in row:
            cause = f"line {first_line} joins {source} and {target} too, so there are two links"
            reading.warn(cause, "remove one, or tell them apart in a column 'name'", line)
