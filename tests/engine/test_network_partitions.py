"""A network's plan against the oracle on small networks, and against the diagram on larger ones."""

import os
import random
from itertools import combinations

import pytest

import reliability_cli as reliability
from reliability_cli import limits
from reliability_cli.engine.networks import partitions, race
from tests import random_models
from tests.analysis.test_against_oracle import check_importance
from tests.engine.test_elimination import assert_alike, check_against_diagram, has_diagram
from tests.helpers import model_of, only
from tests.oracle import Oracle, agrees
from tests.thresholds import set_thresholds

SEEDS = range(int(os.environ.get("SEEDS", 40)))
MEASURES = "bi,mif,ci,raw,rrw,dif"


def network_text(links, terminals, failing="links", directed=False):
    written = ", ".join(f"e{index}: [n{tail}, n{head}]" for index, (tail, head) in enumerate(links))
    ends = ", ".join(f"n{node}" for node in terminals)
    return (
        f"network:\n  links: {{{written}}}\n  terminals: [{ends}]\n"
        f"  failing: {failing}\n  directed: {directed}\n"
    )


def small_network(seed):
    """It may have loops, parallel links, dead ends, and pieces that nothing joins."""
    rng = random.Random(seed)
    count, links_fail = rng.randint(2, 6), seed % 4 > 0
    links = [(0, 1)] + [tuple(rng.choices(range(count), k=2)) for _ in range(rng.randint(0, 6))]
    nodes = sorted({node for link in links for node in link})
    terminals = rng.sample(nodes, rng.choice([2, rng.randint(2, len(nodes))]))
    failing = rng.sample(nodes, rng.randint(0, 2)) if links_fail else nodes
    names = [f"n{node}" for node in failing]
    if links_fail:
        names += [f"e{index}" for index in range(len(links))]

    def is_connected(vector):
        failed = {name for name, state in zip(names, vector) if not state}
        working = [
            {tail, head}
            for index, (tail, head) in enumerate(links)
            if failed.isdisjoint([f"e{index}", f"n{tail}", f"n{head}"])
        ]
        reached = {terminals[0]}
        for _ in nodes:
            reached = reached.union(*(ends for ends in working if ends & reached))
        return reached >= set(terminals)

    table = [random_models.chances(rng, 2) for _ in names]
    text = network_text(links, terminals, "links" if links_fail else "nodes")
    return model_of(random_models.components_text(table, names) + text), Oracle(is_connected, table)


def mesh(seed, chances=("0.3", "1e-3", "1e-12"), data="q: {}"):
    rng = random.Random(seed)
    nodes = range(rng.randint(8, 14))
    links = [(rng.randrange(node), node) for node in nodes[1:]]
    links += rng.sample(list(combinations(nodes, 2)), 10)
    terminals = rng.sample(nodes, rng.choice([2, 4, len(nodes)]))
    failing = rng.choice(["links", "nodes", "both"])
    names = []
    if failing != "nodes":
        names += [f"e{index}" for index in range(len(links))]
    if failing != "links":
        names += [f"n{node}" for node in nodes]
    lines = [f"  {name}: {{{data.format(rng.choice(chances))}}}\n" for name in names]
    return model_of("components:\n" + "".join(lines) + network_text(links, terminals, failing))


def rings(depth):
    """Each link of a triangle carries a triangle, and so on. Its tree width is 2."""
    links = newest = [(0, 1), (1, 2), (2, 0)]
    count = 3
    for _ in range(depth):
        newest = [(end, count + index) for index, link in enumerate(newest) for end in link]
        links, count = links + newest, count + len(newest) // 2
    return model_of("defaults: {q: 0.01}\n" + network_text(links, range(count)))


@pytest.mark.parametrize("seed", SEEDS)
def test_measures_against_the_oracle(seed):
    model, oracle = small_network(seed)
    model = reliability.load(model, solver="elimination")
    result = only(reliability.importance(model, "all"))
    assert agrees(result.summary["unavailability"], oracle.weight(oracle.where((0).__eq__)))
    check_importance(model, oracle, result)


@pytest.mark.parametrize("seed", SEEDS)
def test_rare_failures_against_the_diagram(seed, monkeypatch):
    monkeypatch.setattr(race, "_COST_OF_A_ROTATION", 1 + seed % 2 * 10**9)
    monkeypatch.setattr(race, "_MAX_ROTATIONS", 1_000)
    monkeypatch.setattr(partitions, "_PAIRS_AT_ONCE", 500)
    assert not has_diagram(check_against_diagram(mesh(seed), reliability.importance, MEASURES))


@pytest.mark.parametrize("chance", ["q: 1e-40", "p: 1e-40", "q: 1e-290"])
@pytest.mark.parametrize("seed", range(3))
def test_extreme_probabilities(seed, chance):
    check_against_diagram(mesh(seed, [chance], "{}"), reliability.importance, MEASURES)


@pytest.mark.parametrize("seed", range(3))
def test_times_are_columns(seed, monkeypatch):
    set_thresholds(monkeypatch, PASS_CELLS=(1_000, 20_000, 1_000_000)[seed])
    model = mesh(seed, ["1e-2", "1e-6"], "rate: {}, mttr: 8")
    assert not has_diagram(check_against_diagram(model, reliability.curve, "0:50:10"))
    assert not has_diagram(check_against_diagram(model, reliability.availability))


def test_a_slight_importance_beside_a_large_unavailability():
    """The last of 30 parallel links matters if the others fail and the link in series works."""
    text = network_text([(0, 1)] + [(1, 2)] * 30, [0, 2])
    model = reliability.load(model_of("defaults: {q: 0.01}\n" + text), solver="elimination")
    assert agrees(only(reliability.importance(model, "bi")).rows[-1]["bi"], 0.99e-58)


@pytest.fixture
def early_race(monkeypatch):
    set_thresholds(monkeypatch, FRONTIER_ALONE_NODES=100)
    monkeypatch.setattr(race, "_COST_OF_A_LINK", 0)


def test_a_wide_frontier_gives_way_unasked(early_race):
    assert eliminated_unasked(rings(5))


def eliminated_unasked(model):
    got = reliability.importance(model, MEASURES)
    is_eliminated = not has_diagram(model)
    assert_alike(got, reliability.importance(reliability.load(model, solver="diagram"), MEASURES))
    return is_eliminated


def test_an_easy_network_keeps_its_diagram():
    assert not eliminated_unasked(rings(3))


def test_the_diagram_goes_on_if_the_plan_passes_its_limit(early_race, monkeypatch):
    monkeypatch.setattr(limits, "NETWORK_PAIRS", 10)
    assert not eliminated_unasked(rings(5))
    with pytest.raises(reliability.LimitError, match="pairs of states"):
        reliability.availability(reliability.load(rings(5), solver="elimination"))


def test_the_plan_takes_over_if_the_diagram_passes_its_limit(monkeypatch):
    wanted = reliability.importance(rings(3), MEASURES)
    monkeypatch.setattr(limits, "DIAGRAM_NODES", 10)
    assert_alike(reliability.importance(rings(3), MEASURES), wanted)


def test_a_directed_network_is_left_to_the_diagram():
    text = "defaults: {q: 0.1}\n" + network_text([(0, 1), (1, 0)], [0, 1], directed=True)
    result = only(reliability.availability(reliability.load(model_of(text), solver="elimination")))
    assert agrees(result.summary["unavailability"], 0.1)
    assert any("directed network" in note for note in result.notes)
