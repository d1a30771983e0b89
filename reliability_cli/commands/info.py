"""What a model holds, and what its diagram is like."""

from collections.abc import Mapping
from itertools import compress
from typing import Any

from reliability_cli.engine.builders.compilation import function_diagrams
from reliability_cli.engine.diagram import monotonicity
from reliability_cli.engine.system_diagram import SystemDiagram
from reliability_cli.model.components import Component
from reliability_cli.model.model import Model
from reliability_cli.model.structures import Circuit, Cover, Network, Table
from reliability_cli.model.system import System
from reliability_cli.model.values.text import as_text
from reliability_cli.quantification.conversion import result_for
from reliability_cli.quantification.levels import level_value
from reliability_cli.results.result import Result, Results, Row
from reliability_cli.transform.resolve import resolve, resolve_data

_KINDS = {Table: "table", Cover: "PLA", Network: "network", Circuit: "circuit"}


def info(model: Model, *, timings: bool = False) -> list[Result]:
    """A row for each component, with its place in the variable order.

    The time of each stage is a note. `timings` puts it in the summary too, which then differs from
    run to run.
    """
    if not model.functions:
        return Results([data_of(model)])
    system = resolve(model)
    compiled = function_diagrams(system.structure_function)
    return Results(_result(model, system, each, timings) for each in compiled)


def _result(model: Model, system: System, compiled: SystemDiagram, timings: bool) -> Result:
    diagram, components, structure = compiled.diagram, system.components, system.structure
    order = [variable for variable in diagram.top_down_arities() if variable in components]
    positions = {variable: position for position, variable in enumerate(order, 1)}
    rows = _rows(system, positions)
    kind = "fault tree" if system.is_fault_tree else _KINDS.get(type(structure), "expression")
    summary: dict[str, Any] = {"kind": kind, "components": len(components)}
    if isinstance(structure, Circuit):
        summary |= {"inputs": len(structure.inputs), "fault": structure.fault}
    summary |= {
        "levels": compiled.levels,
        "nodes": diagram.size - 2,
        "modules": len(diagram.modules),
        "order": compiled.order,
        "monotone": bool(compiled.monotone.all()),
        "irrelevant": [each.name for index, each in components.items() if index not in positions],
    }
    if not summary["monotone"]:
        summary["counter_example"] = _counter_example(model, system, compiled)
    summary |= _contents(model, system)
    if timings:
        summary["seconds"] = {stage: round(each, 6) for stage, each in compiled.seconds.items()}
    stages = ", ".join(f"{stage} {seconds:.3f} s" for stage, seconds in compiled.seconds.items())
    columns = tuple(rows[0]) if rows else ("component",)
    notes = [f"time by stage: {stages}"]
    return result_for(
        system, compiled.functions[0], summary=summary, columns=columns, rows=rows, notes=notes
    )


def data_of(model: Model) -> Result:
    """What can be said with no diagram, as of a file that has no gate."""
    system = resolve_data(model)
    rows = _rows(system, None)
    kind = "event trees" if system.event_trees else "data"
    summary = {"kind": kind, "components": len(rows), **_contents(model, system)}
    columns = tuple(rows[0]) if rows else ("component",)
    notes = ["the file has data but no logic; name its logic too, with `merge=True`"] * (
        kind == "data"
    )
    return result_for(system, "", summary=summary, columns=columns, rows=rows, notes=notes)


def _rows(system: System, positions: Mapping[int, int] | None) -> list[Row]:
    is_named = any(component.state_names for component in system.components.values())
    return [
        {
            "component": component.name,
            "states": component.states,
            **({"state_names": list(component.state_names)} if is_named else {}),
            "data": _as_written(component.written),
            **(
                {}
                if positions is None
                else {"relevant": index in positions, "position": positions.get(index)}
            ),
            "evaluated": str(component.failure_model or ""),
        }
        for index, component in system.components.items()
    ]


def _contents(model: Model, system: System) -> dict[str, Any]:
    summary: dict[str, Any] = {}
    if system.event_trees:
        summary["sequences"] = {
            name: len(each.sequences) for name, each in system.event_trees.items()
        }
    if system.groups:
        summary["common_causes"] = {
            name: list(each.members) for name, each in system.groups.items()
        }
    if model.alignments:
        summary["phases"] = [name for each in model.alignments.values() for name in each]
    if system.parameters:
        summary["parameters"] = {n: as_text(each.value) for n, each in system.parameters.items()}
    if any(each and each.changes_in_time for each in system.by_failure_model):
        summary["time_unit"] = system.time_unit
    return summary


def _as_written(component: Component) -> str:
    """As in the file or the parts list, so that it can be checked against them."""
    shares = [as_text(each) for each in component.state_probabilities]
    if component.state_values and shares:
        return ", ".join(f"{name}: {share}" for name, share in zip(component.state_names, shares))
    data = [f"{key} {as_text(value)}" for key, value in component.data.items()]
    if component.state_values:
        data.append(f"capacity {float(component.state_values[-1]):.15g}")
    return ", ".join(filter(None, [component.distribution, *data, " ".join(shares)]))


def _counter_example(model: Model, system: System, compiled: SystemDiagram) -> dict[str, Any]:
    """Two state vectors, the second better in one component, on which the system is worse."""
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
