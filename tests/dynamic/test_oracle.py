"""The oracle gives closed forms, and values that were computed apart from it."""

import math
from dataclasses import replace

import pytest

from tests.dynamic.oracle import WholeChain
from tests.dynamic.plants import Cause, Crew, Part, Plant, Vote
from tests.dynamic.trees import Dependency, Event, Gate, Restriction, Tree

PAIR = Plant({"a": Part(1e-3), "b": Part(1e-3)}, "pair", groups={"pair": Vote(1, ("a", "b"))})
DIESEL = Part(1e-3, 24, 0.01, 0.01)
SITE = Plant(
    {"grid": Part(1 / 4380, 2), "d1": DIESEL, "d2": DIESEL},
    "power",
    {"power": Vote(1, ("supply",))},
    {"diesels": Vote(1, ("d1", "d2")), "supply": Vote(1, ("grid", "diesels"))},
    (Crew(1, ("d1", "d2")),),
)


def close(value):
    return pytest.approx(value, rel=1e-8, abs=0)


def test_a_cold_pair():
    chain = WholeChain(PAIR)
    assert chain.availability(1000) == close(2 / math.e)
    assert chain.unavailability(1e-6) == close(4.999999996666667e-19)
    assert chain.mttf() == close(2000)
    assert WholeChain(PAIR.what_if("a", failed=True)).availability(1000) == close(1 / math.e)
    with_cause = replace(PAIR, causes=(Cause(0.1, ("a", "b")),))
    assert WholeChain(with_cause).availability(1000) == close(1.9 / math.e)


def test_crews():
    parts = {"a": Part(1 / 100, 10), "b": Part(1 / 300, 50), "c": Part(1 / 200, 5)}
    plant = Plant(parts, "top", {"or": Vote(1, ("b", "c")), "top": Vote(2, ("a", "or"))})
    queue = WholeChain(replace(plant, crews=(Crew(1, tuple(parts)),)))
    assert queue.unavailability() == close(0.15013152188555318)
    assert queue.failure_frequency() == close(0.008974202950498823)
    priority = WholeChain(replace(plant, crews=(Crew(1, tuple(parts), True),)))
    assert priority.unavailability(40) == close(0.09838481359202848)
    assert priority.mean_unavailability(400) == close(0.11575205668360329)


def test_diesels_behind_the_grid():
    chain = WholeChain(SITE)
    assert chain.unavailability() == close(6.27225607300204e-08)
    assert chain.unreliability(5 * 8760) == close(0.001479149618855833)
    assert chain.mttf() == close(29588575.300473746)
    battery = WholeChain(replace(SITE, ride_throughs={"power": 1 / 6}))
    assert battery.unavailability() == close(5.7308183120309914e-08)
    assert battery.failure_frequency() == close(3.104193252350122e-08)


def test_a_train_that_waits():
    pump, valve = Part(1 / 500, 20, 0, 0.02), Part(1 / 4000, 8, 1)
    parts = {"p1": pump, "v1": valve, "p2": pump, "v2": valve, "bus": Part(1e-5, 4)}
    blocks = {"t1": Vote(2, ("p1", "v1")), "t2": Vote(2, ("p2", "v2"))}
    blocks["top"] = Vote(2, ("feed", "bus"))
    chain = WholeChain(Plant(parts, "top", blocks, {"feed": Vote(1, ("t1", "t2"))}))
    assert chain.unavailability() == close(0.0013205015131328368)


def test_a_ride_through_delays_an_unrepaired_failure():
    plant = Plant({"a": Part(0.5)}, "r", {"r": Vote(1, ("a",))}, ride_throughs={"r": 1})
    chain = WholeChain(plant)
    assert chain.failure_frequency(3) == close(0.5 / math.e)
    assert chain.mean_unavailability(3) == close(2 / math.e / 3)


def test_gates_of_order():
    events = {"a": Event(1e-3), "b": Event(2e-3)}
    for kind, value in ("pand", 0.23118942900862993), ("por", 0.3167376438773787):
        tree = Tree(events, {"top": Gate(kind, ("a", "b"))}, "top")
        assert WholeChain(tree).unavailability(1000) == close(value)
        assert WholeChain(tree).mttf() == math.inf


def test_spares_dependencies_and_restrictions():
    events = dict.fromkeys("abs", Event(1))
    gates = {"x": Gate("csp", ("a", "s")), "y": Gate("csp", ("b", "s"))}
    tree = Tree(events, gates | {"top": Gate("vote", ("x", "y"), 2)}, "top")
    assert WholeChain(tree).mttf() == close(1 / 2 + 1 / 2 + 1)
    both = Tree(events, {"top": Gate("vote", ("a", "b"), 2)}, "top")
    in_turn = replace(both, restrictions=(Restriction("seq", ("a", "b")),))
    assert WholeChain(in_turn).mttf() == close(2)
    dependent = replace(both, dependencies=(Dependency("a", ("b",), 0.5),))
    assert WholeChain(dependent).mttf() == close(1 / 2 + 3 / 4)
