"""The table of formats. Listing a folder reads it, so it imports a reader only when asked."""

import re
from contextlib import suppress
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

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
    """A format that is not read, but is recognised so that the refusal can name it."""

    name: str
    suffixes: tuple[str, ...]
    signature: str  # a pattern anywhere near the start of the text
    hint: str


FORMATS = (
    Format(
        "GraphML",
        "graphs.graphml",
        (".graphml",),
        r"(?s)((<!--.*?-->|<[?!][^>]*>)\s*)*+<graphml\b",
        is_graph=True,
    ),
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
    Format("edge list", "graphs.edge_list", (".csv", ".tsv"), r"(?i)\W?from\W+to\b", is_graph=True),
    Format("YAML", "yaml.reader", (".yaml", ".yml"), "", can_merge=True),
)
_BY_SUFFIX = {suffix: each for each in FORMATS for suffix in each.suffixes}
_TO_BLIF = "convert it to BLIF, with ABC or Yosys"
_SEQUENTIAL = "a state machine is not combinational"
_FOREIGN = (
    Foreign("KISS2", (".kiss", ".kiss2"), r"(?m)^\.s[ \t]+\d+[ \t]*$", _SEQUENTIAL),
    Foreign("EDIF", (".edif", ".edf", ".edn"), r"(?i)\(\s*edif\s", _TO_BLIF),
    Foreign("Verilog", (".v", ".sv"), r"(?m)^[ \t]*module\s+(\\\S+|[\w$]+)\s*[(;#/]", _TO_BLIF),
    Foreign("VHDL", (".vhd", ".vhdl"), r"(?im)^[ \t]*entity\s+\w+\s+is\b", _TO_BLIF),
    Foreign("AIGER", (".aig", ".aag"), r"\Aa[ai]g \d+ \d+", _TO_BLIF),
    Foreign("SAPHSOLVE", (".jsinp",), r'(?i)"saphiresolveinput"', "export the model as Open-PSA"),
)  # fmt: skip
_OPENING = 100_000  # characters: past any header, and quick to search


def folder_suffixes(with_graphs: bool) -> list[str]:
    """A graph is a model only with its terminals, and a CSV file is usually a model's data."""
    taken = [each for each in FORMATS if with_graphs or not each.is_graph]
    return [suffix for each in taken for suffix in each.suffixes if suffix not in (".csv", ".tsv")]


def is_edge_list(path: str) -> bool:
    """By its header, which tells it from a parts list."""
    if Path(path).suffix.lower() not in (".csv", ".tsv") or not Path(path).is_file():
        return False
    with suppress(OSError), open(path, "rb") as file:
        opening = file.read(_OPENING).replace(b"\0", b"").decode("latin-1").lower()
        lines = (
            set(re.findall(r"[a-z_]+(?: [a-z_]+)*", each)) for each in opening.splitlines()[:100]
        )
        return any({"from", "to"} <= words or {"source", "target"} <= words for words in lines)
    return False


def target_of(path: str | None, choice: str | None) -> str:
    """The format to write. A suffix that is known decides, as it will when the file is read."""
    found = _BY_SUFFIX.get(Path(path or "").suffix.lower())
    target = found.name.lower() if found else choice
    if target not in TARGETS:
        hint = "name a file that ends in .yaml or .xml, or give `to=yaml` or `to=open-psa`"
        raise InputError("a model can be written as YAML or as Open-PSA", hint, path or "")
    if choice not in (None, target):
        raise InputError(f"this suffix is not that of {choice}", "leave out `to=`", path or "")
    return target


def read(path: str, content: bytes | None, reading: "Reading") -> "Model":
    suffix, text = Path(path).suffix.lower(), ""
    try:
        text = reading.text(path, content)
        found = _format(suffix, text)
        _check_merge(found, reading)
        return import_module(f"{__package__}.{found.module}").read(text, path, reading)
    except InputError as error:
        # Only now: whatever its suffix, a file that can be read is read.
        opening = text[:_OPENING] * (suffix not in (".yaml", ".yml"))
        for name, suffixes, signature, hint in _FOREIGN:
            if suffix in suffixes or re.search(signature, opening):
                raise InputError(f"this is {name}, which is not read", hint) from error
        raise


def _format(suffix: str, text: str) -> Format:
    opening = re.sub(r"\A(\s*+#.*+)*+\s*", "", text[:_OPENING])
    fitting = (each for each in FORMATS if re.match(each.signature, opening))
    if suffix == ".xml":  # GraphML is often saved so
        return FORMATS[0] if next(fitting).is_graph else _BY_SUFFIX[suffix]
    return _BY_SUFFIX.get(suffix) or next(fitting)


def _check_merge(found: Format, reading: "Reading") -> None:
    if reading.merged and not found.can_merge:
        raise InputError(f"{found.name} files cannot be merged", "merge YAML or Open-PSA files")
    for other in reading.merged:
        if (its := _BY_SUFFIX.get(Path(other).suffix.lower(), found)) is not found:
            cause = f"a file of {its.name} cannot be merged with one of {found.name}"
            raise InputError(cause, "give both one format, with `convert()`", other)
