"""A model's upgrades: their costs, which go together, and the system that a choice makes."""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple

from reliability_cli.errors import InputError, ReliabilityError, listed, quoted
from reliability_cli.model.model import Model, Upgrade
from reliability_cli.model.upgrades import upgraded
from reliability_cli.quantification.target import Target, targets_of
from reliability_cli.transform.constants import Constants
from reliability_cli.transform.copies import Copies
from reliability_cli.transform.resolve import resolve_data

Choice = frozenset[int]  # It holds positions among the model's upgrades.
_MOST_UNITS = 2**52  # All costs sum to no more, so that a double adds them exactly.
_COST_ROUNDING = Fraction(1, 10**9)  # This is the promised accuracy.


class Design(NamedTuple):
    """This is the model with some upgrades made. Its diagram is built only if it is needed."""

    model: Model
    target: Target


class Catalogue:
    """Costs are whole numbers of one unit, so that 0.1 + 0.2 fits a budget of 0.3."""

    def __init__(self, model: Model, end: str | None, position: int) -> None:
        """`position` is that of the function to improve, among the model's."""
        self.model, self.upgrades = model, model.upgrades
        self._end, self._position = end, position
        system = resolve_data(model)
        constants = Constants.of(system)
        self._prices = [_price(upgrade, constants) for upgrade in self.upgrades]
        self._unit = _unit(self._prices)
        self._costs = [price // self._unit for price in self._prices]
        positions = {upgrade.name: index for index, upgrade in enumerate(self.upgrades)}
        self._excluded: list[set[int]] = [set() for _ in self.upgrades]
        for index, upgrade in enumerate(self.upgrades):
            for name in upgrade.excludes:
                rival = positions[name]
                self._excluded[index].add(rival)
                self._excluded[rival].add(index)

    def names(self, choice: Iterable[int]) -> list[str]:
        return [self.upgrades[index].name for index in sorted(choice)]

    def cost(self, choice: Iterable[int]) -> int:
        return sum(self._costs[index] for index in choice)

    def in_units(self, budget: Fraction | None) -> int:
        return sum(self._costs) if budget is None else min(budget // self._unit, sum(self._costs))

    def price(self, choice: Iterable[int]) -> int | float:
        """Return the cost as the file counts it."""
        total = sum((self._prices[index] for index in choice), Fraction(0))
        return int(total) if total.denominator == 1 else float(total)

    def excluded_by(self, choice: Iterable[int]) -> set[int]:
        return set().union(*(self._excluded[index] for index in choice))

    def choices(self, among: Sequence[int], budget: int, beside: Choice) -> Iterator[Choice]:
        """Return the sets of these that can be added to `beside`, the smallest first."""
        barred, room = self.excluded_by(beside), budget - self.cost(beside)
        waiting: list[tuple[Choice, int]] = [(frozenset(), 0)]
        yield frozenset()
        for choice, first in waiting:
            for place, index in enumerate(among[first:], first):
                fits = self.cost(choice) + self._costs[index] <= room
                if fits and index not in barred and self._excluded[index].isdisjoint(choice):
                    waiting.append((choice | {index}, place + 1))
                    yield choice | {index}

    def design(self, choice: Choice) -> Design:
        """An error names the upgrades that it takes to cause it."""
        try:
            return self._resolved(choice)
        except InputError as error:
            culprits, cause = choice, error
            for index in sorted(choice):
                try:
                    self._resolved(culprits - {index})
                except InputError as smaller:
                    culprits, cause = culprits - {index}, smaller
            raise self.blamed(cause, culprits) from None

    def blamed(self, error: ReliabilityError, choice: Choice) -> ReliabilityError:
        if not choice:
            return error
        names = listed([quoted(name) for name in self.names(choice)])
        path, line = self.upgrades[max(choice)].place
        problems = []
        for problem in error.problems:
            noun, hint = "upgrade", problem.hint
            if len(choice) > 1:
                noun, hint = "upgrades", "name one in the other's `excludes`, or correct them"
            cause = f"with the {noun} {names}, {problem.cause}"
            problems.append(problem._replace(cause=cause, hint=hint, path=path, line=line))
        error.problems = problems
        return error

    def reached(self, model: Model) -> list[list[str]]:
        """Return the names in `model` that each override of each upgrade stands for."""
        system = resolve_data(model)
        copies = Copies(model, Constants.of(system))
        patterns = []
        for upgrade in self.upgrades:
            patterns += [override.name for override in upgrade.changes.overrides]
        return copies.named(patterns)

    def _resolved(self, choice: Choice) -> Design:
        model = upgraded(self.model, (self.upgrades[index] for index in sorted(choice)))
        if model.event_trees or resolve_data(self.model).initiators:
            # An event that an upgrade can change must not be folded as a flag.
            unfolded = model.scenario.unfolded.union(*self.reached(model))
            model = replace(model, scenario=replace(model.scenario, unfolded=unfolded))
        return Design(model, targets_of(model, self._end)[self._position])


def _price(upgrade: Upgrade, constants: Constants) -> Fraction:
    cost, what = upgrade.cost, f"the cost of {quoted(upgrade.name)}"
    if constants.depends_on_time(cost.steps):
        raise InputError(f"{what} depends on the time", "give a constant", *cost.place)
    number: Decimal = constants.number(cost.steps)
    if not number.is_finite() or number < 0:
        raise InputError(f"{what} is {float(number):g}", "give 0 or more", *cost.place)
    return Fraction(number)


def _unit(prices: Sequence[Fraction]) -> Fraction:
    """Return their greatest common divisor, unless that is too fine, as with a cost of 1/3."""
    denominator = math.lcm(*(price.denominator for price in prices))
    unit = Fraction(math.gcd(*(int(price * denominator) for price in prices)) or 1, denominator)
    unit = max(unit, sum(prices, Fraction(0)) / _MOST_UNITS)
    if any(price % unit > price * _COST_ROUNDING for price in prices):
        raise InputError("the costs span too many digits to be added exactly", "round them")
    return unit
