"""The tree that Galileo's gates and events make, whether they come as text or as Storm's JSON."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

from reliability_cli.errors import InputError, Place, Problems, listed, quoted
from reliability_cli.formats.fault_trees import assembly, lint
from reliability_cli.formats.fault_trees.galileo_dormancy import with_dormancy
from reliability_cli.formats.fault_trees.galileo_events import basic_event
from reliability_cli.formats.fault_trees.galileo_gates import Gate, terms_of
from reliability_cli.formats.parsing.infix import Term
from reliability_cli.formats.parsing.linker import Definitions
from reliability_cli.formats.parsing.source import Reading
from reliability_cli.model.components import Component
from reliability_cli.model.model import Model
from reliability_cli.model.structures import CONSTRAINTS


@dataclass
class Tree:
    """A reader adds the gates and the events, and then asks for the model."""

    reading: Reading
    problems: Problems
    gates: dict[str, Gate] = field(default_factory=dict)
    events: dict[str, Component] = field(default_factory=dict)
    dormancies: dict[str, str] = field(default_factory=dict)  # These are the texts of `dorm`.

    def add_event(self, name: str, attributes: Mapping[str, str], place: Place) -> None:
        self.events[name] = basic_event(name, attributes, place, self.reading)
        if "dorm" in attributes:
            self.dormancies[name] = attributes["dorm"]

    def definitions(self) -> Definitions:
        """Return the terms of each gate. Those that are wrong are added to the problems."""
        definitions = {}
        for name, gate in self.gates.items():
            with self.problems.at(gate.place.line):
                names = (term.name for term in gate.inputs)
                lint.about_repeats(name, names, gate.place, self.reading)
                definitions[name] = terms_of(name, gate, self._inputs(name, gate))
        return definitions

    def model(self, definitions: Definitions, top: str, lines: Mapping[str, int]) -> Model:
        """Return the model of one top event. `lines` says where each gate and event is defined."""
        path = self.problems.path
        if self._is_constraint(top):
            cause = f"the top event {quoted(top)} is a {self.gates[top].gate_type}, with no output"
            raise InputError(cause, "name a gate or an event", path, lines[top])
        gates, constraints = {}, []
        for name, terms in definitions.items():
            if self._is_constraint(name):
                constraints.append(terms)
            else:
                gates[name] = terms
        model = assembly.model_of(path, gates, self.events, [top], self.reading, constraints)
        needed = self._needed(definitions, top)
        if apart := [name for name in lines if name not in needed]:
            cause = f"the top event does not depend on {listed(apart)}"
            hint = "check for an input that was left out of a gate"
            self.reading.warn(cause, hint, lines[apart[0]])
        probabilities = {
            (name, "pdep"): gate.probability
            for name, gate in self.gates.items()
            if gate.probability is not None
        }
        model = with_dormancy(model, self.gates, self.dormancies, self.reading)
        return replace(model, dynamic_values=probabilities)

    def _is_constraint(self, name: str) -> bool:
        return name in self.gates and self.gates[name].operation in CONSTRAINTS

    def _inputs(self, name: str, gate: Gate) -> list[Term]:
        """Leave out the dependencies, which Galileo's manual hangs under a gate for the picture."""
        inputs = []
        for rank, term in enumerate(gate.inputs):
            if gate.operation == "fdep" and rank and term.name in self.gates:
                cause = f"the dependency {quoted(name)} fails {quoted(term.name)}, which is a gate"
                raise InputError(cause, "give that gate an OR with a new event, and fail the event")
            if not self._is_constraint(term.name):
                inputs.append(term)
                continue
            constraint = self.gates[term.name]
            cause = (
                f"{quoted(term.name)} is a {constraint.gate_type}, which has no output, "
                f"but it is an input of {quoted(name)}"
            )
            if constraint.operation != "fdep" or gate.operation in CONSTRAINTS:
                raise InputError(cause, "let it stand alone, and put a gate in its place")
            if gate.operation != "or":
                self.reading.warn(cause, "it is left out there, as in Storm", gate.place.line)
        return inputs

    def _needed(self, definitions: Definitions, top: str) -> set[str]:
        """Return all that can affect the top: by gates, by constraints, or by taking a spare."""
        needed = lint.below(definitions, top)
        affected = {}
        for name, gate in self.gates.items():
            if gate.operation == "fdep":
                affected[name] = {term.name for term in gate.inputs[1:]}
            elif gate.operation in ("spare", "seq", "mutex"):
                affected[name] = lint.below(definitions, name)
        while fresh := [name for name, parts in affected.items() if not needed.isdisjoint(parts)]:
            for name in fresh:
                needed |= lint.below(definitions, name)
                del affected[name]
        return needed
