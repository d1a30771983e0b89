"""From standby groups, crews and ride-through in YAML to a system's `Dynamics`."""

import json
from itertools import product

import jsonschema
import pytest
import yaml

import reliability_cli as reliability
from reliability_cli.model.event_trees import Collected
from reliability_cli.model.structures import dependencies
from reliability_cli.transform.dynamics.signature import changed_dynamics
from reliability_cli.transform.other_functions import resolve_sequences
from reliability_cli.transform.resolve import resolve
from reliability_cli.transform.variation import Variation, structural_values
from tests.helpers import ROOT, model_of

SITE = """
parameters: {battery: 10 min, fitters: 1}
components:
  grid: {mttf: 6 mo, mttr: 2 h}
  diesel: {mttf: 1000 h, mttr: 24 h, count: 3, start_failure: 1%, dormancy: 0.01}
standby:
  diesels: {members: "diesel[*]", need: 2, description: Diesel sets}
  supply: {members: [grid, diesels]}
crews:
  shop: {members: "diesel[*]", size: fitters, priority: true}
blocks:
  power: {structure: supply, ride_through: battery}
structure: power
upgrades:
  more: {cost: 1, set: {shop.size: 2, diesels.need: 1, power.ride_through: 1 h}}
"""
STAGES = """
assemblies:
  stage:
    components: {u: {mttf: 100, mttr: 1, count: 3}}
    standby: {pair: {members: u}}
    crews: {fitter: {members: "u[*]"}}
    structure: pair
components: {s: {use: stage, count: 2}}
structure: all(s[*])
"""
REPAIRED = "defaults: {mttf: 100, mttr: 1}\n"
PAIR = "standby: {pair: {members: [a, b]}}\nstructure: pair\n"


def contents(model):
    system = resolve(model)
    return {
        group.name: [sorted(system.variables[i].name for i in part) for part in group.contents]
        for group in system.dynamics.groups
    }


def cut_sets(model):
    return {frozenset(row["set"]) for row in reliability.cutsets(model)[0].rows}


def test_an_ordinary_model_has_no_dynamics():
    assert resolve(model_of(REPAIRED + "structure: a | b")).dynamics is None
    block = "blocks: {x: {structure: a | b, ride_through: 0 min}}\nstructure: x"
    assert resolve(model_of(REPAIRED + block)).dynamics is None


def test_a_site_is_resolved():
    model = model_of(SITE)
    system = resolve(model)
    dynamics = system.dynamics
    diesels = [f"diesel[{number}]" for number in (1, 2, 3)]
    assert contents(model) == {
        "diesels": [[name] for name in diesels],
        "supply": [["grid"], diesels],
    }
    assert [group.need for group in dynamics.groups] == [2, 1]
    assert dynamics.crews == (("shop", (1, 2, 3), 1, True),)
    assert dynamics.ride_throughs["power"].point == pytest.approx(1 / 6)
    assert [dynamics.dormancy[index].point for index in range(4)] == [0, 0.01, 0.01, 0.01]
    assert dynamics.start_failure[3].point == 0.01
    assert not system.warnings
    assert any("noticed at once" in note for note in model.notes)


def test_cut_sets_are_those_of_the_logic():
    text = "standby: {g: {members: [a, b, c], need: 2}}\n"
    pairs = {frozenset(pair) for pair in ("ab", "ac", "bc")}
    assert cut_sets(model_of(text + "structure: g")) == pairs
    assert cut_sets(model_of(text + "fault_tree: {top: g}")) == pairs
    gates = "fault_tree: {top: t, gates: {t: 'pand(a, b) | por(c, d)'}}"
    assert cut_sets(model_of(gates)) == {frozenset("ab"), frozenset("c")}


def test_the_schema_takes_the_new_keys():
    schema = json.loads((ROOT / "reliability_cli/formats/yaml/model.schema.json").read_text())
    for text in (SITE, STAGES):
        jsonschema.validate(yaml.safe_load(text), schema)


@pytest.mark.parametrize(
    ("structure", "expected"),
    [
        ("g", [["a", "c"], ["b"]]),
        ("x | y", [["a", "c"], ["b"]]),  # The members stand for the group.
        ("g & c", [["a"], ["b"]]),
    ],
)
def test_what_is_shared_keeps_running(structure, expected):
    text = "blocks: {x: a & c & bus, y: b & bus}\nstandby: {g: {members: [x, y]}}\n"
    assert contents(model_of(f"{REPAIRED}{text}structure: {structure}")) == {"g": expected}


