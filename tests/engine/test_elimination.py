"""Elimination against the oracle on small systems, and against the diagram on larger ones."""

import os
import random
from fractions import Fraction
from functools import partial
from math import comb

import pytest

import reliability_cli as reliability
from reliability_cli import limits, progress
from reliability_cli.batch.cluster_slices import shares_from
from reliability_cli.engine.builders.compilation import diagrams_if_built
from reliability_cli.engine.elimination import planner, race, sharing
from reliability_cli.engine.elimination.slicing import slice_to_fit
from reliability_cli.transform.resolve import resolve
from tests import random_models
from tests.analysis.test_against_oracle import check_importance
from tests.batch.test_runs import cluster as cluster
from tests.helpers import example, hard_model, model_of, only, vote
from tests.oracle import agrees
from tests.thresholds import set_thresholds

SEEDS = range(int(os.environ.get("SEEDS", 12)))
WITHOUT_DIAGRAM = "mif,raw,rrw,dif"
BRIDGE = "structure: (a & b | d & e | a & c & e | d & c & b)"
ADDER = """.model adder
.inputs a b c
.outputs sum carry
.names a b half
10 1
01 1
.names half c sum
10 1
01 1
.names a b both
11 1
.names both half c carry
1-- 1
-11 1
.end
"""


def tangled(
    seed, events=24, gates=30, negations=0.0, data="q: {}", chances=("0.1", "1e-3", "1e-9")
):
    """Return the text of a fault tree in which each gate takes any events and later gates."""
    rng = random.Random(seed)
    lines = ["components:"]
    lines += [f"  e{index}: {{{data.format(rng.choice(chances))}}}" for index in range(events)]
    lines += ["fault_tree:", "  top: g0", "  gates:"]
    for gate in range(gates):
        inputs = [f"g{child}" for child in (2 * gate + 1, 2 * gate + 2) if child < gates]
        others = [f"e{index}" for index in range(events)]
        others += [f"g{later}" for later in range(2 * gate + 3, gates)]
        inputs += rng.sample(others, rng.choice([0, 1, 1, 2, 5]) + 2 - len(inputs))
        inputs = [f"~{name}" if rng.random() < negations else name for name in inputs]
        if rng.random() < negations:
            text = " ^ ".join(inputs)
        elif rng.random() < 0.2:
            text = f"atleast({rng.randint(1, len(inputs))}, {', '.join(inputs)})"
        else:
            text = rng.choice([" & ", " | "]).join(inputs)
        lines.append(f"    g{gate}: '{text}'")
    return "\n".join(lines) + "\n"


def has_diagram(model):
    return bool(diagrams_if_built(resolve(model).structure_function))


def assert_alike(got, want):
    assert len(got) == len(want)
    for result, wanted in zip(got, want):
        assert len(result.rows) == len(wanted.rows)
        for row, wanted_row in zip([result.summary, *result.rows], [wanted.summary, *wanted.rows]):
            assert row.keys() == wanted_row.keys()
            for name, value in wanted_row.items():
                if isinstance(value, str | list | dict):
                    assert row[name] == value
                else:
                    assert agrees(row[name], value, 1e-9), (name, row, wanted_row)


def check_against_diagram(model, command, *arguments, **options):
    """Return the model that was eliminated."""
    eliminated = reliability.load(model, solver="elimination")
    got = command(eliminated, *arguments, **options)
    assert_alike(got, command(reliability.load(model, solver="diagram"), *arguments, **options))
    return eliminated


def slice_twice(tree, _fits, moves, rng):
    slice_to_fit(tree, lambda _: tree.sliced.bit_count() == 2, moves, rng)


@pytest.fixture(params=["small", "large"])
def plan_size(request, monkeypatch):
    """A large plan runs in doubles and in slices."""
    if request.param == "large":
        set_thresholds(monkeypatch, EXTENDED_PLAN_COST=0, SLICE_BYTES=0)
        monkeypatch.setattr(planner, "_CELLS_A_NODE", 0)
        monkeypatch.setattr(planner, "slice_to_fit", slice_twice)


@pytest.mark.parametrize("seed", SEEDS)
def test_every_measure_against_the_oracle(seed, plan_size):
    model, oracle = random_models.binary(seed, solver="elimination")
    check_importance(model, oracle, only(reliability.importance(model, "all")))


@pytest.mark.parametrize("seed", SEEDS)
def test_monotone_trees_with_rare_events_need_no_diagram(seed, plan_size):
    model = model_of(tangled(seed))
    check_against_diagram(model, reliability.availability)
    measures = f"{WITHOUT_DIAGRAM},bi,ci,si,msi"
    assert not has_diagram(check_against_diagram(model, reliability.importance, measures))


@pytest.mark.parametrize("seed", SEEDS)
def test_trees_with_negations(seed, plan_size):
    model = model_of(tangled(seed, negations=0.15, chances=("0.5", "0.1", "1e-4", "0", "1")))
    assert not has_diagram(check_against_diagram(model, reliability.availability))
    check_against_diagram(model, reliability.importance, f"{WITHOUT_DIAGRAM},bi,bi_repair")


@pytest.mark.parametrize("seed", range(3))
def test_time_with_repair_and_common_causes(seed, plan_size):
    text = tangled(seed, 10, 9, data="mttf: {}, mttr: 5", chances=["1e5"])
    model = model_of(text + "common_causes:\n  g: {members: [e0, e1, e2], beta: 0.1}\n")
    check_against_diagram(model, reliability.availability)
    check_against_diagram(model, reliability.availability, average=20)
    check_against_diagram(model, reliability.importance, by="member")
    assert not has_diagram(check_against_diagram(model, reliability.curve, [1, 10, 50]))


