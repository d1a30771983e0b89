"""Models with Markov chains or cold standby, against closed forms."""

import math
import os

import pytest
from scipy import integrate, special, stats

import reliability_cli as reliability
from tests.helpers import column, model_of, only, run

PAIR = """
components: {a: {rate: 1e-3}, b: {rate: 1e-3}, c: {q: 0.01}}
standby: {pair: {members: [a, b]}}
structure: pair & c
"""
REPAIRED = "defaults: {rate: 1e-3, mttr: 10}\n"


def close(value, rel=1e-9):
    return pytest.approx(value, rel=rel, abs=0)


def figures(text, names=(), **options):
    return only(reliability.availability(model_of(text), figure=names, **options)).summary


def spares(data, count, need=1, structure="group"):
    return (
        f"components: {{u: {{{data}, count: {count}}}}}\n"
        f"standby: {{group: {{members: 'u[*]', need: {need}}}}}\nstructure: {structure}\n"
    )


@pytest.mark.parametrize("time", [1e-3, 1, 3e4, 4e5])
def test_both_tails_keep_their_digits(time):
    summary = figures(spares("rate: 1e-3", 20), time=time)
    assert summary["unavailability"] == close(special.gammainc(20, time / 1000))
    assert summary["availability"] == close(special.gammaincc(20, time / 1000))


@pytest.mark.parametrize("rate", [1e-3, 1e-9])
def test_a_stiff_pair(rate):
    mttf = (3 * rate + 1) / (2 * rate**2)
    summary = figures(
        f"defaults: {{rate: {rate}, mttr: 1}}\nstructure: a | b", "mttf,reliability", time=mttf
    )
    assert summary["mttf"] == close(mttf)
    assert summary["reliability"] == close(math.exp(-1), rate**2 + 1e-9)


@pytest.mark.parametrize(
    "logic",
    [
        "network: {terminals: [s, t], links: {a: [s, t], b: [s, t]}}",
        "components: {a: {}, b: {}}\ntable: [0, 1, 1, 1]",
        "fault_tree: {top: t, gates: {t: a & b}}",
    ],
)
def test_any_kind_of_repaired_system_has_an_mttf(logic):
    assert figures(REPAIRED + logic, "mttf")["mttf"] == close(51_500)


def test_a_ride_through_is_refused_a_reliability():
    text = REPAIRED + "blocks: {x: {structure: a, ride_through: 2}}\nstructure: x"
    assert figures(text)["unavailability"] == close(math.exp(-0.2) / 101)
    with pytest.raises(reliability.InputError, match="'x' has a `ride_through`"):
        figures(text, "mttf")


def test_equal_ride_throughs_run_out_together():
    blocks = "blocks: {x: {structure: a, ride_through: 2}, y: {structure: a, ride_through: 2}}\n"
    summary = figures(REPAIRED + blocks + "structure: x | y")
    assert summary["failure_frequency"] == close(math.exp(-0.2) / 1010)


def test_a_component_that_only_the_order_makes_relevant_counts():
    text = "defaults: {rate: 0.5}\nfault_tree: {top: t, gates: {t: 'atleast(2, c, por(a, b), a)'}}"
    before, after = (figures(text, time=time)["unavailability"] for time in (0.9999, 1.0001))
    frequency = figures(text, "failure_frequency", time=1)["failure_frequency"]
    assert frequency == close((after - before) / 2e-4, 1e-7)


def test_flows_in_a_function_that_is_not_monotone():
    text = REPAIRED + "crews: {k: {members: [a, b], size: 1}}\nstructure: (a | c) ^ (b & c)"
    weights = [1, 0.01, 0.01, 0.0002]  # These are both up, a down, b down, and both down.
    both, _, b_down, neither = (weight / sum(weights) for weight in weights)
    # With c up the system is "b is down", and with c down it is "a is up".
    of_chain = 100 / 101 * (b_down + neither / 2) * 0.1 + 1 / 101 * (both + b_down) * 1e-3
    of_c = 100 / 101 * 1e-3 * neither + 1 / 101 * 0.1 * both
    assert figures(text)["failure_frequency"] == close(of_chain + of_c)


def test_an_event_tree_over_a_cold_pair():
    text = """
components: {a: {rate: 1e-3}, b: {rate: 1e-3}, c: {q: 0.01}}
standby: {pair: {members: [a, b]}}
fault_tree: {gates: {first: a, lost: a & b | c}}
event_trees:
  storm:
    frequency: 2
    headings: [first, lost]
    sequences:
      calm: {path: S -, end: ok}
      near: {path: F S, end: ok}
      dark: {path: F F, end: bad}
"""
    model, both, first = model_of(text), special.gammainc(2, 1), -math.expm1(-1)
    dark = both + (first - both) * 0.01
    probabilities = column(reliability.sequences(model, time=1000), "probability")
    assert probabilities == close([1 - first, first - dark, dark])
    sets = only(reliability.cutsets(model, time=1000, end="bad"))
    assert [row["frequency"] for row in sets.rows] == close([2 * both, 2 * first * 0.01])
    rows = only(reliability.importance(model, "mif", time=1000, end="bad")).rows
    assert [row["mif"] for row in rows][1:] == close([2 * first * 0.99, 2 * (first - both)])


def test_sets_in_a_mean_and_path_sets():
    model, mean = model_of(PAIR), integrate.quad(lambda x: special.gammainc(2, x), 0, 1)[0]
    assert column(reliability.cutsets(model, average=1000), "probability") == close([mean, 0.01])
    paths = column(reliability.pathsets(model, time=1000), "probability")
    assert paths == close([0.99 * 2 / math.e, 0.99 / math.e])


