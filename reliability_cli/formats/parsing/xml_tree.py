"""XML as a tree with line numbers. No entity is expanded and nothing is fetched."""

import re
from dataclasses import dataclass, field
from xml.parsers import expat

from reliability_cli import limits
from reliability_cli.errors import InputError, Place

INCLUDES = ("xi:include", "include")
_XINCLUDE = re.compile(r"http://www\.w3\.org/200[13]/XInclude include")
# The first four are the places in which an ampersand is plain text.
_ENTITY = re.compile(
    r"<!--.*?(?:-->|\Z)|<!\[CDATA\[.*?(?:]]>|\Z)|<\?.*?(?:\?>|\Z)|<!DOCTYPE[^>\[]*"
    r"|(?P<entity>&(?!(?:amp|lt|gt|quot|apos);)[^\s#&;<]{1,200};)",
    re.DOTALL,
)


@dataclass(slots=True, eq=False)
class Element:
    tag: str
    attributes: dict[str, str]
    path: str
    line: int
    children: "list[Element]" = field(default_factory=list)
    text: str = ""  # only its last piece is kept

    @property
    def place(self) -> Place:
        return Place(self.path, self.line)

    def get(self, attribute: str) -> str:
        return self.attributes.get(attribute, "").strip()

    def error(self, cause: str, hint: str) -> InputError:
        return InputError(cause, hint, self.path, self.line)

    def require(self, attribute: str) -> str:
        value = self.attributes.get(attribute, "").strip()
        if not value:
            raise self.error(f"<{self.tag}> lacks its '{attribute}'", f'add {attribute}="…"')
        return value


class Document:
    """One file, parsed. `elements` counts on from the files before it."""

    def __init__(self, text: str, path: str, elements: int = 0) -> None:
        self.path = path
        self.elements = elements
        self.includers: dict[Element, None] = {}
        self._open = [Element("", {}, path, 0)]
        self._parser = expat.ParserCreate("utf-8", " ")
        self._parser.StartElementHandler = self._start
        self._parser.EndElementHandler = lambda _tag: self._open.pop()
        self._parser.buffer_text = True
        self._parser.CharacterDataHandler = self._text
        self._parser.EntityDeclHandler = self._refuse_declaration
        self._parser.AttlistDeclHandler = self._refuse_declaration
        if "&" in text and "<!DOCTYPE" in text:
            _refuse_entities(text, path)
        stripped = text.lstrip()
        self._skipped = text.count("\n", 0, len(text) - len(stripped))
        try:
            self._parser.Parse(stripped.encode(errors="replace"), True)
        except expat.ExpatError as error:
            cause = f"this is not well-formed XML: {expat.ErrorString(error.code)}"
            hint = "check the tags and quotes there"
            raise InputError(cause, hint, path, error.lineno + self._skipped) from None
        finally:
            del self._parser  # it holds this object's methods, and so would keep the tree alive
        self.root = self._open[0].children[0]

    def _start(self, tag: str, attributes: dict[str, str]) -> None:
        if " " in tag:
            tag = "xi:include" if _XINCLUDE.fullmatch(tag) else tag.rpartition(" ")[2]
        if tag in INCLUDES:
            self.includers[self._open[-1]] = None
        line = self._parser.CurrentLineNumber + self._skipped
        element = Element(tag, attributes, self.path, line)
        self._open[-1].children.append(element)
        self._open.append(element)
        self.elements += 1
        if self.elements > limits.DOCUMENT_NODES:
            limits.enforce(self.elements, limits.DOCUMENT_NODES, "XML elements", "split the model")

    def _text(self, text: str) -> None:
        if not text.isspace():
            self._open[-1].text = text.strip()

    def _refuse_declaration(self, *_declaration: object) -> None:
        raise InputError(
            "the DOCTYPE declares an entity or a default attribute, which is never expanded",
            "write the text out",
            self.path,
            self._parser.CurrentLineNumber + self._skipped,
        )


def _refuse_entities(text: str, path: str) -> None:
    """Under a DOCTYPE, the parser would drop an unknown entity from a value in silence."""
    for match in _ENTITY.finditer(text):
        if match["entity"]:
            line = text.count("\n", 0, match.start()) + 1
            cause = f"the entity {match[0]} is never expanded"
            raise InputError(cause, "write the text out", path, line)


def post_order(root: Element) -> list[Element]:
    """Return every element below and including `root`, each after its children."""
    elements, waiting = [], [root]
    while waiting:
        element = waiting.pop()
        elements.append(element)
        waiting += element.children
    return elements[::-1]
