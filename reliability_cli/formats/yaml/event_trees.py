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

_STATES = {"S": "success", "F": "failure"}
_NOT_ASKED = "-"
_SPELT_LENGTHS = range(5, 41)  # shorter words, such as LERF and SERF, differ by a letter on purpose


def read_event_trees(context: Context) -> dict[str, EventTree]:
    """The headings are left in the context, for the fault tree to give each a root."""
    section, trees, ends = context.document.get("event_trees"), {}, dict[str, int]()
    entries = section.entries("`event_trees`", "power_lost: {headings: …}") if section else {}
    for name, item in entries.items():
        with context.problems.at(item.key_line):
            trees[name] = _tree(context, name, item, ends)
    _warn_of_misspelt_ends(ends, context)
    bare = [
        (tree, name)
        for tree, each in trees.items()
        for name, own in each.sequences.items()
        if not own.ends
    ]
    if ends and bare:
        cause = f"no end state counts {listed([f'{tree}.{name}' for tree, name in bare])}"
        context.reading.warn(cause, "give each sequence an `end`", entries[bare[0][0]].key_line)
    return trees


def _warn_of_misspelt_ends(ends: Mapping[str, int], context: Context) -> None:
    """Nothing declares the end states, so a slip of one letter would take a sequence out of one."""
    seen: dict[tuple[str, ...], str] = {}
    for end, line in ends.items():
        words = re.findall(r"[^\W\d_]+|\d+", end.casefold())
        spellings = [("".join(words) or end,)] + [
            (*words[:at], word[:cut] + word[cut + 1 :], *words[at + 1 :])
            for at, word in enumerate(words)
            if word.isalpha() and len(word) in _SPELT_LENGTHS
            for cut in range(len(word) + 1)
        ]
        if other := next((seen[each] for each in spellings if each in seen), ""):
            cause = f"{quoted(other)} and {quoted(end)} are two end states, but look like one"
            context.reading.warn(cause, "spell them alike, or further apart", line)
        seen |= dict.fromkeys(spellings, end)


def _tree(context: Context, name: str, item: Item, ends: dict[str, int]) -> EventTree:
    what = f"the event tree {quoted(name)}"
    fields = context.fields(item, what, ("headings", "sequences"), ("frequency", "description"))
    headings = []
    for each in fields["headings"].items(f"`headings` of {what}"):
        headings.append(each.text("a heading").strip())
        context.headings.setdefault(headings[-1], each)
    if len(set(headings)) < len(headings):
        raise InputError(f"{what} has a heading twice", "keep one", line=fields["headings"].line)
    entries = fields["sequences"].entries("`sequences`", "late: {path: S F, end: damage}")
    if not entries:
        raise InputError(f"{what} has no sequence", "add one, as in late: {path: S F}")
    limits.enforce(len(entries), limits.EVENT_TREE_PATHS, "paths", "split the tree", line=item.line)
    sequences, paths = {}, []
    for key, entry in entries.items():
        with context.problems.at(entry.key_line):
            own = {"path": entry}
            if isinstance(entry.value, dict):
                own = context.fields(
                    entry, f"the sequence {quoted(key)}", ("path",), ("end", "description")
                )
            end = own["end"].text("`end`").strip() if "end" in own else ""
            if end == EVERY_END:
                raise InputError(f"`end={EVERY_END}` means every end state", "rename this one")
            if end:
                ends.setdefault(end, entry.key_line)
            paths.append(_path(key, own["path"], headings))
            sequences[key] = EventSequence((end,) * bool(end), (), description_in(own))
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
    parts = [item] if isinstance(item.value, str) else item.items("`path`")
    text = " ".join(each.text("a step of a path") for each in parts)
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
    left, marks = [dict(path.turns) for path in paths], []

    def share(among: list[dict[str, str]]) -> Fraction:
        return sum((Fraction(1, 2 ** len(each)) for each in among), Fraction(0))

    if share(left) == 1:
        return ""
    for heading in headings:
        by_mark = {
            mark: [
                {key: own for key, own in each.items() if key != heading}
                for each in left
                if each.get(heading, state) == state
            ]
            for mark, state in _STATES.items()
        }
        mark = "F" if share(by_mark["F"]) < 1 else "S"
        marks.append(mark if left else _NOT_ASKED)
        left = by_mark[mark]
    return " ".join(marks)
