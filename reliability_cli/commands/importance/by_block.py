"""The importance of each named block, gate and instance of an assembly."""

from bisect import bisect_right
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from decimal import Decimal
from functools import cached_property

from reliability_cli import progress
from reliability_cli.commands.importance import switches
from reliability_cli.commands.importance.effects import (
    Effect,
    Question,
    chosen_measures,
    level_values,
    measures_of,
    result_of,
    unavailability_at,
)
from reliability_cli.commands.importance.switches import Part, logic_of
from reliability_cli.engine.preprocess.logic import XOR, Gate, Logic
from reliability_cli.engine.preprocess.modules import split
from reliability_cli.errors import InputError, listed
from reliability_cli.model.model import Model
from reliability_cli.model.ranges import ranges
from reliability_cli.model.structure_function import StructureFunction
from reliability_cli.model.structures import Expression, Node, Number, dependencies, named_positions
from reliability_cli.quantification.conversion import plain_number
from reliability_cli.quantification.target import Target, targets_of
from reliability_cli.quantification.times import When
from reliability_cli.results.result import Result
from reliability_cli.transform.functions import select_functions
from reliability_cli.transform.other_functions import resolve_nodes
from reliability_cli.transform.resolve import copies_in, resolve_data
from reliability_cli.transform.undefined_gates import refuse_needed
from reliability_cli.transform.what_if import failed_and_working, what_if


class Blocks:
    """It holds what is known of a model's blocks, whichever function is analysed."""

    def __init__(self, model: Model, when: When) -> None:
        self._model, self._when = model, when
        system, copies = resolve_data(model), copies_in(model)
        nodes = system.structure.nodes if isinstance(system.structure, Expression) else ()
        components = {variable.name: variable.written for variable in system.variables}
        left_out = {*model.substitutions, *model.undefined_gates}
        bounds = ranges(nodes, components)
        # Each block has these values when it is failed and when it works.
        self.extremes: dict[str, tuple[Number, Number]] = {}
        for node, node_bounds in zip(nodes, bounds):
            if node.operation == "named" and node.name not in left_out:
                extremes = failed_and_working(node_bounds, system.is_fault_tree)
                self.extremes.setdefault(node.name, extremes)
        if not self.extremes:
            cause = "the model has no named block, gate or instance of an assembly"
            raise InputError(cause, "name some under `blocks`, or leave out `by=`", model.path)
        self.forced = what_if(model, copies, components, system.groups, system.structure).forced

    @cached_property
    def probabilities(self) -> dict[str, Decimal | None]:
        """Return the probability that each is failed, or None if it lacks the data."""
        probabilities: dict[str, Decimal | None] = dict.fromkeys(self.extremes)
        is_dynamic = resolve_data(self._model).dynamics is not None
        for done, (name, target) in enumerate(self._alone() if is_dynamic else self._together()):
            progress.report("solving each block", done / len(probabilities))
            if not target.missing(self._when is not None):
                is_binary = not is_dynamic or target.system.is_fault_tree
                failed = 0 if is_binary else self.extremes[name][0]
                level = bisect_right(level_values(target), failed)
                probabilities[name] = unavailability_at(target, level, self._when)
        for name, block in self.forced.items():
            if name in self.extremes:
                probabilities[name] = Decimal(block.value == self.extremes[name][0])
        return probabilities

    def _alone(self) -> Iterator[tuple[str, Target]]:
        """Yield each block as the model's only function, with all that it depends on."""
        for name in self.extremes:
            (target,) = targets_of(select_functions(self._model, [name]))
            if not target.risk:
                yield name, target

    def _together(self) -> Iterator[tuple[str, Target]]:
        """Yield each block as a binary function of one system, which is resolved only once."""
        system = resolve_nodes(self._model, [])
        logic = logic_of(system)
        nodes, roots = list(logic.nodes), {}
        for name, position in _first_positions(logic).items():
            if name not in self.extremes:
                continue
            failed, working = self.extremes[name]
            roots[name] = position
            if {failed, working} != {0, 1}:
                nodes.append(Node("constant", value=failed))
                nodes.append(Node(">=" if logic.fault_tree else ">", (position, len(nodes) - 1)))
                roots[name] = len(nodes) - 1
        logic = replace(logic, nodes=tuple(nodes), roots=roots)
        function = replace(system.structure_function, structure=logic, named_levels=0)
        names = [name for name in roots if self._is_defined(replace(function, functions=(name,)))]
        system = replace(system, structure_function=replace(function, functions=tuple(names)))
        for position, name in enumerate(names):
            yield name, Target(system, position)

    def _is_defined(self, function: StructureFunction) -> bool:
        try:
            refuse_needed(self._model.undefined_gates, function)
        except InputError:
            return False
        return True


