"""Which measures are computed: the defaults, all that can be, or those that are named."""

from reliability_cli.errors import InputError, listed
from reliability_cli.quantification.data import NO_DATA_NOTE
from reliability_cli.quantification.probabilities import ComponentProbabilities
from reliability_cli.results.measures import (
    ALL,
    DEFAULT,
    MEASURES,
    PROBABILITIES,
    REPAIR,
    STRUCTURE,
)


def chosen_measures(
    probabilities: ComponentProbabilities, asked: list[str], has_time: bool, notes: list[str]
) -> list[str]:
    data = probabilities.data
    if not asked or DEFAULT in asked:
        if data.has_none:
            notes.append(NO_DATA_NOTE)
        else:
            data.require(has_time)
        asked = list(dict.fromkeys([*_defaults(probabilities), *asked]))
        asked = [name for name in asked if name != DEFAULT]
    is_all = asked == [ALL]
    refusals = {
        name: _refusal(probabilities, name, has_time) for name in (MEASURES if is_all else asked)
    }
    if is_all:
        if not data.has_none:
            data.require(has_time=True)
        asked = [name for name, refusal in refusals.items() if refusal is None]
        reasons = {
            name: each.problems[0] for name, each in refusals.items() if each and name != "downtime"
        }
        for problem in dict.fromkeys(reasons.values()):
            left_out = [name for name in reasons if reasons[name] == problem]
            notes.append(f"{listed(left_out, 20)} left out: {problem.cause}; {problem.hint}")
    for name in asked:
        if refusal := refusals[name]:
            raise refusal
    undefined = [name for name in asked if name in ("fvi", "sfvi", "bp")]
    if undefined and not probabilities.compiled.monotone.all():
        notes.append(f"{listed(undefined)}: undefined where the function is not monotone")
    return asked


def _defaults(probabilities: ComponentProbabilities) -> list[str]:
    usual = _usual(probabilities)
    has_downtime = probabilities.data.has_repair and "ci" in usual
    return usual + ["downtime"] * (has_downtime and not probabilities.compiled.is_multi_state)


def _usual(probabilities: ComponentProbabilities) -> list[str]:
    compiled, is_fault_tree = probabilities.compiled, probabilities.system.is_fault_tree
    has_repair_measure = not (is_fault_tree or compiled.monotone.all())
    if probabilities.data.has_none:
        return ["si", "msi", *["si_repair"] * has_repair_measure]
    if is_fault_tree:  # with negation, ci needs derivatives that may be very large
        return ["mif", *["ci"] * bool(compiled.diagram.positive_unate.all()), "dif", "raw", "rrw"]
    middle = ["ci"] if compiled.is_multi_state else ["ci", "raw", "rrw"]
    return ["bi", *middle, "si", *["bi_repair"] * has_repair_measure]


def _refusal(probabilities: ComponentProbabilities, name: str, has_time: bool) -> InputError | None:
    """Why a measure cannot be computed, if it cannot."""
    data = probabilities.data
    if name in ("fvi", "sfvi") and probabilities.compiled.has_random_inputs:
        which, hint = probabilities.system.averaged_over
        return InputError(f"there are cut sets only for {which}", hint)
    if MEASURES[name].needs == STRUCTURE:
        return None
    if MEASURES[name].needs == REPAIR and not (data.has_repair or data.has_tests):
        return InputError("downtime needs components that are repaired", "give them an mttr")
    if MEASURES[name].needs in (PROBABILITIES, REPAIR):
        return data.missing(has_time)
    if not (data.changes_in_time and data.stays_failed):
        cause = "Barlow-Proschan importance needs lifetime distributions, without repair"
        return InputError(cause, "give the components a rate or a distribution")
    return data.missing(has_time=True)