@pytest.mark.parametrize(
    ("structure", "stopped"),
    [("outer", ["a", "b"]), ("outer & (a | c)", ["b"]), ("grid + a + b >= 1", ["a", "b"])],
)
def test_an_inner_group_stops_with_its_outer_member(structure, stopped):
    text = "standby: {inner: {members: [a, b]}, outer: {members: [grid, inner]}}\n"
    model = model_of(f"{REPAIRED}{text}structure: {structure}")
    assert contents(model)["outer"] == [["grid"], stopped]


def test_the_chosen_function_changes_nothing_that_runs():
    text = "blocks: {x: a & c, y: b, probe: c}\nstandby: {g: {members: [y, x]}}\n"
    whole = model_of(f"{REPAIRED}{text}structure: g & probe")
    for function in ("g", "x", "probe"):
        assert contents(reliability.load(whole, function=function)) == {"g": [["b"], ["a"]]}


def test_a_common_cause_is_in_the_member_but_never_stops():
    model = model_of(REPAIRED + PAIR + "common_causes: {both: {members: [a, b], beta: 10%}}")
    assert contents(model) == {"pair": [["a"], ["b"]]}
    logic = resolve(model).dynamics.logic.nodes
    (group,) = resolve(model).dynamics.groups
    causes = [[logic[leaf].name for leaf in logic[member].arguments] for member in group.members]
    assert causes == [["a", "[a b]"], ["b", "[a b]"]]


def truth(nodes, position, values):
    node = nodes[position]
    inputs = [truth(nodes, argument, values) for argument in node.arguments]
    if node.operation == "component":
        return values[node.name]
    if node.operation == "constant":
        return node.value
    if node.operation == "atleast":
        return sum(inputs) >= node.value
    rules = {"not": lambda x: not x[0], "or": any, "xor": lambda x: sum(x) % 2}
    return rules.get(node.operation, all)(inputs)


@pytest.mark.parametrize("whole", ["structure: t", "fault_tree: {top: t}"])
@pytest.mark.parametrize("inner", ["structure: g", "structure: g ^ 0", "fault_tree: {top: g}"])
def test_a_group_means_the_same_in_either_polarity(whole, inner):
    model = model_of(
        f"{REPAIRED}assemblies:\n  unit:\n    standby: {{g: {{members: [a, b, c], need: 2}}}}\n"
        f"    {inner}\ncomponents: {{t: {{use: unit}}}}\n{whole}"
    )
    dynamics = resolve(model).dynamics
    logic, (root,) = dynamics.logic, dynamics.logic.roots.values()
    for sound in product([False, True], repeat=3):
        values = {f"t.{name}": works != logic.fault_tree for name, works in zip("abc", sound)}
        members = dynamics.groups[0].members
        assert tuple(bool(truth(logic.nodes, member, values)) for member in members) == sound
        assert (bool(truth(logic.nodes, root, values)) != logic.fault_tree) == (sum(sound) >= 2)


def test_a_ride_through_in_a_negated_assembly_stays_on_the_path():
    model = model_of(
        REPAIRED
        + "assemblies:\n  unit:\n    blocks: {x: {structure: a + b >= 1, ride_through: 1}}\n"
        "    structure: x & c\ncomponents: {t: {use: unit}}\nfault_tree: {top: t}"
    )
    logic = resolve(model).dynamics.logic
    used = dependencies(logic.nodes, logic.roots.values())
    assert [logic.nodes[at].name for at in used if logic.nodes[at].operation == "ride_through"] == [
        "t.x"
    ]


def test_sequences_keep_the_dynamics():
    model = model_of(
        "defaults: {rate: 1e-3}\nstandby: {pair: {members: [a, b]}}\n"
        "event_trees: {trip: {headings: [pair], sequences: {ok: S, bad: F}}}"
    )
    dynamics = resolve_sequences(model, {"bad": ((Collected("pair"),),)}).dynamics
    assert "bad" in dynamics.logic.roots
    assert [group.name for group in dynamics.groups] == ["pair"]
    assert not model.warnings


@pytest.mark.parametrize(
    ("setting", "needs"),
    [
        ("pair.need", [2, 2]),
        ("stage.pair.need", [2, 2]),
        ("s.pair.need", [2, 2]),
        ("s[*].pair.need", [2, 2]),
        ("*.need", [2, 2]),
        ("s[2].pair.need", [1, 2]),
    ],
)
def test_set_reaches_the_groups_of_instances(setting, needs):
    system = resolve(model_of(STAGES, set={setting: 2}))
    assert [group.need for group in system.dynamics.groups] == needs
    assert [crew.name for crew in system.dynamics.crews] == ["s[1].fitter", "s[2].fitter"]


