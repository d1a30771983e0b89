import math
import random
from fractions import Fraction

import pytest

import reliability_cli as reliability
from reliability_cli.commands.cutsets import cutoff as methods
from tests.approximation.cases import SEEDS, prune_everything, tangled, unavailability, with_oracle
from tests.engine.test_circuits import random_circuit
from tests.helpers import column, example, model_of, only
from tests.oracle import agrees
from tests.thresholds import set_thresholds

TIE = Fraction("1e-12")


def vectors(result, names):
    if "vector" in result.columns:
        return {tuple(map(int, row["vector"].split())) for row in result.rows}
    return {tuple(int(name not in row["set"]) for name in names) for row in result.rows}


def check(model, oracle, level, seed):
    """At the probability of one of the sets, which tests the tie, and at some others."""
    chances = {
        cut: math.prod(sum(oracle.chances[at][: state + 1]) for at, state in enumerate(cut))
        for cut in oracle.cut_vectors(level)
    }
    names = [row["component"] for row in only(reliability.info(model)).rows]
    own = random.Random(seed).choice([*filter(None, chances.values()), 1])
    for cutoff in (own, Fraction("0.02"), Fraction("3e-9")):
        result = only(reliability.cutsets(model, level=level, cutoff=float(cutoff)))
        found = vectors(result, names)
        assert {cut for cut, each in chances.items() if each >= cutoff} <= found
        assert found <= {cut for cut, each in chances.items() if each >= cutoff * (1 - 2 * TIE)}
        assert result.summary["count"] == len(found)
        if (whole := result.summary["unavailability"]) is not None:
            assert agrees(whole, unavailability(oracle, level))
        yield whole


@pytest.mark.parametrize("seed", SEEDS)
def test_from_the_whole_diagram(seed):
    assert None not in list(check(*with_oracle(seed), seed))


@pytest.mark.usefixtures("engine")
@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("product_nodes", [-1, 10**6])
def test_from_truncated_diagrams(seed, product_nodes, monkeypatch):
    prune_everything(monkeypatch, seed)
    set_thresholds(monkeypatch, CUTOFF_PRODUCT_NODES=product_nodes)
    assert len(list(check(*with_oracle(seed), seed))) == 3


@pytest.mark.parametrize("seed", SEEDS)
def test_from_the_products_of_a_monotone_tree(seed, monkeypatch):
    prune_everything(monkeypatch, seed)
    set_thresholds(monkeypatch, CUTOFF_PRODUCT_NODES=10**6)
    monkeypatch.delattr(methods, "truncated_diagram")
    assert list(check(*tangled(2 * seed), 1, seed)) == [None] * 3


def test_those_diagrams_are_really_truncated(monkeypatch):
    prune_everything(monkeypatch, 0)
    set_thresholds(monkeypatch, CUTOFF_PRODUCT_NODES=-1)
    assert sum(None in list(check(*with_oracle(seed), seed)) for seed in range(60)) >= 20


@pytest.mark.parametrize("seed", SEEDS[:60])
def test_a_circuit_needs_fixed_inputs(seed, monkeypatch):
    prune_everything(monkeypatch, seed)
    model, weighted = random_circuit(seed)
    try:
        for _, oracle in weighted:
            list(check(model, oracle, 1, seed))
    except reliability.InputError as error:
        assert len(weighted) > 1
        assert "fixed inputs" in str(error)


@pytest.mark.parametrize("name", ["bridge", "cooling", "service"])
@pytest.mark.parametrize("state", ["failed", "working"])
def test_after_a_what_if(name, state, monkeypatch):
    model = example(name, **{state: [example(name).names[1]]})
    rows = only(reliability.cutsets(model)).rows
    cutoff = sorted(row["probability"] for row in rows)[len(rows) // 2]
    prune_everything(monkeypatch, 0)
    assert sorted(column(reliability.cutsets(model, cutoff=cutoff), "set")) == sorted(
        row["set"] for row in rows if row["probability"] >= cutoff * (1 - 1e-13)
    )


def test_very_many_sets_are_counted_and_not_listed():
    likely, unlikely = ([f"{letter}{at}" for at in range(30)] for letter in "ab")
    data = [f"{name}: {{q: {0.1 if name in likely else 0.01}}}" for name in likely + unlikely]
    text = (
        f"components: {{{', '.join(data)}}}\nstructure: atleast(46, {', '.join(likely + unlikely)})"
    )
    result = only(reliability.cutsets(model_of(text), cutoff=1e-18, count=True))
    assert result.summary["count"] == sum(
        math.comb(30, k) * math.comb(30, 15 - k) for k in range(4)
    )


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"cutoff": 2, "time": 1}, "no probability"),
        ({"cutoff": 0.1}, "depend on time"),
    ],
)
def test_what_is_refused(options, message):
    with pytest.raises(reliability.InputError, match=message):
        reliability.cutsets(example("storage"), **options)
