"""The headings of tables of data, the columns that are not read, and rows of other models."""

import math

import pytest
from pytest import approx

import reliability_cli as reliability
from tests.helpers import first_row, model_of

PAIR = "defaults: {q: 0.1}\nstructure: a & b"
PLANT = 'defaults: {q: 0.1}\nstructure: valve & "P-101"'
BOTH = pytest.mark.parametrize("option", ["data", "probabilities"])


@pytest.fixture
def loaded(tmp_path):
    def load(text, model=PAIR, option="data", **options):
        (tmp_path / "table.csv").write_text(text, "utf-8")
        return model_of(model, **{option: tmp_path / "table.csv"}, **options)

    return load


def unavailability(model, **options):
    return reliability.availability(model, **options)[0].summary["unavailability"]


def warnings(model):
    return " ".join(map(str, model.warnings))


@BOTH
@pytest.mark.parametrize(
    "text",
    [
        "Name,Description,Probability\na,Pump,0.2",
        "Event;Prob.\na;0,2",
        "ID,Unavailability (%)\na,20",
        "Tag,SLA\na,80%",
        "Tag,Availability %\na,80",
        "Tag,Name,q\nX-1,a,0.2",
        "ID,Name,q\na,Pump,0.2",
        "Name,Smith\n\nItem No.,component,q,Unit cost (€),Mass (kg)\n1,a,0.2,1200,4.5",
        ",component,q,Part number\n0,a,0.2,4711",
        "Tag,Availability,Unavailability\na,0.8,0.2",
    ],
)
def test_ordinary_headings(loaded, option, text):
    model = loaded(text, option=option)
    assert (unavailability(model), model.warnings) == (approx(1 - 0.8 * 0.9), ())


@pytest.mark.parametrize(
    "headings", ["TI (months),β (%)", "T1 [mo],CCF %", "TI_mo,Beta factor (%)"]
)
def test_a_sheet_of_certificates(loaded, headings):
    model = loaded(f"Tag,Qty,λDU (FIT),{headings}\nPT,2,1000,12,10", "structure: any(PT[*])")
    alone, common = (-math.expm1(-share * 1e-6 * 4000) for share in (0.9, 0.1))
    assert unavailability(model, time=8760 + 4000) == approx(1 - (1 - common) * (1 - alone**2))
    assert model.warnings == ()


@pytest.mark.parametrize("headings", ["β,η (h)", "Beta,Eta", "beta,scale", "shape,η"])
def test_beta_beside_a_scale_is_the_shape(loaded, headings):
    model = loaded(f"Tag,{headings}\na,0.5,400", "structure: a")
    assert unavailability(model, time=100) == approx(1 - math.exp(-0.5))
    assert model.warnings == ()


def test_a_lone_beta_of_a_weibull_part_is_not_guessed(loaded):
    wear = "components: {a: {distribution: weibull, shape: 2, scale: 9}}\nstructure: a"
    assert "its shape or a beta factor" in warnings(loaded("component,location,β\na,5,0.8", wear))


@pytest.mark.parametrize(
    ("heading", "cell"),
    [
        ("Availability", "0.5"),
        ("Probability", "High"),
        ("Frequency", "50"),
        ("Frequency (Hz)", "50"),
        ("Age", "12"),
        ("TI (months)", "0"),
        ("Beta", "10"),
        ("η", "0.93"),
    ],
)
def test_a_further_heading_yields_to_the_rest_of_its_row(loaded, heading, cell):
    model = loaded(f"component,mtbf,mttr,{heading}\na,900,100,{cell}", "structure: a")
    assert unavailability(model) == approx(0.1)
    assert f"'{heading}' is not read" in warnings(model)


def test_a_row_of_totals_is_passed_over(loaded):
    model = loaded("component,mtbf,mttr,SLA\na,900,100,\nTotal,,,0.9", "structure: a")
    assert "'Total' names no component" in warnings(model)


