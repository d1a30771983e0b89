"""Components that give a capacity while they work."""

import math

import pytest

import reliability_cli as reliability
from tests.helpers import model_of, only

PUMPS = """
components: {pump: {mttf: 950 h, mttr: 50 h, capacity: 30000, count: 3}}
structure: min(60000, sum(pump[*]))
"""


def by_level(model, name="probability", **keywords):
    return {
        row["level"]: row[name] for row in only(reliability.availability(model, **keywords)).rows
    }


def binomial(q):
    return {0: q**3, 30000: 3 * q**2 * (1 - q), 60000: 1 - q**3 - 3 * q**2 * (1 - q)}


def test_the_levels_are_those_that_can_be_reached():
    assert by_level(model_of(PUMPS)) == pytest.approx(binomial(0.05))
    frequencies = by_level(model_of(PUMPS), "failure_frequency")
    assert frequencies[30000] == pytest.approx(0.05**3 * 3 / 50)


def test_a_capacity_works_with_a_lifetime():
    text = PUMPS.replace("mttf: 950 h, mttr: 50 h", "distribution: weibull, shape: 2, scale: 100")
    assert by_level(model_of(text), time=50) == pytest.approx(binomial(-math.expm1(-0.25)))


def test_a_common_cause_takes_the_whole_capacity():
    text = PUMPS.replace("mttf: 950 h, mttr: 50 h", "q: 0.1, common_cause: 20%")
    expected = {level: 0.98 * share for level, share in binomial(0.08).items()}
    expected[0] += 0.02
    assert by_level(model_of(text)) == pytest.approx(expected)


def test_a_capacity_can_be_set_listed_swept_and_converted(tmp_path):
    (tmp_path / "parts.csv").write_text("Tag,Capacity (bbl/d),MTBF (h)\npump,20000,950\n")
    listed, changed = (
        model_of(PUMPS, data=tmp_path / "parts.csv"),
        model_of(PUMPS, set={"pump.capacity": "20000 bbl"}),
    )
    assert list(by_level(listed)) == [0, 20000, 40000, 60000]
    assert by_level(changed) == by_level(listed)
    assert by_level(model_of(only(reliability.convert(changed, to="yaml")).text)) == by_level(
        changed
    )
    vary = {"pump.capacity": [20000, 30000]}
    rows = only(reliability.sweep(model_of(PUMPS), vary, figure="expected_level")).rows
    assert [row["expected_level"] for row in rows] == pytest.approx([57000, 59778.75])


def test_a_part_with_no_capacity_in_series_gets_a_warning():
    text = "components: {pump: {q: 0.1, capacity: 50}, valve: {q: 0.1}}\nstructure: pump {} valve"
    (warning,) = only(reliability.availability(model_of(text.replace("{}", "&")))).warnings
    assert warning.cause.startswith("valve is 0 or 1")
    assert not only(reliability.availability(model_of(text.replace("{}", "*")))).warnings


@pytest.mark.parametrize("capacity", ["0", "-5", "big", "[1, 2]"])
def test_a_wrong_capacity_is_refused_by_name(capacity):
    with pytest.raises(reliability.InputError, match="`capacity` of 'pump'"):
        model_of(PUMPS.replace("30000", capacity))
