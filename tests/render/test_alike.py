"""What people are shown of copies, of times and frequencies, and of end states."""

import re

import pytest

import reliability_cli as reliability
from reliability_cli.render.selection import for_people
from reliability_cli.render.wording import words
from reliability_cli.results.requirements import Requirement
from tests.helpers import example, model_of, only, run

FANS = """
components:
  fan: {mttf: 8 y, mttr: 10 h, count: 8, description: Fan}
  panel: {fit: 300, mttr: 3 h}
structure: atleast(7, fan[*]) & panel
"""


def shown(results, *names):
    return [tuple(row[name] for name in names) for row in for_people(only(results)).rows]


def test_copies_that_are_alike_stand_once_with_their_count():
    results = reliability.importance(model_of(FANS))
    assert sorted(shown(results, "component", "alike")) == [("fan[1-8]", 8), ("panel", 1)]
    assert len(only(results).rows) == 9


def test_a_copy_that_differs_keeps_its_own_row():
    results = reliability.importance(model_of(FANS, set={"fan[3].mttr": "10.001 h"}))
    assert sorted(shown(results, "component", "alike"))[:2] == [("fan[1-2,4-8]", 7), ("fan[3]", 1)]


def test_cut_sets_that_are_alike_stand_once():
    rows = shown(reliability.cutsets(model_of(FANS)), "set", "alike", "description")
    assert rows == [(["panel"], 1, "panel"), (["2×fan[*]"], 28, "Fan (2)")]


def test_a_report_counts_all_the_sets_of_a_row_that_it_shows():
    page = only(reliability.report(model_of(FANS), top=2)).text
    assert re.search(r"2×fan\[\*\]</td>\s*<td[^>]*>28<", page)


def test_times_and_frequencies_are_given_in_usual_units_too():
    result = only(
        reliability.availability(model_of("defaults: {mttf: 100 y, mttr: 0.5}\nstructure: a"))
    )
    facts = dict(words.facts(result, result.summary))
    assert facts["Mean up time"] == "100 years (876,000 h)"
    assert facts["Mean down time"] == "30 min (0.5 h)"
    assert facts["Failure frequency"].startswith("0.01 a year (")


@pytest.mark.parametrize(
    ("typed", "text"), [("10y", "10 y"), ("18 mo", "18 mo"), (8760, "8,760 h")]
)
def test_a_mission_is_shown_as_it_was_typed(typed, text):
    result = only(reliability.availability(model_of(FANS), average=typed))
    assert words.heading(result).endswith(f"the mean over {text}")


def test_a_missed_requirement_names_a_cut_set_in_words():
    result = only(reliability.cutsets(model_of("defaults: {q: 0.1}\nstructure: cmd & (a | b)")))
    assert "for the set of cmd alone" in Requirement.parse("order>1").verdict(result).miss
    assert "for the set of a and b" in Requirement.parse("order<2").verdict(result).miss


def test_an_end_state_that_is_no_risk_is_no_headline():
    page = only(reliability.report(example("station"))).text
    assert re.findall(r"<h3>End state (\w+)", page) == ["damage"]
    assert "The end state ok is no risk" in page


def test_top_counts_like_copies_once_for_people_and_each_for_programs():
    model = "components: {a: {q: 0.1, count: 3}, b: {q: 0.01, count: 2}, c: {q: 0.001}}\n"
    model += "structure: all(a[*]) & all(b[*]) & c\n"
    table = run("importance", "-", "--top", "2", "--format", "markdown", input=model).stdout
    assert "a\\[1-3\\]" in table
    assert "b\\[1-2\\]" in table
    assert "| c |" not in table
    assert len(run("importance", "-", "--top", "2", input=model).stdout.splitlines()) == 1 + 2
