"""Find when a repaired system has forgotten its start, and how long it can stay down."""

import math

import numpy as np

from reliability_cli.engine.simulation.runs import Runner
from reliability_cli.engine.simulation.wiring import Wiring
from reliability_cli.model.failure.proof_test import ProofTested

_REPAIRS_TO_SETTLE = 5  # After this many mean repair times, under 1% of a transient is left.
_SETTLINGS_IN_WARM_UP = 4  # What is left after the warm-up is this power of that share.
_FAILURES_OBSERVED = 50  # A history is watched for about this many failures of its components.
_PILOT_HISTORIES = 2_048
_STANDARD_ERRORS = 4
_MEANS_IN_AN_OUTAGE = 3


def observed_period(runner: Runner, most_histories: int) -> tuple[float, float]:
    """Return the times between which a history stands for the long run."""
    wiring = runner.wiring
    repairs = wiring.clocks.mean_repairs
    settling = _REPAIRS_TO_SETTLE * repairs.max(where=repairs < math.inf, initial=0)
    while wiring.crews and not _has_settled(
        runner, settling, min(most_histories, _PILOT_HISTORIES)
    ):
        settling *= 2
    warm_up = _SETTLINGS_IN_WARM_UP * settling + max(wiring.gates.delays, default=0)
    rate = (1 / wiring.clocks.mean_lives).sum()
    observed = max(2 * warm_up, _FAILURES_OBSERVED / rate if rate else 1)
    return float(warm_up), float(warm_up + observed)


def longest_outage(wiring: Wiring) -> float:
    """Return a time that few outages exceed. It is infinite unless every failure is repaired."""
    clocks = wiring.clocks
    means = clocks.mean_repairs.copy()
    for crew in wiring.crews:
        means[crew.clocks] += means[crew.clocks].sum() / crew.size
    for clock, mode in enumerate(clocks.modes):
        if isinstance(mode, ProofTested):
            means[clock] += max(mode.interval, mode.first_test)
        elif mode.is_certain and not wiring.start_failure[clock] and clock not in wiring.dependents:
            means[clock] = 0
    return _MEANS_IN_AN_OUTAGE * float(means.max(initial=0))


def _has_settled(runner: Runner, time: float, count: int) -> bool:
    """Compare histories that start new with those in which every crew starts with a full queue."""
    new, worst = runner.new_histories(count), runner.new_histories(count)
    for crew in runner.wiring.crews:
        for clock in crew.clocks:
            runner.fail_at_start(worst, clock, np.arange(count))
    from_new = runner.run(new, time).failed_clocks
    from_worst = runner.run(worst, time).failed_clocks
    both = from_new + from_worst
    errors = np.sqrt(both * (1 - both / (2 * count)))
    return bool((abs(from_worst - from_new) <= _STANDARD_ERRORS * errors).all())
