"""The effects of many parts of an expression, from one diagram that has switches for them.

A part gets two more variables: one can fail it, and the other can make it work. Both are certain to
leave it alone, so U is as before. U given that one acts is U under that what-if. U's derivative by
the second is the gain, which the solver gives with all its digits, however small it is.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from decimal import Decimal
from typing import NamedTuple

from reliability_cli import progress, thresholds
from reliability_cli.commands.importance.effects import Effect, Question
from reliability_cli.engine.builders.compilation import is_within_reach
from reliability_cli.model.components import Component
from reliability_cli.model.failure.base import Fixed
from reliability_cli.model.structure_function import Kind
from reliability_cli.model.structures import Expression, Node, Number
from reliability_cli.model.system import System, Variable
from reliability_cli.numerics.precision import Array, as_decimal
from reliability_cli.quantification.conversion import plain
from reliability_cli.quantification.evaluator import Evaluator, evaluate
from reliability_cli.quantification.risk import Risk
from reliability_cli.quantification.snapshot import Snapshot
from reliability_cli.quantification.target import Target
from reliability_cli.transform.undefined_gates import refuse_needed

_ALWAYS_WORKS, _ALWAYS_FAILED = Fixed((0.0, 1.0)), Fixed((1.0, 0.0))


class Part(NamedTuple):
    """A part is some nodes of the logic, each with its values when failed and when working."""

    name: str
    nodes: Mapping[int, tuple[Number, Number]]


def effects_together(question: Question, parts: Sequence[Part]) -> dict[str, Effect]:
    """Return the effects from one diagram, which is small if the parts are independent."""
    if not parts:
        return {}
    return _effects(question, _with_switches(question, parts), parts)


def effects_in_batches(question: Question, parts: Sequence[Part]) -> dict[str, Effect]:
    """Return the effects of parts that overlap, from as few diagrams as stay small."""
    effects: dict[str, Effect] = {}
    for batch, system in _batches(question, parts):
        progress.report("ranking what is shared", len(effects) / len(parts))
        effects |= _effects(question, system, batch)
    return effects


def logic_of(system: System) -> Expression:
    logic = system.structure_function.structure
    assert isinstance(logic, Expression)
    return logic


def _batches(question: Question, parts: Sequence[Part]) -> Iterator[tuple[Sequence[Part], System]]:
    """Try all the parts at once. A batch shrinks after a failure, and grows after successes."""
    if not parts:
        return
    plain_size = question.whole.compiled.size + len(logic_of(question.system).nodes)
    budget = thresholds.SWITCHED_DIAGRAM_GROWTH * plain_size
    size, successes = len(parts), 0
    while parts:
        batch = parts[:size]
        system = _with_switches(question, batch)
        if len(batch) > 1 and not is_within_reach(system.structure_function, budget):
            size, successes = max(len(batch) // 4, 1), 0
            continue
        yield batch, system
        parts, successes = parts[size:], successes + 1
        if successes > 2:
            size *= 2


def _effects(question: Question, system: System, parts: Sequence[Part]) -> dict[str, Effect]:
    refuse_needed(question.model.undefined_gates, system.structure_function)
    target = Target(system, 0)
    if risk := question.whole.risk:
        target = Target.of_risk(Risk.built(system, risk.terms), question.whole.function)
    elif len(target.compiled.values) == 1:  # No switch can change whether the demand is met.
        unchanged = Effect(question.unavailability, Decimal(0), question.unavailability)
        return {part.name: unchanged for part in parts}
    target.require_data(question.when)  # A switch can bring in components that had no effect.
    first, end = len(question.system.variables), len(system.variables)
    failing, mending = slice(first, end, 2), slice(first + 1, end, 2)

    def if_working(snapshot: Snapshot) -> Array:
        return snapshot.if_working[0, mending, 0]

    def gain(snapshot: Snapshot) -> Array:
        return snapshot.marginal[0, mending, 0]

    def if_failed(snapshot: Snapshot) -> Array:
        return snapshot.if_failed[0, failing, 0]

    def compute(evaluator: Evaluator) -> dict[str, Array]:
        return dict(zip(Effect._fields, evaluator.means(if_working, gain, if_failed)))

    arrays = evaluate(target, question.when, compute, all_components=True)
    columns = [plain(arrays[field][:, 0]) for field in Effect._fields]
    return {part.name: Effect(*map(as_decimal, values)) for part, *values in zip(parts, *columns)}


def _with_switches(question: Question, parts: Sequence[Part]) -> System:
    """Return the system of the one function, which is 1 where it meets the demand."""
    system, switches = question.system, []
    for part in parts:
        for name, model in zip(_switch_names(part), (_ALWAYS_WORKS, _ALWAYS_FAILED)):
            switches.append(Variable(name, Kind.DERIVED, Component(name, {}), model))
    variables = (*system.variables, *switches)
    function = system.structure_function
    functions = function.functions if question.whole.risk else (question.whole.function,)
    demand = question.demand if question.whole.compiled.is_multi_state else None
    order = function.order
    if function.given_order is not None:
        order = (*range(len(system.variables), len(variables)), *function.given_order)
    function = replace(
        function,
        structure=_SwitchBuilder(logic_of(system)).build(parts, functions, demand),
        functions=functions,
        names=tuple(variable.name for variable in variables),
        kinds=tuple(variable.kind for variable in variables),
        states=tuple(variable.states for variable in variables),
        order=order,
        named_levels=0,
    )
    return replace(system, variables=variables, structure_function=function)


def _switch_names(part: Part) -> tuple[str, str]:
    return f"[switch that fails {part.name}]", f"[switch that mends {part.name}]"


class _SwitchBuilder:
    """It copies an expression, and puts the switches above the nodes of each part."""

    def __init__(self, logic: Expression) -> None:
        self._logic = logic
        self._nodes: list[Node] = []
        self._leaves: dict[str, int] = {}

    def build(
        self, parts: Sequence[Part], functions: Sequence[str], demand: Number | None
    ) -> Expression:
        owners: dict[int, Part] = {}
        for part in parts:
            owners |= dict.fromkeys(part.nodes, part)
        copies: list[int] = []
        for position, node in enumerate(self._logic.nodes):
            arguments = tuple(copies[argument] for argument in node.arguments)
            copy = self._append(node._replace(arguments=arguments))
            if position in owners:
                copy = self._switched(copy, owners[position], *owners[position].nodes[position])
            copies.append(copy)
        roots = {name: copies[self._logic.roots[name]] for name in functions}
        if demand is not None:
            least = self._append(Node("constant", value=demand))
            roots = {name: self._append(Node(">=", (root, least))) for name, root in roots.items()}
        return replace(self._logic, nodes=tuple(self._nodes), roots=roots)

    def _switched(self, body: int, part: Part, failed: Number, working: Number) -> int:
        """`and` is the minimum and `or` the maximum, so this serves any number of levels."""
        failing, mending = (self._switch(name, failed, working) for name in _switch_names(part))
        worse, better = ("or", "and") if self._logic.fault_tree else ("and", "or")
        failable = self._append(Node(worse, (body, failing)))
        return self._append(Node(better, (failable, mending)))

    def _switch(self, name: str, failed: Number, working: Number) -> int:
        if name not in self._leaves:
            self._leaves[name] = self._append(Node("component", name=name))
        low, high = sorted((failed, working))
        if (low, high) == (0, 1):
            return self._leaves[name]
        values = [self._append(Node("constant", value=value)) for value in (high, low)]
        return self._append(Node("if", (self._leaves[name], *values)))

    def _append(self, node: Node) -> int:
        self._nodes.append(node)
        return len(self._nodes) - 1
