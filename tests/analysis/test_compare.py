"""`compare` against two truth tables."""

import math
import os
import random
from fractions import Fraction

import pytest

import reliability_cli as reliability
from tests import random_models
from tests.analysis.test_optimize import TREES
from tests.helpers import example, model_of, only, vote
from tests.oracle import Oracle, agrees
from tests.thresholds import set_thresholds

SEEDS = range(int(os.environ.get("SEEDS", 80)))


def compared(old, new, **options):
    return only(reliability.compare(model_of(old), model_of(new), **options))


def two_models(seed):
    """Each lists the components in its own order, and leaves out those that it does not use."""
    rng, is_multi_state = random.Random(seed), seed % 3 == 0
    size = rng.randint(2, 4 if is_multi_state else 7)
    table = [random_models.chances(rng, rng.randint(2, 2 + is_multi_state)) for _ in range(size)]
    operations = ["and", "or", "atleast"] + ["compare"] * (seed % 2)
    shared = []
    for _ in range(2):
        text, function = random_models.expression(
            rng, lambda: rng.randrange(size), operations, 3, shared
        )
        used = [at for at in rng.sample(range(size), size) if f"x{at}" in text]
        listed = random_models.components_text([table[at] for at in used], [f"x{n}" for n in used])
        yield model_of(f"{listed}structure: {text}"), Oracle(function, table)


