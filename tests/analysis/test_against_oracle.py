"""Random binary and multi-state systems, on both engines. SEEDS=2000 runs a longer search."""

import os
import random
from itertools import product

import pytest

import reliability_cli as reliability
from reliability_cli.model.choices import DERIVATIVE_METHODS, ORDERS
from tests import random_models
from tests.helpers import only
from tests.oracle import agrees
from tests.thresholds import set_thresholds

SEEDS = range(int(os.environ.get("SEEDS", 80)))
pytestmark = pytest.mark.usefixtures("engine")


def check_importance(model, oracle, result):
    wanted = {level: oracle.measures(level) for level in range(1, oracle.levels)}
    assert len(result.rows) == sum(map(len, wanted.values()))
    assert result.summary["monotone"] == oracle.is_monotone
    for row in result.rows:
        want = wanted[row.get("level", 1)][model.index(row["component"]), row.get("state", 1)]
        wrong = {
            name: (row[name], value) for name, value in want.items() if not agrees(row[name], value)
        }
        assert not wrong, row


def vector_of(model, row, default):
    if "vector" in row:
        return tuple(map(int, row["vector"].split()))
    return tuple(1 - default if name in row["set"] else default for name in model.names)


@pytest.mark.parametrize("seed", SEEDS)
def test_importance(seed):
    model, oracle = random_models.either(seed)
    check_importance(model, oracle, only(reliability.importance(model, "all")))


@pytest.mark.parametrize("seed", SEEDS)
def test_arithmetic_among_logic(seed):
    """Monotone ones, which have the most to lose: `fvi`, and their reliability."""
    model, oracle = random_models.binary(4 * seed + 2)
    check_importance(model, oracle, only(reliability.importance(model, "all")))


@pytest.mark.parametrize("seed", SEEDS)
def test_counts_in_rationals(seed, monkeypatch):
    """As a system of thousands of components is counted."""
    set_thresholds(monkeypatch, COUNTING_MAX_DECIMAL_DIGITS=-1)
    test_importance(seed)
    test_derivatives(seed, "apply")


@pytest.mark.parametrize("order", ORDERS)
def test_every_order_gives_the_same_measures(order):
    for seed in range(100, 106):
        model, oracle = random_models.binary(seed, order=order)
        check_importance(model, oracle, only(reliability.importance(model, "all")))


@pytest.mark.parametrize("seed", SEEDS)
def test_availability(seed):
    model, oracle = random_models.either(seed)
    result = only(reliability.availability(model))
    for row in result.rows:
        j = row.get("level", 1)
        exactly = oracle.where(j.__eq__)
        assert agrees(row["availability"], oracle.weight(oracle.where(j.__le__)))
        assert agrees(row["unavailability"], oracle.weight(oracle.where(j.__gt__)))
        assert agrees(row["state_frequency"], oracle.weight(exactly, oracle.uniform))
        assert "level" not in row or agrees(row["probability"], oracle.weight(exactly))
    if "level" in result.columns:
        assert len(result.rows) == oracle.levels
        mean = sum(value * oracle.weight([x]) for x, value in oracle.table.items())
        assert agrees(result.summary["expected_level"], mean)


@pytest.mark.parametrize("seed", SEEDS)
def test_info(seed):
    model, oracle = random_models.either(seed)
    summary = only(reliability.info(model)).summary
    assert summary["monotone"] == oracle.is_monotone
    assert summary["irrelevant"] == [
        n for i, n in enumerate(model.names) if not oracle.is_relevant(i)
    ]
    if not oracle.is_monotone:
        example = summary["counter_example"]
        before, after = (tuple(map(int, example[side].split())) for side in ("from", "to"))
        assert [b - a for a, b in zip(before, after)] == [
            n == example["component"] for n in model.names
        ]
        assert (
            oracle.table[before]
            == example["from_level"]
            > example["to_level"]
            == oracle.table[after]
        )


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("is_path", [False, True])
def test_boundary_vectors(seed, is_path):
    model, oracle = random_models.either(seed)
    rng = random.Random(seed)
    level, index, most = (
        rng.randrange(1, oracle.levels),
        rng.randrange(len(model.names)),
        rng.randint(0, 3),
    )
    analysis = reliability.pathsets if is_path else reliability.cutsets
    vectors = oracle.path_vectors(level) if is_path else oracle.cut_vectors(level)
    defaults = [0 if is_path else len(states) - 1 for states in oracle.chances]

    def order(x):
        return sum(state != default for state, default in zip(x, defaults))

    def chance(x):
        tails = [
            [sum(each[s:] if is_path else each[: s + 1]) for s in range(len(each))]
            for each in oracle.chances
        ]
        return oracle.weight([x], tails)

    for options, wanted in [
        ({}, vectors),
        ({"max_order": most}, [x for x in vectors if order(x) <= most]),
        ({"containing": model.names[index]}, [x for x in vectors if x[index] != defaults[index]]),
    ]:
        result = only(analysis(model, level=level, **options))
        rows = {vector_of(model, row, 1 - is_path): row for row in result.rows}
        assert sorted(rows) == sorted(wanted)
        assert result.summary["count"] == len(result.rows) == len(wanted)
        orders = [order(x) for x in wanted]
        assert result.summary["count_by_order"] == {str(k): orders.count(k) for k in set(orders)}
        assert all(
            row["order"] == order(x) and agrees(row["probability"], chance(x))
            for x, row in rows.items()
        )
        assert is_path or agrees(result.summary["rare_event_sum"], sum(map(chance, wanted)))
    leading = [row["probability"] for row in only(analysis(model, level=level, top=2)).rows]
    assert leading == pytest.approx(
        sorted(map(chance, vectors), reverse=True)[:2], rel=1e-10, abs=0
    )


