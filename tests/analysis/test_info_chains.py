"""`info` shows the groups, the crews and the chains."""

from reliability_cli import info, limits
from tests.helpers import model_of, only

MODEL = """
components: {a: {mttf: 7, mttr: 1}, b: {mttf: 8, mttr: 1}, c: {mttf: 9, mttr: 1}, d: {q: 0.1}}
standby: {pair: {members: [a, b]}}
crews: {shop: {members: [b, c], size: 1}}
structure: pair & d
"""


def test_each_chain_has_its_members_and_states():
    summary = only(info(model_of(MODEL))).summary
    assert summary["standby"] == {"pair": ["a", "b"]}
    assert summary["crews"] == {"shop": ["b", "c"]}
    assert summary["chains"] == {"pair": ["a", "b", "c"]}
    assert summary["chain_states"] == {"pair": 2 * 5}  # The crew's queue has five states.
    assert summary["irrelevant"] == []


def test_a_chain_that_is_too_large_is_still_listed(monkeypatch):
    monkeypatch.setattr(limits, "CHAIN_STATES", 4)
    result = only(info(model_of(MODEL)))
    assert "chains" in result.summary and "chain_states" not in result.summary
    assert any("4 states" in note for note in result.notes)
