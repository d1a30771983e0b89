"""The keys of standby in sweeps, samples, upgrades, conversions and reports, by closed forms."""

import math

import pytest
from pytest import approx

import reliability_cli as reliability
from tests.formats.test_dynamic_trees import tree
from tests.helpers import model_of, only
from tests.transform.test_dynamics import SITE

TANK = """
parameters: {reserve: {distribution: uniform, low: 1, high: 3}}
components: {pump: {mttf: 90, mttr: 10}}
blocks: {water: {structure: pump, ride_through: reserve}}
structure: water
upgrades: {tank: {cost: 1, set: {water.ride_through: 20}}, pump: {cost: 1, set: {pump.mttf: 190}}}
"""
PAIR = """
components: {unit: {mttf: 10, mttr: 1, count: 2}}
standby: {pair: {members: unit}}
crews: {shop: {members: unit}}
structure: pair
"""


def swept(text, name, values):
    rows = only(reliability.sweep(model_of(text), vary={name: values})).rows
    return [row["unavailability"] for row in rows]


def test_a_ride_through_is_swept():
    """A repair must outlast the reserve r, so U = q · exp(−μr)."""
    expected = [0.1 * math.exp(-reserve / 10) for reserve in (0, 2, 30)]
    assert swept(TANK, "water.ride_through", [0, 2, 30]) == approx(expected, rel=1e-7)


def test_a_ride_through_is_sampled():
    summary = only(reliability.uncertainty(model_of(TANK), samples=400)).summary
    assert summary["mean"] == approx(0.5 * (math.exp(-0.1) - math.exp(-0.3)), rel=1e-3)


def test_a_ride_through_is_bought():
    rows = only(reliability.optimize(model_of(TANK), budget=1)).rows
    assert [row["upgrade"] for row in rows] == ["tank"]  # It divides U by e^1.8, and a pump by 2.


def test_a_size_and_a_need_are_swept():
    """These are birth-death chains over the number of failed units, with λ/μ = 0.1."""
    assert swept(PAIR, "shop.size", [1, 2]) == approx([0.01 / 1.11, 0.005 / 1.105], rel=1e-7)
    assert swept(PAIR, "pair.need", [1, 2]) == approx([0.01 / 1.11, 0.22 / 1.22], rel=1e-7)


@pytest.mark.parametrize(
    "gates",
    [
        "t pand s d; s wsp a g; g or b c;",
        "t wsp a s; s wsp b g; g and c d;",
        "t or s d; s wsp a b c; b lambda=2 phases=3 dorm=0.3;",
    ],
)
def test_a_converted_spare_gate_has_the_same_probability(gates):
    original = tree(gates)
    converted = model_of(only(reliability.convert(original, to="yaml")).text)
    old, new = (only(reliability.availability(m, time=0.7)).summary for m in (original, converted))
    assert new["unavailability"] == approx(old["unavailability"], rel=1e-7)


def test_the_report_has_the_inputs_and_the_assumptions():
    page = only(reliability.report(model_of(SITE))).text
    for words in ("Diesel sets", "Repair crews", "the first listed", "0.166667 h", "otherwise ind"):
        assert words in page
    assert "Switching takes no time" in page
    assert "claims, for good" not in page