def test_the_last_setting_wins():
    model = model_of(STAGES, set={"s[1].pair.need": 2, "pair.need": 3})
    model = reliability.load(model, set={"s[1].pair.need": 1})
    assert [group.need for group in resolve(model).dynamics.groups] == [1, 3]


def test_set_gives_a_block_a_ride_through_but_a_pattern_does_not():
    text = REPAIRED + "blocks: {x: a | b}\nstructure: x & c"
    dynamics = resolve(model_of(text, set={"x.ride_through": "30 min"})).dynamics
    assert dynamics.ride_throughs["x"].point == 0.5
    with pytest.raises(reliability.InputError, match="matches nothing"):
        model_of(text, set={"*.ride_through": 1})
    with pytest.raises(reliability.InputError, match=r"(?i)put a in a block"):
        model_of(text, set={"a.ride_through": 1})


def test_a_size_is_structural_and_a_ride_through_varies():
    model = model_of(SITE)
    variation = Variation(resolve(model), ["battery", "fitters"])
    assert list(variation.dynamic_values) == ["power"]
    sources = [variation.sources_in(value.steps) for value in structural_values(model)]
    assert set().union(*sources) == {"fitters"}


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("standby: {g: {members: [a, b]}, h: {members: [b, c]}}\nstructure: g & h", "'b' is a mem"),
        ("standby: {g: {members: [a, a]}}\nstructure: g", "'a' is a member of 'g' already"),
        ("standby: {g: {members: [a, h]}, h: {members: [b, g]}}\nstructure: g", "in a loop"),
        ("standby: {g: {members: [a, b], need: 3}}\nstructure: g", "line 2: .* needs 3 of 2"),
        ("standby: {g: {members: [a, b], need: 1.5}}\nstructure: g", "whole number"),
        ("standby: {g: {members: []}}\nstructure: g", "lacks a member"),
        ("standby: {g: {members: [a, b]}}\nblocks: {g: a}\nstructure: g", "both a standby group"),
        ("crews: {x: {members: [a]}, y: {members: [a]}}\nstructure: a", "member of 'x' already"),
        ("crews: {x: {members: [z]}}\nstructure: a", "'z' of the crew 'x' is no component"),
        ("crews: {x: {members: [a], size: 0}}\nstructure: a", "size of 'x' is 0"),
        ("crews: {x: {members: [a], priority: [a]}}\nstructure: a", "no truth value"),
        ("components: {a: {rate: 1}}\ncrews: {x: {members: a}}\nstructure: a", "has no `mttr`"),
        ("components: {a: {}, b: {rate: 1e-6, test_interval: 99}}\n" + PAIR, "b has proof tests"),
        (
            "components: {a: {rate: 1e-6, test_interval: 99, mttr: 1}}\n"
            "crews: {x: {members: a}}\nstructure: a",
            "proof tests, which cannot be analysed in the crew",
        ),
        (
            "blocks: {x: {structure: a, ride_through: 1}, y: {structure: x & b, ride_through: 2}}\n"
            "structure: y",
            "another `ride_through` within it",
        ),
        ("blocks: {x: {structure: a + b, ride_through: 1}}\nstructure: x", "other than 0 and 1"),
        ("blocks: {x: {structure: a, ride_through: -1}}\nstructure: x", "0 or more"),
        ("blocks: {x: {structure: a, ride_through: 1 /h}}\nstructure: x", "where a time belongs"),
        ("fault_tree: {top: t, gates: {t: 'pand(a, b)'}}", "a, b is repaired"),
        ("structure: pand(a, b)", "`fault_tree`"),
        ("structure: standby(a, b)", "`standby: "),
        (
            "components: {a: {frequency: 1}, b: {rate: 1}}\n"
            "fault_tree: {top: t, gates: {t: 'por(a, b)'}}",
            "a is an initiator",
        ),
        ("crews: {x: {members: l}}\nnetwork: {terminals: all, links: {l: [p, q]}}", "goes with"),
    ],
)
def test_refusals(text, message):
    with pytest.raises(reliability.InputError, match=message):
        model_of(REPAIRED + text)


