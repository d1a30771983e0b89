"""The probabilities of sets whose members depend on one another.

Chains are independent of each other and of the free components. So a set's probability is a product
with one factor for each of its *parts*: a free component, or all its members in one chain.
"""

import math
from collections.abc import Iterable, Sequence
from decimal import Decimal
from itertools import islice

import numpy as np

from reliability_cli import limits
from reliability_cli.commands.cutsets.phases import phase_fractions
from reliability_cli.commands.cutsets.weights import best_sets
from reliability_cli.engine.sets.minimal_vectors import Element
from reliability_cli.engine.sets.phases import PHASES, among
from reliability_cli.engine.sets.zdd import Family
from reliability_cli.errors import InputError, LimitError
from reliability_cli.numerics.precision import EXTENDED, Array, as_decimal
from reliability_cli.quantification.chains.ageing import AgeingError
from reliability_cli.quantification.chains.chain_binding import ChainBinding
from reliability_cli.quantification.chains.chain_snapshot import ChainSnapshot
from reliability_cli.quantification.conversion import plain_number
from reliability_cli.quantification.evaluator import Evaluator
from reliability_cli.quantification.snapshot import availability, unavailability
from reliability_cli.quantification.target import Target
from reliability_cli.quantification.times import When

Part = frozenset[int]  # These are positions among the elements.
_UNDEFINED = Decimal("nan")
_MOST_PARTS = 256  # Each of a chain's parts takes a chain of its own. All those of 8 members fit.
_MOST_OPEN = 20_000  # A sum keeps this many combinations of unfinished parts at one node.


class ChainWeights:
    """`weights.SetWeights` describes it. Where the sets have no probabilities, `notes` say why."""

    def __init__(
        self, target: Target, family: Family, elements: list[Element], outcome: int, when: When
    ) -> None:
        self._system, self._elements, self._outcome = target.system, elements, outcome
        self.rare_event_sum, self.notes, self.can_rank = _UNDEFINED, list[str](), False
        self._has_parts = False
        binding = ChainBinding(target)
        self._set_of = binding.static.decomposition.set_of
        self._curves: dict[Part, Array] = {}
        evaluator = Evaluator(binding, when, np.zeros(1, np.intp), EXTENDED)
        with EXTENDED.in_use():
            self.whole = as_decimal(
                evaluator.mean(availability if outcome else unavailability)[0, 0]
            )
            times, self._rule = _rule(evaluator)
        self._snapshot = ChainSnapshot(binding, np.zeros(len(self._rule), np.intp), times, EXTENDED)
        assert target.reach is not None
        if target.reach.has_order:
            self.notes.append("the sets ignore the order of failures, so they have no probability")
            return
        try:
            with EXTENDED.in_use():
                self.rare_event_sum = as_decimal(self._summed(family) @ self._rule)
        except (InputError, LimitError) as error:
            self.notes.append(f"the sets have no probability: {error.problems[0].cause}")
            return
        self._has_parts, self.can_rank = True, not self.rare_event_sum.is_nan()
        if not self.can_rank:
            self.notes.append(
                "where ageing parts run side by side, a set among them has no probability"
            )
        if target.reach.ride_throughs:
            self.notes.append("a set's probability ignores `ride_through`, so a share may pass 1")

    def of_set(self, members: Sequence[int]) -> float | Decimal:
        if not self._has_parts:
            return _UNDEFINED
        with EXTENDED.in_use():
            curves = [self._curves[part] for part in self._parts(members)]
            mean = plain_number((math.prod(curves, start=self._rule)).sum())
        return _UNDEFINED if mean is None else mean

    def most_probable(self, family: Family, count: int) -> Iterable[list[int]]:
        """Each element gets a bound whose product covers every part, so the search can stop."""
        if not (self.can_rank and count):
            return islice(family.smallest_first(), count)
        bounds = [0.0] * len(self._elements)
        for part, curve in self._curves.items():
            for member in part:
                bounds[member] = max(bounds[member], float(curve.max() ** (1 / len(part))))

        def bound(members: list[int]) -> float:
            return math.prod(bounds[index] for index in members)

        return best_sets(family.most_probable_first(bounds), count, bound, self.of_set)

    def __getstate__(self) -> dict[str, object]:
        """A listing may go to another process, which needs only the parts' probabilities."""
        return vars(self) | {"_system": None, "_snapshot": None}

    def _parts(self, members: Iterable[int]) -> list[Part]:
        parts: dict[tuple[bool, int], list[int]] = {}
        for member in members:
            chain = self._chain_of(member)
            parts.setdefault((False, member) if chain is None else (True, chain), []).append(member)
        return [frozenset(part) for part in parts.values()]

    def _chain_of(self, member: int) -> int | None:
        return self._set_of.get(self._elements[member].variable)

    def _summed(self, family: Family) -> Array:
        """Return the sum of the sets' probabilities at each time, and find those of all the parts.

        Going up the diagram, a node's sets are summed by their members in the chains that still
        have an element further up. Once a chain has none, its part becomes a factor.
        """
        above: list[set[int]] = [set() for _ in family.table]
        for node in range(len(family.table) - 1, 1, -1):
            element, without, within = family.table[node]
            chain = self._chain_of(element)
            above[without] |= above[node]
            above[within] |= above[node] if chain is None else above[node] | {chain}
        sums: list[dict[Part, Array]] = [{}, {frozenset(): EXTENDED.full(self._rule.shape, 1)}]
        for node, (element, without, within) in enumerate(family.table[2:], 2):
            terms = list(sums[without].items())
            terms += [(members | {element}, curve) for members, curve in sums[within].items()]
            limits.enforce(len(terms), _MOST_OPEN, "combinations of dependent members", "")
            sums.append({})
            for members, curve in terms:
                for part in self._parts(members):
                    if self._chain_of(min(part)) not in above[node]:
                        members, curve = members - part, curve * self._curve(part)
                sums[node][members] = sums[node].get(members, 0) + curve
        return sums[family.root].get(frozenset(), EXTENDED.full(self._rule.shape))

    def _curve(self, part: Part) -> Array:
        if part in self._curves:
            return self._curves[part]
        states = {}
        for variable, state in (self._elements[member] for member in part):
            if variable == PHASES:
                fractions = phase_fractions(self._system, EXTENDED)
                share = sum(fractions[phase] for phase in among(state, len(fractions)))
                return self._curves.setdefault(part, EXTENDED.full(self._rule.shape) + share)
            count = self._system.variables[variable].states
            is_lower = state == 0 if count == 2 else not self._outcome
            states[variable] = range(state + 1) if is_lower else range(state, count)
        chain = self._chain_of(min(part))
        if chain is None:
            ((variable, own),) = states.items()
            curve = self._snapshot.solved_table[own, variable].sum(axis=0)
        else:
            known = sum(self._chain_of(min(other)) == chain for other in self._curves)
            limits.enforce(known + 1, _MOST_PARTS, "combinations of one chain's members", "")
            try:
                curve = self._snapshot.joint(states)
            except AgeingError:
                curve = EXTENDED.full(self._rule.shape, math.nan)
        return self._curves.setdefault(part, curve)


def _rule(evaluator: Evaluator) -> tuple[Array | None, Array]:
    """Return the times and the weights of the mean, or the one time with the weight 1."""
    if evaluator.is_mean:
        rule = evaluator.mean_rule(availability, unavailability)
        return rule.times, rule.weights
    when = evaluator.when
    times = EXTENDED.full((1,), when) if isinstance(when, float) else None
    return times, EXTENDED.full((1,), 1)
