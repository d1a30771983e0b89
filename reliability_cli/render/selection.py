"""What people are shown of a result. Programs get every row and column."""

from dataclasses import replace

from reliability_cli.results.measures import MEASURES
from reliability_cli.results.ranking import ranked
from reliability_cli.results.result import Result

_UNREACHED = "Levels that cannot be reached are left out."


def for_people(result: Result) -> Result:
    """Ranked by share of the risk, and without what would mislead or say nothing new."""
    if "state_frequency" in result.summary or "state_frequency" in result.columns:
        result = _without_state_frequency(result)
    if result.presentation.share and (
        not result.presentation.is_sorted or result.presentation.lead == result.share
    ):
        result = _led_by_share(result)
    rows, caption = result.rows, result.presentation.caption
    if not isinstance(rows, list):
        return result
    if result.presentation.unreached_levels:
        rows = [row for row in rows if row["level"] not in result.presentation.unreached_levels]
        caption = caption if _UNREACHED in caption else f"{caption} {_UNREACHED}".strip()
    optional = ("description", "end", "frequency")
    idle = {name for name in optional if all(row.get(name) in (None, "") for row in rows)}
    if all(row.get("evaluated") == row.get("data") for row in rows):
        idle.add("evaluated")
    columns = [name for name in result.columns if name not in idle]
    if "description" in columns and "component" in columns:
        columns.insert(columns.index("component") + 1, columns.pop(columns.index("description")))
    return replace(result, rows=rows, columns=tuple(columns)).with_presentation(caption=caption)


def _without_state_frequency(result: Result) -> Result:
    """Beside probabilities, it is taken for failures in a unit of time."""
    if "availability" not in (*result.columns, *result.summary):
        return result
    summary = {name: each for name, each in result.summary.items() if name != "state_frequency"}
    columns = tuple(name for name in result.columns if name != "state_frequency")
    return replace(result, summary=summary, columns=columns)


def _led_by_share(result: Result) -> Result:
    share, columns = result.presentation.share, list(result.columns)
    if share not in columns:  # only the summary is shown
        return result
    first = next(at for at, name in enumerate(columns) if name in MEASURES)
    columns.insert(first, columns.pop(columns.index(share)))
    caption = (
        f"{result.presentation.caption}. " * bool(result.caption)
        + f"Ranked by {share}: "
        + (
            f"each one's share of the risk{' at its level' * ('level' in columns)}."
            if share == "ci"
            else "the risk that each one brings."
        )
    )
    ranking = replace(ranked(result, share, None), columns=tuple(columns))
    return ranking.with_presentation(caption=caption, share="")


def is_all_summary(result: Result) -> bool:
    """Whether its one row only repeats its summary, as for a binary system's availability."""
    return len(result.rows) == 1 and set(result.columns) <= result.summary.keys()
