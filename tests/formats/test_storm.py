"""Storm's JSON, against closed forms."""

import json
import math

import pytest
from pytest import approx

import reliability_cli as reliability
from reliability_cli.formats.fault_trees import storm
from reliability_cli.formats.parsing.source import Reading
from tests.helpers import first_row

EVENT = {"type": "be", "rate": "0.1", "dorm": "1"}


def document(top, *events, **keys):
    nodes = [{"id": str(n), "name": f"e{n}", **event} for n, event in enumerate(events)]
    nodes.append({"id": "t", "name": "top", "children": [node["id"] for node in nodes], **top})
    entries = [{"data": node, "position": {"x": 0, "y": 1.5}} for node in nodes]
    return json.dumps({"toplevel": "t", "nodes": entries, **keys}, indent=1)


def unavailability(text, reading=None):
    model = storm.read(text, "tree.json", reading or Reading())
    return first_row(reliability.availability(model, time=2))["unavailability"]


@pytest.mark.parametrize("voting", [2, "2"])
def test_a_vote(voting):
    q = -math.expm1(-0.2)
    text = document({"type": "vot", "voting": voting}, EVENT, EVENT, EVENT, parameters={})
    assert unavailability(text) == approx(3 * q**2 - 2 * q**3)


@pytest.mark.parametrize(
    ("event", "q"),
    [
        ({"type": "be_exp", "rate": 0.1, "repair": 0, "transient": False}, -math.expm1(-0.2)),
        ({"distribution": "const", "failed": True}, 1),
        ({"distribution": "const", "failed": False}, 0),
        ({"distribution": "probability", "prob": "0.25", "dorm": 1}, 0.25),
        ({"distribution": "erlang", "rate": 0.5, "phases": 2}, 1 - 2 / math.e),
        ({"distribution": "weibull", "shape": 2, "rate": 4}, -math.expm1(-0.25)),
        ({"distribution": "lognormal", "mean": math.log(2), "stddev": 1}, 0.5),
    ],
)
def test_distributions(event, q):
    assert unavailability(document({"type": "or"}, {"type": "be"} | event)) == approx(q)


def test_nodes_that_share_a_name_are_independent_and_get_a_warning():
    twin, reading = EVENT | {"name": "pump"}, Reading()
    text = document({"type": "and"}, twin, twin)
    assert unavailability(text, reading) == approx(math.expm1(-0.2) ** 2)
    assert "several nodes are called 'pump'" in reading.warnings[0].cause


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (document({"type": "pand", "inclusive": False}, EVENT), "line \\d\\d: 'top' is an excl"),
        (document({"type": "pdep"}, EVENT), "no `probability`"),
        (document({"type": "nand"}, EVENT), "unknown type 'nand'"),
        (document({"type": "vot"}, EVENT), "no `voting`"),
        (document({"type": "vot", "voting": 2}, EVENT), "asks for 2 of 1"),
        (document({"type": "or", "children": ["9"]}, EVENT), "child '9'"),
        (document({"type": "or", "children": ["t"]}, EVENT), "loop|itself"),
        (document({"type": "or"}, EVENT | {"transient": True}), "transient"),
        (document({"type": "or"}, EVENT | {"rate": None}), "no `rate`"),
        (document({"type": "or"}, EVENT | {"id": "t"}), "two nodes have the id"),
        (document({"type": "or"}, EVENT, parameters=["x"]), "`parameters`"),
        (document({"type": "or"}, EVENT, toplevel="top"), "not the id"),
        ('{"toplevel": "1", "nodes": [1]}', "no `data`"),
        ('{"toplevel": "1",\n"nodes": [', "not valid JSON"),
    ],
    ids=lambda text: text[:30] if text[0] != "{" else "",
)
def test_refusals(text, message):
    with pytest.raises(reliability.InputError, match=message):
        unavailability(text)
