"""Choose the coupled sets of a graph, and give each a process of its own."""

from collections.abc import Sequence
from typing import NamedTuple

from reliability_cli import thresholds
from reliability_cli.engine.markov.chain import Chain
from reliability_cli.engine.markov.coupled import CoupledSet, RideThrough, chain_of
from reliability_cli.engine.markov.coupling import Part, enclosing_gates, split
from reliability_cli.engine.markov.graph import Graph
from reliability_cli.engine.markov.moves import TooLarge
from reliability_cli.engine.markov.process import CREWS, DYNAMIC, Process, beneath
from reliability_cli.engine.markov.rewriting import refuse_recovering_inputs
from reliability_cli.errors import InputError, quoted
from reliability_cli.model.system import System


class Partition(NamedTuple):
    graph: Graph  # Its static gates take the outputs of the parts.
    parts: list[Part]
    sets: tuple[CoupledSet, ...]
    trials: Sequence[Chain | None] = ()  # They are held so that the sets need not generate them.


def partition(system: System, graph: Graph, roots: Sequence[int]) -> Partition:
    """Return the smallest sets, but let a large one take in the static gates around it.

    That can make its chain smaller: its outputs no longer tell alike members apart, and more of
    its past can be forgotten.
    """
    refuse_recovering_inputs(graph, roots)
    trials: dict[tuple[Process, int], Chain | None] = {}

    def fits(coupled: CoupledSet, most_states: int) -> bool:
        key = coupled.process, most_states
        if key not in trials:
            try:
                trials[key] = chain_of(*key)
            except TooLarge:
                trials[key] = None
        return trials[key] is not None

    smallest = chosen = _partition(system, graph, roots, [])
    absorbed: list[int] = []
    for part, coupled in zip(smallest.parts, smallest.sets):
        if len(part.outputs) < 2 or fits(coupled, thresholds.WIDEN_ABOVE_STATES):
            continue
        gates = enclosing_gates(graph.elements, roots, part)
        if not gates or not _has_constant_rates(graph, gates):
            continue
        wider = _partition(system, graph, roots, [*absorbed, *gates])
        (widened,) = [
            candidate
            for wider_part, candidate in zip(wider.parts, wider.sets)
            if gates[0] in wider_part.elements
        ]
        if widened.has_constant_rates and fits(widened, thresholds.WIDENED_CHAIN_STATES):
            chosen, absorbed = wider, [*absorbed, *gates]
    return chosen._replace(trials=list(trials.values()))


def _has_constant_rates(graph: Graph, gates: Sequence[int]) -> bool:
    """Tell whether a chain can hold all that is under these gates."""
    unfit = graph.events.unfit | graph.events.ageing
    for position in beneath(graph.elements, gates):
        operation, _, _, event, *_ = graph.elements[position]
        if operation == "ride_through" or (event and event.owner in unfit):
            return False
    return True


def _partition(
    system: System, graph: Graph, roots: Sequence[int], absorbed: Sequence[int]
) -> Partition:
    graph = graph.fork()
    parts = split(graph, roots, absorbed)
    return Partition(graph, parts, tuple(_coupled_set(system, graph, part) for part in parts))


def _coupled_set(system: System, graph: Graph, part: Part) -> CoupledSet:
    """Number the part's elements and owners from 0, so that equal parts become equal processes."""
    members = set(part.elements)
    constants = beneath(graph.elements, part.elements) - members
    positions = [*sorted(constants), *part.elements]
    local = {position: number for number, position in enumerate(positions)}
    elements, names = [], []
    owners: dict[int, int] = {}
    events: dict[int, list[int]] = {}
    for position in positions:
        element = graph.elements[position].renumbered(local.__getitem__)
        if element.event:
            owner = element.event.owner
            if owner in graph.events.unfit:
                raise _unfit(system, graph.variable_of[position])
            event = element.event._replace(owner=owners.setdefault(owner, len(owners)))
            element = element._replace(event=event)
            if event.is_coin:
                names.append(graph.names[position])
            else:
                events.setdefault(graph.variable_of[position], []).append(local[position])
        elif element.operation in (*DYNAMIC, *CREWS) and position in graph.names:
            names.append(graph.names[position])
        elements.append(element)
    ride_throughs = [
        RideThrough(output, graph.names[position], int(graph.fault_tree))
        for output, position in enumerate(part.outputs)
        if graph.elements[position].operation == "ride_through"
    ]
    outputs = tuple(local[position] for position in part.outputs)
    return CoupledSet(
        process=Process(tuple(elements), outputs, graph.fault_tree),
        owners=tuple(graph.events.owners[owner] for owner in owners),
        events={variable: tuple(own) for variable, own in events.items()},
        members=tuple(system.variables[variable].name for variable in events),
        names=tuple(dict.fromkeys(names)),
        ride_throughs=tuple(ride_throughs),
        has_constant_rates=graph.events.ageing.isdisjoint(owners),
    )


def _unfit(system: System, index: int) -> InputError:
    variable = system.variables[index]
    is_tested = variable.failure_model is not None and variable.failure_model.is_tested
    what = "proof tests" if is_tested else "a probability that is an expression in time"
    cause = f"{quoted(variable.name)} has {what}, which no Markov chain can hold"
    return InputError(cause, "give it constant rates", *variable.written.place)
