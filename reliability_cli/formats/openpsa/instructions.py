"""The walk through an Open-PSA event tree, which runs its instructions along each path.

The standard's event-tree layer defines the walk. Where it is silent, SCRAM 0.16 is followed: a
linked tree starts with no functional event in any state, and keeps the house events as they are.
"""

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import partial
from typing import NamedTuple

from reliability_cli import limits
from reliability_cli.errors import Problems, quoted, suggestion
from reliability_cli.formats.openpsa import values
from reliability_cli.formats.openpsa.dependence import house_event_set_by
from reliability_cli.formats.openpsa.formulas import terms_of
from reliability_cli.formats.openpsa.scope import Definition, Scopes, content_of, named, only_child
from reliability_cli.formats.parsing.infix import Term
from reliability_cli.formats.parsing.source import Reading
from reliability_cli.formats.parsing.xml_tree import Element, post_order
from reliability_cli.model.event_trees import Collected, Path
from reliability_cli.model.values.value import Parameter, Value
from reliability_cli.transform.constants import Constants

_ENDINGS = ("fork", "sequence", "branch")
_INSTRUCTIONS = (
    "collect-formula",
    "collect-expression",
    "set-house-event",
    "if",
    "block",
    "rule",
    "event-tree",
)
_REFUSED = ("set-gate", "set-basic-event", "set-parameter")
_SUCCESS = re.compile(r"s|w|ok|up|succe\w*|work\w*", re.IGNORECASE)
_DIRECTIONS = ("forward", "backward", "both")


class Tree(NamedTuple):
    """A <define-event-tree>, with its definitions by name."""

    name: str
    functional_events: Mapping[str, Element]
    sequences: Mapping[str, Element]
    branches: Mapping[str, Element]
    initial_state: Element


class _Pending(NamedTuple):
    """A linked list of what is still to run, so that paths share it and nothing recurses."""

    element: Element
    callers: frozenset[Element]  # the definitions that it stands in, to find a loop
    rest: "_Pending | None"


@dataclass(frozen=True)
class _Walk:
    tree: Tree
    path: Path
    pending: _Pending | None = None
    states: Mapping[str, str] = field(default_factory=dict)  # of the functional events
    house_events: Mapping[str, bool] = field(default_factory=dict)
    sequence: Element | None = None  # its definition, once the path has come to it
    link: _Pending | None = None  # the <event-tree> in that

    def then(self, elements: list[Element], callers: frozenset[Element]) -> "_Walk":
        pending = self.pending
        for element in reversed(elements):
            pending = _Pending(element, callers, pending)
        return replace(self, pending=pending)


