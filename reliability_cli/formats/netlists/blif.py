"""Read combinational circuits in the Berkeley Logic Interchange Format."""

import os
from collections.abc import Iterable, Mapping
from dataclasses import replace
from pathlib import Path

from reliability_cli import limits
from reliability_cli.errors import InputError, Problems, listed, quoted, suggestion
from reliability_cli.formats.netlists import blif_hierarchy, blif_syntax, covers, yosys
from reliability_cli.formats.netlists.blif_syntax import Body, Gate
from reliability_cli.formats.parsing.infix import Term
from reliability_cli.formats.parsing.netlist import Netlist, model_of
from reliability_cli.formats.parsing.source import Reading, referenced_file
from reliability_cli.model.model import Model

# These are Yosys's constants, as covers. `write_blif -impltf` uses them without defining them.
_IMPLIED = {"$false": [], "$true": [""], "$undef": []}
_EXDC = ".exdc "  # keeps that network's signals apart, since no name holds a blank


def read(text: str, path: str, reading: Reading) -> Model:
    problems = Problems(path)
    top, models = _models(text, problems, reading)
    used = blif_hierarchy.used_models(top, models, problems)
    _report_unused(top, models, used, reading)
    gates = blif_hierarchy.flattened(top, used)
    netlist = Netlist(top.inputs, top.outputs)
    if not top.inputs and not top.outputs:
        netlist = _inferred_ports(gates, reading)
    _add_gates(netlist, gates, problems)
    if top.dont_cares:
        gates += _settle_dont_cares(netlist, top.dont_cares, models, problems, reading)
    _tie_undriven(netlist, gates, reading)
    return replace(model_of(netlist, reading.fault, problems), title=top.name)


def _models(text: str, problems: Problems, reading: Reading) -> tuple[Body, dict[str, Body]]:
    """Return the file's first model, and by name all its models and those that it searches."""
    document = blif_syntax.parse(text, problems)
    if not document.models:
        raise InputError("the file has no model", "begin with .model, .inputs and .outputs")
    if gate := document.unfinished:
        cause = f"the file ends before any row of the gate {quoted(gate.output)}, so it is 0"
        reading.warn(cause, "check that the file is whole, and close it with .end", gate.line)
    bodies, seen = list(document.models), {os.path.realpath(problems.path)}
    searches = [(problems.path, name, line) for name, line in document.searches]
    for referrer, name, line in searches:  # grows as it is walked
        with problems.at(line):
            path = _searched_file(problems.path, referrer, name)
            if (real := os.path.realpath(path)) not in seen:
                limits.enforce(len(seen), limits.INCLUDED_FILES, "included files", "join some")
                seen.add(real)
                more = blif_syntax.parse(reading.text(path), Problems(path), line)
                bodies += more.models
                searches += [(path, searched, line) for searched, _ in more.searches]
    models: dict[str, Body] = {}
    for body in bodies:
        if models.setdefault(body.name, body) is not body:
            problems.add(f"the model {quoted(body.name)} is defined twice", "rename one", body.line)
    problems.check()
    for body in bodies:
        _replace_cells(body, models)
        if body.dont_cares:
            _replace_cells(body.dont_cares, models)
        _define_constants(body)
    return bodies[0], models


def _replace_cells(body: Body, models: Mapping[str, Body]) -> None:
    """Turn Yosys's cells into gates, unless the file gives their logic itself."""
    instances = []
    for instance in body.instances:
        model = models.get(instance.model)
        is_defined = model is not None and not (model.refused and not model.gates)
        if is_defined or not instance.model.startswith("$"):
            instances.append(instance)
            continue
        try:
            body.gates.append(yosys.gate_of(instance))
        except InputError as error:
            body.refused.append(error.problems[0]._replace(line=instance.line))
    body.instances = instances


def _define_constants(body: Body) -> None:
    driven = {name for name, _ in body.inputs} | {gate.output for gate in body.gates}
    implied = (_IMPLIED.keys() - driven).intersection(blif_hierarchy.signals(body))
    for name in sorted(implied):
        body.gates.append(Gate([], name, body.line, list(_IMPLIED[name]), is_wire=True))


def _searched_file(model: str, referrer: str, name: str) -> str:
    path = referenced_file(referrer, name)
    if not Path(path).resolve().is_relative_to(Path(model).parent.resolve()):
        raise InputError(f"{quoted(name)} lies outside the model's folder", "move it there")
    return path


