"""Every analysis works on a diagram together with the meaning of its roots and variables."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import ClassVar

import numpy as np

from reliability_cli.engine.diagram.arrays import MODULE, Diagram
from reliability_cli.engine.diagram.monotonicity import monotone_roots
from reliability_cli.engine.diagram.splitting import by_root
from reliability_cli.engine.diagram.summing import summed
from reliability_cli.engine.operations import without_modules
from reliability_cli.model.structures import Number
from reliability_cli.numerics.precision import Array


@dataclass(frozen=True, eq=False)
class SystemDiagram:
    """The diagram has a root for each of several binary functions, or one for each level.

    The root for level j of a single function is 'φ ≥ j', from j = 1.
    """

    solver: ClassVar[str] = "diagram"

    functions: tuple[str, ...]
    diagram: Diagram
    states: tuple[int, ...]  # [variable]: its number of states
    most_states: int  # no variable has more
    is_component: Array  # [variable]: true for components and derived events, false for inputs
    order: str  # the name of the variable order
    seconds: dict[str, float]  # the time that each stage of the build took
    whole: "SystemDiagram | None" = None  # the multi-state system, if this is one level of it
    values: tuple[Number, ...] = ()  # [level]: the capacity that it stands for, if not its number
    is_truncated: bool = False  # it is right only for the state vectors above a cutoff
    notes: Sequence[str] = ()  # what its solver has to say of the results so far

    # Ask these of the system, not of its diagram: a system that elimination solves has them too,
    # and builds its diagram only when that is used.

    @property
    def root_count(self) -> int:
        return len(self.diagram.roots)

    @property
    def size(self) -> int:
        """Return the work of one pass for one column, in nodes."""
        return self.diagram.size

    @cached_property
    def tested_variables(self) -> list[int]:
        """Return the variables on which it depends, in ascending order."""
        return sorted(variable for variable in self.diagram.variables.tolist() if variable >= 0)

    @property
    def is_unate(self) -> bool:
        """Return whether its form alone shows that no better state lowers a root."""
        return bool(self.diagram.positive_unate.all())

    @property
    def never_fails(self) -> bool:
        return bool((self.diagram.roots == 1).all())

    @property
    def levels(self) -> int:
        """Return the number of values that each function takes, 0 included."""
        return self.root_count // len(self.functions) + 1

    @cached_property
    def is_multi_state(self) -> bool:
        return (
            self.whole is not None or self.levels > 2 or bool(self.values) or self.most_states > 2
        )

    @cached_property
    def has_random_inputs(self) -> bool:
        """Return whether the diagram tests any input of a circuit."""
        return not self.diagram.component_layers(self.is_component).all()

    @cached_property
    def monotone(self) -> Array:
        """Return [root]: whether its function, at all its levels, is monotone in the components."""
        if self.whole is not None:
            return self.whole.monotone[:1]
        is_monotone = monotone_roots(self.diagram, self.is_component)
        if self.levels > 2:  # the roots are the levels of one function
            return np.full_like(is_monotone, is_monotone.all())
        return is_monotone

    @cached_property
    def unfolded(self) -> Diagram:
        """Return the diagram with each module substituted where it is tested."""
        if not self.diagram.modules:
            return self.diagram
        diagram = without_modules(self.diagram)
        return replace(diagram, positive_unate=np.full(diagram.depth, self.monotone.all()))

    def flattened(self) -> "SystemDiagram":
        """Return the system with a diagram that has no modules."""
        return replace(self, diagram=self.unfolded) if self.diagram.modules else self

    def with_inputs(self, count: int) -> "SystemDiagram":
        """Return the system with so many binary inputs after its last variable, all untested."""
        is_component = np.append(self.is_component, np.zeros(count, bool))
        return replace(self, states=self.states + (2,) * count, is_component=is_component)

    def summed(self, name: str) -> "SystemDiagram":
        """Return one root whose Pr{0} is Σ wₖ · Pr{root k = 0}, with an input for each weight.

        State 0 of the k-th new input has the 'probability' wₖ, and its state 1 has 1.
        """
        diagram = summed(self.unfolded, len(self.states))
        return replace(self.with_inputs(self.root_count), functions=(name,), diagram=diagram)

    def at_level(self, level: int) -> "SystemDiagram":
        """Return the system with the one root 'φ ≥ level'."""
        if self.levels == 2:
            return self
        diagram = self.diagram.with_roots(self.diagram.roots[level - 1 : level])
        return replace(self, diagram=diagram, whole=self)

    def each_root(self) -> list["SystemDiagram"]:
        """Return a system of one root for each function and each of its levels."""
        systems = []
        for function in self.each_function():
            systems += [function.at_level(level) for level in range(1, self.levels)]
        return systems

    def each_function(self) -> list["SystemDiagram"]:
        """Return a system for each function, with a diagram of its own."""
        if len(self.functions) == 1:
            return [self]
        return [
            replace(self, functions=(name,), diagram=diagram)
            for name, diagram in zip(self.functions, by_root(self.diagram))
        ]

    def narrowed(self) -> tuple["SystemDiagram", list[int]]:
        """Return the system with only its tested variables, from 0 up, and their old numbers."""
        tested = self.diagram.variables
        kept = np.sort(tested[tested != MODULE])
        variables = np.where(tested == MODULE, MODULE, np.searchsorted(kept, tested))
        part = replace(
            self,
            diagram=replace(self.diagram, variables=variables),
            states=tuple(self.states[variable] for variable in kept),
            is_component=self.is_component[kept],
        )
        return part, kept.tolist()
