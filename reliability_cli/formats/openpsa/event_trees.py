"""Open-PSA's event-tree layer: initiating events, their trees, and consequences as end states."""

from collections import Counter
from collections.abc import Collection, Iterator, Mapping
from typing import NamedTuple

from reliability_cli import limits
from reliability_cli.errors import Place, Problems, listed, quoted, suggestion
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
from reliability_cli.formats.parsing.linker import references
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


def read_layer(
    scopes: Scopes,
    in_gates: Collection[str],
    parameters: dict[str, Parameter],
    problems: Problems,
    reading: Reading,
) -> Layer:
    definitions = scopes.constructs["event-tree"]
    trees = {name: _tree(each) for name, each in definitions.items()}
    walker = Walker(trees, scopes, problems, reading, parameters)
    layer = Layer({}, walker.formulas, [])
    ends = _end_states(scopes)
    walked: set[str] = set()

    def add(name: str, initiator: Element, tree: Tree) -> None:
        limits.enforce(
            len(layer.trees) + 1, limits.FUNCTIONS, "initiating events", "split the model"
        )
        layer.trees[name] = _event_tree(name, initiator, tree, walker, ends)
        walked.update(walker.entered)

    for name, tree in _initiators(scopes, trees, reading).items():
        add(name, scopes.constructs["initiating-event"][name].element, tree)
    linked = {
        each.get("name")
        for tree in trees.values()
        for own in tree.sequences.values()
        for each in own.children
        if each.tag == "event-tree"
    }
    for name in (each for each in trees if each not in walked | linked | layer.trees.keys()):
        reading.notes.append(
            f"no initiating event leads to {quoted(name)}, so it stands for its own"
        )
        add(name, definitions[name].element, trees[name])
    walker.warn_of_tests()
    if walker.without_failure:  # this is no slip: published trees are split into files this way
        reading.notes.append(
            f"a fork on {listed(list(walker.without_failure))} has no path for its failure, so no "
            "sequence counts that"
        )

    collected = {
        each.root for tree in layer.trees.values() for path in tree.paths for each in path.formulas
    }
    asked = {
        *in_gates,
        *collected,
        *(t.name for terms in walker.formulas.values() for t in references(terms)),
    }
    for name, bare in layer.trees.items():
        if initiator := scopes.constructs["initiating-event"].get(name):
            layer.trees[name] = with_initiator(bare, initiator, asked, walker)
    for (initiator_name, sequence), (_, _, element) in ends.items():
        own = layer.trees.get(initiator_name)
        if own is None or sequence not in own.sequences:
            cause = f"{quoted(initiator_name)} never ends in {quoted(sequence)}"
            hint = suggestion(sequence, own.sequences if own else (), "name one of its sequences")
            reading.warn(cause, hint, element.line, element.path)
    paths = (path for tree in layer.trees.values() for path in tree.paths)
    layer.roots.extend(dict.fromkeys(each.root for path in paths for each in path.formulas))
    return layer


def _tree(definition: Definition) -> Tree:
    parts = children_by_tag(definition.element, (*_PARTS, "initial-state", *_NESTED))
    if len(parts["initial-state"]) != 1:
        cause = f"the event tree {quoted(definition.name)} needs one <initial-state>"
        raise definition.element.error(cause, "give exactly one")
    by_name: list[dict[str, Element]] = [{}, {}, {}]
    for known, tag in zip(by_name, _PARTS):
        for each in parts[tag]:
            if known.setdefault(each.require("name"), each) is not each:
                raise each.error(
                    f"{quoted(each.get('name'))} is defined twice", "keep one, or rename it"
                )
    return Tree(definition.name, by_name[0], by_name[1], by_name[2], parts["initial-state"][0])


