"""The cut sets that a report lists."""

from dataclasses import replace
from typing import Any

from reliability_cli import limits
from reliability_cli.commands.cutsets.command import cutsets
from reliability_cli.model.model import Model
from reliability_cli.quantification.times import Time
from reliability_cli.render.alike import rows_needed
from reliability_cli.results.result import Result
from reliability_cli.transform.resolve import resolve_data

_MOST_SETS_ALIKE = 2_000  # These are looked at, to fill the rows of a report with unlike ones.


def leading_cut_sets(model: Model, top: int, **keywords: Any) -> list[Result]:
    """Return enough cut sets for `top` rows, in which those that are alike stand once."""
    if any("[" in name for name in resolve_data(model).names):
        ranked = _most_probable(model, max(top, _MOST_SETS_ALIKE), **keywords)
        top = max((rows_needed(result, top) for result in ranked), default=top)
    return _most_probable(model, top, **keywords)


def _most_probable(model: Model, top: int, average: Time | None, **keywords: Any) -> list[Result]:
    """Return the most probable cut sets, with the counts and sums of them all.

    To rank means, each set of a family may have to be integrated, so a large family is ranked
    only up to an order.
    """
    if average is None and not model.scenario.flight:
        return cutsets(model, top=top, **keywords)
    counted = cutsets(model, count=True, average=average, **keywords)
    most = limits.SETS_RANKED_BY_MEAN
    large = [result for result in counted if result.summary["count"] > most]
    if not large:
        return cutsets(model, top=top, average=average, **keywords)
    failure_models = resolve_data(model).by_failure_model
    if not any(failure_model and failure_model.changes_in_time for failure_model in failure_models):
        return [
            result.with_presentation(is_mean=True) for result in cutsets(model, top=top, **keywords)
        ]
    order = min(_highest_order(result) for result in large)
    ranked = cutsets(model, top=top, max_order=order, average=average, **keywords)
    return [_with_rows(whole, part, order) for whole, part in zip(counted, ranked)]


def _highest_order(counted: Result) -> int:
    """Return the order up to which the sets of a large family are few enough."""
    total = 0
    for order, count in counted.summary["count_by_order"].items():
        total += count
        if total > limits.SETS_RANKED_BY_MEAN:
            return max(int(order) - 1, 0)
    raise AssertionError("the family is not large")


def _with_rows(whole: Result, part: Result, order: int) -> Result:
    if part.summary["count"] == whole.summary["count"]:
        return part
    which = f"only those of order {order} or less are ranked" if part.rows else "none is listed"
    note = (
        f"there are too many cut sets to rank by their means, so {which}; "
        "`cutsets()` with `top=` ranks them all"
    )
    result = replace(whole, columns=part.columns, rows=part.rows, notes=[*whole.notes, note])
    result.summary = whole.summary | {"complete": False}
    if part.rows:
        result.presentation.caption += f"; the most probable of order {order} or less"
    return result
