"""`optimize` against trying every choice."""

import os
import random
from decimal import Decimal
from fractions import Fraction
from itertools import combinations

import pytest

import reliability_cli as reliability
from reliability_cli import limits
from reliability_cli.engine.builders import compilation
from tests import random_models
from tests.engine.checks import spy
from tests.helpers import column, example, model_of, only
from tests.oracle import agrees
from tests.thresholds import set_thresholds

SEEDS = range(int(os.environ.get("SEEDS", 60)))
TIE = 1 + Fraction(1, 10**12)


def every_choice(upgrades):
    for size in range(len(upgrades) + 1):
        for names in combinations(upgrades, size):
            if not any(o in names for n in names for o in upgrades[n].get("excludes", ())):
                yield names


def cost_of(upgrades, names):
    return sum(Fraction(str(upgrades[name]["cost"])) for name in names)


def check(model, upgrades, values, rng, **options):
    """`values` has U for every choice. Near the edge of a tie, either answer passes."""
    figure = "frequency" if "end" in options else "unavailability"
    points = [(cost_of(upgrades, names), Fraction(u)) for names, u in values.items()]

    def answer(**aim):
        result = only(reliability.optimize(model, **aim, **options))
        chosen = tuple(row["upgrade"] for row in result.rows)
        assert result.summary["optimal"]
        assert agrees(result.summary[figure], values[chosen])
        assert agrees(result.summary["baseline"], values[()])
        assert result.summary["cost"] == float(cost_of(upgrades, chosen))
        for row in result.rows:
            others = tuple(name for name in chosen if name != row["upgrade"])
            assert agrees(row[f"{figure}_without"], values[others])
        return cost_of(upgrades, chosen), Fraction(values[chosen])

    def is_best(cost, value, budget):
        lowest = min(u for c, u in points if c <= budget)
        cheaper = [u for c, u in points if c < cost]
        is_cheapest = all(u > lowest * (1 + Fraction(1, 10**14)) for u in cheaper)
        return cost <= budget and value <= lowest * TIE**3 and is_cheapest

    for budget in {rng.choice(points)[0] for _ in range(2)}:
        assert is_best(*answer(budget=float(budget)), budget)
    target = Fraction(float(rng.choice(points)[1]))
    cost, value = answer(target=float(target) if "end" in options else min(float(target), 1))
    assert value <= target * TIE**2
    assert cost <= min(c for c, u in points if u <= target * (1 + Fraction(1, 10**14)))
    rows = only(reliability.optimize(model, curve=True, **options)).rows
    assert all(agrees(row[figure], values[tuple(row["upgrades"])]) for row in rows)
    for cost, value in points:
        bought = min(row[figure] for row in rows if row["cost"] <= float(cost))
        assert bought <= value * TIE**4


def offers(rng, settings):
    upgrades = {}
    for at, setting in enumerate(settings):
        cost = rng.choice([0, 0.1, 0.2, 0.3, 1, 1, 2, 3, 5])
        excludes = [name for name in upgrades if rng.random() < 0.08]
        upgrades[f"u{at}"] = {"cost": cost, "set": setting, "excludes": excludes}
    return upgrades


@pytest.mark.parametrize("seed", SEEDS)
def test_any_function_and_any_change_against_the_oracle(seed, monkeypatch):
    """Half are not monotone, and an upgrade is as likely to make a component worse as better."""
    rng = random.Random(seed)
    set_thresholds(monkeypatch, CLUSTER_MAX_OPTIONS=rng.choice([2, 4, 64]))
    model, oracle = random_models.either(seed)
    size = len(oracle.chances)
    changes = [
        {
            at: random_models.chances(rng, len(oracle.chances[at]))
            for at in rng.sample(range(size), min(size, rng.choice([1, 1, 1, 2])))
        }
        for _ in range(rng.randint(3, 7))
    ]
    upgrades = offers(rng, [{f"x{at}.states": new for at, new in c.items()} for c in changes])
    level = rng.randrange(1, oracle.levels)
    down, values = oracle.where(lambda value: value < level), {}
    for names in every_choice(upgrades):
        table = dict(enumerate(oracle.chances))
        for name in names:
            table |= {at: list(map(Fraction, new)) for at, new in changes[int(name[1:])].items()}
        values[names] = oracle.weight(down, table)
    check(reliability.load(model, upgrades=upgrades), upgrades, values, rng, level=level)


def by_availability(model, upgrades, **options):
    values = {}
    for names in every_choice(upgrades):
        variant = model
        for name in names:
            variant = reliability.load(variant, set=upgrades[name]["set"])
        values[names] = column(reliability.availability(variant, **options), "unavailability")[0]
    return values


