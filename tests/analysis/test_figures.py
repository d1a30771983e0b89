"""Every figure, in every command, against closed forms."""

import json
import math
import subprocess
import sys

import mpmath
import pytest

import reliability_cli as reliability
from reliability_cli.quantification import figure_equations
from reliability_cli.results.figures import FIGURES
from reliability_cli.results.requirements import Requirement
from tests.helpers import ROOT, column, model_of, only, run

REPAIRED = """
parameters:
  repair: 10 h
  life: {distribution: uniform, low: 900, high: 1100}
defaults: {mttf: life, mttr: repair}
structure: a | b
upgrades: {spares: {cost: 5, set: {repair: 2 h}}}
"""
UNREPAIRED = """
parameters: {r: {distribution: uniform, low: 1e-3, high: 3e-3}}
defaults: {rate: r}
structure: a | b
"""


def summary(text, figure, settings=None, **keywords):
    model = model_of(text, set=settings)
    return only(reliability.availability(model, figure=figure, **keywords)).summary


def outages(time, repair):
    """A pair fails when one is down and the other goes: ∫ 2λ · p · q dt."""
    rate, total = mpmath.mpf("1e-3"), mpmath.mpf("1e-3") + 1 / mpmath.mpf(repair)

    def frequency(t):
        q = rate / total * -mpmath.expm1(-total * t)
        return 2 * rate * q * (1 - q)

    return float(mpmath.quad(frequency, [0, repair, 10 * repair, time]))


def test_each_figure_has_a_documented_function():
    assert [name for name in FIGURES if not getattr(figure_equations, name).__doc__] == []


def test_expected_failures_is_in_all_six_commands():
    model, keywords = model_of(REPAIRED), {"time": 8760, "figure": "expected_failures"}
    old, new = pytest.approx(outages(8760, 10), rel=1e-9), pytest.approx(outages(8760, 2), rel=1e-9)
    assert only(reliability.availability(model, **keywords)).summary["expected_failures"] == old
    swept = reliability.sweep(model, {"repair": [10, 2]}, **keywords)
    assert column(swept, "expected_failures") == [old, new]
    spread = only(reliability.uncertainty(model, samples=200, **keywords)).summary
    assert spread["point"] == old
    assert spread["p05"] < 0.9 * spread["point"] < 1.1 * spread["point"] < spread["p95"]
    better = model_of(REPAIRED, set={"repair": 2})
    compared = only(reliability.compare(model, better, **keywords)).summary
    assert (compared["old"], compared["new"]) == (old, new)
    assert (
        only(reliability.optimize(model, budget=5, **keywords)).summary["expected_failures"] == new
    )
    page = only(reliability.report(model, time=8760, require="expected_failures<0.1")).text
    assert "expected_failures is 0.17" in page


@pytest.mark.parametrize("shape", [0.1, 0.5, 1, 3])
@pytest.mark.parametrize("time", [1e-30, 10, 1e4])
def test_without_repair_the_expected_failures_are_the_unreliability(shape, time):
    text = f"defaults: {{distribution: weibull, shape: {shape}, scale: 100}}\nstructure: a | b & c"
    figures = summary(text, "expected_failures,unreliability", time=time)
    assert figures["expected_failures"] == pytest.approx(figures["unreliability"], rel=1e-8, abs=0)


def test_a_tested_part_fails_at_most_once_in_an_interval():
    text = "components: {a: {rate: 1e-3, test_interval: 500}}\nstructure: a"
    figures = summary(text, "expected_failures,failure_frequency", time=5250)
    assert figures["expected_failures"] == pytest.approx(-10 * math.expm1(-0.5) - math.expm1(-0.25))
    assert figures["failure_frequency"] == pytest.approx(1e-3 * math.exp(-0.25))


def test_the_mttf_needs_no_time_and_can_be_swept_and_sampled():
    model = model_of(UNREPAIRED)
    assert summary(UNREPAIRED, "mttf")["mttf"] == pytest.approx(750, rel=1e-9)
    swept = reliability.sweep(model, {"r": [0, 1e-200, 1e-3, 50]}, figure="mttf")
    assert column(swept, "mttf") == pytest.approx([math.inf, 1.5e200, 1500, 0.03], rel=1e-9)
    spread = only(reliability.uncertainty(model, figure="mttf", samples=2000)).summary
    assert spread["mean"] == pytest.approx(750 * math.log(3), rel=1e-4)


