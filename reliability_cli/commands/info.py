"""What a model holds, and how it is solved."""

from collections.abc import Mapping
from itertools import chain, compress
from typing import Any

from reliability_cli.engine.diagram import monotonicity
from reliability_cli.engine.elimination.system_logic import SystemLogic
from reliability_cli.engine.system_diagram import SystemDiagram
from reliability_cli.model.components import Component
from reliability_cli.model.model import Model
from reliability_cli.model.structures import Circuit, Cover, Network, Table
from reliability_cli.model.system import System
from reliability_cli.model.values.text import as_text
from reliability_cli.quantification.conversion import result_for
from reliability_cli.quantification.levels import level_value
from reliability_cli.quantification.solvers import compiled_function
from reliability_cli.results.result import Result, Results, Row
from reliability_cli.transform.resolve import resolve, resolve_data

_KINDS = {Table: "table", Cover: "PLA", Network: "network", Circuit: "circuit"}


def info(model: Model, *, timings: bool = False) -> list[Result]:
    """Return a row for each component, with its place in the variable order.

    The summary names the `solver`. For elimination, it has the `multiplications` of one pass, and
    the facts that only a diagram gives are undefined if that is out of reach.

    The time of each stage is a note. `timings` puts it in the summary too, which then differs from
    run to run.
    """
    if not model.functions:
        return Results([data_of(model)])
    system, results = resolve(model), Results()
    for position in range(len(system.functions)):
        compiled = compiled_function(system.structure_function, position)
        results.append(_result(model, system, compiled, timings))
    return results


def data_of(model: Model) -> Result:
    """Return what can be said with no diagram, as of a file that has no gate."""
    system = resolve_data(model)
    rows = _rows(system, {})
    kind = "event trees" if system.event_trees else "data"
    summary = {"kind": kind, "components": len(rows), **_contents(model, system)}
    columns = tuple(rows[0]) if rows else ("component",)
    notes = []
    if kind == "data":
        notes.append("the file has data but no logic; name its logic too, with `merge=True`")
    return result_for(system, "", summary=summary, columns=columns, rows=rows, notes=notes)


def _result(model: Model, system: System, solved: SystemDiagram, timings: bool) -> Result:
    structure, notes = system.structure, list(solved.notes)
    kind = "fault tree" if system.is_fault_tree else _KINDS.get(type(structure), "expression")
    summary: dict[str, Any] = {"kind": kind, "components": len(system.components)}
    if isinstance(structure, Circuit):
        summary |= {"inputs": len(structure.inputs), "fault": structure.fault}
    summary |= {"levels": solved.levels, "solver": solved.solver}
    compiled: SystemDiagram | None = solved
    if isinstance(solved, SystemLogic):
        summary["multiplications"] = solved.cost
        has_diagram = solved.reserve.is_within_reach("its own description", is_optional=True)
        compiled = solved.built if has_diagram else None
    rows = _rows(system, _places(system, compiled))
    dynamic, dynamic_notes = _dynamic_contents(system, solved.functions[0])
    notes += dynamic_notes
    in_chains = set().union(*dynamic.get("chains", {}).values())
    for row in rows:  # A member of a chain can act on the others, though no gate needs it.
        if row["component"] in in_chains:
            row["relevant"] = True
    if compiled is None:
        summary |= {"nodes": None, "modules": None, "order": None}
        summary |= {"monotone": bool(solved.monotone.all()), "irrelevant": None}
        notes.append("what only the diagram tells is left undefined, since it is out of reach")
    else:
        summary |= _about_diagram(model, system, compiled, rows)
        times = [f"{stage} {seconds:.3f} s" for stage, seconds in compiled.seconds.items()]
        notes.append(f"time by stage: {', '.join(times)}")
    summary |= _contents(model, system) | dynamic
    if timings and compiled:
        summary["seconds"] = {stage: round(time, 6) for stage, time in compiled.seconds.items()}
    columns = tuple(rows[0]) if rows else ("component",)
    return result_for(
        system, solved.functions[0], summary=summary, columns=columns, rows=rows, notes=notes
    )