PLANT = """
parameters: {base: 1e-4, rate: 2 * base, spare: 1e-6, repair: 20, share: 10%, n: 2, outage: 0.1}
house_events: {fitted: false, out: false}
phases:
  running: {fraction: 1 - outage}
  service: {fraction: outage, set: {out: true}}
components:
  pump: {rate: rate, mttr: repair, count: n}
  valve: {rate: base, test_interval: 500}
  bypass: {rate: 3e-4, test_interval: 250}
  relay: {rate: 1e-5, mttr: repair}
  backup: {q: 0.05}
common_causes:
  pumps: {members: ["pump[*]"], beta: share}
structure: parallel(pump[*]) & (valve | bypass & ~out) & (relay | fitted & backup)
"""
SETTINGS = [
    {"base": 3e-5}, {"rate": "base / 2"}, {"relay.rate": "spare"}, {"spare": 1e-3}, {"repair": 5},
    {"share": "2%"}, {"pumps.beta": "spare * 100"}, {"n": 3}, {"pump.count": 4}, {"outage": 0.01},
    {"fitted": True}, {"valve.test_interval": 125}, {"backup.q": 0.001}, {"*.mttr": 2},
    {"bypass.rate": 1e-5, "relay.rate": 2e-5},
]  # fmt: skip


