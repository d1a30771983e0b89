import random
import shutil
import subprocess
from fractions import Fraction
from itertools import product
from pathlib import Path

import pytest

import reliability_cli as reliability
from tests.formats.logic import truth_tables
from tests.helpers import column, example, model_of
from tests.oracle import Oracle, agrees

ADDER = Path(__file__).with_name("samples") / "hierarchy.blif"
INPUTS = ["a", "b", "c"]
STATES = list(product((0, 1), repeat=3))
HEADER = ".model m\n.inputs a b\n.outputs y\n"


def random_gates(rng):
    """By name: the inputs, the cubes, and the value on them."""
    gates = {}
    for number in range(4):
        inputs = rng.sample([*INPUTS, *gates], rng.randint(0, 3))
        cubes = ["".join(rng.choices("01-", k=len(inputs))) for _ in range(rng.randint(0, 3))]
        gates[f"g{number}"] = inputs, cubes, rng.randint(0, 1) if cubes else 1
    return gates


def gate_value(values, cubes, listed):
    holds = any(all(s in ("-", str(x)) for s, x in zip(cube, values)) for cube in cubes)
    return listed if holds else 1 - listed


def simulated(gates, state, works=(1, 1, 1, 1)):
    """The two outputs, with each failed gate inverted."""
    values = dict(zip(INPUTS, state))
    for (name, (inputs, *cover)), is_working in zip(gates.items(), works):
        values[name] = gate_value([values[each] for each in inputs], *cover) ^ 1 ^ is_working
    return values["g2"], values["g3"]


def as_blif(gates):
    lines = [".model m", ".inputs a \\", "b", ".inputs c", ".outputs g2 g3"]
    for name, (inputs, cubes, listed) in gates.items():
        lines += [" ".join([".names", *inputs, name]), *(f"{cube} {listed}" for cube in cubes)]
    return "\n".join([*lines, ".end\n"])


def as_bench(gates):
    lines = [*(f"INPUT({name})" for name in INPUTS), "OUTPUT(g2)", "OUTPUT(g3)"]
    for name, (inputs, *cover) in gates.items():
        states = product((0, 1), repeat=len(inputs))
        table = sum(gate_value(state[::-1], *cover) << bit for bit, state in enumerate(states))
        lines.append(f"{name} = LUT {table:#x} ( {', '.join(inputs)} )")
    return "\n".join(lines)


def passes(gates, works):
    """The fault model `topology`."""
    passing = {}
    for (name, (inputs, *_)), is_working in zip(gates.items(), works):
        feeding = [passing[each] for each in inputs if each in passing]
        passing[name] = is_working and (not feeding or any(feeding))
    return passing["g2"] and passing["g3"]


@pytest.mark.parametrize(("suffix", "written"), [("blif", as_blif), ("bench", as_bench)])
@pytest.mark.parametrize("seed", range(25))
def test_random_netlists_against_the_oracle(suffix, written, seed):
    gates = random_gates(random.Random(seed))
    text, chances = written(gates), [[Fraction(1, 10), Fraction(9, 10)]] * 4
    model = model_of(text, suffix)
    want = zip(*(simulated(gates, state) for state in STATES))
    assert truth_tables(model) == dict(zip(["g2", "g3"], map(list, want)))
    assert (model.names, model.warnings, model.notes) == (tuple(INPUTS), (), ())
    flip = Oracle(
        lambda x: simulated(gates, x[4:], x[:4]) == simulated(gates, x[4:]),
        chances + [[Fraction(1, 2)] * 2] * 3,
    )
    for fault, oracle in {
        "flip": flip,
        "topology": Oracle(lambda x: passes(gates, x), chances),
    }.items():
        circuit = model_of(text, suffix, fault=fault, p="0.9")
        (got,) = column(reliability.availability(circuit), "availability")
        assert circuit.names == tuple(gates)
        assert agrees(got, oracle.weight(oracle.where(bool)))


@pytest.mark.skipif(not shutil.which("berkeley-abc"), reason="needs ABC")
@pytest.mark.parametrize(
    "write",
    ["write_bench", "write_bench -l", "if -K 3; write_bench", "write_blif", "collapse; write_pla"],
)
def test_the_files_that_abc_writes(write, tmp_path):
    for seed in range(5):
        gates = random_gates(random.Random(seed))
        for inputs, cubes, _ in gates.values():  # ABC wants rows if there are inputs, else one
            cubes[:] = (cubes or ["1" * len(inputs)]) if inputs else [""]
        text = as_blif(gates)
        (tmp_path / "in.blif").write_text(text)
        name = f"{seed}.{write.split('write_')[1].split()[0]}"
        script = f"read_blif in.blif; strash; {write} {name}"
        subprocess.run(
            ["berkeley-abc", "-c", script], cwd=tmp_path, check=True, capture_output=True
        )
        model = reliability.load(tmp_path / name)
        assert truth_tables(model) == truth_tables(model_of(text, "blif"))
        assert not model.warnings


def test_a_wide_look_up_table():
    table, names = random.Random(0).getrandbits(256), [f"x{at}" for at in range(8)]
    text = "".join(f"INPUT({name})\n" for name in reversed(names))
    text += f"OUTPUT(y)\ny = LUT {table:#x} ({', '.join(names)})"
    assert truth_tables(model_of(text, "bench"))["y"] == [table >> bit & 1 for bit in range(256)]


