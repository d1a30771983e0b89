"""Draw only the histories in which enough components can fail for the system to fail.

A component is *at risk* if its first life would end within the mission, even at its fastest ageing.
In monotone logic, the system can fail only if it is failed with all those failed at once. That
event H has a known probability, so U = Pr{H} · Pr{failure | H}, and all weights stay equal.
"""

import math
from collections import Counter
from contextlib import suppress
from decimal import Decimal
from typing import NamedTuple

import numpy as np

from reliability_cli import thresholds
from reliability_cli.engine.bounds.narrowing import UPPER, Narrowing
from reliability_cli.engine.conditions import Condition, LogicCondition
from reliability_cli.engine.operations import without_modules
from reliability_cli.engine.preprocess.cone import whole_cone
from reliability_cli.engine.sampling.bits import WORD, Distribution
from reliability_cli.engine.simulation.clocks import hazard_until
from reliability_cli.engine.simulation.scope import below
from reliability_cli.engine.simulation.wiring import Wiring
from reliability_cli.errors import LimitError
from reliability_cli.model.dynamics import REMEMBERING
from reliability_cli.model.failure.base import Fixed
from reliability_cli.model.failure.repair import Repairable
from reliability_cli.model.structures import dependencies
from reliability_cli.model.system import System
from reliability_cli.numerics.precision import Array

_WORTHWHILE_BELOW = Decimal("0.25")  # A likelier H saves less than it costs.
_MONOTONE = {"and", "or", "atleast", "named", "constant", "component", "input", *REMEMBERING}


class Envelope(NamedTuple):
    weight: Decimal  # This is Pr{H}, rounded up.
    least_weight: Decimal
    distribution: Distribution | None  # It is None if the system cannot fail.
    # A variable is at risk if its first life ends before this cumulative hazard is reached.
    hazards: dict[int, float]
    arities: dict[int, int]  # These variables are drawn given H: those above, and the fixed ones.

    def draw(self, random: np.random.Generator, count: int) -> dict[int, Array]:
        """Return each variable's state, which for one with a lifetime is 0 if it is at risk."""
        assert self.distribution
        words = self.distribution.draw(random, math.ceil(count / WORD))
        states = {}
        for variable, arity in self.arities.items():
            at_least = [words[variable, state].view(np.uint8) for state in range(1, arity)]
            flags = np.unpackbits(np.array(at_least), axis=1, bitorder="little")
            states[variable] = flags[:, :count].sum(axis=0)
        return states


def envelope_of(
    system: System, condition: Condition, wiring: Wiring, end: float
) -> Envelope | None:
    """Return H for a mission that lasts until `end`, if there is one that is worth its cost."""
    always_at_risk = _under_shared_spares(system)
    if always_at_risk is None or not _is_monotone(system, condition):
        return None
    source, clocks = system.structure_function, wiring.clocks
    table = np.zeros((source.most_states, len(source.names)), np.longdouble)
    table[0] = 1
    hazards, arities = {}, {}
    for variable in set(condition.variables).intersection(clocks.of_variable) - always_at_risk:
        clock, *other_clocks = clocks.of_variable[variable]
        mode = clocks.modes[clock]
        may_start_failed = isinstance(mode, Repairable) and mode.failed_at_start
        if other_clocks or may_start_failed or wiring.start_failure[clock]:
            continue
        arities[variable] = source.states[variable]
        if isinstance(mode, Fixed):
            table[: len(mode.by_state), variable] = mode.by_state
        else:
            hazard = hazards[variable] = hazard_until(mode, end * max(wiring.dormancy[clock], 1))
            table[:2, variable] = -math.expm1(-hazard), math.exp(-hazard)
    narrowing = Narrowing(condition, table)
    with suppress(LimitError):
        while narrowing.upper and not narrowing.is_exact:
            narrowing.narrow(thresholds.HISTORY_ENVELOPE_NODES - narrowing.nodes, UPPER)
    if not narrowing.upper:
        return Envelope(Decimal(0), Decimal(0), None, {}, {})
    if narrowing.upper > _WORTHWHILE_BELOW:
        return None
    diagram = narrowing.envelope
    diagram = without_modules(diagram) if diagram.modules else diagram
    distribution = Distribution(condition.variables, source.states, table[..., None], diagram)
    weights = narrowing.upper, narrowing.rounded_down(narrowing.upper)
    return Envelope(*weights, distribution, hazards, arities)


def _is_monotone(system: System, condition: Condition) -> bool:
    if system.dynamics and (system.dynamics.has_order or system.dynamics.ride_throughs):
        # The condition forgets the past, and a negation could turn that to the system's favour.
        logic = system.dynamics.logic
        triggers = [dependency.trigger for dependency in system.dynamics.dependencies]
        used = dependencies(logic.nodes, [*logic.roots.values(), *triggers])
        return all(logic.nodes[position].operation in _MONOTONE for position in used)
    if not isinstance(condition, LogicCondition):
        return True
    unate = whole_cone(condition.logic, [condition.root]).positive_unate_variables()
    return unate.issuperset(set(condition.variables).intersection(system.components))


def _under_shared_spares(system: System) -> set[int] | None:
    """Return the events that a spare gate can lose to another gate, although they are sound.

    Return None if such a spare has a constant under it, since it may then never count as failed.
    """
    dynamics = system.dynamics
    if dynamics is None:
        return set()
    nodes = dynamics.logic.nodes
    claims = Counter(spare for gate in dynamics.spare_gates for spare in nodes[gate].arguments)
    shared = [spare for spare, count in claims.items() if count > 1]
    scope = below(dynamics, system.structure_function, shared)
    if any(nodes[position].operation == "constant" for position in scope.nodes):
        return None
    return scope.variables
