"""Slips that leave a YAML model valid. Each gets a warning, and keeps the meaning that it had."""

import pytest

import reliability_cli as reliability
from tests.helpers import CONFIGS, first_row, model_of, only

P = "defaults: {p: 0.9}\n"
TREE = "defaults: {q: 0.1}\nfault_tree:\n  top: T\n  gates: "


def warnings(model):
    return [str(each) for each in only(reliability.info(model)).warnings]


@pytest.mark.parametrize(
    ("text", "words", "availability"),
    [
        (P + "structure: atleast(2, 3, a, b, c)", "line 2: atleast has the number 3", 0.999),
        (P + "structure: atleast(2, a, b, b)", "'b' stands twice in atleast", 0.9),
        (P + "blocks: {train: a & b}\nstructure: train | train", "'train' stands twice", 0.81),
        (P + "blocks: {one: a & b, two: b & a}\nstructure: one | two", "the same parts", 0.81),
        (P + "structure: (a & b) | (a & b)", "a term stands twice in an OR", 0.81),
        (P + "structure: a + a >= 2", "'a' stands twice in a sum", 0.9),
        (P + "paths: [[a, a], [b]]", "'a' stands twice", 0.99),
        (P + "structure: mains & 2*ups", "2*ups is one ups", 0.81),
        (P + "structure: x1 & 2 & x3", "the number 2 is a constant", 0.81),
        (P + "structure: a | (b + c >= 100)", "never holds: its value lies from 0 to 2", 0.9),
        (P + "structure: a & ~a", "can never work", 0),
        (P + "structure: a | ~a", "can never fail", 1),
        (P + 'paths: [["a ", b], [a, c]]', "'a ' and 'a' differ", 0.9639),
        (P + """paths: [['"a"'], [a]]""", "differ slightly", 0.99),
        (P + "structure: Pump & pump", "letter case", 0.81),
        (P + "structure: pump_1 | pump1", "differ slightly", 0.99),
        (P + "structure: pump | \u0440ump", "differ slightly", 0.99),
        (P + "components: [a, b]\nstructure: a", "nothing uses the component b", 0.9),
        (TREE + "{T: G1 & c, G_1: a | b}", "nothing uses the gate G_1", 0.99),
        (TREE + "{T: no_cooling & no_coolng, no_cooling: a}", "like the gate 'no_cooling'", 0.99),
        (TREE + "{T: 'parallel(a, b)'}", "OR of failures", 0.81),
        ("components: {a: {p: 1e-3}}\nfault_tree: {top: a}", "does NOT occur", 0.001),
        ("components: {a: {p: 1e-3}}\nstructure: a", "of failure is q", 0.001),
        ("components: {a: {q: 0.99}}\nstructure: a", "of working is p", 0.01),
        ("components: {a: {mttf: 1, mttr: 3}}\nstructure: a", "mttr of a is longer", 0.25),
        ("components: {a: {rate: 3000, mttr: 1e-4}}\nstructure: a", "looks like a time", 1 / 1.3),
        ("defaults: {states: {working: 0.9, failed: 0.1}}\nstructure: a", "best first", 0.1),
        (P + "network: {terminals: [s, t], links: {a: [s, hub], c: [s, t]}}", "node hub", 0.9),
        (P + "network: {terminals: [s, t], links: {a: [s, s], c: [s, t]}}", "to itself", 0.9),
    ],
)
def test_a_slip(text, words, availability):
    model = model_of(text)
    assert any(words in each for each in warnings(model)), warnings(model)
    assert first_row(reliability.availability(model))["availability"] == pytest.approx(availability)


@pytest.mark.parametrize(
    ("data", "words"),
    [
        ("{mttf: 1e-5}", "looks like a rate"),
        ("{mttf: 250.000}", "may mark thousands"),
        ("{fit: 2e-6}", "1 FIT is 1e-9"),
        ("{distribution: weibull, shape: 1000, scale: 2.5}", "swapped"),
        ("{distribution: lognormal, mu: 5000, sigma: 1}", "logarithm"),
        ("{rate: 1e-6, test_interval: 8, mttr: 8760}", "longer than its test interval"),
        ("{states: {0 MW: 0.1, 50 MW: 0.9}}", "'50 MW' is 1"),
    ],
)
def test_a_slip_in_the_data(data, words):
    (warning,) = warnings(model_of(f"components:\n  a: {data}\n  b: {{p: 0.9}}\nstructure: a + b"))
    assert "line 2" in warning and words in warning


def test_defaults_that_a_component_does_not_get():
    text = "defaults: {mttf: 1000, mttr: 8}\ncomponents: {a: {mttf: 500}, b: {}}\nstructure: a & b"
    (warning,) = warnings(model_of(text))
    assert "a does not get the `mttr`" in warning


@pytest.mark.parametrize(
    "structure",
    [
        "structure: x1_11 | x11_1",
        "structure: (a & b) | (a & c)",
        "structure: min(3, 2*a + 2*b)",
        "structure: max(0, a - b)",
        "blocks: {pumps: pump | spare, train_a: train_b | c}\nstructure: pumps & train_a",
    ],
)
def test_ordinary_logic_gets_none(structure):
    assert warnings(model_of(P + structure)) == []


@pytest.mark.parametrize("path", sorted(CONFIGS.glob("*.yaml")), ids=lambda path: path.name)
def test_no_example_gets_one(path):
    parts = path.with_name(f"{path.stem}_parts.csv")
    model = reliability.load(path, data=parts if parts.exists() else None)
    assert [result.warnings for result in reliability.info(model) if result.warnings] == []


@pytest.mark.parametrize(
    ("table", "words"),
    [("id,component,q\n# 1,a,0.1", "like a comment"), ("component,q,unit\na,0.1,FIT", "'FIT'")],
)
def test_a_slip_in_a_table(tmp_path, table, words):
    (tmp_path / "data.csv").write_text(table)
    model = model_of("structure: a", probabilities=tmp_path / "data.csv")
    (warning,) = warnings(model)
    assert "data.csv, line 2" in warning and words in warning
    assert first_row(reliability.availability(model))["unavailability"] == 0.1


def test_the_hint_for_a_comma_is_not_a_thousand_times_off():
    with pytest.raises(reliability.InputError, match="Write 250000 or, if it marks decimals"):
        model_of("components: {a: {mttf: 250,000}}\nstructure: a")
