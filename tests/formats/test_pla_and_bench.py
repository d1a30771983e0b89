import pytest

import reliability_cli as reliability
from tests.helpers import column, example, first_row, model_of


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


def test_a_netlist_is_the_circuit_that_yaml_describes():
    gates = "{both: ~(a & b), left: ~(a & both), right: ~(b & both), "
    gates += "sum: ~(left & right), carry: ~both}"
    twin = model_of(
        f"circuit: {{inputs: [a, b], gates: {gates}, outputs: [sum, carry]}}", fault="flip", p="0.9"
    )
    netlist = example("half_adder", fault="flip", p="0.9")
    assert column(reliability.importance(netlist), "bi") == pytest.approx(
        column(reliability.importance(twin), "bi")
    )


@pytest.mark.parametrize(
    ("gates", "message"),
    [("y = DFF(a)", "'y' is a flip-flop"), ("y = AND(a, z)\nz = NOT(y)", "y.*z")],
)
def test_a_netlist_with_memory_is_refused_by_name(gates, message):
    with pytest.raises(reliability.InputError, match=message):
        model_of(f"INPUT(a)\nOUTPUT(y)\n{gates}", "bench", fault="flip")
