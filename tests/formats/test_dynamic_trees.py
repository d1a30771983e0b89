"""The dynamic gates of Galileo and of Storm's JSON."""

import json
import random
from itertools import combinations

import pytest

import reliability_cli as reliability
from reliability_cli.transform.dynamics.signature import changed_dynamics
from reliability_cli.transform.resolve import resolve
from tests.helpers import model_of


def tree(gates, events="a b c d", data="lambda=1 dorm=0.5"):
    """`events` have the same data, unless `gates` defines them. Those not in use are left out."""
    used = gates.replace(";", " ").split()
    defined = [statement.split()[0] for statement in gates.split(";") if statement.strip()]
    rest = [f"{name} {data};" for name in events.split() if name in used and name not in defined]
    return model_of(f"toplevel t;\n{gates}\n{' '.join(rest)}", "dft")


def dormancies(model):
    system = resolve(model)
    return {system.variables[i].name: q.point for i, q in system.dynamics.dormancy.items()}


def modules(model):
    system = resolve(model)
    return [
        ["".join(sorted(system.variables[i].name for i in module.variables)) for module in inputs]
        for inputs in system.dynamics.spare_gates.values()
    ]


@pytest.mark.parametrize(
    ("gates", "expected"),
    [
        ("t wsp a b c;", [["", "b", "c"]]),
        ("t wsp a g; g or b c;", [["", "bc"]]),
        ("t or s b; s wsp a g; g or b c;", [["", ""]]),  # The module touches the top's.
        ("t wsp a s; s wsp b c;", [["b", "c"], ["", ""]]),  # A module ends at the next spare gate.
        ("t wsp s c; s wsp a b;", [["", "b"], ["", "c"]]),
        ("t wsp a g h; g or b c; h or c d;", [["", "bc", "cd"]]),  # These overlap.
        ("t wsp a b; g and b c; f fdep g a;", [["", "bc"]]),  # A gate connects c to the spare.
        ("t wsp a b; f fdep c b;", [["", "b"]]),  # A dependency connects nothing.
    ],
)
def test_modules(gates, expected):
    assert modules(tree(gates)) == expected


def test_a_dormant_spare_gate_is_in_the_module_above():
    gates = resolve(tree("t wsp a s; s wsp b c;")).dynamics.spare_gates
    inner, outer = gates
    assert [module.spare_gates for module in gates[outer]] == [set(), {inner}]


@pytest.mark.parametrize(
    ("gate", "data", "dormancy", "warning"),
    [
        ("csp", "", 0, ""),
        ("hsp", "", 1, ""),
        ("wsp", "", 1, "b is a spare with no `dorm`"),
        ("spare", "dorm=0.2", 0.2, ""),
        ("csp", "dorm=0.2", 0.2, "b is under a csp"),
        ("hsp", "dorm=0", 0, "b is under an hsp"),
        ("wsp", "dorm=0.2 phases=3 interval=2", 0.2, ""),
    ],
)
def test_dormancy(gate, data, dormancy, warning):
    model = tree(f"t {gate} a b;", data=f"lambda=1 {data}")
    assert dormancies(model) == {"b": dormancy}
    causes = [problem.cause[: len(warning)] for problem in resolve(model).warnings]
    assert causes == ([warning] if warning else [])


def test_dependencies_and_restrictions():
    model = tree("t or g f; g and a b; f fdep c b a; p pdep=0.3 g d; s seq a d; m mutex c d;")
    system = resolve(model)
    dynamics, names = system.dynamics, system.names
    assert [
        (dynamics.logic.nodes[rule.trigger].name, [names[i] for i in rule.dependents])
        for rule in dynamics.dependencies
    ] == [("c", ["b", "a"]), ("g", ["d"])]
    assert dynamics.dependencies[0].probability is None
    assert dynamics.dependencies[1].probability.point == 0.3
    assert [(rule.name, rule.kind) for rule in dynamics.restrictions] == [
        ("s", "seq"),
        ("m", "mutex"),
    ]
    changed = resolve(reliability.load(model, set={"p.pdep": "50%"}))
    assert changed.dynamics.dependencies[1].probability.point == 0.5


