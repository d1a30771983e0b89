"""A set of parts that depend on one another, with its chain and what the static logic sees."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import combinations
from typing import NamedTuple
from weakref import WeakValueDictionary

from reliability_cli import limits
from reliability_cli.engine.markov.chain import Chain
from reliability_cli.engine.markov.events import Owner
from reliability_cli.engine.markov.generation import generate
from reliability_cli.engine.markov.moves import TooLarge
from reliability_cli.engine.markov.process import Element, Event, Process
from reliability_cli.engine.markov.symmetry import first_of_its_kind
from reliability_cli.errors import LimitError, listed
from reliability_cli.model.structures import Number

_chains: WeakValueDictionary[Process, Chain] = WeakValueDictionary()


def chain_of(process: Process, most_states: int) -> Chain:
    """Return the chain, or raise `TooLarge`. Equal processes share one for as long as it lives."""
    chain = _chains.get(process)
    if chain is None:
        chain = _chains[process] = generate(process, most_states)
    if chain.size > most_states:
        raise TooLarge(most_states, "states")
    return chain


class RideThrough(NamedTuple):
    output: int  # This is a position in a pattern.
    name: str
    down: int  # The output has this value while the block's structure is failed.


class Outcome(NamedTuple):
    pattern: int
    expired: tuple[int, ...] = ()  # These ride-throughs have been down for their whole time.


@dataclass(frozen=True, eq=False)
class CoupledSet:
    process: Process
    # Each `Factor.owner` stands for this variable, or `pdep`. It is the first of the system with
    # such data, so sets with the same chain and owners have the same probabilities.
    owners: tuple[Owner, ...]
    events: Mapping[int, tuple[int, ...]]  # Each variable has these elements of the process.
    members: tuple[str, ...]  # These are the names of the variables.
    names: tuple[str, ...]  # These are the names of its groups, crews and dynamic gates.
    # A pattern has the structure of such a block as it is now, with no delay.
    ride_throughs: tuple[RideThrough, ...]
    has_constant_rates: bool  # Any other lifetime is a single step of the chain, with `RATE`.

    @property
    def variables(self) -> tuple[int, ...]:
        return tuple(self.events)

    @cached_property
    def chain(self) -> Chain:
        try:
            return chain_of(self.process, limits.CHAIN_STATES)
        except TooLarge as error:
            raise self._refusal(error.limit, error.what) from None

    @cached_property
    def outcomes(self) -> tuple[Outcome, ...]:
        """Return the cases to tell apart, from the worst value of each output to the best."""
        outcomes: list[Outcome] = []
        for number, pattern in enumerate(self.chain.patterns):
            timers = enumerate(self.ride_throughs)
            running = [index for index, timer in timers if pattern[timer.output] == timer.down]
            if len(outcomes) + 2 ** len(running) > limits.CHAIN_OUTCOMES:
                raise self._refusal(limits.CHAIN_OUTCOMES, "combinations of outputs")
            for size in range(len(running) + 1):
                outcomes += [Outcome(number, expired) for expired in combinations(running, size)]
        return tuple(sorted(outcomes, key=self.values, reverse=self.process.fault_tree))

    def values(self, outcome: Outcome) -> tuple[Number, ...]:
        """Return the outputs as the static logic sees them. Two outcomes may have the same."""
        values = list(self.chain.patterns[outcome.pattern])
        for index, timer in enumerate(self.ride_throughs):
            if index not in outcome.expired:
                values[timer.output] = 1 - timer.down
        return tuple(values)

    def pinned(self, variable: int, state: int) -> "CoupledSet":
        """Return the set in which this variable stays in this state, and holds no crew."""
        elements = list(self.process.elements)
        for lower, position in enumerate(self.events[variable]):
            elements[position] = Element("event", event=Event(0, pinned=int(lower < state)))
        return replace(self, process=replace(self.process, elements=tuple(elements)))

    def observing(self, variables: Collection[int]) -> "CoupledSet":
        """Return the set with one more output, which is 1 while all these variables are failed."""
        return self.observing_states(dict.fromkeys(variables, range(1)))

    def observing_states(self, ranges: Mapping[int, range]) -> "CoupledSet":
        """Return the set with one more output, which is 1 while each variable is in its range."""
        elements, fault_tree = list(self.process.elements), self.process.fault_tree

        def gate(operation: str, *arguments: int) -> int:
            if operation != "not" and len(arguments) == 1:
                return arguments[0]
            elements.append(Element(operation, arguments))
            return len(elements) - 1

        # A variable is below the state n while any of its first n events is failed.
        failed: list[int] = []
        sound: list[int] = []
        for variable, states in sorted(ranges.items()):
            events = self.events[variable]
            sound += events[: states.start]
            if states.stop <= len(events):
                failed.append(gate("or" if fault_tree else "and", *events[: states.stop]))
        # One gate takes all the members, so that those that are alike can still be counted.
        true, false = (failed, sound) if fault_tree else (sound, failed)
        if false:
            true.append(gate("not", gate("or", *false)))
        elements.append(Element("and", tuple(true)) if true else Element("constant", value=1))
        outputs = (*self.process.outputs, len(elements) - 1)
        return replace(self, process=Process(tuple(elements), outputs, fault_tree))

    def representative(self, variable: int) -> int:
        """Return a variable that gives the same probabilities when it is pinned or observed."""
        return self._representatives[variable]

    @cached_property
    def _representatives(self) -> dict[int, int]:
        firsts = first_of_its_kind(self.process)
        variable_of = {events[0]: variable for variable, events in self.events.items()}
        return {variable: variable_of[firsts[event]] for event, variable in variable_of.items()}

    @cached_property
    def cold_standby(self) -> tuple[int, tuple[int, ...]] | None:
        """Return the need and the members, if the set is just one unrepaired cold standby group."""
        process = self.process
        groups = process.of_kind("standby", "spare")
        if len(groups) != 1 or process.of_kind("pand", "por", "fdep", "seq", "mutex", "lasting"):
            return None
        group = process.elements[groups[0]]
        need, members = process.need(group), group.arguments
        variable_of = {events[0]: variable for variable, events in self.events.items()}
        variables = []
        for rank, member in enumerate(members):
            if process.elements[member].operation == "scale":
                member = process.elements[member].arguments[0]
            event = process.events.get(member)
            if event is None or event.is_repaired or event.is_drawn:
                return None
            if rank >= need and event.stages and event.when_dormant != "cold":
                return None
            variables.append(variable_of[member])
        if len(variables) != len(process.events):
            return None
        return need, tuple(variables)

    def _refusal(self, limit: int, what: str) -> LimitError:
        cause = f"the limit of {limit:,} {what} of one Markov chain is exceeded by "
        cause += listed(self.members)
        if self.names:
            cause += f", which are coupled by {listed(self.names)}"
        hint = (
            "simulate the model with `estimate=True`; or, for the unreliability of a repaired "
            "system, take the upper bound U(0) + `expected_failures`"
        )
        return LimitError(cause, hint)
