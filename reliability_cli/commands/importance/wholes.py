"""The importance of a common-cause member, or a group, as a whole: of 'one of its events occurs'.

With q the probability of that, and U₀ the risk if none occurs, the risk given that one does is
U₁ = U₀ + (U − U₀) / q. The measures are then those of a single event, and equal them for one.
"""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from reliability_cli.errors import InputError, listed, suggestion
from reliability_cli.model.choices import WHOLES
from reliability_cli.model.system import System
from reliability_cli.model.units import MINUTES_IN_A_YEAR
from reliability_cli.numerics.precision import Array, Precision
from reliability_cli.results.measures import ALL, DEFAULT

MEASURES = ("mif", "ci", "dif", "raw", "rrw")
_TRUSTED_RATIO = 10**11  # a difference must stand this far above the rounding of its terms


class Whole(NamedTuple):
    name: str
    variables: list[int]
    description: str


def wholes_of(system: System, by: str) -> list[Whole]:
    if by not in WHOLES:
        raise InputError(f"`by=` cannot be '{by}'", suggestion(by, WHOLES))
    if not system.groups:
        raise InputError("the model has no common-cause group", "leave out `by=`")
    if by == "group":
        return [
            Whole(
                name,
                [system.index(each) for each in (*group.members, *group.events)],
                group.description,
            )
            for name, group in system.groups.items()
        ]
    wholes = {
        each.name: Whole(each.name, [at], each.written.description)
        for at, each in system.components.items()
        if each.states == 2
    }
    for event, members in (
        pair for group in system.groups.values() for pair in group.events.items()
    ):
        variable = wholes.pop(event).variables[0]
        for member in members:
            wholes[member].variables.append(variable)
    return list(wholes.values())


def chosen_for_wholes(asked: Sequence[str], what: str = "a whole") -> list[str]:
    names = [
        each for name in asked or [ALL] for each in (MEASURES if name in (ALL, DEFAULT) else [name])
    ]
    if others := [name for name in names if name not in (*MEASURES, "downtime")]:
        raise InputError(
            f"{listed(others)} is not defined for {what}", f"choose from {listed(MEASURES)}"
        )
    return list(dict.fromkeys(names))


def figures_of(
    wholes: Sequence[Whole],
    table: Array,
    risk: Callable[[Array], Array],
    precision: Precision,
    at_once: int,
) -> list[Array]:
    """Each [whole, root, time]: U, U₀, U − U₀, U₁ − U₀, q · U₁ and U₁.

    `risk` takes a table of probabilities to [root, time]; it is given `at_once` columns at most.
    """
    times, one = table.shape[-1], precision.number(1)
    step, without, failing = max(at_once // times, 1), [], []
    for first in range(0, len(wholes), step):
        batch = wholes[first : first + step]
        tables = np.repeat(table[:, :, None], len(batch), axis=2)
        for at, whole in enumerate(batch):
            tables[:2, whole.variables, at] = np.array([one * 0, one], precision.dtype)[
                :, None, None
            ]
            q, p = table[:2, whole.variables]
            failing.append(q[0] + (q[1:] * p[:-1].cumprod(axis=0)).sum(axis=0))
        risks = risk(tables.reshape(*table.shape[:2], -1))
        without.append(risks.reshape(-1, len(batch), times).swapaxes(0, 1))
    if_none, q = np.concatenate(without), np.array(failing)[:, None]
    whole_risk = risk(table)[None] + if_none * 0
    saved = whole_risk - if_none
    _check_cancellation(saved, whole_risk, precision)
    joint = saved + q * if_none  # these cancel only where the system is not monotone
    _check_cancellation(joint, abs(saved), precision)
    return [whole_risk, if_none, saved, saved / q, joint, joint / q]


def _check_cancellation(difference: Array, size: Array, precision: Precision) -> None:
    """Floats give way to decimals. What cancels there too is 0, and is set so."""
    is_unsure = abs(difference) < size * (precision.epsilon * _TRUSTED_RATIO)
    if is_unsure.any() and not precision.digits:
        raise FloatingPointError("too many digits cancel")
    difference[is_unsure] = precision.number(0)


def measure_of(name: str, figures: Sequence[Array]) -> Array:
    """From `figures_of`, or from its means over time."""
    risk, if_none, saved, marginal, joint, if_failed = figures
    return {
        "mif": marginal,
        "ci": saved / risk,
        "dif": joint / risk,
        "raw": if_failed / risk,
        "rrw": risk / if_none,
        "downtime": saved * MINUTES_IN_A_YEAR,
    }[name]
