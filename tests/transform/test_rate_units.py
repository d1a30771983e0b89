"""A rate with no unit is in the unit of its key, whatever stands beside it."""

import pytest

import reliability_cli as reliability
from reliability_cli.transform.constants import Constants
from tests.helpers import column, model_of, only

TREE = """
time_unit: %s
parameters:
  grid: 1e-4 /y
  storm: 2e-4 /y
  bare: 1e-5
  total: grid + bare
  life: 10 y
  spread: {distribution: uniform, low: 1e-4, high: 3e-4 /y}
components: {a: {q: 0.5}}
event_trees:
  loop: {frequency: "%s", headings: [a], sequences: {s: {path: S, end: ok}, f: {path: F, end: bad}}}
"""
OPEN_PSA = """<opsa-mef>
<define-initiating-event name="leak" event-tree="T"><parameter name="f"/></define-initiating-event>
<define-event-tree name="T"><define-functional-event name="F"/><define-sequence name="bad"/>
<initial-state><fork functional-event="F"><path state="f"><collect-formula>
<basic-event name="a"/></collect-formula><sequence name="bad"/></path></fork></initial-state>
</define-event-tree><model-data>
<define-basic-event name="a"><float value="0.5"/></define-basic-event>
<define-parameter name="x" unit="%s"><float value="1e-5"/></define-parameter>
<define-parameter name="f"%s>%s</define-parameter></model-data></opsa-mef>"""
X = '<parameter name="x"/>'


def frequency(model):
    result = only(reliability.sequences(model, end="bad"))
    return 2 * result.summary["frequency"], " ".join(map(str, result.warnings))


@pytest.mark.parametrize("time_unit", ["h", "d", "y"])
@pytest.mark.parametrize(
    ("text", "settings", "expected"),
    [
        ("1e-4 /y + 1e-5", {}, 1.1e-4),
        ("grid + storm", {"storm": 1e-5}, 1.1e-4),
        ("2 * total", {}, 2.2e-4),
        ("(total - 1e-5) / 2 + bare", {}, 6e-5),
        ("spread", {}, 2e-4),
        ("sqrt(grid * 4e-4 /y) + bare", {}, 2.1e-4),
        ("1 / life + 0.1", {}, 0.2),
        ("grid + 1e-6 /h * 1 y", {}, 1e-4 + 8.76e-3),
    ],
)
def test_a_bare_term_of_a_frequency_is_a_years(time_unit, text, settings, expected):
    model = model_of(TREE % (time_unit, text), set=settings)
    assert frequency(model)[0] == pytest.approx(expected, rel=1e-12)
    converted = only(reliability.convert(model, to="yaml")).text
    assert frequency(model_of(converted))[0] == pytest.approx(expected, rel=1e-12)
    converted = only(reliability.convert(model, to="open-psa")).text
    assert frequency(model_of(converted, "xml"))[0] == pytest.approx(expected, rel=1e-12)


def test_a_bare_time_stays_in_the_models_unit():
    model = model_of(TREE % ("h", "1 / life"), set={"life": 17520})
    assert frequency(model)[0] == pytest.approx(0.5)


@pytest.mark.parametrize(
    ("text", "name", "values", "cells", "unit", "expected"),
    [
        ("grid + storm", "storm", "1e-5,2e-5/y,3e-5", [1e-5, 2e-5, 3e-5], "/y", [11, 12, 13]),
        ("grid + storm", "storm", "1e-5/y,2e-5/y", [1e-5, 2e-5], "/y", [11, 12]),
        ("total", "bare", "0:2e-5/y:3", [0, 1e-5, 2e-5], "/y", [10, 11, 12]),
        ("1 / life", "life", "8760,2y,4380", [8760, 17520, 4380], "h", [1e5, 5e4, 2e5]),
        ("grid", "loop.frequency", "1e-5,1e-8/h", [1e-5, 8.76e-5], "/y", [1, 8.76]),
        ("grid", "grid", "1e-5/y+1e-5,1e-5", None, "", [2, 1]),
    ],
)
def test_a_swept_column_has_one_unit(text, name, values, cells, unit, expected):
    results = reliability.sweep(model_of(TREE % ("h", text)), {name: values}, end="bad")
    assert column(results, name) == (pytest.approx(cells) if cells else values.split(","))
    assert only(results).units.get(name, "") == unit
    assert [2e5 * value for value in column(results, "frequency")] == pytest.approx(expected)


@pytest.mark.parametrize(
    ("text", "per_hour"),
    [("100 + 2e-7 /h", 3e-7), ("100", 1e-7), ("2 * (50 FIT + 50)", 2e-7), ("1 / (1 d + 1)", 0.04)],
)
def test_a_bare_term_of_a_fit_is_in_fit(text, per_hour):
    model = model_of(f"components: {{a: {{fit: {text}}}}}\nstructure: a")
    constants = Constants({})
    converted = constants.in_standard_unit("fit", model.components[0].data["fit"])
    assert float(constants.number(converted.steps)) == pytest.approx(per_hour, rel=1e-15)


@pytest.mark.parametrize(
    ("unit", "declared", "expression", "settings", "expected"),
    [
        ("hours-1", "", f'<mul><float value="2"/>{X}</mul>', {}, 0.1752),
        ("hours-1", "", f'<max><float value="0"/>{X}</max>', {}, 0.0876),
        ("hours-1", "", f'<ite><bool value="true"/>{X}<float value="0"/></ite>', {}, 0.0876),
        ("hours-1", "", X, {"x": "2 /y"}, 2),
        ("fit", "", f'<mul><float value="1e9"/>{X}</mul>', {}, 0.0876),
        ("years-1", "", f"<add>{X}{X}</add>", {}, 2e-5),
        ("hours", "", f'<div><float value="1e-10"/>{X}</div>', {}, 0.0876),
        ("hours-1", "years-1", f'<mul><float value="8760"/>{X}</mul>', {}, 0.0876),
        ("hours-1", "years-1", f'<mul><float value="8760"/>{X}</mul>', {"x": "2 /y"}, 2),
    ],
)
def test_declared_units_pass_through_an_expression(unit, declared, expression, settings, expected):
    attribute = f' unit="{declared}"' if declared else ""
    model = model_of(OPEN_PSA % (unit, attribute, expression), "xml", set=settings)
    assert frequency(model)[0] == pytest.approx(expected, rel=1e-12)
    if not expression.startswith(("<max>", "<ite>")):  # YAML has neither
        converted = only(reliability.convert(model, to="yaml")).text
        assert frequency(model_of(converted))[0] == pytest.approx(expected, rel=1e-12)


def test_a_frequency_whose_units_are_easily_mistaken_gets_a_warning():
    assert "a year's and no hour's" in frequency(model_of(TREE % ("h", "1e-6 /h + 1e-7")))[1]
    by_hand = OPEN_PSA % ("hours-1", "", f'<mul><float value="8760"/>{X}</mul>')
    assert "remove the factor" in frequency(model_of(by_hand, "xml"))[1]
