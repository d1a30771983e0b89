"""How often a system fails, and how long it stays up and down."""

import numpy as np

from reliability_cli.numerics.precision import Array
from reliability_cli.quantification.evaluation import Evaluations


def failure_frequency(given: Evaluations) -> Array:
    """[root, time]: w = Σᵢ (BIᵢ · wᵢ + BI′ᵢ · vᵢ), the expected failures in a unit of time.

    wᵢ and vᵢ are the frequencies of i's failures and repairs: the system fails when a component
    changes while it is critical. Without repair this is the density f = −dR/dt, by the chain rule.
    """
    is_component = given.compiled.is_component
    frequencies = given.probabilities.frequencies(given.times, given.precision)
    failures, repairs = frequencies[:, : len(is_component), None][:, is_component]
    failure_critical, repair_critical = (
        each[0, : len(is_component)][is_component] for each in given.actual.critical
    )
    by_component = failure_critical * failures
    if not given.compiled.monotone.all():  # a tested component has no frequency of repairs
        by_component += np.where(repair_critical == 0, repair_critical, repair_critical * repairs)
    return by_component.sum(axis=0)


def repair_figures(
    availability: Array, unavailability: Array, frequency: Array, is_long_run: bool
) -> dict[str, Array]:
    """The failure frequency w and, in the long run, MUT = A / w and MDT = U / w."""
    figures = {"failure_frequency": frequency}
    if is_long_run:
        figures["mean_up_time"] = availability / frequency
        figures["mean_down_time"] = unavailability / frequency
    return figures
