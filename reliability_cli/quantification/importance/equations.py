"""The importance measures, each in one function. Arrays are [step, variable, root, column].

ZLK is Zaitseva, Levashenko and Kostolny; docs/papers.md has the full references. For step s of a
multi-state component, 'failed' is state s and 'working' is state s + 1.
"""

from collections.abc import Callable
from typing import Any, Protocol

import numpy as np

from reliability_cli.engine.probability.differences import TRUSTED_RATIO
from reliability_cli.engine.probability.products import products_of_others
from reliability_cli.engine.solver import Solution
from reliability_cli.model.units import MINUTES_IN_A_YEAR
from reliability_cli.numerics.precision import Array, Precision
from reliability_cli.quantification import counting, life
from reliability_cli.quantification.evaluator import Evaluator, evaluate_point
from reliability_cli.quantification.snapshot import Ratio, Snapshot
from reliability_cli.quantification.target import Target


class Parts(Protocol):
    """Measures rank these: single variables in a `Snapshot`, or the sets of `EventSets`."""

    @property
    def unavailability(self) -> Array: ...

    @property
    def birnbaum(self) -> Array: ...

    @property
    def marginal(self) -> Array: ...

    @property
    def if_failed(self) -> Array: ...

    @property
    def if_working(self) -> Array: ...

    def times_q(self, values: Array) -> Array: ...


# These depend on the structure alone.


def critical_states(evaluator: Evaluator) -> Array:
    """Return ρᵢ = SIᵢ · 2ⁿ⁻¹, the states of the others in which i is critical (ZLK, eq. 18)."""
    binding = evaluator.binding
    variables = range(len(binding.compiled.states))
    left_out = counting.states_of(binding.compiled, ([variable] for variable in variables))

    def density(precision: Precision) -> Array:
        uniform = binding.uniform(evaluator.cases, precision)
        return uniform.critical().failure_critical[:, : len(left_out)]

    return counting.exact_counts(binding.compiled, density, left_out[:, None, None])


def structural(evaluator: Evaluator) -> Array:
    """Return SIᵢ = ρᵢ / 2ⁿ⁻¹ (ZLK, eq. 18), which is BIᵢ with every p = ½."""
    return evaluator.uniform().critical().failure_critical


def modified_structural(evaluator: Evaluator | Snapshot) -> Array:
    """Return MSIᵢ = ρᵢ / the number of states of the others with φ(1ᵢ, x) = 1 (ZLK, eq. 19)."""
    uniform = evaluator.uniform()
    return uniform.critical().failure_critical / uniform.conditional(1)[1:]


def structural_of_repair(evaluator: Evaluator) -> Array:
    """Return SI′ᵢ, which is SIᵢ for the derivative ∂φ(1→0)/∂xᵢ(0→1) (ZLK, eqs. 8 and 18)."""
    return evaluator.uniform().critical().repair_critical


def structural_fussell_vesely(evaluator: Evaluator) -> Array:
    """Return SFVIᵢ, which is FVIᵢ with every p = ½ (Kvassay et al., eq. 8)."""
    return evaluator.uniform().fussell_vesely()


# These depend on the probabilities at a time.


def birnbaum(parts: Parts) -> Array:
    """Return BIᵢ = Pr{φ(1ᵢ, x) = 1 and φ(0ᵢ, x) = 0} (ZLK, eq. 20)."""
    return parts.birnbaum


def birnbaum_of_repair(snapshot: Snapshot) -> Array:
    """Return BI′ᵢ = Pr{φ(0ᵢ, x) = 1 and φ(1ᵢ, x) = 0} (ZLK, eqs. 8 and 20)."""
    return snapshot.solution.critical().repair_critical


def marginal(parts: Parts) -> Array:
    """Return MIFᵢ = ∂A/∂pᵢ = BIᵢ − BI′ᵢ, the derivative of ZLK's eq. 15."""
    return parts.marginal


