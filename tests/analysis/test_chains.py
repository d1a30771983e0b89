"""The commands on models with Markov chains, against the whole-chain oracle."""

import math
import os
from dataclasses import replace

import pytest

import reliability_cli as reliability
from tests.dynamic.oracle import WholeChain
from tests.dynamic.random_models import random_plant, random_tree
from tests.helpers import model_of, only
from tests.thresholds import set_thresholds

SEEDS = range(int(os.environ.get("SEEDS", "6")))
TIME = 37.0
LARGE = {"SQUARED_CHAIN_STATES": 0, "STIFF_CHAIN_STATES": 0}
METHODS = {"squaring": {}, "jumps": LARGE, "iteration": LARGE | {"ELIMINATED_CHAIN_STATES": 0}}


def close(value):
    return pytest.approx(value, rel=1e-8, abs=1e-40)


def plant_of(seed, **options):
    plant = random_plant(seed, **options)
    return plant, model_of(plant.yaml()), {"level": plant.demand or None}


def figures(model, names, **options):
    return only(reliability.availability(model, figure=names, **options)).summary


def ratio(numerator, denominator):
    if denominator:
        return close(numerator / denominator)
    return math.inf if numerator else None


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("seed", SEEDS)
def test_each_method_gives_the_figures(seed, method, monkeypatch):
    set_thresholds(monkeypatch, **METHODS[method])
    plant, model, level = plant_of(seed, repaired=True, ride_through=seed % 2)
    oracle, names = WholeChain(plant), "unavailability,failure_frequency"
    for time in (None, 0.3, TIME, 1e5):
        summary = figures(model, names, time=time, **level)
        when = () if time is None else (time,)
        assert summary["unavailability"] == close(oracle.unavailability(*when))
        assert summary["failure_frequency"] == close(oracle.failure_frequency(*when))
    mean = figures(model, names, average=TIME, **level)["unavailability"]
    assert mean == close(oracle.mean_unavailability(TIME))


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("seed", SEEDS)
def test_each_method_gives_the_first_failure(seed, method, monkeypatch):
    set_thresholds(monkeypatch, **METHODS[method])
    plant, model, level = plant_of(seed)
    oracle, summary = WholeChain(plant), figures(model, "unreliability,mttf", time=TIME, **level)
    assert summary["unreliability"] == close(oracle.unreliability(TIME))
    assert summary["mttf"] == close(oracle.mttf())


def check_importance(described, model, time, **level):
    whole = WholeChain(described)
    down = whole.unavailability(time)
    for row in only(reliability.importance(model, "raw,rrw,mif,ci,dif", time=time, **level)).rows:
        name = row["component"]
        failed = WholeChain(described.what_if(name, True)).unavailability(time)
        working = WholeChain(described.what_if(name, False)).unavailability(time)
        assert row["raw"] == ratio(failed, down)
        assert row["rrw"] == ratio(down, working)
        assert row["mif"] == pytest.approx(failed - working, rel=1e-7, abs=1e-12 * failed)
        if down and row["dif"] is not None:
            assert row["ci"] == pytest.approx(1 - working / down, rel=1e-7, abs=1e-12)
            assert row["dif"] == close(whole.all_failed([name], time, and_down=True) / down)


@pytest.mark.parametrize("seed", SEEDS)
def test_importance_in_plants(seed):
    plant = replace(random_plant(seed, repaired=seed % 3 > 0), ride_throughs={})
    check_importance(plant, model_of(plant.yaml()), TIME, level=plant.demand or None)


@pytest.mark.parametrize("seed", SEEDS)
def test_importance_in_dynamic_trees(seed):
    tree = random_tree(seed)
    check_importance(tree, model_of(tree.galileo(), "dft"), 0.8)


@pytest.mark.parametrize("seed", SEEDS)
def test_a_cut_set_has_the_probability_of_all_its_members_being_failed(seed):
    plant = random_plant(seed, ride_through=seed % 4 == 1)
    if plant.demand:
        plant = random_plant(seed, ride_through=True)
    oracle, model = WholeChain(plant), model_of(plant.yaml())
    result = only(reliability.cutsets(model, time=TIME))
    expected = [oracle.all_failed(row["set"], TIME) for row in result.rows]
    assert [row["probability"] for row in result.rows] == close(expected)
    assert expected == close(sorted(expected, reverse=True))
    assert result.summary["rare_event_sum"] == close(sum(expected))
    assert result.summary["unavailability"] == close(oracle.unavailability(TIME))


@pytest.mark.parametrize("seed", SEEDS)
def test_a_sweep_agrees_with_single_runs(seed):
    plant, model, _ = plant_of(seed, repaired=True, ride_through=True)
    vary = {f"{name}.ride_through": [0, 0.7, 5] for name in plant.ride_throughs}
    vary[f"{next(iter(plant.parts))}.mttr"] = [1, 9]
    if plant.causes:
        del vary[f"{next(iter(plant.parts))}.mttr"]
    for when in ({}, {"time": 3}, {"average": 20}):
        for row in only(reliability.sweep(model, vary, **when)).rows:
            single = reliability.load(model, set={name: row[name] for name in vary})
            summary = figures(single, (), **when)
            assert row["unavailability"] == close(summary["unavailability"])
            assert row["failure_frequency"] == close(summary["failure_frequency"])
