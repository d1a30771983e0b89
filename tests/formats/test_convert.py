import math
import os
import random
import shutil
from dataclasses import fields
from itertools import product

import pytest

import reliability_cli as reliability
from reliability_cli.commands.documents.convert import WRITERS
from reliability_cli.formats.parsing.writing import NOT_CONTENT
from reliability_cli.model.components import Component
from reliability_cli.model.model import Model, Scenario
from reliability_cli.model.values.value import calls
from reliability_cli.transform.constants import Constants
from tests import random_models
from tests.formats.round_trips import (
    SUFFIXES,
    again,
    are_close,
    converted,
    figures,
    scram,
    scram_probabilities,
)
from tests.helpers import CONFIGS, example, model_of, only, run
from tests.oracle import Oracle, agrees

SEEDS = int(os.environ.get("SEEDS", "80"))
SAMPLES = CONFIGS.parent / "tests" / "formats" / "samples"
needs_scram = pytest.mark.skipif(not shutil.which("scram"), reason="SCRAM is not installed")
to_both = pytest.mark.parametrize("to", SUFFIXES)


def xml(body):
    return f"<opsa-mef>{body}</opsa-mef>"


def tree(formula, *definitions):
    gate = f'<define-gate name="top">{formula}</define-gate>'
    return xml(f'<define-fault-tree name="t">{gate}</define-fault-tree>{"".join(definitions)}')


def event(name, value):
    return f'<define-basic-event name="{name}">{value}</define-basic-event>'


def parameter(name, value, unit=""):
    return f'<define-parameter name="{name}" unit="{unit}">{value}</define-parameter>'


def call(name, *arguments):
    texts = (each if isinstance(each, str) else f'<float value="{each}"/>' for each in arguments)
    return f"<{name}>{''.join(texts)}</{name}>"


def events(names):
    return "".join(f'<event name="{name}"/>' for name in names)


def lone(value, *definitions):
    return model_of(tree(events("a"), event("a", value), *definitions), "xml")


TIME, X = "<system-mission-time/>", '<parameter name="x"/>'


def assert_agrees(model, oracle):
    wanted = [
        oracle.weight(oracle.where(lambda value, level=level: value < level))
        for level in range(1, oracle.levels)
    ]
    assert all(agrees(*pair) for pair in zip(figures(model), wanted, strict=True))


@pytest.mark.parametrize("seed", range(SEEDS))
def test_a_random_binary_model_keeps_its_meaning_both_ways(seed):
    model, oracle = random_models.binary(seed)
    assert_agrees(again(model, "yaml"), oracle)
    as_tree = again(model, "open-psa")
    assert_agrees(as_tree, oracle)
    assert_agrees(again(as_tree, "yaml"), oracle)


