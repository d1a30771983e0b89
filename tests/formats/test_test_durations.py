"""Open-PSA's periodic-test with 11 arguments."""

import math
import random
import shutil

import pytest

import reliability_cli as reliability
from tests.formats.round_trips import scram_probabilities
from tests.helpers import column, model_of, only


def tree(*arguments):
    values = "".join(f'<float value="{argument}"/>' for argument in arguments)
    return f"""<opsa-mef><define-fault-tree name="t">
<define-gate name="top"><basic-event name="e"/></define-gate>
<define-basic-event name="e"><periodic-test>{values}<system-mission-time/></periodic-test>
</define-basic-event></define-fault-tree></opsa-mef>"""


def unavailability(text, **when):
    return only(reliability.availability(model_of(text, "xml"), **when)).summary["unavailability"]


@pytest.mark.skipif(not shutil.which("scram"), reason="SCRAM is not installed")
@pytest.mark.parametrize("seed", range(12))
def test_scram_agrees(seed, tmp_path):
    generator = random.Random(seed)
    rates = [10 ** generator.uniform(-5, -2), 10 ** generator.uniform(-5, -2)]
    repair_rate = 10 ** generator.uniform(-3, 0)
    harm, missed, bad_restart = (generator.choice([0, 0.02, 0.3]) for _ in range(3))
    text = tree(*rates, repair_rate, 120, 50, harm, 20, seed % 2, 1 - missed, bad_restart)
    (tmp_path / "t.xml").write_text(text)
    for time in (30, 55, 70, 100, 1140, 8760):  # before, in and at the end of a test, and later
        expected = scram_probabilities(tmp_path / "t.xml", time)["top"]
        assert unavailability(text, time=time) == pytest.approx(expected, rel=1e-5)


def test_a_perfect_test_of_no_length_is_the_short_form():
    long, short = tree(1e-9, 0, 0.1, 700, 90, 0, 0, 1, 1, 0), tree(1e-9, 0.1, 700, 90)
    times = [50, 90, 91, 790, 5000, 1e7]
    curves = [reliability.curve(model_of(text, "xml"), times=times) for text in (long, short)]
    first, second = (column(curve, "unavailability") for curve in curves)
    assert first == pytest.approx(second, rel=1e-9, abs=0)


def test_the_mean_has_the_time_out_of_service():
    text = tree(1e-4, 0, 0, 1000, 996, 0, 4, 0, 1, 0)
    before = 996 + math.expm1(-1e-4 * 996) / 1e-4
    assert unavailability(text, average=1000) == pytest.approx((before + 4) / 1000, rel=1e-8)


def test_it_is_written_as_open_psa_and_refused_as_yaml():
    text = tree(7e-4, 6e-4, 4e-4, 120, 50, 0.01, 20, 1, 0.9, 0.01)
    written = only(reliability.convert(model_of(text, "xml"), to="open-psa")).text
    assert unavailability(written, time=900) == unavailability(text, time=900)
    with pytest.raises(reliability.InputError, match="probability of 'e'"):
        reliability.convert(model_of(text, "xml"), to="yaml")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ((1e-4, 0, 0.1, 100, 9, 0, 101, 1, 1, 0), "longer than their interval"),
        ((1e-4, 0, 0.1, 100, 9, 0, 4, 1, 90, 0), "argument 9"),
        ((1e-4, 0, 0.1, 100, 9, 0, 4), "4, 5 or 11"),
    ],
)
def test_bad_arguments(arguments, message):
    with pytest.raises(reliability.InputError, match=message):
        unavailability(tree(*arguments), time=500)