def result(question: Question, blocks: Blocks, asked: Sequence[str]) -> Result:
    names = chosen_measures(question, asked, ("ci", "raw", "rrw"), "a block")
    if question.is_dynamic:
        effects = _by_what_if(question, list(blocks.extremes))
    else:
        effects = _by_switches(question, blocks, blocks.extremes)
        for name in blocks.forced.keys() & blocks.extremes.keys():
            effects |= _by_switches(_held(question, blocks, name), blocks, [name])
    unavailability = question.unavailability
    no_effect = Effect(unavailability, Decimal(0), unavailability)
    rows, notes = [], []
    for name, q in blocks.probabilities.items():
        measures = measures_of(effects.get(name, no_effect), unavailability, names)
        rows.append({"component": name, "q": plain_number(q), **measures})
    if lacking := [name for name, q in blocks.probabilities.items() if q is None]:
        notes.append(f"q is undefined over an initiator or missing data: {listed(lacking, 4)}")
    answer = result_of(question, rows, names, "Each block as a whole", notes)
    if "description" in answer.columns:
        for row in answer.rows:
            row["description"] = question.system.descriptions.get(row["component"], "")
    return answer


def _by_what_if(question: Question, names: Sequence[str]) -> dict[str, Effect]:
    """Solve the model twice for each block, which is right however its parts depend on others."""
    effects = {}
    for done, name in enumerate(names):
        progress.report("ranking the blocks", done / len(names))
        if_failed = question.unavailability_in(question.target_under({name: 0}))
        effect = question.effect_of(question.target_under({name: None}))
        effects[name] = effect._replace(if_failed=if_failed)
    return effects


def _by_switches(question: Question, blocks: Blocks, names: Iterable[str]) -> dict[str, Effect]:
    """Return the effects of those of these blocks that lie under the function."""
    logic, risk = logic_of(question.system), question.whole.risk
    functions = question.system.functions if risk else [question.whole.function]
    roots = [logic.roots[function] for function in functions]
    positions: dict[str, list[int]] = {name: [] for name in names}
    for position in dependencies(logic.nodes, roots):  # Event trees make copies of a gate.
        node = logic.nodes[position]
        if node.operation == "named" and node.name in positions:
            positions[node.name].append(position)
    modules = _modules(logic.nodes, roots)
    independent, overlapping = [], []
    for name, copies in positions.items():
        part = Part(name, dict.fromkeys(copies, blocks.extremes[name]))
        if len(copies) == 1 and copies[0] in modules:
            independent.append(part)
        elif copies:
            overlapping.append(part)
    effects = switches.effects_together(question, independent)
    return effects | switches.effects_in_batches(question, overlapping)


def _held(question: Question, blocks: Blocks, name: str) -> Question:
    """Return the question with a forced block named again, since a what-if folds it away."""
    freed = question.target_under({}, free=[name])
    system = freed.risk.system if freed.risk else freed.system
    logic = logic_of(system)
    nodes = [Node("constant", value=blocks.forced[name].value)]
    for node in logic.nodes:
        arguments = tuple(argument + 1 for argument in node.arguments)
        is_held = node.operation == "named" and node.name == name
        nodes.append(node._replace(arguments=(0,) if is_held else arguments))
    roots = {function: root + 1 for function, root in logic.roots.items()}
    logic = replace(logic, nodes=tuple(nodes), roots=roots)
    function = replace(question.system.structure_function, structure=logic)
    system, whole = replace(question.system, structure_function=function), question.whole
    if whole.risk:
        return replace(question, whole=replace(whole, risk=replace(whole.risk, system=system)))
    return replace(question, whole=replace(whole, system=system, source=whole.compiled))


def _first_positions(logic: Expression) -> dict[str, int]:
    """Return each block as it is written, and not a copy with a path's house events."""
    last = len(logic.nodes) - 1
    return {name: last - position for name, position in named_positions(logic.nodes[::-1]).items()}


def _modules(nodes: Sequence[Node], roots: Sequence[int]) -> set[int]:
    """Return the nodes that share nothing with the rest.

    Only the edges matter, so each node stands as an XOR gate, which `split` never regroups.
    """
    graph = Logic()
    inputs_by_gate = [*(node.arguments for node in nodes), roots]  # The last joins the roots.
    graph.gates = [Gate(XOR, tuple(2 * node for node in inputs)) for inputs in inputs_by_gate]
    return set(split(graph, 2 * len(nodes))) - {len(nodes)}
