"""Each row of a sweep is the oracle's answer, or that of `availability` with the same settings."""

import itertools
import json
import random
from decimal import Decimal
from fractions import Fraction

import pytest

import reliability_cli as reliability
from reliability_cli.commands.sweep import grid
from reliability_cli.engine.builders import compilation
from reliability_cli.results.requirements import Requirement
from tests import random_models
from tests.engine.checks import spy
from tests.helpers import column, example, model_of, only, run
from tests.oracle import agrees

PARTS = """
parameters: {life: 5000 h, n: 2, b: 0.1, s: 0.1, f: 0.02, a2: 0.04}
house_events: {bypass: false}
components:
  pump: {mttf: life, mttr: 8, count: n}
  valve: {fit: 3000, test_interval: 1 mo, mttr: 12, count: 3}
  wear: {distribution: weibull, shape: 2.5, scale: 3 y, location: 100}
  seal: {distribution: gamma, shape: 2, scale: 5 y}
  belt: {distribution: lognormal, mu: 10, sigma: 1}
  fuse: {rate: 1e-6}
  relay: {p: 0.999, count: 2}
  tank: {states: [s / 100, 1 - s / 100]}
common_causes:
  valves: {members: ["valve[*]"], alpha: [0.99 - a2, a2, 0.01]}
  relays: {members: ["relay[*]"], beta: b}
structure: >
  parallel(pump[*]) & atleast(2, valve[*]) & (wear | seal | bypass) & (belt | fuse)
  & parallel(relay[*]) & tank
"""
PHASED = """
parameters: {f: 0.02}
house_events: {out: false}
components: {a: {q: 0.1}, b: {q: 0.2}}
phases:
  run: {fraction: 0.9 - f}
  repair: {fraction: f, set: {out: true}}
  idle: {fraction: 0.1}
structure: a | (b & ~out)
"""
TREES = """
parameters: {f: 2 /y}
components: {a: {q: 0}, b: {q: 0.1}}
fault_tree: {gates: {g: a | b}}
event_trees:
  one: {frequency: f, headings: [g], sequences: {ok: {path: S}, no: {path: F, end: bad}}}
  two: {frequency: 0.5, headings: [b], sequences: {ok: {path: S}, no: {path: F, end: bad}}}
"""


def check_against_settings(model, vary, relative=1e-9, **options):
    rows = only(reliability.sweep(model, vary, **options)).rows
    points = list(itertools.product(*vary.values()))
    assert len(rows) == len(points)
    for row, point in zip(rows, points):
        variant = reliability.load(model, set=dict(zip(vary, point)))
        (want,) = only(reliability.availability(variant, **options)).rows
        for name in ("availability", "unavailability"):
            assert agrees(row[name], want[name], relative), (point, name)


@pytest.mark.parametrize("seed", range(60))
def test_a_grid_against_the_oracle(seed):
    (model, oracle), rng = random_models.either(seed), random.Random(seed)
    binary = [at for at, each in enumerate(oracle.chances) if len(each) == 2]
    if not binary:
        model, oracle = random_models.binary(seed)
        binary = range(len(oracle.chances))
    varied = rng.sample(binary, min(len(binary), 2))
    values = [rng.sample([*random_models.BINARY_CHANCES, "0", "1"], 3) for _ in varied]
    vary = {f"x{at}.{key}": own for at, key, own in zip(varied, "qp", values)}
    level = rng.randrange(1, oracle.levels)
    rows = only(reliability.sweep(model, vary, level=level)).rows
    for row, point in zip(rows, itertools.product(*values), strict=True):
        chances = list(oracle.chances)
        for at, direction, text in zip(varied, (1, -1), point):
            chances[at] = [Fraction(text), 1 - Fraction(text)][::direction]
        down = oracle.weight(oracle.where(lambda value: value < level), chances)
        assert agrees(row["unavailability"], down)
        assert agrees(row["availability"], 1 - down)


