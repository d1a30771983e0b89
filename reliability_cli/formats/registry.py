"""This is the table of formats. The command line loads it at its start, so it imports little."""

import re
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from reliability_cli import limits
from reliability_cli.errors import InputError
from reliability_cli.model.choices import TARGETS

if TYPE_CHECKING:
    from reliability_cli.formats.parsing.source import Reading
    from reliability_cli.model.model import Model


class Format(NamedTuple):
    name: str
    module: str  # which has `read(text, path, reading)`
    suffixes: tuple[str, ...]
    signature: str  # a pattern for the text after its opening # comments, if the suffix is unknown
    can_merge: bool = False
    is_graph: bool = False


class Foreign(NamedTuple):
    """This format is not read, but it is recognised so that the refusal can name it."""

    name: str
    suffixes: tuple[str, ...]
    signature: str  # a pattern anywhere near the start of the text
    hint: str


def _header_with(*headings: str) -> str:
    """Return a pattern for a table that has these cells in one of its first hundred rows."""
    cells = [rf'(?=(?:.*[,;\t|])?[ "]*+(?:{word})[ "]*+(?:[,;\t|]|$))' for word in headings]
    return rf"(?im:(?:.*+\n){{0,99}}?{''.join(cells)})"


_GATE_HEADINGS = ("(?:gate[ _]?)?type", r"inputs?[ _]?\d*|input\(s\)|children")
_GATE_HEADER = _header_with(*_GATE_HEADINGS)
_GRAPHML = Format(
    "GraphML",
    "graphs.graphml",
    (".graphml",),
    r"(?s)((<!--.*?-->|<[?!][^>]*>)\s*)*+<graphml\b",
    is_graph=True,
)
_TABLE = Format("table", "tables.reader", (".csv", ".tsv"), rf"(?i:\W?from\W+to\b)|{_GATE_HEADER}")
FORMATS = (
    _GRAPHML,
    Format("Open-PSA", "openpsa.reader", (".xml", ".opsa"), "<", can_merge=True),
    Format("BLIF", "netlists.blif", (".blif",), r"\.(model|inputs|outputs|names)\b"),
    Format("PLA", "pla.reader", (".pla", ".mv"), r"\.|(?!\w+:).*\n\s*\.[io] +\d"),
    Format("ISCAS bench", "netlists.bench", (".bench",), r"(?i)(in|out)put\s*\("),
    Format(
        "Galileo",
        "fault_trees.galileo",
        (".dft",),
        r"(?i)((//.*|/\*(?s:.*?)\*/)\s*)*+toplevel\s+[^\s:]",
    ),
    Format("FTREX", "fault_trees.ftrex", (".ftp",), r"(?ims)\*\*|(?!\w+:).*^ *ENDTREE *$"),
    Format(
        "GML", "graphs.gml", (".gml",), r"((Creator|Version)\s.*\s*)*+graph\s*\[", is_graph=True
    ),
    # It has no suffix, since a .json file may as well hold a YAML model, or results.
    Format(
        "Storm JSON",
        "fault_trees.storm",
        (),
        r'(?s)\{\s*"toplevel"\s*:|\{.*"nodes"\s*:\s*\[\s*\{\s*"(classes|data|group|position)"',
    ),
    _TABLE,
    Format("YAML", "yaml.reader", (".yaml", ".yml"), "", can_merge=True),
)
_BY_SUFFIX = {suffix: format_ for format_ in FORMATS for suffix in format_.suffixes}
_TO_BLIF = "convert it to BLIF, with ABC or Yosys"
_TO_TREE = (
    "the fault trees that are read are Open-PSA, FTREX, Galileo, Storm's JSON, YAML and tables"
)
_FOREIGN = (
    Foreign(
        "KISS2",
        (".kiss", ".kiss2"),
        r"(?m)^\.s[ \t]+\d+[ \t]*$",
        "a state machine is not combinational",
    ),
    Foreign("EDIF", (".edif", ".edf", ".edn"), r"(?i)\(\s*edif\s", _TO_BLIF),
    Foreign("Verilog", (".v", ".sv"), r"(?m)^[ \t]*module\s+(\\\S+|[\w$]+)\s*[(;#/]", _TO_BLIF),
    Foreign("VHDL", (".vhd", ".vhdl"), r"(?im)^[ \t]*entity\s+\w+\s+is\b", _TO_BLIF),
    Foreign("AIGER", (".aig", ".aag"), r"\Aa[ai]g \d+ \d+", _TO_BLIF),
    Foreign(
        "SAPHSOLVE",
        (".jsinp", ".jscut"),
        r'(?i)"(saphire\w*(input|results)|sysgatelist|faulttreelist|sequencelist)"\s*:',
        _TO_TREE,
    ),
    # Its records begin with 'PROJECT, TREE =', and ^EOS parts them.
    Foreign(
        "SAPHIRE's MAR-D",
        (".mard", ".ftl", ".ftd", ".ftc", ".bei", ".bed", ".bea", ".etl", ".gtd", ".sqd", ".sqc"),
        r"(?im)^\^EOS\b|\A\s*+\* ?saphire\b|\A(?:\s*+\*.*+)*+\s*+[\w .-]++(?:,[\w .-]++)?= *+$",
        _TO_TREE,
    ),
    Foreign(
        "SNDlib",
        (),
        r"\?SNDlib native format|sndlib\.zib\.de/|(?m:^NODES \( *$)",
        "the networks that are read are GraphML, GML, YAML and tables of links",
    ),
)
_OPENING = 100_000  # characters: past any header, and quick to search