class Walker:
    """It walks event trees, and adds what their paths collect to `formulas` and `parameters`."""

    def __init__(
        self,
        trees: Mapping[str, Tree],
        scopes: Scopes,
        problems: Problems,
        reading: Reading,
        parameters: dict[str, Parameter],
    ) -> None:
        self.trees, self.scopes, self.problems, self.reading = trees, scopes, problems, reading
        self.parameters = parameters
        self.formulas: dict[str, list[Term]] = {}  # those that are more than the name of an event
        self.entered: dict[str, Tree] = {}  # the latest walk came to these
        self.without_failure: dict[str, None] = {}  # headings of forks that have only a success
        self._collected: dict[Element, Collected] = {}
        self._factors: dict[Value, Value] = {}
        self._initiator = ""
        self._steps = 0

    def paths(self, initiator: str, tree: Tree) -> Iterator[tuple[Element, Path]]:
        """Yield each path, top first, with the definition of the sequence in which it ends."""
        self._initiator, self.entered = initiator, {}
        walks = [self._enter(_Walk(tree, Path("", (), ())), tree, frozenset(), tree.initial_state)]
        while walks:
            walk = walks.pop()
            if step := walk.pending:
                self._count(step.element, walk.path)
                walks += reversed(self._after(replace(walk, pending=step.rest), step))
            elif link := walk.link:
                linked = named(self.trees, link.element, "event tree")
                walks.append(self._enter(walk, linked, link.callers, link.element))
            else:
                assert walk.sequence is not None
                yield walk.sequence, walk.path

    def formula(self, holder: Element) -> Collected:
        if holder not in self._collected:
            name = f"formula {len(self.formulas) + 1}"
            definition = Definition("gate", name, "", holder)
            terms = terms_of(definition, self.scopes, self.problems, self.reading)
            self.problems.check()
            occurs = True
            while terms[-1].operation == "not":
                terms, occurs = terms[:-1], not occurs
            if len(terms) == 1 and terms[0].operation == "name":
                name = terms[0].name
            else:
                self.formulas[name] = terms
            self._collected[holder] = Collected(name, occurs)
        return self._collected[holder]

    def _count(self, element: Element, path: Path) -> None:
        self._steps += 1
        hint, place = "split the model", element.place
        limits.enforce(
            self._steps, limits.DOCUMENT_NODES, "steps through event trees", hint, *place
        )
        length = len(path.turns) + len(path.formulas) + len(path.factors) + len(path.conditions)
        limits.enforce(length, limits.PATH_STEPS, "steps on one path", hint, *place)

    def _enter(self, walk: _Walk, tree: Tree, callers: frozenset[Element], call: Element) -> _Walk:
        self.entered[tree.name] = tree
        fresh = _Walk(tree, walk.path, house_events=walk.house_events)
        return fresh.then(_branch(tree.initial_state), _called(tree.initial_state, callers, call))

    def _after(self, walk: _Walk, step: _Pending) -> list[_Walk]:
        """Run one instruction, and return the walks that go on from it."""
        element, callers, path = step.element, step.callers, walk.path
        match element.tag:
            case "fork":
                return self._forked(walk, element, callers)
            case "branch":
                branch = named(walk.tree.branches, element, "branch")
                return [walk.then(_branch(branch), _called(branch, callers, element))]
            case "sequence":
                sequence = self._sequence(walk.tree, element)
                return [replace(walk, sequence=sequence).then(_instructions(sequence), callers)]
            case "rule":
                rule = named(self.scopes.constructs["rule"], element, "rule").element
                return [walk.then(_instructions(rule), _called(rule, callers, element))]
            case "block":
                return [walk.then(_instructions(element), callers)]
            case "if":
                return self._decided(walk, element, callers)
            case "event-tree":
                if walk.link or not walk.sequence:
                    raise element.error(
                        "a link belongs in <define-sequence>, once", "move it there"
                    )
                return [replace(walk, link=step)]
            case "collect-formula":
                settings = tuple(sorted(walk.house_events.items()))
                formula = self.formula(element)._replace(settings=settings)
                return [replace(walk, path=path._replace(formulas=(*path.formulas, formula)))]
            case "collect-expression":
                factor = self._factor(element, walk)
                return [replace(walk, path=path._replace(factors=(*path.factors, factor)))]
            case _:
                return [self._with_house_event(walk, element)]

    def _factor(self, collector: Element, walk: _Walk) -> Value:
        factor = self._value(only_child(collector), walk)
        if factor not in self._factors:
            name = f"{walk.tree.name}.factor{len(self._factors) + 1}"
            self._factors[factor] = values.drawn_once(factor, name, self.parameters)
        return self._factors[factor]

    def _forked(self, walk: _Walk, fork: Element, callers: frozenset[Element]) -> list[_Walk]:
        heading = fork.require("functional-event")
        named(walk.tree.functional_events, fork, "functional event", "functional-event")
        if heading in walk.states:
            raise fork.error(f"a path forks twice on {quoted(heading)}", "keep one fork")
        states = [child.require("state") for child in fork.children if child.tag == "path"]
        if not states or len(set(states)) < len(fork.children):
            raise fork.error("a fork needs paths, each with a state of its own", "correct them")
        self._warn_of_like_paths(fork)
        self._record_missing_failure(fork)
        walks = []
        for state, branch in zip(states, fork.children):
            path = walk.path._replace(turns=(*walk.path.turns, (heading, state)))
            turned = replace(walk, states={**walk.states, heading: state}, path=path)
            walks.append(turned.then(_branch(branch), callers))
        return walks

    def _warn_of_like_paths(self, fork: Element) -> None:
        """Warn of two paths that collect the same formulas: most likely a <not> is missing."""
        states: dict[frozenset[Collected], str] = {}
        for path in fork.children:
            instructions = _branch(path)[:-1]
            if not instructions or any(step.tag != "collect-formula" for step in instructions):
                continue
            state = path.get("state")
            first = states.setdefault(frozenset(map(self.formula, instructions)), state)
            if first != state:
                cause = f"the paths {quoted(first)} and {quoted(state)} collect the same formula"
                self.reading.warn(cause, "put <not> around a success", path.line, path.path)

    def _record_missing_failure(self, fork: Element) -> None:
        if len(fork.children) > 1 or not _SUCCESS.fullmatch(fork.children[0].get("state")):
            return
        collectors = [step for step in _branch(fork.children[0]) if step.tag == "collect-formula"]
        if collectors and not any(self.formula(collector).occurs for collector in collectors):
            self.without_failure[fork.get("functional-event")] = None

    def _sequence(self, tree: Tree, reference: Element) -> Element:
        """SCRAM lets a tree end in another's sequence."""
        name = reference.require("name")
        owners = [owner for owner in self.trees.values() if name in owner.sequences]
        owner = owners[0] if len(owners) == 1 else tree
        self.entered.setdefault(owner.name, owner)
        return named(owner.sequences, reference, "sequence")

    def _decided(self, walk: _Walk, element: Element, callers: frozenset[Element]) -> list[_Walk]:
        if len(element.children) not in (2, 3):
            raise element.error(
                "<if> needs a condition and one or two instructions", "join more in <block>"
            )
        test, *arms = element.children
        _check_instructions(arms)
        condition = self._value(test, walk)
        ways = {True: walk.then(arms[:1], callers), False: walk.then(arms[1:], callers)}
        is_constant = all(step.operation not in ("parameter", "time") for step in condition.steps)
        if is_constant:
            number = Constants({}).number(condition.steps)
            if number.is_finite():
                return [ways[bool(number)]]
        # A parameter can still be set, so both ways are kept.
        walks = []
        for truth, way in ways.items():
            conditions = (*way.path.conditions, (condition, truth))
            walks.append(replace(way, path=way.path._replace(conditions=conditions)))
        return walks

    def _with_house_event(self, walk: _Walk, element: Element) -> _Walk:
        direction = element.get("direction") or "forward"
        if direction not in _DIRECTIONS:
            cause = f"there is no direction {quoted(direction)}"
            raise element.error(cause, suggestion(direction, _DIRECTIONS))
        setting = {house_event_set_by(element, "", self.scopes): values.truth(only_child(element))}
        if direction != "backward":
            walk = replace(walk, house_events={**walk.house_events, **setting})
        if direction != "forward":
            formulas = []
            for formula in walk.path.formulas:
                settings = dict(formula.settings) | setting
                formulas.append(formula._replace(settings=tuple(sorted(settings.items()))))
            walk = replace(walk, path=walk.path._replace(formulas=tuple(formulas)))
        return walk

    def _value(self, expression: Element, walk: _Walk) -> Value:
        return values.value(
            expression, "", self.scopes, self.reading, test=partial(self._test, walk)
        )

    def _test(self, walk: _Walk, element: Element) -> bool:
        name = element.require("name")
        if element.tag == "test-initiating-event":
            named(self.scopes.constructs["initiating-event"], element, "initiating event")
            return name == self._initiator
        state = element.require("state")
        if name not in walk.states:
            known = {key: key for tree in self.trees.values() for key in tree.functional_events}
            named(known, element, "functional event")
        return walk.states.get(name) == state

    def warn_of_tests(self) -> None:
        """Warn of a test for a state that no fork has, since it is always false."""
        elements = []
        for kind in ("event-tree", "rule"):
            for definition in self.scopes.constructs[kind].values():
                elements += post_order(definition.element)
        states: dict[str, set[str]] = defaultdict(set)  # by functional event
        for element in elements:
            if element.tag == "fork":
                heading = element.get("functional-event")
                states[heading].update(path.get("state") for path in element.children)
        for element in elements:
            if element.tag != "test-functional-event":
                continue
            heading, state = element.get("name"), element.get("state")
            if state not in states[heading]:
                cause = f"no path gives {quoted(heading)} the state {quoted(state)}"
                hint = suggestion(state, sorted(states[heading]), "check it")
                self.reading.warn(cause, hint, element.line, element.path)