def test_a_swept_mttf_follows_a_shape_over_many_scales():
    text = "components: {a: {distribution: weibull, shape: 1, scale: 1}}\nstructure: a"
    vary = {"a.shape": [0.1, 0.7, 30], "a.scale": [1e-6, 1, 1e9]}
    for row in only(reliability.sweep(model_of(text), vary, figure="mttf")).rows:
        exact = row["a.scale"] * math.gamma(1 + 1 / row["a.shape"])
        assert row["mttf"] == pytest.approx(exact, rel=1e-8)


@pytest.mark.parametrize("keywords", [{}, {"time": 30}, {"average": "1y"}])
def test_a_row_of_a_sweep_has_the_summary_of_availability(keywords):
    for row in only(reliability.sweep(model_of(REPAIRED), {"repair": [1, 50]}, **keywords)).rows:
        alone = summary(REPAIRED, (), {"repair": row.pop("repair")}, **keywords)
        assert row == pytest.approx(alone, rel=1e-11)


@pytest.mark.parametrize(
    ("text", "figure", "keywords", "words"),
    [
        ("defaults: {q: 0.1}\nstructure: a", "mean_down_time", {}, "mttr"),
        ("defaults: {q: 0.1}\nstructure: a", "failure_frequency", {}, "fail in time"),
        ("defaults: {q: 0.1}\nstructure: a", "frequency", {}, "initiating event"),
        ("structure: a", "nines", {}, "no probabilities"),
        (UNREPAIRED, "sil", {"time": 5}, "average="),
        (UNREPAIRED, "expected_failures", {}, "time="),
        (UNREPAIRED, "reliability", {"average": 5}, "no mean"),
        (UNREPAIRED.replace("a | b", "a ^ b"), "mttf", {}, "not monotone"),
        (REPAIRED, "mean_up_time", {"time": 5}, "long run"),
        (REPAIRED, "ninse", {}, "nines"),
    ],
)
def test_a_figure_that_cannot_be_given_says_what_is_missing(text, figure, keywords, words):
    with pytest.raises(reliability.InputError, match=words):
        summary(text, figure, **keywords)


def test_a_count_of_failures_that_leaves_a_part_out_gets_a_warning():
    model = model_of("components: {a: {mttf: 100, mttr: 1}, b: {p: 0.99}}\nstructure: a & b")
    assert not only(reliability.availability(model)).warnings
    (warning,) = only(reliability.availability(model, figure="mean_up_time")).warnings
    assert "no failure of b" in warning.cause


@pytest.mark.parametrize(
    ("condition", "finding"),
    [
        ("failure_frequency<=0.2/y", None),
        ("failure_frequency<=0.1 per year", "failure_frequency is 0.1717 /y"),
        ("failure_frequency<19000FIT", "failure_frequency is 19,606 FIT"),
        ("mean_down_time<=300min", None),
        ("mean_down_time<300min", "mean_down_time is 300 min"),
        ("mean_up_time>=5 y", None),
        ("downtime_minutes_per_year<=1h/y", None),
        ("downtime_minutes_per_year<=0.5 h", "downtime_minutes_per_year is 0.8587 h"),
    ],
)
@pytest.mark.parametrize("unit", ["h", "d"])
def test_a_limit_takes_a_unit_whatever_the_models_is(condition, finding, unit):
    text = f"time_unit: {unit}\ndefaults: {{mttf: 1000 h, mttr: 10 h}}\nstructure: a | b"
    result = only(reliability.availability(model_of(text)))
    assert (Requirement.parse(condition).verdict(result).finding or None) == finding


@pytest.mark.parametrize("condition", ["nines>3h", "mean_down_time<1/y", "failure_frequency<2h"])
def test_a_limit_in_the_wrong_kind_of_unit_is_refused(condition):
    with pytest.raises(reliability.InputError, match="has the unit"):
        Requirement.parse(condition).verdict(only(reliability.availability(model_of(REPAIRED))))


