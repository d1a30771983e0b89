"""Common causes, phases and substitutions, against the truth table."""

import math
import random
from fractions import Fraction
from itertools import combinations, product

import pytest
from pytest import approx

import reliability_cli as reliability
from tests import random_models
from tests.analysis.test_against_oracle import check_importance
from tests.formats.test_openpsa import TIME
from tests.helpers import column, first_row, model_of, only
from tests.oracle import Oracle, agrees, ratio
from tests.transform.test_values import xml

F = Fraction
GROUPS = {  # the factors, and the share of an event of each size, worked out by hand
    "beta": ("0.1", {1: F("0.9"), 3: F("0.1")}),
    "mgl": (["0.1", "0.3"], {1: F("0.9"), 2: F("0.035"), 3: F("0.03")}),
    "alpha": (["0.95", "0.04", "0.01"], {1: F(95, 106), 2: F(4, 106), 3: F(3, 106)}),
    "phi": (["0.8", "0.15", "0.05"], {1: F("0.8"), 2: F("0.15"), 3: F("0.05")}),
}


def unavailability(model, **options):
    return first_row(reliability.availability(model, **options))["unavailability"]


def with_group(seed):
    """x0, x1 and x2 are a group; x3 is not. The oracle has a variable for each event."""
    rng = random.Random(seed)
    kind, q = rng.choice(list(GROUPS)), rng.choice(["0.2", "1e-9"])
    factors, shares = GROUPS[kind]
    operations = ["and", "or", "atleast"] + ["not", "xor"] * (seed % 3 == 0)
    text, function = random_models.expression(rng, lambda: rng.randrange(4), operations, 2, [])
    tree = {"fault_tree": {"top": "top", "gates": {"top": text}}}
    table = {"table": [function(x) for x in product((0, 1), repeat=4)]}
    section = rng.choice([{"structure": text}, tree, table])
    subsets = [each for k in shares if k > 1 for each in combinations(range(3), k)]

    def expanded(x):
        states = [
            x[i] and all(x[4 + at] for at, own in enumerate(subsets) if i in own) for i in range(4)
        ]
        return 1 - function([1 - s for s in states]) if section is tree else function(states)

    failing = [F(q) * shares[1]] * 3 + [F("0.3")] + [F(q) * shares[len(each)] for each in subsets]
    model = reliability.load(
        {
            "components": {**{f"x{at}": {"q": q} for at in range(3)}, "x3": {"q": 0.3}},
            "common_causes": {"g": {"members": ["x0", "x1", "x2"], kind: factors}},
            **section,
        }
    )
    return model, Oracle(expanded, [[each, 1 - each] for each in failing]), subsets


@pytest.mark.usefixtures("engine")
@pytest.mark.parametrize("seed", range(24))
def test_common_causes_are_components(seed):
    model, oracle, subsets = with_group(seed)
    result = only(reliability.importance(model, "all"))
    names = [row["component"] for row in result.rows]
    assert names[4:] == [f"[{' '.join(f'x{at}' for at in each)}]" for each in subsets]
    for row, wanted in zip(result.rows, oracle.measures(1).values()):
        assert all(agrees(row[name], value) for name, value in wanted.items()), row
    found = {frozenset(each) for each in column(reliability.cutsets(model), "set")}
    assert found == {frozenset(n for n, s in zip(names, x) if not s) for x in oracle.cut_vectors(1)}


@pytest.mark.parametrize("seed", range(16))
def test_a_member_and_a_group_as_a_whole(seed):
    model, oracle, subsets = with_group(seed)
    wholes = [[i, *(4 + at for at, own in enumerate(subsets) if i in own)] for i in range(4)]
    wholes.append([0, 1, 2, *range(4, 4 + len(subsets))])
    rows = [
        row for by in ("member", "group") for row in only(reliability.importance(model, by=by)).rows
    ]
    down = oracle.where(lambda value: not value)
    u = oracle.weight(down)
    assert len(rows) == 5
    for row, events in zip(rows, wholes):
        q = 1 - math.prod(oracle.chances[i][1] for i in events)
        joint = oracle.weight([x for x in down if not all(x[i] for i in events)])
        if_none = (u - joint) / (1 - q)
        assert agrees(row["dif"], ratio(joint, u)) and agrees(row["raw"], ratio(joint / q, u))
        assert agrees(row["rrw"], ratio(u, if_none)) and agrees(
            row["mif"], joint / q - if_none, 1e-9
        )
        mended = {x: tuple(1 if i in events else state for i, state in enumerate(x)) for x in down}
        decisive = [x for x in down if mended[x] not in down]
        assert agrees(row["ci"], ratio(oracle.weight(decisive), u), 1e-9)


