"""What a report adds for a safety function: its figures and its assumptions."""

import math
from collections.abc import Iterator, Sequence

from reliability_cli.commands.documents.subsystems import can_give
from reliability_cli.errors import listed
from reliability_cli.model.failure.device import Device
from reliability_cli.model.model import Model
from reliability_cli.quantification.safety import has_devices
from reliability_cli.quantification.target import Target, targets_of
from reliability_cli.quantification.times import Average, Flights, When
from reliability_cli.transform.copies import without_indices

_FIGURES = ("rrf", "pfh", "sil_high_demand", "spurious_trip_rate")
_MOST_NAMED = 8


def safety_figures(model: Model, when: When, asked: Sequence[str]) -> list[str]:
    """Return those that all its functions can give, or none if it is no safety function."""
    if not isinstance(when, Average) or isinstance(when, Flights):
        return []
    targets = targets_of(model)
    if not (any(map(has_devices, targets)) or set(asked).intersection(_FIGURES)):
        return []
    if any(target.risk or target.compiled.is_multi_state for target in targets):
        return []
    return [name for name in _FIGURES if all(_gives(target, name, when) for target in targets)]


def safety_assumptions(model: Model, figures: Sequence[str]) -> dict[str, list[str]]:
    """Return those of each function. `figures` are what `safety_figures` returned."""
    if not figures:
        return {}
    return {target.function: list(_assumptions(target, figures)) for target in targets_of(model)}


def _gives(target: Target, name: str, when: When) -> bool:
    if name in ("pfh", "sil_high_demand") and target.data.fixed_components:
        return False  # It would leave out the parts that have only a PFD.
    return can_give(target, name, when)


def _assumptions(target: Target, figures: Sequence[str]) -> Iterator[str]:
    system = target.system
    yield "Every part is new at time 0. A failure that no diagnostics find stays until a test does."
    yield (
        "A device is failed while any of its modes is: detected, found by a partial test, found by "
        "a proof test, or missed by both. These are independent, and each is repaired in its mttr."
    )
    yield "A device's tests take no time, and neither bypass nor harm it."
    fully_covered, never_overhauled, ungrouped = [], [], []
    members = {name for group in system.groups.values() for name in group.members}
    events = {name for group in system.groups.values() for name in group.events}
    for variable in target.data.relevant.values():
        name, model = without_indices(variable.name), variable.failure_model
        if variable.name in events or model is None:
            continue
        if model.test_interval and "coverage" not in variable.written.data:
            fully_covered.append(name)
        if isinstance(model, Device) and model.coverage < 1 and model.overhaul_interval == math.inf:
            never_overhauled.append(name)
        if variable.name not in members and variable.pinned is None:
            ungrouped.append(name)
    if fully_covered:
        yield f"The proof tests of {_names(fully_covered)} are taken to find every failure."
    if never_overhauled:
        yield (
            f"What the tests of {_names(never_overhauled)} miss is never found, so the mean holds "
            "only if they are replaced when it ends."
        )
    if ungrouped:
        yield f"No common cause is given for {_names(ungrouped)}."
    if system.groups:
        yield "A common cause fails all its members at once, and the test of any of them finds it."
    if "pfh" in figures:
        yield (
            "The PFH counts undetected failures alone. A detected failure that would fail the "
            "function is taken to put the plant in its safe state."
        )
    if "spurious_trip_rate" in figures:
        yield (
            "A vote of k trips on k safe failures, and any other group on one. The spurious trip "
            "rate ignores dangerous failures, detected or not."
        )


def _names(names: Sequence[str]) -> str:
    return listed(list(dict.fromkeys(names)), _MOST_NAMED)
