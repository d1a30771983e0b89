"""How a system's components depend on one another in time: standby, crews and failure order.

A *variable* is a position in `System.variables`, and a *node* is a position in `Dynamics.logic`.
Rates, repair times and lifetimes are in each variable's failure model, as in any system. So are
the stages of an Erlang event. A pinned variable never changes: it does not fail to start, no
dependency fails it, and it holds no crew.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

from reliability_cli.model.structures import Expression
from reliability_cli.model.values.value import Value

# These operations of `Dynamics.logic` remember the past; all others are those of any expression.
REMEMBERING = ("pand", "por", "spare", "ride_through")


class Quantity(NamedTuple):
    """This is a number that a sweep or a sample may vary."""

    point: float  # Each deviate is at its mean, and a time is in the model's unit.
    value: Value


class StandbyGroup(NamedTuple):
    """The group selects the first `need` members that are sound, and the others are idle.

    A component runs unless it is among the `contents` of an idle member, of any group. The contents
    of a member include those of the groups within it, so nested groups need no rule of their own.
    They leave out common causes, and whatever is shared with anything outside that member.
    """

    name: str
    members: tuple[int, ...]  # Each node is other than 0 while its member is sound, in trees too.
    need: int
    contents: tuple[frozenset[int], ...]  # These variables stop with each member.


class Crew(NamedTuple):
    """It repairs at most `size` members at once, in the order in which they failed.

    With `priority` it works on the first that are listed, and leaves a repair for an earlier one.
    """

    name: str
    members: tuple[int, ...]  # These are variables. None is in another crew.
    size: int
    priority: bool


class Module(NamedTuple):
    """This is what becomes active, for good, once an active spare gate uses one of its inputs.

    Modules may overlap. An event or a spare gate that is in no module is active from the start.
    """

    variables: frozenset[int]
    spare_gates: frozenset[int]  # These are nodes.


class Dependency(NamedTuple):
    """Once the trigger is true, the dependents fail one at a time, strictly after it."""

    name: str
    trigger: int  # This is a node.
    dependents: tuple[int, ...]  # These are variables, in their written order.
    probability: Quantity | None = None  # One draw decides for all of them; None is certainty.


class Restriction(NamedTuple):
    """A failure that would break the restriction does not happen."""

    name: str
    kind: str  # `seq` lets the inputs fail only from left to right, and `mutex` lets only one fail.
    inputs: tuple[int, ...]  # These are nodes.


@dataclass(frozen=True, eq=False)
class Dynamics:
    """This is all that makes a system's variables dependent, whichever function is asked for.

    `logic` is like the expression of `System.structure_function`, with the same roots and polarity.
    It has its copies made, and house events, forced blocks, phases and common causes written in.
    A standby group is a plain `atleast` there. But these operations still stand:

    - `pand` is true once its arguments have all become true from left to right, and `por` once its
      first has, no later than any other. Ties count as in order.
    - `spare` starts on its first argument. When that fails it claims, for good, the next that is
      neither failed nor claimed; if there is none, it is true. Gates share a spare where they have
      the same node among their arguments. A dormant gate claims too.
    - `ride_through` has one argument, which is 0 or 1. It follows that argument, but it counts as
      failed (0, or 1 in a fault tree) only once the argument has been failed for
      `ride_throughs[node.name]` without a break. None has another under it.

    The first three occur only in fault trees, and nothing under them is repaired. Nodes that no
    root needs may still matter, as members, triggers or spare gates that compete for a spare.
    """

    logic: Expression
    groups: tuple[StandbyGroup, ...] = ()
    crews: tuple[Crew, ...] = ()
    # Each `spare` node has a module for each of its arguments. One that is always active is empty.
    spare_gates: Mapping[int, tuple[Module, ...]] = field(default_factory=dict)
    dependencies: tuple[Dependency, ...] = ()  # These are in their written order.
    restrictions: tuple[Restriction, ...] = ()
    ride_throughs: Mapping[str, Quantity] = field(default_factory=dict)  # by the block's name
    # These two have an entry for each variable in `can_be_dormant`, and for no other. Where they
    # vary, `Variation.components` has them, under the keys `dormancy` and `start_failure`.
    dormancy: Mapping[int, Quantity] = field(default_factory=dict)
    start_failure: Mapping[int, Quantity] = field(default_factory=dict)

    @cached_property
    def can_be_dormant(self) -> frozenset[int]:
        """Return the variables that a standby group can stop, or that wait in a spare's module."""
        variables: set[int] = set()
        for group in self.groups:
            variables.update(*group.contents)
        for modules in self.spare_gates.values():
            variables.update(*(module.variables for module in modules))
        return frozenset(variables)

    @cached_property
    def has_order(self) -> bool:
        """Say whether the order of failures matters, so that a cut set has no probability."""
        if self.spare_gates or self.dependencies or self.restrictions:
            return True
        return any(node.operation in ("pand", "por") for node in self.logic.nodes)
