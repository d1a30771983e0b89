"""Event trees as Open-PSA's forks, initiating events and consequences."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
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


class _Heading(NamedTuple):
    repeat: int  # the path has asked it this often before, in linked trees
    position: int


class _Branch(NamedTuple):
    """What is left of a path, below the forks that are written."""

    sequence: str
    turns: Mapping[_Heading, str]
    formulas: Sequence[Tag]  # the instructions that collect them
    factors: Sequence[Tag]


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
        names = (name for tree in trees.values() for name in tree.sequences)
        self._names = Names(names, identifier)
        # SCRAM wants a sequence's name defined once in a file, so the trees share it if they can.
        self._sequences: dict[tuple[str, str], str] = {}  # by name and description

    def definitions(self) -> Iterator[Tag]:
        for initiator, tree in self._trees.items():
            name = self._initiators[initiator]
            body = [self._values.frequency(initiator)] if tree.frequency else []
            yield definition(
                "initiating-event", name, initiator, tree.description, *body, event_tree=name
            )
            yield self._tree(name, tree)
        consequences = list(self._consequences())
        yield from consequences
        if consequences or any(tree.frequency for tree in self._trees.values()):
            self._notes.append(
                "frequencies and end states are the standard's; SCRAM 0.16 has neither"
            )
        self._notes += note_on_names(TARGET, [self._initiators, self._names])

    def _tree(self, name: str, tree: EventTree) -> Tag:
        sequences = list(self._new_sequences(name, tree))
        headings = list(tree.headings)
        positions = {heading: position for position, heading in enumerate(headings)}
        branches = [self._branch(path, tree, positions) for path in tree.paths]
        asked = {_Heading(0, position) for position in positions.values()}
        for branch in branches:
            asked.update(branch.turns)
        titles = Names(headings, identifier)
        forks, functional_events = {}, []
        for heading in sorted(asked):
            original = headings[heading.position]
            forks[heading] = titles.new(original) if heading.repeat else titles[original]
            functional_events.append(
                definition("functional-event", forks[heading], original, tree.headings[original])
            )
        self._notes += note_on_names(TARGET, [titles])
        start = tag("initial-state", *_forked(branches, forks))
        return tag("define-event-tree", *functional_events, *sequences, start, name=name)

    def _new_sequences(self, tree_name: str, tree: EventTree) -> Iterator[Tag]:
        """Define the sequences that no earlier tree has defined."""
        for original, sequence in tree.sequences.items():
            if (original, sequence.description) in self._sequences:
                continue
            name = self._names[original]
            if name in self._sequences.values():
                name = self._names.new(original)
                self._notes.append(f"the sequence {tree_name}.{original} is called {name}")
            self._sequences[original, sequence.description] = name
            yield definition("sequence", name, original, sequence.description)

    def _branch(self, path: Path, tree: EventTree, positions: Mapping[str, int]) -> _Branch:
        turns, asked = {}, Counter[str]()
        for heading, state in path.turns:
            turns[_Heading(asked[heading], positions[heading])] = state
            asked[heading] += 1
        factors = [
            tag("collect-expression", self._values.expression(factor)) for factor in path.factors
        ]
        sequence = self._sequences[path.sequence, tree.sequences[path.sequence].description]
        return _Branch(sequence, turns, list(self._collected(path.formulas)), factors)

    def _collected(self, formulas: Sequence[Collected]) -> Iterator[Tag]:
        """A house event that holds for the first formulas alone was set backward."""
        settings = [dict(formula.settings) for formula in formulas]
        last_unset: dict[str, int] = dict.fromkeys(set().union(*settings), -1)
        for position, setting in enumerate(settings):
            last_unset |= dict.fromkeys(last_unset.keys() - setting.keys(), position)
        for position, (root, occurs, house_events) in enumerate(formulas):
            before = settings[position - 1] if position else {}
            for name, is_on in house_events:
                if position > last_unset[name] and before.get(name) != is_on:
                    yield tag("set-house-event", truth(is_on), name=self._events[name])
            formula = self._formulas[root]
            yield tag("collect-formula", formula if occurs else tag("not", formula))
            for name, is_on in house_events:
                if position < last_unset[name] and name not in settings[position + 1]:
                    switch = self._events[name]
                    yield tag("set-house-event", truth(is_on), name=switch, direction="backward")

    def _consequences(self) -> Iterator[Tag]:
        """A consequence is one sequence of one initiator, so an end state of several is a group."""
        members: dict[str, dict[tuple[str, str], None]] = {}  # each is an initiator and a sequence
        groups: set[str] = set()
        for initiator, tree in self._trees.items():
            for name, (ends, end_groups, description) in tree.sequences.items():
                groups.update(end_groups)
                member = self._initiators[initiator], self._sequences[name, description]
                for end in (*ends, *end_groups):
                    members.setdefault(end, {})[member] = None
        groups.update(end for end in members if len(members[end]) > 1)
        names = Names(members, identifier)
        consequences: dict[tuple[str, str], str] = {}  # by member
        for end in members:
            if end not in groups:
                (member,) = members[end]
                consequences[member] = names[end]
                yield _consequence(names[end], end, *member)
        for end in members:
            if end not in groups:
                continue
            for member in members[end]:
                if member not in consequences:
                    consequences[member] = names.new(f"{end}_{member[1]}")
                    yield _consequence(consequences[member], "", *member)
            references = (tag("consequence", name=consequences[member]) for member in members[end])
            yield definition("consequence-group", names[end], end, "", *references)
        self._notes += note_on_names(TARGET, [names])


def _consequence(name: str, original: str, initiator: str, sequence: str) -> Tag:
    body = tag("initiating-event", name=initiator), tag("sequence", name=sequence)
    return definition("consequence", name, original, "", *body)


def _forked(branches: Sequence[_Branch], forks: Mapping[_Heading, str]) -> list[Tag]:
    """Write what all these paths collect next, then the fork that parts them, or their sequence."""
    whole: list[Tag] = []
    waiting = [(branches, whole)]
    while waiting:
        branches, content = waiting.pop()
        formulas = _common_start([branch.formulas for branch in branches])
        factors = _common_start([branch.factors for branch in branches])
        content += formulas + factors
        heading = min((heading for branch in branches for heading in branch.turns), default=None)
        if heading is None:
            (last,) = branches
            content.append(tag("sequence", name=last.sequence))
            continue
        taken = (branch.turns[heading] for branch in branches if heading in branch.turns)
        states = Names(taken, identifier)
        bypass = states.new("bypass")
        by_state: dict[str, list[_Branch]] = {}
        for branch in branches:
            turns = dict(branch.turns)
            state = states[turns.pop(heading)] if heading in turns else bypass
            rest = branch._replace(
                turns=turns,
                formulas=branch.formulas[len(formulas) :],
                factors=branch.factors[len(factors) :],
            )
            by_state.setdefault(state, []).append(rest)
        paths = []
        for state, onward in by_state.items():
            inner: list[Tag] = []  # a later round fills it
            paths.append(Tag("path", {"state": state}, inner))
            waiting.append((onward, inner))
        content.append(tag("fork", *paths, functional_event=forks[heading]))
    return whole


def _common_start(instructions: Sequence[Sequence[Tag]]) -> list[Tag]:
    common = []
    for steps in zip(*instructions):
        if steps.count(steps[0]) < len(steps):
            break
        common.append(steps[0])
    return common
