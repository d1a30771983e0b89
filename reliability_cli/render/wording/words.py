"""What the columns and summary values are called, for people; fault trees have their own words."""

import math
from collections.abc import Callable, Iterator
from typing import Any

from reliability_cli.errors import listed
from reliability_cli.model.units import duration
from reliability_cli.render.selection import WITHOUT_REPAIR
from reliability_cli.render.text import cell, inert, short
from reliability_cli.results.figures import FIGURES, Unit
from reliability_cli.results.measures import MEASURES
from reliability_cli.results.quantities import unit_of
from reliability_cli.results.result import COMPLEMENTS, Result, Row

# The figures have their titles in `FIGURES`, and any other name is its own title.
_TITLES = {
    "b10_life": "B10 life",
    "mttf_samples": "MTTF samples",
    "diri": "DIRI",
    "time_unit": "Unit of time",
    "count_by_order": "By order",
    "rare_event_sum": "Rare-event sum",
    "long_run_availability": "Long-run availability",
    "long_run_unavailability": "Long-run unavailability",
    "nodes": "Diagram nodes",
    "multiplications": "Multiplications in a pass",
    "order": "Variable order",
    "calls": "Recursive calls",
    "counter_example": "Counter-example",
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
_PARTS_OF_AN_INTERVAL = {"estimate": "estimated", "lower": "lower end", "upper": "upper end"}
_FAULT_TREE_TITLES = {
    "unavailability": "Probability of the {event}",
    "availability": "Probability of no {event}",
    "components": "Basic events",
    "monotone": "Coherent (monotone)",
}
_MEANINGS = {
    "frequency": "how often it happens in a year",  # A sequence or a cut set has one too.
    "share": "the probability over that of {down}; sets overlap, so shares can sum past 1",
    "alike": "how many copies, or sets of copies, the row stands for; each has the values shown",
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
    "share": "the frequency over that of {down}; sets overlap, so shares can sum past 1",
    "mif": "Marginal: rise in the frequency of {down} per unit of its own probability",
}
_BY_LEVEL = {
    "probability": "of being at exactly this level",
    "availability": "probability of this level or a higher one",
    "state_frequency": "share of all state vectors at exactly this level",
}
_AVERAGED = ("probability", "rare_event_sum")
_ROUGH = ("nines", "downtime_minutes_per_year")  # These only restate U, so four digits will do.
_HOURS_A_YEAR = 8760
ROLL_UPS = ("level_loss", "structural_level_loss")
_LONGEST_LIST = 40  # So many names fill a few lines of a terminal.


def kind_of(result: Result) -> str:
    """Say what the function is, such as a top event, or nothing if it is just a system."""
    hints = result.presentation
    if hints.has_initiators or (hints.is_fault_tree and not result.kind):
        return "top event"
    return result.kind


def conditions(result: Result) -> list[str]:
    """List when the system is looked at, and under which assumptions."""
    hints = result.presentation
    phrases = [phrase for phrase in (hints.when, hints.phase) if phrase]
    if hints.what_if:
        phrases.append(f"with {hints.what_if}")
    return phrases


def heading(result: Result) -> str:
    text = result.model
    if result.presentation.title not in ("", result.model):
        text += f" ({result.presentation.title})"
    if result.kind or result.function not in ("system", ""):
        kind = kind_of(result)
        text += f": {kind} {result.function}" if kind else f": {result.function}"
    if result.description:
        text += f" ({result.description})"
    return inert(", ".join([text, *conditions(result)]))


def shown_name(result: Result, name: str) -> str:
    """Return the key as people read it. Where nothing is repaired, availability is reliability."""
    if not result.presentation.is_unrepaired or name in result.varied:
        return name
    figure, underscore, rest = name.partition("_")  # The rest may be 'lower' or 'without'.
    return WITHOUT_REPAIR.get(figure, figure) + underscore + rest


def title(result: Result, name: str) -> str:
    if name.startswith("time_at_"):
        return f"Time to R = {name.removeprefix('time_at_')}"
    figure, _, rest = name.rpartition("_")
    if rest in _PARTS_OF_AN_INTERVAL:
        return f"{_plain_title(result, figure)}, {_PARTS_OF_AN_INTERVAL[rest]}"
    if rest == "samples" and figure in FIGURES:
        return f"{_plain_title(result, figure)}, samples"
    return as_mean(result, name, _plain_title(result, name))


def _plain_title(result: Result, name: str) -> str:
    if result.presentation.is_fault_tree and name in _FAULT_TREE_TITLES:
        return _FAULT_TREE_TITLES[name].format(event=kind_of(result))
    name = shown_name(result, name)
    if name in FIGURES:
        return FIGURES[name].title
    return _TITLES.get(name, name.replace("_", " ").capitalize())


def as_mean(result: Result, name: str, text: str) -> str:
    """Make the title of a figure say so if the figure is a mean."""
    is_averaged = FIGURES[name].is_averaged if name in FIGURES else name in _AVERAGED
    if result.presentation.is_mean and is_averaged:
        return f"Mean {in_a_sentence(text)}"
    return text


def in_a_sentence(title: str) -> str:
    """Start a title with a small letter, unless it starts with a name such as MTTF or B10."""
    return title[0].lower() + title[1:] if title[1:2].islower() else title


def column_title(result: Result, column: str) -> str:
    """Return a column's name with any unit, such as 'pump.mttr, h'."""
    name, unit = shown_name(result, column), result.units.get(column)
    return inert(f"{name}, {unit}" if unit else name)


def meaning(result: Result, column: str) -> str:
    if column in result.varied:
        return ""
    if column == "share" and "parameter" in result.columns:
        return "of the variance, which knowing this parameter alone would remove on average"
    if "level" in result.columns and "component" not in result.columns and column in _BY_LEVEL:
        return _BY_LEVEL[column]
    if column == "density" and "time" not in result.columns:
        return "share of the others' states in which the derivative is 1"
    if column in FIGURES and column not in _MEANINGS:
        return _meaning_of_figure(result, column)
    text = _MEANINGS.get(column, "")
    if column in MEASURES:
        text = f"{MEASURES[column].title}: {MEASURES[column].meaning}"
    if result.kind == "end state":
        text = _OF_END_STATES.get(column, text)
    if column == "share" and "availability" in result.summary:
        return text.format(down="the system working")
    if result.presentation.is_fault_tree:
        return text.format(part="event", down=f"the {kind_of(result)}")
    return text.format(part="component", down="system failure")


def _meaning_of_figure(result: Result, name: str) -> str:
    if name in COMPLEMENTS:  # These plain probabilities need no legend.
        return ""
    unit = unit_symbol(result, name)
    text = FIGURES[name].meaning or FIGURES[name].formula
    return f"{text} ({unit})" if unit else text


def facts(
    result: Result, record: Row, write: Callable[[Row, str], str] | None = None
) -> Iterator[tuple[str, str]]:
    """Yield the titles and texts of a summary, or of a lone row."""
    hidden = {*ROLL_UPS, "complete", "condition", "figure"}
    if (
        result.presentation.is_fault_tree
        and "unavailability" in record
        and "availability" not in result.figures
    ):
        hidden.add("availability")
    if "point" in record and "figure" in record:  # The point value is that figure already.
        hidden.add(record["figure"])
    for name in record:
        if name in hidden:
            continue
        label = title(result, name)
        if name == "unavailability" and "sil" in record:
            label += " (PFDavg)"
        yield label, _text(result, record, name, write)


def _text(result: Result, record: Row, name: str, write: Callable[[Row, str], str] | None) -> str:
    value = record[name]
    if name == "counter_example":
        return _counter_example(value)
    if name == "parameters":
        return inert(listed([f"{key} = {text}" for key, text in value.items()], _LONGEST_LIST))
    if name in _ROUGH:
        return short(value)
    if isinstance(value, dict) and any(isinstance(names, list) for names in value.values()):
        groups = (f"{key}: {listed(names, _LONGEST_LIST)}" for key, names in value.items())
        return inert("; ".join(groups))
    if isinstance(value, dict):
        form = "{count} of order {key}" if name == "count_by_order" else "{key} {count}"
        parts = (form.format(key=key, count=short(count)) for key, count in value.items())
        return ", ".join(part.replace(" ", "\u00a0") for part in parts) or "none"
    if isinstance(value, list) and len(value) > _LONGEST_LIST:
        return f"{short(value[:_LONGEST_LIST])} and {len(value) - _LONGEST_LIST:,} more"
    text = write(record, name) if write else cell(record, name, 6)
    text += unit_after(result, name, value)
    usual = _in_a_usual_unit(result, name, value)
    return f"{usual} ({text})" if usual else text


def _in_a_usual_unit(result: Result, name: str, value: Any) -> str:
    """Restate a long time in years, a short one in minutes, and a rate of failures for a year."""
    if not (isinstance(value, float) and 0 < value < math.inf):
        return ""
    kind, hours = unit_of(name, result), duration(f"1 {result.time_unit}", "h")
    if kind is Unit.RATE and result.time_unit != "y":
        return f"{short(value / hours * _HOURS_A_YEAR)} a year"
    if kind is Unit.TIME and value * hours >= 2 * _HOURS_A_YEAR and result.time_unit != "y":
        return f"{short(value * hours / _HOURS_A_YEAR)} years"
    if kind is Unit.TIME and value * hours < 1 and result.time_unit != "min":
        return f"{short(value * hours * 60)} min"
    if kind is Unit.TIME and value < 1 and hours > 1 and value * hours < _HOURS_A_YEAR:
        return f"{short(value * hours)} h"
    return ""


def unit_symbol(result: Result, name: str) -> str:
    """Return a unit that depends on the model, such as 'h' or '/h'. A title has any other."""
    symbols = {Unit.TIME: result.time_unit, Unit.RATE: f"/{result.time_unit}"}
    return symbols.get(unit_of(name, result), "")


def with_unit(result: Result, name: str, text: str) -> str:
    """Add a quantity's unit to the title of its axis or column."""
    unit = unit_symbol(result, name)
    return f"{text}, {unit}" if unit else text


def unit_after(result: Result, name: str, value: Any) -> str:
    """Return what follows a figure. One that is 0, infinite or undefined has no unit."""
    unit = unit_symbol(result, name)
    return f" {unit}" if unit and value and value < math.inf else ""


def _counter_example(example: dict[str, Any]) -> str:
    inputs = f"with the inputs {example['inputs']}, " if "inputs" in example else ""
    return inert(
        f"{inputs}improving {example['component']} from ({example['from']}) to ({example['to']}) "
        f"takes the system from {example['from_level']} to {example['to_level']}"
    )
