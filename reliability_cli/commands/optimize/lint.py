"""Warnings on upgrades that are valid, but probably not what their author meant."""

from collections.abc import Iterator
from itertools import combinations

from reliability_cli.commands.optimize.catalogue import Catalogue, Choice
from reliability_cli.commands.optimize.subproblems import Subproblem
from reliability_cli.errors import Problem, quoted


def about_subproblem(catalogue: Catalogue, subproblem: Subproblem) -> Iterator[Problem]:
    """Warn of slips in the upgraded data, and of upgrades that change nothing."""
    for design in (subproblem.design, *subproblem.others):
        yield from design.target.system.warnings
    scenario = catalogue.model.scenario
    is_as_written = not (
        scenario.what_if
        or scenario.overrides
        or scenario.parameters
        or scenario.betas
        or scenario.frequencies
    )
    if not is_as_written or scenario.phase or not subproblem.is_alone:
        return
    for cluster in subproblem.clusters:
        is_idle = len(set(cluster.failure_models)) == 1
        # With event trees, it may be for a tree that this answer does not cover.
        if is_idle and (cluster.variables or not catalogue.model.event_trees):
            for index in sorted(set().union(*cluster.options)):
                upgrade = catalogue.upgrades[index]
                cause = f"the upgrade {quoted(upgrade.name)} changes no component's data"
                yield Problem(cause, "check its names and values", *upgrade.place)


def about_choice(catalogue: Catalogue, choice: Choice) -> Iterator[Problem]:
    """Where one chosen upgrade overwrites another, the answer depends on their order."""
    settings = {index: _settings(catalogue, index) for index in choice}
    for first, second in combinations(sorted(choice), 2):
        earlier, later = settings[first], settings[second]
        if shared := [name for name in earlier if later.get(name, earlier[name]) != earlier[name]]:
            names = " and ".join(map(quoted, catalogue.names([first, second])))
            cause = f"{names} are both chosen and both set {shared[0]}, where the later wins"
            hint = "name one in the other's `excludes`, or list the better value last"
            yield Problem(cause, hint, *catalogue.upgrades[second].place)


def _settings(catalogue: Catalogue, index: int) -> dict[str, object]:
    settings = catalogue.upgrades[index].changes.settings
    return {name: getattr(value, "steps", value) for name, value in settings.items()}
