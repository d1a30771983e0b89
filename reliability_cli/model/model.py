"""A model: all that its file says, and the scenario in which it is to be analysed."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

from reliability_cli.errors import Place, Problem, listed
from reliability_cli.model.components import Component, Fields
from reliability_cli.model.dependence import Alignment, CommonCause
from reliability_cli.model.event_trees import EventTree
from reliability_cli.model.standby import DynamicValues, ListedCrew
from reliability_cli.model.structures import Expression, Structure
from reliability_cli.model.system import unknown_component
from reliability_cli.model.values.value import Parameter, Value


class Assembly(NamedTuple):
    """A part of the system that is described once, and used any number of times."""

    components: tuple[Component, ...]
    structure: Expression  # it has one root
    description: str = ""
    descriptions: Mapping[str, str] = {}  # of its blocks
    common_causes: tuple[CommonCause, ...] = ()  # each instance has its own
    crews: tuple[ListedCrew, ...] = ()  # and of these too
    dynamic_values: Mapping[tuple[str, str], Value] = {}


class Override(NamedTuple):
    """Keys for the components that a name, or a pattern with *, stands for."""

    name: str
    fields: Fields
    place: Place = Place()


@dataclass(frozen=True)
class Scenario:
    """What the user adds to a file for one run."""

    parameters: Mapping[str, Value] = field(default_factory=dict)
    house_events: Mapping[str, bool] = field(default_factory=dict)
    betas: Mapping[str, Value] = field(default_factory=dict)  # by common-cause group
    dynamic_values: DynamicValues = field(default_factory=dict)  # applied in turn
    frequencies: Mapping[str, Value] = field(default_factory=dict)  # by initiating event
    functions: tuple[str, ...] = ()  # those that the user chose, if any
    unfolded: frozenset[str] = frozenset()  # events whose data will vary, so that none is a flag
    phase: str = ""  # one phase, or the alignment to average over
    flight: float = 0.0  # the length of a flight, if the answer is a mean over flights
    overrides: tuple[Override, ...] = ()  # applied in turn
    default: Component | None = None  # data for the binary components that have none
    what_if: tuple[tuple[str, int | str | None], ...] = ()  # a name and its state; None is the best
    input_ones: Mapping[str, float] = field(default_factory=dict)  # Pr{1} of a circuit's inputs
    order: str | tuple[str, ...] = "auto"  # a heuristic's name, or the components, top first
    solver: str = "auto"  # one of `choices.SOLVERS`

    @property
    def settings(self) -> dict[str, object]:
        """Return the changed data, each under the name by which `set=` gives it."""
        settings: dict[str, object] = {
            **self.parameters,
            **self.house_events,
            **{f"{name}.beta": value for name, value in self.betas.items()},
            **{f"{name}.frequency": value for name, value in self.frequencies.items()},
        }
        for (name, key), value in self.dynamic_values.items():
            settings[f"{name}.{key}"] = value
        for override in self.overrides:
            settings |= {f"{override.name}.{key}": value for key, value in override.fields.items()}
        return settings


class Upgrade(NamedTuple):
    """A change to the design that can be bought."""

    name: str
    cost: Value
    changes: Scenario  # only what `set=` can give
    excludes: tuple[str, ...] = ()
    description: str = ""
    place: Place = Place()


@dataclass(frozen=True, eq=False, repr=False)
class Model:
    """Nothing here is evaluated: `transform.resolve` turns it into a `System`."""

    name: str  # the file's stem
    path: str
    components: tuple[Component, ...]
    structure: Structure
    functions: tuple[str, ...] = ("system",)
    title: str = ""
    description: str = ""
    level_names: tuple[str, ...] = ()
    parameters: Mapping[str, Parameter] = field(default_factory=dict)
    assemblies: Mapping[str, Assembly] = field(default_factory=dict)
    time_unit: str = "h"
    is_typed: bool = False  # by a person, and not exported by a tool
    house_events: Mapping[str, bool] = field(default_factory=dict)
    descriptions: Mapping[str, str] = field(default_factory=dict)  # of blocks, gates, house events
    common_causes: tuple[CommonCause, ...] = ()
    alignments: Mapping[str, Alignment] = field(default_factory=dict)
    # Names in the structure, each of 'hypothesis → target', which every top event must also meet.
    substitutions: tuple[str, ...] = ()
    event_trees: Mapping[str, EventTree] = field(default_factory=dict)  # by initiating event
    scenario: Scenario = Scenario()
    notes: tuple[str, ...] = ()
    warnings: tuple[Problem, ...] = ()  # reading gave these; a system adds those on its data
    digests: tuple[tuple[str, str], ...] = ()  # each file read, with its SHA-256
    upgrades: tuple[Upgrade, ...] = ()
    # An FTREX file is also read with its initiators as plain events, if no value passes 1.
    frequencies_are_probabilities: bool = False
    # The structure has a constant for each of these. It is an error where an answer needs it.
    undefined_gates: Mapping[str, Problem] = field(default_factory=dict)
    crews: tuple[ListedCrew, ...] = ()
    # Each standby group of the structure has its `need` here, and each crew its `size`.
    dynamic_values: DynamicValues = field(default_factory=dict)

    def __repr__(self) -> str:
        components, functions = listed(self.names, 4), listed(self.functions, 4)
        return f"<Model {self.name!r} of {components}; functions: {functions}>".replace("\n", " ")

    @cached_property
    def names(self) -> tuple[str, ...]:
        """Return the components' names as the file lists them, before any copies are made."""
        return tuple(component.name for component in self.components)

    def index(self, name: str) -> int:
        """Return the position of a component in `components`."""
        if name not in self.names:
            raise unknown_component(name, dict.fromkeys(self.names), self.structure)
        return self.names.index(name)

    @property
    def is_fault_tree(self) -> bool:
        return isinstance(self.structure, Expression) and self.structure.fault_tree
