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
_ROUNDING = Decimal("1e-15")  # of a sum of factors


def settled_trees(model: Model, constants: Constants) -> dict[str, EventTree]:
    """Make each frequency a year's, and keep only the paths whose conditions hold."""
    settled = {}
    for initiator, tree in model.event_trees.items():
        paths = tuple(path for path in tree.paths if _exists(path, constants))
        for factor in dict.fromkeys(factor for path in paths for factor in path.factors):
            _check(factor, 0, "a collected expression", constants)
        reached = {path.sequence for path in paths}
        sequences = {name: sequence for name, sequence in tree.sequences.items() if name in reached}
        frequency = model.scenario.frequencies.get(initiator, tree.frequency)
        if frequency is not None:
            frequency = per_year(frequency, initiator, constants)
        settled[initiator] = tree._replace(sequences=sequences, paths=paths, frequency=frequency)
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
    if not values:
        return Value((_ONE,))
    if len(values) == 1:
        return values[0]
    steps = [step for value in values for step in value.steps]
    return Value((*steps, Step("mul", len(values))), "", values[0].place)


def as_top_event(
    function: str, paths: Sequence[Path], constants: Constants
) -> tuple[Logic, list[Component]]:
    """Return a sequence's logic, and the events that stand for its paths' factors.

    Such paths are summed, so each is taken only if no earlier one is: its event has the
    probability wᵢ / (1 − w₁ − … − wᵢ₋₁).
    """
    logic = [path.formulas for path in paths if not path.factors]
    weighted = [path for path in paths if path.factors]
    weights = [product(path.factors) for path in weighted]
    total = Decimal(1 if logic else 0)
    for weight in weights:
        if not constants.depends_on_time(weight.steps):
            total += constants.number(weight.steps)
    if total > 1 + _ROUNDING:
        cause = f"the factors of {quoted(function)} sum past 1, so it cannot be a top event"
        raise InputError(cause, f"use `sequences()`, or give `end={function}`")
    hint = f"give `end={function}`"
    limits.enforce(len(weighted), limits.TOP_EVENT_PATHS, "paths with factors in a top event", hint)
    events: list[Component] = []
    remainder: Steps = (_ONE,)
    for number, (path, weight) in enumerate(zip(weighted, weights), 1):
        share = weight._replace(steps=(*weight.steps, *remainder, Step("div", 2)), text="")
        name = f"[{function} path {number}]"
        earlier = (Collected(event.name, False) for event in events)
        logic.append((*earlier, Collected(name), *path.formulas))
        events.append(Component(name, {"q": share}, place=weight.place))
        remainder = (*remainder, *weight.steps, Step("sub", 2))
    return tuple(logic), events


def flags_among(components: Mapping[str, Component], kept: Collection[str]) -> dict[str, bool]:
    """Return the events whose probability is written as 0 or 1, and whether each has occurred."""
    flags = {}
    for name, component in components.items():
        if name in kept or len(component.data) != 1:
            continue
        ((key, value),) = component.data.items()
        if key == "q" and value.literal in (0, 1):
            flags[name] = value.literal == 1
        elif key == "p" and value.literal in (0, 1):
            flags[name] = value.literal == 0
    return flags


def with_roots(tree: Expression, roots: Iterable[tuple[str, Logic]], shared: bool) -> Expression:
    """Return the fault tree with a root added for each of these."""
    builder = _RootBuilder(tree)
    added = {name: builder.root(logic) for name, logic in roots}
    return replace(tree, nodes=tuple(builder.nodes), roots={**tree.roots, **added}, shared=shared)


class _RootBuilder:
    """It appends the gates of paths to a fault tree. Each method returns a node's position."""

    def __init__(self, tree: Expression) -> None:
        self.nodes = list(tree.nodes)
        self._tree = tree
        self._by_formula: dict[Collected, int] = {}
        self._by_node: dict[Node, int] = {}

    def root(self, logic: Logic) -> int:
        paths = []
        for formulas in logic:
            paths.append(self._joined("and", [self._formula(formula) for formula in formulas]))
        return self._joined("or", paths)

    def _formula(self, formula: Collected) -> int:
        if formula not in self._by_formula:
            if formula.root in self._tree.roots:
                root = self._tree.roots[formula.root]
                position = self._with_settings(root, dict(formula.settings))
            else:
                position = self._append(Node("component", name=formula.root))
            if not formula.occurs:
                position = self._append(Node("not", (position,)))
            self._by_formula[formula] = position
        return self._by_formula[formula]

    def _with_settings(self, root: int, settings: Mapping[str, bool]) -> int:
        """Copy whatever lies between the root and the house events or initiators that are set."""
        if not settings:
            return root
        copies: dict[int, int] = {}
        for position in dependencies(self._tree.nodes, [root]):
            node = self._tree.nodes[position]
            if node.operation in ("house", "component") and node.name in settings:
                copies[position] = self._append(Node("constant", value=int(settings[node.name])))
            elif not copies.keys().isdisjoint(node.arguments):
                arguments = tuple(copies.get(argument, argument) for argument in node.arguments)
                copies[position] = self._append(node._replace(arguments=arguments))
        return copies.get(root, root)

    def _joined(self, operation: str, inputs: Sequence[int]) -> int:
        if not inputs:
            return self._append(Node("constant", value=int(operation == "and")))
        if len(inputs) == 1:
            return inputs[0]
        return self._append(Node(operation, tuple(inputs)))

    def _append(self, node: Node) -> int:
        if node not in self._by_node:
            self._by_node[node] = len(self.nodes)
            self.nodes.append(node)
            hint = "set house events on fewer paths"
            limits.enforce(len(self.nodes), limits.DOCUMENT_NODES, "gates in the sequences", hint)
        return self._by_node[node]
