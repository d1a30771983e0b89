"""One function among many has the answers that it has alone; and dpld on large systems."""

import random

import pytest

import reliability_cli as reliability
from reliability_cli import limits
from reliability_cli.engine.builders.compilation import diagrams
from reliability_cli.engine.diagram.splitting import by_root
from reliability_cli.transform.resolve import resolve
from tests import random_models
from tests.helpers import column, example, model_of, only

LAWS = ["rate: 0.01", "rate: 0.3", "q: 0.2", "mttf: 50, mttr: 2"]


@pytest.mark.parametrize("seed", range(20))
def test_each_function_is_as_it_is_alone(seed):
    rng, shared = random.Random(seed), []
    parts = [f"x{at}: {{{rng.choice(LAWS)}}}" for at in range(9)]
    parts += ["m: {states: [0.1, 0.2, 0.7]}"] * (seed % 3 == 0)
    operations = ["and", "or", "atleast"] + ["not"] * (seed % 2)
    blocks = {
        f"f{at}": random_models.expression(rng, lambda: rng.randrange(9), operations, 2, shared)[0]
        for at in range(4)
    }
    text = f"components: {{{', '.join(parts)}}}\nblocks: {blocks}\nstructure: {' & '.join(blocks)}"
    for analysis in (
        lambda model: reliability.availability(model, time=3),
        lambda model: reliability.cutsets(model, time=3),
        lambda model: reliability.pathsets(model, time=3, containing="x4"),
        lambda model: reliability.curve(model, [0, 3]),
    ):
        together = analysis(model_of(text, function=list(blocks), failed=["x7"]))
        for result, name in zip(together, blocks, strict=True):
            alone = only(analysis(model_of(text, function=name, failed=["x7"])))
            assert result == alone


def test_a_function_without_data_among_others_is_refused():
    text = "components: {a: {p: 0.9}, b: {}}\nblocks: {f: a, g: b}\nstructure: f & g"
    with pytest.raises(reliability.InputError, match="no probability for b"):
        reliability.availability(model_of(text, function=["f", "g"]))


def test_a_shared_diagram_splits_into_its_roots():
    (compiled,) = diagrams(resolve(example("adder")).structure_function)
    for root, part in zip(compiled.diagram.roots, by_root(compiled.diagram), strict=True):
        wanted = compiled.diagram.with_roots([root])
        for name in ("children", "starts", "variables", "arities", "roots"):
            assert getattr(part, name).tolist() == getattr(wanted, name).tolist()


def test_counts_of_hundreds_of_digits():
    names = [f"x{at}" for at in range(900)]
    model = model_of(f"defaults: {{states: 3}}\nstructure: {' & '.join(names)}")
    assert set(column(reliability.dpld(model, type="II", change="2:0"), "count")) == {2**899}
    assert set(column(reliability.dpld(model, system="0:0"), "count")) == {3**899 - 2**899}
    pairs = " & ".join(f"(a{at} | b{at})" for at in range(700))
    counts = column(reliability.dpld(model_of(f"structure: {pairs}")), "count")
    assert set(counts) == {3**699}


def test_derivatives_too_large_together_are_taken_in_batches(monkeypatch):
    together = only(reliability.dpld(example("plant"), type="II"))
    monkeypatch.setattr(limits, "PAIR_NODES", 0)
    rows = only(reliability.dpld(example("plant"), type="II")).rows
    for name in ("count", "density", "probability"):
        wanted = [row[name] for row in together.rows]
        assert [row[name] for row in rows] == pytest.approx(wanted, rel=1e-12)
