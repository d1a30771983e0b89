"""Search for a cheap plan for one cone. The effort is counted, so the plan is always the same.

All costs here are in multiplications, or in the time of so many.
"""

import math
from functools import cached_property
from random import Random

import numpy as np

from reliability_cli import progress, thresholds
from reliability_cli.engine.budget import BEYOND_REACH
from reliability_cli.engine.elimination import sharing
from reliability_cli.engine.elimination.contraction import BYTES_A_CELL, Plan
from reliability_cli.engine.elimination.costs import about_cost
from reliability_cli.engine.elimination.factors import Factor, Factors
from reliability_cli.engine.elimination.orders import OrderSearch
from reliability_cli.engine.elimination.slicing import slice_to_fit
from reliability_cli.engine.elimination.trees import Tree
from reliability_cli.engine.elimination.wide_gates import Outline
from reliability_cli.engine.preprocess.cone import Cone

PLANNING = "planning the elimination"
_NEIGHBOUR_COST = 2**13  # This is for each unit of `OrderSearch.work`.
_MOVE_COST = 2**15  # This is for each move of the annealing.
_FACTOR_COST = 2**19  # This is Python's own time for a factor, in one pass.
_COST_PER_ORDER = 8  # A finished plan costs about so many times Σ 2^neighbours of its order.
_RESTARTS = 4  # A search starts with so many orders.
_REFINEMENTS = 12  # It then tries so many times to improve the best of them.
_TEMPERATURE = 0.3
_ENOUGH_MOVES = 400  # More moves for each node were measured to gain nothing.
_FINALISTS = 6  # The cost of an order says only roughly what its tree will cost.
_CELLS_A_NODE = 64  # Slicing cannot shrink the many small results, so so much is always allowed.


class Planner:
    def __init__(self, cone: Cone) -> None:
        self._factors = Factors(cone)
        self.variables = self._factors.variables
        binate = cone.binate_variables()
        self.is_binate = np.array([variable in binate for variable in self.variables], bool)
        self._outline = Outline(self._factors)
        self._overhead = len(self._outline.scopes) * _FACTOR_COST
        self._searches = [OrderSearch(self._outline.scopes)]
        self._tries = 0
        self._plans: dict[object, Plan] = {}
        self._try_an_order()

    @property
    def cost(self) -> float:
        """Estimate the cost of one pass forward. It is infinite if no order has been found."""
        return min(search.cost for search in self._searches) * _COST_PER_ORDER + self._overhead

    @property
    def work(self) -> int:
        """Return the cost of the search so far."""
        return sum(search.work for search in self._searches) * _NEIGHBOUR_COST + self._overhead

    def search(self, work: float = math.inf, enough: float = 0) -> None:
        """Look for better orders while that is worth it, up to this work, or down to this cost."""
        while self.cost > enough and self.work < min(work, self._effort(self.cost)):
            progress.report(PLANNING)
            self._try_an_order()

    def plan(self, goes_back: bool = False, limbs: int = 1) -> Plan:
        """Return the plan for numbers of so many doubles. Only a short memory changes its slices.

        A pass that goes back holds all the results of a slice, so its slices are smaller.
        """
        factors, whole = self._whole
        room = min(thresholds.SLICE_BYTES, sharing.memory_for_slices()) / (BYTES_A_CELL * limbs)
        room = max(room, _CELLS_A_NODE * len(whole.children))
        cells = Tree.cells if goes_back else Tree.peak_cells
        key = None if cells(whole) <= room else (goes_back, room)
        if key not in self._plans:
            tree = whole.copy()
            progress.report(PLANNING)
            slice_to_fit(tree, lambda _: cells(tree) <= room, self._moves(tree, 1 / 16), Random(0))
            self._plans[key] = Plan(factors, tree, bool(self._factors.root & 1))
        return self._plans[key]

    @cached_property
    def _whole(self) -> tuple[list[Factor], Tree]:
        """Anneal the trees of the best orders a little, and the best of those trees further."""
        self.search()
        random, trees = Random(0), []
        searches = sorted(self._searches, key=lambda search: search.cost)
        for search in searches[:_FINALISTS]:
            if math.isfinite(search.cost):
                trees.append(self._outline.tree(search.order))
                trees[-1].anneal(self._moves(trees[-1], 1 / 16), _TEMPERATURE, random)
        best = min(trees, key=Tree.cost)
        best.anneal(self._moves(best, 1 / 8), _TEMPERATURE, random)
        factors, tree = self._outline.split(best)
        tree.anneal(self._moves(tree, 1 / 4), _TEMPERATURE, random)
        if tree.cost() > thresholds.SLOW_ELIMINATION_COST:
            progress.note(f"{about_cost(tree.cost())}; for a quicker answer, {BEYOND_REACH}")
        return factors, tree

    def _try_an_order(self) -> None:
        if self._tries == _RESTARTS + _REFINEMENTS:
            self._searches.append(self._searches[0].afresh(seed=len(self._searches)))
            self._tries = 0
        search = self._searches[-1]
        if self._tries < _RESTARTS or math.isinf(search.cost):
            search.restart()
        else:
            search.refine()
        self._tries += 1

    def _effort(self, cost: float) -> float:
        """Return what one stage of planning may cost. It grows as the root of a large cost."""
        if math.isinf(cost):
            return thresholds.PLANNING_EFFORT / 4
        balanced = math.sqrt(cost * thresholds.PLANNING_EFFORT) / 2
        return min(cost / 2, balanced, 8 * thresholds.PLANNING_EFFORT)

    def _moves(self, tree: Tree, share: float) -> int:
        affordable = self._effort(tree.cost()) / _MOVE_COST
        return int(share * min(affordable, _ENOUGH_MOVES * len(tree.children)))
