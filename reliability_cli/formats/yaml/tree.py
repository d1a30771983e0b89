"""YAML as a tree of plain text with line numbers.

PyYAML's own types are not used: they read `no` as false and `010` as 8, and let a repeated key win.
"""

import re
from collections.abc import Collection, Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Any

import yaml

from reliability_cli import limits
from reliability_cli.errors import InputError, Problems, quoted, suggestion
from reliability_cli.formats.parsing import numbers
from reliability_cli.formats.parsing.fields import Written, folded
from reliability_cli.model.components import DIMENSIONS

_LOADER = getattr(yaml, "CBaseLoader", yaml.BaseLoader)
_WHOLE_EXPRESSION = "if this is an expression, put the whole of it in single quotes"
# Inside braces, YAML would end a value at its first comma. With two, 1,000,000 has one meaning.
_THOUSANDS = re.compile(
    rf"(?i)\b(?:{'|'.join(DIMENSIONS)}|value): +[1-9]\d{{0,2}}(?:,\d{{3}}){{2,}}(?!\d|:)"
)
_CUT_OFF = re.compile(r" #\d+ *[&|)]")  # as in: a & pump #2 & b


@dataclass(slots=True)
class Item:
    """An item is text, a list or a mapping."""

    value: "str | list[Item] | dict[str, Item]"
    line: int
    key_line: int = 0
    size: int = 1  # with every alias expanded

    @property
    def is_empty(self) -> bool:
        return self.value in ("", "~", "null")

    @contextmanager
    def blamed(self) -> Iterator[None]:
        """Give this item's line to input errors of the block."""
        try:
            yield
        except InputError as error:
            error.locate("", self.line)
            raise

    def text(self, what: str) -> str:
        if not isinstance(self.value, str):
            raise self._wrong(what, "a single value", "remove the brackets or the indented lines")
        return self.value

    def items(self, what: str) -> "list[Item]":
        if not isinstance(self.value, list):
            raise self._wrong(what, "a list", "write it like [a, b]")
        return self.value

    def one_or_more(self, what: str) -> "list[Item]":
        """Return a list's items. A single value may stand for a list of one."""
        return [self] if isinstance(self.value, str) else self.items(what)

    def entries(self, what: str, example: str = "name: value") -> "dict[str, Item]":
        if self.is_empty:
            return {}
        if not isinstance(self.value, dict):
            raise self._wrong(what, "a mapping", f"write it like {{{example}}}")
        return self.value

    def written(self, what: str) -> Written:
        """Return text, or a list or a mapping of texts."""
        if isinstance(self.value, dict):
            return {key: item.text(what) for key, item in self.value.items()}
        if isinstance(self.value, list):
            return [item.text(what) for item in self.value]
        return self.value

    def fields(
        self, what: str, known: Collection[str], problems: Problems, example: str = "key: value"
    ) -> "dict[str, Item]":
        """Return the entries under their folded keys. Unknown and repeated keys are problems."""
        by_key: dict[str, Item] = {}
        for key, item in self.entries(what, example).items():
            if folded(key) in by_key:
                problems.add(f"{what} has {quoted(key)} twice", "keep one of them", item.key_line)
            elif folded(key) in known:
                by_key[folded(key)] = item
            else:
                is_cut_off = "description" in by_key and item.is_empty
                hint = "quote a description that has a comma" if is_cut_off else _hint(key, known)
                problems.add(f"{what} has no key {quoted(key)}", hint, item.key_line)
        return by_key

    def _wrong(self, what: str, kind: str, hint: str) -> InputError:
        return InputError(f"{what} must be {kind}", hint, line=self.line)


def _hint(key: str, known: Collection[str]) -> str:
    if key.split(":")[0].lower() in known:
        return "put a blank after the colon"
    return suggestion(key, known)


@dataclass(slots=True)
class _Open:
    """The end of this collection has not come yet."""

    item: Item
    anchor: str | None
    key: Item | None = None
    merged: list[Item] = field(default_factory=list)
    stray_keys: list[str] = field(default_factory=list)  # digits cut off by a decimal comma


def parse(text: str, problems: Problems) -> Item:
    has_mixed_indents = "\n\t" in text and "\n " in text
    text = re.sub(r"(?m)^[ \t]+", lambda indent: indent[0].expandtabs(4), text)
    text = _THOUSANDS.sub(lambda match: match[0].replace(",", "_"), text)
    try:
        return _Composer(text, problems).compose()
    except yaml.MarkedYAMLError as error:
        mark = error.problem_mark or error.context_mark
        if "nesting depth" in str(error.problem):  # the library's own limit, met in its look-ahead
            _limit_depth(limits.DOCUMENT_DEPTH + 1, mark.line + 1 if mark else 0)
        lines = text.rstrip().split("\n")
        line = min(mark.line + 1 if mark else 1, len(lines))
        begun = error.context_mark.line + 1 if error.context_mark else line
        since = f" (in what begins on line {begun})" if begun != line else ""
        looks_like_expression = re.search(r':\s+["!*&].*[&|]', lines[line - 1][:1000])
        hint = "check the indentation, brackets and quotes"
        if re.search(r"[\[{].*\w\[[\d*]+\]", lines[line - 1][:1000]):
            hint = 'inside brackets or braces, a name such as "pump[*]" needs quotes'
        if has_mixed_indents:
            hint = "some lines are indented with tabs and some with blanks: use blanks alone"
        raise InputError(
            f"this is not valid YAML: {error.problem}{since}",
            _WHOLE_EXPRESSION if looks_like_expression else hint,
            problems.path,
            line,
        ) from None
    except (yaml.YAMLError, UnicodeError) as error:
        line = text.encode(errors="replace").count(b"\n", 0, getattr(error, "position", 0)) + 1
        cause = "there is a control character in the text"
        raise InputError(cause, "remove it", problems.path, line) from None


