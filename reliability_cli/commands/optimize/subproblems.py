"""Split the choice into subproblems, in each of which the upgrades fall into independent clusters.

Upgrades that can change the same variable form a cluster, and each set of them is one option. A
subproblem settles the upgrades that change the structure, and enough others to keep clusters small.
"""

from collections.abc import Iterator, Sequence
from itertools import islice
from typing import NamedTuple

from reliability_cli import thresholds
from reliability_cli.commands.optimize.catalogue import Catalogue, Choice, Design
from reliability_cli.commands.optimize.scopes import scopes, structural
from reliability_cli.errors import InputError
from reliability_cli.model.failure.base import FailureModel

FailureModels = tuple[FailureModel | None, ...]


class Cluster(NamedTuple):
    variables: list[int]
    options: list[Choice]  # The first is the empty one.
    failure_models: list[FailureModels]  # It is indexed by option, then by variable.


class Subproblem(NamedTuple):
    taken: Choice
    design: Design  # It has those upgrades alone.
    clusters: list[Cluster]
    others: list[Design]  # Between them, they have every option.
    is_alone: bool  # There is no other subproblem.


class Plan(NamedTuple):
    """This is a subproblem, before its data are evaluated."""

    taken: Choice
    clusters: list[list[int]]  # Each lists its upgrades.
    scopes: list[set[int]]


def plans(catalogue: Catalogue, budget: int) -> Iterator[Plan]:
    """Yield the plans, of which the first takes no upgrade."""
    switches = structural(catalogue)
    for taken in catalogue.choices(switches, budget, frozenset()):
        reach = scopes(catalogue, catalogue.design(taken))
        free = [upgrade for upgrade in range(len(reach)) if upgrade not in switches]
        settled: list[int] = []
        while True:
            clusters = _clusters(free, reach)
            large = next(
                (cluster for cluster in clusters if _is_large(catalogue, cluster, budget, taken)),
                None,
            )
            if large is None:
                break
            links = []
            for upgrade in large:
                links.append(sum(not reach[upgrade].isdisjoint(reach[rival]) for rival in large))
            settled.append(large[links.index(max(links))])
            free.remove(settled[-1])
        for more in catalogue.choices(settled, budget, taken):
            yield Plan(taken | more, clusters, reach)


def subproblem_of(catalogue: Catalogue, plan: Plan, budget: int) -> Subproblem:
    """Clusters share no variable, so one system gives an option of each."""
    design = catalogue.design(plan.taken)
    clusters = []
    for members in plan.clusters:
        options = list(catalogue.choices(members, budget, plan.taken))
        if len(options) > 1:
            variables = set().union(*(plan.scopes[upgrade] for upgrade in members))
            clusters.append(Cluster(sorted(variables), options, []))
    others = []
    for position in range(max((len(cluster.options) for cluster in clusters), default=0)):
        having = [cluster for cluster in clusters if position < len(cluster.options)]
        choice = plan.taken.union(*(cluster.options[position] for cluster in having))
        variant = catalogue.design(choice) if position else design
        if variant.target.structure_function is not design.target.structure_function:
            error = InputError(
                "the states that another upgrade changes are changed back",
                "name it in `excludes`",
            )
            raise catalogue.blamed(error, choice)
        others.append(variant)
        system = variant.target.system
        for cluster in having:
            models = tuple(system.variables[index].failure_model for index in cluster.variables)
            cluster.failure_models.append(models)
    is_alone = sum(map(len, plan.clusters)) == len(plan.scopes)
    return Subproblem(plan.taken, design, clusters, others[1:], is_alone)


def _is_large(catalogue: Catalogue, members: list[int], budget: int, taken: Choice) -> bool:
    return any(
        islice(catalogue.choices(members, budget, taken), thresholds.CLUSTER_MAX_OPTIONS, None)
    )


def _clusters(upgrades: Sequence[int], reach: Sequence[set[int]]) -> list[list[int]]:
    clusters: list[tuple[list[int], set[int]]] = []
    for upgrade in upgrades:
        members, variables, apart = [upgrade], set(reach[upgrade]), []
        for cluster_members, cluster_variables in clusters:
            if cluster_variables.isdisjoint(reach[upgrade]):
                apart.append((cluster_members, cluster_variables))
            else:
                members += cluster_members
                variables |= cluster_variables
        clusters = [*apart, (sorted(members), variables)]
    return sorted(members for members, _ in clusters)
