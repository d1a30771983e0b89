"""Random event trees, with shared events, flags and a group, against the truth table."""

import math
import random
from fractions import Fraction as F
from itertools import product

import pytest
from pytest import approx

import reliability_cli as reliability
from tests import random_models
from tests.helpers import column, example, first_row, model_of, only
from tests.oracle import agrees, ratio

pytestmark = pytest.mark.usefixtures("engine")
EVENTS = ["x0", "x1", "x2", "x3", "x4", "[x0 x1]"]


class Plant:
    """x0 and x1 are a beta group, and x4 may be a flag. In a state, 1 is 'has occurred'."""

    def __init__(self, seed):
        rng = random.Random(seed)
        operations = ["and", "or", "atleast"] + ["not"] * (seed % 3 == 0)
        gates = [
            random_models.expression(rng, lambda: rng.randrange(5), operations, 2, [])
            for _ in range(3)
        ]
        self.gates = [function for _, function in gates]
        written = [rng.choice(["0.3", "0.02", "1e-7"]) for _ in range(3)]
        written = [written[0], *written, rng.choice(["0", "1", "0.1"])]
        self.flag = None if written[4] == "0.1" else int(written[4])
        self.q = [F(each) for each in written] + [F(written[0]) / 10]
        self.q[0] = self.q[1] = F(written[0]) * 9 / 10
        self.trees = {
            name: (F(frequency), [(path, rng.choice(["ok", "bad"])) for path in self._paths(rng)])
            for name, frequency in (("fire", "0.02"), ("trip", "3"))
        }
        self.trees["fire"][1][-1] = (self.trees["fire"][1][-1][0], "bad")
        self.model = reliability.load(
            {
                "components": {f"x{at}": {"q": q} for at, q in enumerate(written)},
                "common_causes": {"pair": {"members": ["x0", "x1"], "beta": 0.1}},
                "fault_tree": {"gates": {f"g{at}": text for at, (text, _) in enumerate(gates)}},
                "event_trees": {
                    name: {
                        "frequency": float(frequency),
                        "headings": ["g0", "g1", "g2"],
                        "sequences": {
                            f"s{at}": {"path": path, "end": end}
                            for at, (path, end) in enumerate(paths)
                        },
                    }
                    for name, (frequency, paths) in self.trees.items()
                },
            }
        )

    def _paths(self, rng):
        paths = [""]
        for _ in range(3):
            paths = [path + mark for path in paths for mark in rng.choice(["SF", "SF", "-"])]
        return paths

    def follows(self, path, state):
        events = [state[0] | state[5], state[1] | state[5], *state[2:5]]
        marks = ("SF"[bool(gate(events))] for gate in self.gates)
        return all(wanted in ("-", mark) for wanted, mark in zip(path, marks))

    def probability(self, path, q=None):
        return sum(
            math.prod(each if x else 1 - each for each, x in zip(q or self.q, state))
            for state in product((0, 1), repeat=6)
            if self.follows(path, state)
        )

    def frequency(self, event=None, value=None):
        q = [value if at == event else each for at, each in enumerate(self.q)]
        return sum(
            frequency * self.probability(path, q)
            for frequency, paths in self.trees.values()
            for path, end in paths
            if end == "bad"
        )

    def cut_sets(self, paths):
        free = [at for at in range(6) if at != 4 or self.flag is None]
        sets = [
            frozenset(EVENTS[at] for at in free if state[at])
            for state in product((0, 1), repeat=6)
            if self.flag in (None, state[4]) and any(self.follows(path, state) for path in paths)
        ]
        return {each for each in sets if not any(other < each for other in sets)}


@pytest.mark.parametrize("seed", range(25))
def test_sequences_are_exact(seed):
    plant = Plant(seed)
    for result in reliability.sequences(plant.model):
        frequency, paths = plant.trees[result.function]
        assert [row["end"] for row in result.rows] == [end for _, end in paths]
        for row, (path, _) in zip(result.rows, paths):
            assert agrees(row["probability"], plant.probability(path))
            assert agrees(row["frequency"], frequency * plant.probability(path))
        assert result.summary == approx({"probability": 1, "frequency": float(frequency)})
    path, _ = plant.trees["trip"][1][0]
    top = reliability.load(plant.model, function="trip.s0")
    assert agrees(
        first_row(reliability.availability(top))["unavailability"], plant.probability(path)
    )
    rows = only(reliability.cutsets(top)).rows
    assert {frozenset(row["set"]) for row in rows} == plant.cut_sets([path])
    assert all(row["frequency"] == approx(3 * row["probability"]) for row in rows)


@pytest.mark.parametrize("seed", range(25))
def test_importance_for_an_end_state(seed):
    plant = Plant(seed)
    result = only(reliability.importance(plant.model, "mif,raw,rrw,dif", end="bad"))
    whole = plant.frequency()
    assert agrees(result.summary["frequency"], whole)
    for event, row in enumerate(result.rows):
        high, low = plant.frequency(event, 1), plant.frequency(event, 0)
        wanted = {
            "mif": high - low,
            "raw": ratio(high, whole),
            "rrw": ratio(whole, low),
            "dif": ratio(plant.q[event] * high, whole),
        }
        if event == 4 and plant.flag is not None:
            wanted = dict.fromkeys(wanted)
            assert "flags" in " ".join(result.notes)
        assert all(agrees(row[name], value) for name, value in wanted.items()), (row, wanted)


