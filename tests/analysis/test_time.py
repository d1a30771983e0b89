"""Against closed forms."""

import math
import random
from decimal import Decimal
from fractions import Fraction
from itertools import pairwise

import pytest
from pytest import approx

import reliability_cli as reliability
from tests import random_models
from tests.helpers import column, example, first_row, model_of, only
from tests.oracle import Oracle, agrees


def close(value, relative=1e-9):
    return approx(value, rel=relative, abs=0)


def summary(text, **options):
    return only(reliability.curve(model_of(text), [1], **options)).summary


@pytest.mark.parametrize(
    ("law", "mean"),
    [
        ("rate: 1e-18", 1e18),
        ("rate: 1e15", 1e-15),
        ("distribution: weibull, shape: 0.05, scale: 3", 3 * math.gamma(21)),
        ("distribution: weibull, shape: 4000, scale: 1e6", 1e6 * math.gamma(1.00025)),
        ("distribution: lognormal, mu: -3, sigma: 9", math.exp(-3 + 40.5)),
        ("distribution: lognormal, mu: 20, sigma: 0.0001", math.exp(20 + 0.5e-8)),
        ("distribution: gamma, shape: 0.01, scale: 50", 0.5),
        ("distribution: gamma, shape: 1, scale: 50", 50),
        ("distribution: gamma, shape: 5000, scale: 2", 10000),
    ],
)
def test_the_mean_life_at_any_scale(law, mean):
    text = f"defaults: {{{law}}}\nstructure: a"
    assert summary(text)["mttf"] == close(mean)
    pair = model_of(text + " & b")
    assert column(reliability.importance(pair, "bp"), "bp") == close([0.5, 0.5], 1e-8)


def test_lives_on_scales_far_apart():
    text = "components: {a: {rate: 1e9}, b: {rate: 1e-9}, c: {p: 1e-12}}\nstructure: a | b & c"
    assert summary(text)["mttf"] == close(1e-9 + 1e-3)


def test_many_components_in_series():
    text = f"defaults: {{rate: 0.5}}\nstructure: {' & '.join(f'x{at}' for at in range(300))}"
    figures = summary(text, time_at=[0.999999999999, 1e-30])
    assert figures["mttf"] == close(1 / 150)
    assert figures["b10_life"] == close(-math.log(0.9) / 150)
    assert figures["time_at_0.999999999999"] == close(1e-12 / 150)
    assert figures["time_at_1e-30"] == close(30 * math.log(10) / 150)


def test_a_system_that_may_never_fail_or_never_works():
    figures = summary("components: {a: {rate: 1}, b: {p: 0.95}}\nstructure: a | b")
    assert (figures["mttf"], figures["b10_life"]) == (math.inf, math.inf)
    assert summary("components: {a: {rate: 1}, b: {p: 0}}\nstructure: a & b")["mttf"] == 0


@pytest.mark.parametrize("seed", range(25))
def test_random_systems_of_exponential_components(seed):
    rng = random.Random(seed)
    rates = [rng.choice([1e-4, 0.003, 0.5, 2]) for _ in range(rng.randint(1, 5))]
    text, function = random_models.expression(
        rng, lambda: rng.randrange(len(rates)), ["and", "or", "atleast"], 3, []
    )
    components = ", ".join(f"x{at}: {{rate: {rate}}}" for at, rate in enumerate(rates))
    model = model_of(f"components: {{{components}}}\nstructure: {text}")
    for method in ("sweep", "symbolic"):
        result = only(reliability.curve(model, [0, 1e-9, 0.7, 30], method=method))
        for row in result.rows:
            decays = [
                Fraction((-Decimal(repr(rate)) * Decimal(repr(row["time"]))).exp())
                for rate in rates
            ]
            oracle = Oracle(function, [[1 - p, p] for p in decays])
            up, measures = oracle.weight(oracle.where((1).__eq__)), oracle.measures(1)
            density = sum(
                measures[at, 1]["bi"] * Fraction(rates[at]) * p for at, p in enumerate(decays)
            )
            wanted = {
                "reliability": up,
                "unreliability": 1 - up,
                "density": density,
                "hazard": density / up,
            }
            assert all(agrees(row[name], value, 1e-9) for name, value in wanted.items()), row

    # The system walks down a Markov chain of states, which gives its mean life and what ends it.
    chances, mean, causes = {(1,) * len(rates): 1.0}, 0.0, [0.0] * len(rates)
    for x in sorted(oracle.where((1).__eq__), reverse=True):
        stay = chances.get(x, 0) / sum(rate for rate, state in zip(rates, x) if state)
        mean += stay
        for at in (at for at, state in enumerate(x) if state):
            onward = (*x[:at], 0, *x[at + 1 :])
            chances[onward] = chances.get(onward, 0) + stay * rates[at]
            causes[at] += 0 if function(onward) else stay * rates[at]
    assert result.summary["mttf"] == close(mean)
    assert column(reliability.importance(model, "bp"), "bp") == close(causes, 1e-8)


