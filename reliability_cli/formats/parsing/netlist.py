"""Check a netlist from any format, and join it into a circuit or into functions."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from reliability_cli import limits
from reliability_cli.errors import Problems, quoted, suggestion
from reliability_cli.formats.parsing.infix import Term
from reliability_cli.formats.parsing.linker import Definitions, Linker
from reliability_cli.model.choices import FAULTS
from reliability_cli.model.components import Component, limit_components
from reliability_cli.model.model import Model
from reliability_cli.model.structures import Circuit, Expression, Node

Names = Sequence[tuple[str, int]]  # each with its line
_BOOLEAN = {"name", "constant", "not", "and", "or", "xor", "atleast", "if"}


@dataclass
class Netlist:
    inputs: list[tuple[str, int]] = field(default_factory=list)  # each with its line
    outputs: list[tuple[str, int]] = field(default_factory=list)
    gates: dict[str, list[Term]] = field(default_factory=dict)
    wires: set[str] = field(default_factory=set)  # those of `gates` that cannot fail
    # These are the outputs with their don't-cares settled. A circuit has no use for them.
    settled: dict[str, list[Term]] = field(default_factory=dict)


def model_of(netlist: Netlist, fault: str | None, problems: Problems) -> Model:
    """With a fault model, the gates are the components; without one, the inputs are."""
    path, gates = problems.path, netlist.gates
    if fault:
        names = [name for name in gates if name not in netlist.wires]
        limit_components(len(names))
        circuit = assemble(netlist.inputs, gates, netlist.outputs, fault, problems, netlist.wires)
        return Model(Path(path).stem, path, tuple(map(Component, names)), circuit, ("circuit",))
    limit_components(len(netlist.inputs))
    limits.enforce(len(netlist.outputs), limits.FUNCTIONS, "outputs", "split the file")
    linker = _linked(netlist.inputs, gates, netlist.outputs, problems, "component", "named")
    problems.check()
    roots = {}
    for name, _ in netlist.outputs:
        roots[name] = linker.add(netlist.settled.get(name, [Term("name", name=name)]))
    components = tuple(Component(name) for name, _ in netlist.inputs)
    functions = Expression(tuple(linker.nodes), roots, shared=True)
    return Model(Path(path).stem, path, components, functions, tuple(roots))


def assemble(
    inputs: Names,
    gates: Definitions,
    outputs: Names,
    fault: str | None,
    problems: Problems,
    wires: Collection[str] = (),
) -> Circuit:
    linker = _linked(inputs, gates, outputs, problems, "input", "gate")
    if fault is None:
        problems.add("a circuit needs a fault model", f"give `fault=` {', '.join(FAULTS)}")
    problems.check()
    roots = {name: linker.add([Term("name", name=name)]) for name, _ in outputs}
    for wire in wires:
        position = linker.positions[wire]
        linker.nodes[position] = linker.nodes[position]._replace(operation="named")
    return Circuit(tuple(linker.nodes), tuple(name for name, _ in inputs), roots, str(fault))


def _linked(
    inputs: Names, gates: Definitions, outputs: Names, problems: Problems, leaf: str, gate: str
) -> Linker:
    """`leaf` and `gate` are the operations of the nodes that inputs and gates become."""
    known = set(gates)
    for name, line in inputs:
        if name in known:
            problems.add(f"the input {quoted(name)} is defined twice", "rename one", line)
        known.add(name)
    terms = [term for body in gates.values() for term in body]
    terms += [Term("name", name=name, line=line) for name, line in outputs]
    for term in terms:
        if term.operation == "name" and term.name not in known:
            hint = suggestion(term.name, [*(name for name, _ in inputs), *gates], "define it")
            problems.add(f"{quoted(term.name)} is neither an input nor a gate", hint, term.line)
        elif term.operation not in _BOOLEAN or (
            term.operation == "constant" and term.value not in (0, 1)
        ):
            problems.add("a gate computes with 0 and 1 only", "use &, |, ^ and ~", term.line)
        elif term.operation == "constant" and term.name in known:
            cause = f"{term.name} is read as a constant, but it is also a name"
            problems.add(cause, "put it in double quotes", term.line)
    if not outputs:
        problems.add("the circuit has no outputs", "name at least one")
    linker = Linker(lambda term: Node(leaf, name=term.name))
    if not problems.found:
        with problems.at():
            linker.define(gates, "gate", gate)
    return linker
