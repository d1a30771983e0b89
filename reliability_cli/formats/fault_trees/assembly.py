"""From gates and events to a fault tree."""

from collections.abc import Mapping, Sequence
from pathlib import Path

from reliability_cli import limits
from reliability_cli.errors import InputError, Place, quoted
from reliability_cli.formats.fault_trees import lint
from reliability_cli.formats.parsing.infix import Term
from reliability_cli.formats.parsing.linker import Definitions, Linker, references
from reliability_cli.formats.parsing.source import Reading
from reliability_cli.model.components import Component, limit_components
from reliability_cli.model.model import Model
from reliability_cli.model.structures import Expression, Node


def linked(
    gates: Definitions, tops: Sequence[str], constraints: Sequence[list[Term]] = ()
) -> Expression:
    """Join the gates into one graph, in which a name that is no gate is a basic event."""
    limits.enforce(len(tops), limits.FUNCTIONS, "top gates", "split the model")
    linker = Linker(lambda term: Node("component", name=term.name))
    linker.define(gates, "gate")
    for terms in constraints:
        linker.add(terms)
    roots = {top: linker.add([Term("name", name=top)]) for top in tops}
    return Expression(tuple(linker.nodes), roots, True)


def vote(gate: str, least: int, inputs: int) -> Term:
    if not 1 <= least <= inputs:
        cause = f"the gate {quoted(gate)} asks for {least} of {inputs} inputs"
        raise InputError(cause, f"ask for 1 to {inputs}, or add the missing inputs")
    return Term("atleast", inputs, least)


def model_of(
    path: str,
    gates: Definitions,
    events: Mapping[str, Component],
    tops: Sequence[str],
    reading: Reading,
    constraints: Sequence[list[Term]] = (),
) -> Model:
    """Build a model of the events in use: first those in `events`, then those with no data."""
    lines = dict.fromkeys(tops, 0)
    for terms in [*gates.values(), *constraints]:
        for term in references(terms):
            lines.setdefault(term.name, term.line)
    defined = [event for name, event in events.items() if name in lines]
    undefined = [
        Component(name, place=Place(path, line))
        for name, line in lines.items()
        if name not in gates and name not in events
    ]
    limit_components(len(defined) + len(undefined))
    structure = linked(gates, tops, constraints)
    lint.about_undefined(undefined, list(events), gates, reading)
    return Model(Path(path).stem, path, (*defined, *undefined), structure, tuple(tops))
