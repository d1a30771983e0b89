"""The files of one model: those that are merged, and those that they include."""

import os
import re
from pathlib import Path

from reliability_cli import limits
from reliability_cli.errors import InputError, quoted
from reliability_cli.formats.parsing.source import Reading, referenced_file
from reliability_cli.formats.parsing.xml_tree import INCLUDES, Document, Element

_CHILDREN_POINTER = re.compile(r"xpointer\(/(opsa-mef|open-psa|\*)/\*\)")


def roots(text: str, path: str, reading: Reading) -> list[Element]:
    """Return the root of this file and of each merged one, with what they include put in."""
    files = _Files(reading)
    by_path = {os.path.realpath(path): files.expanded(text, path)}
    for merged in reading.merged:
        by_path[os.path.realpath(merged)] = files.expanded(reading.text(merged), merged)
    # A merged folder may hold both a file and the one that includes it.
    return [root for real_path, root in by_path.items() if real_path not in files.included]


class _Files:
    def __init__(self, reading: Reading) -> None:
        self.included: list[str] = []
        self._reading = reading
        self._elements = 0

    def expanded(self, text: str, path: str) -> Element:
        folder = Path(path).parent.resolve()
        document = self._parsed(text, path)
        waiting: list[tuple[Element, tuple[str, ...]]] = [
            (parent, (os.path.realpath(path),)) for parent in document.includers
        ]
        while waiting:
            parent, chain = waiting.pop()
            for position, child in enumerate(parent.children):
                if child.tag not in INCLUDES:
                    continue
                target = _target(child, folder, chain)
                self.included.append(os.path.realpath(target))
                count = len(self.included)
                limits.enforce(count, limits.INCLUDED_FILES, "included files", "merge some", path)
                inner = self._parsed(self._reading.text(target), target)
                # Its root stays as a group, so that its own includes can still be replaced.
                parent.children[position] = inner.root
                if "xpointer" in child.attributes:
                    inner.root.tag = "opsa-mef"
                waiting += [(includer, (*chain, self.included[-1])) for includer in inner.includers]
        return document.root

    def _parsed(self, text: str, path: str) -> Document:
        document = Document(text, path, self._elements)
        self._elements = document.elements
        return document


def _target(include: Element, folder: Path, chain: tuple[str, ...]) -> str:
    from urllib.parse import unquote

    is_xinclude = include.tag == "xi:include"
    name = unquote(include.require("href")) if is_xinclude else include.require("file")
    pointer = include.attributes.get("xpointer")
    takes_all = pointer is None or _CHILDREN_POINTER.fullmatch(pointer)
    if include.attributes.get("parse", "xml") != "xml" or not takes_all:
        cause = "this form of XInclude (its parse or xpointer) is not supported"
        raise include.error(cause, "include a whole file, or xpointer(/opsa-mef/*)")
    relative = name.replace("\0", "").replace("\\", "/")
    place = os.path.realpath(os.path.join(os.path.dirname(include.path), relative))
    if re.match(r"[A-Za-z][\w+.-]*:", name) or not Path(place).is_relative_to(folder):
        cause = f"the included file {quoted(name)} lies outside the model's folder"
        raise include.error(cause, "copy it beside the model; nothing is fetched")
    if place in chain:
        raise include.error(f"{quoted(name)} includes itself", "remove the loop")
    try:
        return referenced_file(include.path, name)
    except InputError as error:
        error.locate(include.path, include.line)
        raise
