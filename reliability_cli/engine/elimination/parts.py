"""One Boolean function as a tree of modules, each with a diagram or with a plan of its own."""

from collections.abc import Callable
from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from reliability_cli.engine.builders.module_diagrams import single_gate
from reliability_cli.engine.diagram.arrays import Diagram
from reliability_cli.engine.elimination.contexts import reduced
from reliability_cli.engine.elimination.passes import Bounded, Passes
from reliability_cli.engine.elimination.planner import Planner
from reliability_cli.engine.networks.passes import NetworkPasses
from reliability_cli.engine.networks.plan import NetworkPlan
from reliability_cli.engine.preprocess import modules
from reliability_cli.engine.preprocess.cone import Cone, Leaf, whole_cone
from reliability_cli.engine.preprocess.logic import LEAF, Logic
from reliability_cli.engine.probability.birnbaum import marginal_importance
from reliability_cli.engine.probability.conditionals import conditional_probabilities
from reliability_cli.engine.probability.node_probabilities import NodeProbabilities
from reliability_cli.numerics.precision import Array, Precision, precisely


class Part(NamedTuple):
    """Its variables have these rows of a table. Row −k stands for the k-th part from the end."""

    rows: list[int]
    method: Diagram | Planner | NetworkPlan  # Its variables are positions in `rows`.


class ModuleTree:
    """The parts are in order, inner ones first; the last is the function itself."""

    def __init__(
        self, logic: Logic, root: int, first_free: int, choose: Callable[[Cone], Diagram | Planner]
    ) -> None:
        """`first_free` is past every variable, and `choose` gives the method for each module."""
        logic, root = reduced(logic, root)
        self.cone = whole_cone(logic, [root])
        gates = enumerate(logic.gates)
        leaves = {node: Leaf(gate.number) for node, gate in gates if gate.kind == LEAF}
        self.variables = sorted(leaves[node].variable for node in self.cone.leaves if node)
        nodes = modules.split(logic, root) if self.cone.gates else [root >> 1]
        self.parts: list[Part] = []
        for node in nodes:
            cone = Cone(logic, [root if node == root >> 1 else 2 * node], leaves.get)
            method = (single_gate(cone, {}) or choose(cone)) if cone.gates else Planner(cone)
            variables = [int(variable) for variable in method.variables]
            if isinstance(method, Diagram):
                method = replace(method, variables=np.arange(method.depth))
            past_parts = first_free + len(nodes)
            rows = [row if row < first_free else row - past_parts for row in variables]
            leaves[node] = Leaf(first_free + len(self.parts))
            self.parts.append(Part(rows, method))

    @property
    def planners(self) -> list[Planner]:
        return [part.method for part in self.parts if isinstance(part.method, Planner)]

    @property
    def cost(self) -> int:
        return sum(planner.plan().cost for planner in self.planners)

    @property
    def diagram_nodes(self) -> int:
        return sum(part.method.size for part in self.parts if isinstance(part.method, Diagram))

    @cached_property
    def unate_variables(self) -> set[int]:
        return self.cone.positive_unate_variables()


class NetworkTree(ModuleTree):
    """A network is one part. It is monotone, so nothing looks at its logic."""

    def __init__(self, plan: NetworkPlan) -> None:
        self._plan, self.parts = plan, [Part(plan.variables, plan)]
        self.variables = sorted(plan.variables)
        self.unate_variables = set(plan.variables)

    @property
    def cost(self) -> int:
        return self._plan.pairs

    @property
    def diagram_nodes(self) -> int:
        """Count each pair of states as a node, since it takes about as long."""
        return self._plan.pairs


class TreeSolution:
    """This is a tree of modules under one table. Results pass between modules by the chain rule."""

    def __init__(self, tree: ModuleTree, table: Array, precision: Precision) -> None:
        self._tree, self._precision, self._variables = tree, precision, table.shape[1]
        self._table = np.hstack([table, precision.full((2, len(tree.parts), table.shape[2]))])
        self._solutions: list[Passes | NetworkPasses | _DiagramPasses] = []
        for row, (rows, method) in enumerate(tree.parts, self._variables):
            if isinstance(method, Planner):
                self._solutions.append(Passes(method, self._table[:, rows], precision))
            elif isinstance(method, NetworkPlan):
                self._solutions.append(NetworkPasses(method, self._table[:, rows], precision))
            else:
                self._solutions.append(_DiagramPasses(method, self._table[:, rows], precision))
            if row + 1 < self._table.shape[1]:  # The last may be given by its pass back.
                self._table[:, row] = self._solutions[-1].outcomes

    @property
    def outcomes(self) -> Array:
        """Return [outcome, column]."""
        return self._solutions[-1].outcomes

    def conditional(self, outcome: int) -> Array:
        """Return Pr{function = outcome | state}, as [state, variable, column]."""
        values = self._precision.full(self._table.shape)
        top = self._solutions[-1].conditional(outcome)
        values[:] = self.outcomes[outcome]
        values[:, self._tree.parts[-1].rows] = top
        for row in range(-2, -len(self._solutions) - 1, -1):
            solution, (if_zero, if_one) = self._solutions[row], values[:, row]
            within = solution.conditional(0) * if_zero + solution.conditional(1) * if_one
            values[:, self._tree.parts[row].rows] = within
        return values[:, : self._variables]

    def marginal(self, is_careful: bool) -> Bounded:
        """Return ∂Pr{function = 1}/∂pᵢ, as [variable, column]."""
        values, errors = (self._precision.full(self._table.shape[1:]) for _ in range(2))
        values[-1] = self._precision.number(1)
        for row in range(-1, -len(self._solutions) - 1, -1):
            within = self._solutions[row].marginal(is_careful)
            rows = self._tree.parts[row].rows
            values[rows] = within.values * values[row]
            errors[rows] = within.errors * abs(values[row])
            errors[rows] += (abs(within.values) + within.errors) * errors[row]
        return Bounded(values[: self._variables], errors[: self._variables])


class _DiagramPasses:
    """It gives for a module's diagram what `Passes` gives for a plan."""

    def __init__(self, diagram: Diagram, table: Array, precision: Precision) -> None:
        if not diagram.depth:
            table = precision.full((2, 1, table.shape[2]))
        self._nodes = NodeProbabilities(diagram, table, precision)
        self.outcomes = self._nodes.outcomes[0]

    def conditional(self, outcome: int) -> Array:
        return conditional_probabilities(self._nodes, outcome)[:, : self._nodes.diagram.depth, 0]

    def marginal(self, is_careful: bool) -> Bounded:
        return self._marginal

    @cached_property
    def _marginal(self) -> Bounded:
        diagram, own = self._nodes.diagram, self._nodes.precision
        is_checked = np.ones(diagram.depth + 1, bool)

        def again(precision: Precision) -> Array:
            nodes = NodeProbabilities(diagram, precision.cast(self._nodes.probabilities), precision)
            return marginal_importance(nodes, is_checked)

        try:
            values = marginal_importance(self._nodes, is_checked)
        except FloatingPointError:  # It is mended here, so that no plan is run again for it.
            values = own.cast(precisely(again))
        values = values[0, : diagram.depth, 0]
        return Bounded(values, own.full(values.shape))
