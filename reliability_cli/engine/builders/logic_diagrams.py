"""Build the diagram of Boolean logic: each module apart, under the variable order that wins."""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from itertools import chain, repeat

import numpy as np

from reliability_cli import thresholds
from reliability_cli.engine import budget
from reliability_cli.engine.backends.manager import Manager
from reliability_cli.engine.builders import module_diagrams
from reliability_cli.engine.builders.gates import GateBuilder
from reliability_cli.engine.builders.stopwatch import Stopwatch
from reliability_cli.engine.diagram.arrays import Diagram
from reliability_cli.engine.ordering import heuristics, refinement
from reliability_cli.engine.ordering.attempts import (
    Attempt,
    advance,
    finish_within,
    run_build,
    run_sifting,
)
from reliability_cli.engine.ordering.heuristics import FORCE
from reliability_cli.engine.ordering.race import Candidate, race
from reliability_cli.engine.preprocess import modules, simplify
from reliability_cli.engine.preprocess.cone import CONSTANT, Cone, whole_cone
from reliability_cli.engine.preprocess.logic import LEAF, Logic
from reliability_cli.model.structure_function import Kind, StructureFunction
from reliability_cli.model.structures import Expression

# The ranking is often right and sometimes far off: the first three orders get most of the work,
# and no order is left out. See `Candidate.cost_factor`.
_LEADING_COST_FACTORS = (1, 5, 8)
_OTHER_COST_FACTOR = 50
# A promising refinement usually halves the build, or better. It waits for the first order to spend
# a part of its cost, in case the estimate was far too high, and then takes the lead.
_PROMISING_DISCOUNT = 4
_PROMISING_COST_FACTOR = 1 / 5

# No fixed order suits the many outputs of a netlist, so they are built with sifting. From the order
# of appearance, that runs alone for a second or two, which is enough for most. The best-ranked
# order then joins in. So do three that stay fixed, as sifting is slow with thousands of variables;
# they are often hopeless here, so they get less of the work, and their pairs are counted early.
_UNSIFTED_COST_FACTORS = (10, 40, 40)