@pytest.mark.parametrize("dont_care", [None, 0, 1])
def test_subcircuits_and_external_dont_cares(dont_care):
    model = reliability.load(ADDER, dont_care=dont_care)
    sums = [dont_care if a & b and dont_care is not None else a ^ b ^ c for a, b, c in STATES]
    carries = [sum(state) // 2 for state in STATES]
    assert truth_tables(model) == {"sum": sums, "carry": carries, "one": [1] * 8}
    assert (len(model.notes), model.warnings) == (dont_care is None, ())


def test_each_copy_has_gates_of_its_own_and_a_wire_is_none():
    names = "carry first half[1].either partial second upper.either sum"
    assert reliability.load(ADDER, fault="flip").names == tuple(names.split())


def test_a_name_that_looks_like_that_of_a_copy_stays_apart():
    text = HEADER + ".subckt n i=a o=t\n.names b n[1].x\n1 1\n.names t n[1].x y\n11 1\n"
    text += ".model n\n.inputs i\n.outputs o\n.names i x\n0 1\n.names x o\n1 1"
    assert truth_tables(model_of(text, "blif")) == {"y": [0, 1, 0, 0]}


def test_models_in_other_files(tmp_path):
    top, part = ADDER.read_text().split(".end\n", 1)
    (tmp_path / "in").mkdir()
    (tmp_path / "in/part.blif").write_text(".search top.blif\n" + part)
    (tmp_path / "in/top.blif").write_text(".search part.blif\n" + top)
    found = reliability.load(tmp_path / "in/top.blif")
    assert truth_tables(found) == truth_tables(reliability.load(ADDER))
    (tmp_path / "part.blif").write_text(part)
    (tmp_path / "in/top.blif").write_text(".search ../part.blif\n" + top)
    with pytest.raises(reliability.InputError, match=r"line 1: .* outside"):
        reliability.load(tmp_path / "in/top.blif")


def test_ports_are_inferred_where_none_is_given():
    model = model_of(".names a b t\n11 1\n.names t y\n0 1", "blif")
    assert (model.names, truth_tables(model)) == (("a", "b"), {"y": [1, 1, 1, 0]})


def test_an_input_may_be_an_output():
    text = ".inputs a b\n.outputs a a y\n.names nowhere unused\n1 1\n.names y\n.end"
    model = model_of(text, "blif")
    assert (truth_tables(model), model.warnings) == ({"a": [0, 0, 1, 1], "y": [0] * 4}, ())


@pytest.mark.parametrize(
    ("body", "words", "table"),
    [
        (".names a bb y\n10 1", "line 4: nothing drives bb", [0, 0, 1, 1]),
        ("", "line 3: nothing drives y", [0] * 4),
        (".names $undef\n.names a $undef y\n10 1", "depends on $undef", [0, 0, 1, 1]),
        (".names a b y", "the file ends before", [0] * 4),
        (".names y\n1\n.model top\n.subckt m y=z", "a part of 'top'", [1] * 4),
    ],
)
def test_warnings(body, words, table):
    model = model_of(HEADER + body, "blif")
    (warning,) = model.warnings
    assert words in str(warning)
    assert truth_tables(model) == {"y": table}


@pytest.mark.parametrize(
    ("body", "message"),
    [
        (".latch a y re clock 0", "line 4: .* is a latch"),
        (".gate nand2 A=a B=b O=y", "nand2.* is a library gate"),
        (".subckt nand2 A=a B=b Y=y", "no model 'nand2'"),
        (".subckt box o=y\n.model box\n.outputs o\n.blackbox", "line 7: '.blackbox'"),
        (".start_kiss\n.i 1\n0 s0 s1 1\n.end_kiss", "state machine"),
        (".subckt m a=a y=y", "the model 'm' is in a loop"),
        (".subckt n z=y\n.model n\n.outputs o", "no port 'z'"),
        (".names a y y\n11 1", "the gate 'y' is in a loop"),
        (".names a b y\n11 1\n00 0", "line 6: .* rows that end in 0"),
        (".names a b y\n1 1", "line 5: '1 1' is no row"),
        (".names a y\n1 1\n.names b y\n1 1", "line 6: two gates drive 'y'"),
        (".names a\n.names y", "the input 'a' is defined twice"),
        (".name a y\n1 1", "mean '.names'"),
        (".names y\n.end\n.names a z", "after .end"),
    ],
)
def test_wrong_blif(body, message):
    with pytest.raises(reliability.InputError, match=message):
        model_of(HEADER + body, "blif")


def test_copies_that_multiply_meet_the_limit_before_they_are_made():
    text = "".join(f".model m{n}\n.outputs y\n" + f".subckt m{n + 1}\n" * 2 for n in range(60))
    with pytest.raises(reliability.LimitError, match="gates, pins and literals"):
        model_of(text + ".model m60\n.names y", "blif")


@pytest.mark.parametrize("gate", ["LUT 0x10 (a, a)", "LUT 10 (a, a)", "LUT (a)", "AND 0x8 (a, a)"])
def test_wrong_look_up_tables(gate):
    with pytest.raises(reliability.InputError, match=r"line 3: .*'y'"):
        model_of(f"INPUT(a)\nOUTPUT(y)\ny = {gate}", "bench")


def test_constants_in_a_bench_file():
    tables = truth_tables(reliability.load(ADDER.with_name("tables.bench")))
    assert (tables["few"], tables["one"]) == ([1 - sum(x) // 2 for x in STATES], [1] * 8)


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
