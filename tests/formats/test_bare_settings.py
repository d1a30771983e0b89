"""Settings that lack a unit or a key."""

import pytest

import reliability_cli as reliability
from tests.helpers import model_of

PLANT = """
parameters: {life: 2 y, leak: 1e-6 /h, storm: 0.1 /y}
components:
  pump: {mtbf: life, mttr: 3 d}
  valve: {mtbf: 20 y, mttr: 8 h, count: 2}
  relay: {rate: 500 FIT, mttr: 8 h}
  card: {fit: 500 FIT, mttr: 8 h}
fault_tree:
  gates: {dry: "pump | all(valve[*]) | relay | card"}
event_trees:
  pipe: {frequency: 1e-7 /h, headings: [dry], sequences: &paths
    {a: {path: S, end: ok}, b: {path: F, end: damage}}}
  seal: {frequency: leak, headings: [dry], sequences: *paths}
  wind: {frequency: storm, headings: [dry], sequences: *paths}
"""


def causes(name, value):
    return [warning.cause for warning in model_of(PLANT, set={name: value}).warnings]


@pytest.mark.parametrize(
    ("name", "value", "unit"),
    [
        ("pipe.frequency", "2e-7", "/y"),
        ("leak", 2e-6, "/y"),
        ("life", 3, "h"),
        ("valve[1].mttf", 30, "h"),
        ("*.mtbf", 30, "h"),
        ("relay.rate", 600, "/h"),
    ],
)
def test_a_number_in_the_unit_that_it_replaces(name, value, unit):
    assert any(f"is read as {value} {unit}," in cause for cause in causes(name, value))


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("pipe.frequency", "2e-7 /h"),
        ("pipe.frequency", 1e-3),
        ("pipe.frequency", 0),
        ("storm", 0.2),
        ("life", 17520),
        ("pump.mttr", 8),
        ("card.fit", 600),
        ("relay.rate", 6e-7),
    ],
)
def test_a_likely_number(name, value):
    assert not causes(name, value)


@pytest.mark.parametrize(
    ("options", "hint"),
    [
        ({"set": {"pipe": 0.1}}, "pipe.frequency"),
        ({"set": {"pump.probability": 0.1}}, "the key is q"),
        ({"working": ["pipe"]}, "pipe.frequency=0"),
    ],
)
def test_the_hint_names_the_key(options, hint):
    with pytest.raises(reliability.InputError, match=hint):
        model_of(PLANT, **options)
