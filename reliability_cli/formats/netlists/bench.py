"""Read ISCAS `.bench` netlists, with the look-up tables and constants that ABC adds."""

import re

from reliability_cli import limits
from reliability_cli.errors import InputError, Problems, listed, quoted
from reliability_cli.formats.netlists import covers
from reliability_cli.formats.parsing.infix import Term
from reliability_cli.formats.parsing.netlist import Netlist, model_of
from reliability_cli.formats.parsing.source import Reading
from reliability_cli.model.model import Model

_NAME = r"[^\s(),=]++"
_PORT = re.compile(rf"(INPUT|OUTPUT)\s*\(\s*({_NAME})\s*\)", re.IGNORECASE)
_GATE = re.compile(rf"({_NAME})\s*=\s*(\w++)\s*+(\w++)?\s*+(?:\(([^()]*)\))?")
_HEXADECIMAL = re.compile("0[xX][0-9a-fA-F]+")
# Each type has its operation, and says whether the result is inverted.
_TYPES = {
    "AND": ("and", False), "NAND": ("and", True), "OR": ("or", False), "NOR": ("or", True),
    "XOR": ("xor", False), "XNOR": ("xor", True), "NOT": ("and", True), "INV": ("and", True),
    "BUF": ("and", False), "BUFF": ("and", False), "NXOR": ("xor", True),
}  # fmt: skip
_ONE_INPUT = {"NOT", "INV", "BUF", "BUFF"}
_MULTIPLEXER = ["11-", "0-1"]  # MUX(s, a, b) is s ? a : b.
_CONSTANTS = {"GND": 0, "VDD": 1}


def read(text: str, path: str, reading: Reading) -> Model:
    problems, netlist = Problems(path), Netlist()
    gates, table_size = netlist.gates, 0
    for line, written in enumerate(text.split("\n"), 1):
        statement = written.partition("#")[0].strip()
        if port := _PORT.fullmatch(statement):
            ports = netlist.inputs if port[1].upper() == "INPUT" else netlist.outputs
            ports.append((port[2], line))
        elif gate := _GATE.fullmatch(statement):
            name, kind, table, operands = gate.groups("")
            if name in gates:
                problems.add(f"the gate {quoted(name)} is defined twice", "rename one", line)
            gates[name] = []
            covers.limit_size(len(gates))
            with problems.at(line):
                if table or kind.upper() == "LUT":
                    inputs, cubes = _look_up_table(name, kind.upper(), table, operands)
                    table_size += covers.size(len(inputs), cubes)
                    covers.limit_size(table_size)
                    gates[name] = covers.terms(inputs, cubes, True, line)
                else:
                    gates[name] = _gate(name, kind.upper(), operands, line)
        elif statement:
            hint = "write INPUT(a), OUTPUT(y) or y = AND(a, b)"
            problems.add(f"{quoted(statement)} is no statement of a netlist", hint, line)
    _tie_constants(netlist)
    return model_of(netlist, reading.fault, problems)


def _tie_constants(netlist: Netlist) -> None:
    """As in ABC, `gnd` and `vdd` need no definition."""
    used = {term.name for body in netlist.gates.values() for term in body}
    for name in ("gnd", "vdd"):
        if name in used and name not in netlist.gates and name not in dict(netlist.inputs):
            netlist.gates[name] = [Term("constant", value=_CONSTANTS[name.upper()])]
            netlist.wires.add(name)


def _look_up_table(name: str, kind: str, table: str, operands: str) -> tuple[list[str], list[str]]:
    """Return the gate's inputs, and the cubes on which it is 1."""
    inputs = [operand.strip() for operand in operands.split(",")] if operands.strip() else []
    if kind != "LUT" or not _HEXADECIMAL.fullmatch(table) or not all(inputs):
        cause = f"the gate {quoted(name)} is not understood"
        raise InputError(cause, "write y = AND(a, b), or a truth table as y = LUT 0x8 (a, b)")
    limits.enforce(len(inputs), limits.LUT_INPUTS, "inputs of a LUT", "split the gate")
    bits = int(table, 16)
    if bits.bit_length() > 2 ** len(inputs):
        cause = f"the table of {quoted(name)} has more than {2 ** len(inputs)} bits"
        raise InputError(cause, f"give one bit for each state of its {len(inputs)} inputs")
    return inputs, covers.cubes_of(bits, len(inputs))


def _gate(name: str, kind: str, operands: str, line: int) -> list[Term]:
    if "FF" in kind.removeprefix("BUFF") or "LATCH" in kind:
        raise InputError(
            f"{quoted(name)} is a flip-flop ({kind}), and only combinational circuits are analysed",
            "cut it: make its output an INPUT and its input an OUTPUT",
        )
    if kind in _CONSTANTS and not operands.strip():
        return [Term("constant", value=_CONSTANTS[kind])]
    names = [operand.strip() for operand in operands.split(",")]
    if kind == "MUX":
        if len(names) != 3 or not all(names):
            cause = f"the MUX gate {quoted(name)} has wrong inputs"
            raise InputError(cause, "write MUX(s, a, b), which is a where s is 1, and else b")
        return covers.terms(names, _MULTIPLEXER, True, line)
    if kind not in _TYPES:
        hint = f"the types are {listed([*_TYPES, 'MUX', 'LUT'], 16)}"
        raise InputError(f"there is no gate type {quoted(kind)}", hint)
    if not all(names) or (kind in _ONE_INPUT and len(names) != 1):
        wanted = "one input" if kind in _ONE_INPUT else "inputs separated by commas"
        raise InputError(f"the {kind} gate {quoted(name)} has wrong inputs", f"give it {wanted}")
    operation, inverted = _TYPES[kind]
    terms = [Term("name", name=operand, line=line) for operand in names]
    if len(names) > 1:
        terms.append(Term(operation, len(names)))
    if inverted:
        terms.append(Term("not", 1))
    return terms
