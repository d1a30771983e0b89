"""Safety devices against an oracle that walks from test to test, and integrates by quadrature."""

import itertools
import math
import random

import numpy as np
import pytest
from scipy.linalg import expm

import reliability_cli as reliability
from tests.helpers import column, model_of, only

VALVES = """
parameters: {du: 2000 FIT, safe: 800 FIT, interval: 2 y, lag: 1 y, found: 90%}
components:
  valve: {count: 2, lambda_du: du, lambda_dd: 500 FIT, lambda_safe: safe, mttr: 8 h,
          test_interval: interval, coverage: found, overhaul_interval: 4 y,
          partial_interval: 6 mo, partial_coverage: 60%}
common_causes:
  valves: {members: "valve[*]", beta: 10%, beta_detected: 5%}
structure: parallel(valve[*])
"""
FIGURES = ("unavailability", "rrf", "pfh", "sil_high_demand", "spurious_trip_rate")


def close(expected, rel=1e-9):
    return pytest.approx(expected, rel=rel, abs=0)


def summary(text, figure=(), average="4y", **options):
    model = model_of(text, **options)
    return only(reliability.availability(model, average=average, figure=figure)).summary


def hidden_mode(rate, mttr, tests, time):
    """Return p. The states are working, failed unseen and under repair."""
    repair = 1 / mttr
    generator = np.array([[-rate, rate, 0], [0, 0, 0], [repair, 0, -repair]])
    state, last = np.array([1.0, 0, 0]), 0
    for test in sorted(test for test in tests if test < time):
        working, unseen, in_repair = state @ expm(generator * (test - last))
        state, last = np.array([working, 0, unseen + in_repair]), test
    return (state @ expm(generator * (time - last)))[0]


def device_works(data, share, detected_share, firsts, time):
    def every(interval, first):
        return np.arange(first, time, interval)

    rate, mttr = share * data["lambda_du"], data["mttr"]
    covered, partly = data["coverage"], data["partial_coverage"]
    proof_tests = [test for first in firsts for test in every(data["test_interval"], first)]
    partial, overhaul = data["partial_interval"], data.get("overhaul_interval", 1e9)
    detected = detected_share * data["lambda_dd"]
    total = detected + 1 / mttr
    return (
        (1 + detected / total * math.expm1(-total * time))
        * hidden_mode(rate * partly, mttr, every(partial, partial), time)
        * hidden_mode(rate * (covered - partly), mttr, proof_tests, time)
        * hidden_mode(rate * (1 - covered), mttr, every(overhaul, overhaul), time)
    )


def vote_at(data, votes, firsts, time, beta=0.1, beta_detected=0.05):
    """Return U, and the rate of undetected failures of the vote while it works."""
    members = [device_works(data, 1 - beta, 1 - beta_detected, [first], time) for first in firsts]
    common = device_works(data, beta, beta_detected, firsts, time)
    up = intensity = 0
    for states in itertools.product((0, 1), repeat=len(members)):
        chance = common * math.prod(p if s else 1 - p for p, s in zip(members, states))
        if sum(states) >= votes:
            up += chance
            critical = votes if sum(states) == votes else 0
            intensity += chance * data["lambda_du"] * (beta + critical * (1 - beta))
    return 1 - up, intensity / up


def vote_model(data, votes, firsts):
    keys = ", ".join(f"{key}: {value}" for key, value in data.items())
    names = [f"d{number}" for number in range(len(firsts))]
    parts = [f"  {name}: {{{keys}, first_test: {first}}}" for name, first in zip(names, firsts)]
    members = ", ".join(names)
    group = f"common_causes: {{g: {{members: [{members}], beta: 0.1, beta_detected: 0.05}}}}"
    return "\n".join(["components:", *parts, group, f"structure: atleast({votes}, {members})"])


def random_vote(seed):
    generator = random.Random(seed)
    data = {
        "lambda_du": 10 ** generator.uniform(-5, -2),
        "lambda_dd": 10 ** generator.uniform(-5, -2),
        "mttr": generator.choice([5, 40, 400]),
        "test_interval": 300,
        "coverage": generator.choice([0.7, 1]),
        "partial_interval": generator.choice([100, 130]),
        "partial_coverage": generator.choice([0, 0.4, 0.7]),
    }
    if seed % 2:
        data["overhaul_interval"] = 600
    firsts = generator.choices([0, 50, 300, 350, 720], k=generator.choice([2, 3]))
    return data, generator.randint(1, len(firsts)), firsts


@pytest.mark.parametrize("seed", range(16))
def test_a_staggered_vote_at_an_instant(seed):
    data, votes, firsts = random_vote(seed)
    model = model_of(vote_model(data, votes, firsts))
    times = [20, 300, 301, 655, 725, 2222]
    expected = [vote_at(data, votes, firsts, time)[0] for time in times]
    curve = column(reliability.curve(model, times=times), "unavailability")
    assert curve == close(expected, rel=1e-8)
    alone = only(reliability.availability(model, time=times[-1])).summary["unavailability"]
    assert alone == close(expected[-1], rel=1e-8)


