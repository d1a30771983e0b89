"""The exact solver agrees with the whole-chain oracle. SEEDS=500 runs a longer search."""

import math
from dataclasses import replace

import pytest

import reliability_cli as reliability
from tests.dynamic.loading import SEEDS, level_of, loaded
from tests.dynamic.oracle import LONG_RUN, WholeChain
from tests.dynamic.random_models import random_plant, random_tree
from tests.helpers import model_of, only

KINDS = {
    "plant": random_plant,
    "repaired": lambda seed: random_plant(seed, repaired=True),
    "ride_through": lambda seed: random_plant(seed, repaired=True, ride_through=True),
    "mixed_ride_through": lambda seed: random_plant(seed, ride_through=True),
    "tree": random_tree,
}
pytestmark = pytest.mark.parametrize("seed", SEEDS)


def close(value, floor=0):
    return pytest.approx(value, rel=1e-7, abs=floor)


def figure(description, name, model=None, **when):
    model = model or loaded(description)
    results = reliability.availability(model, figure=name, **when, **level_of(description))
    return only(results).summary[name]


def moments(kind):
    """Return the times to ask about, each with its keywords."""
    if kind in ("repaired", "ride_through"):
        return [(2.5, {"time": 2.5}), (LONG_RUN, {})]
    return [(2.5, {"time": 2.5})]


@pytest.mark.parametrize("kind", KINDS)
def test_unavailability_and_frequency(kind, seed):
    description = KINDS[kind](seed)
    chain, model = WholeChain(description), loaded(description)
    for time, when in [(1e-3, {"time": 1e-3}), (0.5, {"time": 0.5}), *moments(kind)]:
        assert figure(description, "unavailability", model, **when) == close(
            chain.unavailability(time)
        )
        assert figure(description, "availability", model, **when) == close(chain.availability(time))
        if frequency := chain.failure_frequency(time):
            assert figure(description, "failure_frequency", model, **when) == close(frequency)
    mean = chain.mean_unavailability(4)
    assert figure(description, "unavailability", model, average=4) == close(mean)


@pytest.mark.parametrize("kind", ["plant", "repaired", "tree"])
def test_the_first_failure(kind, seed):
    description = KINDS[kind](seed)
    chain = WholeChain(description)
    if chain.failure_frequency(3):
        assert figure(description, "unreliability", time=3) == close(chain.unreliability(3))
        assert figure(description, "mttf", time=3) == close(chain.mttf())


def test_gates_of_order_in_yaml(seed):
    tree = random_tree(seed, only_order=True)
    exact = WholeChain(tree).unavailability(3)
    assert figure(tree, "unavailability", model_of(tree.yaml()), time=3) == close(exact)


@pytest.mark.parametrize("kind", KINDS)
def test_what_if_and_importance(kind, seed):
    description = KINDS[kind](seed)
    time, when = moments(kind)[-1]
    chain = WholeChain(description)
    unavailability = chain.unavailability(time)
    results = reliability.importance(
        loaded(description), measures="raw,rrw,mif,dif", **when, **level_of(description)
    )
    rows = {row["component"]: row for row in only(results).rows}
    for name in [name for name in description.events if name in rows][seed % 2 :: 2]:
        failed = WholeChain(description.what_if(name, True)).unavailability(time)
        working = WholeChain(description.what_if(name, False)).unavailability(time)
        for keyword, exact in ("failed", failed), ("working", working):
            model = loaded(description, **{keyword: [name]})
            if not level_of(description):  # A what-if may put the level out of reach.
                assert figure(description, "unavailability", model, **when) == close(exact)
        assert rows[name]["mif"] == close(failed - working, floor=1e-9 * max(failed, working))
        if unavailability:
            assert rows[name]["raw"] == close(failed / unavailability)
            assert rows[name]["rrw"] == close(unavailability / working if working else math.inf)
            both = chain.all_failed([name], time, and_down=True)
            assert rows[name]["dif"] == close(both / unavailability)


@pytest.mark.parametrize("kind", ["plant", "repaired"])
def test_a_cut_set_has_the_probability_that_all_its_members_are_failed(kind, seed):
    plant = KINDS[kind](seed)
    time, when = moments(kind)[-1]
    chain = WholeChain(plant)
    if not plant.demand:
        for row in only(reliability.cutsets(loaded(plant), **when)).rows:
            assert row["probability"] == close(chain.all_failed(row["set"], time))


@pytest.mark.parametrize("kind", ["plant", "repaired", "ride_through"])
def test_a_sweep(kind, seed):
    plant = KINDS[kind](seed)
    time, when = moments(kind)[-1]
    in_causes = {name for cause in plant.causes for name in cause.members}
    names = [name for name, part in plant.parts.items() if part.rate and name not in in_causes]
    key = ("rate", "dormancy", "start_failure")[seed % 3]
    for name in names[-1:]:
        values = [0.1, 0.6, 1] if key == "rate" else [0, 0.6, 1]
        vary = {f"{name}.{key}": values}
        rows = only(reliability.sweep(loaded(plant), vary=vary, **when, **level_of(plant))).rows
        for value, row in zip(values, rows, strict=True):
            parts = plant.parts | {name: plant.parts[name]._replace(**{key: value})}
            exact = WholeChain(replace(plant, parts=parts)).unavailability(time)
            assert row["unavailability"] == close(exact)