def test_a_density_hidden_behind_a_fixed_probability():
    text = "components: {a: {rate: 1}, b: {rate: 1}, c: {p: 0.5}}\nstructure: (a | b) & c"
    row = first_row(reliability.curve(model_of(text, order="declared"), [1e-15]))
    assert row["density"] == close(1e-15)


def test_the_hazard_outlasts_the_range_of_a_float():
    row = first_row(reliability.curve(model_of("structure: a & b", rate=1), [1000]))
    assert row["hazard"] == close(2)
    assert agrees(row["reliability"], Decimal(-2000).exp())


def test_repair():
    model = model_of("defaults: {mttf: 1000, mttr: 10}\nstructure: a | b")
    q = 10 / 1010
    row = first_row(reliability.availability(model))
    assert (row["unavailability"], row["failure_frequency"]) == close((q * q, 2 * q * q / 10))
    assert (row["mean_down_time"], row["mean_up_time"]) == close((5, 5 * (1 - q * q) / q / q))
    result = only(reliability.curve(model, [7]))
    early = q * -math.expm1(-0.101 * 7)
    assert result.rows[0]["unavailability"] == close(early**2)
    assert result.rows[0]["failure_frequency"] == close(2 * early * (1 - early) / 1000)
    assert "mttf" not in result.summary
    assert result.summary["mean_down_time"] == close(5)


def test_a_repair_can_fail_a_system_that_is_not_monotone():
    row = first_row(
        reliability.availability(model_of("defaults: {mttf: 3, mttr: 1}\nstructure: ~a"))
    )
    assert (row["mean_up_time"], row["mean_down_time"]) == close((1, 3))


def test_a_system_that_is_not_monotone_has_no_reliability():
    result = only(reliability.curve(model_of("structure: a ^ b", rate=1)))
    assert result.columns == ("time", "availability", "unavailability")
    assert not result.summary
    assert "not monotone" in result.notes[0]


def test_the_default_times_show_the_whole_decline():
    values = column(reliability.curve(example("wear")), "reliability")
    assert values[0] == 1 and values[-1] < 0.005 < values[len(values) // 2]


def test_the_default_times_follow_a_heavy_tail():
    model = model_of("defaults: {distribution: lognormal, mu: 5, sigma: 3}\nstructure: a | b")
    values = column(reliability.curve(model), "reliability")
    assert values[0] > 0.99 and values[-1] < 0.01
    assert max(before - after for before, after in pairwise(values)) < 0.2


def test_a_time_beyond_all_numbers_is_undefined():
    text = "defaults: {distribution: gamma, shape: 1e-4, scale: 1}\nstructure: a"
    assert summary(text)["b10_life"] is None


def test_importance_over_time_is_importance_at_each_time():
    rows = only(reliability.curve(example("wear"), "10,500", measures="bi,fvi,si,raw")).rows
    at_500 = only(reliability.importance(example("wear"), "bi,fvi,si,raw", time=500)).rows
    assert [row["component"] for row in at_500] == [row["component"] for row in rows[4:]]
    for name in ("bi", "fvi", "si", "raw"):
        assert [row[name] for row in rows[4:]] == pytest.approx(
            [r[name] for r in at_500], rel=1e-13
        )


def test_a_multi_state_curve_is_at_a_level():
    model = model_of(
        "components: {a: {rate: 1}, b: {rate: 1}, c: {states: [0, 0.5, 0.5]}}\n"
        "structure: min(a + b, c)"
    )
    result = only(reliability.curve(model, [1], level=2))
    assert (result.summary["mttf"], result.rows[0]["hazard"]) == close((0.25, 2))


@pytest.mark.parametrize("times", ["", "5:1:3", "0:10:3:log", "1,x", "-1", "0:1:0", "nan"])
def test_wrong_times_are_refused(times):
    with pytest.raises(reliability.InputError):
        reliability.curve(example("storage"), times)
