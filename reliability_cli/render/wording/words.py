"""What the columns and summary values are called, for people; fault trees have their own words."""

import math
from collections.abc import Callable, Iterator
from typing import Any

from reliability_cli.errors import listed
from reliability_cli.render.text import cell, inert, short
from reliability_cli.results.measures import MEASURES
from reliability_cli.results.result import Result, Row

_TITLES = {
    "mttf": "MTTF",
    "b10_life": "B10 life",
    "diri": "DIRI",
    "sil": "SIL band, by PFDavg alone",
    "downtime_minutes_per_year": "Downtime, minutes a year",
    "time_unit": "Unit of time",
    "frequency": "Frequency, a year",
    "count_by_order": "By order",
    "rare_event_sum": "Rare-event sum",
    "long_run_availability": "Long-run availability",
    "long_run_unavailability": "Long-run unavailability",
    "nodes": "Diagram nodes",
    "order": "Variable order",
    "calls": "Recursive calls",
    "counter_example": "Counter-example",
    "unavailability_estimate": "Unavailability, estimated",
    "unavailability_lower": "Unavailability, lower end",
    "unavailability_upper": "Unavailability, upper end",
    "gap": "Gap, over the lower end",
    "failures": "Samples that failed",
    "point": "With each parameter at its mean",
    "sd": "Standard deviation",
    "p05": "5th percentile",
    "p50": "Median",
    "p95": "95th percentile",
    "standard_error": "Standard error of the mean",
    "baseline": "With no upgrade",
    "optimal": "Proven best",
}
_FAULT_TREE_TITLES = {
    "unavailability": "Probability of the top event",
    "availability": "Probability of no top event",
    "unavailability_estimate": "Probability of the top event, estimated",
    "unavailability_lower": "Probability of the top event, lower end",
    "unavailability_upper": "Probability of the top event, upper end",
    "components": "Basic events",
    "monotone": "Coherent (monotone)",
}
_MEANINGS = {
    "state_frequency": "share of all state vectors in which the system works",
    "failure_frequency": "expected failures of the system in a unit of time",
    "frequency": "how often it happens in a year",
    "share": "the probability over that of {down}; sets overlap, so shares can sum past 1",
    "share_error": "the standard error of the share, from sampling",
    "density": "failures in a unit of time, of all systems started",
    "hazard": "failures in a unit of time, of the systems still working",
    "ci_estimate": "share of the sampled cases of {down} that this {part}'s repair would end; "
    "ci_lower and ci_upper are its 95% interval",
    "evaluated": "the data as they are used, in the model's unit of time",
    "unavailability_without": "with the other chosen upgrades, but not this one",
    "frequency_without": "with the other chosen upgrades, but not this one",
    "position": "place in the diagram's variable order, from the top",
    "level_loss": "levels that the system can expect to lose if it drops one state",
    "structural_level_loss": "the same as level_loss, with every state equally likely",
}
_OF_END_STATES = {
    "share": "the frequency over that of the end state; sets overlap, so shares can sum past 1",
    "mif": "Marginal: rise in the end state's frequency per unit of its own probability",
}
_BY_LEVEL = {
    "probability": "of being at exactly this level",
    "availability": "probability of this level or a higher one",
    "state_frequency": "share of all state vectors at exactly this level",
}
_AVERAGED = (
    "availability", "unavailability", "probability", "frequency", "failure_frequency",
    "expected_level", "rare_event_sum",
)  # fmt: skip
_UNITS = dict.fromkeys(("mttf", "b10_life", "mean_up_time", "mean_down_time"), " {}")
_UNITS["failure_frequency"] = " /{}"
ROLL_UPS = ("level_loss", "structural_level_loss")
_LONGEST_LIST = 40  # names: a few lines of a terminal


def heading(result: Result) -> str:
    title = (
        f" ({result.presentation.title})" if result.title and result.title != result.model else ""
    )
    kind = result.kind or "top event" * result.presentation.is_fault_tree
    function = f": {kind} {result.function}" if kind else f": {result.function}"
    what_if = f", with {result.presentation.what_if}" if result.what_if else ""
    function = "" if result.function in ("system", "") and not result.kind else function
    function += f" ({result.description})" * bool(result.description)
    return inert(
        result.model
        + title
        + function
        + "".join(
            f", {each}" for each in (result.presentation.when, result.presentation.phase) if each
        )
        + what_if
    )


