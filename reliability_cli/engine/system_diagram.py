"""Every analysis works on a diagram together with the meaning of its roots and variables."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from reliability_cli.engine.diagram.arrays import MODULE, Diagram
from reliability_cli.engine.diagram.monotonicity import monotone_roots
from reliability_cli.engine.diagram.splitting import by_root
from reliability_cli.engine.operations import without_modules
from reliability_cli.model.structures import Number
from reliability_cli.numerics.precision import Array


@dataclass(frozen=True, eq=False)
class SystemDiagram:
    """The diagram has a root for each of several binary functions, or one for each level.

    The root for level j of a single function is 'φ ≥ j', from j = 1.
    """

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

    @property
    def levels(self) -> int:
        """Return the number of values that each function takes, 0 included."""
        return len(self.diagram.roots) // len(self.functions) + 1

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