@pytest.mark.parametrize("fault", ["flip", "stuck-at-0", "stuck-at-1"])
def test_a_circuit_with_random_inputs(fault, plan_size):
    model = model_of(ADDER, "blif", fault=fault, q=1e-6, input_p=0.3)
    assert not has_diagram(check_against_diagram(model, reliability.availability))
    check_against_diagram(model, reliability.importance)


def test_sequences_and_end_states(plan_size):
    model = example("station")
    check_against_diagram(model, reliability.sequences)
    check_against_diagram(model, reliability.availability, end="all")
    check_against_diagram(model, reliability.importance, end="all")
    check_against_diagram(model, reliability.cutsets, end="all")


@pytest.mark.parametrize("exponent", [15, 200])
def test_no_probability_is_too_small(exponent, plan_size):
    model = model_of(f"defaults: {{q: 1e-{exponent}}}\n{BRIDGE}", solver="elimination")
    result = only(reliability.importance(model, "mif,rrw"))
    q = Fraction(1, 10**exponent)
    assert agrees(result.summary["unavailability"], 2 * q**2 + 2 * q**3 - 5 * q**4 + 2 * q**5)
    (middle,) = [row for row in result.rows if row["component"] == "c"]
    assert agrees(middle["mif"], 2 * q**2 * (1 - q) ** 2)


def test_a_wide_vote_is_counted():
    row = only(reliability.availability(model_of(vote(40), solver="elimination"))).rows[0]
    q = Fraction(1, 10)
    down = sum(comb(40, k) * q**k * (1 - q) ** (40 - k) for k in range(21, 41))
    assert agrees(row["unavailability"], down)


def test_an_easy_model_keeps_its_diagram_and_a_costly_one_is_eliminated(monkeypatch):
    text = tangled(1, events=60, gates=60)
    easy = model_of(text)
    assert only(reliability.info(easy)).summary["solver"] == "diagram"
    set_thresholds(monkeypatch, DIAGRAM_ALONE_NODES=0, SOLO_EXTRA_NODES=-(10**6))
    set_thresholds(monkeypatch, ESTIMATING_NODES_PER_EDGE=0, PLANNING_NODES_PER_EDGE=0)
    monkeypatch.setattr(race, "NODE_COST", 2**30)
    costly = model_of(text)
    assert_alike(reliability.availability(costly), reliability.availability(easy))
    assert not has_diagram(costly)
    assert_alike(reliability.cutsets(costly, count=True), reliability.cutsets(easy, count=True))
    assert only(reliability.info(costly)).summary["solver"] == "elimination"


def test_what_needs_a_diagram_out_of_reach_is_undefined_with_a_note(monkeypatch):
    text = "defaults: {q: 0.1}\nstructure: (a ^ b) & (b | c) | d"
    want = only(reliability.importance(model_of(text)))
    set_thresholds(monkeypatch, SOLO_EXTRA_NODES=-(10**6))
    monkeypatch.setattr(limits, "DIAGRAM_NODES", 0)
    got = only(reliability.importance(model_of(text, solver="elimination")))
    assert any("left undefined" in note for note in got.notes)
    for row, wanted in zip(got.rows, want.rows):
        assert agrees(row["raw"], wanted["raw"])
        assert agrees(row["bi"], None if row["component"] in "ab" else wanted["bi"])


def test_a_difference_without_its_digits_is_never_given(monkeypatch):
    set_thresholds(monkeypatch, FIXED_POINT_COST=0, SOLO_EXTRA_NODES=-(10**6))
    monkeypatch.setattr(limits, "DIAGRAM_NODES", 0)
    data = "components: {a: {q: 1e-3}, d: {q: 1e-3}, b: {}, c: {}, e: {}}\ndefaults: {q: 1e-30}"
    model = model_of(f"{data}\n{BRIDGE}", solver="elimination")
    result = only(reliability.importance(model, "mif"))
    by_name = {row["component"]: row["mif"] for row in result.rows}
    assert any("left undefined" in note for note in result.notes)
    assert agrees(by_name["a"], 1e-3) and by_name["c"] is None


def test_slices_give_the_same_bytes_on_any_cores_and_on_a_cluster(monkeypatch, cluster):
    set_thresholds(monkeypatch, EXTENDED_PLAN_COST=0, SLICE_BYTES=0)
    monkeypatch.setattr(planner, "_CELLS_A_NODE", 0)
    monkeypatch.setattr(planner, "slice_to_fit", slice_twice)
    answers = []
    remote = sharing.Resources(cluster=partial(shares_from, cluster.scheduler_address))
    for resources in (sharing.Resources(1), sharing.Resources(3), remote):
        with sharing.using(resources):
            model = model_of(tangled(2), solver="elimination")
            answers.append(only(reliability.importance(model, "raw")).rows)
    assert answers[0] == answers[1] == answers[2]


def test_a_model_that_elimination_cannot_take_says_so():
    model = model_of(
        "components: {a: {states: [0.2, 0.3, 0.5]}}\nstructure: a", solver="elimination"
    )
    assert any("diagram is used" in note for note in only(reliability.availability(model)).notes)


def test_a_note_comes_early_where_neither_solver_looks_able(monkeypatch):
    set_thresholds(monkeypatch, DIAGRAM_ALONE_NODES=1_000, ESTIMATING_NODES_PER_EDGE=0)
    set_thresholds(monkeypatch, SLOW_DIAGRAM_NODES=0, SLOW_ELIMINATION_COST=0, ELIMINATION_COST=0)
    notes = []
    monkeypatch.setattr(progress, "note", notes.append)
    result = only(reliability.availability(model_of(hard_model(6))))
    (note,) = notes
    assert "multiplications" in note and "`bounds=True`" in note
    assert 0 < result.summary["unavailability"] < 1