def _members(scopes: Scopes, kind: str) -> dict[str, list[str]]:
    """For each group of initiating events or of consequences: its members, at any depth."""
    groups, found = scopes.constructs[f"{kind}-group"], dict[str, list[str]]()
    parts = {
        name: children_by_tag(each.element, (kind, f"{kind}-group"))
        for name, each in groups.items()
    }

    def inner(own: dict[str, list[Element]]) -> Iterator[tuple[str, Place]]:
        return ((named(groups, each, "group").name, each.place) for each in own[f"{kind}-group"])

    for name in dependency_order(parts, inner, "group"):
        direct = [
            named(scopes.constructs[kind], each, kind.replace("-", " ")).name
            for each in parts[name][kind]
        ]
        nested = (member for group, _ in inner(parts[name]) for member in found[group])
        found[name] = list(dict.fromkeys([*direct, *nested]))
    return found


def _initiators(scopes: Scopes, trees: Mapping[str, Tree], reading: Reading) -> dict[str, Tree]:
    initiators, groups = (
        scopes.constructs[each] for each in ("initiating-event", "initiating-event-group")
    )
    holders = [(name, each.element) for name, each in initiators.items()]
    for group, members in _members(scopes, "initiating-event").items():
        holders += [(name, groups[group].element) for name in members]
    found: dict[str, Tree] = {}
    for name, holder in holders:
        if holder.get("event-tree"):
            tree = named(trees, holder, "event tree", "event-tree")
            if found.setdefault(name, tree) is not tree:
                raise holder.error(f"{quoted(name)} leads to two event trees", "keep one")
    if idle := [name for name in initiators if name not in found]:
        first = initiators[idle[0]].element
        cause = f"the initiating event {listed(idle)} leads to no event tree, and is left out"
        reading.warn(cause, 'add event-tree="…"', first.line, first.path)
    return {name: found[name] for name in initiators if name in found}


class _Ends(NamedTuple):
    consequences: tuple[str, ...]
    groups: tuple[str, ...]
    element: Element


def _end_states(scopes: Scopes) -> dict[tuple[str, str], _Ends]:
    """By initiating event and sequence."""
    holders: dict[str, list[str]] = {}
    for group, members in _members(scopes, "consequence").items():
        for member in members:
            holders.setdefault(member, []).append(group)
    found: dict[tuple[str, str], _Ends] = {}
    for name, definition in scopes.constructs["consequence"].items():
        element = definition.element
        parts = children_by_tag(element, ("initiating-event", "sequence"))
        if any(len(each) != 1 for each in parts.values()):
            cause = (
                f"the consequence {quoted(name)} needs one <initiating-event> and one <sequence>"
            )
            raise element.error(cause, "join several consequences in <define-consequence-group>")
        initiator = named(
            scopes.constructs["initiating-event"], parts["initiating-event"][0], "initiating event"
        )
        key = (initiator.name, parts["sequence"][0].require("name"))
        before = found.get(key, _Ends((), (), element))
        found[key] = _Ends(
            (*before.consequences, name), (*before.groups, *holders.get(name, ())), element
        )
    return found


def _event_tree(
    name: str, initiator: Element, tree: Tree, walker: Walker, ends: Mapping[tuple[str, str], _Ends]
) -> EventTree:
    walked: list[tuple[Element, Path]] = []
    for each in walker.paths(name, tree):
        walked.append(each)
        limits.enforce(
            len(walked), limits.EVENT_TREE_PATHS, "paths", "split the tree", *initiator.place
        )
    reached = {sequence for sequence, _ in walked}
    owned = [
        (own.name, key, each)
        for own in walker.entered.values()
        for key, each in own.sequences.items()
        if each in reached
    ]
    counts = Counter(key for _, key, _ in owned)
    names = {each: key if counts[key] == 1 else f"{owner}.{key}" for owner, key, each in owned}
    sequences = {}
    for element, key in names.items():
        consequences, groups, _ = ends.get((name, key), _Ends((), (), element))
        sequences[key] = EventSequence(consequences, groups, label_of(element))
    return EventTree(
        {
            key: label_of(each)
            for own in walker.entered.values()
            for key, each in own.functional_events.items()
        },
        sequences,
        tuple(path._replace(sequence=names[sequence]) for sequence, path in walked),
        None,
        label_of(initiator),
        initiator.place,
    )
