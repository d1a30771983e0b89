"""Fault trees that are kept as tables."""

import itertools
import math
import random
import re

import openpyxl
import pytest
from pytest import approx

import reliability_cli as reliability
from reliability_cli.formats import registry
from tests.helpers import model_of, only

HEADER = "name,type,inputs,probability\n"
EVENTS = "a,basic,,0.1\nb,,,0.2\n"


def unavailability(model):
    return only(reliability.availability(model)).summary["unavailability"]


def tree(gates, **options):
    return model_of(f"{HEADER}{gates}\n{EVENTS}", "csv", **options)


@pytest.mark.parametrize("seed", range(20))
def test_random_trees_against_their_truth_tables(seed, tmp_path):
    rng = random.Random(seed)
    events = {f"E {number}": rng.randint(1, 9) / 10 for number in range(5)}
    gates = {}
    for number in range(5):
        kind = rng.choice(["AND", "or", "Not", "XOR", "2/3", "3 of 4", "2oo3"])
        width = {"Not": 1, "XOR": 2, "3 of 4": 4}.get(kind, 3)
        gates[f"G{number}"] = (kind, rng.sample([*events, *gates], width))

    def occurs(name, failed):
        if name in events:
            return name in failed
        kind, inputs = gates[name]
        count = sum(occurs(operand, failed) for operand in inputs)
        exact = {"AND": count == 3, "or": count > 0, "Not": count == 0, "XOR": count == 1}
        return exact[kind] if kind in exact else count >= int(kind[0])

    def probability(name):
        total = 0
        for states in itertools.product([False, True], repeat=len(events)):
            if occurs(name, set(itertools.compress(events, states))):
                total += math.prod(q if s else 1 - q for q, s in zip(events.values(), states))
        return total

    rows = [f'{name},{kind},"{"; ".join(inputs)}",' for name, (kind, inputs) in gates.items()]
    rows += [f"{name},,,{q}" for name, q in events.items()]
    rng.shuffle(rows)
    model = model_of(HEADER + "\n".join(rows), "csv")
    used = {operand for _, inputs in gates.values() for operand in inputs}
    expected = {name: probability(name) for name in gates if name not in used}
    reliability.convert(model, tmp_path / "tree.yaml")
    for version in (model, reliability.load(tmp_path / "tree.yaml")):
        results = reliability.availability(version)
        assert {r.function: r.summary["unavailability"] for r in results} == approx(expected)


@pytest.mark.parametrize("suffix", ["csv", "txt"])
@pytest.mark.parametrize(
    "text",
    [
        'Tree: pumps\n\nName;Type;Inputs;q (%)\nT;AND;"a;b";\na;;;10,0\nb;;;20',
        "Type\tGate\tInputs\tProb\nAND gate\tT\ta, b\n# events\nbasic\ta\t-\t0.1\n\tb\t\t0.2",
        "name,q,type,inputs\nT,,2 of 2,a,b\na,0.1\nb,0.2",
        "name,type,input 1,input 2,q\nT,and,a,b,\na,,,,0.1\nb,,,,0.2",
        "ID,Name,Type,Inputs,q\nT,No flow,AND,a b,\na,Pump,,,0.1\nb,Valve,,,0.2",
        'name,type,inputs,q\nT,AND,"pump a\npump b",\npump a,,,0.1\npump b,,,0.2',
    ],
)
def test_ways_to_lay_a_tree_out(text, suffix):
    model = model_of(text, suffix)
    assert (unavailability(model), model.functions, model.warnings) == (approx(0.02), ("T",), ())


def test_a_workbook_with_a_sheet_of_events(tmp_path):
    book = openpyxl.Workbook()
    sheets = {
        "Data": [["Tag", "MTBF (h)", "MTTR"], ["a", 900, 100], ["b", 400, 100]],
        "Top": [["Name", "Type", "Inputs", "Description"], ["T", "OR", "G", "No flow"], ["a"]],
        "More": [["Name", "Type", "Inputs"], ["G", "AND", "a; b"]],
    }
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(path := tmp_path / "tree.xlsx")
    model = reliability.load("stdin", content=path.read_bytes())
    assert (unavailability(model), model.warnings) == (approx(0.02), ())
    assert model.descriptions == {"T": "No flow"} and registry.is_model(str(path), False)
    book["Data"]["B3"] = "soon"
    book.save(path)
    with pytest.raises(reliability.InputError, match="sheet Data, line 3: mtbf of 'b'"):
        reliability.load(path)


