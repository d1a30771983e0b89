import random
import re
from itertools import product

import pytest

import reliability_cli as reliability
from tests.formats.logic import truth_tables
from tests.helpers import column, first_row, model_of


def density(text, **options):
    return first_row(reliability.availability(model_of(text, "pla", **options)))["state_frequency"]


@pytest.mark.parametrize(
    "rows",
    ["1-1 1\n11- 1", "121 4\n112 4\n000 3", "1-1|1 # one\n1 1 - 1\n.e\nrest", "1-\n1 1\n11-\n1"],
)
def test_the_ways_to_write_a_row(rows):
    assert density(f".i 3\n.o 1\n{rows}\n") == 0.375


@pytest.mark.parametrize(
    ("kind", "as_zero", "as_one"),
    [("f", 0.25, 0.25), ("fd", 0.25, 0.5), ("fr", 0.25, 0.75), ("fdr", 0.25, 0.75)],
)
def test_dont_cares(kind, as_zero, as_one):
    text = f".i 2\n.o 1\n.type {kind}\n11 1\n1- -\n00 0\n"
    assert (density(text), density(text, dont_care=1)) == (as_zero, as_one)
    assert bool(model_of(text, "pla").notes) == (kind != "f")


def test_a_wrong_count_and_too_few_names_are_notes():
    model = model_of(".i 2\n.o 1\n.ilb a\n.p 5\n11 1\n", "pla")
    assert (model.names, len(model.notes)) == (("a", "x2"), 2)


def test_a_multi_valued_file():
    model = model_of(".mv 3 1 3 1\n1 011 1\n- 001 1\n.e\n", "pla")
    assert [component.states for component in model.components] == [2, 3]
    assert column(reliability.availability(model), "state_frequency") == [0.5, 0.5]
    assert sorted(column(reliability.pathsets(model), "vector")) == ["0 2", "1 1"]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (".i 3\n.o 1\n11 1\n111 1\n", "line 3: the row has 3 symbols"),
        ("11 1\n", ".i and .o"),
        (".i 1\n.o 1\nx 1", "line 3: 'x'"),
    ],
)
def test_wrong_files(text, message):
    with pytest.raises(reliability.InputError, match=message):
        model_of(text, "pla")


def _value(marks, kind, dont_care):
    """By espresso(5), from the marks that the rows which hold a state give it."""
    is_marked = "d" in kind and "-" in marks
    if "1" in marks:
        return 0 if is_marked and dont_care == 0 else 1
    is_zero = "r" in kind and "0" in marks
    if is_marked or (kind in ("fr", "fdr") and not is_zero):
        return dont_care or 0
    return int("f" not in kind and not is_zero)


@pytest.mark.parametrize("kind", ["f", "fd", "fr", "fdr", "r", "dr"])
@pytest.mark.parametrize("sizes", [(2, 2, 2), (2, 3, 2)])
def test_random_tables_their_notes_and_their_warnings(kind, sizes):
    rng, states = random.Random(kind), list(product(*map(range, sizes)))
    binary = 3 if max(sizes) == 2 else 1
    header = ".i 3\n.o 2" if binary == 3 else ".mv 4 1 3 2 2"
    for _ in range(40):
        rows, text = [], f"{header}\n.type {kind}\n"
        for _ in range(rng.randint(1, 7)):
            cube = [rng.sample(range(size), rng.randint(1, size)) for size in sizes]
            rows.append((cube, rng.choices("01-~", k=2)))
            fields = ["".join(str(int(s in c)) for s in range(n)) for c, n in zip(cube, sizes)]
            fields[:binary] = [{"10": "0", "01": "1", "11": "-"}[f] for f in fields[:binary]]
            text += " ".join([*fields, *rows[-1][1]]) + "\n"
        marks = [
            [{out[y] for cube, out in rows if all(s in c for s, c in zip(x, cube))} for x in states]
            for y in range(2)
        ]
        for dont_care in (None, 0, 1):
            want = [[_value(each, kind, dont_care) for each in output] for output in marks]
            order = rng.choice(["auto", "greedy"])
            model = model_of(text, "pla", dont_care=dont_care, order=order)
            assert list(truth_tables(model).values()) == want, text
        model, marks = model_of(text, "pla"), marks[0] + marks[1]
        note, listing = " ".join(model.notes), {"0", "1", "-" * ("d" in kind)}
        assert bool(model.warnings) == ("r" in kind and any({"0", "1"} <= m for m in marks))
        assert ("also" in note) == ("d" in kind and any({"-", "1"} <= m for m in marks))
        assert ("no row" in note) == (kind in ("fr", "fdr") and not all(m & listing for m in marks))


