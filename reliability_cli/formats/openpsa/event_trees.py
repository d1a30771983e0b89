"""Open-PSA's event-tree layer: initiating events, their trees, and consequences as end states."""

from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Mapping
from typing import NamedTuple

from reliability_cli import limits
from reliability_cli.errors import Place, Problems, listed, quoted, suggestion
from reliability_cli.formats.fault_trees.lint import inputs_of
from reliability_cli.formats.openpsa.initiators import with_initiator
from reliability_cli.formats.openpsa.instructions import Tree, Walker
from reliability_cli.formats.openpsa.scope import (
    Definition,
    Scopes,
    children_by_tag,
    label_of,
    named,
)
from reliability_cli.formats.parsing.infix import Term
from reliability_cli.formats.parsing.source import Reading
from reliability_cli.formats.parsing.xml_tree import Element
from reliability_cli.model.dependencies import dependency_order
from reliability_cli.model.event_trees import EventSequence, EventTree, Path
from reliability_cli.model.values.value import Parameter

_PARTS = ("define-functional-event", "define-sequence", "define-branch")
_NESTED = ("define-initiating-event", "define-initiating-event-group")  # `Scopes` has these


class Layer(NamedTuple):
    trees: dict[str, EventTree]  # by initiating event
    formulas: dict[str, list[Term]]  # collected formulas that are no gate of the file
    roots: list[str]  # all that is collected


class _Ends(NamedTuple):
    consequences: tuple[str, ...]
    groups: tuple[str, ...]
    element: Element


def read_layer(
    scopes: Scopes,
    in_gates: Collection[str],
    parameters: dict[str, Parameter],
    problems: Problems,
    reading: Reading,
) -> Layer:
    definitions = scopes.constructs["event-tree"]
    initiators = scopes.constructs["initiating-event"]
    written = {name: _tree(definition) for name, definition in definitions.items()}
    walker = Walker(written, scopes, problems, reading, parameters)
    ends = _end_states(scopes)
    trees: dict[str, EventTree] = {}
    walked: set[str] = set()

    def add(name: str, initiator: Element, tree: Tree) -> None:
        limits.enforce(len(trees) + 1, limits.FUNCTIONS, "initiating events", "split the model")
        trees[name] = _event_tree(name, initiator, tree, walker, ends)
        walked.update(walker.entered)

    for name, tree in _trees_by_initiator(scopes, written, reading).items():
        add(name, initiators[name].element, tree)
    linked = _linked_names(written)
    for name, tree in written.items():
        if name not in walked and name not in linked and name not in trees:
            note = f"no initiating event leads to {quoted(name)}, so it stands for its own"
            reading.notes.append(note)
            add(name, definitions[name].element, tree)
    walker.warn_of_tests()
    if walker.without_failure:  # this is no slip: published trees are split into files this way
        reading.notes.append(
            f"a fork on {listed(list(walker.without_failure))} has no path for its failure, so no "
            "sequence counts that"
        )

    in_logic = {*in_gates, *_collected(trees), *inputs_of(walker.formulas)}
    for name in trees:
        if name in initiators:
            trees[name] = with_initiator(trees[name], initiators[name], in_logic, walker)
    _warn_of_unreached(ends, trees, reading)
    return Layer(trees, walker.formulas, _collected(trees))


def _linked_names(trees: Mapping[str, Tree]) -> set[str]:
    names = set()
    for tree in trees.values():
        for sequence in tree.sequences.values():
            names |= {child.get("name") for child in sequence.children if child.tag == "event-tree"}
    return names


def _collected(trees: Mapping[str, EventTree]) -> list[str]:
    paths = (path for tree in trees.values() for path in tree.paths)
    return list(dict.fromkeys(formula.root for path in paths for formula in path.formulas))


def _warn_of_unreached(
    ends: Mapping[tuple[str, str], _Ends], trees: Mapping[str, EventTree], reading: Reading
) -> None:
    for (initiator, sequence), end in ends.items():
        sequences = trees[initiator].sequences if initiator in trees else {}
        if sequence not in sequences:
            cause = f"{quoted(initiator)} never ends in {quoted(sequence)}"
            hint = suggestion(sequence, sequences, "name one of its sequences")
            reading.warn(cause, hint, end.element.line, end.element.path)


def _tree(definition: Definition) -> Tree:
    parts = children_by_tag(definition.element, (*_PARTS, "initial-state", *_NESTED))
    if len(parts["initial-state"]) != 1:
        cause = f"the event tree {quoted(definition.name)} needs one <initial-state>"
        raise definition.element.error(cause, "give exactly one")
    functional_events, sequences, branches = (_by_name(parts[tag]) for tag in _PARTS)
    return Tree(definition.name, functional_events, sequences, branches, parts["initial-state"][0])


