"""What a report leads with for an aircraft, for production and for common causes."""

import re

import pytest

import reliability_cli as reliability
from tests.helpers import model_of, only

FIELD = """
components:
  well: {capacity: {0: 0.1, 40: 0.2, 100.5: 0.7}}
  small: {capacity: 30, q: 0.2, description: Old well}
  pump: {capacity: 80, q: 0.05, count: 2}
  power: {q: 0.01}
structure: power * min(well + small, sum(pump[*]))
"""


def page(model, **options):
    return only(reliability.report(model, **options)).text


def leading(text):
    table = re.search(r'<table class="leading">.*?</table>', text, re.DOTALL)[0]
    rows = [re.findall(r"<td[^>]*>(.*?)</td>", row) for row in re.findall("<tr><td.*", table)]
    return {row[0]: row[1:-1] for row in rows}


def expected_level(text, **options):
    return only(reliability.availability(model_of(text, **options))).summary["expected_level"]


def test_production_is_ranked_by_the_output_that_each_component_loses():
    text, usual = page(model_of(FIELD)), expected_level(FIELD)
    better = {
        "well": expected_level(FIELD.replace("0: 0.1, 40: 0.2, 100.5: 0.7", "40: 0.1, 100.5: 0.9")),
        "small": expected_level(FIELD, working=["small"]),
        "pump[1-2]": expected_level(FIELD, working=["pump[1]"]),
        "power": expected_level(FIELD, working=["power"]),
    }
    shares = {name: float(cells[1].split("%")[0]) for name, cells in leading(text).items()}
    wanted = {name: 100 * (level - usual) / (130.5 - usual) for name, level in better.items()}
    assert shares == pytest.approx(wanted, 5e-3)
    assert "Share of the lost output" in text and leading(text)["small"][0] == "Old well"


def test_one_level_keeps_the_share_of_its_risk():
    assert "Share of the lost output" not in page(model_of(FIELD), level=100)


def test_flights_lead_with_the_hourly_figure_and_name_what_is_noticed():
    text = "components: {pump: {rate: 1e-4, count: 2}, rat: {rate: 1e-6, test_interval: 50}}"
    text = page(model_of(text + "\nstructure: any(pump[*], rat)", flight=5))
    assert text.index("Probability per flight hour") < text.index("Mean unavailability")
    assert "A failure of pump is taken to be noticed" in text
    assert "A failure of rat stays hidden" in text


def test_a_common_cause_is_called_one_and_shows_both_its_factors():
    data = "lambda_du: 1e-6, lambda_dd: 1e-6, mttr: 8, test_interval: 1 y, count: 2"
    text = f"components: {{XV: {{{data}, common_cause: 10%, beta_detected: 2%}}}}"
    text = page(model_of(text + "\nstructure: any(XV[*])"), average="10y")
    assert leading(text)["[XV[1] XV[2]]"][0] == "Common cause"
    assert "10%, and 2% of detected failures" in text
