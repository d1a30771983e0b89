"""Slips in models of production and of safety functions."""

import pytest

import reliability_cli as reliability
from reliability_cli.errors import InputError
from reliability_cli.render.text import aligned_cell
from tests.helpers import model_of, only

PARTS = "components: {a: {capacity: 4500.5, q: 0.1}, b: {%s q: 0.1}}\nstructure: "
FIELD = PARTS % "capacity: 8000," + "a + b"


def warnings_of(model, **options):
    return " ".join(map(str, only(reliability.availability(model, **options)).warnings))


@pytest.mark.parametrize(
    ("data", "structure", "words"),
    [
        ("", "a + b", "b has no capacity"),
        ("", "sum(a, b)", "b has no capacity"),
        ("capacity: 8000,", "a * b", "two capacities are multiplied"),
        ("capacity: 8000,", "a + b", ""),
        ("capacity: 0.5,", "a * b", ""),
        ("", "a * b", ""),
        ("", "a + 300 * b", ""),
    ],
)
def test_capacities_that_meet_in_the_wrong_way(data, structure, words):
    warnings = warnings_of(model_of(PARTS % data + structure))
    assert words in warnings and bool(words) == bool(warnings)


def test_a_level_is_shown_as_it_can_be_typed():
    assert aligned_cell({"level": 25000.5}, "level").replace(",", "") == "25000.5"


def test_a_sweep_with_no_level_offers_the_expected_level():
    with pytest.raises(InputError, match="figure=expected_level"):
        reliability.sweep(model_of(FIELD), {"a.q": [0.1, 0.2]})


@pytest.mark.parametrize("coverage", ["", ", coverage: 90%"])
@pytest.mark.parametrize(("first", "is_warned"), [("6", True), ("6 mo", False), ("4380", False)])
def test_a_first_test_in_months_with_no_unit(first, is_warned, coverage):
    data = f"lambda_du: 1e-6, test_interval: 1 y, first_test: {first}{coverage}"
    model = model_of(f"components: {{a: {{{data}}}}}\nstructure: a")
    assert ("`first_test` of a has no unit" in warnings_of(model, average="10y")) == is_warned


def test_the_other_columns_of_a_certificate(tmp_path):
    sheet = tmp_path / "sheet.csv"
    sheet.write_text(
        "Tag,λDU (FIT),TI (y),SFF,HFT,SC,Mission time (y)\na,30,1,91%,0,3,15\n", "utf-8"
    )
    warnings = warnings_of(model_of("structure: a", data=sheet), average="15y")
    assert warnings.count("is not read") == 1 and "overhaul_interval" in warnings
