"""Where nothing is repaired, people read "reliability". Programs keep the released keys."""

import io

import pytest

import reliability_cli as reliability
from reliability_cli.render.pictures import plots
from reliability_cli.render.tabular import delimited, markdown
from reliability_cli.render.terminal import writer
from tests.helpers import model_of

WEARING = "defaults: {rate: 1e-4}\nstructure: a | b"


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
        text = written(write, results)
        assert "unreliability" in text
        assert "availability" not in text


@pytest.mark.parametrize(
    ("text", "timing"),
    [
        ("defaults: {rate: 1e-4, mttr: 8}\nstructure: a | b", {"time": 100}),
        ("defaults: {rate: 1e-4, test_interval: 50}\nstructure: a | b", {"time": 120}),
        ("defaults: {rate: 1e-4}\nstructure: (a & ~b) | (b & ~a)", {"time": 100}),
        ("defaults: {p: 0.9}\nstructure: a | b", {}),
        (WEARING, {"average": 100}),
    ],
)
def test_what_may_be_no_reliability_is_not_called_one(text, timing):
    results = reliability.availability(model_of(text), **timing)
    assert "reliability" not in written(writer.write, results)


def test_the_report_says_unreliability():
    (report,) = reliability.report(model_of(WEARING), time=100)
    assert "<dt>Unreliability</dt>" in report.text
    assert "<dt>Unavailability</dt>" not in report.text


def test_a_chart_says_unreliability():
    results = reliability.sweep(model_of(WEARING), {"a.rate": "1e-4,2e-4"}, time=100)
    assert b">Unreliability<" in plots.plot(results, "svg")


def test_programs_keep_the_released_keys():
    results = reliability.availability(model_of(WEARING), time=100)
    assert "\tavailability\tunavailability" in written(delimited.write, results, "\t")