class LogicDiagramBuilder:
    """This builds one diagram, and records the orders that it used and the time that it took."""

    def __init__(self, source: StructureFunction) -> None:
        self._source = source
        self._order = source.order
        self._nodes_by_order: Counter[str] = Counter()
        self.stopwatch = Stopwatch()

    @property
    def given_order(self) -> tuple[int, ...] | None:
        """Return the components, top first, if the model fixes their order."""
        return self._source.given_order

    @property
    def order_name(self) -> str:
        """Return the name of the order under which most of the nodes were built."""
        if self._nodes_by_order:
            return self._nodes_by_order.most_common(1)[0][0]
        return "given" if self.given_order else "appearance"

    def whole(self, logic: Logic, roots: Sequence[int], has_inputs: bool = False) -> Diagram:
        """Build any functions, in one manager and without modules."""
        with self.stopwatch("build"):
            return self.of_cone(whole_cone(logic, roots), has_inputs)

    def by_modules(self, logic: Logic, root: int) -> Diagram:
        """Build one function of binary components, simplified and split into modules."""
        with self.stopwatch("simplify"):
            logic, root = simplify.grouped(*simplify.simplified(logic, root))
        # A module's direction is told from its value when all components work; an input has none.
        if (
            self.given_order is not None
            or self._source.inputs
            or logic.gates[root >> 1].kind == LEAF
        ):
            return self.whole(logic, [root])
        with self.stopwatch("modules"):
            module_nodes = modules.split(logic, root)
        with self.stopwatch("build"):
            first_variable = len(self._source.states)
            _, parts = module_diagrams.solved(
                logic, root, module_nodes, first_variable, self.of_cone
            )
            return module_diagrams.assembled(parts, max(parts))

    def of_cone(self, cone: Cone, has_inputs: bool = False) -> Diagram:
        """Build the roots of a cone. A variable past the model's own stands for a module."""
        budget.begin(cone)
        name = str(self._order) if self.given_order is None else "given"
        variables = _variables(cone, heuristics.by_name(cone, name))
        if self.given_order is not None:
            ranks = self._source.given_ranks
            variables.sort(key=lambda variable: ranks.get(variable, -1))  # inputs go on top
        structure = self._source.structure
        if name == FORCE:  # this names several orders, which race each other
            candidates = self._candidates(cone, has_inputs=False)
            from_force = [candidate for candidate in candidates if candidate.name == FORCE]
            # There are none if FORCE gave only orders that have other names already.
            name, diagram = race(from_force if from_force else candidates)
        elif name != "auto":
            name, diagram = race([Candidate(name, self._attempt(cone, variables, math.inf))])
        elif isinstance(structure, Expression) and structure.shared:
            name, diagram = self._build_sifting(cone, variables)
        elif small := self._build_if_small(cone, variables):
            name, diagram = "appearance", small
        else:
            name, diagram = race(self._candidates(cone, has_inputs))
        self._nodes_by_order[name] += diagram.size
        unate = cone.positive_unate_variables()
        by_layer = [variable in unate for variable in diagram.variables.tolist()]
        return replace(diagram, positive_unate=np.array(by_layer, bool))

    def _build_if_small(self, cone: Cone, variables: list[int]) -> Diagram | None:
        """Build under the order of appearance, but return None as soon as that grows large."""
        step_nodes = thresholds.SOLO_EXTRA_NODES + cone.uses.total()
        attempt = self._attempt(cone, variables, thresholds.UNCHECKED_PAIRS)
        return finish_within(attempt, step_nodes, step_nodes * thresholds.SOLO_FULL_STEPS)

    def _build_sifting(self, cone: Cone, variables: list[int]) -> tuple[str, Diagram]:
        """Build a netlist's outputs, and return the name of the order with the diagram."""

        def sifting(order: list[int]) -> Attempt:
            manager = self._manager(order)
            steps = GateBuilder(manager, thresholds.UNCHECKED_PAIRS).build(cone)
            return (yield from run_sifting(manager, steps))

        unsifted = self._attempt(cone, variables, thresholds.UNCHECKED_PAIRS_UNSIFTED)
        diagram = finish_within(
            unsifted, thresholds.UNSIFTED_NODES, thresholds.UNSIFTED_TOTAL_NODES
        )
        if diagram and diagram.size <= thresholds.UNSIFTED_NODES:
            return "appearance", diagram
        first = Candidate("appearance, sifted", sifting(variables))
        if diagram := advance(first.attempt, thresholds.SOLO_SIFTING_NODES):
            return first.name, diagram
        orders = heuristics.ranked_orders(cone)
        ranked = [(name, _variables(cone, leaves)) for name, leaves in orders]
        candidates = [first]
        best_name, best_order = ranked[0]
        if best_order != variables:
            candidates.append(Candidate(f"{best_name}, sifted", sifting(best_order)))
        for (name, order), cost_factor in zip(ranked, _UNSIFTED_COST_FACTORS):
            attempt = self._attempt(cone, order, thresholds.UNCHECKED_PAIRS_UNSIFTED)
            candidates.append(Candidate(name, attempt, cost_factor))
        return race(candidates)

    def _candidates(self, cone: Cone, has_inputs: bool) -> list[Candidate]:
        """Return the orders for a race, the most promising first."""
        orders = heuristics.ranked_orders(cone)
        ranked = [(name, _variables(cone, leaves)) for name, leaves in orders]
        # In case the estimate misjudges a whole family, FORCE or depth-first, the best order of
        # the other family comes second.
        best_name, best_leaves = orders[0]
        for rank, (name, _) in enumerate(orders):
            if (name == FORCE) != (best_name == FORCE):
                ranked.insert(1, ranked.pop(rank))
                break
        if has_inputs:  # with the inputs decided first, few gates are left that matter
            kinds = self._source.kinds
            variables = _variables(cone, heuristics.by_name(cone, "appearance"))
            variables.sort(key=lambda variable: kinds[variable] is not Kind.INPUT)
            ranked.insert(0, ("inputs-first", variables))
        cost_factors = chain(_LEADING_COST_FACTORS, repeat(_OTHER_COST_FACTOR))
        candidates = []
        for rank, (name, variables) in enumerate(ranked):
            attempt = self._attempt(cone, variables, _max_unchecked_pairs(rank, name))
            candidates.append(Candidate(name, attempt, next(cost_factors)))
        candidates.append(self._refined(cone, best_name, best_leaves, may_lead=not has_inputs))
        return candidates

    def _refined(self, cone: Cone, name: str, order: list[int], may_lead: bool) -> Candidate:
        """Return the candidate that first refines this order.

        The cost of refining is yielded before it is spent, so a short race never pays it.
        """
        leads = may_lead and refinement.is_promising(cone, order)
        cost = refinement.cost(cone) // (_PROMISING_DISCOUNT if leads else 1)
        pair_limit = thresholds.UNCHECKED_PAIRS_FIRST_FORCE if leads else thresholds.UNCHECKED_PAIRS

        def attempt() -> Attempt:
            yield from repeat((0.0, cost // len(order)), len(order))
            variables = _variables(cone, refinement.refined(cone, order))
            return (yield from self._attempt(cone, variables, pair_limit))

        cost_factor = _PROMISING_COST_FACTOR if leads else _OTHER_COST_FACTOR
        return Candidate(f"{name}, refined", attempt(), cost_factor)

    def _attempt(self, cone: Cone, variables: list[int], max_unchecked_pairs: float) -> Attempt:
        manager = self._manager(variables)
        steps = GateBuilder(manager, max_unchecked_pairs).build(cone)
        return (yield from run_build(manager, steps, sift=self._order == "sift"))

    def _manager(self, variables: list[int]) -> Manager:
        states = self._source.states
        return Manager(
            {variable: states[variable] if variable < len(states) else 2 for variable in variables}
        )


def _max_unchecked_pairs(rank: int, name: str) -> float:
    """Return the limit for `GateBuilder` under the order of this rank and name."""
    if rank > 0:
        return thresholds.UNCHECKED_PAIRS
    if name == FORCE:
        return thresholds.UNCHECKED_PAIRS_FIRST_FORCE
    return thresholds.UNCHECKED_PAIRS_FIRST


def _variables(cone: Cone, leaves: list[int]) -> list[int]:
    variables = (cone.leaves[node].variable for node in leaves)
    return [variable for variable in variables if variable != CONSTANT]
