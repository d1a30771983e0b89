"""The importance measures, each in one function. Arrays are [step, variable, root, time].

ZLK is Zaitseva, Levashenko and Kostolny; docs/papers.md has the full references. For step s of a
multi-state component, 'failed' is state s and 'working' is state s + 1.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from reliability_cli.engine.probability.birnbaum import marginal_importance
from reliability_cli.engine.probability.differences import TRUSTED_RATIO
from reliability_cli.engine.probability.fussell_vesely import fussell_vesely
from reliability_cli.engine.probability.products import products_of_others
from reliability_cli.model.units import MINUTES_IN_A_YEAR
from reliability_cli.numerics.precision import Array, Precision
from reliability_cli.quantification import counting
from reliability_cli.quantification.evaluation import Evaluation, Evaluations
from reliability_cli.quantification.probabilities import ComponentProbabilities


class Ratio(NamedTuple):
    """The two are kept apart, because an average takes the mean of each before it divides."""

    numerator: Array
    denominator: Array


def critical_states(given: Evaluations) -> Array:
    """ρᵢ = SIᵢ · 2ⁿ⁻¹, the states of the others in which i is critical (ZLK, eq. 18)."""
    compiled = given.compiled
    own = counting.states_of(compiled, ([at] for at in range(len(compiled.states))))

    def density(precision: Precision) -> Array:
        return structural(Evaluations(given.probabilities, None, precision))[:, : len(own)]

    return counting.exact_counts(compiled, density, own[:, None, None])


def structural(given: Evaluations) -> Array:
    """SIᵢ = ρᵢ / 2ⁿ⁻¹ (ZLK, eq. 18), which is BIᵢ with every p = ½."""
    return given.uniform.critical.failure_critical


def modified_structural(given: Evaluations) -> Array:
    """MSIᵢ = ρᵢ / the number of states of the others with φ(1ᵢ, x) = 1 (ZLK, eq. 19)."""
    return structural(given) / given.uniform.conditional_availability[1:]


def birnbaum(given: Evaluations) -> Array:
    """BIᵢ = Pr{φ(1ᵢ, x) = 1 and φ(0ᵢ, x) = 0} (ZLK, eq. 20)."""
    return given.actual.critical.failure_critical


def structural_of_repair(given: Evaluations) -> Array:
    """SI′ᵢ: as SIᵢ, for the derivative ∂φ(1→0)/∂xᵢ(0→1) (ZLK, eqs. 8 and 18)."""
    return given.uniform.critical.repair_critical


def birnbaum_of_repair(given: Evaluations) -> Array:
    """BI′ᵢ = Pr{φ(0ᵢ, x) = 1 and φ(1ᵢ, x) = 0} (ZLK, eqs. 8 and 20)."""
    return given.actual.critical.repair_critical


def marginal(given: Evaluations) -> Array:
    """MIFᵢ = ∂A/∂pᵢ = BIᵢ − BI′ᵢ: the derivative of ZLK's eq. 15."""
    if given.compiled.monotone.all():
        return birnbaum(given)
    return marginal_importance(given.actual.sweep, given.compiled.is_component)


def criticality(given: Evaluations) -> Ratio:
    """CIᵢ = BIᵢ · qᵢ / U (ZLK, eq. 21)."""
    return Ratio(given.actual.times_q(birnbaum(given)), given.actual.unavailability)


def downtime(given: Evaluations) -> Array:
    """525,600 · U · CIᵢ: the minutes a year in which the system is down, and i is the reason."""
    return criticality(given).numerator * MINUTES_IN_A_YEAR


def component_dynamic_index(given: Evaluations) -> Array:
    """CDRIᵢ = MSIᵢ · qᵢ (ZLK, eq. 22)."""
    return given.actual.times_q(modified_structural(given))


