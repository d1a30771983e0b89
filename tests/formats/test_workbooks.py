"""Workbooks are read as they are shown, and a formula needs its value."""

import re
import zipfile

import openpyxl
import pytest
from openpyxl.worksheet.formula import ArrayFormula
from pytest import approx

import reliability_cli as reliability
from tests.helpers import first_row, model_of


def unavailability(path, option="data"):
    model = model_of("structure: a", **{option: path})
    return first_row(reliability.availability(model))["unavailability"]


def workbook(path, rows, number_format="General"):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    book.active["B2"].number_format = number_format
    book.save(path)
    return path


def rewrite(path, *substitutions):
    """Change a workbook's XML, to make it what another program would have saved."""
    with zipfile.ZipFile(path) as archive:
        parts = {name: archive.read(name).decode() for name in archive.namelist()}
    for pattern, replacement in substitutions:
        assert any(re.search(pattern, xml) for xml in parts.values())
        parts = {name: re.sub(pattern, replacement, xml) for name, xml in parts.items()}
    with zipfile.ZipFile(path, "w") as archive:
        for name, xml in parts.items():
            archive.writestr(name, xml)


@pytest.mark.parametrize("option", ["data", "probabilities"])
@pytest.mark.parametrize(
    ("number_format", "plain", "under_percent"),
    [
        ("0.0%", 0.5, 0.5),
        ('[Red]0.0%;"none"', 0.5, 0.5),
        ('"a;b "0%', 0.5, 0.5),
        ('0.0"%"', 0.005, 0.005),
        ('0.0" %"', 0.005, 0.005),
        ("0.0\\%", 0.005, 0.005),
        ("0.0\\ [$%-409]", 0.005, 0.005),
        ("0.0_%", 0.5, 0.005),
        ("0.0*%", 0.5, 0.005),
        ("0.0;-0.0%", 0.5, 0.005),
        ("[<0.1]0.0%;0.0", 0.5, 0.005),
        ("[<0.1]0.0;0.0%", 0.5, 0.5),
    ],
)
def test_only_a_bare_percent_sign_scales(tmp_path, option, number_format, plain, under_percent):
    for heading, expected in (("q", plain), ("q (%)", under_percent)):
        path = workbook(tmp_path / "a.xlsx", [["component", heading], ["a", 0.5]], number_format)
        assert unavailability(path, option) == approx(expected)


@pytest.mark.parametrize("option", ["data", "probabilities"])
@pytest.mark.parametrize(
    ("saved", "asks_for_calculation", "expected"),
    [("", True, None), ("", False, None), ("0", True, None), ("0", False, 0), ("0.2", True, 0.2)],
)
def test_a_formula_needs_its_value(tmp_path, option, saved, asks_for_calculation, expected):
    path = workbook(tmp_path / "a.xlsx", [["component", "q"], ["a", "=C9/5"]])
    rewrite(path, (r"<v ?/>|<v></v>", f"<v>{saved}</v>"))
    if not asks_for_calculation:
        rewrite(path, ('fullCalcOnLoad="1"', ""))
    if expected is None:
        with pytest.raises(reliability.InputError, match=r"line 2: .*formula '=C9/5'"):
            unavailability(path, option)
    else:
        assert unavailability(path, option) == approx(expected)


def test_a_typed_zero_and_an_idle_formula_do_no_harm(tmp_path):
    path = workbook(tmp_path / "a.xlsx", [["component", "q", "Cost"], ["a", 0, "=2*3"]])
    assert unavailability(path) == 0


def test_each_cell_of_an_array_formula_needs_its_value(tmp_path):
    rows = [["component", "Cost", "q"], ["a", ArrayFormula("B2:C2", "=E2:F2/5"), 0]]
    with pytest.raises(reliability.InputError, match="q of 'a' is the formula"):
        unavailability(workbook(tmp_path / "a.xlsx", rows))


def test_a_workbook_as_a_model(tmp_path):
    path = workbook(tmp_path / "a.xlsx", [["component", "q"], ["a", 0.1]])
    with pytest.raises(reliability.InputError, match=r"'inputs'.*goes with `data=`"):
        reliability.load(path)
    with pytest.raises(reliability.InputError, match="this is a workbook"):
        model_of("structure: a", order=path)
    workbook(path, [["from", "to", "q"], ["a", "b", 0.1]])
    model = reliability.load(path, terminals="all")
    assert first_row(reliability.availability(model))["unavailability"] == approx(0.1)