@pytest.mark.parametrize("when", [{"time": "1.3y"}, {"time": "2mo"}, {"average": "1y"}], ids=str)
@pytest.mark.parametrize(
    "vary",
    [
        {"life": [1000, "2 y", "3 mo", 5e6]},
        {"*.mttr": ["1h", "2d"], "valve.fit": [0, 100, "2 fpmh", "3 fpmh"]},
        {"valve.test_interval": ["1w", "1mo", "5000 h"], "valve.first_test": [0, 300]},
        {"wear.shape": [0.5, 1, 8], "wear.location": [0, 1460, 4000]},
        {"seal.shape": [0.5, 3], "belt.mu": [-1, 9], "fuse.rate": [0, 1e-3]},
        {"n": [1, 3], "life": [100, 200], "bypass": [True, False]},
        {"pump.count": [1, 2], "bypass": [0, 1]},
        {"relays.beta": ["0", "5%", "1"], "relay.p": ["0.9", "0.999999999999999"]},
        {"a2": [0, 0.3], "s": [0, 50, 100]},
        {"pump.mttr": ["life / 100", 4], "life": [100, 1000]},
        {"li*": [100, 200], "valve.mtbf": ["10y", "100y"]},
    ],
    ids=lambda vary: ",".join(vary),
)
def test_every_kind_of_setting(vary, when):
    check_against_settings(model_of(PARTS), vary, **when)


def test_phases():
    check_against_settings(model_of(PHASED), {"f": [0, 0.3, 0.9], "a.q": [0.5, 1e-20]})


@pytest.mark.parametrize("when", [{"time": 700}, {"average": 700}], ids=str)
@pytest.mark.parametrize(
    "expression",
    [
        "<exponential>{x}{t}</exponential>",
        "<GLM>{x}{x}{x}{t}</GLM>",
        '<Weibull><float value="900"/><float value="2"/>{x}{t}</Weibull>',
        '<periodic-test>{x}<float value="0.1"/><float value="200"/>{x}{t}</periodic-test>',
        '<sub><float value="1"/><exp><neg><mul>{x}{t}</mul></neg></exp></sub>',
        '<sub><float value="1"/><exp><neg>{x}</neg></exp></sub>',
        '<mul><float value="0.5"/><periodic-test><float value="1e-4"/><add><float value="90"/>'
        '<mul><float value="1e4"/>{x}</mul></add><float value="50"/>{t}</periodic-test></mul>',
    ],
)
def test_open_psa_expressions(expression, when):
    body = expression.format(x='<parameter name="x"/>', t="<system-mission-time/>")
    text = f"""<opsa-mef><define-gate name="top"><event name="a"/></define-gate>
        <define-basic-event name="a">{body}</define-basic-event>
        <define-parameter name="x"><float value="0.001"/></define-parameter></opsa-mef>"""
    check_against_settings(model_of(text, "xml"), {"x": [0, 1e-30, 1e-9, 0.01]}, **when)


def test_an_end_state_where_a_flag_is_varied():
    result = reliability.sweep(model_of(TREES), {"a.q": [0, 0.5, 1], "f": "1/y,3/y"}, end="bad")
    want = [f * (1 - (1 - a) * 0.9) + 0.05 for a in (0, 0.5, 1) for f in (1, 3)]
    assert column(result, "frequency") == pytest.approx(want, rel=1e-12)
    result = reliability.sweep(model_of(TREES), {"two.frequency": "1,1/mo"}, end="bad")
    assert column(result, "two.frequency") == [1, 12]
    assert column(result, "frequency") == pytest.approx([0.3, 1.4], rel=1e-12)
    assert only(result).summary == {"frequency": pytest.approx(0.25)}
    assert "two.frequency 12" in Requirement.parse("frequency<1").verdict(only(result)).miss


@pytest.mark.parametrize("count", [3, 40, 600])
def test_tiny_values_keep_their_digits(count):
    model = model_of(f"components: {{a: {{q: 0.1, count: {count}}}}}\nstructure: parallel(a[*])")
    texts = ["0.5", "1e-12", "0"]
    found = column(reliability.sweep(model, {"a.q": texts}), "unavailability")
    assert all(agrees(got, Fraction(text) ** count) for got, text in zip(found, texts))


