"""The cut sets that a report lists."""

from dataclasses import replace
from itertools import accumulate
from typing import Any

from reliability_cli import limits
from reliability_cli.commands.cutsets.command import cutsets
from reliability_cli.model.model import Model
from reliability_cli.quantification.times import Time
from reliability_cli.results.result import Result
from reliability_cli.transform.resolve import resolve_data


def leading_cut_sets(model: Model, top: int, average: Time | None, **keywords: Any) -> list[Result]:
    """The most probable, with the counts and sums of them all.

    To rank means, each set of a family may have to be integrated, so a large family is ranked
    only up to an order.
    """
    if average is None:
        return cutsets(model, top=top, **keywords)
    counted = cutsets(model, count=True, average=average, **keywords)
    most = limits.SETS_RANKED_BY_MEAN
    if all(each.summary["count"] <= most for each in counted):
        return cutsets(model, top=top, average=average, **keywords)
    if not any(each and each.changes_in_time for each in resolve_data(model).by_failure_model):
        return [
            each.with_presentation(is_mean=True) for each in cutsets(model, top=top, **keywords)
        ]
    order = min(_highest_order(each) for each in counted if each.summary["count"] > most)
    ranked = cutsets(model, top=top, max_order=order, average=average, **keywords)
    return [_with_rows(whole, part, order) for whole, part in zip(counted, ranked)]


def _highest_order(counted: Result) -> int:
    """Up to which the sets of a large family are few enough."""
    by_order = counted.summary["count_by_order"]
    sums = zip(by_order, accumulate(by_order.values()))
    return max(next(int(n) for n, each in sums if each > limits.SETS_RANKED_BY_MEAN) - 1, 0)


def _with_rows(whole: Result, part: Result, order: int) -> Result:
    if part.summary["count"] == whole.summary["count"]:
        return part
    which = f"only those of order {order} or less are ranked" if part.rows else "none is listed"
    note = (
        f"there are too many cut sets to rank by their means, so {which}; "
        "`cutsets()` with `top=` ranks them all"
    )
    return replace(
        whole,
        summary=whole.summary | {"complete": False},
        columns=part.columns,
        rows=part.rows,
        notes=[*whole.notes, note],
    ).with_presentation(
        caption=whole.presentation.caption
        + f"; the most probable of order {order} or less" * bool(part.rows),
    )
