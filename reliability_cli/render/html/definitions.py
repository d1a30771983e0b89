"""What a report's columns mean. A printed page has no tooltips, so each is also spelled out."""

import re
from collections.abc import Iterable
from typing import NamedTuple

from reliability_cli.render.wording import questions, words
from reliability_cli.results.figures import FIGURES
from reliability_cli.results.measures import MEASURES
from reliability_cli.results.result import Result

_MEANINGS = {
    "order": "the number of failures in the set",
    "phases": "those in which the set is minimal; its probability is weighted by their time",
    "latent": "the set's events that stay hidden until a check",
    "vector": "the state of each component",
    "states": "the number of its states",
    "data": "as they are written",
    "end": "the end state",
    "factors": "the parameters of the common-cause model",
    "share_of_time": "the part of the time that is spent in the phase",
    "level": "the system counts as failed below it",
    "state": "the component's failure is its drop from this state to the one below",
}
_BY_LEVEL = {
    "level": "of the system's performance, from the lowest",
    "unavailability": "probability of a lower level",
    "mean_up_time": "mean time at this level or above, between two falls below it",
    "mean_down_time": "mean time below this level, after a fall",
}
_PROBABILITY_OF = {
    "order": "that all the failures of the set are present",
    "sequence": "of the sequence, given the initiating event",
    "data": "that it is failed",
}


class Definition(NamedTuple):
    name: str
    meaning: str
    formula: str


def meaning(result: Result, column: str) -> str:
    """Return what a column means, or nothing for a column of names."""
    if column in _BY_LEVEL and "level" in result.columns and "component" not in result.columns:
        return _BY_LEVEL[column]
    if text := questions.explained(result, column):
        return text
    if column == "probability":
        for telling_column, text in _PROBABILITY_OF.items():
            if telling_column in result.columns:
                return text
    return _MEANINGS.get(column, "")


def of_figures(result: Result, names: Iterable[str]) -> list[Definition]:
    """Define the figures among these names."""
    return [
        Definition(words.shown_name(result, name), words.title(result, name), FIGURES[name].formula)
        for name in dict.fromkeys(names)
        if name in FIGURES
    ]


def of_measures(result: Result, columns: Iterable[str]) -> list[Definition]:
    """Define the measures among the columns, and then those that their definitions name."""
    names = [name for name in dict.fromkeys(columns) if name in MEASURES]
    for name in names:  # The list grows on the way.
        text = f"{MEASURES[name].meaning} {MEASURES[name].formula}".replace("ρ", "critical_states")
        for word in re.findall(r"\w+", text):
            if word in MEASURES and word not in names:
                names.append(word)
    return [Definition(name, words.meaning(result, name), MEASURES[name].formula) for name in names]