def test_a_rate_is_shared_out_with_its_repair_and_in_each_instance():
    pair = {
        "components": {"a": {"mtbf": "1000 h", "mttr": 10}, "b": {"fit": 1e6, "mttr": 10}},
        "common_causes": {"g": {"members": ["a", "b"], "beta": "10%"}},
        "structure": "a | b",
    }
    outer = {"assemblies": {"pair": pair}, "components": {"u": {"use": "pair", "count": 2}}}
    model = reliability.load({**outer, "structure": "any(u[*])"})
    own, common = 9e-4 / 0.1009, 1e-4 / 0.1001
    assert unavailability(model) == approx((common + (1 - common) * own**2) ** 2)
    assert unavailability(reliability.load(model, set={"g.beta": 0})) == approx(101**-4)
    assert unavailability(reliability.load(model, failed=["[u[1].a u[1].b]", "u[2].*"])) == 1


def test_links_of_a_network_share_a_duct():
    text = "defaults: {q: 0.1}\ncommon_causes: {duct: {members: [a, b], beta: 0.5}}\n"
    model = model_of(text + "network: {terminals: [s, t], links: {a: [s, t], b: [s, t]}}")
    assert unavailability(model) == approx(0.05 + 0.95 * 0.05**2)


def test_a_large_group():
    def group(**factors):
        components = {"a": {"q": 0.01, "count": 3000 if "beta" in factors else 11}}
        causes = {"g": {"members": ["a[*]"], **factors}}
        return reliability.load(
            {"components": components, "common_causes": causes, "structure": "any(a[*])"}
        )

    assert unavailability(group(beta=0.1)) == approx(1e-3)
    with pytest.raises(reliability.LimitError, match="1,023 events in the common-cause group 'g'"):
        group(mgl=[0.1] * 10)


@pytest.mark.parametrize(
    ("group", "message"),
    [
        ("{members: [a, c], beta: 0.1}", "different data"),
        ("{members: [a, z], beta: 0.1}", "'z' of 'g' is no component"),
        ("{members: [a, a], beta: 0.1}", "already"),
        ("{members: [a], beta: 0.1}", "two members"),
        ("{members: [a, b], beta: 10}", "write 10%"),
        ("{members: [a, b], mgl: [0.1, 0.2]}", "Give it 1"),
        ("{members: [a, b], beta: 0.1, alpha: [1, 0]}", "exactly one"),
    ],
)
def test_a_group_that_cannot_be(group, message):
    text = "components: {a: {q: 0.1}, b: {p: 0.9}, c: {q: 0.2}}\nstructure: a | b | c\n"
    with pytest.raises(reliability.InputError, match=f"line 3: .*{message}"):
        model_of(f"{text}common_causes: {{g: {group}}}")


def open_psa(top, rest):
    return model_of(
        f'<opsa-mef><define-gate name="top">{top}</define-gate>{rest}</opsa-mef>', "xml"
    )


A, B = '<basic-event name="a"/>', '<basic-event name="b"/>'
EVENTS = "".join(
    f'<define-basic-event name="{n}"><float value="0.1"/></define-basic-event>' for n in "abc"
)


def test_open_psa_shares_out_the_probability():
    factor = xml("factor", xml("uniform-deviate", 0.1, 0.3))
    parts = xml("members", A, B) + xml("distribution", xml("exponential", 0.01, TIME)) + factor
    model = open_psa(
        xml("and", A, B),
        f'<define-CCF-group name="g" model="beta-factor">{parts}</define-CCF-group>',
    )
    q = 1 - math.exp(-1)
    assert unavailability(model, time=100) == approx(0.2 * q + (1 - 0.2 * q) * (0.8 * q) ** 2)
    assert list(model.parameters) == ["g.factor2"]


