"""Open-PSA's built-in failure probabilities (Model Exchange Format, stochastic layer)."""

import numpy as np

from reliability_cli.numerics import elementary
from reliability_cli.numerics.precision import Array


def exponential(rate: Array, time: Array) -> Array:
    """q(t) = 1 − exp(−λt)"""
    return -elementary.expm1(-rate * time)


def glm(on_demand: Array, rate: Array, repair_rate: Array, time: Array) -> Array:
    """q(t) = λ/(λ+μ) · (1 − exp(−(λ+μ)t)) + γ · exp(−(λ+μ)t)"""
    total = rate + repair_rate
    settled = np.where(total > 0, exponential(total, time) / total, time)
    return rate * settled + on_demand * elementary.exp(-total * time)


def weibull(scale: Array, shape: Array, location: Array, time: Array) -> Array:
    """q(t) = 1 − exp(−((t − t₀)/α)^β), and 0 before t₀"""
    age = elementary.maximum(time - location, location * 0) / scale
    return -elementary.expm1(-elementary.power(age, shape))