@pytest.mark.parametrize("seed", range(25))
def test_cut_sets_follow_dependencies_through_loops(seed):
    rng, events = random.Random(seed), "abcdef"
    gates = {name: rng.sample(events, 2) for name in "ghk"}
    rules = [(rng.choice([*events, *gates]), rng.sample(events, 2)) for _ in range(4)]
    top = rng.sample(events, 3)

    def fails(failed):
        failed = set(failed)
        for _ in events:
            for trigger, dependents in rules:
                if failed.issuperset(gates.get(trigger, [trigger])):
                    failed.update(dependents)
        return failed.issuperset(top)

    subsets = [set(s) for size in range(7) for s in combinations(events, size) if fails(s)]
    minimal = {frozenset(s) for s in subsets if not any(other < s for other in subsets)}
    text = f"t pand {' '.join(top)};"
    text += "".join(f"{name} and {' '.join(inputs)};" for name, inputs in gates.items())
    text += "".join(f"f{n} fdep {rule[0]} {' '.join(rule[1])};" for n, rule in enumerate(rules))
    rows = reliability.cutsets(tree(text, " ".join(events)))[0].rows
    assert {frozenset(row["set"]) for row in rows} == minimal


@pytest.mark.parametrize(
    ("gates", "message"),
    [
        ("t pand a b; f fdep c a b;", "one failure can trigger both 'a' and 'b'"),
        ("t or g h; g wsp a c; h wsp b c; f fdep d a b;", "their order may matter"),
        ("t and a b f; f fdep c a;", "'f' is a fdep, which has no output"),
        ("t wsp a b; b prob=0.1 dorm=0;", "its `dorm` has no effect"),
        ("t and a b; f fdep c d;", "does not depend on f, c, d"),
        ("t and a b; f fdep c a b;", ""),
        ("t pand a b; f fdep c a; g fdep d b;", ""),
        ("t wsp a c; g wsp b c;", ""),  # It can take the spare, so it matters.
        ("t pand<= a b;", ""),
    ],
)
def test_warnings(gates, message):
    warnings = resolve(tree(gates)).warnings
    assert [message in warning.cause for warning in warnings] == ([True] if message else [])


@pytest.mark.parametrize(
    ("gates", "message"),
    [
        ("t wsp a b; b lambda=1 repair=9 dorm=0;", "b is repaired, but the events of a spare gate"),
        ("t and a b; f fdep c a; c lambda=1 repair=9;", "c is repaired"),
        ("t or a g; g and b c; f fdep a g;", "fails 'g', which is a gate"),
        ("t or a s; s seq b c;", "'s' is a seq, which has no output"),
        ("t fdep a b;", "the top event 't' is a fdep"),
        ("t or a b; f fdep a;", "no dependent event"),
        ("t or a b; f pdep a b;", "has no probability"),
        ("t or a b; f pdep=2 a b;", "between 0 and 1"),
        ("t wsp a b; b lambda=1 dorm=-1;", "dorm of 'b' is -1"),
    ],
)
def test_refusals(gates, message):
    with pytest.raises(reliability.InputError, match=message):
        tree(gates)


def test_storms_json_means_the_same():
    gates = [
        {"id": "t", "type": "pand", "inclusive": True, "children": ["s", "c"]},
        {"id": "s", "type": "spare", "children": ["a", "b"]},
        {"id": "f", "type": "pdep", "probability": 0.3, "children": ["d", "c"]},
        {"id": "m", "type": "mutex", "children": ["a", "d"]},
    ]
    events = [{"id": name, "type": "be", "rate": 1, "dorm": 0.5} for name in "abcd"]
    nodes = [{"data": {**node, "name": node["id"]}} for node in gates + events]
    storm = model_of(json.dumps({"toplevel": "t", "nodes": nodes}), "json")
    galileo = tree("t pand s c; s wsp a b; f pdep=0.3 d c; m mutex a d;")
    assert changed_dynamics(resolve(storm), resolve(galileo), "t", "t") == []
    assert dormancies(storm) == {"b": 0.5}
    assert resolve(storm).dynamics.dependencies[0].probability.point == 0.3


def test_spares_that_share_nothing_become_standby_groups():
    text = reliability.convert(tree("t pand s d; s wsp a g; g or b c;"), to="yaml")[0].text
    assert "s: {members: [a, g], need: 1}" in text
    assert dormancies(model_of(text)) == {"a": 0, "b": 0.5, "c": 0.5}


@pytest.mark.parametrize(
    ("gates", "name"),
    [
        ("t or g h; g wsp a c; h wsp b c;", "spare gate 'g'"),
        ("t or s b; s wsp a g; g or b c;", "spare gate 's'"),
        ("t and a b; f fdep c a;", "dependency 'f'"),
        ("t and a b; s seq a b;", "sequence enforcer 's'"),
    ],
)
def test_yaml_refuses_the_others_by_name(gates, name):
    with pytest.raises(reliability.InputError, match=f"YAML cannot hold the {name}"):
        reliability.convert(tree(gates), to="yaml")
