"""Warn of requirements that are met, but probably only because they were written wrongly."""

from collections.abc import Iterator, Sequence
from decimal import Decimal

from reliability_cli.errors import Problem
from reliability_cli.model.units import YEAR
from reliability_cli.results.figures import Unit
from reliability_cli.results.quantities import parsed_unit, unit_of
from reliability_cli.results.requirements import Requirement
from reliability_cli.results.result import Result

_WIDE_MARGIN = Decimal(100)  # On a log scale, this is about halfway from an hour to a year.
_BETTER_HIGH = (
    "availability", "state_frequency", "mean_up_time", "expected_level", "nines", "sil",
    "reliability", "mttf", "rrf", "sil_high_demand",
)  # fmt: skip


def about_requirements(
    requirements: Sequence[Requirement], results: Sequence[Result]
) -> Iterator[Problem]:
    for requirement in requirements:
        if warning := requirement.about_sum(results):
            yield warning
        is_alone = sum(other.name == requirement.name for other in requirements) == 1
        for result in results:
            yield from _about_unit(requirement, result)
            if is_alone:
                yield from _about_direction(requirement, result)


def _about_unit(requirement: Requirement, result: Result) -> Iterator[Problem]:
    """A bare limit is in the model's unit, though people think of lives and rates in years."""
    kind = unit_of(requirement.name, result)
    if requirement.unit or result.parts or YEAR.size_in(result.time_unit) < _WIDE_MARGIN:
        return
    if kind is Unit.TIME and ">" in requirement.sign:
        prefix, tighter = "", requirement.bound * _WIDE_MARGIN
    elif kind is Unit.RATE and "<" in requirement.sign:
        prefix, tighter = "/", requirement.bound / _WIDE_MARGIN
    else:
        return
    if requirement.name not in (*result.summary, *result.columns):
        return
    yearly = requirement._replace(unit=parsed_unit(f"{prefix}y", requirement.name))
    is_easily_met = not requirement._replace(bound=tighter).verdict(result).miss
    if is_easily_met and yearly.verdict(result).miss:
        text, unit = requirement.text.strip(), prefix + result.time_unit
        cause = f"{text} is met because it is read as {text}{unit}; {text}{prefix}y is missed"
        yield Problem(cause, "give the limit its unit", result.path)


def _about_direction(requirement: Requirement, result: Result) -> Iterator[Problem]:
    """A limit such as ratio<=1.1 suits the unavailability, and lets an MTTF fall to nothing."""
    figure = requirement.name.removeprefix("ratio_")
    if requirement.name == "ratio":
        figure = result.summary.get("figure", "unavailability")
    elif figure == requirement.name:
        return
    ratio = result.summary.get(requirement.name)
    if ratio is None or requirement.verdict(result).miss:
        return
    if figure in _BETTER_HIGH and "<" in requirement.sign and ratio < 1 <= requirement.bound:
        limit = ">=0.9"
    elif figure not in _BETTER_HIGH and ">" in requirement.sign and ratio > 1 >= requirement.bound:
        limit = "<=1.1"
    else:
        return
    cause = f"{requirement.text} is met however much worse the new model gets"
    hint = f"the ratio is new / old, so write it like '{requirement.name}{limit}'"
    yield Problem(cause, hint, result.path)