def test_data_alone_take_one_diagram_and_one_pass(monkeypatch):
    built, passes = spy(monkeypatch, compilation, "SystemDiagram"), spy(monkeypatch, grid, "Cases")
    reliability.sweep(model_of(PARTS), {"life": "1y:2y:30", "b": "0:1:30"}, time=100)
    assert len(built) == len(passes) == 1


@pytest.mark.parametrize(
    ("values", "cells"),
    [
        ("0.1:0.5:5", [0.1, 0.2, 0.3, 0.4, 0.5]),
        ("1:1000:4:log", [1, 10, 100, 1000]),
        ("1d:12h:3", [24, 18, 12]),
        ("30 min, 2", [0.5, 2]),
        (range(1, 3), [1, 2]),
        (Decimal(5), [5]),
    ],
)
def test_values(values, cells):
    assert column(reliability.sweep(model_of(PARTS), {"life": values}, time=1), "life") == cells


@pytest.mark.parametrize(
    ("vary", "message"),
    [
        ({"lfe": "1,2"}, "`vary=` names 'lfe'.*life"),
        ({"life": "100,-1,200"}, "with life=-1, .*more than 0"),
        ({"relay.p": "0.5:1.5:11"}, "p of 'relay' is 1.1, .*between 0 and 1"),
        ({"b": "0.5,1.5,0.2"}, "with b=1.5, .*between 0 and 1"),
        ({"relay[2].p": "0.999,0.9"}, "different data"),
        ({"life": "1h,2/h"}, "a rate, where a time belongs"),
        ({"n": "1,2.5"}, "whole number"),
        ({"bypass": "0,2"}, "house event"),
        ({"life": "1:2y:3"}, "unlike units"),
        ({"life": "0:2:3:log"}, "above 0"),
        ({"life": "1:2"}, "no range"),
        ({"life": "1,000"}, "comma"),
        ({"life": "1,,2"}, "missing"),
        ({}, "names nothing"),
    ],
)
def test_refusals(vary, message):
    with pytest.raises(reliability.InputError, match=message):
        reliability.sweep(model_of(PARTS), vary, time=10)


def test_fractions_and_times_are_checked():
    with pytest.raises(reliability.InputError, match="sum to"):
        reliability.sweep(model_of(PHASED.replace("0.9 - f", "0.88")), {"f": [0.01, 0.02]})
    with pytest.raises(reliability.InputError, match="depend on time"):
        reliability.sweep(example("service"), {"x1.rate": [0, 1e-3]})


def test_a_name_that_changes_nothing_gets_a_note():
    result = only(reliability.sweep(model_of(PARTS), {"f": "1,2", "b": "0,1"}, time=10))
    assert result.notes == ["the values of 'f' all give the same answer"]


def test_the_command(tmp_path):
    arguments = ["sweep", "uncertain.yaml", "--average", "10y", "--vary", "interval=6mo,2y"]
    done = run(*arguments, "--require", "unavailability<1e-3", "--format", "json")
    assert done.returncode == 1
    assert "for interval 17520" in done.stderr
    assert [row["interval"] for row in json.loads(done.stdout)["results"][0]["rows"]] == [
        4380,
        17520,
    ]
    assert run(*arguments).stdout.startswith("model\tfunction\tinterval\tavailability\tunav")
    run(*arguments, "--vary", "PT.count=2,3", "--plot", tmp_path / "lines.svg")
    assert "PT.count 3" in (tmp_path / "lines.svg").read_text()
    assert "twice" in run(*arguments, "--vary", "interval=1").stderr


def test_charts_of_words_and_of_wide_ranges(tmp_path):
    (tmp_path / "m.yaml").write_text(PARTS)
    arguments = [
        "sweep",
        "m.yaml",
        "--time",
        "1y",
        "--format",
        "table",
        "--plot",
        "p.svg",
        "--vary",
    ]
    assert run(*arguments, "bypass=true,false", cwd=tmp_path).returncode == 0
    assert "bypass yes" in (tmp_path / "p.svg").read_text()
    shown = run(*arguments, "s=0.001:100:6:log", "--set", "life=1e9", cwd=tmp_path).stdout
    assert "unavailability, log scale" in shown
    assert "s, log scale" in shown