def title(result: Result, name: str) -> str:
    if name.startswith("time_at_"):
        return f"Time to R = {name.removeprefix('time_at_')}"
    text = _TITLES.get(name, name.replace("_", " ").capitalize())
    if result.presentation.is_fault_tree and name in _FAULT_TREE_TITLES:
        text = _FAULT_TREE_TITLES[name].replace("top event", result.kind or "top event")
    return as_mean(result, name, text)


def as_mean(result: Result, name: str, text: str) -> str:
    """The title of a figure, which says so if the figure is a mean."""
    return (
        f"Mean {text[0].lower()}{text[1:]}"
        if result.presentation.is_mean and name in _AVERAGED
        else text
    )


def with_unit(result: Result, column: str) -> str:
    """Such as 'pump.mttr, h'."""
    unit = result.units.get(column)
    return inert(f"{column}, {unit}" if unit else column)


def meaning(result: Result, column: str) -> str:
    if column in result.varied:
        return ""
    if column == "share" and "parameter" in result.columns:
        return "of the variance, which knowing this parameter alone would remove on average"
    if "level" in result.columns and "component" not in result.columns and column in _BY_LEVEL:
        return _BY_LEVEL[column]
    if column == "density" and "time" not in result.columns:
        return "share of the others' states in which the derivative is 1"
    text = _MEANINGS.get(column, "")
    if column in MEASURES:
        text = f"{MEASURES[column].title}: {MEASURES[column].meaning}"
    if result.kind == "end state":
        text = _OF_END_STATES.get(column, text)
    if column == "share" and "availability" in result.summary:
        return text.format(down="the system working")
    if result.presentation.is_fault_tree:
        return text.format(part="event", down=f"the {result.kind or 'top event'}")
    return text.format(part="component", down="system failure")


def facts(
    result: Result, record: Row, write: Callable[[Row, str], str] | None = None
) -> Iterator[tuple[str, str]]:
    """A summary, or a lone row, as titles and texts."""
    names = [name for name in record if name not in (*ROLL_UPS, "complete", "condition")]
    if result.presentation.is_fault_tree and "unavailability" in names:
        names = [name for name in names if name != "availability"]
    for name in names:
        value = record[name]
        if name == "counter_example":
            text = _counter_example(value)
        elif name == "parameters":
            text = inert(listed([f"{key} = {each}" for key, each in value.items()], _LONGEST_LIST))
        elif name in ("nines", "downtime_minutes_per_year"):
            text = short(value)
        elif isinstance(value, dict):
            form = "{1} of order {0}" if name == "count_by_order" else "{0} {1}"
            parts = (form.format(key, short(each)) for key, each in value.items())
            text = ", ".join(part.replace(" ", "\u00a0") for part in parts) or "none"
        elif isinstance(value, list) and len(value) > _LONGEST_LIST:
            text = f"{short(value[:_LONGEST_LIST])} and {len(value) - _LONGEST_LIST:,} more"
        else:
            text = write(record, name) if write else cell(record, name, 6)
            text += _unit(result, name, value)
        is_banded = name == "unavailability" and "sil" in record
        yield title(result, name) + " (PFDavg)" * is_banded, text


def _unit(result: Result, name: str, value: Any) -> str:
    """A figure that is 0, infinite or undefined has none."""
    form = " {}" if name.startswith("time_at_") else _UNITS.get(name)
    return form.format(result.time_unit) if form and value and value < math.inf else ""


def _counter_example(example: dict[str, Any]) -> str:
    inputs = f"with the inputs {example['inputs']}, " if "inputs" in example else ""
    return inert(
        f"{inputs}improving {example['component']} from ({example['from']}) to ({example['to']}) "
        f"takes the system from {example['from_level']} to {example['to_level']}"
    )
