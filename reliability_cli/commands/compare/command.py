"""Did the change make it worse?"""

from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from typing import Any

from reliability_cli.commands.compare import components, cut_sets
from reliability_cli.commands.compare.data import changed_parameters
from reliability_cli.commands.compare.figures import compared_figures
from reliability_cli.commands.compare.logic import Logic
from reliability_cli.commands.compare.sides import Side
from reliability_cli.commands.importance import by_event
from reliability_cli.errors import InputError, ReliabilityError, listed
from reliability_cli.model.model import Model
from reliability_cli.model.units import duration
from reliability_cli.quantification.data import NO_DATA_NOTE
from reliability_cli.quantification.figures import about_figures, named_figures, require_figures
from reliability_cli.quantification.lint import about_time, warnings_on
from reliability_cli.quantification.target import notes_on_gates_alone, targets_of
from reliability_cli.quantification.times import Time, chosen_time, in_words
from reliability_cli.results.figures import parse_figures
from reliability_cli.results.measures import MEASURES, parse_measures
from reliability_cli.results.result import Results
from reliability_cli.transform.event_trees import flags_among
from reliability_cli.transform.resolve import components_of, resolve_data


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
    figure: str | Sequence[str] = (),
) -> Results:
    """Return U before and after, whether the logic changed, and each component that did.

    Components are matched by name, and ranked by `measure`: by default `ci`, `mif` if a function
    is not monotone, or `si` without probabilities. Cut sets that are new or gone are counted, and
    the `top` most probable are listed. A time with no unit is in the new model's. With event
    trees, `end` puts the frequency of that end state in the place of U, and the first name in
    `figure` does so for any figure.

    Rows: `component`, `change`, `old_data`, `new_data`, `old_rank`, `new_rank`, and `old_M` and
    `new_M` for the measure M.

    Summary: `old`, `new` and `ratio`; `same_structure` and `witness`; `new_cut_sets` and
    `gone_cut_sets`, each with `_by_order` and `_listed`; `added`, `removed`, `data_changed`,
    `ranks_moved` and `changed_parameters`. Each figure F that is named has the new model's value
    under its own name, and after the first also `old_F` and `ratio_F`.
    """
    if top < 0:
        raise InputError("`top=` cannot be negative", "give 0 or more")
    figures = parse_figures(figure)
    unit = resolve_data(new).time_unit
    time, average = (t if t is None else f"{duration(t, unit)!r} {unit}" for t in (time, average))
    old, new = _with_like_flags(old, new)
    before, after = (_sides(each, end, time, average, level, figures) for each in (old, new))
    pairs = _paired(before, after)
    measure = _measure(measure, [*before, *after])
    ranks: dict[Side | None, dict[str, components.Standing]] = {}
    for ranked in (*before, *after):
        with _blaming(ranked.model):
            (ranking,) = by_event.results(ranked.target, [measure], ranked.when, None)
        ranks[ranked] = components.standings(ranked, ranking, measure)
    results = Results()
    for one, other in pairs:
        side = other or one
        assert side is not None
        summary, notes = compared_figures(one, other, figures), _notes(one, other)
        notes += notes_on_gates_alone(side.model, end)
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
        result = side.target.result(
            side.when,
            summary=summary,
            notes=notes,
            when=in_words(side.system, side.when),
            compared_with=old.path,
            figures=tuple(named_figures(figures, side.target.main_figure)),
            is_unrepaired=all(s.target.is_unrepaired(s.when) for s in (one, other) if s),
            caption="" if one and other else f"Only the {'old' if one else 'new'} model has this.",
        )
        is_described = resolve_data(old).has_descriptions or resolve_data(new).has_descriptions
        result.columns = (*components.columns(measure), *["description"] * is_described)
        result.model, result.path, result.rows = new.name, new.path, rows
        both = (
            warning
            for each in filter(None, (one, other))
            for warning in warnings_on(each.system, each.function)
            + about_time(each.system, each.when)
        )
        about_asked = about_figures(side.target, named_figures(figures))
        result.warnings = list(dict.fromkeys([*both, *result.warnings, *about_asked]))
        results.append(result)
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
    if not any(model.event_trees or resolve_data(model).initiators for model in (old, new)):
        return [old, new]
    one, other = (flags_among(components_of(each), ()).items() for each in (old, new))
    names = {name for name, _ in one ^ other}
    return [
        replace(each, scenario=replace(each.scenario, unfolded=each.scenario.unfolded | names))
        for each in (old, new)
    ]


def _sides(
    model: Model,
    end: str | None,
    time: Time | None,
    average: Time | None,
    level: int | str | None,
    figures: list[str],
) -> list[Side]:
    with _blaming(model):
        when = chosen_time(resolve_data(model), time, average)
        sides = [Side(model, target.at_level(level), when) for target in targets_of(model, end)]
        for side in sides:
            if side.target.has_data or figures:
                require_figures(side.target, when, named_figures(figures, side.target.main_figure))
    return sides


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
    if not all(
        side.target.has_data and not side.target.missing(side.when is not None) for side in sides
    ):
        return "si"
    return "ci" if all(each.compiled.monotone.all() for each in sides) else "mif"


def _notes(old: Side | None, new: Side | None) -> list[str]:
    sides = [side for side in (old, new) if side]
    if not all(side.target.has_data for side in sides):
        return [NO_DATA_NOTE]
    notes = [side.target.time_notes(side.when) for side in sides]
    return notes[-1] if all(notes) else []


def _logic(old: Side, new: Side, top: int, skips_sets: bool, notes: list[str]) -> dict[str, Any]:
    logic = Logic(old, new)
    witness = logic.witness()
    summary = {"same_structure": witness is None, "witness": witness}
    if witness is None and logic.pinned(0) == logic.pinned(1):
        return summary | cut_sets.unchanged(True)
    if new.target.risk:
        notes.append("cut sets are compared only for one sequence: name it with `function=`")
        return summary | cut_sets.unchanged(False)
    averaged = [each for each in (old, new) if each.compiled.has_random_inputs]
    if averaged and not skips_sets:
        which, hint = averaged[0].system.averaged_over
        notes.append(f"cut sets are compared only for {which}: {hint}")
    if averaged or skips_sets:
        return summary | cut_sets.unchanged(False)
    return summary | cut_sets.changed(logic, top)
