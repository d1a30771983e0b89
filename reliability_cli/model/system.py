"""A system: a model resolved into plain variables, their failure models, and one structure."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from reliability_cli.errors import InputError, Problem, quoted, suggestion
from reliability_cli.model.components import Component
from reliability_cli.model.dynamics import Dynamics
from reliability_cli.model.event_trees import EventTree, sequence_functions
from reliability_cli.model.failure.base import FailureModel
from reliability_cli.model.structure_function import Kind, StructureFunction
from reliability_cli.model.structures import Circuit, Expression, Network, Structure
from reliability_cli.model.values.value import Parameter, Value

ALL_PHASES = "the mean over the phases"


class Variable(NamedTuple):
    """What a diagram tests: a component, a derived event or a circuit's input."""

    name: str
    kind: Kind
    written: Component  # this has its data before they were evaluated
    failure_model: FailureModel | None
    pinned: int | None = None  # a what-if state, of which the failure model is then certain

    @property
    def states(self) -> int:
        return self.written.states

    @property
    def state_names(self) -> tuple[str, ...]:
        return self.written.state_names


class Group(NamedTuple):
    """A common-cause group, expanded. A member's own name is its independent failure."""

    members: tuple[str, ...]
    events: Mapping[str, tuple[str, ...]]  # each common cause, with the members that it fails
    description: str = ""


