"""A mission's phases: one of them, or the mean over all by their fractions of the time.

For the mean, the phase is drawn by a chain of random inputs, on which the house events depend.
Every figure is then an exact mean, from one diagram.
"""

from collections.abc import Mapping, Sequence
from decimal import Decimal
from typing import NamedTuple

from reliability_cli.errors import InputError, listed, quoted, suggestion
from reliability_cli.model.components import Component, check_range
from reliability_cli.model.dependence import Alignment
from reliability_cli.model.failure.base import Fixed
from reliability_cli.model.model import Model
from reliability_cli.model.structure_function import Kind
from reliability_cli.model.system import ALL_PHASES, Variable
from reliability_cli.model.values.operations import PROBABILITY
from reliability_cli.model.values.text import as_text
from reliability_cli.model.values.value import Step, Value
from reliability_cli.transform.constants import Constants
from reliability_cli.transform.dimensions import check_dimension
from reliability_cli.transform.failure_data import PHASE_KEYS

SUM_TOLERANCE = Decimal("1e-4")  # as SCRAM allows, for fractions such as 0.3333


class Phases(NamedTuple):
    house_events: Mapping[str, bool]  # with the user's settings, which win over a phase's
    by_phase: Mapping[str, tuple[bool, ...]] = {}  # the house events that differ between phases
    inputs: tuple[Variable, ...] = ()  # the phase is the first whose input is 1, or else the last
    words: str = ""


def phases_of(model: Model, constants: Constants) -> Phases:
    user_settings = model.scenario.house_events
    if not model.alignments and not model.scenario.phase:
        return Phases({**model.house_events, **user_settings})
    alignment, words = _chosen(model)
    settings = [
        {**model.house_events, **phase.house_events, **user_settings}
        for phase in alignment.values()
    ]
    by_phase = {}
    for name in model.house_events:
        values = tuple(setting[name] for setting in settings)
        if len(set(values)) > 1:
            by_phase[name] = values
    return Phases(settings[0], by_phase, _inputs(alignment, constants), words)


def _inputs(alignment: Alignment, constants: Constants) -> tuple[Variable, ...]:
    """Return an input for each phase but the last. It is 1 in that phase, given no earlier one."""
    if len(alignment) < 2:
        return ()
    fractions = _fractions(alignment, constants)
    written = [phase.fraction for phase in alignment.values()]
    inputs = []
    for position, name in enumerate(list(alignment)[:-1]):
        later, remaining = sum(fractions[position + 1 :]), sum(fractions[position:])
        if remaining:
            chance = Fixed((float(later / remaining), float(fractions[position] / remaining)))
        else:
            chance = Fixed.certain(1, 2)
        parts = written[:position], [written[position]], written[position + 1 :]
        component = Component(f"phase {name}", dict(zip(PHASE_KEYS, map(_total, parts))))
        inputs.append(Variable(component.name, Kind.INPUT, component, chance))
    return tuple(inputs)


def _total(fractions: Sequence[Value]) -> Value:
    steps = [Step("number")]
    for fraction in fractions:
        steps += [*fraction.steps, Step(PROBABILITY, 1)]
    return Value((*steps, Step("add", len(fractions) + 1)))


def _chosen(model: Model) -> tuple[Alignment, str]:
    """Return the phases that the scenario asks for, and words that describe them."""
    choice, alignments = model.scenario.phase, model.alignments
    if not alignments:
        raise InputError("the model has no phases", "leave out `phase=`")
    if not choice and len(alignments) > 1:
        cause = f"the model has the alignments {listed(list(alignments))}"
        raise InputError(cause, "choose one, or one of its phases, with `phase=`")
    matches: dict[str, Alignment] = {}
    for owner, alignment in alignments.items():
        for name, phase in alignment.items():
            if choice in (name, f"{owner}.{name}"):
                matches[f"{owner}.{name}"] = {name: phase}
    if len(matches) > 1:
        cause = f"several alignments have a phase {quoted(choice)}"
        raise InputError(cause, f"choose from {listed(list(matches))}")
    if matches:
        return next(iter(matches.values())), f"in the phase {choice}"
    if choice and choice not in alignments:
        names = [name for alignment in alignments.values() for name in alignment]
        hint = suggestion(choice, dict.fromkeys([*names, *alignments]))
        raise InputError(f"there is no phase {quoted(choice)}", hint)
    return alignments[choice or next(iter(alignments))], ALL_PHASES


def _fractions(alignment: Alignment, constants: Constants) -> list[Decimal]:
    fractions = []
    for name, phase in alignment.items():
        what, written = f"the fraction of the phase {quoted(name)}", phase.fraction
        fraction = constants.number(written.steps)
        try:
            check_dimension(constants.dimension(written), 0, written, what)
            comparable = fraction if fraction.is_finite() else Decimal("Infinity")
            check_range("q", comparable, as_text(written), what)
        except InputError as error:
            error.locate(*written.place)
            raise
        fractions.append(fraction)
    total = sum(fractions, Decimal(0))
    if abs(total - 1) > SUM_TOLERANCE:
        cause = f"the fractions of the phases sum to {float(total):.6g}, not 1"
        raise InputError(cause, "correct them", *written.place)
    return fractions
