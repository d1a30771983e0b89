"""The `compare` command tells whether a change made a model worse."""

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
from reliability_cli.quantification.figures import (
    about_figures,
    at_level_for,
    named_figures,
    require_figures,
)
from reliability_cli.quantification.lint import about_time, warnings_on
from reliability_cli.quantification.target import notes_on_gates_alone, targets_of
from reliability_cli.quantification.times import Time, chosen_time, in_words
from reliability_cli.results.figures import parse_figures
from reliability_cli.results.measures import MEASURES, parse_measures
from reliability_cli.results.result import Result, Results
from reliability_cli.transform.dynamics.signature import changed_dynamics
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
    `ranks_moved` and `changed_parameters`. A rank has not moved if only an added or removed
    component shifted it. Each figure F that is named has the new model's value under its own name,
    and after the first also `old_F` and `ratio_F`.
    """
    if top < 0:
        raise InputError("`top=` cannot be negative", "give 0 or more")
    figures = parse_figures(figure)
    unit = resolve_data(new).time_unit
    time, average = _with_unit(time, unit), _with_unit(average, unit)
    old, new = _with_like_flags(old, new)
    old_sides = _sides(old, end, time, average, level, figures)
    new_sides = _sides(new, end, time, average, level, figures)
    pairs = _paired(old_sides, new_sides)
    measure = _measure(measure, [*old_sides, *new_sides])
    standings = {side: _standings(side, measure) for side in (*old_sides, *new_sides)}
    columns = components.columns(measure)
    if resolve_data(old).has_descriptions or resolve_data(new).has_descriptions:
        columns += ("description",)
    results = Results()
    for before, after in pairs:
        sides = [side for side in (before, after) if side]
        summary = compared_figures(before, after, figures)
        notes = _notes(sides) + notes_on_gates_alone(sides[-1].model, end)
        changes, caption = components.Changes([], 0, {}), ""
        if before and after:
            summary |= _logic(before, after, top, skip_cut_sets, notes)
            if kinds := changed_dynamics(
                before.system, after.system, before.function, after.function
            ):
                summary["same_structure"] = False
                notes.append(f"the two models differ in their {listed(kinds)}")
            changes = components.changes(
                before, after, standings[before], standings[after], measure
            )
        else:
            summary |= {"same_structure": False, "witness": None, **cut_sets.unchanged(False)}
            caption = f"Only the {'old' if before else 'new'} model has this."
        summary |= changes.summary
        summary["changed_parameters"] = changed_parameters(old, new)
        result = _result(
            sides, figures, summary=summary, notes=notes, caption=caption, compared_with=old.path
        )
        result.model, result.path = new.name, new.path
        result.columns, result.rows = columns, changes.rows
        result.presentation.data_changes = changes.for_people
        results.append(result)
    return results


def _standings(side: Side, measure: str) -> dict[str, components.Standing]:
    with _blaming(side.model):
        (ranking,) = by_event.results(side.target, [measure], side.when, None)
    return components.standings(side, ranking, measure)


def _result(sides: list[Side], figures: list[str], **fields: Any) -> Result:
    """Return a result on the later side, with the warnings of both."""
    latest = sides[-1]
    result = latest.target.result(
        latest.when,
        when=in_words(latest.system, latest.when),
        figures=tuple(named_figures(figures, latest.target.main_figure)),
        is_unrepaired=all(side.target.is_unrepaired(side.when) for side in sides),
        **fields,
    )
    warnings = []
    for side in sides:
        warnings += warnings_on(side.system, side.function) + about_time(side.system, side.when)
    warnings += result.warnings + about_figures(latest.target, named_figures(figures))
    result.warnings = list(dict.fromkeys(warnings))
    return result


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
    old_flags, new_flags = flags_among(components_of(old), ()), flags_among(components_of(new), ())
    names = {name for name, _ in old_flags.items() ^ new_flags.items()}
    models = []
    for model in (old, new):
        scenario = replace(model.scenario, unfolded=model.scenario.unfolded | names)
        models.append(replace(model, scenario=scenario))
    return models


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
        sides = []
        for whole in targets_of(model, end):
            names = named_figures(figures, whole.main_figure)
            target = at_level_for(whole, level, names)
            if target.has_data or figures:
                require_figures(target, when, names)
            sides.append(Side(model, target, when))
    return sides


def _paired(old: list[Side], new: list[Side]) -> list[tuple[Side | None, Side | None]]:
    """Pair the functions by name. Two lone ones are a pair, whatever they are called."""
    if len(old) == len(new) == 1:
        return [(old[0], new[0])]
    before = {side.function: side for side in old}
    after = {side.function: side for side in new}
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
    return "ci" if all(side.compiled.monotone.all() for side in sides) else "mif"


def _notes(sides: list[Side]) -> list[str]:
    if not all(side.target.has_data for side in sides):
        return [NO_DATA_NOTE]
    notes = [side.target.time_notes(side.when) for side in sides]
    return notes[-1] if all(notes) else []


def _logic(old: Side, new: Side, top: int, skips_sets: bool, notes: list[str]) -> dict[str, Any]:
    if old.compiled.levels > 2 or new.compiled.levels > 2:
        notes.append("the logic and the cut sets are compared only at one level: give `level=J`")
        return {"same_structure": None, "witness": None, **cut_sets.unchanged(False)}
    logic = Logic(old, new)
    witness = logic.witness()
    summary = {"same_structure": witness is None, "witness": witness}
    if witness is None and logic.pinned(0) == logic.pinned(1):
        return summary | cut_sets.unchanged(True)
    if new.target.risk:
        notes.append("cut sets are compared only for one sequence: name it with `function=`")
        return summary | cut_sets.unchanged(False)
    averaged = [side for side in (old, new) if side.compiled.has_random_inputs]
    if averaged and not skips_sets:
        which, hint = averaged[0].system.averaged_over
        notes.append(f"cut sets are compared only for {which}: {hint}")
    if averaged or skips_sets:
        return summary | cut_sets.unchanged(False)
    return summary | cut_sets.changed(logic, top)


def _with_unit(time: Time | None, unit: str) -> Time | None:
    """The two models may have different units, so a bare time gets that of the new one."""
    if time is None or str(time).strip()[-1:].isalpha():
        return time
    return f"{duration(time, unit)!r}".removesuffix(".0") + f" {unit}"
