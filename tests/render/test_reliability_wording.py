"""Where nothing is repaired, people read "reliability". Programs keep the released keys."""

import io

import pytest

import reliability_cli as reliability
from reliability_cli.render.pictures import plots
from reliability_cli.render.tabular import delimited, markdown
from reliability_cli.render.terminal import writer
from tests.helpers import model_of

WEARING = "defaults: {rate: 1e-4}\nstructure: a | b"


def unrepaired(results):
    return [result.with_presentation(is_unrepaired=True) for result in results]


def written(write, results, *arguments):
    out = io.StringIO()
    write(results, out, *arguments)
    return out.getvalue().lower()


@pytest.mark.parametrize("write", [writer.write, markdown.write])
def test_people_read_reliability(write):
    model = model_of(WEARING)
    answer = reliability.availability(model, time=100)
    for results in (
        answer,
        answer * 2,
        reliability.importance(model, time=100),
        reliability.sweep(model, {"a.rate": "1e-4,2e-4"}, time=100),
        reliability.compare(model, model, time=100),
    ):
        text = written(write, unrepaired(results))
        assert "unreliability" in text
        assert "availability" not in text


def test_a_chart_says_unreliability():
    results = reliability.sweep(model_of(WEARING), {"a.rate": "1e-4,2e-4"}, time=100)
    assert b">Unreliability<" in plots.plot(unrepaired(results), "svg")


def test_programs_keep_the_released_keys():
    results = unrepaired(reliability.availability(model_of(WEARING), time=100))
    assert "\tavailability\tunavailability" in written(delimited.write, results, "\t")
