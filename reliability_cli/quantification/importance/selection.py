"""Which measures are computed: the defaults, all that can be, or those that are named."""

from collections.abc import Collection, Sequence

from reliability_cli.errors import InputError, Problem, listed
from reliability_cli.quantification.data import NO_DATA_NOTE
from reliability_cli.quantification.target import Target
from reliability_cli.results.measures import (
    ALL,
    DEFAULT,
    MEASURES,
    PROBABILITIES,
    REPAIR,
    STRUCTURE,
)

_OF_RISK = ("mif", "ci", "dif", "raw", "rrw")  # These need only the risk and its derivatives.


def chosen_measures(
    target: Target,
    asked: Sequence[str],
    has_time: bool,
    notes: list[str],
    among: Collection[str] = MEASURES,
) -> list[str]:
    """Return the measures to compute. The defaults, and "all", keep to those `among` these."""
    if target.risk:
        names = measures_of_risk(target, asked, has_time, "an end state")
        if "ci" in names and "ci" not in asked and not target.is_monotone:
            names.remove("ci")  # Its derivatives may be very large.
        return names
    if list(asked) == [ALL]:
        names = _all_possible(target, has_time, notes, among)
    else:
        names = [name for name in asked if name != DEFAULT]
    if not asked or DEFAULT in asked:
        if target.data.has_none:
            notes.append(NO_DATA_NOTE)
        else:
            target.data.require(has_time)
        defaults = [name for name in _defaults(target) if name in among]
        names = list(dict.fromkeys([*defaults, *names]))
    for name in names:
        if refusal := _refusal(target, name, has_time):
            raise refusal
    if target.has_chains:
        notes += _about_chains(target, names)
    undefined = [name for name in names if name in ("fvi", "sfvi", "bp")]
    if undefined and not target.is_monotone:
        notes.append(f"{listed(undefined)}: undefined where the function is not monotone")
    return names


def measures_of_risk(target: Target, asked: Sequence[str], has_time: bool, what: str) -> list[str]:
    """Return the measures for an end state, or for sets of events. `what` names those."""
    names: list[str] = []
    for name in asked or [ALL]:
        names += _OF_RISK if name in (ALL, DEFAULT) else [name]
    if error := target.missing(has_time):
        raise error
    if others := [name for name in names if name not in (*_OF_RISK, "downtime")]:
        verb = "is" if len(others) == 1 else "are"
        cause = f"{listed(others)} {verb} not defined for {what}"
        raise InputError(cause, f"choose from {listed(_OF_RISK)}")
    if target.risk and "downtime" in names:
        raise InputError("an end state has a frequency, and no downtime", "use ci")
    return list(dict.fromkeys(names))


def _about_chains(target: Target, names: Sequence[str]) -> list[str]:
    notes = []
    coupled = [target.system.variables[index].name for index in sorted(target.coupled)]
    if undefined := [name for name in names if name in ("bi", "bi_repair", "cdri")]:
        notes.append(
            f"{listed(undefined)}: undefined for a component that depends on others, as among "
            f"{listed(coupled, 4)}; use mif and ci"
        )
    assert target.system.dynamics is not None
    groups = target.system.dynamics.groups
    has_several = any(group.need > 1 or max(map(len, group.contents)) > 1 for group in groups)
    distributions = {
        target.system.variables[index].written.distribution for index in target.coupled
    }
    if has_several and distributions - {"", "exponential"}:
        notes.append(
            "where ageing parts run side by side, a measure that tells them apart is undefined"
        )
    if undefined := [name for name in names if name in ("fvi", "bp")]:
        notes.append(f"{listed(undefined)}: undefined with standby, crews or gates of order")
    return notes


def _all_possible(
    target: Target, has_time: bool, notes: list[str], among: Collection[str]
) -> list[str]:
    if not target.data.has_none:
        target.data.require(has_time=True)
    names = []
    left_out: dict[Problem, list[str]] = {}
    for name in among:
        refusal = _refusal(target, name, has_time)
        if refusal is None:
            names.append(name)
        elif name != "downtime":
            left_out.setdefault(refusal.problems[0], []).append(name)
    for problem, missing in left_out.items():
        notes.append(f"{listed(missing, 20)} left out: {problem.cause}; {problem.hint}")
    return names


def _defaults(target: Target) -> list[str]:
    compiled, is_fault_tree = target.compiled, target.system.is_fault_tree
    if target.data.has_none:
        return ["si", "msi"] if is_fault_tree or target.is_monotone else ["si", "msi", "si_repair"]
    if target.has_chains and not is_fault_tree:
        names = (
            ["mif", "ci", "si"] if compiled.is_multi_state else ["mif", "ci", "raw", "rrw", "si"]
        )
    elif is_fault_tree:
        names = ["mif", "ci", "dif", "raw", "rrw"]
        if not compiled.is_unate:
            names.remove("ci")  # With negation, its derivatives may be very large.
    else:
        names = ["bi", "ci", "si"] if compiled.is_multi_state else ["bi", "ci", "raw", "rrw", "si"]
        if not target.is_monotone:
            names.append("bi_repair")
    if target.data.has_repair and "ci" in names and not compiled.is_multi_state:
        names.append("downtime")
    return names


def _refusal(target: Target, name: str, has_time: bool) -> InputError | None:
    """Return why a measure cannot be computed, if it cannot."""
    data, needs = target.data, MEASURES[name].needs
    if name in ("fvi", "sfvi") and target.compiled.has_random_inputs:
        which, hint = target.system.averaged_over
        return InputError(f"there are cut sets only for {which}", hint)
    if needs == STRUCTURE:
        return None
    if needs == REPAIR and target.system.flight:
        return InputError("flights have no downtime", "use ci")
    if needs == REPAIR and not (data.has_repair or data.has_tests):
        return InputError("downtime needs components that are repaired", "give them an mttr")
    if needs in (PROBABILITIES, REPAIR):
        return data.missing(has_time)
    if not (data.changes_in_time and data.stays_failed):
        cause = "Barlow-Proschan importance needs lifetime distributions, without repair"
        return InputError(cause, "give the components a rate or a distribution")
    return data.missing(has_time=True)
