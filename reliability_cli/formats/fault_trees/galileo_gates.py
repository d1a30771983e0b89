"""The types of gate in Galileo's trees, which Storm's JSON has too."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from reliability_cli.errors import InputError, Place, quoted
from reliability_cli.formats.fault_trees import assembly
from reliability_cli.formats.parsing import numbers
from reliability_cli.formats.parsing.infix import Term
from reliability_cli.model.structures import CONSTRAINTS
from reliability_cli.model.values.value import Value

_VOTE = re.compile(r"(?P<least>\d+)of(?P<size>\d+)|vot(?P<threshold>\d+)")
_OPERATIONS = {
    **{name: name for name in ("and", "or", "pand", "por", *CONSTRAINTS)},
    **dict.fromkeys(("wsp", "csp", "hsp", "spare"), "spare"),
    **dict.fromkeys(("pand-incl", "pand-inc", "pand<="), "pand"),
    **dict.fromkeys(("por-incl", "por-inc", "por<="), "por"),
    "pdep": "fdep",
}
# Each has its pattern, and what to do instead.
_UNSUPPORTED = {
    "an exclusive priority gate": (
        re.compile(r"(pand|por)(-ex|-excl|<)"),
        "write pand or por, for which ties count as in order",
    ),
    "a sequential AND": (re.compile("sand"), "write an `and` gate, and a `seq` on the same inputs"),
    "a rate dependency": (re.compile("rdep"), "use a tool that has it, such as DFTCalc"),
    "an inspection or a repair unit": (
        re.compile(r"\d*(insp|rep)[\d.]*|ru(_\w+)?"),
        "describe the system in YAML, with `test_interval` or `crews`",
    ),
}


class Gate(NamedTuple):
    """This is a gate as it is written."""

    gate_type: str
    inputs: Sequence[Term]
    place: Place
    probability: Value | None = None  # A `pdep` has one.

    @property
    def operation(self) -> str:
        return _OPERATIONS.get(self.gate_type, "atleast")


def is_static(gate_type: str) -> bool:
    return gate_type in ("and", "or") or bool(_VOTE.fullmatch(gate_type))


def is_known(gate_type: str) -> bool:
    return gate_type in _OPERATIONS or is_static(gate_type)


def refuse_unsupported(name: str, gate_type: str) -> None:
    for what, (pattern, hint) in _UNSUPPORTED.items():
        if pattern.fullmatch(gate_type):
            raise InputError(
                f"{quoted(name)} is {what} ({gate_type}), which is not supported", hint
            )


def terms_of(name: str, gate: Gate, inputs: Sequence[Term]) -> list[Term]:
    """Return a gate's postfix terms. `inputs` are those of its inputs that have an output."""
    if not inputs:
        raise InputError(f"the gate {quoted(name)} has no inputs", "list them after its type")
    if gate.operation == "fdep" and len(inputs) < 2:
        cause = f"the dependency {quoted(name)} has no dependent event"
        raise InputError(cause, "list the trigger, and then the events that it fails")
    if gate.operation in CONSTRAINTS:
        return [*inputs, Term(gate.operation, len(inputs), 0, name, gate.place.line)]
    vote = _VOTE.fullmatch(gate.gate_type)
    if not vote:
        return [*inputs, Term(gate.operation, len(inputs))]
    if vote["size"] and numbers.whole(vote["size"], "the size of the vote") != len(gate.inputs):
        cause = f"the {gate.gate_type} gate {quoted(name)} has {len(gate.inputs)} inputs"
        raise InputError(cause, "correct its type, or its inputs")
    least = numbers.whole(vote["least"] or vote["threshold"], "the vote")
    return [*inputs, assembly.vote(name, least, len(inputs))]