@pytest.mark.parametrize("seed", SEEDS)
def test_against_the_oracle(seed, engine, monkeypatch):
    set_thresholds(monkeypatch, REORDER_UP_TO_NODES=1000 * (seed // 2 % 2))
    models, oracles = zip(*two_models(seed))
    summary = only(reliability.compare(*models, level=1, top=1000)).summary
    down = [set(each.where(lambda value: value < 1)) for each in oracles]
    assert agrees(summary["old"], oracles[0].weight(down[0]))
    assert agrees(summary["new"], oracles[1].weight(down[1]))
    assert summary["same_structure"] == (down[0] == down[1])
    best = [len(each) - 1 for each in oracles[0].chances]
    if witness := summary["witness"]:
        states = dict.fromkeys(witness["failed"], 0) | witness.get("states", {})
        vector = tuple(states.get(f"x{at}", top) for at, top in enumerate(best))
        region = (down[1] - down[0]) or (down[0] - down[1])
        assert vector in region
        assert sum(vector) == max(map(sum, region))
        assert [witness["old_works"], witness["new_works"]] == [vector not in d for d in down]

    def names(x):
        below = [at for at, top in enumerate(best) if x[at] < top]
        return frozenset(f"x{at}" + f"={x[at]}" * (best[at] > 1) for at in below)

    cuts = [set(each.cut_vectors(1)) for each in oracles]
    chances = oracles[0].chances
    for word, wanted in (("new", cuts[1] - cuts[0]), ("gone", cuts[0] - cuts[1])):
        listed = {frozenset(row["set"]): row["probability"] for row in summary[f"{word}_listed"]}
        assert summary[f"{word}_cut_sets"] == len(wanted)
        assert listed.keys() == set(map(names, wanted))
        for x in wanted:
            assert agrees(listed[names(x)], math.prod(sum(c[: s + 1]) for c, s in zip(chances, x)))


def test_rows_tell_what_changed_and_ties_share_a_rank():
    old = "components: {a: {q: 0.1}, b: {q: 0.2}, c: {q: 0.05}, d: {q: 0.3}, e: {q: 0.05}}"
    new = "components: {e: {p: 0.95}, b: {q: 0.01}, a: {q: 0.1}, c: {q: 5%}, f: {q: 0.3}}"
    result = compared(f"{old}\nstructure: a&b&c&d&e", f"{new}\nstructure: a&b&c&e&f")
    assert [(r["component"], r["change"], r["old_rank"], r["new_rank"]) for r in result.rows] == [
        ("f", "added", None, 1),
        ("d", "removed", 1, None),
        ("b", "data", 2, 5),
        ("a", "rank", 3, 2),
        ("c", "rank", 4, 3),
        ("e", "rank", 4, 3),
    ]
    assert (result.rows[2]["old_data"], result.rows[2]["new_data"]) == ("q 0.2", "q 0.01")
    assert result.summary["ranks_moved"] == 4


def test_a_fault_tree_in_another_format_is_the_same_system():
    tree = model_of('toplevel "T";\n"T" and "a" "b";\n"a" prob=0.1;\n"b" prob=0.2;\n', "dft")
    blocks = model_of("components: {b: {p: 0.8}, a: {p: 0.9}}\nstructure: a | b")
    result = only(reliability.compare(tree, blocks))
    assert (result.summary["ratio"], result.summary["same_structure"], result.rows) == (1, True, [])


@pytest.mark.parametrize("when", [{"time": 2}, {"average": "3 y"}])
def test_another_unit_of_time_changes_nothing(when):
    hours = "components: {a: {mttf: 87600, test_interval: 4380}}\nstructure: a"
    years = "time_unit: y\ncomponents: {a: {rate: 0.1, test_interval: 0.5}}\nstructure: a"
    result = compared(hours, years, **when)
    assert (result.summary["ratio"], result.rows) == (1, [])
    slip = compared(hours, "time_unit: y\n" + hours, **when)
    assert [row["change"] for row in slip.rows] == ["data"]


def test_common_causes_match_by_their_members():
    text = "defaults: {{q: 0.1}}\nstructure: a | b\ncommon_causes: {{g: {{members: {}, beta: {}}}}}"
    result = compared(text.format("[a, b]", 0.1), text.format("[b, a]", 0.2))
    assert result.summary["same_structure"]
    assert agrees(result.summary["new"], Fraction("0.02") + Fraction("0.98") * Fraction("0.0064"))
    assert [row["change"] for row in result.rows] == ["data"] * 3
    plain = compared("defaults: {q: 0.1}\nstructure: a | b", text.format("[a, b]", 0.1))
    assert plain.summary["witness"]["failed"] == ["[a b]"]


def test_phases_match_by_name():
    text = "defaults: {q: 0.1}\nhouse_events: {out: false}\nstructure: a | b & ~out\nphases:\n"
    run, service = "  run: {fraction: 0.9}\n", "  service: {fraction: 0.1, set: {out: true}}\n"
    assert compared(text + run + service, text + service + run).summary["same_structure"]
    summary = compared("defaults: {q: 0.1}\nstructure: a | b", text + run + service).summary
    assert (summary["witness"]["phase"], summary["witness"]["failed"]) == ("service", ["a"])
    assert summary["new_cut_sets"] is None


def test_a_component_that_gains_a_state():
    old = "components: {a: {q: 0.1}}\nstructure: a"
    new = "components: {a: {states: [0.1, 0.2, 0.7]}}\nstructure: a >= "
    assert compared(old, new + "1").summary["same_structure"]
    assert compared(old, new + "2").summary["witness"]["states"] == {"a": 1}


def test_a_what_if_is_data_and_changes_the_cut_sets():
    model = model_of("defaults: {q: 0.1}\nstructure: a | b")
    summary = only(reliability.compare(model, reliability.load(model, failed=["a"]))).summary
    assert summary["same_structure"]
    assert [row["set"] for row in summary["new_listed"]] == [["b"]]


def test_circuits_differ_at_some_inputs():
    flip, stuck = (example("half_adder", fault=each, q=0.1) for each in ("flip", "stuck-at-0"))
    witness = only(reliability.compare(flip, stuck)).summary["witness"]
    bits = "".join(map(str, witness["inputs"].values()))
    for fault, key in (("flip", "old_works"), ("stuck-at-0", "new_works")):
        state = example("half_adder", fault=fault, q=0, inputs=bits, failed=witness["failed"])
        assert only(reliability.availability(state)).summary["availability"] == witness[key]


def test_very_many_cut_sets_are_counted_and_few_listed():
    summary = compared(vote(60), vote(60).replace("(30,", "(31,"), top=3).summary
    assert summary["new_by_order"] == {"30": math.comb(60, 30)}
    assert summary["gone_cut_sets"] == math.comb(60, 31)
    assert len(summary["new_listed"]) == 3


def test_functions_pair_by_name():
    old = model_of(".i 2\n.o 2\n.ob f g\n11 10\n1- 01\n", "pla", p=0.9)
    new = model_of(".i 2\n.o 2\n.ob h f\n11 01\n1- 10\n", "pla", p=0.9)
    found = {r.function: r.summary for r in reliability.compare(old, new)}
    assert {name: (s["ratio"], s["same_structure"]) for name, s in found.items()} == {
        "h": (None, False),
        "f": (1, True),
        "g": (None, False),
    }


def test_without_probabilities_only_the_logic_is_compared():
    summary = compared("structure: a | b", "structure: a").summary
    assert (summary["old"], summary["ratio"]) == (None, None)
    assert summary["new_listed"] == [{"set": ["a"], "order": 1}]


@pytest.mark.parametrize("reorders", [0, 1000])
def test_an_end_state(reorders, monkeypatch):
    set_thresholds(monkeypatch, REORDER_UP_TO_NODES=reorders)
    better = TREES.replace("dg2: {q: 1}", "dg2: {q: 0.5}").replace("30 /y", "3 /y")
    summary = compared(TREES, better, end="damage", time=0).summary
    assert agrees(summary["old"], 4 * (0.05 + 0.95 * 0.002) + 30 * 0.002)
    assert agrees(summary["new"], 4 * (0.025 + 0.975 * 0.002) + 3 * 0.002)
    assert summary["same_structure"]  # a flag's value is data
    assert summary["changed_parameters"] == {"trip.frequency": "30 /y → 3 /y"}
    worse = TREES.replace("pump | dg1 & battery", "battery | pump")
    witness = compared(TREES, worse, end="damage", time=0).summary["witness"]
    assert (witness["initiator"], witness["failed"]) == ("power_lost", ["battery"])
    fewer = compared(TREES, TREES.partition("  trip:")[0], end="damage", time=0).summary
    assert (fewer["witness"]["initiator"], fewer["witness"]["new_works"]) == ("trip", True)
