"""Event trees for one scenario, and the logic of their sequences."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import replace
from decimal import Decimal

from reliability_cli import limits
from reliability_cli.errors import InputError, quoted
from reliability_cli.model.components import Component
from reliability_cli.model.event_trees import Collected, EventTree, Path
from reliability_cli.model.model import Model
from reliability_cli.model.structures import Expression, Node, dependencies
from reliability_cli.model.values.value import Step, Steps, Value
from reliability_cli.transform.constants import Constants
from reliability_cli.transform.dimensions import check_dimension

Logic = tuple[tuple[Collected, ...], ...]  # an OR of ANDs
_ONE = Step("number", 0, Decimal(1))


def settled_trees(model: Model, constants: Constants) -> dict[str, EventTree]:
    """Each frequency is a year's, and only the paths whose conditions hold are left."""
    settled = {}
    for name, tree in model.event_trees.items():
        paths = tuple(path for path in tree.paths if _exists(path, constants))
        for factor in dict.fromkeys(each for path in paths for each in path.factors):
            _check(factor, 0, "a collected expression", constants)
        reached = {path.sequence for path in paths}
        frequency = model.scenario.frequencies.get(name, tree.frequency)
        settled[name] = tree._replace(
            sequences={key: each for key, each in tree.sequences.items() if key in reached},
            paths=paths,
            frequency=frequency and per_year(frequency, name, constants),
        )
    return settled


def _exists(path: Path, constants: Constants) -> bool:
    for condition, wanted in path.conditions:
        if constants.depends_on_time(condition.steps):
            raise InputError("a condition depends on the time", "use a constant", *condition.place)
        number = constants.number(condition.steps)
        if not number.is_finite():
            raise InputError("a condition has no value", "correct it", *condition.place)
        if bool(number) != wanted:
            return False
    return True


def per_year(frequency: Value, initiator: str, constants: Constants) -> Value:
    """Check an initiator's frequency, and return it as the number of times in a year."""
    what = f"the frequency of {quoted(initiator)}"
    if constants.depends_on_time(frequency.steps):
        raise InputError(f"{what} depends on the time", "give a constant", *frequency.place)
    _check(frequency, -1, what, constants)
    return constants.in_standard_unit("frequency", frequency)


def _check(value: Value, dimension: int, what: str, constants: Constants) -> None:
    constants.check_domains(value)
    check_dimension(constants.dimension(value), dimension, value, what)
    if not constants.depends_on_time(value.steps):
        number = constants.number(value.steps)
        if not (number.is_finite() and number >= 0):
            fault = "is negative" if number.is_finite() else "has no value"
            raise InputError(f"{what} {fault}", "give 0 or more", *value.place)


def product(values: Sequence[Value]) -> Value:
    if len(values) < 2:
        return values[0] if values else Value((_ONE,))
    steps = (*(step for each in values for step in each.steps), Step("mul", len(values)))
    return Value(steps, "", values[0].place)


def as_top_event(
    function: str, paths: Sequence[Path], constants: Constants
) -> tuple[Logic, list[Component]]:
    """A sequence's logic, and the events that stand for its paths' factors.

    Such paths are summed, so each is taken only if no earlier one is: its event has the
    probability wᵢ / (1 − w₁ − … − wᵢ₋₁).
    """
    plain = tuple(path.formulas for path in paths if not path.factors)
    weighted = [path for path in paths if path.factors]
    weights = [product(path.factors) for path in weighted]
    constant = (w.steps for w in weights if not constants.depends_on_time(w.steps))
    if weighted and sum(map(constants.number, constant), Decimal(bool(plain))) > 1 + Decimal(
        "1e-15"
    ):
        cause = f"the factors of {quoted(function)} sum past 1, so it cannot be a top event"
        raise InputError(cause, f"use `sequences()`, or give `end={function}`")
    hint = f"give `end={function}`"
    limits.enforce(len(weighted), limits.TOP_EVENT_PATHS, "paths with factors in a top event", hint)
    logic, events = list(plain), list[Component]()
    left: Steps = (_ONE,)
    for number, (path, weight) in enumerate(zip(weighted, weights), 1):
        share = weight._replace(steps=(*weight.steps, *left, Step("div", 2)), text="")
        name = f"[{function} path {number}]"
        earlier = (Collected(each.name, False) for each in events)
        logic.append((*earlier, Collected(name), *path.formulas))
        events.append(Component(name, {"q": share}, place=weight.place))
        left = (*left, *weight.steps, Step("sub", 2))
    return tuple(logic), events


def flags_among(components: Mapping[str, Component], kept: Collection[str]) -> dict[str, bool]:
    """The events whose probability is written as 0 or 1, each with whether it has occurred."""
    flags = {}
    for name, component in components.items():
        literals = {key: value.literal for key, value in component.data.items()}
        if name not in kept and len(literals) == 1:
            ((key, number),) = literals.items()
            if key in ("p", "q") and number in (0, 1):
                flags[name] = (key == "q") == (number == 1)
    return flags


def with_roots(tree: Expression, roots: Iterable[tuple[str, Logic]], shared: bool) -> Expression:
    """The fault tree with a root added for each of these."""
    nodes = list(tree.nodes)
    placed: dict[Collected, int] = {}
    copies: dict[Node, int] = {}

    def append(node: Node) -> int:
        if node not in copies:
            copies[node] = len(nodes)
            nodes.append(node)
            hint = "set house events on fewer paths"
            limits.enforce(len(nodes), limits.DOCUMENT_NODES, "gates in the sequences", hint)
        return copies[node]

    def position(formula: Collected) -> int:
        if formula not in placed:
            if formula.root not in tree.roots:
                at = append(Node("component", name=formula.root))
            else:
                at = flavoured(tree.roots[formula.root], dict(formula.house_events))
            placed[formula] = at if formula.occurs else append(Node("not", (at,)))
        return placed[formula]

    def flavoured(root: int, settings: Mapping[str, bool]) -> int:
        """A copy of whatever lies between the root and the house events that are set."""
        moved: dict[int, int] = {}
        for at in dependencies(tree.nodes, [root]) if settings else ():
            node = tree.nodes[at]
            if node.operation in ("house", "component") and node.name in settings:
                moved[at] = append(Node("constant", value=int(settings[node.name])))
            elif not moved.keys().isdisjoint(node.arguments):
                arguments = tuple(moved.get(each, each) for each in node.arguments)
                moved[at] = append(node._replace(arguments=arguments))
        return moved.get(root, root)

    def joined(operation: str, arguments: Iterable[int]) -> int:
        inputs = tuple(arguments)
        if not inputs:
            return append(Node("constant", value=int(operation == "and")))
        return append(Node(operation, inputs)) if len(inputs) > 1 else inputs[0]

    added = {
        name: joined("or", (joined("and", map(position, path)) for path in logic))
        for name, logic in roots
    }
    return replace(tree, nodes=tuple(nodes), roots={**tree.roots, **added}, shared=shared)
