"""What `info` says of a function's chains."""

from reliability_cli.engine.markov.decomposition import decompose
from reliability_cli.errors import InputError, LimitError
from reliability_cli.quantification.target import Target
from reliability_cli.results.result import Result


def add_chains(result: Result, target: Target) -> None:
    """Give the summary `chains`, each with its `members`, `coupled_by` and `states`.

    If they cannot be generated, a note says why. A component that matters only through a chain or a
    dependency counts as relevant, though the function's own logic lacks it.
    """
    if not target.has_chains:
        return
    variables, relevant = target.system.variables, set(target.coupled)
    try:
        decomposition = decompose(target.system, functions=target.functions)
    except (InputError, LimitError) as error:
        result.summary["chains"] = None
        result.notes.append(f"{error.problems[0].cause}; {error.problems[0].hint}")
    else:
        needed = [coupled for coupled in decomposition.sets if coupled.process.outputs]
        result.summary["chains"] = [
            {
                "members": [variables[index].name for index in sorted(coupled.variables)],
                "coupled_by": list(dict.fromkeys(coupled.names)),
                "states": coupled.chain.size,
            }
            for coupled in needed
        ]
        if not decomposition.dependents:  # Their triggers would be in the static logic.
            relevant = set().union(*(coupled.variables for coupled in needed))
    names = {variables[index].name for index in relevant}
    for row in result.rows:
        if row["component"] in names:
            row["relevant"] = True
    if irrelevant := result.summary["irrelevant"]:
        result.summary["irrelevant"] = [name for name in irrelevant if name not in names]
