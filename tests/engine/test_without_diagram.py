"""Reports, pictures and descriptions of systems whose diagram is out of reach."""

import pytest

import reliability_cli as reliability
from reliability_cli import limits, progress
from reliability_cli.commands.documents import chapters
from reliability_cli.engine.builders import compilation
from reliability_cli.errors import LimitError
from tests.helpers import model_of, only
from tests.thresholds import set_thresholds

TREE = """
defaults: {q: 0.1}
fault_tree:
  top: top
  gates: {top: left | right | a & c, left: a & b, right: b & c}
"""
EVENT_TREE = """
event_trees:
  trip:
    frequency: 1 /y
    headings: [top]
    sequences: {safe: {path: S, end: ok}, lost: {path: F, end: damage}}
"""
TRIANGLE = """
defaults: {q: 0.1}
network: {terminals: all, links: {a: [x, y], b: [y, z], c: [z, x]}}
"""
TWO_OF_THREE = "0.028"  # 3q² − 2q³


@pytest.fixture
def no_diagram(monkeypatch):
    """Every diagram is expected to pass its limit, and the test fails if one is begun."""
    monkeypatch.setattr(limits, "RACE_NODES", -1)
    set_thresholds(monkeypatch, DIAGRAM_ALONE_NODES=0)
    monkeypatch.setattr(compilation, "_compile", lambda _: pytest.fail("a diagram was begun"))


@pytest.mark.parametrize(
    "text", [TREE, TREE + EVENT_TREE, TRIANGLE], ids=["fault tree", "event tree", "network"]
)
def test_report_leaves_out_only_what_needs_the_diagram(no_diagram, text):
    result = only(reliability.report(model_of(text, solver="elimination")))
    assert TWO_OF_THREE in result.text
    assert any(note.startswith("cut sets left out") for note in result.notes)


def test_report_keeps_cut_sets_where_the_diagram_is_small():
    result = only(reliability.report(model_of(TREE, solver="elimination"), require="count==3"))
    assert not any("left out: they need" in note for note in result.notes)


def test_picture_has_each_gates_probability(no_diagram):
    text = only(reliability.draw(model_of(TREE, solver="elimination"))).text
    assert TWO_OF_THREE in text and "0.01" in text


def test_requirement_is_not_judged_on_only_some_end_states(monkeypatch):
    answers = iter([True, False])
    monkeypatch.setattr(chapters, "_has_diagrams", lambda _: next(answers))
    with pytest.raises(LimitError, match="no verdict"):
        reliability.report(model_of(TREE + EVENT_TREE), require="count<=1")


def test_forced_elimination_gives_info_only_a_short_turn(monkeypatch):
    set_thresholds(monkeypatch, DIAGRAM_ALONE_NODES=0)
    summary = only(reliability.info(model_of(TREE, solver="elimination"))).summary
    assert summary["nodes"] is None and summary["monotone"]


def test_a_note_comes_before_a_hopeless_diagram(monkeypatch):
    notes = []
    monkeypatch.setattr(progress, "note", notes.append)
    monkeypatch.setattr(limits, "RACE_NODES", -1)
    reliability.cutsets(model_of(TRIANGLE, solver="elimination"))
    assert any("probably out of reach" in note for note in notes)