@pytest.mark.parametrize("seed", range(25))
def test_cut_sets_of_an_end_state(seed):
    plant = Plant(seed)
    result = only(reliability.cutsets(plant.model, end="bad"))
    wanted = {
        (name, each): frequency * math.prod(plant.q[EVENTS.index(event)] for event in each)
        for name, (frequency, paths) in plant.trees.items()
        for each in plant.cut_sets([path for path, end in paths if end == "bad"])
    }
    found = {(row["initiator"], frozenset(row["set"])): row["frequency"] for row in result.rows}
    assert found.keys() == wanted.keys()
    assert all(agrees(found[key], value) for key, value in wanted.items())
    assert agrees(result.summary["frequency"], plant.frequency())
    leading = column(reliability.cutsets(plant.model, end="bad", top=2), "frequency")
    assert leading == approx(sorted(found.values(), reverse=True)[:2], rel=1e-12, abs=0)


def tree(frequency="0.5", data="{q: 0.1}", sequences="{good: S, bad: F}", **options):
    text = (
        f"components: {{a: {data}}}\n"
        f"event_trees: {{trip: {{frequency: {frequency}, headings: [a], sequences: {sequences}}}}}"
    )
    return model_of(text, **options)


@pytest.mark.parametrize(
    ("written", "yearly"), [("2", 2), ("2 /y", 2), ("1e-3 /h", 8.76), ("1 / 4 y", 0.25)]
)
def test_a_frequency_is_a_year(written, yearly):
    assert only(reliability.sequences(tree(written))).summary["frequency"] == approx(yearly)
    changed = tree(set={"trip.frequency": written})
    assert only(reliability.sequences(changed)).summary["frequency"] == approx(yearly)


def test_sequences_at_a_time_and_on_average():
    model = tree(data="{rate: 0.01}")
    assert column(reliability.sequences(model, time=100), "probability")[0] == approx(math.exp(-1))
    mean = 1 - math.exp(-1)
    assert column(reliability.sequences(model, average=100), "probability") == approx(
        [mean, 1 - mean]
    )
    result = only(reliability.importance(model, end="bad", average=100))
    assert result.summary["frequency"] == approx(0.5 * (1 - mean))
    with pytest.raises(reliability.InputError, match="depend on time"):
        reliability.sequences(model)


def test_a_what_if_is_no_flag():
    row = first_row(reliability.importance(tree(failed=["a"]), "mif", end="bad"))
    assert row["mif"] == 0.5


def test_a_group_as_a_whole_in_an_end_state():
    model = example("station")
    result = only(reliability.importance(model, "rrw", end="damage", by="group"))
    sound = example("station", set={"diesel.q": 0})
    without = only(reliability.importance(sound, end="damage")).summary["frequency"]
    assert result.rows[0]["rrw"] == approx(result.summary["frequency"] / without)


@pytest.mark.parametrize(
    ("keywords", "message"),
    [
        ({"sequences": "{one: S, two: '-'}"}, "'one' and 'two' overlap"),
        ({"sequences": "{one: S F}"}, "does not fit 1 headings"),
        ({"sequences": "{one: {path: S, end: all}}"}, "every end state"),
        ({"frequency": "3 h"}, "a time, where a rate belongs"),
        ({"frequency": "-1"}, "is negative"),
        ({"function": "trip.bda"}, "Did you mean 'trip.bad'"),
    ],
)
def test_refusals(keywords, message):
    with pytest.raises(reliability.InputError, match=message):
        tree(**keywords)


def test_what_is_left_out_is_said():
    assert "leave some case out, such as S" in tree(sequences="{bad: F}").warnings[0].cause
    (warning,) = tree(sequences="{good: S, bad: {path: F, end: lost}}").warnings
    assert "trip.good" in warning.cause
    with pytest.raises(reliability.InputError, match="Did you mean 'damage'"):
        reliability.sequences(example("station"), end="damge")
    with pytest.raises(reliability.InputError, match="is an initiating event"):
        reliability.availability(tree(function="trip"))


@pytest.mark.parametrize(
    ("first", "second", "warnings"),
    [("damage", "damgae", 1), ("ok", "OK", 1), ("fire_a", "fire_b", 0), ("damage1", "damage2", 0)],
)
def test_a_misspelt_end_state_gets_a_warning(first, second, warnings):
    model = tree(sequences=f"{{s: {{path: S, end: {first}}}, f: {{path: F, end: {second}}}}}")
    assert len(model.warnings) == warnings


def test_several_end_states_are_summed():
    result = only(reliability.importance(example("station"), end="ok,damage,trip.dry"))
    assert result.summary["frequency"] == approx(2.1)


def test_the_cut_sets_of_a_group():
    sets = column(
        reliability.cutsets(example("station"), end="damage", containing="diesels"), "set"
    )
    assert sets == [["crew", "[diesel[1] diesel[2]]"], ["diesel[1]", "diesel[2]", "crew"]]


def test_info_describes_a_file_of_data():
    data = '<define-basic-event name="a"><float value="0.1"/></define-basic-event>'
    for model in (
        model_of(f"<opsa-mef><model-data>{data}</model-data></opsa-mef>", "xml"),
        model_of("components: {a: {q: 0.1}}"),
    ):
        assert first_row(reliability.info(model))["data"] == "q 0.1"
        with pytest.raises(reliability.InputError, match=r"no gate|no system"):
            reliability.availability(model)