@pytest.mark.parametrize("seed", range(SEEDS // 2))
def test_a_random_multi_state_model_as_yaml(seed):
    model, oracle = random_models.multi_state(seed)
    assert_agrees(again(model, "yaml"), oracle)


@pytest.mark.parametrize("seed", range(SEEDS // 4))
def test_a_random_table_as_a_fault_tree(seed):
    rng = random.Random(seed)
    chances = [random_models.chances(rng, 2) for _ in range(rng.randint(1, 5))]
    table = {x: rng.randint(0, 1) for x in product((0, 1), repeat=len(chances))}
    model = model_of(f"{random_models.components_text(chances)}table: {list(table.values())}")
    assert_agrees(again(model, "open-psa"), Oracle(table.get, chances))


@needs_scram
@pytest.mark.parametrize("seed", range(36))
def test_scram_takes_a_random_model_and_agrees(seed, tmp_path):
    """No more seeds: on the next, SCRAM 0.16.2 finds a cut set that the truth table has not."""
    model, oracle = random_models.binary(seed)
    reliability.convert(model, tmp_path / "out.xml")
    wanted = float(oracle.weight(oracle.where(lambda value: not value)))
    (found,) = scram_probabilities(tmp_path / "out.xml").values()
    assert found == pytest.approx(wanted, rel=1e-5, abs=1e-14)  # SCRAM takes 1 − q in doubles


def bundled(path):
    options = {"data": CONFIGS / "data_centre_parts.csv"} if path.stem == "data_centre" else {}
    if path.suffix in (".gml", ".graphml", ".tsv"):
        options = {"terminals": "all"}
    return reliability.load(path, q=0.2, **options)


MODELS = [p for p in sorted([*CONFIGS.iterdir(), *SAMPLES.iterdir()]) if p.suffix != ".csv"]
REFUSALS = {
    ("open-psa", "ring"): "a network",
    ("open-psa", "wear"): "lognormal lifetime of 'b'",
    ("open-psa", "cooling.dft"): "gamma lifetime of 'c'",
    ("open-psa", "data_centre"): "the standby group 'generators'",
    ("open-psa", "pumping"): "upgrades",
    ("open-psa", "production"): "levels other than 0 and 1",
    ("yaml", "expressions"): "GLM with a probability on demand",
    ("yaml", "multi_valued"): "the functions y1, y2",
    ("yaml", "xfta"): "<histogram> in the value of 'rate'",
}


@to_both
@pytest.mark.parametrize("path", [p for p in MODELS if p.stem != "aliases"], ids=lambda p: p.name)
def test_every_bundled_model(path, to, tmp_path):
    model = bundled(path)
    refusal = REFUSALS.get((to, path.stem)) or REFUSALS.get((to, path.name))
    if to == "open-psa":
        kinds = {"Network": "a network", "Circuit": "a circuit"}
        refusal = refusal or kinds.get(type(model.structure).__name__)
        refusal = refusal or "multi-state" * any(each.states > 2 for each in model.components)
    if refusal:
        with pytest.raises(reliability.InputError, match=f"cannot hold .*{refusal}"):
            converted(model, to)
        return
    target = tmp_path / f"out.{SUFFIXES[to]}"
    notes = only(reliability.convert(model, target)).notes
    written = reliability.load(target)
    assert are_close(figures(model), figures(written))
    if path.parent == CONFIGS:
        assert not any("gives warnings" in note for note in notes)
    if to == "yaml":
        lines = [sorted(converted(each, to).text.split("\n")) for each in (model, written)]
        assert lines[0] == lines[1]
    elif shutil.which("scram") and path.parent == CONFIGS and not model.event_trees:
        found = scram_probabilities(target)
        assert are_close([found[name] for name in written.functions], figures(model), 1e-5)


@pytest.mark.parametrize("writer", [writer for writer, _ in WRITERS.values()])
def test_each_field_of_a_model_is_written_or_refused(writer):
    """When this fails, teach the writers the new field, and then add it to their lists."""
    known = [*NOT_CONTENT, *writer.FIELDS, *writer.REFUSED]
    assert sorted(known) == sorted(field.name for field in fields(Model))


def test_each_field_of_a_scenario_and_of_a_component_is_known():
    """transform/scenario.py applies the first, and each writer_values.py writes the second."""
    assert {field.name for field in fields(Scenario)} == {
        *("parameters", "house_events", "betas", "frequencies", "functions", "unfolded", "phase"),
        *("overrides", "default", "what_if", "input_ones", "order", "dynamic_values"),
        *("flight", "solver"),
    }
    assert {field.name for field in fields(Component)} == {
        *("name", "data", "distribution", "states", "state_names", "state_probabilities"),
        *("description", "place", "state_values", "count", "common_cause", "use"),
    }


TRAINS = """
name: Two trains
description: "Feed & <bleed>"
parameters:
  life: {value: 2 y, description: Mean life}
  d: 3
  share: 10%
assemblies:
  train:
    components:
      pump: {mtbf: life, mttr: 1 d, description: Feed pump}
      valve: {q: 0.03 / (d), count: 2}
    common_causes: {valves: {members: ["valve[*]"], beta: share}}
    blocks: {open: {structure: "any(valve[*])", description: A valve opens}}
    structure: pump & open & bus
components:
  bus: {fit: 50000}
  train: {use: train, count: 2}
  spare: {p: 0.7}
  fan: {rate: 1e-3, count: 3}
  late: {}
house_events: {out: {value: false, description: In maintenance}}
phases:
  running: {fraction: 0.9}
  service: {fraction: 0.1, set: {out: true}}
common_causes:
  fans: {members: [fan], alpha: [0.9, 0.07, 0.03]}
blocks:
  feed: any(train[*]) | spare & ~out
structure: feed & sum(fan[*]) >= 2 & late
"""
OPTIONS = [
    {},
    {"set": {"life": "100 h", "valves.beta": "0.3", "out": "true"}},
    {"set": {"train.count": 3, "*.pump.mttr": "2 h"}},
    {"set": {"train[1].pump.mtbf": "1 d"}},
    {"data": {"pump": {"q": 0.3}, "fan": {"count": 4}}},
    {"phase": "service"},
    {"failed": ["train[1]"], "working": ["spare"]},
    {"failed": ["train[*].pump"]},
    {"working": ["feed"]},
    {"function": ["train[2]"]},
    {"function": ["feed", "train[1].open"]},
]


@to_both
@pytest.mark.parametrize("options", OPTIONS, ids=str)
def test_options_are_part_of_what_is_written(options, to):
    model = model_of(TRAINS, q=0.05, **options)
    assert are_close(figures(model), figures(again(model, to)))


@to_both
def test_parameters_and_descriptions_stay_alive(to):
    model, change = model_of(TRAINS, q=0.05), {"set": {"life": 50, "d": 0.1, "share": 0.4}}
    written = again(model, to)
    assert are_close(*(figures(reliability.load(each, **change)) for each in (model, written)))
    assert written.description == "Feed & <bleed>"
    assert written.parameters["life"].description == "Mean life"
    assert written.descriptions["out"] == "In maintenance"
    rows = only(reliability.importance(written, "mif", time=1)).rows
    assert sum(row["description"] == "Feed pump" for row in rows) == 2
    assert only(reliability.availability(again(model, to, phase="service"), time=1)).phase


def test_yaml_keeps_copies_unless_they_differ():
    assert again(model_of(TRAINS, set={"train.count": 5}), "yaml").assemblies.keys() == {"train"}
    model = model_of(TRAINS, set={"train[1].pump.mttr": 1})
    assert "train[2].valve[1]" in again(model, "yaml").names
    assert "written one by one" in converted(model, "yaml").notes[0]


@needs_scram
@pytest.mark.parametrize("factors", ["beta: 0.1", "mgl: [0.1, 0.3]", "alpha: [0.9, 0.07, 0.03]"])
@pytest.mark.parametrize("data", ["q: 0.1", "p: 0.8", "rate: 1e-3", "mttf: 500, mttr: 40"])
def test_scram_agrees_on_common_causes(data, factors, tmp_path):
    model = model_of(
        f"components: {{a: {{{data}, count: 3}}}}\n"
        f"common_causes: {{all: {{members: [a], {factors}}}}}\nstructure: atleast(2, a[*])"
    )
    text = only(reliability.convert(model, tmp_path / "out.xml")).text
    assert ("<define-CCF-group" in text) == (data[0] in "pq")
    assert are_close(scram_probabilities(tmp_path / "out.xml").values(), figures(model), 1e-5)


@pytest.mark.parametrize("unit", ["h", "d", "y"])
@pytest.mark.parametrize(
    "data",
    [
        "rate: 0.02",
        "fit: 4e5",
        "fit: 3 /y",
        "mttf: x, mttr: 2 d",
        "rate: 1/x, test_interval: 0.3",
        "mtbf: x, test_interval: 0.3, first_test: 0.1, mttr: 0.05",
        "distribution: weibull, shape: 1.5, scale: x, location: 0.2",
        "p: 1e-20",
        "q: 1e-4 /h * x d",
    ],
)
def test_data_in_any_unit_of_time(data, unit):
    model = model_of(
        f"time_unit: {unit}\nparameters: {{x: 30}}\ncomponents: {{a: {{{data}}}}}\nstructure: ~a"
    )
    as_tree = again(model, "open-psa")
    for written in (as_tree, again(as_tree, "yaml")):
        assert are_close(figures(model, f"1.05{unit}"), figures(written, f"1.05{unit}"), 1e-10)


@to_both
@pytest.mark.parametrize(
    "value",
    [
        call("exponential", X, TIME),
        call("exponential", X, call("mul", TIME, 20)),
        call("exponential", X, 24),
        call("GLM", 0, X, 0.2, TIME),
        call("GLM", 0, X, 0, TIME),
        call("Weibull", 300, 2, X, TIME),
        call("periodic-test", X, 0.5, 30, 7, TIME),
        call("sub", 1, call("exp", call("neg", call("mul", X, 1e-30)))),
        call("div", call("sqrt", X), call("mean", 2, 4, X), call("log", 7)),
        call("sub", 1, call("sub", 1, X), call("pow", call("neg", X), 3)),
        '<parameter name="timed"/>',
    ],
)
@pytest.mark.parametrize("unit", ["", "years-1"])
def test_an_open_psa_value(value, unit, to):
    timed = parameter("timed", call("exponential", X, TIME))
    model = lone(
        value, parameter("x", '<float value="0.003"/>', unit * ("Weib" not in value)), timed
    )
    for change in ({}, {"x": 0.01}):
        ours, theirs = reliability.load(model, set=change), again(model, to, set=change)
        assert are_close(figures(ours, "99h"), figures(theirs, "99h"))


ODD = [
    "a b",
    "a_b",
    "a.b",
    "-a-",
    "a--b",
    "1",
    "0",
    "<<",
    "no",
    "and",
    'q"r\\',
    "é: #ß",
    "\x01",
    "A B",
]


@to_both
def test_odd_names_stay_apart(to, tmp_path):
    components = {name: {"q": (at + 1) / 100} for at, name in enumerate(ODD)}
    quoted = ['"' + name.replace("\\", "\\\\").replace('"', '\\"') + '"' for name in ODD]
    blocks = {"part1": f"atleast(11, {', '.join(quoted)})", "system": "if(part1, 01, 00)"}
    model = reliability.load({"components": components, "blocks": blocks, "structure": '~"system"'})
    target = tmp_path / f"out.{SUFFIXES[to]}"
    notes = only(reliability.convert(model, target)).notes
    written = reliability.load(target)
    assert are_close(figures(model), figures(written))
    assert any("does not allow are changed" in note for note in notes)
    originals = [each.description or each.name for each in written.components]
    assert originals == [name.replace("\x01", "\ufffd") if to != "yaml" else name for name in ODD]
    if to != "yaml" and shutil.which("scram"):
        scram(target, "--validate")


@to_both
@pytest.mark.parametrize("dont_care", [None, 0, 1])
@pytest.mark.parametrize("kind", ["fd", "fr", "fdr"])
def test_a_cover_with_rows_that_are_removed(kind, dont_care, to):
    rows = "1-- 11\n11- -1\n00- 00\n" + "011 -0\n" * (kind != "fr")
    text = f".i 3\n.o 2\n.ilb a b y\n.ob y z\n.type {kind}\n{rows}"
    for function in ((), "y"):
        model = model_of(text, "pla", p=0.3, dont_care=dont_care, function=function)
        assert are_close(figures(model), figures(again(model, to)))


@to_both
def test_tops_that_use_each_other_and_counting_gates(to):
    model = model_of("A + B X\nB 2 X Y -Z\nENDTREE\nPROCESS B A\n", "ftp", q=0.1)
    assert again(model, to).functions == ("B", "A")
    assert are_close(figures(model), figures(again(model, to)))
    counted = f'<cardinality min="1" max="2">{events("abcd")}</cardinality>'
    formula = call("iff", counted, call("imply", events("ab")), events("cc"))
    model = model_of(tree(formula), "xml", q=0.3)
    assert are_close(figures(model), figures(again(model, to)))


@to_both
def test_a_deep_formula(to, tmp_path):
    text = "".join(f"x{at} {'&|'[at % 2]} (" for at in range(1500)) + "y" + ")" * 1500
    model, target = model_of(f"structure: {text}", p=0.6), tmp_path / f"out.{SUFFIXES[to]}"
    reliability.convert(model, target)
    assert are_close(figures(model), figures(reliability.load(target)))
    if to != "yaml" and shutil.which("scram"):
        scram(target, "--validate")


@pytest.mark.parametrize("failing", ["links", "nodes", "both"])
def test_a_network_and_a_circuit(failing):
    model = reliability.load(SAMPLES / "ring.gml", terminals="all", failing=failing, q=0.1)
    assert are_close(figures(model), figures(again(model, "yaml")))
    fault = {"links": "flip", "nodes": "topology", "both": "stuck-at-1"}[failing]
    for path in (SAMPLES / "hierarchy.blif", SAMPLES / "tables.bench", CONFIGS / "adder.pla"):
        model = reliability.load(path, fault=fault, q=0.1)
        assert are_close(figures(model), figures(again(model, "yaml")))


SUBSTITUTION = (
    f'<define-substitution name="never"><hypothesis>{call("and", events("ab"))}</hypothesis>'
    '<target><constant value="false"/></target></define-substitution>'
)


def test_a_substitution():
    model = model_of(tree(call("or", events("abc")), SUBSTITUTION), "xml", q=0.5)
    assert figures(again(model, "open-psa")) == [0.625]
    with pytest.raises(reliability.InputError, match="YAML cannot hold the model's substitutions"):
        converted(model, "yaml")


TABLES = """
components: {a: {q: 0.1}, b: {q: 0.2}, c: {q: 0.3, count: 2}, flag: {q: 1}}
parameters: {often: 1e-4 /h}
fault_tree:
  gates: {g: a & b, h: "all(c[*]) | a & flag"}
event_trees:
  storm:
    frequency: often
    headings: [g, h, 'b | c[1]']
    sequences:
      safe: {path: S S -, end: ok, description: Nothing happens}
      late: {path: "- F S", end: damage}
      worst: {path: "- F F", end: damage}
  trip:
    frequency: 1.5
    headings: [h]
    sequences: {safe: {path: S, end: ok}, late: {path: F, end: leak}}
"""


@to_both
@pytest.mark.parametrize("change", [{}, {"trip.frequency": "2 /mo"}])
def test_event_trees_from_tables(change, to):
    model = model_of(TABLES, set=change)
    written = again(model, to)
    for each in (written, again(written, "yaml"), again(written, "open-psa")):
        assert each.time_unit == "h"
        assert are_close(figures(model), figures(each))
        for end in ("damage", "leak"):
            risks = (only(reliability.importance(m, "mif", end=end)).summary for m in (model, each))
            assert are_close(*([risk["frequency"]] for risk in risks))


def forked(heading, success, failure):
    paths = f'<path state="ok">{success}</path><path state="lost">{failure}</path>'
    return f'<fork functional-event="{heading}">{paths}</fork>'


def switch(value, direction="forward"):
    constant = f'<constant value="{value}"/>'
    return f'<set-house-event name="on" direction="{direction}">{constant}</set-house-event>'


def linked_trees(first, last):
    """The second tree asks the first one's heading again."""
    fails, works = (call("collect-formula", e) for e in (events("g"), call("not", events("g"))))
    other = call("collect-formula", call("or", events(["c", "on"])))
    one = forked("f", works + '<sequence name="s"/>', fails + first + '<sequence name="link"/>')
    two = forked("f", last + other + '<sequence name="t"/>', other + '<sequence name="u"/>')
    return xml(
        '<define-initiating-event name="i" event-tree="one"/>'
        '<define-event-tree name="one"><define-functional-event name="f"/>'
        '<define-sequence name="s"/><define-sequence name="link"><event-tree name="two"/>'
        f"</define-sequence><initial-state>{one}</initial-state></define-event-tree>"
        '<define-event-tree name="two"><define-functional-event name="f"/>'
        '<define-sequence name="t"/><define-sequence name="u"/>'
        f"<initial-state>{two}</initial-state></define-event-tree>"
        f'<define-gate name="g"><or>{events("a")}{call("and", events(["b", "on"]))}</or>'
        "</define-gate>"
        '<define-house-event name="on"><constant value="false"/></define-house-event>'
    )


FACTOR = call("collect-expression", 0.25)
STEPS = ["", FACTOR, switch("true"), switch("true", "backward"), switch("false", "both")]


@pytest.mark.parametrize(("first", "last"), list(product(STEPS, repeat=2)))
def test_event_trees_with_links_and_instructions(first, last):
    model = model_of(linked_trees(first, last), "xml", q=0.2)
    for change in ({}, {"on": True}):
        ours, theirs = reliability.load(model, set=change), again(model, "open-psa", set=change)
        assert are_close(figures(ours), figures(theirs))
    with pytest.raises(reliability.InputError, match="cannot hold the event tree 'i'"):
        converted(model, "yaml")


@needs_scram
def test_scram_agrees_on_sequences(tmp_path):
    model = model_of(
        "defaults: {q: 0.2}\nfault_tree: {gates: {g: a & b, h: a | c}}\nevent_trees:\n"
        "  i: {headings: [g, h], sequences: {s: S S, t: '- F', u: F S}}"
    )
    reliability.convert(model, tmp_path / "out.xml")
    found = scram_probabilities(tmp_path / "out.xml")
    assert [found[name] for name in "stu"] == pytest.approx([0.64, 0.36, 0])


@pytest.mark.parametrize(
    ("model", "to", "words"),
    [
        (lambda: model_of("structure: a + b"), "open-psa", "'system', which has levels"),
        (lambda: lone(call("min", X, 1), parameter("x", "<pi/>")), "yaml", "<min> in the value"),
        (lambda: lone(call("div", TIME, 1e6)), "yaml", "an expression in the mission time"),
        (lambda: example("half_adder", fault="flip", inputs="01"), "yaml", "`inputs=`"),
        (lambda: model_of(TRAINS, failed="fan[1]"), "yaml", "of the group 'fans'"),
        (lambda: model_of(TABLES, function="trip.late"), "yaml", "trip.late without the rest"),
    ],
)
def test_what_cannot_be_held_is_refused_by_name(model, to, words):
    with pytest.raises(reliability.InputError, match=words):
        converted(model(), to)


def test_a_group_that_shares_out_a_probability_in_time_is_refused():
    group = (
        f'<define-CCF-group name="g" model="beta-factor"><members>{events("ab")}</members>'
        f"{call('distribution', call('exponential', 0.01, TIME))}{call('factor', 0.1)}"
        "</define-CCF-group>"
    )
    model = model_of(tree(call("and", events("ab")), group), "xml")
    assert are_close(figures(model), figures(again(model, "open-psa")))
    with pytest.raises(reliability.InputError, match="a probability and not a rate"):
        converted(model, "yaml")


def test_the_command_writes_a_file_and_never_an_input(tmp_path):
    source, other = tmp_path / "a.yaml", tmp_path / "b.yaml"
    source.write_text("structure: a & b")
    other.write_text("components: {a: {q: 0.5}, b: {}}")
    (tmp_path / "link.yaml").symlink_to(other)
    done = run("convert", "a.yaml", "b.yaml", "--merge", "--q", "0.2", "-o", "c.xml", cwd=tmp_path)
    assert (done.returncode, done.stdout) == (0, "")
    assert figures(reliability.load(tmp_path / "c.xml")) == [0.6]
    assert run("convert", "c.xml", "--to", "yaml", cwd=tmp_path).stdout.startswith("components:")
    before = {path: path.read_bytes() for path in tmp_path.iterdir()}
    for arguments, words in [
        ("a.yaml b.yaml --merge -o link.yaml", "would overwrite an input"),
        ("a.yaml c.xml -o d.yaml", "can hold one model"),
        ("a.yaml -o d.pla", "--to yaml"),
        ("a.yaml -o d.xml --to yaml", "suffix"),
        ("a.yaml -o d.yaml --format json", "--format"),
        (f"{CONFIGS / 'plant.yaml'} -o c.xml", "multi-state component 'intake'"),
    ]:
        done = run("convert", *arguments.split(), cwd=tmp_path)
        assert done.returncode == 2
        assert words in done.stderr
    with pytest.raises(reliability.InputError, match="would overwrite an input"):
        reliability.convert(reliability.load(source), source)
    assert before == {path: path.read_bytes() for path in tmp_path.iterdir()}


@to_both
@pytest.mark.parametrize(
    ("deviate", "spread"),
    [
        (call("uniform-deviate", 0.1, X), 0.3),
        (call("normal-deviate", X, 0.01), 0.01),
        (call("gamma-deviate", 2, call("div", X, 10)), 0.03),
        (call("beta-deviate", X, 7), 7),
        (call("lognormal-deviate", X, 3, 0.95), 3),
        (call("lognormal-deviate", X, 3, 0.99), 3 ** (1.6448536270 / 2.3263478740)),
        (call("lognormal-deviate", -4, X), math.exp(1.6448536270 * 0.3)),
    ],
)
def test_a_deviate_keeps_its_mean_and_its_spread(deviate, spread, to):
    model = lone(call("mul", 0.5, deviate), parameter("x", '<float value="0.3"/>'))
    written = again(model, to)
    assert are_close(figures(model), figures(written))
    if to == "yaml":
        steps = written.parameters["a_deviate"].value.steps
        *_, (_, places) = calls(steps)
        second = Constants(written.parameters).number(steps[places[1]])
        assert float(second) == pytest.approx(spread, rel=1e-9)


def test_a_lognormal_keeps_its_median():
    keys = "{distribution: lognormal, median: 0.001, error_factor: wide}"
    model = model_of(f"parameters: {{wide: 3, x: {keys}}}\ndefaults: {{q: x}}\nstructure: a")
    assert keys in converted(model, "yaml").text
    assert are_close(figures(model), figures(again(again(model, "open-psa"), "yaml")))
