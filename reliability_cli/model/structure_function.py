"""All that a decision diagram depends on, and nothing of the probabilities."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import Enum
from functools import cached_property

from reliability_cli.model.structures import Number, Structure


class Kind(Enum):
    """What a variable of a diagram stands for."""

    COMPONENT = "component"
    DERIVED = "derived event"  # made from the model, as a common cause is; analysed as a component
    # A circuit's input, or the choice of a phase, is averaged over and has no importance.
    INPUT = "input"


@dataclass(frozen=True, eq=False)
class StructureFunction:
    """A variable is a position in `names`, `kinds` and `states`; kinds may come in any order.

    House events and fixed inputs have become constants in `structure`.
    """

    structure: Structure
    functions: tuple[str, ...]
    names: tuple[str, ...]
    kinds: tuple[Kind, ...]
    states: tuple[int, ...]
    order: str | tuple[int, ...] = "auto"  # a heuristic's name, or the components, top first
    named_levels: int = 0
    # A variable's states may stand for capacities. If any do, the levels are values too.
    values: Mapping[int, tuple[Number, ...]] = field(default_factory=dict)
    # These derived events fail a variable too. An expression has them written into it instead.
    common_causes: Mapping[int, tuple[int, ...]] = field(default_factory=dict)
    solver: str = "auto"  # one of `choices.SOLVERS`

    @cached_property
    def components(self) -> dict[str, int]:
        """Return the variable of each component and derived event."""
        pairs = enumerate(zip(self.names, self.kinds))
        return {name: variable for variable, (name, kind) in pairs if kind is not Kind.INPUT}

    @cached_property
    def most_states(self) -> int:
        return max(self.states, default=2)

    @cached_property
    def given_order(self) -> tuple[int, ...] | None:
        if self.order == "declared":
            return tuple(self.components.values())
        return self.order if isinstance(self.order, tuple) else None

    @cached_property
    def given_ranks(self) -> dict[int, int]:
        return {variable: rank for rank, variable in enumerate(self.given_order or ())}

    @cached_property
    def inputs(self) -> dict[str, int]:
        pairs = enumerate(zip(self.names, self.kinds))
        return {name: variable for variable, (name, kind) in pairs if kind is Kind.INPUT}