def test_a_required_figure_does_not_take_the_place_of_a_required_statistic():
    def of(*conditions):
        options = [word for condition in conditions for word in ("--require", condition)]
        done = run(
            "uncertainty", "-", "--time", 100, "--format", "json", *options, input=UNREPAIRED
        )
        return json.loads(done.stdout)["results"][0]["summary"]

    assert of("mttf>1")["point"] == pytest.approx(750)
    both = of("mttf>1", "p95<0.5")
    assert (both["point"], both["mttf"]) == pytest.approx((math.expm1(-0.2) ** 2, 750))


SURVIVAL = {
    "distribution: weibull, shape: 2.5, scale: 1000": lambda t: mpmath.exp(-((t / 1000) ** 2.5)),
    "distribution: gamma, shape: 3, scale: 300": lambda t: mpmath.gammainc(3, t / 300) / 2,
    "distribution: lognormal, mu: 7, sigma: 0.5": lambda t: mpmath.ncdf(2 * (7 - mpmath.log(t))),
    "rate: 1e-3": lambda t: mpmath.exp(-t / 1000),
}


@pytest.mark.parametrize("data", SURVIVAL)
@pytest.mark.parametrize("age", [1, 800, 5000])
def test_an_age_conditions_a_lifetime(data, age):
    text, survival = f"components: {{a: {{{data}, age: {age}}}}}\nstructure: a", SURVIVAL[data]
    with mpmath.workdps(80):
        before = survival(mpmath.mpf(age))
        for time in (1e-9, 0.01, 200):
            exact = float(1 - survival(age + mpmath.mpf(time)) / before)
            got = summary(text, (), time=time)["unavailability"]
            assert got == pytest.approx(exact, rel=1e-9, abs=0)
    cuts = [0, 10, 100, 1e3, 1e4, 1e5, 1e6]
    life = float(mpmath.quad(lambda t: survival(age + t) / before, cuts))
    assert summary(text, "mttf")["mttf"] == pytest.approx(life, rel=1e-7)


NEW_FAILURE_MODEL = """
from dataclasses import dataclass
import numpy as np
from reliability_cli.model.failure.base import POSITIVE_TIME, FailureModel, datum

@dataclass(frozen=True)
class Ramp(FailureModel):
    span: float
    distribution, keys, has_frequencies = "ramp", {"span": POSITIVE_TIME}, False

    def probabilities(self, times, precision):
        failed = np.minimum(times / datum(self.span, precision), 1)
        return np.array([failed, 1 - failed])

import reliability_cli as reliability
model = reliability.load({
    "parameters": {"s": {"distribution": "uniform", "low": 100, "high": 300}},
    "components": {"a": {"distribution": "ramp", "span": "s"}},
    "structure": "a",
})
assert reliability.availability(model, time=50)[0].summary["unavailability"] == 0.25
rows = reliability.sweep(model, {"a.span": "1d,2d"}, average=12)[0].rows
assert [round(row["unavailability"], 12) for row in rows] == [0.25, 0.125]
assert abs(reliability.uncertainty(model, time=50)[0].summary["mean"] - np.log(3) / 4) < 1e-5
assert "span: s" in reliability.convert(model, to="yaml")[0].text
try:
    reliability.convert(model, to="open-psa")
except reliability.InputError as error:
    print(error)
"""


def test_a_new_failure_model_is_one_class_and_a_writer_refuses_what_it_does_not_know():
    command = [sys.executable, "-c", NEW_FAILURE_MODEL]
    done = subprocess.run(command, cwd=ROOT, capture_output=True, text=True, check=False)
    assert done.stderr == ""
    assert "ramp" in done.stdout or "span" in done.stdout


@pytest.mark.parametrize(("time", "warns"), [(5, True), (399, True), (400, False), (4005, False)])
def test_a_time_at_which_tested_parts_are_still_new_gets_a_warning(time, warns):
    model = model_of("components: {a: {rate: 1e-5, test_interval: 4000}}\nstructure: a")
    for analysis in (reliability.availability, reliability.importance, reliability.cutsets):
        assert bool(only(analysis(model, time=time)).warnings) == warns
    assert bool(only(reliability.availability(model, time=time)).notes) == (time == 4005)