def dynamic_integrated_index(cdri: Array, precision: Precision) -> Array:
    """DIRI = Σᵢ CDRIᵢ · Π_{k≠i} (1 − CDRIₖ) (ZLK, eq. 23); an undefined CDRI counts as 0."""
    defined = np.where(cdri == cdri, cdri, precision.number(0))
    is_near_one = 1 - defined < precision.epsilon * TRUSTED_RATIO
    if is_near_one.sum() > 1 and not precision.digits:  # every term then has such a factor
        raise FloatingPointError("too many digits cancel")
    return (defined * products_of_others(1 - defined)).sum()


def risk_achievement_worth(given: Evaluations) -> Ratio:
    """RAWᵢ = U(xᵢ = 0) / U, as SCRAM reports it."""
    return Ratio(given.actual.conditional_unavailability[:-1], given.actual.unavailability)


def risk_reduction_worth(given: Evaluations) -> Ratio:
    """RRWᵢ = U / U(xᵢ = 1), as SCRAM reports it."""
    return Ratio(given.actual.unavailability, given.actual.conditional_unavailability[1:])


def diagnostic(given: Evaluations) -> Ratio:
    """DIFᵢ = Pr{xᵢ = 0 given φ = 0} = qᵢ · U(xᵢ = 0) / U, by Bayes' rule."""
    actual = given.actual
    return Ratio(actual.times_q(actual.conditional_unavailability[:-1]), actual.unavailability)


def exact_fussell_vesely(given: Evaluations) -> Ratio:
    """FVIᵢ = qᵢ · Pr{MNF(∂φ/∂xᵢ) = 1} / U (Kvassay et al., eq. 14)."""
    down, is_monotone = given.actual.unavailability, given.compiled.monotone
    shares = fussell_vesely(given.actual.sweep, is_monotone)
    return Ratio(np.where((down == 0) & is_monotone[:, None], down, shares * down), down)


def structural_fussell_vesely(given: Evaluations) -> Array:
    """SFVIᵢ: FVIᵢ with every p = ½ (Kvassay et al., eq. 8)."""
    return fussell_vesely(given.uniform.sweep, given.compiled.monotone)


def barlow_proschan(given: Evaluations) -> Array:
    """BPᵢ = ∫ BIᵢ(t) · fᵢ(t) dt (Barlow and Proschan, 1975).

    It is undefined for a component with no lifetime, and for a function that is not monotone.
    """
    from reliability_cli.commands.time.life import Life

    system, compiled = given.probabilities.system, given.compiled
    shares = np.full((len(system.variables), len(compiled.diagram.roots)), np.nan, object)
    has_lifetime = [bool(v.failure_model and v.failure_model.is_lifetime) for v in system.variables]
    for root, each in enumerate(compiled.each_root()):
        if each.monotone.all():
            life = Life(ComponentProbabilities(system, each))
            shares[has_lifetime, root] = life.barlow_proschan()[has_lifetime]
    return shares[None, :, :, None]


def level_loss(evaluation: Evaluation, steps: Array) -> Array:
    """[variable, time]: Σⱼ Σₛ pᵢ,ₛ · BI, the levels lost if i drops one state. Our own measure.

    `steps` has, by root, how far its level lies above the one below.
    """
    drops = (evaluation.critical.failure_critical * steps[:, None]).sum(axis=2)
    return np.where(drops == 0, drops, drops * evaluation.sweep.probabilities[1:]).sum(axis=0)


EQUATIONS: dict[str, Callable[[Evaluations], Array | Ratio]] = {
    "critical_states": critical_states,
    "si": structural,
    "msi": modified_structural,
    "bi": birnbaum,
    "si_repair": structural_of_repair,
    "bi_repair": birnbaum_of_repair,
    "mif": marginal,
    "ci": criticality,
    "cdri": component_dynamic_index,
    "raw": risk_achievement_worth,
    "rrw": risk_reduction_worth,
    "dif": diagnostic,
    "fvi": exact_fussell_vesely,
    "sfvi": structural_fussell_vesely,
    "bp": barlow_proschan,
    "downtime": downtime,
}