@pytest.mark.parametrize("seed", SEEDS[: len(SEEDS) // 4])
def test_parameters_common_causes_phases_and_structure(seed, monkeypatch):
    rng = random.Random(seed)
    set_thresholds(monkeypatch, CLUSTER_MAX_OPTIONS=rng.choice([4, 64]))
    upgrades = offers(rng, rng.sample(SETTINGS, 5))
    options = {"time": 700} if seed % 3 else {"average": 1100}
    model = model_of(PLANT, upgrades=upgrades)
    check(model, upgrades, by_availability(model, upgrades, **options), rng, **options)


@pytest.mark.parametrize("seed", SEEDS[: len(SEEDS) // 15])
def test_a_search_that_is_deep_enough_to_prune(seed):
    rng, names = random.Random(seed), [f"x{at}" for at in range(9)]
    q = {name: round(rng.uniform(0.01, 0.3), 3) for name in names}
    paths = [rng.sample(names, rng.randint(2, 4)) for _ in range(5)]
    upgrades = offers(rng, [{f"{name}.q": q[name] * rng.choice([0.1, 0.5, 1.5])} for name in names])
    document = {"components": {name: {"q": q[name]} for name in names}, "paths": paths}
    model = reliability.load(document | {"upgrades": upgrades})
    check(model, upgrades, by_availability(model, upgrades), rng)
    summary = only(reliability.optimize(model, budget=4)).summary
    assert summary["choices_evaluated"] < 2**7


def pair(upgrades, structure="a | b", q="0.1", **options):
    components = f"components: {{a: {{q: {q}}}, b: {{q: {q}}}}}"
    return model_of(f"{components}\nstructure: {structure}\nupgrades:\n{upgrades}", **options)


TWINS = "  dear: {cost: 0.2, set: {a.q: 0.01}}\n  cheap: {cost: 0.1, set: {b.q: 0.01}}"


def test_a_tie_goes_to_the_cheaper_and_costs_add_exactly():
    assert column(reliability.optimize(pair(TWINS), budget=0.25), "upgrade") == ["cheap"]
    assert column(reliability.optimize(pair(TWINS), budget=0.3), "upgrade") == ["dear", "cheap"]
    assert column(reliability.optimize(pair(TWINS), target=1e-3), "upgrade") == ["cheap"]


def test_a_target_out_of_reach_is_never_optimal():
    summary = only(reliability.optimize(pair(TWINS), target=1e-3, budget=0.05)).summary
    assert (summary["optimal"], summary["target_met"], summary["cost"]) == (False, False, 0)


def test_values_below_the_range_of_a_double():
    upgrades = "  one: {cost: 1, set: {a.q: 1e-210}}\n  two: {cost: 2, set: {b.q: 1e-220}}"
    summary = only(reliability.optimize(pair(upgrades, q="1e-200"), budget=2)).summary
    assert summary["optimal"]
    assert agrees(summary["unavailability"], Decimal("1e-420"))


def test_each_function_has_its_own_choice_and_is_built_once(monkeypatch):
    built = spy(monkeypatch, compilation, "SystemDiagram")
    text = "defaults: {q: 0.1}\nblocks: {left: a & c, right: b & c}\nstructure: left | right"
    model = model_of(f"{text}\nupgrades:\n{TWINS}", function=["left", "right"])
    results = reliability.optimize(model, budget=1)
    assert [[row["upgrade"] for row in each.rows] for each in results] == [["dear"], ["cheap"]]
    assert len(built) == 2


@pytest.mark.parametrize("stop", [{"limit": 2}, {"search_timeout": 1e-9}, {}])
def test_a_limit_leaves_the_best_so_far(stop, monkeypatch):
    monkeypatch.setattr(limits, "UPGRADE_CASES", 100 if stop else 2)
    result = only(reliability.optimize(example("pumping"), budget=120, **stop))
    assert not result.summary["optimal"]
    assert result.stopped_by
    assert result.summary["cost"] <= 120


@pytest.mark.parametrize(
    ("upgrades", "message"),
    [
        ("  u: {set: {a.q: 0}}", "line 4: the upgrade 'u' lacks `cost`"),
        ("  u: {cost: -1, set: {a.q: 0}}", "line 4: the cost of 'u' is -1"),
        ("  u: {cost: 1 - 2, set: {a.q: 0}}", "line 4: the cost of 'u' is -1"),
        ("  u: {cost: 1, set: {}}", "sets nothing"),
        ("  u: {cost: 1, set: {a.q: 2}}", "line 4: q of 'a' is 2"),
        ("  u: {cost: 1, set: {a: 0}}", "line 4: the upgrade 'u' names 'a'.*as in a.q"),
        ("  u: {cost: 1, set: {c.q: 0}}", "line 4: with the upgrade 'u', there is no component"),
        ("  u: {cost: 1, set: {a.q: 0}, excludes: v}", "excludes 'v', which is no upgrade"),
        (
            "  u: {cost: 1, set: {b.q: 0}}\n  v: {cost: 1, set: {a.mttr: 3}}",
            "line 5: with the upgrade 'v', 'a' has both",
        ),
        ("  u: {cost: 1, set: {a.rate: 1e-3}}", "the probabilities of a depend on time"),
        ("", "the model has no upgrades"),
    ],
)
def test_errors(upgrades, message):
    with pytest.raises(reliability.InputError, match=message):
        reliability.optimize(pair(upgrades), budget=5)


@pytest.mark.parametrize("aim", [{}, {"budget": -1}, {"budget": "nan"}, {"target": 2}])
def test_an_aim_is_needed(aim):
    with pytest.raises(reliability.InputError, match=r"budget=|target="):
        reliability.optimize(pair(TWINS), **aim)


@pytest.mark.parametrize(
    ("upgrades", "message"),
    [
        ("  u: {cost: 1, set: {a.q: 0.1}}", "changes no component's data"),
        ("  u: {cost: 1, set: {a.p: 1e-4}}", "of failure is q"),
        ("  u: {cost: 1, set: {a.q: 0}, excludes: u}", "excludes itself"),
        (
            "  u: {cost: 1, set: {a.q: 0.02, b.q: 0.01}}\n  v: {cost: 1, set: {a.q: 0.01}}",
            "both set a.q",
        ),
    ],
)
def test_warnings(upgrades, message):
    (warning,) = only(reliability.optimize(pair(upgrades), budget=5)).warnings
    assert message in str(warning).lower()
    assert warning.line > 3


def test_the_example_is_calm():
    assert not only(reliability.optimize(example("pumping"), curve=True)).warnings


TREES = """
parameters: {storms: 4}
components: {dg1: {q: 0.05}, dg2: {q: 1}, pump: {q: 0.002}, battery: {rate: 1e-4}}
fault_tree:
  gates: {no_diesel: dg1 & dg2, no_cooling: pump | dg1 & battery}
event_trees:
  power_lost:
    frequency: storms
    headings: [no_diesel, no_cooling]
    sequences:
      safe:  {path: S S, end: ok}
      late:  {path: S F, end: damage}
      early: {path: F -, end: damage}
  trip:
    frequency: 30 /y
    headings: [no_cooling]
    sequences: {cooled: {path: S, end: ok}, hot: {path: F, end: damage}}
"""
FOR_TREES = [
    {"storms": 2}, {"trip.frequency": "3 * storms"}, {"dg2.q": 0.04}, {"pump.q": 0},
    {"dg1.q": 0.01}, {"battery.rate": 1e-5}, {"power_lost.frequency": 5},
]  # fmt: skip


@pytest.mark.parametrize("seed", SEEDS[: len(SEEDS) // 10])
def test_end_states_and_sequences_with_flags_and_frequencies_above_one(seed):
    rng = random.Random(seed)
    upgrades = offers(rng, rng.sample(FOR_TREES, 5))
    end, when = rng.choice(["damage", "late", "ok"]), {rng.choice(["time", "average"]): 900}
    model, values = model_of(TREES, upgrades=upgrades), {}
    for names in every_choice(upgrades):
        variant = reliability.load(
            model, set={k: v for n in names for k, v in upgrades[n]["set"].items()}
        )
        trees = reliability.sequences(variant, end=end, **when)
        values[names] = sum(each.summary["frequency"] for each in trees)
    check(model, upgrades, values, rng, end=end, **when)
    late = reliability.load(model, function="power_lost.late")
    check(late, upgrades, by_availability(late, upgrades, **when), rng, **when)