def _by_name(elements: list[Element]) -> dict[str, Element]:
    by_name: dict[str, Element] = {}
    for element in elements:
        name = element.require("name")
        if name in by_name:
            raise element.error(f"{quoted(name)} is defined twice", "keep one, or rename it")
        by_name[name] = element
    return by_name


def _members(scopes: Scopes, kind: str) -> dict[str, list[str]]:
    """Return the members, at any depth, of each group of initiating events or of consequences."""
    group_tag = f"{kind}-group"
    groups = scopes.constructs[group_tag]
    contents = {
        name: children_by_tag(group.element, (kind, group_tag)) for name, group in groups.items()
    }

    def inner_groups(content: dict[str, list[Element]]) -> Iterator[tuple[str, Place]]:
        for reference in content[group_tag]:
            yield named(groups, reference, "group").name, reference.place

    members: dict[str, list[str]] = {}
    for name in dependency_order(contents, inner_groups, "group"):
        names = [
            named(scopes.constructs[kind], reference, kind.replace("-", " ")).name
            for reference in contents[name][kind]
        ]
        for group, _ in inner_groups(contents[name]):
            names += members[group]
        members[name] = list(dict.fromkeys(names))
    return members


def _trees_by_initiator(
    scopes: Scopes, trees: Mapping[str, Tree], reading: Reading
) -> dict[str, Tree]:
    initiators = scopes.constructs["initiating-event"]
    groups = scopes.constructs["initiating-event-group"]
    holders = [(name, initiator.element) for name, initiator in initiators.items()]
    for group, members in _members(scopes, "initiating-event").items():
        holders += [(name, groups[group].element) for name in members]
    by_initiator: dict[str, Tree] = {}
    for name, holder in holders:
        if holder.get("event-tree"):
            tree = named(trees, holder, "event tree", "event-tree")
            if by_initiator.setdefault(name, tree) is not tree:
                raise holder.error(f"{quoted(name)} leads to two event trees", "keep one")
    if idle := [name for name in initiators if name not in by_initiator]:
        first = initiators[idle[0]].element
        cause = f"the initiating event {listed(idle)} leads to no event tree, and is left out"
        reading.warn(cause, 'add event-tree="…"', first.line, first.path)
    return {name: by_initiator[name] for name in initiators if name in by_initiator}


def _end_states(scopes: Scopes) -> dict[tuple[str, str], _Ends]:
    """Return the consequences of each sequence, by its initiating event and its name."""
    groups_of: dict[str, list[str]] = {}
    for group, members in _members(scopes, "consequence").items():
        for member in members:
            groups_of.setdefault(member, []).append(group)
    ends: dict[tuple[str, str], _Ends] = {}
    for name, definition in scopes.constructs["consequence"].items():
        element = definition.element
        parts = children_by_tag(element, ("initiating-event", "sequence"))
        if any(len(references) != 1 for references in parts.values()):
            cause = (
                f"the consequence {quoted(name)} needs one <initiating-event> and one <sequence>"
            )
            raise element.error(cause, "join several consequences in <define-consequence-group>")
        (initiator,), (sequence,) = parts["initiating-event"], parts["sequence"]
        definition = named(scopes.constructs["initiating-event"], initiator, "initiating event")
        key = (definition.name, sequence.require("name"))
        consequences, groups, _ = ends.get(key, _Ends((), (), element))
        ends[key] = _Ends((*consequences, name), (*groups, *groups_of.get(name, ())), element)
    return ends


def _event_tree(
    name: str, initiator: Element, tree: Tree, walker: Walker, ends: Mapping[tuple[str, str], _Ends]
) -> EventTree:
    walked: list[tuple[Element, Path]] = []
    for sequence, path in walker.paths(name, tree):
        walked.append((sequence, path))
        hint = "split the tree"
        limits.enforce(len(walked), limits.EVENT_TREE_PATHS, "paths", hint, *initiator.place)
    names = _sequence_names(walker.entered.values(), {sequence for sequence, _ in walked})
    sequences = {}
    for sequence, sequence_name in names.items():
        consequences, groups, _ = ends.get((name, sequence_name), _Ends((), (), sequence))
        sequences[sequence_name] = EventSequence(consequences, groups, label_of(sequence))
    headings: dict[str, str] = {}
    for entered in walker.entered.values():
        headings |= {key: label_of(event) for key, event in entered.functional_events.items()}
    paths = tuple(path._replace(sequence=names[sequence]) for sequence, path in walked)
    return EventTree(headings, sequences, paths, None, label_of(initiator), initiator.place)


def _sequence_names(trees: Iterable[Tree], reached: Collection[Element]) -> dict[Element, str]:
    """Name the sequences that are reached. Those that share a name get their tree's before it."""
    defined = []
    for tree in trees:
        for name, sequence in tree.sequences.items():
            if sequence in reached:
                defined.append((tree.name, name, sequence))
    counts = Counter(name for _, name, _ in defined)
    return {
        sequence: name if counts[name] == 1 else f"{owner}.{name}"
        for owner, name, sequence in defined
    }
