"""The key `common_cause`, and the names by which `set` reaches a group."""

import pytest

import reliability_cli as reliability
from tests.helpers import column, first_row, model_of, only

PAIR = "components: {u: {q: 0.1, count: 2, common_cause: 10%}}\nstructure: any(u[*])\n"
TRAINS = """
assemblies:
  train:
    components: {u: {q: 0.1, count: 2%s}}
    %s
    structure: any(u[*])
components: {t: {use: train, count: 2}}
structure: all(t[*])
"""
BY_KEY = TRAINS % (", common_cause: 0.1", "")
BY_GROUP = TRAINS % ("", "common_causes: {pair: {members: 'u[*]', beta: 0.1}}")


def parallel(beta, count=2, q=0.1):
    return 1 - (1 - beta * q) * (1 - ((1 - beta) * q) ** count)


def unavailability(model):
    return first_row(reliability.availability(model))["unavailability"]


def warnings(model):
    return " ".join(map(str, only(reliability.availability(model)).warnings))


@pytest.mark.parametrize(
    ("settings", "expected"),
    [
        ({}, parallel(0.1)),
        ({"u.common_cause": "30%"}, parallel(0.3)),
        ({"u.count": 3}, parallel(0.1, 3)),
        ({"u.count": 1}, 0.1),
        ({"u.count": 1, "u.beta": 0.5}, 0.1),
        ({"u[*].beta": 0.5}, parallel(0.5)),
        ({"u.beta": 0.5, "u.common_cause": 0.2}, parallel(0.2)),
        ({"u.common_cause": 0.2, "u.beta": 0.5}, parallel(0.5)),
        ({"u.availability": "80%"}, parallel(0.1, q=0.2)),
    ],
)
def test_the_copies_are_a_beta_group(settings, expected):
    model = model_of(PAIR, set=settings)
    assert unavailability(model) == pytest.approx(expected, rel=1e-12)
    assert not warnings(model)


@pytest.mark.parametrize(
    ("text", "name", "betas"),
    [
        (BY_GROUP, "t[1].pair.beta", (0.5, 0.1)),
        (BY_GROUP, "t[*].pair.beta", (0.5, 0.5)),
        (BY_GROUP, "*2].pair.beta", (0.1, 0.5)),
        (BY_GROUP, "train.pair.beta", (0.5, 0.5)),
        (BY_GROUP, "pair.beta", (0.5, 0.5)),
        (BY_KEY, "t[2].u[*].beta", (0.1, 0.5)),
        (BY_KEY, "t[2].u.common_cause", (0.1, 0.5)),
        (BY_KEY, "train.u.common_cause", (0.5, 0.5)),
        (BY_KEY, "*.beta", (0.5, 0.5)),
    ],
)
def test_a_group_in_an_assembly_is_set_and_converted(text, name, betas):
    model = model_of(text, set={name: 0.5})
    expected = pytest.approx(1 - (1 - parallel(betas[0])) * (1 - parallel(betas[1])), rel=1e-12)
    assert unavailability(model) == expected
    for to, suffix in (("yaml", "yaml"), ("open-psa", "xml")):
        converted = only(reliability.convert(model, to=to)).text
        assert unavailability(model_of(converted, suffix)) == expected


def test_the_last_setting_of_a_group_wins():
    model = model_of(BY_GROUP, set={"t[1].pair.beta": 0.5, "pair.beta": 0.1})
    assert unavailability(model) == pytest.approx(unavailability(model_of(BY_GROUP)))


@pytest.mark.parametrize("name", ["t[3].pair.beta", "t[1].u.beta"])
def test_a_group_that_does_not_exist_is_refused(name):
    with pytest.raises(reliability.InputError, match="matches nothing"):
        unavailability(model_of(BY_GROUP, set={name: 0.5}))


def test_sweeps_and_samples():
    rows = reliability.sweep(model_of(PAIR), {"u.common_cause": "0,0.2,1"})
    assert column(rows, "unavailability") == pytest.approx([parallel(b) for b in (0, 0.2, 1)])
    rows = reliability.sweep(model_of(PAIR), {"u.count": "1,2,3"})
    assert column(rows, "unavailability") == pytest.approx([0.1, parallel(0.1), parallel(0.1, 3)])
    uncertain = "parameters: {b: {distribution: uniform, low: 0, high: 1}}\n"
    model = model_of(uncertain + PAIR.replace("10%", "b"))
    mean = sum(parallel((n + 0.5) / 1000) for n in range(1000)) / 1000
    summary = only(reliability.uncertainty(model, samples=4000)).summary
    assert summary["mean"] == pytest.approx(mean, rel=0.02)
    assert summary["mean"] != pytest.approx(summary["point"], rel=1e-3)


def test_a_pattern_passes_over_what_has_no_copies():
    text = "components: {u: {q: 0.1, count: 2}, v: {q: 0.2}}\nstructure: any(u[*]) & v"
    model = model_of(text, set={"*.common_cause": 0.3})
    assert unavailability(model) == pytest.approx(1 - 0.8 * (1 - parallel(0.3)))
    assert not warnings(model)


@pytest.mark.parametrize(
    ("text", "settings", "warning"),
    [
        ("components: {a: {q: 0.1, common_cause: 0.1}}\nstructure: a", {}, "a has no effect"),
        (
            "defaults: {q: 0.1}\nstructure: any(a[*], b[*])\ncomponents:\n"
            "  {a: {count: 1, common_cause: 0.1}, b: {count: 1, common_cause: 0.1}}",
            {},
            "a[1], b[1] has no effect",
        ),
        (BY_GROUP, {"u.common_cause": 0.3}, "has its own factors"),
        (PAIR, {"u[2].common_cause": 0.3}, "the largest is used"),
    ],
)
def test_a_factor_that_is_not_used_as_given_gets_a_warning(text, settings, warning):
    assert warning in warnings(model_of(text, set=settings))


def test_a_factor_that_repeats_its_groups_gets_no_warning():
    assert not warnings(model_of(BY_GROUP, set={"u.common_cause": "10%"}))


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ("p: 0.9, availability: 0.9", "both `p` and `availability`"),
        ("frequency: 2, q: 0.1", "both `q` and `frequency`"),
        ("frequency: 2, mttf: 5", "both `frequency` and `mttf`"),
        ("mttf: 5, mttr: 1, age: 2", "both `age` and `mttr`"),
        ("mttf: 5, test_interval: 1, age: 2", "both `age` and `test_interval`"),
        ("q: 0.1, count: 2, common_cause: 10", "write 10%"),
    ],
)
def test_keys_that_do_not_fit(keys, message):
    with pytest.raises(reliability.InputError, match=message):
        model_of(f"components: {{a: {{{keys}}}}}\nstructure: a")
