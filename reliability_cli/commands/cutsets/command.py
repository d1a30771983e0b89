"""Minimal cut and path sets or, in a multi-state system, vectors; and prime implicants."""

from collections.abc import Sequence
from typing import Any

from reliability_cli import limits, thresholds
from reliability_cli.commands.cutsets.cutoff import Candidates, truncations
from reliability_cli.commands.cutsets.end_states import list_with_initiator, of_frequency
from reliability_cli.commands.cutsets.families import about_omissions, sets_of
from reliability_cli.commands.cutsets.listing import SetListing
from reliability_cli.commands.cutsets.phases import depends_on_phase, phase_names
from reliability_cli.commands.cutsets.query import CutSetQuery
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
    prime: bool = False,
) -> Results:
    """Return the minimal sets of components whose failure, all others working, fails the system.

    `count` leaves out the listing; `containing` and `max_order` narrow the family; `top` lists the
    most probable, or without probabilities the smallest. A listing of more than `limit` rows is
    refused. With event trees, `end` names an end state, or "all", across the initiating events.
    `cutoff` keeps the sets of that probability or more, and needs no whole diagram. `prime` gives
    the prime implicants, which fail the system whatever the other components do.

    Rows: `set`, `order` and, with data, `probability` and its `share` of U. A prime implicant has
    `working` too, the components that must work. A multi-state system has `vector` for `set`, and
    `state_names` if its states have names. After an initiator there are `initiator` and
    `frequency`. Then come `description` where the model has any, `phases` where the sets differ
    between phases, and `latent` on flights.

    Summary: `count`, `count_by_order`, `complete` for a listing and, with data, `unavailability` or
    `frequency`, and `rare_event_sum`. It has `cutoff` if that is given, and in a multi-state system
    `level` and `condition`.
    """
    options = count, containing, max_order, top, level, limit, time, average
    query = CutSetQuery(0, *options, cutoff, prime, phase_names(model))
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
    prime: bool = False,
) -> Results:
    """Return the minimal sets of components whose working, all others failed, makes it work.

    The options are those of `cutsets`.

    Rows: `set`, `order` and, with data, `probability` and its `share` of A. A prime implicant has
    `failed` too, the components that must be failed. `vector`, `state_names`, `description` and
    `phases` are as in `cutsets`.

    Summary: `count`, `count_by_order`, `complete` for a listing and, with data, `availability`. A
    multi-state system has `level` and `condition`.
    """
    options = count, containing, max_order, top, level, limit, time, average
    return _results(model, CutSetQuery(1, *options, None, prime, phase_names(model)))


def _results(model: Model, query: CutSetQuery) -> Results:
    system = resolve(model)
    when, results = query.checked_time(system), Results()
    if query.cutoff is not None and _must_truncate(system, query):
        at_its_level = query._replace(level=None)  # Each diagram has only the level asked for.
        for compiled, candidates in truncations(system, query.cutoff, when, query.level):
            results.append(_result(system, compiled, at_its_level, when, candidates))
        return results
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


def _must_truncate(system: System, query: CutSetQuery) -> bool:
    if system.has_initiators or system.dynamics or query.prime:  # These need the whole diagram.
        return False
    return not is_within_reach(system.structure_function, thresholds.CUTOFF_EXACT_NODES)


def _result(
    system: System,
    all_levels: SystemDiagram,
    query: CutSetQuery,
    when: When,
    candidates: Candidates | None = None,
) -> Result:
    is_phased = depends_on_phase(system, all_levels.diagram.variables.tolist(), query.noun)
    level = chosen_level(system, all_levels, query.level)
    target, notes = Target(system, all_levels.at_level(level)), list[str]()
    has_data = target.data.is_complete(when is not None, notes)
    if has_data:
        notes += target.time_notes(when)
    sets = sets_of(target, query, when, is_phased, notes, candidates)

    summary: dict[str, Any] = {"count": sets.family.count}
    by_order = sets.counts_by_order()
    summary["count_by_order"] = {str(order): count for order, count in by_order.items()}
    if 0 in by_order:
        notes.append(_about_empty_set(query, is_phased))
    caption = query.caption
    as_vectors = all_levels.is_multi_state and not query.prime
    if all_levels.is_multi_state:
        value = level_value(all_levels, level)
        condition = f"φ ≥ {value}" if query.outcome else f"φ < {value}"
        summary |= {"level": value, "condition": condition}
        caption = _caption_at_level(query, condition)
    weights = None
    if has_data:
        at_level = Target(system, all_levels).at_level(query.level) if target.has_chains else target
        weights = weights_of(at_level, sets.family, sets.elements, query.outcome, when)
        notes += weights.notes
        summary["availability" if query.outcome else "unavailability"] = plain_number(weights.whole)
        if not query.outcome:
            summary["rare_event_sum"] = plain_number(weights.rare_event_sum)
    if query.cutoff is not None:
        summary["cutoff"] = query.cutoff
    if all_levels.is_truncated:
        notes.append(
            "the whole diagram is large and was not built, so U is undefined; "
            "`availability()` with `bounds=True` gives it"
        )
    result = target.result(when, summary=summary, notes=notes, caption=caption)
    can_fail = weights is None or weights.whole != 0
    result.warnings += about_omissions(system, query, sets.family.count, can_fail)
    if query.only_count:
        return result

    can_rank = weights is not None and weights.can_rank
    length = query.listed(result, "most probable" if can_rank else "smallest")
    if as_vectors:
        result.presentation.caption += f"; states in the order {listed(system.names, 30)}"
    rows = SetListing.of(system, query, sets, weights, as_vectors)
    rows = rows.first(length, is_ranked=can_rank and query.ranks(length))
    if result.function in system.sequences and not query.outcome:
        list_with_initiator(result, system, rows)
    else:
        result.columns, result.rows = rows.columns, listing(rows)
    return result


def _caption_at_level(query: CutSetQuery, condition: str) -> str:
    if query.prime:
        return f"Prime implicants of {condition}"
    if query.outcome:
        return f"Minimal path vectors: the lowest states with {condition}"
    return f"Minimal cut vectors: the highest states with {condition}"


def _about_empty_set(query: CutSetQuery, is_phased: bool) -> str:
    if query.prime:
        state = f"{'up' if query.outcome else 'down'} whatever the components do"
    elif query.outcome:
        state = "up with no component working"
    else:
        state = "down with no further failure"
    if is_phased:
        return f"one set is empty: in its phases the system is {state}"
    return f"the only {query.noun.removesuffix('s')} is empty: the system is {state}"