def _dynamic_contents(system: System, function: str) -> tuple[dict[str, Any], list[str]]:
    if system.dynamics is None:
        return {}, []
    from reliability_cli.commands.dependent_parts import dependent_parts  # It is slow to import.

    return dependent_parts(system, function)


def _about_diagram(
    model: Model, system: System, compiled: SystemDiagram, rows: list[Row]
) -> dict[str, Any]:
    summary = {
        "nodes": compiled.diagram.size - 2,
        "modules": len(compiled.diagram.modules),
        "order": compiled.order,
        "monotone": bool(compiled.monotone.all()),
        "irrelevant": [row["component"] for row in rows if not row["relevant"]],
    }
    if not summary["monotone"]:
        summary["counter_example"] = _counter_example(model, system, compiled)
    return summary


def _places(system: System, compiled: SystemDiagram | None) -> dict[int, Row]:
    """Return the cells that say whether, and where, the diagram tests each component."""
    components = system.components
    if compiled is None:
        return {index: {"relevant": None, "position": None} for index in components}
    order = [index for index in compiled.diagram.top_down_arities() if index in components]
    positions = {index: position for position, index in enumerate(order, 1)}
    return {
        index: {"relevant": index in positions, "position": positions.get(index)}
        for index in components
    }


def _rows(system: System, places: Mapping[int, Row]) -> list[Row]:
    is_named = any(component.state_names for component in system.components.values())
    rows = []
    for index, component in system.components.items():
        row: Row = {"component": component.name, "states": component.states}
        if is_named:
            row["state_names"] = list(component.state_names)
        row["data"] = _as_written(component.written)
        row |= places.get(index, {})
        row["evaluated"] = str(component.failure_model or "")
        rows.append(row)
    return rows


def _contents(model: Model, system: System) -> dict[str, Any]:
    summary: dict[str, Any] = {}
    if system.event_trees:
        summary["sequences"] = {
            name: len(tree.sequences) for name, tree in system.event_trees.items()
        }
    if system.groups:
        summary["common_causes"] = {
            name: list(group.members) for name, group in system.groups.items()
        }
    if model.alignments:
        summary["phases"] = list(chain.from_iterable(model.alignments.values()))
    if system.parameters:
        summary["parameters"] = {
            name: as_text(parameter.value) for name, parameter in system.parameters.items()
        }
    if any(failure and failure.changes_in_time for failure in system.by_failure_model):
        summary["time_unit"] = system.time_unit
    return summary


def _as_written(component: Component) -> str:
    """Return the data as in the file or the parts list, to be checked against them."""
    shares = [as_text(share) for share in component.state_probabilities]
    if component.state_values and shares:
        return ", ".join(f"{name}: {share}" for name, share in zip(component.state_names, shares))
    data = [f"{key} {as_text(value)}" for key, value in component.data.items()]
    if component.state_values:
        data.append(f"capacity {float(component.state_values[-1]):.15g}")
    parts = [component.distribution, *data, " ".join(shares)]
    return ", ".join(part for part in parts if part)


def _counter_example(model: Model, system: System, compiled: SystemDiagram) -> dict[str, Any]:
    """Return two state vectors: the second is better in one component, and the system worse."""
    diagram, is_component = compiled.unfolded, compiled.is_component
    root = diagram.roots[monotonicity.monotone_roots(diagram, is_component).argmin()]
    variable, state, others = monotonicity.counter_example(diagram.with_roots([root]), is_component)
    example: dict[str, Any] = {"component": system.variables[variable].name}
    defaults = [states - 1 for states in compiled.states]
    for name, index in system.structure_function.inputs.items():
        defaults[index] = round(model.scenario.input_ones.get(name, 0))
    for side, value in (("from", state - 1), ("to", state)):
        vector = [others.get(index, default) for index, default in enumerate(defaults)]
        vector[variable] = value
        example[side] = " ".join(map(str, compress(vector, is_component)))
        example[f"{side}_level"] = level_value(compiled, diagram.level_at(vector))
    if compiled.has_random_inputs:
        example["inputs"] = "".join(map(str, compress(vector, ~is_component)))
    return example
