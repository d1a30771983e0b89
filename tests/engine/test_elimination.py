"""Elimination against the oracle on small systems, and against the diagram on larger ones."""

import os
import random

import pytest

import reliability_cli as reliability
from reliability_cli.engine.builders.compilation import diagrams_if_built
from reliability_cli.engine.elimination import planner
from reliability_cli.engine.elimination.slicing import slice_to_fit
from reliability_cli.transform.resolve import resolve
from tests import random_models
from tests.analysis.test_against_oracle import check_importance
from tests.helpers import model_of, only
from tests.oracle import agrees
from tests.thresholds import set_thresholds

SEEDS = range(int(os.environ.get("SEEDS", 12)))
WITHOUT_DIAGRAM = "mif,raw,rrw,dif"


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
