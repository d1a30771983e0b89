"""The sheets of a fault tree, for `draw` and `report`."""

from collections.abc import Mapping
from decimal import Decimal
from typing import NamedTuple

from reliability_cli.commands.gates import component_probabilities, gate_probabilities
from reliability_cli.model.model import Model
from reliability_cli.quantification.times import When, gives_means
from reliability_cli.render.pictures.colours import Colours
from reliability_cli.render.pictures.dynamics import key_to_undrawn
from reliability_cli.render.pictures.fault_tree.events import all_below, events_of
from reliability_cli.render.pictures.fault_tree.sheets import Labels, sheets
from reliability_cli.results.sheet import Sheet
from reliability_cli.transform.resolve import resolve_data


class Drawn(NamedTuple):
    sheets: list[Sheet]
    probabilities: Mapping[int | str | None, float | Decimal | None]  # `Labels` has the same.
    notes: list[str]


def fault_tree(
    model: Model,
    tops: Mapping[str, int],
    title: str,
    when: When,
    colours: Colours,
    *,
    has_probabilities: bool = True,
    prefix: str = "t",
) -> Drawn:
    """`tops` are positions in the structure."""
    system, notes = resolve_data(model), list[str]()
    events = events_of(system, tops)
    probabilities: dict[int | str | None, float | Decimal | None] = {}
    if has_probabilities and (basic := component_probabilities(system, when)):
        gates = (event.source for event in all_below(events) if isinstance(event.source, int))
        probabilities.update(basic.items())
        probabilities.update(
            gate_probabilities(model, gates, list(tops.values()), when, notes).items()
        )
    key = []
    if probabilities:
        mean = "mean " if gives_means(system, when) else ""
        before = ", before the substitutions" if model.substitutions else ""
        key.append(f"P: the exact {mean}probability{before}.")
    if unsolved := list(probabilities.values()).count(None):
        key.append(
            f"P not computed: the limit on work was reached, with {unsolved:,} of the gates left."
        )
    if colours.key:
        key.append(f"{colours.key}.")
    key += key_to_undrawn(system, tops.values())
    labels = Labels(title, key, probabilities, colours, prefix)
    return Drawn(sheets(events, labels), probabilities, notes)