@dataclass(frozen=True, eq=False)
class System:
    name: str
    path: str
    title: str
    variables: tuple[Variable, ...]
    structure: Structure  # for pictures: house events and fixed inputs are still there
    structure_function: StructureFunction  # for the engine
    level_names: tuple[str, ...]
    descriptions: Mapping[str, str]
    warnings: tuple[Problem, ...]
    may_be_constant: bool  # a function that never changes is then no sign of a slip
    time_unit: str
    parameters: Mapping[str, Parameter]  # with the scenario's values
    forced: Mapping[str, str]  # the blocks and gates of a what-if, each with its state in words
    groups: Mapping[str, Group]  # of common causes
    phase: str  # in words, if the model has phases
    event_trees: Mapping[str, EventTree]  # with each frequency as a year's
    flags: frozenset[str]  # events of probability 0 or 1 that were folded out of the logic
    initiators: Mapping[str, Value]  # those of the fault tree, with each frequency as a year's
    initiated: Mapping[str, tuple[str, ...]]  # the initiators under each function that has any
    has_probabilities: bool  # every function has a probability, even one in `initiated`
    # With dynamics the variables are dependent, and `structure_function` is only their logic.
    dynamics: Dynamics | None = None
    flight: float = 0.0  # the length of a flight, if the failure models are those of flights

    @property
    def functions(self) -> tuple[str, ...]:
        return self.structure_function.functions

    @property
    def has_initiators(self) -> bool:
        """Say whether any function has initiators under it, and so a frequency."""
        return bool(self.initiated)

    def frequency_of(self, initiator: str) -> Value | None:
        """Return the yearly frequency of an initiator of the fault tree, or of an event tree."""
        if initiator in self.initiators:
            return self.initiators[initiator]
        return self.event_trees[initiator].frequency

    @cached_property
    def components(self) -> dict[int, Variable]:
        """Return the components and derived events, by their positions among the variables."""
        return {
            index: self.variables[index] for index in self.structure_function.components.values()
        }

    @cached_property
    def names(self) -> tuple[str, ...]:
        """Return the names of the components."""
        return tuple(self.structure_function.components)

    @property
    def is_fault_tree(self) -> bool:
        return isinstance(self.structure, Expression) and self.structure.fault_tree

    @cached_property
    def sequences(self) -> dict[str, tuple[str, str]]:
        """Return the functions that are sequences, each with its initiator and its own name."""
        sequences = sequence_functions(self.event_trees)
        return {name: sequences[name] for name in self.functions if name in sequences}

    @cached_property
    def most_states(self) -> int:
        return max(self.structure_function.states, default=2)

    @cached_property
    def by_failure_model(self) -> dict[FailureModel | None, list[int]]:
        """Return the variables that have each failure model."""
        members: dict[FailureModel | None, list[int]] = {}
        for index, variable in enumerate(self.variables):
            members.setdefault(variable.failure_model, []).append(index)
        return members

    @cached_property
    def longest_test_interval(self) -> tuple[float, str]:
        """Return it with a component that has it, or 0 if none is tested."""
        longest = 0.0, ""
        for model, members in self.by_failure_model.items():
            if model and model.test_interval > longest[0]:
                longest = model.test_interval, self.variables[members[0]].name
        return longest

    @cached_property
    def lacks_all_data(self) -> bool:
        components = self.components.values()
        return bool(components) and all(part.failure_model is None for part in components)

    @cached_property
    def has_descriptions(self) -> bool:
        return (
            bool(self.descriptions)
            or any(variable.written.description for variable in self.variables)
            or any(parameter.description for parameter in self.parameters.values())
        )

    @cached_property
    def component_descriptions(self) -> dict[str, str]:
        return {part.name: part.written.description for part in self.components.values()}

    @property
    def averages_phases(self) -> bool:
        return self.phase == ALL_PHASES

    @property
    def averaged_over(self) -> tuple[str, str]:
        """Say, for a message, what its random inputs are, and which option fixes them."""
        if isinstance(self.structure, Circuit):
            return "fixed inputs", "give `inputs=` with a 0 or 1 for each input"
        names = [name.removeprefix("phase ") for name in self.structure_function.inputs]
        return "one phase", f"choose it, as in `phase={names[0]}`"

    @cached_property
    def pinned(self) -> dict[int, int]:
        return {
            index: variable.pinned
            for index, variable in self.components.items()
            if variable.pinned is not None
        }

    @cached_property
    def what_if(self) -> str:
        """Describe the what-if, as in 'pump failed, valve in state 1'."""
        states = dict(self.forced)
        for index, state in self.pinned.items():
            variable = self.variables[index]
            if variable.states == 2:
                states[variable.name] = "working" if state else "failed"
            else:
                label = variable.state_names[state] if variable.state_names else state
                states[variable.name] = f"in state {label}"
        return ", ".join(f"{name} {words}" for name, words in states.items())

    def index(self, name: str) -> int:
        """Return the variable of the component with this name."""
        components = self.structure_function.components
        if name not in components:
            raise unknown_component(name, components, self.structure)
        return components[name]

    def level(self, text: str | int, levels: int) -> int:
        """Return the system level with this number or name."""
        return _numbered(text, levels, self.level_names, "level of the system")


def state_of(component: Component, text: str | int) -> int:
    """Return the state with this number or name."""
    what = f"state of {quoted(component.name)}"
    return _numbered(text, component.states, component.state_names, what)


def unknown_component(name: str, known: Mapping[str, object], structure: Structure) -> InputError:
    is_event = isinstance(structure, Expression) and structure.fault_tree
    hint = suggestion(name, known)
    if isinstance(structure, Circuit) and name in structure.inputs:
        hint = "it is an input, which `inputs=` fixes"
    elif isinstance(structure, Network) and name in structure.nodes:
        hint = "it is a node, which can fail only with `failing=`, or if `components` lists it"
    elif "," in name:
        hint = "give the option once for each name"
    kind = "basic event" if is_event else "component"
    return InputError(f"there is no {kind} {quoted(name)}", hint)


def _numbered(text: str | int, count: int, names: tuple[str, ...], what: str) -> int:
    text = str(text).strip()
    if text in names:
        return names.index(text)
    if text.isascii() and text.isdigit() and len(text) < 10 and int(text) < count:
        return int(text)
    choices = f"choose from 0 to {count - 1}"
    if names:
        choices += f", or {', '.join(names)}"
    raise InputError(f"{quoted(text)} is no {what}", suggestion(text, names, choices))
