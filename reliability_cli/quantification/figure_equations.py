"""A function for each entry of `results.figures.FIGURES`. Each returns [root, case]."""

from decimal import Decimal

import numpy as np

from reliability_cli.model.units import MINUTES_IN_A_YEAR, duration
from reliability_cli.numerics import elementary
from reliability_cli.numerics.precision import Array, Precision
from reliability_cli.quantification import safety, snapshot
from reliability_cli.quantification.conversion import as_number
from reliability_cli.quantification.evaluator import Evaluator
from reliability_cli.quantification.levels import level_steps
from reliability_cli.quantification.life import mean_time_to_failure
from reliability_cli.quantification.times import Average

_ROUNDING_OF_A_MEAN = Decimal("5e-12")  # A mean of 1e-3 must not slip under a limit of 1e-3.


def availability(evaluator: Evaluator) -> Array:
    """Return A = Pr{φ = 1} (Zaitseva, Levashenko and Kostolny, eq. 15)."""
    return evaluator.mean(snapshot.availability)


def unavailability(evaluator: Evaluator) -> Array:
    """Return U = Pr{φ = 0}, which is summed apart from A."""
    return evaluator.mean(snapshot.unavailability)


def state_frequency(evaluator: Evaluator) -> Array:
    """Return the share of all state vectors with φ = 1, which is A with every p = ½.

    Mrena and Kvassay (2024), eqs. 25 to 27. A multi-state system has that of φ = j for each root.
    """
    if evaluator.target.compiled.is_multi_state:
        return evaluator.uniform().level_probabilities()[1:]
    return evaluator.uniform().probability(1)


def failure_frequency(evaluator: Evaluator) -> Array:
    """Return w, the expected failures of the system in a unit of time, by the chain rule."""
    return evaluator.mean(snapshot.failure_frequency)


def mean_up_time(evaluator: Evaluator) -> Array:
    """Return A / w: in the long run, each failure ends one stretch of working."""
    return availability(evaluator) / failure_frequency(evaluator)


def mean_down_time(evaluator: Evaluator) -> Array:
    """Return U / w: in the long run, each failure starts one outage."""
    return unavailability(evaluator) / failure_frequency(evaluator)


def expected_level(evaluator: Evaluator) -> Array:
    """Return E[φ] = v₀ + Σⱼ (vⱼ − vⱼ₋₁) · Pr{φ ≥ vⱼ}, where vⱼ is the value of level j."""
    compiled, precision = evaluator.target.compiled, evaluator.precision
    steps = [
        as_number(step, precision) for step in level_steps(compiled, range(1, compiled.levels))
    ]
    lowest = as_number(compiled.values[0] if compiled.values else 0, precision)
    return lowest + (availability(evaluator) * np.array(steps)[:, None]).sum(axis=0, keepdims=True)


def nines(evaluator: Evaluator) -> Array:
    """Return −log₁₀ U. Where U is near 1, A has the digits."""
    up, down = evaluator.means(snapshot.availability, snapshot.unavailability)
    ln_ten = elementary.log(evaluator.precision.full((1,), 10))
    return -np.where(up < down, elementary.log1p(-up) / ln_ten, elementary.log10(down))


def downtime_minutes_per_year(evaluator: Evaluator) -> Array:
    """Return 525,600 · U."""
    return MINUTES_IN_A_YEAR * unavailability(evaluator)


def sil(evaluator: Evaluator) -> Array:
    """Return the low-demand band of IEC 61508-1, table 2: SIL n takes a PFDavg below 10⁻ⁿ."""
    return _band(unavailability(evaluator), (1, 2, 3, 4), evaluator.precision)


def frequency(evaluator: Evaluator) -> Array:
    """Return F = Σ weight · Pr{term}. The target's diagram sums it as its unavailability."""
    return unavailability(evaluator)


def per_flight_hour(evaluator: Evaluator) -> Array:
    """Return the average probability per flight hour of AC 25.1309-1B, appendix F.

    It is the mean over the flights of the probability on each, over the length of a flight.
    """
    system = evaluator.target.system
    hours = duration(f"{system.flight!r} {system.time_unit}", "h")
    return unavailability(evaluator) / evaluator.precision.number(hours)


def reliability(evaluator: Evaluator) -> Array:
    """Return R(t) = Pr{φ = 1 at t}, without repair (Mrena and Kvassay, 2024, eq. 8)."""
    return availability(evaluator)


def unreliability(evaluator: Evaluator) -> Array:
    """Return F(t) = Pr{φ = 0 at t}, without repair (Mrena and Kvassay, 2024, eq. 9)."""
    return unavailability(evaluator)


def mttf(evaluator: Evaluator) -> Array:
    """Return ∫ R(t) dt."""
    return mean_time_to_failure(evaluator)[None]


def expected_failures(evaluator: Evaluator) -> Array:
    """Return ∫ w(t) dt from 0 to the time, which is that time times the mean of w."""
    when, precision = evaluator.when, evaluator.precision
    end = when.end if isinstance(when, Average) else when
    assert isinstance(end, float)
    if not end:
        return precision.full((1, 1))
    return failure_frequency(evaluator.over(Average(end))) * precision.number(end)


def rrf(evaluator: Evaluator) -> Array:
    """Return the risk reduction factor, 1 / PFDavg (IEC 61511-1, table 4)."""
    return 1 / unavailability(evaluator)


def pfh(evaluator: Evaluator) -> Array:
    """Return the mean frequency of dangerous failure, an hour (IEC 61508-6, B.3.3)."""
    hour = duration("1 h", evaluator.target.system.time_unit)
    return evaluator.mean(safety.undetected_failure_intensity) * evaluator.precision.number(hour)


def sil_high_demand(evaluator: Evaluator) -> Array:
    """Return the band of IEC 61508-1, table 3: SIL n takes a PFH below 10⁻⁴⁻ⁿ."""
    return _band(pfh(evaluator), (5, 6, 7, 8), evaluator.precision)


def spurious_trip_rate(evaluator: Evaluator) -> Array:
    """Return w in the long run. The evaluator's target is the one that `safety.of_trips` gives."""
    return failure_frequency(evaluator.over(None))


def _band(values: Array, exponents: tuple[int, ...], precision: Precision) -> Array:
    """Count the limits 10⁻ᵉ that each value lies below."""
    bands = precision.full(values.shape)
    for exponent in exponents:
        limit = precision.number(Decimal(10) ** -exponent * (1 - _ROUNDING_OF_A_MEAN))
        bands = np.where(values < limit, bands + 1, bands)
    return bands