def criticality(parts: Parts) -> Ratio:
    """Return CIᵢ = BIᵢ · qᵢ / U (ZLK, eq. 21)."""
    return Ratio(parts.times_q(parts.birnbaum), parts.unavailability)


def downtime(parts: Parts) -> Array:
    """Return 525,600 · U · CIᵢ: the minutes a year in which the system is down because of i."""
    return criticality(parts).numerator * MINUTES_IN_A_YEAR


def component_dynamic_index(snapshot: Snapshot) -> Array:
    """Return CDRIᵢ = MSIᵢ · qᵢ (ZLK, eq. 22)."""
    return snapshot.times_q(modified_structural(snapshot))


def risk_achievement_worth(parts: Parts) -> Ratio:
    """Return RAWᵢ = U(xᵢ = 0) / U, as SCRAM reports it."""
    return Ratio(parts.if_failed, parts.unavailability)


def risk_reduction_worth(parts: Parts) -> Ratio:
    """Return RRWᵢ = U / U(xᵢ = 1), as SCRAM reports it."""
    return Ratio(parts.unavailability, parts.if_working)


def diagnostic(parts: Parts) -> Ratio:
    """Return DIFᵢ = Pr{xᵢ = 0 given φ = 0} = qᵢ · U(xᵢ = 0) / U, by Bayes' rule."""
    return Ratio(parts.times_q(parts.if_failed), parts.unavailability)


def exact_fussell_vesely(snapshot: Snapshot) -> Ratio:
    """Return FVIᵢ = qᵢ · Pr{MNF(∂φ/∂xᵢ) = 1} / U (Kvassay et al., eq. 14)."""
    down, is_monotone = snapshot.unavailability, snapshot.binding.compiled.monotone
    shares = snapshot.solution.fussell_vesely()
    return Ratio(np.where((down == 0) & is_monotone[:, None], down, shares * down), down)


# This one depends on whole lifetimes.


def barlow_proschan(evaluator: Evaluator) -> Array:
    """Return BPᵢ = ∫ BIᵢ(t) · fᵢ(t) dt (Barlow and Proschan, 1975).

    It is undefined for a component with no lifetime, and for a function that is not monotone.
    """
    system, compiled = evaluator.target.system, evaluator.target.compiled
    shares = np.full((len(system.variables), compiled.root_count), np.nan, object)
    has_lifetime = []
    for variable in system.variables:
        has_lifetime.append(bool(variable.failure_model and variable.failure_model.is_lifetime))
    for root, of_root in enumerate(compiled.each_root()):
        target = Target(system, of_root)
        if target.is_monotone:
            by_variable = evaluate_point(target, None, life.barlow_proschan, all_components=True)
            shares[has_lifetime, root] = by_variable[has_lifetime]
    return shares[None, :, :, None]


# These are values of the summary.


def dynamic_integrated_index(cdri: Array, precision: Precision) -> Array:
    """Return DIRI = Σᵢ CDRIᵢ · Π_{k≠i} (1 − CDRIₖ) (ZLK, eq. 23); an undefined CDRI counts as 0."""
    defined = np.where(cdri == cdri, cdri, precision.number(0))
    is_near_one = 1 - defined < precision.epsilon * TRUSTED_RATIO
    if is_near_one.sum() > 1 and not precision.digits:  # Every term then has such a factor.
        raise FloatingPointError("too many digits cancel")
    return (defined * products_of_others(1 - defined)).sum() + precision.number(0)


def level_loss(solution: Solution, table: Array, steps: Array) -> Array:
    """Return Σⱼ Σₛ pᵢ,ₛ · BI as [variable, column]: the levels lost if i drops one state.

    The measure is our own. `steps` has, by root, how far its level lies above the one below.
    """
    drops = (solution.critical().failure_critical * steps[:, None]).sum(axis=2)
    return np.where(drops == 0, drops, drops * table[1:]).sum(axis=0)


# What a function takes follows from the `needs` of its measure in `results.measures.MEASURES`.
EQUATIONS: dict[str, Callable[[Any], Any]] = {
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
