"""Restate a system's dynamics in the rows of `Histories` and the literals of its gates."""

from typing import NamedTuple

import numpy as np

from reliability_cli.engine.conditions import Condition
from reliability_cli.engine.simulation.clocks import Clocks, has_last_stage
from reliability_cli.engine.simulation.gates import Gates
from reliability_cli.engine.simulation.histories import Histories
from reliability_cli.engine.simulation.scope import below, scope_of, within
from reliability_cli.engine.simulation.static_gates import WORKS, StaticGates
from reliability_cli.errors import InputError, quoted
from reliability_cli.model.dynamics import Dynamics
from reliability_cli.model.failure.base import Fixed
from reliability_cli.model.structures import Number
from reliability_cli.model.system import System


class Group(NamedTuple):
    need: int
    members: list[tuple[int, list[int]]]  # Each has the literal for being sound, and its clocks.


class Crew(NamedTuple):
    size: int
    priority: bool
    clocks: list[int]
    places: slice


class SpareInput(NamedTuple):
    gate: int  # This is a row of `memory`.
    place: int
    clocks: list[int]
    gates: list[int]


class Dependency(NamedTuple):
    trigger: int
    probability: float
    pending: slice


def simulated_variables(system: System, function: str, condition: Condition) -> list[int]:
    """Return the variables that the function names, and those that can act on them."""
    if system.dynamics is None:
        return condition.variables
    return sorted(scope_of(system.dynamics, system.structure_function, function).variables)


class Wiring:
    def __init__(self, system: System, function: str, level: Number, condition: Condition) -> None:
        """The system is up where the function is at `level` or above, as `condition` says too."""
        self._system = system
        variables = simulated_variables(system, function, condition)
        self.clocks = Clocks({index: system.variables[index] for index in variables})
        self.groups: list[Group] = []
        self.crews: list[Crew] = []
        self.spare_inputs: list[SpareInput] = []
        self.dependencies: list[Dependency] = []
        self.dependents: list[int] = []  # Each row of `pending` stands for this clock.
        self.restrictions: list[tuple[str, slice]] = []
        self.restricted: list[int] = []  # Each row of `restricted` stands for this literal.
        self.fixed_events: list[int] = []  # Under restrictions, these clocks may start failed.
        self.dormancy = np.ones(len(self.clocks))
        self.start_failure = np.zeros(len(self.clocks))
        self.gates: Gates | StaticGates
        if system.dynamics is None:
            self.gates, self.works = StaticGates(condition, self.clocks), WORKS
            return
        scope = scope_of(system.dynamics, system.structure_function, function)
        dynamics = within(system.dynamics, scope)
        self.gates = Gates(dynamics, system.structure_function, sorted(scope.nodes), self.clocks)
        root = dynamics.logic.roots[function]
        self.works = self.gates.literal(root, level) ^ dynamics.logic.fault_tree
        self._wire_standby(dynamics, self.gates)
        self._wire_crews(dynamics)
        self._wire_dependencies(dynamics, self.gates)
        self._wire_restrictions(dynamics, self.gates)

    @property
    def rows(self) -> int:
        return len(self.clocks) + len(self.gates.delays)

    def new_histories(self, count: int) -> Histories:
        """Return histories in which nothing has failed, and no clock is set."""

        def flags(rows: int) -> np.ndarray:
            return np.zeros((rows, count), bool)

        rows, gates = self.rows, len(self.gates.memory_rows)
        histories = Histories(
            now=np.zeros(count),
            is_down=np.zeros(count, bool),
            remaining=np.full((rows, count), np.inf),
            failed=flags(rows),
            idle=flags(rows),
            starting=flags(rows if self.start_failure.any() else 0),
            waiting=flags(rows if self.crews else 0),
            blocked=flags(rows if self.restrictions else 0),
            levels=np.zeros((rows if self._system.most_states > 2 else 0, count), np.uint8),
            places=np.zeros((sum(len(crew.clocks) for crew in self.crews), count), np.uint16),
            memory=np.zeros((gates, count), np.int32),
            dormant_gates=flags(gates),
            triggered=flags(len(self.dependencies)),
            pending=flags(len(self.dependents)),
            deferred=flags(len(self.dependents)),
            restricted=flags(len(self.restricted)),
        )
        for spare in self.spare_inputs:
            histories.idle[spare.clocks] = histories.dormant_gates[spare.gates] = True
        return histories

    def _wire_standby(self, dynamics: Dynamics, gates: Gates) -> None:
        clocks_of, rows = self.clocks.of_variables, gates.memory_rows
        for variable, quantity in dynamics.dormancy.items():
            self.dormancy[clocks_of([variable])] = quantity.point
        for variable, quantity in dynamics.start_failure.items():
            self.start_failure[clocks_of([variable])[:1]] = quantity.point
        for group in dynamics.groups:
            members = zip(map(gates.literal, group.members), map(clocks_of, group.contents))
            self.groups.append(Group(group.need, list(members)))
        for position, modules in dynamics.spare_gates.items():
            for place, module in enumerate(modules):
                inner = [rows[gate] for gate in module.spare_gates if gate in rows]
                spare = SpareInput(rows[position], place, clocks_of(module.variables), inner)
                self.spare_inputs.append(spare)

    def _wire_crews(self, dynamics: Dynamics) -> None:
        first = 0
        for crew in dynamics.crews:
            clocks = self.clocks.of_variables(crew.members)
            clocks = [clock for clock in clocks if self.clocks.mean_repairs[clock] < np.inf]
            if len(clocks) > crew.size:
                places = slice(first, first + len(clocks))
                self.crews.append(Crew(crew.size, crew.priority, clocks, places))
                first = places.stop

    def _wire_dependencies(self, dynamics: Dynamics, gates: Gates) -> None:
        for dependency in dynamics.dependencies:
            first = len(self.dependents)
            for variable in dependency.dependents:
                if variable not in self._system.pinned:
                    self.dependents += self.clocks.of_variables([variable])[:1]
            probability = dependency.probability.point if dependency.probability else 1.0
            pending = slice(first, len(self.dependents))
            self.dependencies.append(
                Dependency(gates.literal(dependency.trigger), probability, pending)
            )

    def _wire_restrictions(self, dynamics: Dynamics, gates: Gates) -> None:
        system = self._system
        for node in dynamics.logic.nodes:
            if node.operation == "component" and dynamics.restrictions:
                index = system.index(node.name)
                model = system.variables[index].failure_model
                if isinstance(model, Fixed) and index not in system.pinned:
                    self.fixed_events += self.clocks.of_variables([index])
        for restriction in dynamics.restrictions:
            first = len(self.restricted)
            self.restricted += map(gates.literal, restriction.inputs)
            self.restrictions.append((restriction.kind, slice(first, len(self.restricted))))
            for index in below(dynamics, system.structure_function, restriction.inputs).variables:
                variable = system.variables[index]
                if variable.failure_model and not has_last_stage(variable.failure_model):
                    cause = (
                        f"{quoted(variable.name)} wears out, so no `{restriction.kind}` takes it"
                    )
                    raise InputError(cause, "give it a constant rate, or Erlang stages")
