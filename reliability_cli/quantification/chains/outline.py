"""What `info` says of a function's chains."""

from typing import Any, NamedTuple

from reliability_cli.engine.markov.decomposition import decompose
from reliability_cli.errors import InputError, LimitError
from reliability_cli.quantification.target import Target


class Outline(NamedTuple):
    chains: list[dict[str, Any]] | None  # Each has its `members`, `coupled_by` and `states`.
    relevant: frozenset[int]  # These variables matter, even if the function's logic lacks them.
    notes: list[str]


def outline_of(target: Target) -> Outline:
    """Generate the chains. If that cannot be done, a note says why."""
    try:
        decomposition = decompose(target.system, functions=target.functions)
    except (InputError, LimitError) as error:
        problem = error.problems[0]
        return Outline(None, target.coupled, [f"{problem.cause}; {problem.hint}"])
    chains, relevant = [], set[int]()
    for coupled in decomposition.sets:
        if coupled.process.outputs:
            members = [target.system.variables[index].name for index in sorted(coupled.variables)]
            names = list(dict.fromkeys(coupled.names))
            chains.append({"members": members, "coupled_by": names, "states": coupled.chain.size})
            relevant.update(coupled.variables)
    if decomposition.dependents:  # Their triggers are in the static logic.
        relevant |= target.coupled
    return Outline(chains, frozenset(relevant), [])