def _report_unused(
    top: Body, models: Mapping[str, Body], used: Mapping[str, Body], reading: Reading
) -> None:
    unused = [body for name, body in models.items() if body is not top and name not in used]
    for body in unused:
        if any(instance.model == top.name for instance in body.instances):
            cause = f"the first model, {quoted(top.name)}, is read, but it is a part of "
            reading.warn(cause + quoted(body.name), "put the whole circuit first", body.line)
            return
    if unused:
        names = listed([body.name for body in unused])
        reading.notes.append(f"the first model is read, and it does not use {names}")


def _inferred_ports(gates: list[Gate], reading: Reading) -> Netlist:
    driven = {gate.output: gate.line for gate in gates}
    used = {name: gate.line for gate in gates for name in gate.inputs}
    reading.notes.append(
        "there is no .inputs or .outputs, so signals that no gate drives are the inputs, "
        "and those that no gate uses are the outputs"
    )
    return Netlist(
        [(name, line) for name, line in used.items() if name not in driven],
        [(name, line) for name, line in driven.items() if name not in used],
    )


def _add_gates(netlist: Netlist, gates: Iterable[Gate], problems: Problems) -> None:
    for gate in gates:
        if gate.output in netlist.gates:
            problems.add(f"two gates drive {quoted(gate.output)}", "rename one", gate.line)
        netlist.gates[gate.output] = covers.terms(
            gate.inputs, gate.cubes, gate.is_on_set, gate.line
        )
        if gate.is_wire:
            netlist.wires.add(gate.output)


def _settle_dont_cares(
    netlist: Netlist,
    network: Body,
    models: Mapping[str, Body],
    problems: Problems,
    reading: Reading,
) -> list[Gate]:
    """Return the gates that are added. An output is free where its namesake in `network` is 1."""
    if reading.fault or reading.dont_care is None:
        how = "" if reading.fault else "; `dont_care=0` or `dont_care=1` gives them that value"
        reading.notes.append(f"don't-cares (.exdc) have the values that the gates give{how}")
        return []
    inputs, outputs = dict(netlist.inputs), dict(netlist.outputs)

    def renamed(name: str) -> str:
        return name if name in inputs else _EXDC + name

    used = blif_hierarchy.used_models(network, models, problems)
    gates = [
        replace(gate, inputs=[renamed(name) for name in gate.inputs], output=_EXDC + gate.output)
        for gate in blif_hierarchy.flattened(network, used)
    ]
    _add_gates(netlist, gates, problems)
    for name, line in network.outputs:
        if name not in outputs:
            cause = f".exdc names {quoted(name)}, which is no output of the model"
            problems.add(cause, suggestion(name, outputs, "remove it"), line)
    join = [Term("or", 2)] if reading.dont_care else [Term("not", 1), Term("and", 2)]
    settled = dict(network.outputs) if network.outputs else outputs
    for name in settled:
        if _EXDC + name in netlist.gates:
            netlist.settled[name] = [
                Term("name", name=name),
                Term("name", name=_EXDC + name),
                *join,
            ]
    return gates


def _tie_undriven(netlist: Netlist, gates: list[Gate], reading: Reading) -> None:
    """Make a signal that nothing drives 0, as ABC does, and warn if it feeds an output."""
    drivers, inputs = {gate.output: gate for gate in gates}, dict(netlist.inputs)
    feeding = dict(netlist.outputs)  # each signal, with a line that uses it
    feeding |= {_EXDC + name: feeding[name] for name in netlist.settled if name in feeding}
    waiting = list(feeding)
    for name in waiting:  # grows as it is walked
        if name not in drivers:
            continue
        for source in drivers[name].inputs:
            if source not in feeding:
                feeding[source] = drivers[name].line
                waiting.append(source)
    if undriven := [name for name in feeding if name not in drivers and name not in inputs]:
        hint = suggestion(undriven[0], [*inputs, *drivers], "list it in .inputs, or define it")
        cause = f"nothing drives {listed(undriven)}, and 0 is assumed"
        reading.warn(cause, hint, feeding[undriven[0]])
    if undefined := [name for name in feeding if name.rpartition(".")[2] == "$undef"]:
        cause = "an output depends on $undef, the undefined value of Yosys, and 0 is assumed"
        reading.warn(cause, "give it a value with Yosys's `setundef`", feeding[undefined[0]])
    for name in [*undriven, *(source for gate in gates for source in gate.inputs)]:
        if name not in netlist.gates and name not in inputs:
            netlist.gates[name] = [Term("constant", value=0)]
            netlist.wires.add(name)
