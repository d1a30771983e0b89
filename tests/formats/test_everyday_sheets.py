"""Fault trees and parts lists under the headings that engineers give them."""

import pytest

import reliability_cli as reliability
from tests.helpers import first_row, model_of, only

ROWS = "\nTOP,OR,G C,\nG,AND,A B,\nA,,,10%\nB,,,20%\nC,,,1%\n"
EXPECTED = 1 - 0.99 * (1 - 0.1 * 0.2)


@pytest.mark.parametrize(
    "header",
    [
        "Event ID,Gate Type,Inputs,Probability",
        "Node name,Logic,Children,Failure Probability",
        "Tag No.,Operator,Gate inputs,Probability of failure",
        "Event,Gate,Input events,Probability per demand",
        "Gate,Node type,Inputs,Prob",
    ],
)
def test_headings_of_a_tree(header):
    results = reliability.availability(model_of(f"Cooling FTA,,,\n{header}{ROWS}", "csv"))
    assert first_row(results)["unavailability"] == pytest.approx(EXPECTED)
    assert not only(results).warnings


def test_an_inhibit_gate_needs_its_condition():
    model = model_of("name,type,inputs,q" + ROWS.replace("AND", "Inhibit"), "csv")
    assert first_row(reliability.availability(model))["unavailability"] == pytest.approx(EXPECTED)


@pytest.mark.parametrize(
    ("header", "missing"),
    [("Ref,Type,Inputs,q", "name"), ("ID,Kind,Inputs,q", "type"), ("ID,Type,Parent,q", "inputs")],
)
def test_the_missing_heading_is_named(header, missing):
    with pytest.raises(reliability.InputError, match=f"line 2: .* needs a column '{missing}'"):
        model_of(f"Title,,,\n{header}{ROWS}", "csv")


def test_a_gate_that_was_left_out_is_noted():
    model = model_of("name,type,inputs,q" + ROWS.replace("G C", "A C"), "csv")
    assert any("no gate uses TOP, G" in note for note in model.notes)


def test_a_plant_register(tmp_path):
    register = tmp_path / "plant.csv"
    register.write_text("Asset ID,Tag No.,MTBF (h),MTTR (h),Install year\n7,A,90,10,2001\n")
    results = reliability.availability(model_of("structure: A", data=register))
    assert first_row(results)["unavailability"] == pytest.approx(0.1)
    assert not only(results).warnings