@pytest.mark.parametrize(
    ("target", "value"), [('<constant value="false"/>', 0.18), ('<basic-event name="c"/>', 0.181)]
)
def test_a_declarative_substitution(target, value):
    rule = xml("define-substitution", xml("hypothesis", xml("and", A, B)), xml("target", target))
    assert unavailability(open_psa(xml("or", A, B), EVENTS + rule)) == approx(value)
    with pytest.raises(reliability.InputError, match="not declarative"):
        open_psa(A, EVENTS + rule.replace("<target>", xml("source", A) + "<target>"))


@pytest.mark.usefixtures("engine")
@pytest.mark.parametrize("seed", range(20))
def test_the_mean_over_phases(seed):
    rng = random.Random(seed)
    table = [random_models.chances(rng, 2) for _ in range(3)]
    operations = ["and", "or", "atleast"] + ["not", "if"] * (seed % 2)
    text, function = random_models.expression(rng, lambda: rng.randrange(5), operations, 3, [])
    fractions, switches = ["0.7", "0.05", "0.25"], [(0, 1), (1, 1), (rng.randrange(2), 0)]
    phases = {
        f"p{at}": {"fraction": fraction, "set": {"x3": own[0], "x4": own[1]}}
        for at, (fraction, own) in enumerate(zip(fractions, switches))
    }
    components = {f"x{at}": {"states": each} for at, each in enumerate(table)}
    houses = {"x3": False, "x4": False}
    model = reliability.load(
        {"components": components, "house_events": houses, "phases": phases, "structure": text}
    )
    oracles = [Oracle(lambda x, own=own: function((*x, *own)), table) for own in switches]
    for name, oracle in zip(phases, oracles):
        check_importance(
            model, oracle, only(reliability.importance(reliability.load(model, phase=name), "all"))
        )
    result = only(reliability.importance(model, "bi,ci"))
    down = sum(
        F(f) * each.weight(each.where(lambda v: not v)) for f, each in zip(fractions, oracles)
    )
    assert agrees(result.summary["unavailability"], down)
    assert result.summary["monotone"] == all(each.is_monotone for each in oracles)
    for at, row in enumerate(result.rows):
        bi = sum(F(f) * each.measures(1)[at, 1]["bi"] for f, each in zip(fractions, oracles))
        assert agrees(row["bi"], bi) and agrees(row["ci"], ratio(bi * F(table[at][0]), down))


def test_cut_sets_of_one_phase():
    text = "house_events: {out: no}\n"
    text += "phases: {a: {fraction: 90%}, b: {fraction: 10%, set: {out: yes}}}\n"
    model = model_of(text + "fault_tree: {top: t, gates: {t: x & (y | out)}}")
    assert column(reliability.cutsets(reliability.load(model, phase="b")), "set") == [["x"]]
    with pytest.raises(reliability.InputError, match=r"sum to 0\.9,"):
        model_of(text.replace("10%", "0") + "structure: x & out")


def test_a_member_that_works_can_still_fail_by_its_common_cause():
    document = {
        "components": {"pump": {"q": 0.1, "count": 2}},
        "common_causes": {"pumps": {"members": "pump[*]", "beta": 0.1}},
        "structure": "parallel(pump[*])",
    }
    result = only(reliability.availability(reliability.load(document, working=["pump"])))
    assert result.summary["unavailability"] == approx(0.01)
    assert "common cause" in result.warnings[0].cause
    result = only(reliability.availability(reliability.load(document, working=["pumps"])))
    assert (result.summary["unavailability"], result.warnings) == (0, [])


def test_a_common_cause_is_described_by_the_members_that_it_fails():
    model = model_of(
        "defaults: {q: 0.01}\nstructure: a | b | c\n"
        "components: {a: {description: Pump A}, b: {description: Spare}, c: {description: Spare}}\n"
        "common_causes: {pumps: {members: [a, b, c], mgl: [0.1, 0.3]}}"
    )
    rows = reliability.info(model)[0].rows
    descriptions = {row["component"]: row["description"] for row in rows}
    assert descriptions["[b c]"] == "Common cause: Spare"
    assert descriptions["[a b c]"] == "Common cause: Pump A, Spare"
