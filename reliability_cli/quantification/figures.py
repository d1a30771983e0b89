"""Which figures a target has, and their values. Every command gets its figures here."""

from collections.abc import Sequence
from functools import partial
from typing import Any

from reliability_cli.errors import InputError, Problem, listed
from reliability_cli.numerics.precision import Array
from reliability_cli.quantification import figure_equations, safety, snapshot
from reliability_cli.quantification.cases import POINT, Cases
from reliability_cli.quantification.conversion import plain
from reliability_cli.quantification.evaluator import Evaluator, evaluate
from reliability_cli.quantification.needs import unmet
from reliability_cli.quantification.target import Target
from reliability_cli.quantification.times import When
from reliability_cli.results.figures import DEFAULT, FIGURES, Need

# These figures are quantities themselves, so their means can be taken in one pass.
_QUANTITIES = {
    "availability": snapshot.availability,
    "unavailability": snapshot.unavailability,
    "failure_frequency": snapshot.failure_frequency,
}


def named_figures(asked: Sequence[str], default: str | None = None) -> list[str]:
    """Put a command's own figure in the place of `default`, or leave that out if it has none."""
    if default is None:
        return [name for name in asked if name != DEFAULT]
    names = [default if name == DEFAULT else name for name in asked or [DEFAULT]]
    return list(dict.fromkeys(names))


def at_level_for(target: Target, level: int | str | None, names: Sequence[str]) -> Target:
    """Return the target at this level. If none of the figures has a level, none need be given."""
    if level is None and names and not any(FIGURES[name].is_per_level for name in names):
        return target
    return target.at_level(level, ", or `figure=expected_level` for the mean level")


def checked_defaults(
    target: Target, when: When, asked: Sequence[str], notes: list[str]
) -> list[str]:
    """Refuse what cannot be answered, and return the figures that are given without being asked.

    Probabilities that need a time are left out with a note, if the figures asked for need none.
    """
    require_figures(target, when, asked)
    if target.has_data and (target.risk or not asked):
        target.require_data(when)
    if target.risk:
        return ["frequency"]
    if target.has_data:
        target.data.is_complete(when is not None, notes)
    is_met: dict[Need, bool] = {}
    names = []
    for name, figure in FIGURES.items():
        if figure.default_with is None:
            continue
        for need in figure.default_with:
            if need not in is_met:
                is_met[need] = unmet(need, name, target, when) is None
        if all(is_met[need] for need in figure.default_with):
            names.append(name)
    return names


def require_figures(target: Target, when: When, names: Sequence[str]) -> None:
    """Refuse a figure that the target cannot give, and say what is missing."""
    for name in names:
        needs = FIGURES[name].needs
        if target.risk and Need.INITIATORS not in needs:
            cause = f"what follows from initiating events has a frequency, and no {name}"
            raise InputError(cause, "ask for frequency")
        if Need.PROBABILITIES in needs and (error := target.missing(has_time=True)):
            raise error  # No other need can be judged without data.
        for need in needs:
            if error := unmet(need, name, target, when):
                raise error


def about_figures(target: Target, names: Sequence[str]) -> list[Problem]:
    """Warn where a figure that was asked for leaves failures out, and so looks too good."""
    return [*_about_fixed_components(target, names), *safety.about_safety_figures(target, names)]


def _about_fixed_components(target: Target, names: Sequence[str]) -> list[Problem]:
    counting = [name for name in names if _counts_failures(name)]
    # Beside lifetimes or tests, a fixed probability is the usual way to write a failure on demand.
    if not (counting and target.data.has_repair and (fixed := target.data.fixed_components)):
        return []
    cause = (
        f"{listed(counting)} counts no failure of {listed(fixed, 4)}, since a component with a "
        "fixed probability never changes state"
    )
    return [
        Problem(cause, "if it can fail in service, give it an mttf and an mttr", target.system.path)
    ]


def figure_arrays(
    target: Target, when: When, names: Sequence[str], cases: Cases = POINT
) -> dict[str, Array]:
    """Return each figure as [root, case]. Each is a default, or has passed `require_figures`."""
    by_target: dict[Target, list[str]] = {}
    for name in names:
        by_target.setdefault(_target_of(name, target), []).append(name)
    arrays: dict[str, Array] = {}
    for own_target, own_names in by_target.items():
        arrays |= evaluate(own_target, when, partial(figures_of, names=own_names), cases)
    if target.whole and "state_frequency" in arrays:
        arrays["state_frequency"] = arrays["state_frequency"][target.level - 1 : target.level]
    return {name: arrays[name] for name in names}


def figure_values(target: Target, when: When, names: Sequence[str]) -> dict[str, Any]:
    """Return the figures of a target with one root, under its own data, as plain numbers."""
    arrays = figure_arrays(target, when, names)
    return {name: plain_figure(name, array[0])[0] for name, array in arrays.items()}


def figures_of(evaluator: Evaluator, names: Sequence[str]) -> dict[str, Array]:
    evaluator.means(*(_QUANTITIES[name] for name in names if name in _QUANTITIES))
    return {name: getattr(figure_equations, name)(evaluator) for name in names}


def plain_figure(name: str, values: Array) -> list[Any]:
    """Return a row of a figure's values as Python's own numbers."""
    numbers = plain(values)
    if FIGURES[name].is_whole_number:
        return [None if number is None else int(number) for number in numbers]
    return numbers


def _counts_failures(name: str) -> bool:
    return bool({Need.TRANSITIONS, Need.REPAIR}.intersection(FIGURES[name].needs))


def _target_of(name: str, target: Target) -> Target:
    if Need.INITIATORS in FIGURES[name].needs:
        return target.of_frequency or target
    if Need.TRIPS in FIGURES[name].needs:
        return safety.of_trips(target)
    if name == "state_frequency" or not FIGURES[name].is_per_level:
        return target.whole or target
    if Need.FIRST_FAILURE in FIGURES[name].needs and target.data.has_repair:
        return target.lasting
    return target
