"""Yosys's cells, the multiplexer of .bench, and yEd's groups."""

import math

import pytest
from pytest import approx

import reliability_cli as reliability
from tests.helpers import model_of, only

CELLS = {
    "BUF": ("A", lambda a: a),
    "NOT": ("A", lambda a: not a),
    "AND": ("AB", lambda a, b: a and b),
    "NAND": ("AB", lambda a, b: not (a and b)),
    "OR": ("AB", lambda a, b: a or b),
    "NOR": ("AB", lambda a, b: not (a or b)),
    "XOR": ("AB", lambda a, b: a != b),
    "XNOR": ("AB", lambda a, b: a == b),
    "ANDNOT": ("AB", lambda a, b: a and not b),
    "ORNOT": ("AB", lambda a, b: a or not b),
    "MUX": ("ABS", lambda a, b, s: b if s else a),
    "NMUX": ("ABS", lambda a, b, s: not (b if s else a)),
    "MUX4": ("ABCDST", lambda *x: x[x[4] + 2 * x[5]]),
    "MUX8": ("ABCDEFGHSTU", lambda *x: x[x[8] + 2 * x[9] + 4 * x[10]]),
    "AOI3": ("ABC", lambda a, b, c: not ((a and b) or c)),
    "OAI3": ("ABC", lambda a, b, c: not ((a or b) and c)),
    "AOI4": ("ABCD", lambda a, b, c, d: not ((a and b) or (c and d))),
    "OAI4": ("ABCD", lambda a, b, c, d: not ((a or b) and (c or d))),
}


def availability(model):
    return only(reliability.availability(model)).summary["availability"]


def blif(ports, statement):
    return f".model m\n.inputs {' '.join(ports)}\n.outputs y\n{statement}\n.end\n"


@pytest.mark.parametrize("keyword", [".subckt", ".gate"])
@pytest.mark.parametrize("cell", CELLS)
def test_a_cell_against_its_truth_table(cell, keyword):
    ports, function = CELLS[cell]
    ones = [1 / (position + 2.3) for position in range(len(ports))]
    expected = 0
    for number in range(2 ** len(ports)):
        bits = [number >> position & 1 for position in range(len(ports))]
        if function(*bits):
            expected += math.prod(p if bit else 1 - p for p, bit in zip(ones, bits))
    pins = " ".join(f"{port}={port}" for port in reversed(ports))
    text = blif(ports, f"{keyword} $_{cell}_ Y=y {pins}\n.cname g")
    data = {port: {"p": p} for port, p in zip(ports, ones)}
    assert availability(model_of(text, "blif", data=data)) == approx(expected)
    assert model_of(text, "blif", fault="flip").names == ("y",)


def test_a_file_may_define_a_cell_itself():
    text = blif("ab", ".subckt $_AND_ A=a B=b Y=y")
    head = ".model $_AND_\n.inputs A B\n.outputs Y\n"
    assert availability(model_of(f"{text}{head}.names A B Y\n00 0", "blif", p=0.5)) == 0.75
    assert availability(model_of(f"{text}{head}.blackbox", "blif", p=0.5)) == 0.25


@pytest.mark.parametrize(
    ("statement", "message"),
    [
        ("$_DFF_P_ C=a D=b Q=y", "'.*DFF_P_' is a flip-flop"),
        ("$_SDFFE_PP0P_ C=a D=b Q=y", "flip-flop"),
        ("$_DLATCH_N_ E=a D=b Q=y", "a latch"),
        ("$_SR_PP_ S=a R=b Q=y", "a latch"),
        ("$_TBUF_ A=a E=b Y=y", "two-valued"),
        ("$add A=a B=b Y=y", "`synth`"),
        ("$_AND_ A=a Y=y", "ports A, B, Y"),
    ],
)
def test_other_cells_are_refused(statement, message):
    with pytest.raises(reliability.InputError, match=f"line 4: .*{message}"):
        model_of(blif("ab", f".subckt {statement}"), "blif")


def test_a_multiplexer_in_bench():
    text = "INPUT(s)\nINPUT(a)\nINPUT(b)\nOUTPUT(y)\ny = MUX(s, a, b)"
    data = {"s": {"p": 0.9}, "a": {"p": 0.8}, "b": {"p": 0.3}}
    assert availability(model_of(text, "bench", data=data)) == approx(0.9 * 0.8 + 0.1 * 0.3)
    with pytest.raises(reliability.InputError, match="line 5: the MUX gate"):
        model_of(text.replace("s, a", "a"), "bench")


def framed(suffix, links):
    if suffix == "gml":
        edges = " ".join(f"edge [ source {a} target {b} ]" for a, b in links)
        return f"graph [ node [ id 0 gid 2 ] node [ id 1 ] node [ id 2 isGroup 1 ] {edges} ]"
    edges = "".join(f'<edge source="{a}" target="{b}"/>' for a, b in links)
    nodes = '<node id="0"/><node id="1"/><node id="2" yfiles.foldertype="folder"/>'
    return f"<graphml><graph>{nodes}{edges}</graph></graphml>"


@pytest.mark.parametrize("suffix", ["gml", "graphml"])
def test_a_frame_is_no_node_unless_a_link_ends_there(suffix):
    model = model_of(framed(suffix, ["01"]), suffix, terminals="all", failing="both", p=0.9)
    assert (availability(model), model.warnings) == (approx(0.9**3), ())
    model = model_of(framed(suffix, ["01", "12"]), suffix, terminals="all", p=0.9)
    assert availability(model) == approx(0.81)
    assert "a link ends at the group '2'" in str(model.warnings[0])


def test_entities_and_the_attributes_of_radio_links_in_gml():
    nodes = 'node [ id 0 label "&#381;ilina" ] node [ id 1 label "A&amp;B &x; &#x41;" ]'
    text = f"graph [ {nodes} edge [ source 0 target 1 q 0.1 frequency 5.8 age 3 ] ]"
    model = model_of(text, "gml", terminals="all")
    assert (model.names, model.warnings) == (("Žilina-A&B &x; A",), ())
    assert availability(model) == approx(0.9)
