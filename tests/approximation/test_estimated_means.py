"""Estimates of a mean over time, against closed forms and the exact solver."""

import math

import pytest
from scipy.integrate import quad
from scipy.stats import binom

import reliability_cli as reliability
from tests.approximation.test_estimates import is_plausible, summary
from tests.helpers import model_of, only
from tests.thresholds import set_thresholds

MIXED = """
components:
  a: {rate: RATE, test_interval: 100}
  b: {rate: RATE, test_interval: 100, first_test: 50}
  c: {rate: RATE, mttr: 30}
  d: {distribution: weibull, shape: 0.7, scale: 1e3 / RATE}
  e: {q: 0.02}
structure: (a | b & e) & (c | a | b) & (d | c & ~e | b)
"""


def pair(rate):
    """Return two channels that are tested together, and their mean U over whole intervals."""
    text = f"defaults: {{rate: {rate}, test_interval: 100}}\nstructure: a | b"
    return model_of(text), quad(lambda t: math.expm1(-rate * t) ** 2, 0, 100, epsabs=0)[0] / 100


@pytest.mark.parametrize("rate", [1e-2, 1e-4, 1e-12])
def test_it_is_the_mean_of_u_and_not_u_of_the_means(rate):
    model, truth = pair(rate)  # U of the means is a fifth to a quarter lower.
    estimate = summary(model, average=1000)["unavailability_estimate"]
    assert math.isclose(estimate, truth, rel_tol=0.02)


@pytest.mark.parametrize("cells", [1_500_000, 300])
@pytest.mark.parametrize("rate", ["3e-3", "1e-7"])
def test_failures_and_rankings_come_at_the_true_rate(rate, cells, monkeypatch):
    model = model_of(MIXED.replace("RATE", rate))
    exact = only(reliability.importance(model, "ci", average=430))
    set_thresholds(monkeypatch, PASS_CELLS=cells, FIRST_TOLERANCE=10)
    result = only(reliability.importance(model, estimate=True, average=430, samples=100_001))
    failures = result.summary["failures"]
    weight = result.summary["unavailability_estimate"] * 100_001 / failures
    assert is_plausible(failures, 100_001, exact.summary["unavailability"] / weight)
    for row, truth in zip(result.rows, exact.rows, strict=True):
        assert is_plausible(round(row["ci_estimate"] * failures), failures, truth["ci"])


@pytest.mark.parametrize(("rate", "envelope_nodes"), [(1e-2, 0), (3e-4, 0), (1e-11, 10**6)])
def test_the_interval_covers_as_often_as_it_claims(rate, envelope_nodes, monkeypatch):
    set_thresholds(monkeypatch, ENVELOPE_NODES=envelope_nodes, SAMPLE_BATCH_WORDS=64)
    (model, truth), runs, covered = pair(rate), 100, 0
    for seed in range(runs):
        ends = summary(model, average=100, samples=500, seed=seed)
        covered += ends["unavailability_lower"] <= truth <= ends["unavailability_upper"]
    assert binom.cdf(covered, runs, 0.95) > 1e-3


def test_a_large_vote_that_fails_within_a_short_time():
    model = model_of("components: {x: {rate: 1e-3, count: 400}}\nstructure: atleast(280, x[*])")
    truth = quad(lambda t: binom.cdf(279, 400, math.exp(-t / 1000)), 0, 500, points=[357])[0] / 500
    failures = summary(model, average=500, samples=100_000)["failures"]
    assert is_plausible(failures, 100_000, truth)
