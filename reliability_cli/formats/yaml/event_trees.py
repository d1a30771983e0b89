"""The `event_trees` of a YAML model: a table of paths for each initiating event."""

import re
from collections.abc import Mapping
from fractions import Fraction

from reliability_cli import limits
from reliability_cli.errors import InputError, listed, quoted
from reliability_cli.formats.parsing import arithmetic
from reliability_cli.formats.yaml.components import description_in
from reliability_cli.formats.yaml.context import Context
from reliability_cli.formats.yaml.tree import Item
from reliability_cli.model.event_trees import (
    EVERY_END,
    Collected,
    EventSequence,
    EventTree,
    Path,
    overlaps,
)

_Turns = dict[str, str]  # the state of each heading that a path asks
_STATES = {"S": "success", "F": "failure"}
_NOT_ASKED = "-"
_SPELT_LENGTHS = range(5, 41)  # shorter words, such as LERF and SERF, differ by a letter on purpose


def read_event_trees(context: Context) -> dict[str, EventTree]:
    """The headings are left in the context, for the fault tree to give each a root."""
    section, trees = context.document.get("event_trees"), {}
    ends: dict[str, int] = {}  # the first line of each end state
    entries = section.entries("`event_trees`", "power_lost: {headings: …}") if section else {}
    for name, item in entries.items():
        with context.problems.at(item.key_line):
            trees[name] = _tree(context, name, item, ends)
    _warn_of_misspelt_ends(ends, context)
    bare = []
    for initiator, tree in trees.items():
        bare += [
            (initiator, name) for name, sequence in tree.sequences.items() if not sequence.ends
        ]
    if ends and bare:
        cause = f"no end state counts {listed([f'{tree}.{name}' for tree, name in bare])}"
        context.reading.warn(cause, "give each sequence an `end`", entries[bare[0][0]].key_line)
    return trees


def _warn_of_misspelt_ends(ends: Mapping[str, int], context: Context) -> None:
    """Nothing declares the end states, so a slip of one letter would take a sequence out of one."""
    end_by_spelling: dict[tuple[str, ...], str] = {}
    for end, line in ends.items():
        spellings = _spellings(end)
        similar = [end_by_spelling[key] for key in spellings if key in end_by_spelling]
        if similar:
            cause = f"{quoted(similar[0])} and {quoted(end)} are two end states, but look like one"
            context.reading.warn(cause, "spell them alike, or further apart", line)
        end_by_spelling |= dict.fromkeys(spellings, end)


def _spellings(end: str) -> list[tuple[str, ...]]:
    """Return the name without separators, and its words with at most one letter left out."""
    words = re.findall(r"[^\W\d_]+|\d+", end.casefold())
    spellings: list[tuple[str, ...]] = [("".join(words) or end,)]
    for position, word in enumerate(words):
        if word.isalpha() and len(word) in _SPELT_LENGTHS:
            for cut in range(len(word) + 1):
                shortened = word[:cut] + word[cut + 1 :]
                spellings.append((*words[:position], shortened, *words[position + 1 :]))
    return spellings


def _tree(context: Context, name: str, item: Item, ends: dict[str, int]) -> EventTree:
    what = f"the event tree {quoted(name)}"
    fields = context.fields(item, what, ("headings", "sequences"), ("frequency", "description"))
    headings = []
    for heading in fields["headings"].items(f"`headings` of {what}"):
        headings.append(heading.text("a heading").strip())
        context.headings.setdefault(headings[-1], heading)
    if len(set(headings)) < len(headings):
        raise InputError(f"{what} has a heading twice", "keep one", line=fields["headings"].line)
    entries = fields["sequences"].entries("`sequences`", "late: {path: S F, end: damage}")
    if not entries:
        raise InputError(f"{what} has no sequence", "add one, as in late: {path: S F}")
    limits.enforce(len(entries), limits.EVENT_TREE_PATHS, "paths", "split the tree", line=item.line)
    sequences, paths = {}, []
    for key, entry in entries.items():
        with context.problems.at(entry.key_line):
            keys = {"path": entry}
            if isinstance(entry.value, dict):
                keys = context.fields(
                    entry, f"the sequence {quoted(key)}", ("path",), ("end", "description")
                )
            end = keys["end"].text("`end`").strip() if "end" in keys else ""
            if end == EVERY_END:
                raise InputError(f"`end={EVERY_END}` means every end state", "rename this one")
            if end:
                ends.setdefault(end, entry.key_line)
            paths.append(_path(key, keys["path"], headings))
            sequences[key] = EventSequence((end,) if end else (), (), description_in(keys))
    if len(paths) == len(entries):
        _check_cases(context, what, headings, paths, entries)
    frequency = None
    if "frequency" in fields:
        text, line = fields["frequency"].text("`frequency`"), fields["frequency"].line
        frequency = arithmetic.parse(
            text, f"the frequency of {quoted(name)}", context.vocabulary, context.place(line)
        )
    return EventTree(
        dict.fromkeys(headings, ""),
        sequences,
        tuple(paths),
        frequency,
        description_in(fields),
        context.place(item.key_line),
    )


def _path(sequence: str, item: Item, headings: list[str]) -> Path:
    parts = item.one_or_more("`path`")
    text = " ".join(part.text("a step of a path") for part in parts)
    marks = re.sub(r"[\s,]", "", text).upper().replace("–", _NOT_ASKED)
    if len(marks) != len(headings) or set(marks) - {*_STATES, _NOT_ASKED}:
        raise InputError(
            f"the path {quoted(text)} of {quoted(sequence)} does not fit {len(headings)} headings",
            "for each, write S if it succeeded, F if it failed, or - if it is not asked",
        )
    asked = [(heading, mark) for heading, mark in zip(headings, marks) if mark != _NOT_ASKED]
    return Path(
        sequence,
        tuple((heading, _STATES[mark]) for heading, mark in asked),
        tuple(Collected(heading, mark == "F") for heading, mark in asked),
    )


def _check_cases(
    context: Context, what: str, headings: list[str], paths: list[Path], entries: Mapping[str, Item]
) -> None:
    for position, others in enumerate(overlaps(paths)):
        if earlier := others & ((1 << position) - 1):
            first, second = paths[earlier.bit_length() - 1].sequence, paths[position].sequence
            raise InputError(
                f"the paths of {quoted(first)} and {quoted(second)} overlap: a case counts twice",
                "let one have S where the other has F",
                line=entries[second].key_line,
            )
    if case := _missing_case(headings, paths):
        cause = f"the paths of {what} leave some case out, such as {case}"
        hint = "give that path a sequence: until then no end state counts its frequency"
        context.reading.warn(cause, hint, next(iter(entries.values())).key_line)


def _missing_case(headings: list[str], paths: list[Path]) -> str:
    """The paths exclude each other, so their shares of all cases show where one is missing."""
    left = [dict(path.turns) for path in paths]
    if _share(left) == 1:
        return ""
    marks = []
    for heading in headings:
        mark = "F" if _share(_after(left, heading, "F")) < 1 else "S"
        marks.append(mark if left else _NOT_ASKED)
        left = _after(left, heading, mark)
    return " ".join(marks)


def _share(paths: list[_Turns]) -> Fraction:
    return sum((Fraction(1, 2 ** len(turns)) for turns in paths), Fraction(0))


def _after(paths: list[_Turns], heading: str, mark: str) -> list[_Turns]:
    """Return the paths that allow this mark under the heading, with their other turns."""
    allowing = []
    for turns in paths:
        others = dict(turns)
        if others.pop(heading, _STATES[mark]) == _STATES[mark]:
            allowing.append(others)
    return allowing