def test_flights_and_formulas_refuse_dependent_components():
    with pytest.raises(reliability.InputError, match="`flight=` cannot"):
        model_of(REPAIRED + PAIR, flight="2 h")
    with pytest.raises(reliability.InputError, match="dependent"):
        reliability.formula(model_of(REPAIRED + PAIR))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("components: {a: {rate: 1, dormancy: 0.1}}\nstructure: a", "`dormancy` of a has no"),
        ("components: {a: {rate: 1, start_failure: 1%}, b: {rate: 1}}\n" + PAIR, "of a has no"),
        (REPAIRED + "standby: {g: {members: [a, b]}}\nstructure: a", "nothing uses b"),
        (
            REPAIRED + "blocks: {y: b & c}\nstandby: {g: {members: [a, y]}}\nstructure: a | b & c",
            "y of the standby group 'g' always runs",
        ),
        ("defaults: {rate: 1}\nfault_tree: {top: t, gates: {t: 'pand(a, a)'}}", "stands twice"),
        (
            "defaults: {mttf: 1 y, mttr: 2 h}\nblocks: {x: {structure: a, ride_through: 10}}\n"
            "structure: x",
            "`ride_through` of 'x' has no unit, so it is 10 h",
        ),
    ],
)
def test_warnings(text, message):
    (warning,) = resolve(model_of(text)).warnings
    assert message in warning.cause


def test_members_with_like_data_and_a_crews_other_work_get_no_warning():
    text = (
        "components:\n  a: {mttf: 99, mttr: 1, start_failure: 1%}\n"
        "  b: {mttf: 99, mttr: 1, start_failure: 1%}\n  other: {mttf: 99, mttr: 1, count: 2}\n"
        "crews: {x: {members: [a, b, other]}}\n"
    )
    assert not resolve(model_of(text + PAIR)).warnings


@pytest.mark.parametrize(
    ("text", "settings"),
    [
        (SITE, {}),
        (SITE, {"diesels.need": 1, "shop.size": 3, "power.ride_through": "2 h"}),
        (STAGES, {"pair.need": 2}),
        (STAGES, {"s[2].pair.need": 2, "s[1].fitter.size": 2, "s[1].pair.ride_through": 1}),
        ("defaults: {rate: 1}\nfault_tree: {top: t, gates: {t: 'pand(a, por(b, c & d))'}}", {}),
    ],
)
def test_yaml_is_written_and_read_back(text, settings):
    model = model_of(text, set=settings)
    again = model_of(reliability.convert(model, to="yaml")[0].text)
    old, new, function = resolve(model), resolve(again), model.functions[0]
    assert changed_dynamics(old, new, function, function) == []
    times = [{k: q.point for k, q in side.dynamics.ride_throughs.items()} for side in (old, new)]
    assert times[0] == times[1]
    assert [set(upgrade.changes.settings) for upgrade in again.upgrades] == [
        set(upgrade.changes.settings) for upgrade in model.upgrades
    ]
    with pytest.raises(reliability.InputError, match=r"Open-PSA cannot hold (the standby|a pand)"):
        reliability.convert(model, to="open-psa")


def test_convert_refuses_what_would_change_the_dependence():
    for options in ({"failed": ["grid"]}, {"function": "diesels"}):
        with pytest.raises(reliability.InputError, match="dependent components"):
            reliability.convert(model_of(SITE, **options), to="yaml")


def test_convert_refuses_a_failed_initiator():
    text = (
        "components: {i: {frequency: 1}, j: {frequency: 1}}\nfault_tree: {top: t, gates: {t: i|j}}"
    )
    with pytest.raises(reliability.InputError, match="the initiator i"):
        reliability.convert(model_of(text, failed=["i"]), to="yaml")


@pytest.mark.parametrize(
    ("old", "new", "kinds"),
    [
        (PAIR, PAIR.replace("pair", "both"), []),
        (PAIR, PAIR.replace("a, b", "b, a"), ["standby groups"]),
        ("structure: a | b\n", PAIR, ["standby groups"]),
        (PAIR, PAIR + "crews: {x: {members: [a, b]}}", ["crews"]),
        (PAIR, PAIR.replace("]}", "], ride_through: 1}"), ["ride-through or gates of order"]),
    ],
)
def test_a_change_of_dynamics_is_told(old, new, kinds):
    systems = [resolve(model_of(REPAIRED + text)) for text in (old, new)]
    assert changed_dynamics(*systems, "system", "system") == kinds