@BOTH
@pytest.mark.parametrize(
    "heading",
    [
        *("Derating", "Number", "Mission length", "Demand rate", "MTTD", "Failure weight"),
        *("λDD (FIT)", "λ_S", "λ_D", "lambda_dd_fit", "λSU", "PTC (%)", "PST interval", "βD"),
    ],
)
def test_unread_numbers_get_a_warning_and_no_other_meaning(loaded, option, heading):
    (warning,) = loaded(f"component,q,{heading}\na,0.2,0.5\nb,0.2,8 h", option=option).warnings
    assert f"'{heading}' is not read" in warning.cause
    assert "mean" not in warning.hint and "misspelt" not in warning.hint


def test_numbers_with_no_heading_get_a_warning(loaded):
    assert "column 3 has no heading" in warnings(loaded("component;q;\na;0.2;0.5"))


@pytest.mark.parametrize(
    "text",
    [
        "component,Description,Likelihood\na,Pump,0.2",
        "Tag,Likelihood\na,0.2",
        "component,Description,q\na,Pump,",
        "component,Description,Probability\na,Pump,High",
    ],
)
def test_a_table_with_no_data_is_refused(loaded, text):
    with pytest.raises(reliability.InputError, match=r"table\.csv, line"):
        loaded(text)


def test_the_probability_of_a_state(loaded):
    text = "Name,State,Probability\na,0,0.3\na,1,0.7"
    assert unavailability(loaded(text, "structure: a", "probabilities")) == approx(0.3)


@BOTH
def test_rows_of_other_models(loaded, option):
    text = "Tag,q\nP-101,0.2\nP-102,0.5\nfar,unknown\nfar,0.3"
    with pytest.raises(reliability.InputError, match=r"line 3: .*'P-102'.*`ignore_unknown=True`"):
        loaded(text, PLANT, option)
    model = loaded(text, PLANT, option, ignore_unknown=True)
    assert (unavailability(model), model.warnings) == (approx(1 - 0.8 * 0.9), ())
    assert "3 rows that name nothing" in model.notes[-1] and "no row for valve" in model.notes[-1]
    with pytest.raises(reliability.InputError, match="no data for any component"):
        loaded("Tag,q\nfar,0.3", PLANT, option, ignore_unknown=True)


@BOTH
@pytest.mark.parametrize("name", ["p101", "P-0101", "P-110", "P-1O1", "P-101A", "P_101"])
def test_a_near_miss_is_not_passed_over_quietly(loaded, option, name):
    text = f"Tag,q\nvalve,0.2\n{name},0.5"
    model = loaded(text, PLANT, option, ignore_unknown=True)
    assert f"'{name}' is passed over, and 'P-101' has no row" in warnings(model)
    assert loaded(f"{text}\nP-101,0.3", PLANT, option, ignore_unknown=True).warnings == ()


def test_rows_may_name_the_copies_that_the_table_or_a_setting_makes(loaded):
    text = "Tag,Qty,q\nfan[3],,0.5\nfan,2,0.2\nfar,4,0.1"
    options = {"model": "structure: any(fan[*])", "ignore_unknown": True}
    assert unavailability(loaded(text, set={"fan.count": 3}, **options)) == approx(0.02)
    assert "'fan[3]' is passed over" in warnings(loaded(text, **options))


def test_unknown_names_in_a_mapping_for_a_loaded_model():
    data = {"a": {"q": 0.2}, "far": {"q": 0.5}}
    model = reliability.load(model_of(PAIR), data=data, ignore_unknown=True)
    assert unavailability(model) == approx(1 - 0.8 * 0.9)


@pytest.mark.parametrize(
    ("columns", "cells", "warning"),
    [
        ("SLA,Length (km),cost", "90%,12,300", ""),
        ("Unavailability", "0.1", ""),
        ("Failure rate (1/h),Repair time", "0.001,111.111111111", ""),
        ("q,Derating", "0.1,0.5", "'Derating' is not read"),
        ("q,frequency", "0.1,5.8", "'frequency' is not read"),
        ("q,Availability", "0.1,0.5", "'availability' is not read"),
    ],
)
def test_the_columns_of_an_edge_list(columns, cells, warning):
    model = model_of(f"from,to,{columns}\na,b,{cells}", "csv", terminals="all")
    assert first_row(reliability.availability(model))["unavailability"] == approx(0.1)
    assert warning in warnings(model) and len(model.warnings) == bool(warning)
