"""XML elements as text, and the names that Open-PSA allows."""

import re
from collections.abc import Sequence
from functools import cache
from typing import NamedTuple
from xml.parsers import expat

TARGET = "Open-PSA"
_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_ESCAPES = str.maketrans(
    {"&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;", "\n": "&#10;", "\t": "&#9;"}
)
_MOST_INDENTS = 40  # or the blanks of a long sum would grow with its square


class Tag(NamedTuple):
    name: str
    attributes: dict[str, str]
    children: Sequence["Tag"] = ()
    text: str = ""


def tag(kind: str, /, *children: Tag, **attributes: str) -> Tag:
    """Make an element. An attribute that is empty is left out."""
    written = {key.replace("_", "-"): text for key, text in attributes.items() if text}
    return Tag(kind, written, children)


def label(text: str) -> list[Tag]:
    return [Tag("label", {}, text=text)] if text.strip() else []


def definition(
    kind: str, name: str, original: str, description: str, /, *body: Tag, **attributes: str
) -> Tag:
    """A changed name is kept as an attribute, and as the label if there is no description."""
    is_changed = original not in ("", name)
    remarks = label(original if is_changed and not description else description)
    if is_changed:
        remarks.append(tag("attributes", tag("attribute", name="original-name", value=original)))
    return tag(f"define-{kind}", *remarks, *body, name=name, **attributes)


def truth(is_true: object) -> Tag:
    return tag("constant", value="true" if is_true else "false")


def identifier(name: str) -> str:
    """Return an XML name with no colon or point, and with each hyphen between other characters."""
    blanked = "".join(sign if _is_name(f"a{sign}") and sign not in ".:" else " " for sign in name)
    joined = "_".join(re.sub(r"^-|-$|--+", " ", blanked).split())
    joined = re.sub(r"^-|-$", "_", joined)
    return joined if joined and _is_name(joined[0]) else f"_{joined}"


@cache
def _is_name(text: str) -> bool:
    """XML has tables of the letters that a name may have, and the parser knows them."""
    try:
        expat.ParserCreate().Parse(f"<{text}/>", True)
    except (expat.ExpatError, UnicodeError):
        return False
    return not text[-1].isspace()


def serialised(root: Tag) -> str:
    lines = ['<?xml version="1.0" encoding="UTF-8"?>']
    waiting: list[tuple[Tag | str, int]] = [(root, 0)]
    while waiting:
        element, depth = waiting.pop()
        indent = "  " * min(depth, _MOST_INDENTS)
        if isinstance(element, str):
            lines.append(f"{indent}</{element}>")
            continue
        name, attributes, children, text = element
        opening = name + "".join(f' {key}="{_escaped(value)}"' for key, value in attributes.items())
        if children:
            lines.append(f"{indent}<{opening}>")
            waiting += [(name, depth), *((child, depth + 1) for child in reversed(children))]
        elif text:
            lines.append(f"{indent}<{opening}>{_escaped(text)}</{name}>")
        else:
            lines.append(f"{indent}<{opening}/>")
    return "\n".join(lines)


def _escaped(text: str) -> str:
    return _NOT_IN_XML.sub("\ufffd", text).translate(_ESCAPES)
