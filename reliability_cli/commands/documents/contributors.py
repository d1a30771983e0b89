"""The rankings from which a report takes its leading contributors."""

from dataclasses import replace

from reliability_cli.model.system import System
from reliability_cli.results.result import Result, Row


def by_lost_output(ranking: Result, levels: Result) -> Result:
    """Give each component one `ci`: its share of the mean shortfall from the highest level.

    The shortfall is Σⱼ stepⱼ · Uⱼ, and ci is a share of Uⱼ. So the weighted mean of a binary
    component's ci is the share of the shortfall that would go if it never failed.
    """
    losses = {}
    for below, row in zip(levels.rows, levels.rows[1:]):
        losses[row["level"]] = (row["level"] - below["level"]) * float(row["unavailability"])
    shortfall = sum(losses.values())
    if not shortfall or "ci" not in ranking.columns or not ranking.summary["monotone"]:
        return ranking
    rows: dict[str, Row] = {}
    for row in ranking.rows:
        labels = {"component": row["component"], "description": row.get("description", "")}
        total = rows.setdefault(row["component"], {**labels, "ci": 0.0})
        total["ci"] += float(row["ci"] or 0) * losses[row["level"]] / shortfall
    columns = ("component", "description", "ci")
    by_component = replace(ranking, columns=columns, rows=list(rows.values()))
    return by_component.with_presentation(lead="ci", unreached_levels=frozenset())


def with_common_causes_described(ranking: Result, system: System) -> Result:
    """A reader of the report cannot know that a name in brackets is a common cause."""
    events = {name for group in system.groups.values() for name in group.events}
    rows = []
    for row in ranking.rows:
        is_bare = row["component"] in events and not row.get("description")
        rows.append({**row, "description": "Common cause"} if is_bare else row)
    return replace(ranking, rows=rows)