def test_a_folder_tells_a_tree_from_a_parts_list(tmp_path):
    (tmp_path / "tree.csv").write_text("Title\ntype;name;inputs\n", "utf-16")
    (tmp_path / "parts.csv").write_text("name,type,q\n")
    assert registry.is_model(str(tmp_path / "tree.csv"), False)
    assert not registry.is_model(str(tmp_path / "parts.csv"), False)


def test_data_from_a_parts_list():
    model = model_of("name,type,inputs\nT,and,a b", "csv", data={"a": {"q": 0.5}}, q=0.1)
    assert (unavailability(model), model.warnings) == (approx(0.05), ())


def test_copies_with_a_common_cause():
    model = model_of("name,type,inputs,qty,q,CCF\nT,2/3,P[*]\nP,,,3,0.1,20%", "csv")
    assert unavailability(model) == approx(1 - 0.98 * (1 - 3 * 0.08**2 + 2 * 0.08**3))


def test_rows_with_a_frequency_are_initiators():
    text = "name,type,inputs,q,frequency\nT,and,I a\nI,or,x y\nx,,,,2\ny,,,,0.5 /y\na,,,0.01"
    assert only(reliability.availability(model_of(text, "csv"))).summary["frequency"] == approx(
        0.025
    )


@pytest.mark.parametrize(
    ("gates", "expected", "words"),
    [
        ("T,1oo2,a b", 0.28, "1oo2.*Write 1 of 2 for this reading, or 2 of 2"),
        ("T,2oo2,a b", 0.02, "2oo2"),
        ("T,or,a", 0.1, "no gate uses the event b"),
        ("T,and,a b,0.5", 0.02, "'0.5' under 'probability', which is not read"),
        ("T,2/3,a a b", 0.1, "more than once"),
    ],
)
def test_warnings(gates, expected, words):
    model = tree(gates)
    assert unavailability(model) == approx(expected)
    (warning,) = model.warnings
    assert re.search(words, str(warning))


def test_an_input_that_slipped_into_the_next_column():
    model = model_of("name,type,inputs,note\nT,or,a,G\nG,and,b c", "csv")
    assert "'G' stands beside the inputs" in str(model.warnings[0])


def test_the_events_of_other_trees():
    assert tree("T,or,a", ignore_unknown=True).warnings == ()


@pytest.mark.parametrize(
    ("gates", "message"),
    [
        ("T,NAND,a b", "line 2: .*'NAND' is no gate. The types are"),
        ("T,,a b", "line 2: 'T' has inputs, but no type"),
        ("T,03-Feb,a b", "into a date"),
        ("T,2/3,a b", "line 2: .*2/3, but it has 2 inputs"),
        ("T,3/2,a b", "asks for 3 of 2"),
        ("T,NOT,a b", "has 2 inputs"),
        ("T,or,a,b", "line 2: .*'b' under 'probability'.*double quotes"),
        ("T,or,a,,b", "line 2: .*double quotes"),
        ("T,or,a G\nG,and,", "line 3: the and gate 'G' has no inputs"),
        ("T,or,a\nT,or,b", "line 3: 'T' is also defined on line 2"),
        ("T,or,a b\na,,,0.3", "line 4: 'a' is also defined on line 3"),
        ("T,or,a G\nG,or,T b", "T → G → T|G → T → G"),
        ("T,or,a\n,,b", "line 3: the row has no name"),
        ("T,or,a c[*]", "Add a row for c"),
        ("T,or,a c\nc,,,1.5", "line 3: q of 'c' is 1.5"),
        ("T,or,a c\nc,,,0,5", "line 3: .*decimal comma"),
        ("", "defines no gate"),
    ],
)
def test_refusals(gates, message):
    with pytest.raises(reliability.InputError, match=message):
        tree(gates)
