"""Event trees as Open-PSA's forks, initiating events and consequences."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from itertools import takewhile
from typing import NamedTuple

from reliability_cli.formats.openpsa.writer_values import Values
from reliability_cli.formats.openpsa.writer_xml import (
    TARGET,
    Tag,
    definition,
    identifier,
    tag,
    truth,
)
from reliability_cli.formats.parsing.writing import Names, note_on_names
from reliability_cli.model.event_trees import Collected, EventTree, Path

_Heading = tuple[int, int]  # how often the path has asked it before, in linked trees; its position


class _Branch(NamedTuple):
    """What is left of a path, below the forks that are written."""

    sequence: str
    turns: Mapping[_Heading, str]
    instructions: Sequence[Sequence[Tag]]  # those of its formulas, and those of its factors


class EventTreeWriter:
    """A tree that was linked or had named branches is written whole, for each initiating event."""

    def __init__(
        self,
        trees: Mapping[str, EventTree],
        formulas: Mapping[str, Tag],
        events: Names,
        values: Values,
        notes: list[str],
    ) -> None:
        self._trees, self._formulas, self._events = trees, formulas, events
        self._values, self._notes = values, notes
        self._initiators = Names(trees, identifier)
        self._names = Names((n for tree in trees.values() for n in tree.sequences), identifier)
        # SCRAM wants a sequence's name defined once in a file, so the trees share it if they can.
        self._sequences: dict[tuple[str, str], str] = {}  # by name and description

    def definitions(self) -> Iterator[Tag]:
        for name, tree in self._trees.items():
            own = self._initiators[name]
            body = [self._values.frequency(name)] if tree.frequency else []
            yield definition("initiating-event", own, name, tree.description, *body, event_tree=own)
            yield self._tree(own, tree)
        consequences = list(self._consequences())
        yield from consequences
        if consequences or any(tree.frequency for tree in self._trees.values()):
            self._notes.append(
                "frequencies and end states are the standard's; SCRAM 0.16 has neither"
            )
        self._notes += note_on_names(TARGET, [self._initiators, self._names])

    def _tree(self, name: str, tree: EventTree) -> Tag:
        sequences, names = [], {}
        for key, (_, _, description) in tree.sequences.items():
            if (key, description) not in self._sequences:
                is_taken = self._names[key] in self._sequences.values()
                own = self._names.new(key) if is_taken else self._names[key]
                self._notes += [f"the sequence {name}.{key} is called {own}"] * is_taken
                self._sequences[key, description] = own
                sequences.append(definition("sequence", own, key, description))
            names[key] = self._sequences[key, description]
        positions = {heading: at for at, heading in enumerate(tree.headings)}
        branches = [self._branch(path, names[path.sequence], positions) for path in tree.paths]
        headings, titles = list(tree.headings.items()), Names(tree.headings, identifier)
        every = {(0, at) for at in positions.values()}.union(*(each.turns for each in branches))
        forks = {
            (repeat, at): titles.new(headings[at][0]) if repeat else titles[headings[at][0]]
            for repeat, at in sorted(every)
        }
        self._notes += note_on_names(TARGET, [titles])
        return tag(
            "define-event-tree",
            *(definition("functional-event", own, *headings[at]) for (_, at), own in forks.items()),
            *sequences,
            tag("initial-state", *_forked(branches, forks)),
            name=name,
        )

    def _branch(self, path: Path, sequence: str, positions: Mapping[str, int]) -> _Branch:
        turns, asked = {}, Counter[str]()
        for heading, state in path.turns:
            turns[asked[heading], positions[heading]] = state
            asked[heading] += 1
        factors = [tag("collect-expression", self._values.expression(e)) for e in path.factors]
        return _Branch(sequence, turns, (list(self._collected(path.formulas)), factors))

    def _collected(self, formulas: Sequence[Collected]) -> Iterator[Tag]:
        """A house event that holds for the first formulas alone was set backward."""
        settings = [dict(each.house_events) for each in formulas]
        last_unset = {
            name: max((at for at, own in enumerate(settings) if name not in own), default=-1)
            for name in set().union(*settings)
        }
        for at, (root, occurs, own) in enumerate(formulas):
            for name, is_on in own:
                if at > last_unset[name] and (not at or settings[at - 1].get(name) != is_on):
                    yield tag("set-house-event", truth(is_on), name=self._events[name])
            formula = self._formulas[root]
            yield tag("collect-formula", formula if occurs else tag("not", formula))
            for name, is_on in own:
                if at < last_unset[name] and name not in settings[at + 1]:
                    switch = self._events[name]
                    yield tag("set-house-event", truth(is_on), name=switch, direction="backward")

    def _consequences(self) -> Iterator[Tag]:
        """A consequence is one sequence of one initiator, so an end state of several is a group."""
        members: dict[str, dict[tuple[str, str], None]] = {}
        groups: set[str] = set()
        for initiator, tree in self._trees.items():
            for key, (ends, end_groups, description) in tree.sequences.items():
                groups.update(end_groups)
                place = self._initiators[initiator], self._sequences[key, description]
                for end in (*ends, *end_groups):
                    members.setdefault(end, {})[place] = None
        groups.update(end for end, own in members.items() if len(own) > 1)
        names, holders = Names(members, identifier), dict[tuple[str, str], str]()
        for end, own in sorted(members.items(), key=lambda pair: pair[0] in groups):
            for place in (each for each in own if end not in groups or each not in holders):
                holders[place] = names.new(f"{end}_{place[1]}") if end in groups else names[end]
                body = tag("initiating-event", name=place[0]), tag("sequence", name=place[1])
                yield definition(
                    "consequence", holders[place], end * (end not in groups), "", *body
                )
            if end in groups:
                listed = (tag("consequence", name=holders[place]) for place in own)
                yield definition("consequence-group", names[end], end, "", *listed)
        self._notes += note_on_names(TARGET, [names])


def _forked(branches: Sequence[_Branch], forks: Mapping[_Heading, str]) -> list[Tag]:
    """What all these paths collect next, then the fork that parts them, or their sequence."""
    whole: list[Tag] = []
    waiting = [(branches, whole)]
    while waiting:
        branches, content = waiting.pop()
        lengths = []
        for lists in zip(*(each.instructions for each in branches)):
            shared = list(takewhile(lambda row: row.count(row[0]) == len(row), zip(*lists)))
            content += [row[0] for row in shared]
            lengths.append(len(shared))
        heading = min((each for branch in branches for each in branch.turns), default=None)
        if heading is None:
            (last,) = branches
            content.append(tag("sequence", name=last.sequence))
            continue
        states = Names(
            (each.turns[heading] for each in branches if heading in each.turns), identifier
        )
        bypass, by_state = states.new("bypass"), dict[str, list[_Branch]]()
        for sequence, turns, instructions in branches:
            rest = {key: state for key, state in turns.items() if key != heading}
            left = [own[length:] for own, length in zip(instructions, lengths)]
            state = states[turns[heading]] if heading in turns else bypass
            by_state.setdefault(state, []).append(_Branch(sequence, rest, left))
        contents: dict[str, list[Tag]] = {state: [] for state in by_state}
        paths = (Tag("path", {"state": state}, own) for state, own in contents.items())
        content.append(tag("fork", *paths, functional_event=forks[heading]))
        waiting += zip(by_state.values(), contents.values())
    return whole
