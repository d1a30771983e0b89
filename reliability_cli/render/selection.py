"""What people are shown of a result. Programs get every row and column."""

from collections.abc import Collection
from dataclasses import replace

from reliability_cli.render.alike import with_alike_once
from reliability_cli.render.text import short
from reliability_cli.results.measures import MEASURES
from reliability_cli.results.ranking import ranked
from reliability_cli.results.result import Result

_SWEEP_WIDTH = 76  # This leaves room for a unit on a terminal of 80 characters.
_BESIDE_A_COLUMN = 2
_OPTIONAL_COLUMNS = ("description", "end", "frequency")
# Where nothing is repaired, each of these is the same number as the figure beside it.
WITHOUT_REPAIR = {"availability": "reliability", "unavailability": "unreliability"}


def for_people(result: Result) -> Result:
    """Rank by share of the risk, and leave out what would mislead or say nothing new."""
    names = {*result.columns, *result.summary}
    if "availability" in names and "state_frequency" not in result.figures:
        # Beside probabilities, this would be taken for failures in a unit of time.
        result = _without(result, ["state_frequency"])
    # A fault tree's summary has other titles for the pair, so there it repeats nothing.
    is_fault_tree_summary = result.presentation.is_fault_tree and is_all_summary(result)
    if result.presentation.is_unrepaired and not is_fault_tree_summary:
        repeats = [twin for name, twin in WITHOUT_REPAIR.items() if name in names]
        result = _without(result, repeats)
    hints = result.presentation
    if hints.share and (not hints.is_sorted or hints.lead == hints.share):
        result = _led_by_share(result)
    if not isinstance(result.rows, list):  # A long listing must not be read twice.
        return result
    if result.presentation.unreached_levels:
        result = _without_unreached_levels(result)
    if result.varied:
        result = _narrowed_sweep(result)
    result = replace(result, columns=_telling_columns(result))
    # A comparison has tables of its own, and a sweep's names are no components.
    return result if hints.compared_with or result.varied else with_alike_once(result)


def _without(result: Result, names: Collection[str]) -> Result:
    summary = {name: value for name, value in result.summary.items() if name not in names}
    columns = tuple(name for name in result.columns if name not in names)
    return replace(result, summary=summary, columns=columns)


def _led_by_share(result: Result) -> Result:
    share, columns = result.presentation.share, list(result.columns)
    if share not in columns:  # Only the summary is shown.
        return result
    first_measure = next(position for position, name in enumerate(columns) if name in MEASURES)
    columns.remove(share)
    columns.insert(first_measure, share)
    if share != "ci":
        meaning = "the risk that each one brings"
    elif "level" in columns:
        meaning = "each one's share of the risk at its level"
    else:
        meaning = "each one's share of the risk"
    caption = f"Ranked by {share}: {meaning}."
    if result.presentation.caption:
        caption = f"{result.presentation.caption}. {caption}"
    ranking = replace(ranked(result, share, None), columns=tuple(columns))
    return ranking.with_presentation(caption=caption, share="")


def _without_unreached_levels(result: Result) -> Result:
    hints = result.presentation
    rows = [row for row in result.rows if row["level"] not in hints.unreached_levels]
    caption = f"{hints.caption} Levels that cannot be reached are left out.".strip()
    return replace(result, rows=rows).with_presentation(
        caption=caption, unreached_levels=frozenset()
    )


def _narrowed_sweep(result: Result) -> Result:
    """Leave out the widest default figures until the table fits. A constant SIL is still news."""
    widths = {}
    for name in result.columns:
        longest = max((len(short(row[name], keeps_zeros=True)) for row in result.rows), default=0)
        widths[name] = max(len(name), longest) + _BESIDE_A_COLUMN
    kept = {*result.varied, *result.figures, *WITHOUT_REPAIR, result.presentation.lead}
    optional = [name for name in result.columns if name not in kept]
    optional.sort(key=lambda name: widths[name])
    left_out = []
    while optional and sum(widths.values()) > _SWEEP_WIDTH:
        left_out.append(optional.pop())
        del widths[left_out[-1]]
    if not left_out:
        return result
    caption = f"Left out for room, unless named as a figure: {', '.join(left_out)}."
    if result.presentation.caption:
        caption = f"{result.presentation.caption}. {caption}"
    return replace(result, columns=tuple(widths)).with_presentation(caption=caption)


def _telling_columns(result: Result) -> tuple[str, ...]:
    """Leave out the optional columns that say nothing, and put a description beside its name."""
    rows = result.rows
    idle = {name for name in _OPTIONAL_COLUMNS if all(row.get(name) in (None, "") for row in rows)}
    if all(row.get("evaluated") == row.get("data") for row in rows):
        idle.add("evaluated")
    columns = [name for name in result.columns if name not in idle]
    if "description" in columns and "component" in columns:
        columns.remove("description")
        columns.insert(columns.index("component") + 1, "description")
    return tuple(columns)


def is_all_summary(result: Result) -> bool:
    """Say whether the one row only repeats the summary, as for a binary system's availability."""
    return len(result.rows) == 1 and set(result.columns) <= result.summary.keys()
