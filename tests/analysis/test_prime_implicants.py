"""Prime implicants, against a search of all the products, and against SCRAM."""

import math
import random
import shutil
from collections import Counter
from itertools import product
from xml.etree import ElementTree

import pytest

import reliability_cli as reliability
from reliability_cli.commands.cutsets import families
from reliability_cli.engine.operations import sifted
from tests.approximation.cases import tangled
from tests.formats.round_trips import scram
from tests.helpers import example, model_of, only


def brute_force(works, count, outcome):
    """Return the products, with None for any state, that imply the outcome and cannot be cut."""
    implies = {}
    for cube in product((0, 1, None), repeat=count):
        if None in cube:
            free = cube.index(None)
            halves = [(*cube[:free], state, *cube[free + 1 :]) for state in (0, 1)]
            implies[cube] = all(implies[half] for half in halves)
        else:
            implies[cube] = works(cube) == outcome
    primes = set()
    for cube in implies:
        fixed = [place for place in range(count) if cube[place] is not None]
        shorter = [(*cube[:place], None, *cube[place + 1 :]) for place in fixed]
        if implies[cube] and not any(implies[other] for other in shorter):
            primes.add(cube)
    return primes


def cube_of(row, names, outcome):
    states = dict.fromkeys(row["set"], outcome)
    states |= dict.fromkeys(row["failed" if outcome else "working"], 1 - outcome)
    assert row["order"] == len(states)
    return tuple(states.get(name) for name in names)


def random_table(seed):
    rng = random.Random(seed)
    count, bias = rng.randint(1, 6), rng.choice([0.2, 0.5, 0.9])
    table = {states: int(rng.random() < bias) for states in product((0, 1), repeat=count)}
    q = {f"x{number}": rng.choice([0.1, 0.25, 0.6]) for number in range(count)}
    components = {name: {"q": value} for name, value in q.items()}
    return f"components: {components}\ntable: {list(table.values())}", table.get, q


def nested(seed):
    """Return a tree with negations, most of whose gates are modules."""
    rng, texts = random.Random(seed), [f"x{number}" for number in range(8)]
    while len(texts) > 3:
        left, right = texts.pop(), texts.pop()
        texts.insert(rng.randint(0, 2), f"(True ^ ({left} {rng.choice('&|^')} {right}))")
    a, b, c = texts
    text = f"({a} & {b}) | ((True ^ {a}) & {c})"
    q = {f"x{number}": 0.1 + number / 20 for number in range(8)}
    components = {name: {"q": value} for name, value in q.items()}
    code = compile(text, "structure", "eval")

    def works(states):
        return eval(code, dict(zip(q, states)))

    return f"components: {components}\nstructure: '{text.replace('True ^ ', '~')}'", works, q


@pytest.mark.usefixtures("engine")
@pytest.mark.parametrize("outcome", [0, 1])
@pytest.mark.parametrize("seed", range(24))
def test_against_brute_force(seed, outcome):
    text, works, q = nested(seed) if seed % 3 == 0 else random_table(seed)
    command, model = (reliability.cutsets, reliability.pathsets)[outcome], model_of(text)
    expected = {}
    for cube in brute_force(works, len(q), outcome):
        factors = [(q[name], 1 - q[name])[s] for name, s in zip(q, cube) if s is not None]
        expected[cube] = math.prod(factors)

    def listed(**options):
        rows = only(command(model, prime=True, **options)).rows
        return {cube_of(row, q, outcome): row["probability"] for row in rows}

    assert listed() == pytest.approx(expected)
    orders = {cube: len(q) - cube.count(None) for cube in expected}
    counted = only(command(model, prime=True, count=True)).summary
    assert counted["count_by_order"] == Counter(map(str, orders.values()))
    assert listed(max_order=3).keys() == {cube for cube in expected if orders[cube] <= 3}
    assert listed(containing="x0").keys() == {cube for cube in expected if cube[0] is not None}
    assert list(listed(top=3).values()) == pytest.approx(sorted(expected.values())[::-1][:3])
    if not outcome:
        assert listed(cutoff=0.0171).keys() == {c for c in expected if expected[c] >= 0.0171}


