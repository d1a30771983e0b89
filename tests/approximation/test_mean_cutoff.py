"""A cutoff on mean probabilities, against sums and integrals of each set on its own."""

import math
import random
from itertools import combinations

import numpy as np
import pytest

import reliability_cli as reliability
from tests.approximation.cases import prune_everything
from tests.approximation.test_estimates import is_plausible, summary
from tests.helpers import column, model_of, only
from tests.thresholds import set_thresholds

NAMES = "abcdefg"


def staggered_tree(seed):
    """Return a tree with staggered tests, and its events' q in fine steps up to 120 h."""
    rng, hours, curves, data = random.Random(seed), np.arange(0.005, 120, 0.01), {}, {}
    for name in NAMES:
        rate, interval, first = rng.choice([1e-3, 4e-3]), rng.choice([30, 60]), rng.choice([10, 30])
        age = np.where(hours < first, hours, (hours - first) % interval)
        curves[name] = -np.expm1(-rate * age)
        data[name] = {"rate": rate, "test_interval": interval, "first_test": first}
    curves["g"], data["g"] = np.full_like(hours, 0.05), {"q": 0.05}
    terms = [" & ".join(rng.sample(NAMES, rng.randint(2, 4))) for _ in range(8)]
    if seed % 2:
        terms[0] += f" & ~{rng.choice(NAMES)}"
    gate = " | ".join(terms)
    return model_of(f"components: {data}\nfault_tree: {{top: t, gates: {{t: '{gate}'}}}}"), curves


@pytest.mark.parametrize("is_truncated", [False, True])
@pytest.mark.parametrize("seed", range(16))
def test_it_keeps_the_sets_whose_mean_reaches_it(seed, is_truncated, monkeypatch):
    model, curves = staggered_tree(seed)
    means = {
        tuple(members): math.prod(curves[name] for name in members).mean()
        for members in column(reliability.cutsets(model), "set")
    }
    if is_truncated:
        prune_everything(monkeypatch, seed)
    middle = sorted(means.values())[len(means) // 2]
    for cutoff in (middle * 0.999, middle * 1.001):
        rows = only(reliability.cutsets(model, average=120, cutoff=cutoff)).rows
        expected = {members: mean for members, mean in means.items() if mean >= cutoff}
        kept = {tuple(row["set"]): row["probability"] for row in rows}
        assert kept == pytest.approx(expected, rel=1e-5)


def test_very_many_sets_near_the_cutoff_are_counted():
    components = "{x: {rate: 1e-4, count: 30}, y: {rate: 2e-4, count: 30}}"
    model = model_of(f"components: {components}\nstructure: atleast(51, x[*], y[*])")
    hours = np.arange(0.05, 100, 0.1)
    with_five_y = (np.expm1(-1e-4 * hours) ** 5 * np.expm1(-2e-4 * hours) ** 5).mean()
    result = only(reliability.cutsets(model, average=100, cutoff=with_five_y * 0.9, count=True))
    expected = sum(math.comb(30, k) * math.comb(30, 10 - k) for k in range(5, 11))
    assert result.summary["count"] == expected


def test_a_cutoff_that_leaves_no_set_gets_a_warning():
    model = model_of("structure: a | b", q="0.01")
    assert not only(reliability.cutsets(model, cutoff=1e-4)).warnings
    assert "no set reaches" in only(reliability.cutsets(model, cutoff=1e-3)).warnings[0].cause


FLYING = """
components:
  a: {rate: 1e-3, test_interval: 14}
  b: {rate: 2e-3, test_interval: 22}
  c: {rate: 1e-2}
structure: atleast(2, a, b, c)
"""


def at_the_ends_of_flights():
    flights = np.arange(77)
    ages = {"a": 1e-3 * (flights % 7 + 1), "b": 2e-3 * (flights % 11 + 1), "c": 1e-2 + 0 * flights}
    return {name: -np.expm1(-2 * age) for name, age in ages.items()}


def test_sets_on_flights_name_their_latent_events():
    model, q = model_of(FLYING, flight=2), at_the_ends_of_flights()
    means = {pair: (q[pair[0]] * q[pair[1]]).mean() for pair in combinations("abc", 2)}
    cutoff = sorted(means.values())[1]
    rows = only(reliability.cutsets(model, cutoff=cutoff)).rows
    expected = {pair: mean for pair, mean in means.items() if mean >= cutoff}
    assert {tuple(row["set"]): row["probability"] for row in rows} == pytest.approx(expected)
    assert all(row["latent"] == [name for name in row["set"] if name != "c"] for row in rows)


@pytest.mark.parametrize("rare_below", [0, 2])
@pytest.mark.parametrize("cells", [1_500_000, 100])
def test_an_estimate_on_flights(rare_below, cells, monkeypatch):
    set_thresholds(monkeypatch, RARE_BELOW=rare_below, PASS_CELLS=cells, ENVELOPE_NODES=0)
    set_thresholds(monkeypatch, CONDITIONAL_SAMPLE_COST=1)
    a, b, c = at_the_ends_of_flights().values()
    truth = (a * b + a * c + b * c - 2 * a * b * c).mean()
    estimate = summary(model_of(FLYING, flight=2), samples=200_000)
    weight = estimate["unavailability_estimate"] * 200_000 / estimate["failures"]
    assert is_plausible(estimate["failures"], 200_000, truth / weight)
