"""A report's tables and assumptions for standby groups, crews, ride-through and constraints."""

from collections.abc import Iterable

from reliability_cli.model.dynamics import Dynamics
from reliability_cli.model.model import Model
from reliability_cli.model.structures import CONSTRAINTS, Expression
from reliability_cli.model.system import System
from reliability_cli.model.values.text import as_text
from reliability_cli.render.pictures.dynamics import constraint_words
from reliability_cli.results.result import Row
from reliability_cli.transform.dynamics.layout import crews_of
from reliability_cli.transform.resolve import copies_in, resolve_data

_STANDBY = (
    "In a standby group the first sound members run, and a repaired member takes over again. "
    "Switching takes no time. An idle component fails at its dormancy times its rate, which is "
    "noticed at once. When a failure starts it, it fails with its start_failure. A common cause "
    "strikes whether its members run or not."
)
_CREWS = (
    "A failed component waits until its crew is free. One that is in no crew is repaired at once, "
    "and so is a common cause."
)
_RIDE_THROUGH = (
    "A block with a ride-through counts as failed only once it has been failed for that long "
    "without a break. Each new outage has the whole of that time."
)
_SPARES = (
    "A spare gate claims, for good, the next input that is neither failed nor claimed. Until an "
    "active gate uses it, a spare fails at its dormancy times its rate."
)
_PRIORITY = "At a priority gate, inputs that fail at the same moment count as in order."
_DEPENDENCIES = "Dependent events fail after their trigger, one at a time, in their written order."
_RESTRICTIONS = "A failure that would break a sequence or a mutual exclusion does not happen."


def dynamic_tables(model: Model) -> dict[str, list[Row]]:
    """Return the rows under each caption."""
    system = resolve_data(model)
    dynamics, structure = system.dynamics, system.structure
    if dynamics is None:
        return {}
    assert isinstance(structure, Expression)
    return {
        "Standby groups, whose first sound members run": _groups(system, structure),
        "Repair crews": _crews(model, dynamics),
        "Ride-through": [
            {
                "block": name,
                "ride_through": as_text(quantity.value),
                "evaluated": f"{quantity.point:g} {system.time_unit}",
                "description": system.descriptions.get(name, ""),
            }
            for name, quantity in dynamics.ride_throughs.items()
        ],
        "Dependencies and restrictions": [
            {
                "name": node.name,
                "inputs": _names(structure, node.arguments),
                "meaning": constraint_words(system, node),
            }
            for node in structure.nodes
            if node.operation in CONSTRAINTS
        ],
    }


def assumptions(dynamics: Dynamics | None) -> list[str]:
    """Return the rules that the answer rests on, for each kind of part that the model has."""
    if dynamics is None:
        return []
    operations = {node.operation for node in dynamics.logic.nodes}
    applies = {
        _STANDBY: dynamics.groups,
        _CREWS: dynamics.crews,
        _RIDE_THROUGH: dynamics.ride_throughs,
        _SPARES: dynamics.spare_gates,
        _PRIORITY: operations & {"pand", "por"},
        _DEPENDENCIES: dynamics.dependencies,
        _RESTRICTIONS: dynamics.restrictions,
    }
    return [sentence for sentence, parts in applies.items() if parts]


def _groups(system: System, structure: Expression) -> list[Row]:
    return [
        {
            "group": node.name,
            "members": _names(structure, node.arguments),
            "need": int(node.value),
            "description": system.descriptions.get(node.name, ""),
        }
        for node in structure.nodes
        if node.operation == "standby"
    ]


def _crews(model: Model, dynamics: Dynamics) -> list[Row]:
    return [
        {
            "crew": crew.name,
            "members": list(listed.members),
            "size": crew.size,
            "repairs_first": "the first listed" if crew.priority else "the first failed",
            "description": listed.description,
        }
        for crew, listed in zip(dynamics.crews, crews_of(model, copies_in(model)))
    ]


def _names(structure: Expression, positions: Iterable[int]) -> list[str]:
    return [structure.nodes[position].name for position in positions]