def test_under_gates_of_order_sets_have_no_probability():
    model = model_of("defaults: {rate: 1}\nfault_tree: {top: t, gates: {t: 'pand(a, b)'}}")
    result = only(reliability.cutsets(model, time=1))
    assert [row["probability"] for row in result.rows] == [None]
    assert any("ignore the order" in note for note in result.notes)


def test_uncertainty_and_optimize():
    text = PAIR.replace("b: {rate: 1e-3}", "b: {rate: 1e-3, start_failure: s}") + (
        "parameters: {s: {distribution: uniform, low: 0, high: 0.2}}\n"
        "upgrades: {starter: {cost: 1, set: {s: 0}}, valve: {cost: 1, set: {c.q: 0}}}\n"
    )
    model = model_of(text)
    mean = only(reliability.uncertainty(model, time=1000, samples=2000)).summary["mean"]
    assert mean == close(1 - 0.99 * 1.9 / math.e, 1e-3)
    best = only(reliability.optimize(model, budget=1, time=1000))
    assert best.summary["unavailability"] == close(1 - 0.99 * 2 / math.e)


@pytest.mark.parametrize("shape", [0.4, 2.5])
def test_cold_standby_of_gamma_lifetimes(shape):
    text = spares(f"distribution: gamma, shape: {shape}, scale: 10, start_failure: 0.1", 3)
    chances = {1: 0.01, 2: 0.18, 3: 0.81}  # This many of the three get to run.
    for time in (1e-3, 40):
        summary = figures(text, "failure_frequency,mttf", time=time)
        sums = [(chance, stats.gamma(n * shape, scale=10)) for n, chance in chances.items()]
        assert summary["unavailability"] == close(sum(p * life.cdf(time) for p, life in sums))
        assert summary["failure_frequency"] == close(sum(p * life.pdf(time) for p, life in sums))
    assert summary["mttf"] == close(2.8 * shape * 10, 1e-8)


def test_cold_standby_of_unlike_lifetimes_adds_their_means():
    text = """
components:
  a: {distribution: weibull, shape: 3, scale: 100, location: 20}
  b: {distribution: lognormal, mu: 2, sigma: 1}
standby: {pair: {members: [a, b]}}
structure: pair
"""
    mttf = 20 + 100 * math.gamma(4 / 3) + math.exp(2.5)
    assert figures(text, "mttf")["mttf"] == close(mttf, 1e-8)


@pytest.mark.parametrize(("joint", "start_failure"), [("&", 0.1), ("|", 0)])
def test_cold_standby_of_ageing_trains(joint, start_failure):
    text = f"""
assemblies:
  train:
    components:
      pump: {{distribution: weibull, shape: 2, scale: 30, start_failure: {start_failure}}}
      valve: {{rate: 0.02, start_failure: {start_failure}}}
    structure: pump {joint} valve
components: {{train: {{use: train, count: 2}}}}
standby: {{pair: {{members: "train[*]"}}}}
structure: pair
"""
    pump, valve = 15 * math.sqrt(math.pi), 50
    both = pump * math.exp(0.09) * math.erfc(0.3)
    life = both if joint == "&" else pump + valve - both
    assert figures(text, "mttf")["mttf"] == close(life * (1 + (1 - start_failure) ** 2), 1e-8)
    rows = only(reliability.importance(model_of(text), "raw", time=40)).rows
    assert all(row["raw"] > 1 for row in rows)


def test_several_ageing_members_that_run():
    text = spares("distribution: gamma, shape: 2.5, scale: 10", 4, need=2)
    first, second, third = (special.gammaincc(2.5 * n, 4) for n in (1, 2, 3))
    none, once, twice = first, second - first, third - second
    working = none**2 + 2 * none * once + once**2 + 2 * none * twice
    assert figures(text, time=40)["availability"] == close(working)
    rows = only(reliability.importance(model_of(text), "raw,dif", time=40)).rows
    assert rows[3]["raw"] == close((1 - none**2 - 2 * none * once) / (1 - working))
    assert rows[0]["dif"] is None


def test_like_ageing_members_that_run_have_like_measures():
    model = model_of(spares("distribution: gamma, shape: 2.5, scale: 10", 4, need=3))
    first, second = special.gammaincc(2.5, 2), special.gammaincc(5, 2)
    down = [1 - first**k - k * first ** (k - 1) * (second - first) for k in (3, 2)]
    gains = column(reliability.importance(model, "rrw", time=20), "rrw")
    assert gains[:3] == close([down[0] / down[1]] * 3)


@pytest.mark.parametrize(
    "text",
    [
        spares("distribution: weibull, shape: 2, scale: 9, dormancy: 0.5", 2),
        spares("distribution: weibull, shape: 2, scale: 9", 3, 2, "u[1] | u[3]"),
        spares("distribution: weibull, shape: 2, scale: 9", 3, 2, "parallel(u[*])"),
    ],
)
def test_other_ageing_members_are_refused(text):
    with pytest.raises(reliability.InputError, match=r"constant rates.*estimate=True"):
        figures(text, time=5)


def test_an_ordinary_model_imports_no_chains():
    environment = {**os.environ, "PYTHONPROFILEIMPORTTIME": "1"}
    imported = run("importance", "repairable.yaml", env=environment).stderr
    assert "quantification.evaluator" in imported
    assert "markov" not in imported
    assert "chains" not in imported