def _called(definition: Element, callers: frozenset[Element], call: Element) -> frozenset[Element]:
    if definition in callers:
        raise call.error(f"{quoted(call.get('name'))} leads back to itself", "break the loop")
    hint = "flatten them"
    limits.enforce(
        len(callers), limits.PATH_STEPS, "nested branches, rules and links", hint, *call.place
    )
    return callers | {definition}


def _branch(holder: Element) -> list[Element]:
    content = content_of(holder)
    if not content or content[-1].tag not in _ENDINGS:
        raise holder.error(
            f"<{holder.tag}> leads nowhere", "end it with <fork>, <sequence> or <branch>"
        )
    _check_instructions(content[:-1])
    return content


def _instructions(holder: Element) -> list[Element]:
    content = content_of(holder)
    _check_instructions(content)
    return content


def _check_instructions(elements: list[Element]) -> None:
    for element in elements:
        tag = element.tag
        if tag in _REFUSED:
            hint = "switch between the two forms with a house event"
            raise element.error(f"<{tag}> is not supported", hint)
        if tag in _ENDINGS:
            raise element.error(f"<{tag}> is no instruction", "it must come last in its path")
        if tag not in _INSTRUCTIONS:
            raise element.error(f"<{tag}> is no instruction", suggestion(tag, _INSTRUCTIONS))
