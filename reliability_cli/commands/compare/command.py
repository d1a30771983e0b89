"""Did the change make it worse?"""

from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from decimal import Decimal
from typing import Any

from reliability_cli.commands.compare import components, cut_sets
from reliability_cli.commands.compare.data import changed_parameters
from reliability_cli.commands.compare.logic import Logic
from reliability_cli.commands.compare.sides import Side
from reliability_cli.commands.importance.command import importance
from reliability_cli.errors import InputError, ReliabilityError, listed
from reliability_cli.model.model import Model
from reliability_cli.model.units import duration
from reliability_cli.numerics.precision import EXTENDED, as_decimal
from reliability_cli.quantification.conversion import plain_number, result_for
from reliability_cli.quantification.data import NO_DATA_NOTE
from reliability_cli.quantification.design import Design
from reliability_cli.quantification.levels import chosen_level, level_value
from reliability_cli.quantification.lint import about_average, warnings_on
from reliability_cli.quantification.times import Average, Time, chosen_time, in_words
from reliability_cli.results.measures import MEASURES, parse_measures
from reliability_cli.results.result import Result, Results
from reliability_cli.transform.event_trees import flags_among
from reliability_cli.transform.resolve import components_of, resolve_data

Probability = float | Decimal | None
_ROUNDING = Decimal("1e-14")  # two orders of one sum differ by less
_ROUNDING_OF_A_MEAN = Decimal("1e-11")  # two rules for one integral likewise


def compare(
    old: Model,
    new: Model,
    *,
    time: Time | None = None,
    level: int | str | None = None,
    average: Time | None = None,
    end: str | None = None,
    measure: str | None = None,
    top: int = 10,
    skip_cut_sets: bool = False,
) -> list[Result]:
    """U before and after, whether the logic changed, and a row for each component that did.

    Components are matched by name, and ranked by `measure`: by default `ci`, `mif` if a function
    is not monotone, or `si` without probabilities. Cut sets that are new or gone are counted, and
    the `top` most probable are listed. A time with no unit is in the new model's. With event
    trees, `end` puts the frequency of that end state in the place of U.
    """
    if top < 0:
        raise InputError("`top=` cannot be negative", "give 0 or more")
    unit = resolve_data(new).time_unit
    time, average = (t if t is None else f"{duration(t, unit)!r} {unit}" for t in (time, average))
    old, new = _with_like_flags(old, new)
    before, after = (_sides(each, end, time, average, level) for each in (old, new))
    pairs = _paired(before, after)
    measure = _measure(measure, [*before, *after])
    ranks: dict[Side | None, dict[str, components.Standing]] = {}
    for model, sides in ((old, before), (new, after)):
        with _blaming(model):
            found = importance(model, measure, time=time, average=average, level=level, end=end)
        ranks |= {s: components.standings(s, r, measure) for s, r in zip(sides, found)}
    results = Results()
    for one, other in pairs:
        side = other or one
        assert side is not None
        summary, notes = _figures(one, other)
        rows = []
        if one and other:
            summary |= _logic(one, other, top, skip_cut_sets, notes)
            rows = components.rows(one, other, [ranks[one], ranks[other]], measure)
        else:
            summary |= {"same_structure": False, "witness": None, **cut_sets.unchanged(False)}
        counts = Counter(row["change"] for row in rows)
        names = ("added", "removed", "data_changed", "ranks_moved")
        summary |= {name: counts[change] for name, change in zip(names, components.CHANGES)}
        summary["ranks_moved"] += sum(
            row["change"] == "data" and row["old_rank"] != row["new_rank"] for row in rows
        )
        summary["changed_parameters"] = changed_parameters(old, new)
        result = result_for(
            side.system,
            side.function,
            side.when,
            summary=summary,
            notes=notes,
            when=in_words(side.system, side.when),
            compared_with=old.path,
            caption="" if one and other else f"Only the {'old' if one else 'new'} model has this.",
        )
        is_described = resolve_data(old).has_descriptions or resolve_data(new).has_descriptions
        result.columns = (*components.columns(measure), *["description"] * is_described)
        result.model, result.path, result.rows = new.name, new.path, rows
        both = (
            warning
            for each in filter(None, (one, other))
            for warning in warnings_on(each.system, each.function)
            + about_average(each.system, each.when)
        )
        result.warnings = list(dict.fromkeys(both))
        results.append(side.design.labelled(result))
    return results


