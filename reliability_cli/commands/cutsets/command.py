"""Minimal cut sets and path sets; in a multi-state system, minimal cut and path vectors."""

from collections.abc import Sequence
from typing import Any

from reliability_cli import limits, thresholds
from reliability_cli.commands.cutsets.cutoff import Sets, truncations
from reliability_cli.commands.cutsets.end_states import add_initiator, of_frequency
from reliability_cli.commands.cutsets.listing import SetListing
from reliability_cli.commands.cutsets.query import CutSetQuery, family_of, require_fixed_inputs
from reliability_cli.commands.cutsets.weights import weights_of
from reliability_cli.engine.builders.compilation import is_within_reach
from reliability_cli.engine.system_diagram import SystemDiagram
from reliability_cli.errors import InputError, listed, quoted
from reliability_cli.model.model import Model
from reliability_cli.model.system import System
from reliability_cli.quantification.conversion import plain_number
from reliability_cli.quantification.figures import figure_values
from reliability_cli.quantification.levels import chosen_level, level_value
from reliability_cli.quantification.target import Target, targets_of
from reliability_cli.quantification.times import Time, When
from reliability_cli.results.result import Result, Results, listing
from reliability_cli.transform.resolve import resolve, resolve_data


def cutsets(
    model: Model,
    *,
    count: bool = False,
    containing: str | Sequence[str] = (),
    max_order: int | None = None,
    top: int | None = None,
    level: int | str | None = None,
    limit: int = limits.LISTING_ROWS,
    time: Time | None = None,
    average: Time | None = None,
    end: str | None = None,
    cutoff: float | None = None,
) -> Results:
    """The minimal sets of components whose failure, all others working, fails the system.

    `count` leaves out the listing; `containing` and `max_order` narrow the family; `top` lists the
    most probable, or without probabilities the smallest. A listing of more than `limit` rows is
    refused. With event trees, `end` names an end state, or "all", across the initiating events.
    `cutoff` keeps the sets of that probability or more, and needs no whole diagram.
    """
    query = CutSetQuery(0, count, containing, max_order, top, level, limit, time, average, cutoff)
    if end is not None:
        when = query.checked_time(resolve_data(model))
        return Results(of_frequency(target, query, when) for target in targets_of(model, end))
    return _results(model, query)


def pathsets(
    model: Model,
    *,
    count: bool = False,
    containing: str | Sequence[str] = (),
    max_order: int | None = None,
    top: int | None = None,
    level: int | str | None = None,
    limit: int = limits.LISTING_ROWS,
    time: Time | None = None,
    average: Time | None = None,
) -> Results:
    """The minimal sets of components whose working, all others failed, makes the system work."""
    return _results(
        model, CutSetQuery(1, count, containing, max_order, top, level, limit, time, average)
    )


def _results(model: Model, query: CutSetQuery) -> Results:
    system = resolve(model)
    when = query.checked_time(system)
    may_truncate = query.cutoff is not None and not system.has_initiators
    if may_truncate and not is_within_reach(
        system.structure_function, thresholds.CUTOFF_EXACT_NODES
    ):
        assert query.cutoff is not None
        truncated = truncations(system, query.cutoff, when, query.level)
        query = query._replace(level=None)  # each diagram has only that level
        return Results(_result(system, each, query, when, sets) for each, sets in truncated)
    results = Results()
    for target in targets_of(model):
        if target.risk and query.outcome:
            cause = (
                f"{quoted(target.function)} has initiators, so it has a frequency and no path sets"
            )
            raise InputError(cause, "name one initiator with `failed=`, for what follows it")
        if target.risk:
            results.append(of_frequency(target, query, when))
            continue
        results.append(_result(target.system, target.compiled, query, when))
        if target.beside and not query.outcome and not target.beside.missing(when is not None):
            results[-1].summary |= figure_values(target, when, ["frequency"])
    return results


def _result(
    system: System, whole: SystemDiagram, query: CutSetQuery, when: When, found: Sets | None = None
) -> Result:
    kind = ("cut", "path")[query.outcome]
    require_fixed_inputs(system, whole, kind)
    level = chosen_level(system, whole, query.level)
    compiled = whole.at_level(level)
    target, notes = Target(system, compiled), list[str]()
    has_data = target.data.is_complete(when is not None, notes)
    family, elements = family_of(system, compiled, query, notes, when, found)

    summary: dict[str, Any] = {"count": family.count}
    summary["count_by_order"] = {str(size): each for size, each in family.counts_by_size().items()}
    if "0" in summary["count_by_order"]:
        state = "up with no component working" if query.outcome else "down with no further failure"
        notes.append(f"the only minimal {kind} set is empty: the system is {state}")
    caption = f"Minimal {kind} sets"
    if compiled.is_multi_state:
        value = level_value(whole, level)
        summary |= {"level": value, "condition": f"φ {'≥' if query.outcome else '<'} {value}"}
        extreme = "lowest" if query.outcome else "highest"
        caption = f"Minimal {kind} vectors: the {extreme} states with {summary['condition']}"
    weights = weights_of(target, family, elements, query.outcome, when) if has_data else None
    if weights:
        summary["availability" if query.outcome else "unavailability"] = plain_number(weights.whole)
    if weights and not query.outcome:
        summary["rare_event_sum"] = plain_number(weights.rare_event_sum)
    if query.cutoff is not None:
        summary["cutoff"] = query.cutoff
    if whole.is_truncated:
        notes.append(
            "the whole diagram is large and was not built, so U is undefined; "
            "`availability()` with `bounds=True` gives it"
        )
    result = target.result(when, summary=summary, notes=notes, caption=caption)

    if query.only_count:
        return result

    length = query.listed(result, "most probable" if has_data else "smallest")
    empty_vector = None
    if compiled.is_multi_state:
        empty_vector = {
            index: str(system.pinned.get(index, 0 if query.outcome else each.states - 1))
            for index, each in system.components.items()
        }
        result.presentation.caption += f"; states in the order {listed(system.names, 30)}"
    is_ranked = has_data and query.ranks(length)
    rows = SetListing(
        system.variables,
        system.has_descriptions,
        family,
        elements,
        weights,
        length,
        is_ranked,
        empty_vector,
    )
    result.columns, result.rows = rows.columns, listing(rows)
    if result.function in system.sequences and not query.outcome:
        add_initiator(result, system, rows)
    return result
