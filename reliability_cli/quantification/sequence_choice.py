"""The sequences of event trees that `function=` and `end=` choose."""

from collections.abc import Mapping

from reliability_cli.errors import InputError, listed, quoted, suggestion
from reliability_cli.model.event_trees import EVERY_END, EventTree, sequence_functions
from reliability_cli.model.model import Model
from reliability_cli.transform.resolve import resolve_data


def chosen_sequences(model: Model, end: str | None) -> dict[str, list[str]]:
    """Return, by initiator, those that `function=` leaves and that have this end or name."""
    trees = resolve_data(model).event_trees
    if not trees:
        hint = "leave out `end=`" if end else "add `event_trees`, or use `availability()`"
        raise InputError("the model has no event tree", hint)
    sequences, asked = sequence_functions(trees), model.scenario.functions
    for name in asked:
        if name not in trees and name not in sequences:
            cause = f"{quoted(name)} is no initiating event and no sequence"
            raise InputError(cause, suggestion(name, [*trees, *sequences]))
    left = {
        function: (initiator, name)
        for function, (initiator, name) in sequences.items()
        if not asked or function in asked or initiator in asked
    }
    functions = list(left) if end in (None, EVERY_END) else _ending_in(str(end), left, trees)
    by_initiator: dict[str, list[str]] = {}
    for function in functions:
        initiator, name = left[function]
        by_initiator.setdefault(initiator, []).append(name)
    return by_initiator


def _ending_in(
    end: str, sequences: Mapping[str, tuple[str, str]], trees: Mapping[str, EventTree]
) -> list[str]:
    by_end: dict[str, list[str]] = {}
    by_name: dict[str, list[str]] = {}
    for function, (initiator, name) in sequences.items():
        sequence = trees[initiator].sequences[name]
        for state in dict.fromkeys((*sequence.ends, *sequence.end_groups)):
            by_end.setdefault(state, []).append(function)
        by_name.setdefault(name, []).append(function)
        by_name[function] = [function]
    known, chosen = by_name | by_end, set[str]()
    names = [end] if end in known else [name.strip() for name in end.split(",")]
    for name in names:
        if name not in known:
            choices = f"choose from {listed([EVERY_END, *(by_end or sequences)], 12)}"
            cause = f"there is no end state {quoted(name)}"
            raise InputError(cause, suggestion(name, known, choices))
        chosen.update(known[name])
    return [function for function in sequences if function in chosen]
