"""Splits the choice into cases, in each of which the upgrades fall into independent clusters.

Upgrades that can change the same variable form a cluster, and each set of them is one option. A
case settles the upgrades that change the structure, and enough others to keep the clusters small.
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
    options: list[Choice]  # the first is the empty one
    failure_models: list[FailureModels]  # [option][variable]


class Case(NamedTuple):
    taken: Choice
    design: Design  # with those alone
    clusters: list[Cluster]
    others: list[Design]  # between them, they have every option
    is_alone: bool  # whether there is no other case


class Plan(NamedTuple):
    """A case, before its data are evaluated."""

    taken: Choice
    clusters: list[list[int]]  # of upgrades
    scopes: list[set[int]]


def plans(catalogue: Catalogue, budget: int) -> Iterator[Plan]:
    """The first takes no upgrade."""
    switches = structural(catalogue)
    for taken in catalogue.choices(switches, budget, frozenset()):
        reach = scopes(catalogue, catalogue.design(taken))
        free = [at for at in range(len(reach)) if at not in switches]
        settled: list[int] = []
        while True:
            clusters = _clusters(free, reach)
            large = next((c for c in clusters if _is_large(catalogue, c, budget, taken)), None)
            if large is None:
                break
            links = [sum(not reach[at].isdisjoint(reach[o]) for o in large) for at in large]
            settled.append(large[links.index(max(links))])
            free.remove(settled[-1])
        for more in catalogue.choices(settled, budget, taken):
            yield Plan(taken | more, clusters, reach)


def case_of(catalogue: Catalogue, plan: Plan, budget: int) -> Case:
    """Clusters share no variable, so one system gives an option of each."""
    design = catalogue.design(plan.taken)
    clusters = [
        Cluster(
            sorted(set().union(*(plan.scopes[at] for at in members))),
            list(catalogue.choices(members, budget, plan.taken)),
            [],
        )
        for members in plan.clusters
    ]
    clusters = [each for each in clusters if len(each.options) > 1]
    others = []
    for position in range(max((len(each.options) for each in clusters), default=0)):
        having = [each for each in clusters if position < len(each.options)]
        choice = plan.taken.union(*(each.options[position] for each in having))
        other = catalogue.design(choice) if position else design
        if other.target.structure_function is not design.target.structure_function:
            error = InputError(
                "the states that another upgrade changes are changed back",
                "name it in `excludes`",
            )
            raise catalogue.blamed(error, choice)
        others.append(other)
        for each in having:
            each.failure_models.append(
                tuple(other.target.system.variables[at].failure_model for at in each.variables)
            )
    return Case(
        plan.taken, design, clusters, others[1:], sum(map(len, plan.clusters)) == len(plan.scopes)
    )


def _is_large(catalogue: Catalogue, members: list[int], budget: int, taken: Choice) -> bool:
    return any(
        islice(catalogue.choices(members, budget, taken), thresholds.CLUSTER_MAX_OPTIONS, None)
    )


def _clusters(upgrades: Sequence[int], reach: Sequence[set[int]]) -> list[list[int]]:
    found: list[tuple[list[int], set[int]]] = []
    for at in upgrades:
        linked = [each for each in found if not each[1].isdisjoint(reach[at])]
        found = [each for each in found if each[1].isdisjoint(reach[at])]
        members = sorted([at, *(other for each, _ in linked for other in each)])
        found.append((members, reach[at].union(*(variables for _, variables in linked))))
    return sorted(members for members, _ in found)
