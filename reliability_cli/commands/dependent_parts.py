"""What `info` says of standby groups, crews and the Markov chains that solve them."""

from typing import Any

from reliability_cli.engine.markov.coupled import CoupledSet
from reliability_cli.engine.markov.decomposition import coupled_sets
from reliability_cli.errors import InputError, LimitError
from reliability_cli.model.structures import Expression
from reliability_cli.model.system import System


def dependent_parts(system: System, function: str) -> tuple[dict[str, Any], list[str]]:
    """Return the entries of the summary, and a note for whatever has no exact answer."""
    assert system.dynamics and isinstance(system.structure, Expression)
    nodes, notes = system.structure.nodes, []
    groups = {
        node.name: [nodes[member].name for member in node.arguments]
        for node in nodes
        if node.operation == "standby"
    }
    crews = {
        crew.name: [system.variables[member].name for member in crew.members]
        for crew in system.dynamics.crews
    }
    sets: tuple[CoupledSet, ...] = ()
    try:
        sets = coupled_sets(system, function)
    except InputError as error:
        notes.append(error.problems[0].cause)
    members, states = {}, {}
    for coupled in sets:
        name = (coupled.names or coupled.members)[-1]  # This is its outermost group or gate.
        members[name] = list(coupled.members)
        try:
            states[name] = coupled.chain.size
        except LimitError as error:
            notes.append(error.problems[0].cause)
    entries = {"standby": groups, "crews": crews, "chains": members, "chain_states": states}
    return {key: entry for key, entry in entries.items() if entry}, notes
