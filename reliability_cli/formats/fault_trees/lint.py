"""Warnings on the gates and events of a fault tree, in any format."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence

from reliability_cli.errors import Place, listed, quoted, suggestion
from reliability_cli.formats.parsing.linker import Definitions, references
from reliability_cli.formats.parsing.source import Reading
from reliability_cli.model.components import Component

_MOST_HINTS = 10  # each searches all the names; more events than this mean a missing file
_SPELT_LENGTHS = range(4, 81)  # shorter names, such as G1 and E1, are all one letter apart


def about_repeats(gate: str, inputs: Iterable[str], place: Place, reading: Reading) -> None:
    if repeated := [name for name, count in Counter(inputs).items() if count > 1]:
        cause = f"the gate {quoted(gate)} counts {listed(repeated)} more than once"
        reading.warn(cause, "give each of its inputs a name of its own", place.line, place.path)


def about_undefined(
    undefined: Sequence[Component], with_data: Sequence[str], gates: Definitions, reading: Reading
) -> None:
    """Where no event has data, it is ordinary to define none, and only a misspelling is a slip."""
    if not undefined:
        return
    if not with_data:
        _about_misspellings(undefined, gates, reading)
        return
    used = inputs_of(gates)
    # What nothing uses was likely meant, so it comes first.
    names = sorted([*with_data, *gates], key=lambda name: name in used)
    for event in undefined[:_MOST_HINTS]:
        cause = f"{quoted(event.name)} is never defined, so it is a basic event with no data"
        _warn(reading, event, cause, suggestion(event.name, names, "define it"))
    if rest := undefined[_MOST_HINTS:]:
        cause = f"nor are these defined: {listed([event.name for event in rest])}"
        _warn(reading, rest[0], cause, "define them")


def inputs_of(gates: Definitions) -> set[str]:
    """Return the names that any of these gates uses."""
    return {term.name for terms in gates.values() for term in references(terms)}


def below(gates: Definitions, top: str) -> set[str]:
    """Return the top, and every gate and event that it depends on."""
    reached, waiting = {top}, [top]
    while waiting:
        fresh = {term.name for term in references(gates.get(waiting.pop(), ()))} - reached
        reached |= fresh
        waiting += fresh
    return reached


def _about_misspellings(events: Sequence[Component], gates: Definitions, reading: Reading) -> None:
    used = inputs_of(gates)
    unused: dict[str, str] = {}  # each gate is here under all its near spellings
    for gate in gates:
        if gate not in used:
            unused |= dict.fromkeys(_near_spellings(gate), gate)
    in_any_case = {gate.casefold(): gate for gate in gates}
    under: dict[str, set[str]] = {}
    for event in events:
        meant = in_any_case.setdefault(event.name.casefold(), event.name)
        if meant == event.name:
            meant = next((unused[key] for key in _near_spellings(event.name) if key in unused), "")
        if meant and meant not in under and len(under) < _MOST_HINTS:
            under[meant] = below(gates, meant)
        # A gate cannot have been meant as an input of its own.
        if meant in under and event.name not in under[meant]:
            cause = f"{quoted(event.name)} is never defined, so it is a basic event of its own"
            _warn(reading, event, cause, f"did you mean {quoted(meant)}?")


def _near_spellings(name: str) -> list[str]:
    """Two names share one of these if a letter was added, changed or moved. Digits must agree."""
    if len(name) not in _SPELT_LENGTHS:
        return []
    name, digits = name.casefold(), "".join(re.findall(r"\d", name))
    return [f"{name[:cut]}{name[cut + 1 :]} {digits}" for cut in range(len(name), -1, -1)]


def _warn(reading: Reading, event: Component, cause: str, hint: str) -> None:
    reading.warn(cause, hint, event.place.line, event.place.path)
