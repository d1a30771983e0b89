"""Warnings on upgrades that are valid, but probably not what their author meant."""

from collections.abc import Iterator
from itertools import combinations

from reliability_cli.commands.optimize.cases import Case
from reliability_cli.commands.optimize.catalogue import Catalogue, Choice
from reliability_cli.errors import Problem, quoted


def about_case(catalogue: Catalogue, case: Case) -> Iterator[Problem]:
    """Slips in the upgraded data, and upgrades that change nothing in the model as it is."""
    for each in (case.design, *case.others):
        yield from each.target.system.warnings
    scenario = catalogue.model.scenario
    is_as_written = not (
        scenario.what_if
        or scenario.overrides
        or scenario.parameters
        or scenario.betas
        or scenario.frequencies
    )
    if not is_as_written or scenario.phase or not case.is_alone:
        return
    for cluster in case.clusters:
        is_idle = len(set(cluster.failure_models)) == 1
        # With event trees, it may be for a tree that this answer does not cover.
        if is_idle and (cluster.variables or not catalogue.model.event_trees):
            for upgrade in (catalogue.upgrades[at] for at in sorted(set().union(*cluster.options))):
                cause = f"the upgrade {quoted(upgrade.name)} changes no component's data"
                yield Problem(cause, "check its names and values", *upgrade.place)


def about_choice(catalogue: Catalogue, choice: Choice) -> Iterator[Problem]:
    """Where one chosen upgrade overwrites another, the answer depends on their order."""
    settings = {at: _settings(catalogue, at) for at in choice}
    for first, second in combinations(sorted(choice), 2):
        one, other = settings[first], settings[second]
        if shared := [name for name in one if other.get(name, one[name]) != one[name]]:
            names = " and ".join(map(quoted, catalogue.names([first, second])))
            cause = f"{names} are both chosen and both set {shared[0]}, where the later wins"
            hint = "name one in the other's `excludes`, or list the better value last"
            yield Problem(cause, hint, *catalogue.upgrades[second].place)


def _settings(catalogue: Catalogue, at: int) -> dict[str, object]:
    found = catalogue.upgrades[at].changes.settings
    return {name: getattr(value, "steps", value) for name, value in found.items()}
