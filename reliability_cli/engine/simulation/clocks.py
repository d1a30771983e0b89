"""Draw the times at which components fail and are repaired.

A clock counts down to the next change of one failure mode. A device has a clock for each of its
modes, and any other variable has one.
"""

import math
from collections.abc import Sequence

import numpy as np
from scipy import special

from reliability_cli.errors import InputError, quoted
from reliability_cli.model.failure.base import FailureModel, Fixed
from reliability_cli.model.failure.device import Device
from reliability_cli.model.failure.lifetimes import Exponential, Gamma, Lognormal, Weibull
from reliability_cli.model.failure.proof_test import ProofTested
from reliability_cli.model.failure.repair import Repairable
from reliability_cli.model.system import Variable
from reliability_cli.numerics.precision import Array

_CONSTANT_RATES = Exponential | Repairable | ProofTested
_AGEING = Weibull | Gamma | Lognormal
_JUST_AFTER = 1 + 1e-12  # The instant of a proof test has the state just before it.


class Clocks:
    def __init__(self, variables: dict[int, Variable]) -> None:
        self.modes: list[FailureModel] = []
        self.of_variable: dict[int, range] = {}
        for index, variable in variables.items():
            modes = _modes(variable)
            self.of_variable[index] = range(len(self.modes), len(self.modes) + len(modes))
            self.modes += modes
        self.mean_lives = np.array([_mean_stage(mode) for mode in self.modes])
        self.mean_repairs = np.array([_mean_repair(mode) for mode in self.modes])
        modes_by_clock = enumerate(self.modes)
        self._tests = {n: mode for n, mode in modes_by_clock if isinstance(mode, ProofTested)}

    def __len__(self) -> int:
        return len(self.modes)

    def of_variables(self, variables: Sequence[int] | frozenset[int]) -> list[int]:
        """Return the clocks of those of these variables that are simulated."""
        return [clock for index in variables for clock in self.of_variable.get(index, ())]

    def new_lives(self, random: np.random.Generator, clocks: Array) -> Array:
        """Draw a life after a repair, or the last stage of an Erlang event, for each clock."""
        return random.standard_exponential(len(clocks)) * self.mean_lives[clocks]

    def down_times(self, random: np.random.Generator, clocks: Array, now: Array) -> Array:
        """Draw the work of a repair, and add the wait for the test that finds a hidden failure."""
        times = random.standard_exponential(len(clocks)) * self.mean_repairs[clocks]
        for clock, mode in self._tests.items():
            places = np.flatnonzero(clocks == clock)
            firsts = np.array(mode.first_tests)[:, None]
            passed = np.maximum(np.ceil((now[places] - firsts) / mode.interval), 0)
            next_test = (firsts + passed * mode.interval).min(axis=0)
            times[places] += next_test * _JUST_AFTER - now[places]
        return times


def has_last_stage(mode: FailureModel) -> bool:
    """Say whether its life ends with a stage of constant rate, or never."""
    if isinstance(mode, Gamma):
        return mode.shape % 1 == 0
    return not isinstance(mode, _AGEING)


def first_lives(mode: FailureModel, random: np.random.Generator, count: int) -> Array:
    if isinstance(mode, Gamma) and not mode.age:  # This is many times quicker than inversion.
        return random.gamma(mode.shape, mode.scale, count)
    return life_at_hazard(mode, random.standard_exponential(count))


def hazard_until(mode: FailureModel, time: float) -> float:
    """Return H = −ln Pr{the first life is longer than this time}."""
    if isinstance(mode, _AGEING):
        return _hazard_when_new(mode, mode.age + time) - _hazard_when_new(mode, mode.age)
    return time / _mean_stage(mode)


def life_at_hazard(mode: FailureModel, hazards: Array) -> Array:
    """Invert `hazard_until`. A standard exponential hazard gives a random life."""
    if not isinstance(mode, _AGEING):
        return hazards * _mean_stage(mode)
    hazards = hazards + _hazard_when_new(mode, mode.age)
    if isinstance(mode, Weibull):
        ages = mode.location + mode.scale * hazards ** (1 / mode.shape)
    elif isinstance(mode, Lognormal):
        ages = np.exp(mode.mu - mode.sigma * special.ndtri_exp(-hazards))
    else:
        is_early, ages = hazards < 1, np.empty(len(hazards))
        ages[is_early] = special.gammaincinv(mode.shape, -np.expm1(-hazards[is_early]))
        ages[~is_early] = special.gammainccinv(mode.shape, np.exp(-hazards[~is_early]))
        ages *= mode.scale
    return ages - mode.age


def _hazard_when_new(mode: Weibull | Gamma | Lognormal, age: float) -> float:
    if not age:
        return 0.0
    if isinstance(mode, Weibull):
        return float(np.power(max(age - mode.location, 0) / mode.scale, mode.shape))
    if isinstance(mode, Lognormal):
        return float(-special.log_ndtr((mode.mu - math.log(age)) / mode.sigma))
    failed = special.gammainc(mode.shape, age / mode.scale)
    if failed < 0.5:
        return -math.log1p(-failed)
    return float(-np.log(special.gammaincc(mode.shape, age / mode.scale)))


def _modes(variable: Variable) -> list[FailureModel]:
    model = variable.failure_model
    if isinstance(model, Device):
        return model.modes() or [Fixed.certain(1, 2)]
    if not isinstance(model, Fixed | _CONSTANT_RATES | _AGEING):
        cause = f"{quoted(variable.name)} cannot be simulated: it has no times to failure"
        raise InputError(cause, "give it a rate, a distribution or a fixed probability")
    return [model]


def _mean_stage(mode: FailureModel) -> float:
    if isinstance(mode, _CONSTANT_RATES) and mode.rate:
        return 1 / mode.rate
    return mode.scale if isinstance(mode, Gamma) else math.inf


def _mean_repair(mode: FailureModel) -> float:
    if isinstance(mode, Repairable | ProofTested) and mode.repair_rate:
        return 1 / mode.repair_rate
    return math.inf