@pytest.mark.parametrize("seed", range(3))
def test_the_means_of_a_staggered_vote(seed):
    data, votes, firsts = random_vote(seed)
    data |= {"mttr": 40, "partial_interval": 100}
    firsts = [first // 50 * 50 for first in firsts]
    nodes, weights = np.polynomial.legendre.leggauss(6)
    means = 0
    for start in range(0, 800, 50):
        values = [vote_at(data, votes, firsts, start + 25 * (1 + node)) for node in nodes]
        means += weights @ np.array(values) * 25 / 800
    answer = summary(vote_model(data, votes, firsts), "pfh", 800)
    assert [answer["unavailability"], answer["pfh"]] == close(means, rel=1e-7)
    assert answer["rrf"] == close(1 / means[0], rel=1e-7)


def test_a_device_is_its_modes_in_series():
    device = """components:
      d: {lambda_du: 2e-5, lambda_dd: 1e-5, mttr: 24, test_interval: 1 y, coverage: 90%,
          overhaul_interval: 2 y, partial_interval: 3 mo, partial_coverage: 60%}
structure: d"""
    modes = """components:
      a: {rate: 1e-5, mttr: 24}
      b: {rate: 1.2e-5, mttr: 24, test_interval: 3 mo}
      c: {rate: 6e-6, mttr: 24, test_interval: 1 y}
      e: {rate: 2e-6, mttr: 24, test_interval: 2 y}
structure: a & b & c & e"""
    whole, apart = (summary(text, "failure_frequency", "45y") for text in (device, modes))
    for name in ("unavailability", "failure_frequency"):
        assert whole[name] == close(apart[name], rel=1e-10)
    assert "rrf" not in apart
    assert list(whole)[:6] == [name for name in apart if name != "failure_frequency"]


@pytest.mark.parametrize("repair", ["", ", mttr: 1e-9"])
def test_tests_in_turn_halve_a_common_cause(repair):
    text = f"""components:
      u: {{rate: 1e-9, test_interval: 1000, count: 2, common_cause: 100%{repair}}}
structure: any(u[*])"""
    answer = summary(text, average=1e6, set={"u[2].first_test": 500})
    assert answer["unavailability"] == close(1e-9 * 500 / 2, rel=1e-6)


@pytest.mark.parametrize("unit", ["h", "y", "min"])
def test_pfh_is_an_hours(unit):
    keys = "lambda_du: 300 FIT, lambda_dd: 9000 FIT, mttr: 8 h, test_interval: 1 y"
    text = f"time_unit: {unit}\ncomponents: {{d: {{{keys}}}}}\nstructure: d"
    answer = summary(text, "pfh,sil_high_demand")
    assert (answer["pfh"], answer["sil_high_demand"]) == (close(3e-7, rel=1e-10), 2)


@pytest.mark.parametrize(
    ("structure", "has_tripped"),
    [
        ("a | b | c", any),
        ("a & (b | c)", any),
        ("atleast(2, a, b, c)", lambda tripped: sum(tripped) >= 2),
        ("atleast(3, a, b, c)", all),
        ("atleast(2, a | b, c)", lambda tripped: any(tripped[:2]) and tripped[2]),
        ("atleast(2, a, b, c, on)", any),
        ("atleast(2, a, b) & (c | on)", lambda tripped: all(tripped[:2])),
    ],
)
def test_spurious_trips_by_enumeration(structure, has_tripped):
    keys = "{lambda_du: 1e-6, lambda_safe: 1e-3, mttr: 50, test_interval: 1 y}"
    text = f"""components: {{a: {keys}, b: {keys}, c: {keys}}}
house_events: {{on: true}}
common_causes: {{g: {{members: [a, b], beta: 0.2}}}}
structure: {structure}"""
    rates = [8e-4, 8e-4, 1e-3, 2e-4]

    def is_tripped(a, b, c, common):
        return has_tripped([a or common, b or common, c])

    expected = 0
    for states in itertools.product((0, 1), repeat=4):
        chance = math.prod((rate if s else 0.02) / (rate + 0.02) for rate, s in zip(rates, states))
        for event, rate in enumerate(rates):
            after = [*states[:event], 1, *states[event + 1 :]]
            if is_tripped(*after) and not is_tripped(*states):
                expected += chance * rate
    answer = summary(text, "spurious_trip_rate", None)
    assert answer["spurious_trip_rate"] == close(expected, rel=1e-10)


@pytest.mark.parametrize(
    ("name", "values"),
    [
        ("du", ["0", "100 FIT", "3000 FIT"]),
        ("interval", ["1 y", "2 y"]),
        ("lag", ["0 y", "7 mo", "3 y"]),
        ("valve.lambda_dd", ["0", "1e-5"]),
        ("valve.lambda_safe", ["0", "1e-5"]),
        ("valve.coverage", ["60%", "100%"]),
        ("valve.partial_coverage", ["0", "90%"]),
        ("valve.partial_interval", ["4 mo", "1 y"]),
        ("valve.overhaul_interval", ["2 y", "3 y"]),
        ("valves.beta", ["0", "20%"]),
        ("valves.beta_detected", ["0", "20%"]),
    ],
)
def test_a_sweep_gives_what_each_setting_does(name, values):
    staggered = {"valve[2].first_test": "lag"}
    model = model_of(VALVES, set=staggered)
    rows = only(reliability.sweep(model, {name: values}, average="4y", figure=FIGURES)).rows
    assert len({tuple(row[figure] for figure in FIGURES) for row in rows}) == len(values)
    for value, row in zip(values, rows):
        alone = summary(VALVES, FIGURES, set=staggered | {name: value})
        for figure in FIGURES:
            assert row[figure] == close(alone[figure], rel=1e-9)


@pytest.mark.parametrize("figure", ["rrf", "pfh", "spurious_trip_rate"])
def test_samples_lie_between_the_ends_of_their_range(figure):
    text = VALVES.replace("2000 FIT", "2e-6 * k").replace("800 FIT", "8e-7 * k")
    text = text.replace("{du:", "{k: {distribution: uniform, low: 1, high: 3}, du:")
    staggered = {"valve[2].first_test": "lag * k"} if figure == "pfh" else {}
    model = model_of(text, set=staggered)
    spread = only(reliability.uncertainty(model, average="4y", figure=figure, samples=60)).summary
    ends = [summary(text, figure, set=staggered | {"k": k})[figure] for k in (1.1, 2.9)]
    assert [spread["p05"], spread["p95"]] == close(sorted(ends), rel=0.03)


def test_upgrades_and_comparisons():
    upgrades = """upgrades:
      better_test: {cost: 1, set: {valve.coverage: 99%}}
      apart: {cost: 1, set: {valves.beta_detected: 0}}
      in_turn: {cost: 1, set: {"valve[2].first_test": 1 y}}"""
    settings = {"valve.coverage": "99%", "valves.beta_detected": 0, "valve[2].first_test": "1 y"}
    before, after = summary(VALVES, FIGURES), summary(VALVES, FIGURES, set=settings)
    model = model_of(VALVES + upgrades)
    chosen = only(reliability.optimize(model, budget=3, average="4y", figure=FIGURES[1:])).summary
    for figure in FIGURES:
        assert chosen[figure] == close(after[figure], rel=1e-9)
    pair = model_of(VALVES), model_of(VALVES, set=settings)
    compared = only(reliability.compare(*pair, average="4y", figure="pfh")).summary
    assert (compared["old"], compared["new"]) == close((before["pfh"], after["pfh"]))


@pytest.mark.parametrize("settings", [{}, {"valves.beta_detected": 0.3, "valve[2].first_test": 9}])
def test_yaml_keeps_a_device(settings):
    written = only(reliability.convert(model_of(VALVES, set=settings), to="yaml")).text
    assert summary(written, FIGURES) == close(summary(VALVES, FIGURES, set=settings))


def test_open_psa_refuses_a_device_and_tests_in_turn():
    with pytest.raises(reliability.InputError, match="`lambda_dd`"):
        reliability.convert(model_of(VALVES), to="open-psa")
    text = "components: {u: {fit: 9, test_interval: 9, count: 2, common_cause: 0.1}}\n"
    model = model_of(text + "structure: any(u[*])", set={"u[2].first_test": 4})
    with pytest.raises(reliability.InputError, match="`first_test`"):
        reliability.convert(model, to="open-psa")


def test_a_vendors_sheet(tmp_path):
    sheet = tmp_path / "sheet.csv"
    sheet.write_text(
        "Tag,Qty,λDU (FIT),λDD (FIT),λSU (FIT),λSD (FIT),MTTR (h),TI (years),PTC (%),"
        "Overhaul interval (y),PST interval (months),PST coverage (%),β (%),βD (%)\n"
        "valve,2,2000,500,700,100,8,2,90,4,6,60,10,5\n",
        encoding="utf-8",
    )
    model = model_of("components: {valve: {}}\nstructure: parallel(valve[*])", data=str(sheet))
    result = only(reliability.availability(model, average="4y", figure=FIGURES))
    assert not result.warnings
    assert result.summary == close(summary(VALVES, FIGURES), rel=1e-12)


def test_safe_rates_are_summed_in_a_mapping():
    data = {"valve": {"λSU": "1000 FIT", "λSD": "600 FIT"}}
    expected = summary(VALVES, FIGURES, set={"safe": "1600 FIT"})
    assert summary(VALVES, FIGURES, data=data) == close(expected, rel=1e-12)
