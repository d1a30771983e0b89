"""Whether a target and a question give what a figure needs, and if not, what is missing."""

from collections.abc import Callable

from reliability_cli.errors import InputError, quoted
from reliability_cli.quantification import safety
from reliability_cli.quantification.target import Target
from reliability_cli.quantification.times import Average, Flights, When
from reliability_cli.results.figures import Need

Lack = tuple[str, str] | None  # This says what is missing, and how to supply it.


def unmet(need: Need, name: str, target: Target, when: When) -> InputError | None:
    """Return the error to give for the figure `name`, if this need of it is not met."""
    if need is Need.PROBABILITIES:
        return target.missing(when is not None)
    if need is Need.INITIATORS and target.of_frequency:
        return target.of_frequency.missing(when is not None)
    if isinstance(when, Flights) and need not in (Need.INITIATORS, Need.LEVELS, Need.FLIGHTS):
        return InputError(f"{name} is not defined over flights", "ask for per_flight_hour")
    if need is Need.LIFETIMES and (error := target.missing(has_time=True)):
        return error
    lack = _CHECKS[need](target, when)
    return None if lack is None else InputError(f"{name} {lack[0]}", lack[1])


def why_no_reliability(target: Target) -> str:
    """Say why a system that works at a time need not have worked all along, if it need not.

    Otherwise R(t) = Pr{φ = 1 at t}: Mrena and Kvassay (2024), eqs. 8 and 9.
    """
    if target.data.has_repair:
        return "components are repaired"
    return _why_no_first_failure(target)


def _why_no_first_failure(target: Target) -> str:
    """Say why not even a Markov chain in which failure absorbs gives the time to the first one."""
    data = target.data
    if target.reach and target.reach.ride_throughs:
        return f"{quoted(target.reach.ride_throughs[0])} has a `ride_through`"
    if data.has_tests:
        return "components are restored at their proof tests"
    if not all(model.stays_failed or model.is_repaired for model in data.failure_models):
        return "a probability is an expression in time, not a lifetime"
    if not target.is_monotone:
        return "the function is not monotone, so a failed system can work again"
    return ""


def _initiators(target: Target, when: When) -> Lack:
    lack = f"needs an initiating event, and {quoted(target.function)} follows from none"
    if target.system.event_trees:
        return lack, "name an end state with `end=`"
    if target.system.initiators:
        return lack, "choose the top events that have initiators under them with `function=`"
    return lack, "for how often the system fails, ask for failure_frequency"


def _levels(target: Target, when: When) -> Lack:
    if target.compiled.is_multi_state:
        return None
    return "needs a system with several levels", "ask for its availability"


def _transitions(target: Target, when: When) -> Lack:
    data = target.data
    if not data.changes_in_time:
        hint = "give the components a rate or an mttf, and an mttr if they are repaired"
        return "needs components that fail in time, and a fixed probability never changes", hint
    if not data.has_frequencies:
        hint = "write it as <exponential>, <Weibull>, <GLM> or <periodic-test>"
        return "is unknown where a probability is some other expression in time", hint
    if data.has_tests and not target.is_monotone:
        lack = (
            "is undefined here: the function is not monotone, so a proof test can fail the system"
        )
        return lack, "ask for the unavailability"
    return None


def _repair(target: Target, when: When) -> Lack:
    if target.data.has_repair:
        return None
    if target.data.has_tests:
        return "needs a long run, which proof tests do not have", "ask for failure_frequency"
    return "needs components that are repaired", "give them an mttf and an mttr"


def _downtime(target: Target, when: When) -> Lack:
    if isinstance(when, Average) and target.data.has_tests:
        return None
    return _repair(target, when)


def _first_failure(target: Target, when: When) -> Lack:
    reason = _why_no_first_failure(target)
    if not reason:
        return None
    hint = "ask for expected_failures, which bounds the chance of a failure from above"
    if target.data.has_repair:
        hint += ", or for mean_up_time"
    if target.reach and target.reach.ride_throughs:
        hint += "; or simulate the reliability with `estimate=True`"
    return f"does not follow from the availability, since {reason}", hint


def _lifetimes(target: Target, when: When) -> Lack:
    if target.data.changes_in_time or not target.data.fixed_components:
        return None
    return "needs components that fail in time", "give them a rate or a distribution"


def _instant(target: Target, when: When) -> Lack:
    if isinstance(when, Average):
        return "is for the end of a mission, and has no mean", "give `time=T` for `average=T`"
    return None


def _mission(target: Target, when: When) -> Lack:
    return ("is counted over a mission", "give `time=T`") if when is None else None


def _mean(target: Target, when: When) -> Lack:
    if isinstance(when, Average):
        return None
    return "follows from a mean over time", "give `average=T`, as in 10y"


def _long_run(target: Target, when: When) -> Lack:
    return None if when is None else ("is for the long run", "leave out `time=` and `average=`")


def _flights(target: Target, when: When) -> Lack:
    if isinstance(when, Flights):
        return None
    return "is a mean over flights", "give their length, as in `flight=5h`"


def _monotone(target: Target, when: When) -> Lack:
    if target.is_monotone:
        return None
    return "is undefined here, since the function is not monotone", "ask for the unavailability"


def _devices(target: Target, when: When) -> Lack:
    if safety.has_devices(target):
        return None
    return "needs safety devices", "give the components a `lambda_du`"


def _trips(target: Target, when: When) -> Lack:
    return safety.why_no_trips(target)


_CHECKS: dict[Need, Callable[[Target, When], Lack]] = {
    Need.INITIATORS: _initiators,
    Need.LEVELS: _levels,
    Need.TRANSITIONS: _transitions,
    Need.REPAIR: _repair,
    Need.DOWNTIME: _downtime,
    Need.FIRST_FAILURE: _first_failure,
    Need.LIFETIMES: _lifetimes,
    Need.INSTANT: _instant,
    Need.MISSION: _mission,
    Need.MEAN: _mean,
    Need.LONG_RUN: _long_run,
    Need.FLIGHTS: _flights,
    Need.MONOTONE: _monotone,
    Need.DEVICES: _devices,
    Need.TRIPS: _trips,
}
