"""What the command line says of standby models."""

import pytest

import reliability_cli as reliability
from reliability_cli.render.wording import words
from tests.helpers import model_of

SITE = """
defaults: {mttf: 100, mttr: 1}
standby: {diesels: {members: [a, b]}, supply: {members: [grid, diesels], ride_through: 1 min}}
structure: supply
"""


def test_a_start_failure_alone_asks_for_a_rate():
    with pytest.raises(reliability.InputError, match="no `rate` while it runs, which may be 0"):
        reliability.info(model_of("components: {a: {start_failure: 2%}}\nstructure: a"))


def test_a_ride_through_offers_the_simulation_of_its_mttf():
    with pytest.raises(reliability.InputError, match="estimate=True"):
        reliability.availability(model_of(SITE), figure="mttf")


def test_info_tells_the_groups_apart():
    (result,) = reliability.info(model_of(SITE))
    text = words._text(result, result.summary, "standby", None)
    assert text == "diesels: a, b; supply: grid, diesels"
