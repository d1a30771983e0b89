"""Standby models that are valid, but whose answers are not the ones that were meant."""

from math import exp

import pytest

import reliability_cli as reliability
from reliability_cli.transform.resolve import resolve
from tests.helpers import model_of

PUMPS = "components: {p: {mttf: 1500, mttr: 60, count: 3}, x: {q: 0.1}}\n"
FLOWS = "components: {p: {mttf: 1500, mttr: 60, count: 3, capacity: 50}, x: {q: 0.1}}\n"
ONE = "standby: {g: {members: p}}\n"
TWO = "standby: {g: {members: p, need: 2}}\n"
PAIR = "standby: {g: {members: [a, b]}}\n"
TRIP = (
    "event_trees: {trip: {frequency: 1, headings: [lost], sequences: "
    "{ok: {path: S, end: ok}, bad: {path: F, end: bad}}}}\n"
)
STARTED = "{rate: 1e-3, start_failure: 3%}"


def _causes(text):
    return [warning.cause for warning in resolve(model_of(text)).warnings]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (FLOWS + ONE + "structure: x * min(100, sum(p[*]))", "counts on p[2], p[3] while idle"),
        (FLOWS + TWO + "structure: x * sum(p[*])", "counts on p[3] while idle"),
        (FLOWS + ONE + "structure: x | sum(p[*]) >= 100", "runs only 1"),
        (PUMPS + ONE + "structure: x | atleast(2, p[*])", "runs only 1"),
        (PUMPS + TWO + "structure: x & all(p[*])", "runs only 2"),
        (PUMPS + ONE + "fault_tree: {top: t, gates: {t: 'x & atleast(2, p[*])'}}", "runs only 1"),
        (FLOWS + TWO + "structure: x * g", "not the sum of the 2 that run"),
        (
            "components: {a: {mttf: 2000, mttr: 4}, b: {q: 2%}}\n" + PAIR + "structure: g",
            "fixed probability of b is drawn once",
        ),
        (
            f"defaults: {STARTED}\n{PAIR}{TRIP}fault_tree: {{gates: {{lost: g}}}}",
            "`start_failure` of a is left out",
        ),
        (
            f"components: {{a: {STARTED}, b: {STARTED}, trip: {{frequency: 1}}}}\n{PAIR}"
            "fault_tree: {top: t, gates: {t: trip & g}}",
            "`start_failure` of a is left out",
        ),
        (
            f"components: {{a: {{q: 3%}}, b: {STARTED}}}\n{PAIR}structure: g",
            "`start_failure` of b is left out",
        ),
    ],
)
def test_a_slip_gets_one_warning(text, message):
    (cause,) = _causes(text)
    assert message in cause


@pytest.mark.parametrize(
    "text",
    [
        FLOWS + TWO + "structure: x * min(100, sum(p[*]))",
        FLOWS + TWO + "blocks: {flow: 'sum(p[*])'}\nstructure: x & flow >= 100",
        FLOWS + ONE + "structure: x * g",
        PUMPS + TWO + "structure: x & g",
        PUMPS + TWO + "fault_tree: {top: t, gates: {t: 'x | atleast(2, p[*])'}}",
        PUMPS + "standby: {g: {members: p, need: 2}, s: {members: [x, g]}}\n"
        "structure: x | atleast(2, p[*])",
        "defaults: {rate: 1e-3}\n" + PAIR + "fault_tree: {top: [t, u], gates: {t: a & b, u: b}}",
        "components: {a: {rate: 1e-3}, b: {q: 2%}}\n" + PAIR + "structure: g",
        f"defaults: {STARTED}\n{PAIR}structure: g",
    ],
)
def test_an_ordinary_model_gets_none(text):
    assert _causes(text) == []


def test_the_manuals_first_start_counts():
    text = (
        "components: {a: {rate: 1e-3}, b: {rate: 1e-3}, no_a: {q: 3%}, no_b: {q: 3%}}\n"
        f"standby: {{g: {{members: [first, second]}}}}\n{TRIP}"
        "fault_tree: {gates: {first: a | no_a, second: b | no_b, lost: g}}"
    )
    (result,) = reliability.sequences(model_of(text), time=24)
    works = exp(-0.024) * (0.97 * (1 + 0.97 * 0.024) + 0.03 * 0.97)
    assert result.rows[1]["probability"] == pytest.approx(1 - works)
    assert not result.warnings


def test_the_manuals_spare_fails_at_each_demand():
    text = (
        "components: {a: {mttf: 2000, mttr: 1e-3}, b: {rate: 0, start_failure: 2%, mttr: 24}}\n"
        f"{PAIR}structure: g"
    )
    (result,) = reliability.availability(model_of(text), time=8760, figure="reliability")
    assert result.summary["reliability"] == pytest.approx(exp(-0.02 * 8760 / 2000), rel=1e-5)
    assert not result.warnings
