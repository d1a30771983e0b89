"""Compute the direct partial logic derivatives of a diagram, as diagrams."""

from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import NamedTuple

from reliability_cli.engine.backends.manager import Manager
from reliability_cli.engine.backends.protocol import Function
from reliability_cli.engine.derivatives.by_each import DerivativesByEach
from reliability_cli.engine.derivatives.path_trees import PathTrees
from reliability_cli.engine.diagram.arrays import Diagram


class Dpld(NamedTuple):
    """A derivative has a change of some variables, and the changes of the system that count."""

    changes: Mapping[int, tuple[int, int]]  # variable → its states before and after
    level_ranges: Sequence[tuple[range, range]]  # φ before and after; any one pair may hold


class Differentiator:
    """This takes derivatives of one function, whose diagram has a root for each 'φ ≥ j'.

    The diagram is loaded into a manager once, when the first derivative is asked for.
    """

    def __init__(self, diagram: Diagram, method: str = "apply") -> None:
        """`method` is one of `DERIVATIVE_METHODS`; all give the same functions."""
        self._diagram = diagram
        self._method = method
        self._trees = PathTrees()

    @property
    def calls(self) -> int:
        """Return the recursive calls that the path-tree algorithms have made so far."""
        return self._trees.calls

    def derivatives(self, wanted: Sequence[Dpld]) -> Diagram:
        """Return a root for each derivative, over the variables that do not change."""
        return self._manager.flatten([self._dpld(*dpld) for dpld in wanted])

    def by_each(
        self,
        changes: Mapping[int, tuple[int, int]],
        level_ranges: Sequence[tuple[range, range]],
        variables: int,
    ) -> DerivativesByEach:
        """Prepare the derivative by each change on its own, in a system of this many variables.

        No two pairs of ranges may hold together, and a pair's two are equal or do not overlap.
        """
        manager = Manager(self._diagram.top_down_arities() | {variables: 2})
        at_least = [manager.true, *manager.load(self._diagram), manager.false]
        selector = manager.at_least(variables)
        roots = [
            manager.ite(selector, _within(before, at_least), _within(after, at_least))
            for before, after in level_ranges
        ]
        return DerivativesByEach(manager.flatten(roots), variables, changes)

    def _dpld(
        self, changes: Mapping[int, tuple[int, int]], level_ranges: Sequence[tuple[range, range]]
    ) -> Function:
        """Return ∂φ(j→k)/∂xᵢ(s→r), which is 1 where φ(sᵢ, x) = j and φ(rᵢ, x) = k.

        Zaitseva, Levashenko and Kostolny give it for two states (eq. 8). Here several variables may
        change, and j and k may be ranges of levels, as the integrated derivatives need.
        """
        manager, at_least = self._manager, self._at_least
        old_states = {variable: old for variable, (old, _) in changes.items()}
        new_states = {variable: new for variable, (_, new) in changes.items()}
        derivative = manager.false
        for ranges in level_ranges:
            before, after = (_within(levels, at_least) for levels in ranges)
            if self._method == "apply":
                derivative |= manager.restrict(before, old_states) & manager.restrict(
                    after, new_states
                )
            else:
                derivative |= self._trees.derivative(
                    manager, (before, after), (old_states, new_states), self._method
                )
        return derivative

    @cached_property
    def _manager(self) -> Manager:
        return Manager(self._diagram.top_down_arities())

    @cached_property
    def _at_least(self) -> list[Function]:
        """Return 'φ ≥ j' for j from 0 to one past the highest level."""
        return [self._manager.true, *self._manager.load(self._diagram), self._manager.false]


def _within(levels: range, at_least: Sequence[Function]) -> Function:
    """Return the function 'φ is one of these levels'."""
    return at_least[levels.start] & ~at_least[levels.stop]
