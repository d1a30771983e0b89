"""A report's tables of input data."""

from collections.abc import Iterable, Mapping
from dataclasses import replace

from reliability_cli.commands.documents.dynamic_inputs import dynamic_tables
from reliability_cli.commands.gates import Probability, component_probabilities
from reliability_cli.commands.info import data_of
from reliability_cli.model.components import Component
from reliability_cli.model.dependence import CommonCause
from reliability_cli.model.model import Model
from reliability_cli.model.structures import Expression, dependencies
from reliability_cli.model.system import System
from reliability_cli.model.values.text import as_text
from reliability_cli.quantification.times import Average, When
from reliability_cli.results.result import Result, Row
from reliability_cli.transform.constants import Constants
from reliability_cli.transform.copies import Copies
from reliability_cli.transform.groups import groups_of
from reliability_cli.transform.resolve import resolve_data


def input_tables(model: Model, roots: Iterable[str], when: When) -> list[Result]:
    """Return the tables that are not empty. A fault tree has only the events below these roots."""
    system, data = resolve_data(model), data_of(model)
    house_events, used = _leaves(system, roots)
    probabilities = component_probabilities(system, when)
    used_rows = [row for row in data.rows if row["component"] in used]
    caption = "Basic events" if system.is_fault_tree else "Components"
    if probabilities and not system.is_fault_tree:
        caption += ", with the probability that each is failed"
    if unused := len(data.rows) - len(used_rows):
        caption += f" (without {unused:,} that this logic does not use)"
    tables: dict[str, list[Row]] = {
        caption: _components(system, used_rows, probabilities),
        "Common-cause groups": _groups(model, system, used),
        **dynamic_tables(model),
        "House events": [
            {"house_event": name, "value": value, "description": system.descriptions.get(name, "")}
            for name, value in house_events.items()
        ],
        "Phases": _phases(model),
        "Parameters": [
            {
                "parameter": name,
                "value": as_text(parameter.value),
                "description": parameter.description,
            }
            for name, parameter in system.parameters.items()
        ],
    }
    results = []
    for title, rows in tables.items():
        if rows:
            table = replace(data, columns=tuple(rows[0]), rows=rows)
            results.append(
                table.with_presentation(caption=title, is_mean=isinstance(when, Average))
            )
    return results


def _phases(model: Model) -> list[Row]:
    rows = []
    for alignment in model.alignments.values():
        for name, phase in alignment.items():
            settings = (
                f"{event} = {str(value).lower()}" for event, value in phase.house_events.items()
            )
            rows.append(
                {
                    "phase": name,
                    "share_of_time": as_text(phase.fraction),
                    "sets": ", ".join(settings),
                    "description": phase.description,
                }
            )
    return rows


def _components(
    system: System, rows: list[Row], probabilities: Mapping[str, Probability]
) -> list[Row]:
    """`evaluated` stays where it says more than the probability does, as of a rate."""
    failure_models = {
        variable.name: variable.failure_model for variable in system.components.values()
    }
    for row in rows:
        name = row["component"]
        if row.get("state_names") == []:
            row["state_names"] = None
        failure_model = failure_models.get(name)
        if name in probabilities and failure_model and not failure_model.changes_in_time:
            row["evaluated"] = ""
        if probabilities:
            row["probability"] = probabilities.get(name)
    idle = set()
    if system.most_states == 2:
        idle.add("states")
    if not any(row["evaluated"] for row in rows):
        idle.add("evaluated")
    return [{name: value for name, value in row.items() if name not in idle} for row in rows]


def _leaves(system: System, roots: Iterable[str]) -> tuple[dict[str, str], set[str]]:
    """Return the house events with their values, and the components."""
    structure = system.structure
    if not (isinstance(structure, Expression) and structure.fault_tree):
        return {}, set(system.names)
    below = dependencies(structure.nodes, [structure.roots[name] for name in roots])
    nodes = [structure.nodes[position] for position in below]
    used = {node.name for node in nodes if node.operation == "component"}
    if system.dynamics is not None:  # An event can act through a crew, a group or a dependency.
        used = set(system.names)
    for group in system.groups.values():
        used |= {name for name, members in group.events.items() if not used.isdisjoint(members)}
    unless = ", unless a phase or a path sets it" if system.phase or system.event_trees else ""
    house_events = [node for node in nodes if node.operation == "house"]
    values = {node.name: str(bool(node.value)).lower() + unless for node in house_events}
    return values, used


def _groups(model: Model, system: System, used: set[str]) -> list[Row]:
    if not system.groups:
        return []
    copies = Copies(model, Constants.of(system))
    written = {group.name: group for group in groups_of(model, copies)}
    return [
        {
            "group": name,
            "members": list(group.members),
            "model": written[name].model,
            "factors": _factors(written[name], copies.components[group.members[0]]),
            "description": group.description,
        }
        for name, group in system.groups.items()
        if not used.isdisjoint(group.members)
    ]


def _factors(group: CommonCause, member: Component) -> str:
    text = ", ".join(map(as_text, group.factors))
    if detected := member.data.get("beta_detected", group.beta_detected):
        text += f", and {as_text(detected)} of detected failures"
    return text
