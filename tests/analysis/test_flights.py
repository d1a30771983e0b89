"""Means over flights, against a sum over every flight and every state."""

import math
import random
from itertools import product

import pytest

import reliability_cli as reliability
from tests.helpers import column, model_of, only, run

AIRCRAFT = """
components:
  pump: {rate: 1e-4 /FH}
  monitor: {rate: 1e-5 /FH, test_interval: 4000 FH}
  backup: {rate: 2e-5 /FH, test_interval: 600 FH}
fault_tree: {top: loss, gates: {loss: pump & (monitor | backup)}}
"""


def exposure(flight, every, first):
    """Count the flights since the last check, by walking through them."""
    since = 0
    for number in range(1, flight + 1):
        since += 1
        if number < flight and number >= first and (number - first) % every == 0:
            since = 0
    return since


def random_aircraft(rng, length):
    rates = [rng.uniform(1e-4, 1e-2) for _ in range(4)]
    intervals = [rng.choice([0, 1, 2, 3, 5]) for _ in rates]
    firsts = [rng.choice([every, rng.randint(1, 7)]) for every in intervals]
    lines = []
    for name, rate, every, first in zip("abcd", rates, intervals, firsts):
        checks = f", test_interval: {(every + 0.4) * length}, first_test: {first * length}"
        lines.append(f"  {name}: {{rate: {rate}{checks if every else ''}}}")
    text = "components:\n" + "\n".join(lines) + "\nstructure: (a | b) & (c | d | ~a)"

    def probabilities(flight):
        return [
            -math.expm1(-rate * length * (exposure(flight, every, first) if every else 1))
            for rate, every, first in zip(rates, intervals, firsts)
        ]

    return text, probabilities


def risk(failed):
    total = 0.0
    for a, b, c, d in product([0, 1], repeat=4):
        if not ((a or b) and (c or d or not a)):
            total += math.prod(1 - q if x else q for x, q in zip((a, b, c, d), failed))
    return total


@pytest.mark.parametrize("seed", range(20))
def test_the_mean_and_the_importance_are_sums_over_the_flights(seed):
    rng = random.Random(seed)
    length, count = rng.choice([0.1, 1.5, 7]), rng.randint(1, 100)
    text, probabilities = random_aircraft(rng, length)
    model, life = model_of(text, flight=length), (count + 0.5) * length
    tables = [probabilities(flight) for flight in range(1, count + 1)]
    mean = sum(map(risk, tables)) / count
    summary = only(reliability.availability(model, average=life)).summary
    assert summary["unavailability"] == pytest.approx(mean, rel=1e-11)
    assert summary["per_flight_hour"] == pytest.approx(mean / length, rel=1e-11)
    if_b_failed = sum(risk([a, 1, c, d]) for a, _, c, d in tables) / count
    raw = column(reliability.importance(model, "raw", average=life), "raw")[1]
    assert raw == pytest.approx(if_b_failed / mean, rel=1e-11)


def test_by_default_the_mean_runs_until_the_checks_coincide():
    model = model_of(AIRCRAFT, flight="5h")
    summary = only(reliability.availability(model)).summary
    assert summary["per_flight_hour"] == pytest.approx(2.566012050385307e-06, rel=1e-11)
    whole_cycles = only(reliability.availability(model, average=5 * 2400 * 1000)).summary
    assert whole_cycles["unavailability"] == pytest.approx(summary["unavailability"], rel=1e-12)


def test_a_flight_hour_is_an_hour_in_any_unit_of_time():
    in_years = only(reliability.availability(model_of(f"time_unit: y{AIRCRAFT}", flight="5h")))
    assert in_years.summary["per_flight_hour"] == pytest.approx(2.566012050385307e-06, rel=1e-11)


def test_each_row_of_a_sweep_has_its_own_checks():
    vary = {"monitor.test_interval": [100, 333, 9000], "pump.rate": [1e-4, 1e-3]}
    result = only(reliability.sweep(model_of(AIRCRAFT, flight=7), vary))
    assert not result.warnings
    for row in result.rows:
        model = model_of(AIRCRAFT, flight=7, set={name: row[name] for name in vary})
        alone = only(reliability.availability(model)).summary["per_flight_hour"]
        assert row["per_flight_hour"] == pytest.approx(alone, rel=1e-12)


def test_other_lifetimes_start_anew_and_repairs_are_ignored():
    text = "components: {a: {distribution: weibull, shape: 2, scale: 50}, b: {rate: 0.1, mttr: 1}}"
    result = only(reliability.availability(model_of(f"{text}\nstructure: a | b", flight=5)))
    assert result.summary["unavailability"] == pytest.approx(math.expm1(-0.01) * math.expm1(-0.5))
    assert result.notes == ["repairs happen on the ground, so the mttr of b is ignored"]


def test_a_check_within_a_flight_gets_a_warning():
    model = model_of(AIRCRAFT, flight=10, set={"backup.test_interval": "3 h"})
    (warning,) = only(reliability.availability(model)).warnings
    assert "test_interval of backup" in warning.cause


@pytest.mark.parametrize(
    ("keywords", "words"),
    [
        ({"time": 5}, "exclude each other"),
        ({"average": 4}, "shorter than one flight"),
        ({"figure": "sil"}, "not defined over flights"),
        ({"figure": "failure_frequency"}, "not defined over flights"),
    ],
)
def test_what_flights_do_not_have_is_refused(keywords, words):
    with pytest.raises(reliability.InputError, match=words):
        reliability.availability(model_of(AIRCRAFT, flight=5), **keywords)


@pytest.mark.parametrize("command", ["availability", "importance -m all", "cutsets", "report"])
def test_nothing_speaks_of_pfd_sil_or_downtime(command):
    format_ = [] if command == "report" else ["--format", "markdown"]
    done = run(*command.split(), "-", "--flight", "5h", *format_, input=AIRCRAFT)
    assert done.returncode == 0
    assert not any(word in done.stdout + done.stderr for word in ("PFD", "SIL", "owntime"))


@pytest.mark.parametrize(
    ("data", "is_warned"),
    [
        ("distribution: weibull, shape: 3, scale: 20000", True),
        ("distribution: weibull, shape: 1, scale: 20000, location: 100", True),
        ("distribution: gamma, shape: 2, scale: 20000", True),
        ("distribution: lognormal, mu: 9, sigma: 0.5", True),
        ("distribution: weibull, shape: 3, scale: 20000, age: 8000", False),
        ("distribution: weibull, shape: 0.8, scale: 20000", False),
        ("rate: 1e-5", False),
    ],
)
def test_a_part_that_wears_out_is_not_silently_new_on_each_flight(data, is_warned):
    model = model_of(f"components: {{a: {{{data}}}}}\nstructure: a", flight=5)
    warnings = only(reliability.availability(model)).warnings
    assert any("the wear of a is not counted" in str(warning) for warning in warnings) == is_warned


@pytest.mark.parametrize(("flight", "is_warned"), [(90, True), ("90 h", False), (10, False)])
def test_a_long_flight_with_no_unit_gets_a_warning(flight, is_warned):
    result = only(reliability.availability(model_of(AIRCRAFT, flight=flight)))
    assert any("longer than a day" in warning.cause for warning in result.warnings) == is_warned
