"""exp, ln and sqrt in values, and the triangular and log-uniform distributions."""

import math

import numpy as np
import pytest
from scipy import stats

import reliability_cli as reliability
from reliability_cli.model.values.deviates import DEVIATES
from tests.helpers import first_row, model_of, only


def with_q(text, parameters="{lam: 1e-3 /h, exp: 2}"):
    return model_of(f'parameters: {parameters}\ncomponents: {{a: {{q: "{text}"}}}}\nstructure: a')


def unavailability(model):
    return first_row(reliability.availability(model))["unavailability"]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("1 - exp(-lam * 1 d)", -math.expm1(-0.024)),
        ("1 - EXP (-1e-40)", 1e-40),
        ("sqrt(0.25)^2 / exp", 0.125),
        ("-ln(sqrt(exp(-0.5)))", 0.25),
        ("sqrt(lam * 4e-3 /h) * 10 h", 0.02),
        ("1 h * 1 per (4 h)", 0.25),
    ],
)
def test_functions(text, expected):
    model = with_q(text)
    assert unavailability(model) == pytest.approx(expected, rel=1e-12)
    for to, suffix in (("yaml", "yaml"), ("open-psa", "xml")):
        converted = model_of(only(reliability.convert(model, to=to)).text, suffix)
        assert unavailability(converted) == pytest.approx(expected, rel=1e-12)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("exp(-lam)", "a rate out of place"),
        ("ln(0)", "has no value"),
        ("sqrt(-1)", "has no value"),
        ("log(2)", "natural logarithm"),
        ("sqtr(0.5)", "Did you mean 'sqrt'"),
        ("exp()", "not a number"),
        ("exp(-1", "never closed"),
        ("2 exp(-1)", "not a number"),
        ("lam(2)", "for a product"),
        ("uniform(0, 1)", "distribution: uniform"),
    ],
)
def test_slips_in_functions(text, message):
    with pytest.raises(reliability.InputError, match=message):
        unavailability(with_q(text))


@pytest.mark.parametrize(
    ("kind", "keys", "oracle"),
    [
        ("triangular", {"low": 0.1, "mode": 0.2, "high": 0.6}, stats.triang(0.2, 0.1, 0.5)),
        ("triangular", {"low": 0, "mode": 0, "high": 0.5}, stats.triang(0, 0, 0.5)),
        ("triangular", {"low": 0, "mode": 0.5, "high": 0.5}, stats.triang(1, 0, 0.5)),
        ("loguniform", {"low": 0.0001, "high": 0.1}, stats.loguniform(1e-4, 0.1)),
    ],
)
def test_distributions(kind, keys, oracle):
    below = np.linspace(0, 1, 21)
    quantiles = DEVIATES[f"{kind}-deviate"].quantile(below, *map(np.float64, keys.values()))
    assert quantiles == pytest.approx(oracle.ppf(below), rel=1e-12, abs=1e-15)
    model = with_q("x", {"x": {"distribution": kind, **keys}})
    converted = model_of(only(reliability.convert(model, to="yaml")).text)
    summary = only(reliability.uncertainty(converted, samples=4000)).summary
    assert summary["point"] == pytest.approx(oracle.mean(), rel=1e-12)
    assert summary["p50"] == pytest.approx(oracle.median(), rel=0.15)


@pytest.mark.parametrize("kind", ["loguniform", "triangular, mode: 0.1"])
def test_equal_bounds_are_certain(kind):
    model = with_q("x", f"{{x: {{distribution: {kind}, low: 0.1, high: 0.1}}}}")
    summary = only(reliability.uncertainty(model, samples=10)).summary
    assert [summary["point"], summary["mean"]] == pytest.approx([0.1, 0.1])


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ("triangular, low: 0.1, mode: 0.7, high: 0.6", "mode is not between"),
        ("triangular, low: 0.1, high: 0.6", "lacks `mode`"),
        ("loguniform, low: 0, high: 0.6", "not positive"),
        ("log-uniform, low: 0.7, high: 0.6", "above its upper"),
    ],
)
def test_impossible_distributions(keys, message):
    with pytest.raises(reliability.InputError, match=message):
        with_q("x", f"{{x: {{distribution: {keys}}}}}")