def test_a_fully_specified_table_gets_no_note():
    rows = [f"{state:010b} {state.bit_count() % 2}" for state in range(1024)]
    assert not model_of("\n".join([".i 10", ".o 1", ".type fr", *rows]), "pla").notes
    assert model_of("\n".join([".i 10", ".o 1", ".type fr", *rows[1:]]), "pla").notes


def test_a_circuit_keeps_a_row_that_is_also_a_dont_care():
    model = model_of(".i 2\n.o 1\n1- 1\n11 -", "pla", dont_care=0, fault="stuck-at-0", p="0.9")
    assert column(reliability.availability(model), "availability") == [pytest.approx(0.905)]
    assert "stay 1" in model.notes[0]


@pytest.mark.parametrize(
    ("labels", "names"),
    [
        (".ilb CS# WE# c", "CS# WE# c"),
        (".ilb CS#1 CS#2 c # selects", "CS#1 CS#2 c"),
        (".ilb #CS #WE c", "#CS #WE c"),
        (".ilb a b c# the three inputs", "a b c"),
        (".ilb a b # third", "a b x3"),
        (".ilb a #low bit\n.ilb b c", "a b c"),
        (".ilb a\n  b # more\n\n1GAT(0)", "a b 1GAT(0)"),
        (".ilb a b \\\n c", "a b c"),
    ],
)
def test_names(labels, names):
    model = model_of(f".i 3\n.o 1\n{labels}\n111 1\n", "pla")
    assert (model.names, model.warnings) == (tuple(names.split()), ())


def test_wrapped_state_names():
    model = model_of(".mv 2 0 3 2\n.label var=0 low\n mid high\n.label var=1 y\n z\n011 10", "pla")
    assert (model.components[0].state_names, model.functions) == (
        ("low", "mid", "high"),
        ("y", "z"),
    )


@pytest.mark.parametrize("row", ["1x1 1", "1x11", "x11 1"])
def test_a_mistyped_row_is_not_taken_for_names(row):
    with pytest.raises(reliability.InputError, match="line 4: 'x' cannot stand"):
        model_of(f".i 3\n.o 1\n.ilb a\n{row}\n", "pla")


def test_a_title_and_a_foreign_keyword_are_passed_over():
    model = model_of("Adder, draft 2\n-----\n.model add\n.i 1\n.o 1\n#.phase 1\n1 1", "pla")
    assert (model.title, model.warnings, len(model.notes)) == ("Adder, draft 2", (), 1)


@pytest.mark.parametrize(
    ("text", "line", "words"),
    [
        (".i 1\n.o 2\n#.phase 10\n1 11", 3, "complement of y2,"),
        (".i 1\n.o 1\n.tpye r\n1 0", 3, "mean '.type'"),
        (".i 1\n.o 1\n.1 1", 3, "not read"),
        (".i 1\n.o 1\n1 1\n.e\n0 1", 5, "follows .e"),
        ("type r\n.i 1\n.o 1\n1 0", 1, "title"),
        (".i 1\n.o 1\n1 0\n.type r", 4, "before the rows"),
        (".i 1\n.o 1\n.type r\n- 0\n1 1", 5, "line 4.*spresso ignores a 1"),
    ],
)
def test_warnings(text, line, words):
    (warning,) = model_of(text, "pla").warnings
    assert warning.line == line
    assert re.search(words, str(warning))


def test_a_state_machine_is_still_refused():
    with pytest.raises(reliability.InputError, match="KISS2"):
        model_of(".i 1\n.o 2\n.s 2\n1 0 1", "pla")
