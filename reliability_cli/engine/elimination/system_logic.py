"""A binary system that elimination solves. It builds its diagram only if that is used."""

from collections.abc import Callable, Sequence
from functools import cached_property
from typing import Any

import numpy as np

from reliability_cli.engine.diagram.arrays import Diagram
from reliability_cli.engine.elimination.counter_examples import has_counter_example
from reliability_cli.engine.elimination.parts import ModuleTree, TreeSolution
from reliability_cli.engine.elimination.reserve import Reserve
from reliability_cli.engine.elimination.trees import CELL_COST
from reliability_cli.engine.system_diagram import SystemDiagram
from reliability_cli.numerics.precision import Array, Precision, precisely

_CELLS_A_NODE = 8  # A pass over one node of a diagram takes as long as so many cells of a plan.


class SystemLogic(SystemDiagram):
    """It stands wherever a `SystemDiagram` does, and has a tree of modules for each root."""

    solver = "elimination"

    trees: Sequence[ModuleTree]
    first_weight: int | None  # If given, the one root is the trees' sum, as `summed` describes.
    reserve: Reserve
    notes: list[str]
    _build: Callable[[], SystemDiagram]

    def __new__(cls, *_: Any, **fields: Any) -> Any:
        """Let `dataclasses.replace` work: it reads the diagram, so it gives a system with one."""
        return SystemDiagram(**fields) if "diagram" in fields else super().__new__(cls)

    def __init__(
        self,
        functions: tuple[str, ...],
        is_component: Array,
        trees: Sequence[ModuleTree],
        build: Callable[[], SystemDiagram],
        reserve: Reserve,
        first_weight: int | None = None,
    ) -> None:
        vars(self).update(  # The base class is frozen.
            functions=functions,
            states=(2,) * len(is_component),
            most_states=2,
            is_component=is_component,
            trees=trees,
            first_weight=first_weight,
            reserve=reserve,
            notes=[],
            _build=build,
        )

    def __repr__(self) -> str:
        return f"SystemLogic({self.functions})"

    @cached_property
    def built(self) -> SystemDiagram:
        """Return the same system with its diagram."""
        self.reserve.announce()
        return self._build()

    @cached_property
    def diagram(self) -> Diagram:
        return self.built.diagram

    @cached_property
    def order(self) -> str:
        return self.built.order

    @cached_property
    def seconds(self) -> dict[str, float]:
        return self.built.seconds

    @property
    def root_count(self) -> int:
        return len(self.functions)

    @cached_property
    def cost(self) -> int:
        """Return the multiplications of one pass forward over its plans, for one column."""
        return sum(tree.cost for tree in self.trees)

    @property
    def size(self) -> int:
        nodes = sum(tree.diagram_nodes for tree in self.trees)
        return max(nodes + self.cost // (CELL_COST * _CELLS_A_NODE), 1)

    @cached_property
    def tested_variables(self) -> list[int]:
        """Return the variables in its logic. Only a diagram would tell which of them do nothing."""
        variables = set().union(*(tree.variables for tree in self.trees))
        if self.first_weight is not None:
            variables.update(range(self.first_weight, self.first_weight + len(self.trees)))
        return sorted(variables)

    @property
    def is_unate(self) -> bool:
        return all(tree.unate_variables.issuperset(tree.variables) for tree in self.trees)

    @property
    def never_fails(self) -> bool:
        def can_fail(precision: Precision) -> bool:
            table = precision.full((2, len(self.states), 1), 0.5)
            return any(TreeSolution(tree, table, precision).outcomes[0, 0] for tree in self.trees)

        return not precisely(can_fail)

    @cached_property
    def has_random_inputs(self) -> bool:
        return not self.is_component[self.tested_variables].all()

    @cached_property
    def monotone(self) -> Array:
        """Return [root]. The diagram decides where neither the form nor a counter-example does."""
        is_component, by_tree = self.is_component.tolist(), []
        for tree in self.trees:
            binate = set(tree.variables) - tree.unate_variables
            suspects = [variable for variable in sorted(binate) if is_component[variable]]
            if suspects and not has_counter_example(tree.cone, suspects, is_component):
                return self.built.monotone
            by_tree.append(not suspects)
        return np.array(by_tree if self.first_weight is None else [all(by_tree)])

    def flattened(self) -> SystemDiagram:
        return self._derived(lambda: self.built.flattened())

    def with_inputs(self, count: int) -> SystemDiagram:
        is_component = np.append(self.is_component, np.zeros(count, bool))
        return self._derived(lambda: self.built.with_inputs(count), is_component=is_component)

    def summed(self, name: str) -> SystemDiagram:
        return self._derived(
            lambda: self.built.summed(name),
            functions=(name,),
            is_component=self.with_inputs(self.root_count).is_component,
            first_weight=len(self.states),
        )

    def each_function(self) -> list[SystemDiagram]:
        if len(self.functions) == 1:
            return [self]
        return [self.function(position) for position in range(len(self.functions))]

    def function(self, position: int) -> SystemDiagram:
        """Return the system of one of its functions."""
        return self._derived(
            lambda: self._built_functions[position],
            functions=(self.functions[position],),
            trees=[self.trees[position]],
        )

    def narrowed(self) -> tuple[SystemDiagram, list[int]]:
        """Keep all the variables: beside a plan, the rows of a table cost little."""
        return self, list(range(len(self.states)))

    @cached_property
    def _built_functions(self) -> list[SystemDiagram]:
        return self.built.each_function()

    def _derived(self, build: Callable[[], SystemDiagram], **changes: Any) -> "SystemLogic":
        kept = ("functions", "is_component", "trees", "reserve", "first_weight")
        return SystemLogic(build=build, **{name: getattr(self, name) for name in kept} | changes)