def of_python(value: object, depth: int = 0) -> Item:
    """Return a dictionary as if a file had held it. It has no lines."""
    _limit_depth(depth, 0)
    if isinstance(value, Mapping):
        return Item({str(key): of_python(entry, depth + 1) for key, entry in value.items()}, 0)
    if isinstance(value, Iterable) and not isinstance(value, str | bytes):
        return Item([of_python(entry, depth + 1) for entry in value], 0)
    return Item("" if value is None else str(value), 0)


def _limit_depth(depth: int, line: int) -> None:
    limits.enforce(depth, limits.DOCUMENT_DEPTH, "nested levels", "flatten it", line=line)


class _Composer:
    def __init__(self, text: str, problems: Problems) -> None:
        self.text = text
        self.problems = problems
        self.anchors: dict[str, Item] = {}
        self.documents = Item([], 1)
        self.open = [_Open(self.documents, None)]
        self.size = 0
        self.previous_number: Any = None

    def compose(self) -> Item:
        for event in yaml.parse(self.text, Loader=_LOADER):
            self._take(event, event.start_mark.line + 1 if event.start_mark else 0)
        documents = [item for item in self.documents.items("") if not item.is_empty]
        if not documents:
            self.problems.add("the file is empty but for comments", "add a `structure`")
        for extra in documents[1:2]:
            self.problems.add("a second document begins", "keep one model a file", extra.line)
        if len(documents) != 1:
            self.problems.check()
        return documents[0]

    def _take(self, event: Any, line: int) -> None:
        if getattr(event, "tag", None) and not event.tag.endswith(("2002:str", "2002:float")):
            hint = f"write ~ for 'not'; {_WHOLE_EXPRESSION}"
            self.problems.add(f"YAML reads {quoted(event.tag)} as a tag", hint, line)
        if isinstance(event, yaml.ScalarEvent):
            self._check_decimal_comma(event, line)
            end = event.end_mark.index if event.end_mark else 0
            if not event.style and _CUT_OFF.match(self.text, end):
                cause = "YAML reads the rest of the line, from #, as a comment"
                self.problems.add(cause, f"put a blank after # or, {_WHOLE_EXPRESSION}", line)
            first_line = line + 1 if event.style in ("|", ">") else line
            self._attach(Item(event.value, first_line), event.anchor)
            self._grow(1 + len(event.value) // 16, line)
            return
        self.previous_number = None
        if isinstance(event, yaml.CollectionStartEvent):
            item = Item({} if isinstance(event, yaml.MappingStartEvent) else [], line)
            self.open.append(_Open(item, event.anchor))
            _limit_depth(len(self.open), line)
            self._grow(1, line)
        elif isinstance(event, yaml.CollectionEndEvent):
            self._close(self.open.pop())
        elif isinstance(event, yaml.AliasEvent):
            if event.anchor not in self.anchors:
                cause = f"YAML reads '*{event.anchor}' as an alias, and there is no such anchor"
                raise InputError(cause, _WHOLE_EXPRESSION, self.problems.path, line)
            target = self.anchors[event.anchor]
            self._grow(target.size, line)
            self._attach(Item(target.value, target.line, size=target.size), None)

    def _grow(self, amount: int, line: int) -> None:
        self.size += amount
        if self.size > limits.DOCUMENT_NODES:
            what = "values, with aliases expanded,"
            limits.enforce(self.size, limits.DOCUMENT_NODES, what, "split the model", line=line)

    def _check_decimal_comma(self, event: Any, line: int) -> None:
        """In {p: 0,9} YAML sees p: 0 and a key 9."""
        before, holder = self.previous_number, self.open[-1]
        is_key = isinstance(holder.item.value, dict) and holder.key is None
        self.previous_number = event if not is_key and event.value.isdigit() else None
        if not (is_key and before and re.fullmatch(r"\d[\d%eE+-]*( ?/? ?[a-zA-Z]+)?", event.value)):
            return
        if event.start_mark.index == before.end_mark.index + 1 and line == before.end_mark.line + 1:
            written = f"{before.value},{event.value}"
            hint = numbers.without_comma(written)
            self.problems.add(f"inside braces, the comma in {written} ends the value", hint, line)
            holder.stray_keys.append(event.value)

    def _close(self, done: _Open) -> None:
        if isinstance(done.item.value, dict):
            for key in done.stray_keys:
                done.item.value.pop(key, None)
            for source in done.merged:
                for key, item in source.entries("what << merges").items():
                    done.item.value.setdefault(key, item)
        self._attach(done.item, done.anchor)

    def _attach(self, item: Item, anchor: str | None) -> None:
        if isinstance(item.value, str):
            item.size = 1 + len(item.value) // 16
        if anchor:
            self.anchors[anchor] = item
        holder = self.open[-1]
        holder.item.size += item.size
        if isinstance(holder.item.value, list):
            holder.item.value.append(item)
        elif holder.key is None:
            holder.key = item
        elif isinstance(holder.item.value, dict):
            self._enter(holder, holder.item.value, holder.key, item)
            holder.key = None

    def _enter(self, holder: _Open, entries: dict[str, Item], key: Item, item: Item) -> None:
        item.key_line = key.line
        if not isinstance(key.value, str):
            self.problems.add("a key must be plain text", "put it in quotes", key.line)
        elif key.value == "<<":
            holder.merged += item.value if isinstance(item.value, list) else [item]
        elif key.value in entries:
            cause = f"{quoted(key.value)} is given twice, first on line "
            self.problems.add(f"{cause}{entries[key.value].key_line}", "keep one", key.line)
        else:
            entries[key.value] = item