def random_question(rng, oracle, falls):
    j, k = rng.randrange(oracle.levels), rng.randrange(oracle.levels)
    up = rng.randrange(1, oracle.levels)
    return rng.choice(
        [
            ({"system": f"{j}:{k}"}, lambda a, b: (a, b) == (j, k)),
            ({"type": "I", "level": j}, lambda a, b: a == j and (b < j if falls else b > j)),
            ({"type": "II"}, lambda a, b: a > b if falls else a < b),
            ({"type": "III", "level": up}, lambda a, b: a >= up > b if falls else b >= up > a),
        ]
    )


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("method", DERIVATIVE_METHODS)
def test_derivatives(seed, method):
    model, oracle = random_models.either(seed)
    rng = random.Random(seed)
    falls, sizes = rng.random() < 0.5, [len(states) for states in oracle.chances]
    chosen = rng.sample(range(len(sizes)), min(rng.choice([1, 1, 2]), len(sizes)))
    changes = {i: tuple(sorted(rng.sample(range(sizes[i]), 2), reverse=falls)) for i in chosen}
    options, holds = random_question(rng, oracle, falls)
    wanted = oracle.derivative(changes, holds)
    masked = sorted(
        " ".join("*" if i in changes else str(s) for i, s in enumerate(x)) for x in wanted
    )
    names, texts = [model.names[i] for i in changes], [f"{s}:{r}" for s, r in changes.values()]

    for expand in (True, False):
        result = only(
            reliability.dpld(model, names, change=texts, method=method, expand=expand, **options)
        )
        cubes = [row["vector"].split() for row in result.rows]
        choices = [
            [map(str, range(n)) if mark == "-" else [mark] for mark, n in zip(cube, sizes)]
            for cube in cubes
        ]
        assert sorted(" ".join(x) for each in choices for x in product(*each)) == masked
        assert not expand or all("-" not in cube for cube in cubes)
        assert result.summary["count"] == len(wanted)
        assert agrees(result.summary["density"], oracle.weight(wanted, oracle.uniform, changes))
        assert agrees(result.summary["probability"], oracle.weight(wanted, without=changes))

    step = sorted(rng.sample(range(max(sizes)), 2), reverse=falls)
    each = only(reliability.dpld(model, change=f"{step[0]}:{step[1]}", method=method, **options))
    having = [index for index, size in enumerate(sizes) if size > max(step)]
    assert [row["component"] for row in each.rows] == [model.names[index] for index in having]
    for index, row in zip(having, each.rows):
        wanted = oracle.derivative({index: step}, holds)
        assert row["count"] == len(wanted)
        assert agrees(row["density"], oracle.weight(wanted, oracle.uniform, [index]))
        assert agrees(row["probability"], oracle.weight(wanted, without=[index]))


@pytest.mark.parametrize("seed", SEEDS[:30])
def test_pla_outputs(seed):
    rng = random.Random(seed)
    inputs, outputs = rng.randint(1, 5), rng.randint(1, 4)
    rows = [
        (
            "".join(rng.choices("01--" if seed % 3 else "1-", k=inputs)),
            "".join(rng.choices("01", k=outputs)),
        )
        for _ in range(rng.randint(1, 8))
    ]
    text = (
        f".i {inputs}\n.o {outputs}\n"
        + "".join(f"{cube} {marks}\n" for cube, marks in rows)
        + ".e\n"
    )
    model = random_models.model_of(text, "pla", p="0.9", order=rng.choice(ORDERS))
    results = reliability.importance(model, "all")
    assert [result.function for result in results] == [f"y{n + 1}" for n in range(outputs)]
    for output, result in enumerate(results):
        cubes = [cube for cube, marks in rows if marks[output] == "1"]

        def function(x, cubes=cubes):
            return any(all(mark in ("-", str(s)) for mark, s in zip(cube, x)) for cube in cubes)

        check_importance(model, random_models.Oracle(function, [["0.1", "0.9"]] * inputs), result)
