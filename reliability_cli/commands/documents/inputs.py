"""A report's tables of input data."""

from collections.abc import Iterable, Mapping
from dataclasses import replace

from reliability_cli.commands.gates import Probability, component_probabilities
from reliability_cli.commands.info import data_of
from reliability_cli.model.model import Model
from reliability_cli.model.structures import Expression, dependencies
from reliability_cli.model.system import System
from reliability_cli.model.values.text import as_text
from reliability_cli.quantification.times import Average, When
from reliability_cli.results.result import Result, Row
from reliability_cli.transform.resolve import resolve_data


def input_tables(model: Model, roots: Iterable[str], when: When) -> list[Result]:
    """Of a fault tree, only the events below these roots."""
    system, data = resolve_data(model), data_of(model)
    houses, used = _leaves(system, roots)
    failed = component_probabilities(system, when)
    components = _components(system, [r for r in data.rows if r["component"] in used], failed)
    is_mean = isinstance(when, Average)
    caption = "Basic events" if system.is_fault_tree else "Components"
    caption += ", with the probability that each is failed" * bool(
        failed and not system.is_fault_tree
    )
    if others := len(data.rows) - len(components):
        caption += f" (without {others:,} that this logic does not use)"
    tables: dict[str, list[Row]] = {
        caption: components,
        "Common-cause groups": _groups(model, system, used),
        "House events": [
            {"house_event": name, "value": value, "description": system.descriptions.get(name, "")}
            for name, value in houses.items()
        ],
        "Phases": [
            {
                "phase": name,
                "share_of_time": as_text(each.fraction),
                "sets": ", ".join(f"{n} = {str(v).lower()}" for n, v in each.house_events.items()),
                "description": each.description,
            }
            for alignment in model.alignments.values()
            for name, each in alignment.items()
        ],
        "Parameters": [
            {"parameter": name, "value": as_text(each.value), "description": each.description}
            for name, each in system.parameters.items()
        ],
    }
    return [
        replace(data, columns=tuple(rows[0]), rows=rows).with_presentation(
            caption=title, is_mean=is_mean
        )
        for title, rows in tables.items()
        if rows
    ]


def _components(system: System, rows: list[Row], failed: Mapping[str, Probability]) -> list[Row]:
    """`evaluated` stays where it says more than the probability does, as of a rate."""
    models = {each.name: each.failure_model for each in system.components.values()}
    for row in rows:
        name = row["component"]
        if row.get("state_names") == []:
            row["state_names"] = None
        if name in failed and (own := models[name]) and not own.changes_in_time:
            row["evaluated"] = ""
        row |= {"probability": failed.get(name)} if failed else {}
    idle = {"states"} if system.most_states == 2 else set()
    idle |= set() if any(row["evaluated"] for row in rows) else {"evaluated"}
    return [{name: each for name, each in row.items() if name not in idle} for row in rows]


def _leaves(system: System, roots: Iterable[str]) -> tuple[dict[str, str], set[str]]:
    """The house events with their values, and the components."""
    structure = system.structure
    if not (isinstance(structure, Expression) and structure.fault_tree):
        return {}, set(system.names)
    below = dependencies(structure.nodes, [structure.roots[name] for name in roots])
    nodes = [structure.nodes[at] for at in below]
    used = {node.name for node in nodes if node.operation == "component"}
    for group in system.groups.values():
        used |= {name for name, members in group.events.items() if not used.isdisjoint(members)}
    unless = ", unless a phase or a path sets it" * bool(system.phase or system.event_trees)
    values = {n.name: str(bool(n.value)).lower() + unless for n in nodes if n.operation == "house"}
    return values, used


def _groups(model: Model, system: System, used: set[str]) -> list[Row]:
    """A group inside an assembly is called by its instance, a dot, and its own name."""
    inner = {g.name: g for each in model.assemblies.values() for g in each.common_causes}
    written = {each.name: each for each in model.common_causes}
    rows = []
    for name, group in system.groups.items():
        own = written.get(name) or inner.get(name.rpartition(".")[2])
        beta = model.scenario.betas.get(name)
        factors = [beta] if beta else own.factors if own else ()
        if not used.isdisjoint(group.members):
            rows.append(
                {
                    "group": name,
                    "members": list(group.members),
                    "model": "beta" if beta else own and own.model,
                    "factors": ", ".join(map(as_text, factors)),
                    "description": group.description,
                }
            )
    return rows
