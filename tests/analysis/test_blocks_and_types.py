"""Importance by block, type, member and group, against sums over all the states."""

import math
import random
from fractions import Fraction
from functools import partial
from itertools import product

import numpy as np
import pytest

from reliability_cli import importance
from reliability_cli.commands.importance.effects import Question
from reliability_cli.errors import InputError
from tests.helpers import example, model_of, only

PARTS = ["a[1]", "a[2]", "b", "c", "d"]
MONOTONE = {"({} & {})": min, "({} | {})": max}
NEGATED = {"({} & ~{})": lambda x, y: x & (1 - y), "({} ^ {})": lambda x, y: x ^ y}


def rows_of(model, **keywords):
    rows = only(importance(model, **keywords)).rows
    return {row.get("component", row.get("group")): row for row in rows}


class Case:
    """This is a random model with shared blocks, and a beta group within or across types."""

    def __init__(self, seed, is_timed=False):
        rng = random.Random(seed)
        gates = MONOTONE | NEGATED if seed % 2 else MONOTONE
        self.members = ["a[1]", "a[2]", "b"][: 2 + seed % 3 // 2]
        self.blocks, texts = {}, []
        for number in range(5):
            form = rng.choice(list(gates))
            inputs = rng.sample([*PARTS, *self.blocks], 2) if number < 4 else ["g3", "g2"]
            self.blocks[f"g{number}"] = gates[form], inputs
            texts.append(f"g{number}: '{form.format(*inputs)}'")
        data = {"a": 0.25, "b": 0.25, "c": rng.choice([0.5, 0.125]), "d": rng.choice([1e-30, 0.3])}
        self.numbers = {name: data[name[0]] for name in PARTS}
        self.numbers |= dict.fromkeys(self.members, 0.1875) | {"cause": 0.0625}
        key = "rate" if is_timed else "q"
        parts = [f"{name}: {{{key}: {value}}}" for name, value in data.items()]
        parts[0] = f"a: {{{key}: 0.25, count: 2}}"
        self.text = (
            f"components: {{{', '.join(parts)}}}\nblocks: {{{', '.join(texts)}}}\nstructure: g4\n"
            f"common_causes: {{cc: {{members: {self.members}, beta: 0.25}}}}"
        )
        self.rule = [({name: Fraction(str(q)) for name, q in self.numbers.items()}, 1)]
        if is_timed:  # This is Gauss's rule for the mean from 0 to 2.
            self.rule = [
                ({n: -math.expm1(-rate * (x + 1)) for n, rate in self.numbers.items()}, weight / 2)
                for x, weight in zip(*np.polynomial.legendre.leggauss(10))
            ]

    def values(self, events, forced):
        values = {}
        for name in PARTS:
            is_spared = name not in self.members or events["cause"]
            values[name] = forced.get(name, events[name] & is_spared)
        for name, (gate, inputs) in self.blocks.items():
            values[name] = forced.get(name, gate(*(values[part] for part in inputs)))
        return values

    def mean(self, function):
        """Return the mean of `function(events, q)` over the states and the time."""
        total = 0
        for states in product((0, 1), repeat=len(self.numbers)):
            events = dict(zip(self.numbers, states))
            for q, weight in self.rule:
                if value := function(events, q):
                    chance = math.prod(1 - q[n] if up else q[n] for n, up in events.items())
                    total += weight * value * chance
        return total

    def down(self, forced, block="g4"):
        return self.mean(lambda events, _: 1 - self.values(events, forced)[block])

    def gain(self, before, after):
        return self.mean(lambda x, _: self.values(x, after)["g4"] - self.values(x, before)["g4"])


def check(row, **ratios):
    for name, (top, bottom) in ratios.items():
        if bottom:
            assert row[name] == pytest.approx(float(top / bottom), rel=1e-9, abs=0), (row, name)
        else:
            assert row[name] == (math.copysign(math.inf, top) if top else None), (row, name)


@pytest.mark.parametrize("seed", range(24))
def test_blocks_and_types(seed):
    is_timed = seed % 8 > 5
    case, keywords = Case(seed, is_timed), {"average": 2} if is_timed else {}
    held = {"g2": seed % 2} if seed % 5 == 0 else {}
    what_if = {"working" if seed % 2 else "failed": list(held)}
    model, down = model_of(case.text, **what_if), case.down(held)
    rows = rows_of(model, by="block", **keywords)
    assert rows.keys() == case.blocks.keys()
    for name, row in rows.items():
        working = held | {name: 1}
        check(row, q=(case.down(held, name), 1), raw=(case.down(held | {name: 0}), down))
        check(row, rrw=(down, case.down(working)), ci=(case.gain(held, working), down))
    rows = rows_of(model, by="type", **keywords)
    assert list(rows) == ["a[*]", "b", "c", "d"]
    for name, row in rows.items():
        working = held | {part: 1 for part in PARTS if part[0] == name[0]}
        check(row, rrw=(down, case.down(working)), ci=(case.gain(held, working), down))


@pytest.mark.parametrize("seed", range(12))
@pytest.mark.parametrize("by", ["member", "group"])
def test_members_and_groups(seed, by):
    is_timed = seed % 4 > 1
    case = Case(seed, is_timed)
    rows = rows_of(model_of(case.text), by=by, measures="all", average=2 if is_timed else None)
    sets = {"cc": [*case.members, "cause"]}
    if by == "member":
        sets = {member: [member, "cause"] for member in case.members}
    down = case.down({})
    for name, events in sets.items():

        def fails(x, _=None, mended=()):
            return 1 - case.values(x | dict.fromkeys(mended, 1), {})["g4"]

        def both(x, _, events=events):
            return fails(x) * (not all(x[event] for event in events))

        def given_failed(x, q, events=events):
            return both(x, q) / (1 - math.prod(1 - q[event] for event in events))

        if_working = case.mean(lambda x, _, events=events: fails(x, mended=events))
        critical = case.mean(lambda x, _, events=events: fails(x) > fails(x, mended=events))
        check(rows[name], raw=(case.mean(given_failed), down), dif=(case.mean(both), down))
        check(rows[name], rrw=(down, if_working), ci=(critical, down))


PLANT = """
assemblies:
  train:
    components: {pump: {capacity: {0: 0.1, 30: 0.2, 50: 0.7}}, valve: {q: 0.1}}
    structure: pump * valve
components: {train: {use: train, count: 2}, grid: {q: 0.01}}
blocks: {feed: 'train[1] + train[2]'}
structure: feed * grid
"""


@pytest.mark.parametrize("is_dynamic", [False, True])
def test_capacities_by_switches_and_by_what_if(is_dynamic, monkeypatch):
    monkeypatch.setattr(Question, "is_dynamic", is_dynamic)
    down = 1 - 0.99 * (0.63**2 + 2 * 0.63 * 0.18)
    rows = rows_of(model_of(PLANT), by="block", level=70)
    check(rows["train[1]"], q=(0.19, 1), raw=(1, down), rrw=(down, 1 - 0.99 * 0.81))
    check(rows["feed"], q=(0.19**2, 1), raw=(1, down), ci=(down - 0.01, down))
    rows = rows_of(model_of(PLANT), by="type", level=70)
    check(rows["train[*].pump"], rrw=(down, 1 - 0.99 * 0.81))
    check(rows["train[*].valve"], rrw=(down, 1 - 0.99 * (0.49 + 0.28)))


def test_gates_under_initiators():
    text = """
components: {fire: {frequency: 2}, flood: {frequency: 0.5}, a: {q: 0.1}, b: {q: 0.2}, c: {q: 0.3}}
fault_tree:
  top: melt
  gates: {melt: by_fire | (flood & cooling & c), by_fire: fire & cooling, cooling: a & b}
"""
    rows, frequency = rows_of(model_of(text), by="block"), 0.04 + 0.003
    check(rows["cooling"], q=(0.02, 1), raw=(2.15, frequency), ci=(1, 1))
    check(rows["by_fire"], rrw=(frequency, 0.003))
    assert rows["by_fire"]["q"] is None
    check(rows_of(model_of(text), by="type")["c"], ci=(0.003, frequency))


@pytest.mark.parametrize("q", [1e-13, 1e-40, 1e-90])
def test_many_copies_keep_a_tiny_share(q):
    text = f"components: {{a: {{q: {q}, count: 30}}, b: {{q: 0.5}}}}\nstructure: series(a[*]) & b"
    check(rows_of(model_of(text), by="type")["a[*]"], ci=(30 * q, 1))
    with pytest.raises(InputError, match="no named block"):
        importance(model_of(text), by="block")
    with pytest.raises(InputError, match="raw is not defined for a type"):
        importance(model_of(text), "raw", by="type")
    with pytest.raises(InputError, match="raw, bi are not defined"):
        importance(model_of(text), "raw,bi", by="type")


def test_a_network_keeps_the_common_cause_of_the_other_member():
    text = """
components: {a: {q: 0.2}, b: {q: 0.2}}
common_causes: {cc: {members: [a, b], beta: 0.5}}
network: {links: {a: [s, m], b: [m, t]}, terminals: [s, t]}
"""
    check(rows_of(model_of(text), by="type")["a"], rrw=(1 - 0.9**3, 1 - 0.9**2))


def test_flights():
    text = """
components: {a: {rate: 0.01, test_interval: 6, count: 2}, b: {rate: 0.001}}
blocks: {pair: 'parallel(a[*])'}
structure: pair & b
"""
    pair, b = sum(math.expm1(-0.02 * k) ** 2 for k in (1, 2, 3)) / 3, -math.expm1(-0.002)
    model, down = model_of(text, flight=2), pair + b - pair * b
    check(rows_of(model, by="block")["pair"], q=(pair, 1), raw=(1, down), rrw=(down, b))
    check(rows_of(model, by="type")["a[*]"], rrw=(down, b), ci=(down - b, down))


NESTED = """
assemblies:
  pair: {components: {p: {rate: 0.1, count: 2}}, structure: 'parallel(p[*])'}
  train:
    components: {pair: {use: pair}, v: {q: 0.05}}
    blocks: {inlet: v & bus}
    structure: pair & inlet
components: {train: {use: train, count: 2}, bus: {q: 0.01}, x: {q: 0.3}}
house_events: {test: true, bypass: false}
fault_tree:
  top: lost
  gates:
    lost: (both & test) | (shut & x) | (x & ~train[1])
    both: train[1] & train[2]
    shut: bypass & bus
"""
LEVELS = """
components: {a: {states: [0.1, 0.2, 0.7]}, b: {states: [0.2, 0.3, 0.5]}, c: {q: 0.1}}
blocks: {best: a | b, total: best + c}
structure: total & (a + b)
"""


@pytest.mark.parametrize(
    ("load", "keywords", "figure"),
    [
        (partial(model_of, NESTED), {"time": 3}, "unavailability"),
        (partial(model_of, NESTED, order="declared"), {"average": 3}, "unavailability"),
        (partial(model_of, LEVELS), {"level": 1}, "unavailability"),
        (partial(example, "station"), {"end": "all"}, "frequency"),
    ],
)
def test_blocks_agree_with_the_what_if(load, keywords, figure):
    def risk(**what_if):
        return only(importance(load(**what_if), "raw", **keywords)).summary[figure]

    down = risk()
    for name, row in rows_of(load(), by="block", **keywords).items():
        check(row, raw=(risk(failed=[name]), down), rrw=(down, risk(working=[name])))
