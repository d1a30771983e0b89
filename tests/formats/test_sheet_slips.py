"""Units, headings, hidden sheets and code pages, as a newcomer's sheets have them."""

import math

import openpyxl
import pytest
from pytest import approx

import reliability_cli as reliability
from tests.helpers import first_row, model_of

GATES = [["name", "type", "inputs"], ["top", "OR", "a b"]]


def unavailability(model, **options):
    return first_row(reliability.availability(model, **options))["unavailability"]


def with_sheet(tmp_path, text, encoding="utf-8"):
    (tmp_path / "parts.csv").write_text(text, encoding=encoding)
    return model_of("structure: a", data=tmp_path / "parts.csv")


def workbook(tmp_path, **sheets):
    book = openpyxl.Workbook()
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        sheet.sheet_state = "hidden" if title == "hidden" else "visible"
        for row in rows:
            sheet.append(row)
    book.save(tmp_path / "book.xlsx")
    return tmp_path / "book.xlsx"


@pytest.mark.parametrize(
    "data",
    [
        "rate: 1e-3 h-1",
        "rate: 8.76 yr-1",
        "rate: 8.76y-1",
        "rate: 1e-3 h^-1",
        "rate: 10^-3 h^(-1)",
        "rate: 1e-3 h⁻¹",
        "rate: (1000 h)^-1",
        "mttf: 1001 h-1",
    ],
)
def test_an_exponent_belongs_to_its_unit(data):
    model = model_of(f"components:\n  a:\n    {data}\nstructure: a")
    assert unavailability(model, time=100) == approx(-math.expm1(-0.1))


@pytest.mark.parametrize("unit", ["/ry", "per reactor year", "/reactor-year"])
def test_a_reactor_year_is_told_its_spelling(tmp_path, unit):
    with pytest.raises(reliability.InputError, match="Write /y"):
        with_sheet(tmp_path, f"component,rate\na,1e-3 {unit}\n")


def test_a_cell_is_not_told_to_define_a_parameter(tmp_path):
    with pytest.raises(reliability.InputError, match=r"'TBD', which is not a number. Write"):
        with_sheet(tmp_path, "component,q\na,TBD\n")


@pytest.mark.parametrize("heading", ["PFD", "PFDavg"])
def test_a_pfd_is_q_unless_the_row_has_a_rate(tmp_path, heading):
    assert unavailability(with_sheet(tmp_path, f"Tag,{heading}\na,0.02\n")) == approx(0.02)
    model = with_sheet(tmp_path, f"Tag,rate,{heading}\na,1e-3,0.02\n")
    assert unavailability(model, time=100) == approx(-math.expm1(-0.1))
    assert heading in model.warnings[0].cause


def test_an_error_tells_of_a_guessed_code_page(tmp_path):
    with pytest.raises(reliability.InputError, match=r"(?s)read as cp1252.*encoding="):
        with_sheet(tmp_path, "Tag,λDU,lambda_dd,mttr\na,1e-6,1e-6,8\n", "cp1253")


def test_a_hidden_list_yields_unless_the_last_release_read_it(tmp_path):
    shown = [["component", "q"], ["a", 0.1]]
    path = workbook(tmp_path, hidden=[["Tag", "q"], ["a", 0.5]], shown=shown)
    model = model_of("structure: a", data=path)
    assert (unavailability(model), model.warnings) == (approx(0.1), ())
    assert any("hidden" in note for note in model.notes)
    path = workbook(tmp_path, hidden=[["component", "q"], ["a", 0.5]], shown=shown)
    model = model_of("structure: a", data=path)
    assert unavailability(model) == approx(0.5)
    assert "the hidden sheet" in model.warnings[0].cause


def test_a_tree_reads_a_hidden_sheet_only_if_it_needs_it(tmp_path):
    events = [["name", "q"], ["a", 0.1], ["b", 0.2]]
    older = [GATES[0], ["top", "AND", "a b"]]
    model = reliability.load(workbook(tmp_path, hidden=older, gates=GATES, events=events))
    assert unavailability(model) == approx(0.28)
    assert any("hidden" in note for note in model.notes)
    model = reliability.load(workbook(tmp_path, gates=GATES, hidden=events))
    assert unavailability(model) == approx(0.28)
