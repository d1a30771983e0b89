"""Mappings, lists and texts as YAML, laid out as the manual's examples are."""

import re
from collections.abc import Iterator, Mapping, Sequence

TARGET = "YAML"
_PLAIN = re.compile(r"(?:[\w(]|-(?=[\d(])|~(?=[\w(]))[\w ()~&|^*/+<>=!%.,\[\]\"-]*(?<! )")
_ENDS_A_VALUE_IN_BRACES = re.compile(r"[,\[\]]")
# Other tools read these as truth values or as nothing, unless they are quoted.
_NO_TEXT = re.compile(r"(?i)null|yes|no|on|off|true|false")

Data = str | bool | Sequence["Data"] | Mapping[str, "Data"]


class Block(dict[str, Data]):
    """This mapping has a line for each entry. Any other stands on one line, in braces."""

    def __init__(self, entries: Mapping[str, Data], comments: Mapping[str, str] = {}) -> None:
        super().__init__(entries)
        self.comments = comments


def nonempty(entries: Mapping[str, Data]) -> dict[str, Data]:
    """Leave out the keys that have nothing to say."""
    return {key: value for key, value in entries.items() if value}


def described(key: str, value: Data, description: str) -> Data:
    return {key: value, "description": description} if description else value


def serialised(document: Block) -> str:
    return "\n".join(_lines(document, ""))


def _lines(block: Block, indent: str) -> Iterator[str]:
    for key, value in block.items():
        head = f"{indent}{_scalar(key, False)}:"
        if isinstance(value, Block) and value:
            yield head
            yield from _lines(value, indent + "  ")
        elif comment := block.comments.get(key):
            yield f"{head} {_inline(value, False)}  # {_scalar(comment, False)}"
        else:
            yield f"{head} {_inline(value, False)}"


def _inline(value: Data, is_in_braces: bool = True) -> str:
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, str):
        return _scalar(value, is_in_braces)
    if isinstance(value, Mapping):
        return (
            "{"
            + ", ".join(f"{_inline(key)}: {_inline(entry)}" for key, entry in value.items())
            + "}"
        )
    return "[" + ", ".join(map(_inline, value)) + "]"


def _scalar(text: str, is_in_braces: bool) -> str:
    is_cut = is_in_braces and _ENDS_A_VALUE_IN_BRACES.search(text)
    if _PLAIN.fullmatch(text) and not is_cut and not _NO_TEXT.fullmatch(text):
        return text
    if text.isprintable():
        return "'" + text.replace("'", "''") + "'"
    escaped = (
        letter if letter.isprintable() and letter not in '"\\' else f"\\U{ord(letter):08x}"
        for letter in text
    )
    return '"' + "".join(escaped) + '"'
