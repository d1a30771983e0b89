import math
from fractions import Fraction

import numpy as np
import pytest
from scipy.stats import binom

import reliability_cli as reliability
from reliability_cli.engine.sampling import sampler
from reliability_cli.engine.sampling.bits import random_bits
from tests.approximation.cases import SEEDS, prune_everything, with_oracle, with_unavailability
from tests.approximation.test_bounds import ends
from tests.helpers import example, model_of, only
from tests.thresholds import set_thresholds

UNLIKELY = 1e-6  # a check fails by chance this seldom, if its seed is ever changed


def summary(model, **options):
    return only(reliability.availability(model, estimate=True, **options)).summary


def is_plausible(count, total, chance):
    count, chance = int(count), min(float(chance), 1)
    return min(binom.cdf(count, total, chance), binom.sf(count - 1, total, chance)) > UNLIKELY


@pytest.mark.parametrize("chance", [0, 1e-4, 0.01, 1 / 64, 0.1, 0.25, 0.3, 0.499, 0.5])
def test_bits_have_their_chance_and_are_independent(chance):
    bits = np.unpackbits(random_bits(np.random.default_rng(0), chance, 2**16).view(np.uint8))
    assert is_plausible(bits.sum(), len(bits), chance)
    assert is_plausible((bits[::2] & bits[1::2]).sum(), len(bits) // 2, chance**2)


@pytest.mark.parametrize("total", [1, 10, 200])
def test_the_interval_covers_every_proportion(total):
    intervals = [sampler.proportion(count, total) for count in range(total + 1)]
    for chance in [*np.linspace(0, 1, 101), 1e-9, 1e-3]:
        covering = [at for at, each in enumerate(intervals) if each.lower <= chance <= each.upper]
        assert binom.pmf(covering, total, chance).sum() >= 0.95


@pytest.mark.parametrize("is_focused", [False, True])
@pytest.mark.parametrize("seed", SEEDS)
def test_failures_come_at_the_true_rate(seed, is_focused, monkeypatch):
    """With the focus forced on, and on an event that is far wider than the failures."""
    prune_everything(monkeypatch, seed)
    set_thresholds(
        monkeypatch,
        FIRST_TOLERANCE=10,
        RARE_BELOW=2 if is_focused else 0,
        CONDITIONAL_SAMPLE_COST=1,
    )
    model, level, truth = with_unavailability(seed)
    found = summary(model, level=level, samples=20_001, seed=seed)
    if found["failures"]:
        weight = Fraction(found["unavailability_estimate"]) * 20_001 / found["failures"]
        assert is_plausible(found["failures"], 20_001, truth / weight)
    else:
        assert truth <= 4 * ends(found)[1]
        assert not (is_focused and truth)


@pytest.mark.parametrize(
    ("q", "samples", "envelope_nodes"),
    [("0.2", 300, 0), ("1e-2", 500, 0), ("1e-9", 300, 0), ("1e-9", 300, 10**6)],
)
def test_the_interval_covers_as_often_as_it_claims(q, samples, envelope_nodes, monkeypatch):
    """Frequent, rare and very rare failures; in the third, no sample fails."""
    set_thresholds(monkeypatch, ENVELOPE_NODES=envelope_nodes, SAMPLE_BATCH_WORDS=64)
    model = model_of("structure: atleast(3, a, b, c, d)", q=q)
    p = 1 - Fraction(q)
    truth, runs = 1 - p**4 - 4 * p**3 * (1 - p), 200
    found = [summary(model, samples=samples, seed=seed) for seed in range(runs)]
    covered = sum(lower <= truth <= upper for lower, upper in map(ends, found))
    assert binom.cdf(covered, runs, 0.95) > 1e-3
    if envelope_nodes:
        assert all(upper < 1.1 * lower for lower, upper in map(ends, found))
    elif q == "1e-9":
        assert {each["failures"] for each in found} == {0}


def test_no_failure_is_not_taken_for_none_possible(monkeypatch):
    set_thresholds(monkeypatch, ENVELOPE_NODES=0)
    model = model_of("structure: a | b", q="1e-9")
    result = only(reliability.availability(model, estimate=True, samples=1000))
    assert result.summary["unavailability_upper"] > 1e-18
    assert "no sample failed" in result.warnings[0].cause


@pytest.mark.parametrize("q", ["0.3", "1e-3", "1e-12"])
def test_by_default_it_is_within_1_percent(q):
    model = example("half_adder", fault="flip", q=q)
    found, exact = summary(model), only(reliability.availability(model)).summary["unavailability"]
    lower, upper = ends(found)
    assert (upper - lower) / 2 <= 0.01 * found["unavailability_estimate"]
    assert math.isclose(found["unavailability_estimate"], exact, rel_tol=0.02)


def test_the_seed_decides():
    one, same, other = (summary(example("service"), seed=seed) for seed in (None, 0, 1))
    assert one == same
    assert one["failures"] != other["failures"]


@pytest.mark.parametrize("seed", SEEDS[:70])
def test_the_ranking_estimates_ci(seed):
    model, oracle, level = with_oracle(seed)
    result = only(reliability.importance(model, level=level, estimate=True, samples=20_000))
    failures = result.summary["failures"]
    for row, truth in zip(result.rows, oracle.measures(level).values(), strict=True):
        if truth["ci"] is None:
            assert row["ci_estimate"] is None
        else:
            assert is_plausible(round(row["ci_estimate"] * failures), failures, truth["ci"])


@pytest.mark.parametrize("options", [{"measures": "raw"}, {"by": "group"}, {"end": "all"}])
def test_the_ranking_has_no_other_measures(options):
    with pytest.raises(reliability.InputError, match="`estimate=True`"):
        reliability.importance(example("service"), estimate=True, **options)
