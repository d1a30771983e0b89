"""People are shown each figure with the title, the unit and the definition in its table."""

import io
from html import escape

import pytest

import reliability_cli as reliability
from reliability_cli.render.pictures import plots
from reliability_cli.render.tabular import markdown
from reliability_cli.render.terminal import writer
from reliability_cli.results.figures import FIGURES
from tests.helpers import model_of, only

REPAIRED = "defaults: {mttf: 1000, mttr: 10}\nstructure: a | b"
WEARING = "defaults: {rate: 1e-3}\nstructure: a | b"


def written(write, results):
    out = io.StringIO()
    write(results, out)
    return out.getvalue()


@pytest.mark.parametrize("write", [writer.write, markdown.write])
def test_a_comparison_names_its_figures_with_their_units(write):
    old, new = model_of(REPAIRED), model_of(REPAIRED, set={"*.mttr": 5})
    text = written(write, reliability.compare(old, new, figure="mean_down_time,nines"))
    assert "The mean down time falls from 5 h to 2.5 h, a ratio of 0.5." in text
    assert "rises from 4.00864 to 4.60639" in text


def test_a_sweep_keeps_its_order_and_charts_the_figure_that_is_named():
    results = reliability.sweep(model_of(REPAIRED), {"*.mttr": [4, 8]}, figure="mean_down_time")
    lines = [line.split() for line in written(writer.write, results).splitlines()]
    (header,) = [cells for cells in lines if "unavailability" in cells]
    assert "mean_down_time" in header
    first_row = lines.index(header) + 2
    assert [cells[0] for cells in lines[first_row : first_row + 2]] == ["4", "8"]
    assert b">Mean down time, h<" in plots.plot(results, "svg")


def test_a_report_shows_and_defines_the_figures_that_are_named_or_required():
    results = reliability.report(
        model_of(WEARING), time=100, figure="expected_failures", require="failure_frequency<1/y"
    )
    page = only(results).text
    for name in ("expected_failures", "failure_frequency", "mttf"):
        assert f"<dt>{FIGURES[name].title}</dt>" in page
        assert escape(FIGURES[name].formula) in page
    assert "<b>Missed:</b>" in page


def test_a_fault_tree_with_initiators_has_a_frequency_in_its_documents():
    model = model_of(
        "components: {loss: {frequency: 2}, pump: {q: 0.01}}\n"
        "fault_tree: {top: top, gates: {top: loss & pump}}"
    )
    report = only(reliability.report(model))
    assert "<dt>Frequency, a year</dt><dd>0.02</dd>" in report.text
    assert "Initiator, frequency 2" in report.text
    assert "left out" not in " ".join(report.notes)
    assert "not computed" not in report.text
    with pytest.raises(reliability.InputError, match="a frequency and no probability"):
        reliability.formula(model)


def test_a_report_refuses_a_figure_that_the_model_cannot_give():
    with pytest.raises(reliability.InputError, match="mean_down_time"):
        reliability.report(model_of(WEARING), time=100, figure="mean_down_time")