@pytest.mark.parametrize("seed", range(10))
@pytest.mark.parametrize(("what_if", "state"), [("failed", 0), ("working", 1)])
def test_after_a_what_if(seed, what_if, state):
    text, works, q = nested(seed)
    rows = only(reliability.cutsets(model_of(text, **{what_if: ["x0"]}), prime=True)).rows
    expected = brute_force(lambda states: works((state, *states[1:])), len(q), 0)
    assert {cube_of(row, q, 0) for row in rows} == expected


@pytest.mark.parametrize("seed", [3, 19])
def test_a_tangled_tree_in_a_sifted_order(seed, monkeypatch):
    monkeypatch.setattr(families, "in_good_order", sifted)
    model, oracle = tangled(seed)
    failing = {tuple(states) for states in oracle.where(lambda level: level == 0)}
    rows = only(reliability.cutsets(model, prime=True)).rows
    names = [f"x{number}" for number in range(8)]
    expected = brute_force(lambda states: int(states not in failing), 8, 0)
    assert {cube_of(row, names, 0) for row in rows} == expected


def test_a_mean_is_that_of_the_product():
    model = model_of("defaults: {rate: 0.01}\nstructure: a ^ b")
    rows = only(reliability.pathsets(model, prime=True, average=100)).rows
    mean_of_p_times_q = (1 - math.exp(-1)) - (1 - math.exp(-2)) / 2
    assert [row["probability"] for row in rows] == pytest.approx([mean_of_p_times_q] * 2)


def test_a_sequence_keeps_its_successes():
    model = model_of(
        "defaults: {q: 0.1}\nfault_tree: {gates: {first: a & b, second: b | c}}\n"
        "event_trees: {leak: {frequency: 2, headings: [first, second], sequences: {"
        "ok: {path: S S}, late: {path: S F, end: bad}, early: {path: F -, end: worse}}}}"
    )
    expected = {(("b",), ("a",)): 0.18, (("c",), ("a",)): 0.18, (("c",), ("b",)): 0.18}
    for result in (
        only(reliability.cutsets(model, prime=True, end="bad")),
        only(reliability.cutsets(reliability.load(model, function="leak.late"), prime=True)),
    ):
        frequencies = {(tuple(r["set"]), tuple(r["working"])): r["frequency"] for r in result.rows}
        assert frequencies == pytest.approx(expected)


def test_they_are_counted_without_a_listing():
    model = model_of("structure: " + " ^ ".join(f"x{number}" for number in range(200)))
    assert only(reliability.cutsets(model, prime=True, count=True)).summary["count"] == 2**199


def test_a_monotone_system_has_its_minimal_sets():
    rows = only(reliability.cutsets(example("bridge"), prime=True)).rows
    minimal = only(reliability.cutsets(example("bridge"))).rows
    assert rows == [row | {"working": []} for row in minimal]


def test_components_of_more_states_are_refused_by_name():
    model = model_of("components: {tank: {states: 3}, pump: {}}\nstructure: tank & pump")
    with pytest.raises(reliability.InputError, match="two states, and tank has more"):
        reliability.cutsets(model, prime=True, level=1)


def test_a_level_of_binary_components():
    model = model_of("structure: a + b - a * b * 2 + c")
    rows = only(reliability.pathsets(model, prime=True, level=2)).rows
    assert sorted((row["set"], row["failed"]) for row in rows) == [
        (["a", "c"], ["b"]),
        (["b", "c"], ["a"]),
    ]


@pytest.mark.skipif(not shutil.which("scram"), reason="SCRAM is not installed")
@pytest.mark.parametrize("seed", [1, 5, 7, 9, 11, 13, 15, 17, 21, 23])
def test_against_scram(seed, tmp_path):
    """SCRAM's products for the seeds 3 and 19 miss the truth table, so brute force has those."""
    model, _ = tangled(seed)
    path = tmp_path / "tree.xml"
    path.write_text(only(reliability.convert(model, to="open-psa")).text)
    theirs = set()
    for term in ElementTree.fromstring(scram(path, "--bdd", "--prime-implicants")).iter("product"):
        failed = frozenset(event.get("name") for event in term.findall("basic-event"))
        working = frozenset(event.get("name") for event in term.findall("not/basic-event"))
        theirs.add((failed, working))
    rows = only(reliability.cutsets(model, prime=True)).rows
    assert {(frozenset(row["set"]), frozenset(row["working"])) for row in rows} == theirs