def folder_suffixes(with_graphs: bool) -> list[str]:
    """Return the suffixes that mark a model. A graph is one only with its terminals."""
    suffixes: list[str] = []
    for format_ in FORMATS:
        if format_ is not _TABLE and (with_graphs or not format_.is_graph):
            suffixes.extend(format_.suffixes)
    return suffixes


def is_model(path: str, with_graphs: bool) -> bool:
    """Say whether a file in a folder is a model. A table may as well hold a model's data."""
    suffix = Path(path).suffix.lower()
    if suffix in folder_suffixes(with_graphs):
        return True
    if not Path(path).is_file():
        return False
    if with_graphs:  # A fault tree would refuse the terminals.
        return suffix in _TABLE.suffixes and _is_edge_list(path)
    if suffix == ".xlsx":
        return _workbook_has_gates(path)
    return suffix in _TABLE.suffixes and bool(re.match(_GATE_HEADER, _opening(path)))


def _is_edge_list(path: str) -> bool:
    """Tell a table of links from a parts list by its header."""
    for line in _opening(path).lower().splitlines()[:100]:
        words = set(re.findall(r"[a-z_]+(?: [a-z_]+)*", line))
        if {"from", "to"} <= words or {"source", "target"} <= words:
            return True
    return False


def _opening(path: str) -> str:
    """Return the ASCII characters at the start of a file, in whichever encoding it is."""
    try:
        with open(path, "rb") as file:
            content = file.read(_OPENING)
    except OSError:
        return ""
    return content.replace(b"\0", b"").replace(b"\r", b"\n").decode("ascii", "ignore")


def _workbook_has_gates(path: str) -> bool:
    """Look for the headings among a workbook's texts, which is far quicker than opening it."""
    import zipfile

    missing = set(_GATE_HEADINGS)
    try:
        with zipfile.ZipFile(path) as archive:
            for part in archive.namelist():
                if re.search(r"sharedStrings|worksheets/[^/]*$", part):
                    with archive.open(part) as file:
                        xml = file.read(limits.FILE_BYTES if "shared" in part else _OPENING)
                    text = xml.decode("ascii", "ignore")
                    missing = {h for h in missing if not re.search(rf"(?i)> *+(?:{h}) *<", text)}
    except Exception:  # zipfile raises many kinds for a damaged file.
        return False
    return not missing


def target_of(path: str | None, choice: str | None) -> str:
    """Return the format to write. A known suffix decides, as it will when the file is read."""
    format_ = _BY_SUFFIX.get(Path(path or "").suffix.lower())
    target = format_.name.lower() if format_ else choice
    if target not in TARGETS:
        hint = "name a file that ends in .yaml or .xml, or give `to=yaml` or `to=open-psa`"
        raise InputError("a model can be written as YAML or as Open-PSA", hint, path or "")
    if choice not in (None, target):
        raise InputError(f"this suffix is not that of {choice}", "leave out `to=`", path or "")
    return target


def read(path: str, content: bytes | None, reading: "Reading") -> "Model":
    from reliability_cli.formats.parsing.source import is_workbook, read_bytes

    suffix, text = Path(path).suffix.lower(), ""
    try:
        if content is None:
            content = read_bytes(path)
        if is_workbook(content):
            from reliability_cli.formats.tables import reader, sheets

            _check_merge(_TABLE, reading)
            return reader.of_sheets(sheets.read(path, reading, content), path, reading)
        text = reading.text(path, content)
        format_ = _format(suffix, text)
        _check_merge(format_, reading)
        return import_module(f"{__package__}.{format_.module}").read(text, path, reading)
    except InputError as error:
        # This comes last: whatever its suffix, a file that can be read is read.
        if content is not None and (foreign := _foreign(suffix, text)):
            raise InputError(f"this is {foreign.name}, which is not read", foreign.hint) from error
        raise


def _format(suffix: str, text: str) -> Format:
    opening = re.sub(r"\A(\s*+#.*+)*+\s*", "", text[:_OPENING])
    if suffix == ".xml" and re.match(_GRAPHML.signature, opening):  # GraphML is often saved so.
        return _GRAPHML
    if suffix in _BY_SUFFIX:
        return _BY_SUFFIX[suffix]
    return next(format_ for format_ in FORMATS if re.match(format_.signature, opening))


def _foreign(suffix: str, text: str) -> Foreign | None:
    if suffix in (".yaml", ".yml"):
        return None
    for foreign in _FOREIGN:
        if suffix in foreign.suffixes or re.search(foreign.signature, text[:_OPENING]):
            return foreign
    return None


def _check_merge(format_: Format, reading: "Reading") -> None:
    if reading.merged and not format_.can_merge:
        raise InputError(f"{format_.name} files cannot be merged", "merge YAML or Open-PSA files")
    for path in reading.merged:
        its_format = _BY_SUFFIX.get(Path(path).suffix.lower(), format_)
        if its_format is not format_:
            cause = f"a file of {its_format.name} cannot be merged with one of {format_.name}"
            raise InputError(cause, "give both one format, with `convert()`", path)