@contextmanager
def _blaming(model: Model) -> Iterator[None]:
    try:
        yield
    except ReliabilityError as error:
        error.locate(model.path)
        raise


def _with_like_flags(old: Model, new: Model) -> list[Model]:
    """An event is folded away only if it is the same flag in both, since its value is data."""
    if not (old.event_trees or new.event_trees):
        return [old, new]
    one, other = (flags_among(components_of(each), ()).items() for each in (old, new))
    names = {name for name, _ in one ^ other}
    return [
        replace(each, scenario=replace(each.scenario, unfolded=each.scenario.unfolded | names))
        for each in (old, new)
    ]


def _sides(
    model: Model, end: str | None, time: Time | None, average: Time | None, level: int | str | None
) -> list[Side]:
    with _blaming(model):
        design, sides = Design.of(model, end), []
        when = chosen_time(design.system, time, average)
        for position, whole in enumerate(design.diagrams):
            number = chosen_level(design.system, whole, level)
            sides.append(Side(design, position, number, whole.at_level(number), when))
            if _has_data(sides[-1]):
                design.require_data(sides[-1].compiled, when)
    return sides


def _has_data(side: Side) -> bool:
    return bool(side.design.risk) or not side.system.lacks_all_data


def _paired(old: list[Side], new: list[Side]) -> list[tuple[Side | None, Side | None]]:
    """By name; but two lone functions are each other's, whatever they are called."""
    if len(old) == len(new) == 1:
        return [(old[0], new[0])]
    before, after = ({each.function: each for each in sides} for sides in (old, new))
    if before.keys().isdisjoint(after):
        cause = (
            f"no function is in both: the old has {listed([*before])}, the new {listed([*after])}"
        )
        raise InputError(cause, "give them the same names", new[0].system.path)
    return [(before.get(name), after.get(name)) for name in after | before]


def _measure(asked: str | None, sides: list[Side]) -> str:
    if asked is not None:
        names = parse_measures(asked)
        if len(names) != 1 or names[0] not in MEASURES:
            raise InputError("`measure=` takes one measure", "name one, such as ci, bi or fvi")
        return names[0]
    if not all(map(_has_data, sides)):
        return "si"
    return "ci" if all(each.compiled.monotone.all() for each in sides) else "mif"


def _figures(old: Side | None, new: Side | None) -> tuple[dict[str, Any], list[str]]:
    sides = [each for each in (old, new) if each]
    one, other = (_unavailability(each) for each in (old, new))
    summary: dict[str, Any] = {"old": one, "new": other, "ratio": None}
    if one is not None and other is not None:
        with EXTENDED.in_use():
            ratio = as_decimal(other) / as_decimal(one)
            noise = _ROUNDING_OF_A_MEAN if isinstance(sides[0].when, Average) else _ROUNDING
            summary["ratio"] = 1.0 if abs(ratio - 1) <= noise else plain_number(ratio)
    if sides[-1].compiled.is_multi_state:
        summary["level"] = level_value(sides[-1].compiled, sides[-1].level)
    if not all(map(_has_data, sides)):
        return summary, [NO_DATA_NOTE]
    idle = [each.design.require_data(each.compiled, each.when) for each in sides]
    return summary, idle[0] if all(idle) else []


def _unavailability(side: Side | None) -> Probability:
    if side is None or not _has_data(side):
        return None
    with _blaming(side.design.model):
        return side.design.value(side.compiled, side.when)


def _logic(old: Side, new: Side, top: int, skips_sets: bool, notes: list[str]) -> dict[str, Any]:
    logic = Logic(old, new)
    witness = logic.witness()
    summary = {"same_structure": witness is None, "witness": witness}
    if witness is None and logic.pinned(0) == logic.pinned(1):
        return summary | cut_sets.unchanged(True)
    if new.design.risk:
        notes.append("cut sets are compared only for one sequence: name it with `function=`")
        return summary | cut_sets.unchanged(False)
    averaged = [each for each in (old, new) if each.compiled.has_random_inputs]
    if averaged and not skips_sets:
        which, hint = averaged[0].system.averaged_over
        notes.append(f"cut sets are compared only for {which}: {hint}")
    if averaged or skips_sets:
        return summary | cut_sets.unchanged(False)
    return summary | cut_sets.changed(logic, top)
