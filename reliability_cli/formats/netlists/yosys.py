"""Give the logic of the gate cells that Yosys writes into BLIF, as its simcells.v defines them."""

import re
from typing import NamedTuple

from reliability_cli.errors import InputError, listed, quoted
from reliability_cli.formats.netlists.blif_syntax import CUT_HINT, Gate, Instance

_OUTPUT = "Y"
_SEQUENTIAL = re.compile(r"(?i)\$_?(\w*ff\w*|\w*latch\w*|sr(_\w*)?|mem\w*|fsm)")


class _Cell(NamedTuple):
    ports: str  # its inputs, a letter for each
    cubes: list[str]
    is_on_set: bool = True


def _multiplexer(data: str, selectors: str) -> _Cell:
    """The selectors spell the number of the chosen input in binary, the first one lowest."""
    cubes = []
    for chosen in range(len(data)):
        inputs = "-" * chosen + "1" + "-" * (len(data) - chosen - 1)
        cubes.append(inputs + f"{chosen:0{len(selectors)}b}"[::-1])
    return _Cell(data + selectors, cubes)


_CELLS = {
    "$_BUF_": _Cell("A", ["1"]),
    "$_NOT_": _Cell("A", ["0"]),
    "$_AND_": _Cell("AB", ["11"]),
    "$_NAND_": _Cell("AB", ["11"], is_on_set=False),
    "$_OR_": _Cell("AB", ["1-", "-1"]),
    "$_NOR_": _Cell("AB", ["00"]),
    "$_XOR_": _Cell("AB", ["10", "01"]),
    "$_XNOR_": _Cell("AB", ["11", "00"]),
    "$_ANDNOT_": _Cell("AB", ["10"]),
    "$_ORNOT_": _Cell("AB", ["1-", "-0"]),
    "$_MUX_": _multiplexer("AB", "S"),
    "$_NMUX_": _multiplexer("AB", "S")._replace(is_on_set=False),
    "$_MUX4_": _multiplexer("ABCD", "ST"),
    "$_MUX8_": _multiplexer("ABCDEFGH", "STU"),
    "$_MUX16_": _multiplexer("ABCDEFGHIJKLMNOP", "STUV"),
    "$_AOI3_": _Cell("ABC", ["11-", "--1"], is_on_set=False),
    "$_OAI3_": _Cell("ABC", ["1-1", "-11"], is_on_set=False),
    "$_AOI4_": _Cell("ABCD", ["11--", "--11"], is_on_set=False),
    "$_OAI4_": _Cell("ABCD", ["00--", "--00"]),
}


def gate_of(instance: Instance) -> Gate:
    """Return the gate that a cell such as $_AND_ stands for, and refuse any other cell."""
    name = quoted(instance.model)
    cell = _CELLS.get(instance.model)
    if cell is None and _SEQUENTIAL.fullmatch(instance.model):
        cause = f"{name} is a flip-flop, a latch or a memory, which is not supported"
        raise InputError(cause, CUT_HINT)
    if cell is None:
        cause = f"{name} is no model of this file, and none of Yosys's two-valued gate cells"
        raise InputError(cause, "define it with .model, or map it to gates with Yosys's `synth`")
    ports = [*cell.ports, _OUTPUT]
    if instance.pins.keys() != set(ports):
        cause = f"the cell {name} has the ports {listed(ports, 21)}"
        raise InputError(cause, "connect each of them, and no other")
    inputs = [instance.pins[port] for port in cell.ports]
    return Gate(inputs, instance.pins[_OUTPUT], instance.line, list(cell.cubes), cell.is_on_set)
