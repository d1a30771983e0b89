"""Upgrades keep their meaning in a converted file."""

import itertools

import pytest

import reliability_cli as reliability
from reliability_cli.model.upgrades import upgraded
from tests.helpers import column, model_of, only

MODEL = """
parameters: {life: 1 y, price: 5}
house_events: {tied: false}
components:
  pump: {mttf: life, mttr: 8 h, count: 2, common_cause: 10%}
  valve: {q: 0.01}
  well: {capacity: {0: 0.1, 50: 0.9}}
  tank: {states: {empty: 0.1, low: 0.2, full: 0.7}}
structure: any(pump[*]) & (valve | tied) & (well >= 50) & (tank >= low)
upgrades:
  third: {cost: 2 * price, set: {pump.count: 3, life: 2 y}, excludes: apart, description: "A, B"}
  apart: {cost: 0, set: {pump.beta: 1%, "*.mttr": 4 h}}
  tie: {cost: 1, set: {tied: true, valve.availability: 0.999}}
  bigger:
    cost: 3
    set: {well.capacity: {0: 0.05, 50: 0.95}, tank.states: {empty: 0.01, low: 0.09, full: 0.9}}
"""


def test_each_choice_of_upgrades_gives_the_same_answer():
    model = model_of(MODEL, set={"pump.mttr": "1 d"})
    converted = model_of(only(reliability.convert(model, to="yaml")).text)
    for old, new in zip(model.upgrades, converted.upgrades, strict=True):
        assert (old.name, old.cost.steps, old.excludes, old.description) == (
            (new.name, new.cost.steps, new.excludes, new.description)
        )
    for chosen in itertools.product([False, True], repeat=4):
        answers = [
            reliability.availability(upgraded(design, itertools.compress(design.upgrades, chosen)))
            for design in (model, converted)
        ]
        assert column(answers[0], "availability") == column(answers[1], "availability")


@pytest.mark.parametrize("options", [{"failed": ["valve"]}, {"set": {"pump[1].description": "x"}}])
def test_options_that_would_change_an_upgrade_are_refused(options):
    with pytest.raises(reliability.InputError, match="upgrades together with"):
        reliability.convert(model_of(MODEL, **options), to="yaml")
