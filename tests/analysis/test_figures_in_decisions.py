"""Figures, initiators and flights in `compare`, `optimize` and `uncertainty`, by closed forms."""

import math
from itertools import product

import pytest

from reliability_cli import compare, optimize, uncertainty
from tests.helpers import model_of, only

TREE = """
parameters: {f: {distribution: uniform, low: 1, high: 3}}
components: {fire: {frequency: f}, flood: {frequency: 0.5}, a: {q: 0.1}, b: {q: 0.2}}
fault_tree: {top: melt, gates: {melt: (fire & a) | (flood & a & b)}}
upgrades:
  sprinklers: {cost: 3, set: {fire.frequency: 0.2}}
  dike: {cost: 1, set: {flood.frequency: 0.05}}
  pump: {cost: 2, set: {a.q: 0.05}}
"""
FTREX = "MELT + G1 G2\nG1 * FIRE A\nG2 * FLOOD A B\nENDTREE\nPROCESS MELT\nIMPORT\n"
FTREX += "{} FIRE I\n0.5 FLOOD I\n0.1 A\n0.2 B\n"


def summary(results):
    return only(results).summary


def test_ranks_that_an_added_component_shifts_are_no_news():
    old = "components: {a: {q: 0.1}, b: {q: 0.01}}\nstructure: a & b"
    new = "components: {a: {q: 0.1}, b: {q: 0.01}, c: {q: 0.2}}\nstructure: a & b & c"
    for pair, change in (((old, new), "added"), ((new, old), "removed")):
        result = only(compare(*map(model_of, pair)))
        assert [(row["component"], row["change"]) for row in result.rows] == [("c", change)]
        assert result.summary["ranks_moved"] == 0
    backed_up = model_of(new.replace("a & b & c", "(a | c) & b"), set={"c.q": 0.05})
    assert summary(compare(model_of(old), backed_up))["ranks_moved"] == 2  # Now b passes a.


def test_expected_level_needs_no_level():
    text = "components: {a: {q: Q}, b: {q: 0.5}}\nstructure: a + b"
    old, new = (model_of(text.replace("Q", q)) for q in ("0.2", "0.1"))
    values = summary(compare(old, new, figure="expected_level"))
    assert (values["old"], values["new"]) == pytest.approx((1.3, 1.4))
    assert values["data_changed"] == 1


def test_a_figure_in_each_command():
    text = """
parameters: {life: {distribution: uniform, low: 100, high: 300}}
components: {a: {mttf: life}, b: {mttf: 200}}
structure: a | b
upgrades: {better: {cost: 1, set: {b.mttf: 600}}}
"""
    model = model_of(text)
    values = summary(compare(model, model_of(text, set={"b.mttf": 600}), time=9, figure="mttf"))
    assert (values["old"], values["new"]) == pytest.approx((300, 650))
    assert summary(optimize(model, budget=1, time=9, figure="mttf"))["mttf"] == pytest.approx(650)
    values = summary(uncertainty(model, samples=400, figure="mttf"))
    assert values["point"] == pytest.approx(300)
    assert values["mean"] == pytest.approx(200 + 200 * math.log(5 / 3), rel=1e-3)


@pytest.mark.parametrize("budget", range(7))
def test_upgrades_of_initiators(budget):
    choices = product([(0, 2), (3, 0.2)], [(0, 0.5), (1, 0.05)], [(0, 0.1), (2, 0.05)])
    best = min(
        a * (fire + 0.2 * flood) for (x, fire), (y, flood), (z, a) in choices if x + y + z <= budget
    )
    values = summary(optimize(model_of(TREE), budget=budget))
    assert values["frequency"] == pytest.approx(best, rel=1e-9)
    assert values["optimal"]


def test_initiators_are_compared_and_sampled():
    values = summary(compare(model_of(TREE), model_of(TREE, set={"flood.frequency": 5})))
    assert (values["old"], values["new"]) == pytest.approx((0.21, 0.3))
    values = summary(uncertainty(model_of(TREE), samples=1000))
    assert (values["mean"], values["p95"]) == pytest.approx((0.21, 0.3), rel=1e-3)


def test_initiators_in_ftrex(tmp_path):
    values = summary(compare(*(model_of(FTREX.format(f), "ftp") for f in (2, 4))))
    assert (values["old"], values["new"]) == pytest.approx((0.21, 0.41))
    values = summary(compare(*(model_of(FTREX.format(f), "ftp") for f in (0.2, 0.4))))
    assert (values["old_frequency"], values["frequency"]) == pytest.approx((0.03, 0.05))
    upgrades = tmp_path / "upgrades.yaml"
    upgrades.write_text("upgrades: {u: {cost: 1, set: {FIRE.frequency: 0.1}}}")
    for frequency in (2, 0.2):
        model = model_of(FTREX.format(frequency), "ftp", upgrades=upgrades)
        assert summary(optimize(model, budget=1))["frequency"] == pytest.approx(0.02)


@pytest.mark.parametrize("budget", range(4))
def test_upgrades_of_common_causes(budget):
    text = """
assemblies:
  t:
    components: {p: {q: 0.1, count: 2}}
    structure: parallel(p[*])
    common_causes: {pair: {members: 'p[*]', beta: 0.2}}
components: {t: {use: t, count: 2}, v: {q: 0.1, count: 2, common_cause: 0.2}}
structure: series(t[*]) & parallel(v[*])
upgrades:
  trains: {cost: 2, set: {'t[*].pair.beta': 0.05}}
  valves: {cost: 1, set: {v.common_cause: 0.05}}
"""

    def pair(is_upgraded):
        beta = 0.05 if is_upgraded else 0.2
        return (1 - 0.1 * beta) * (1 - (0.1 * (1 - beta)) ** 2)

    best = 1 - pair(budget >= 2) ** 2 * pair(budget % 2)
    values = summary(optimize(model_of(text), budget=budget))
    assert values["unavailability"] == pytest.approx(best, rel=1e-9)
    assert values["optimal"]


def test_flights():
    text = """
components: {a: {rate: 0.01, test_interval: 10}, b: {rate: 0.001}}
structure: a | b
upgrades: {checks: {cost: 1, set: {a.test_interval: 6}}, part: {cost: 1, set: {b.rate: 0.0009}}}
"""
    model = model_of(text, flight=2)
    values = summary(optimize(model, budget=1))
    latent = sum(-math.expm1(-0.02 * k) for k in (1, 2, 3)) / 3
    assert values["unavailability"] == pytest.approx(latent * -math.expm1(-0.002), rel=1e-9)
    assert values["optimal"]
    for setting, changed in ({"b.rate": 0.002}, 1), ({"a.rate": 0.02}, 1), ({"b.mttf": 1000}, 0):
        new = model_of(text, flight=2, set=setting)
        assert summary(compare(model, new))["data_changed"] == changed
