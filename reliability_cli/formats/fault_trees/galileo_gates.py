"""The gates of Galileo's trees, which Storm's JSON has too, and the tree that they make."""

import re
from collections.abc import Mapping, Sequence

from reliability_cli.errors import InputError, Place, listed, quoted
from reliability_cli.formats.fault_trees import assembly, lint
from reliability_cli.formats.parsing import numbers
from reliability_cli.formats.parsing.infix import Term
from reliability_cli.formats.parsing.linker import Definitions
from reliability_cli.formats.parsing.source import Reading
from reliability_cli.model.components import Component
from reliability_cli.model.model import Model

_VOTE = re.compile(r"(?P<least>\d+)of(?P<size>\d+)|vot(?P<threshold>\d+)")
_DYNAMIC = {
    "a priority gate": re.compile(r"(pand|por|sand)(-\w+|<)?"),
    "a spare gate": re.compile(r"[cwh]sp|spare"),
    "a sequence enforcer": re.compile("seq"),
    "a mutual exclusion": re.compile("mutex"),
    "a dependency": re.compile(r"[fpr]dep"),
    "an inspection or a repair unit": re.compile(r"\d*(insp|rep)[\d.]*|ru(_\w+)?"),
}


def is_static(gate_type: str) -> bool:
    return gate_type in ("and", "or") or bool(_VOTE.fullmatch(gate_type))


def refuse_dynamic(name: str, gate_type: str) -> None:
    for what, pattern in _DYNAMIC.items():
        if pattern.fullmatch(gate_type):
            cause = f"{quoted(name)} is {what} ({gate_type}), and only static trees are analysed"
            raise InputError(cause, "use a tool for dynamic fault trees, such as Storm or DFTCalc")


def static_gate(
    name: str, gate_type: str, inputs: Sequence[Term], place: Place, reading: Reading
) -> list[Term]:
    """Return the postfix terms of a gate whose type `is_static`."""
    if not inputs:
        raise InputError(f"the gate {quoted(name)} has no inputs", "list them after its type")
    lint.about_repeats(name, (term.name for term in inputs), place, reading)
    vote = _VOTE.fullmatch(gate_type)
    if not vote:
        return [*inputs, Term(gate_type, len(inputs))]
    if vote["size"] and numbers.whole(vote["size"], "the size of the vote") != len(inputs):
        cause = f"the {gate_type} gate {quoted(name)} has {len(inputs)} inputs"
        raise InputError(cause, "correct its type, or its inputs")
    least = numbers.whole(vote["least"] or vote["threshold"], "the vote")
    return [*inputs, assembly.vote(name, least, len(inputs))]


def model_of(
    path: str,
    gates: Definitions,
    events: Mapping[str, Component],
    top: str,
    lines: Mapping[str, int],
    reading: Reading,
) -> Model:
    """Return the model of one top event. `lines` says where each gate and event is defined."""
    model = assembly.model_of(path, gates, events, [top], reading)
    under_top = lint.below(gates, top)
    if apart := [name for name in lines if name not in under_top]:
        cause = f"the top event does not depend on {listed(apart)}"
        reading.warn(cause, "check for an input that was left out of a gate", lines[apart[0]])
    return model
