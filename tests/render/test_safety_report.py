"""The report on a safety function."""

import re

import pytest

import reliability_cli as reliability
from tests.helpers import example, model_of, only

DEVICE = "lambda_safe: 1e-6, mttr: 8, test_interval: 1 y"
LOOP = f"""
components:
  PT: {{lambda_du: 1e-7, {DEVICE}, count: 3, common_cause: 10%}}
  logic: {{lambda_du: 3e-8, {DEVICE}, coverage: 100%, description: Solver}}
  relay: {{q: 1e-4}}
house_events: {{armed: true}}
structure: atleast(2, PT[*]) & logic
"""


def section(model, **options):
    text = only(reliability.report(model, **options)).text
    match = re.search(r'<section id="safety">.*?</section>', text, re.DOTALL)
    return text, match[0] if match else ""


def rows(html):
    return [re.findall(r"<td[^>]*>(.*?)</td>", row) for row in re.findall("<tr><td.*", html)]


def test_it_has_what_a_verification_needs():
    text, safety = section(model_of(LOOP), average="10y")
    for words in ("PFDavg", "Risk reduction factor", "PFH", "Spurious trip rate", "Over time"):
        assert words in text
    assert "Architectural constraints and systematic capability are not judged" in safety
    assert "No common cause is given for logic." in safety
    assert "The proof tests of PT are taken to find every failure." in safety
    sensors, solver = rows(safety)
    assert (sensors[:2], solver[:2]) == (["PT", "2oo3"], ["logic", "Solver"])
    pfd, _, pfh, _, trips, _ = solver[2:]
    assert list(map(float, (pfd, pfh, trips))) == pytest.approx([3e-8 * 4388, 3e-8, 1e-6], 1e-3)
    assert (sensors[3], solver[3]) == ("25.3%", "74.7%")


def test_a_part_with_only_a_pfd_leaves_out_the_pfh():
    text, safety = section(model_of(LOOP.replace("& logic", "& relay & armed")), average="10y")
    assert "PFH" not in text.split('<section id="subject')[0]
    assert [row[0] for row in rows(safety)] == ["PT", "relay", "armed"]


def test_other_models_have_the_section_only_if_they_ask_for_its_figures():
    assert not section(example("safety_function"), average="10y")[1]
    assert not section(model_of(LOOP), time="1y")[1]
    safety = section(example("safety_function"), average="10y", figure="rrf")[1]
    assert [row[0] for row in rows(safety)] == ["sensors", "logic", "valves"]
