"""Which minimal sets are asked for, and the family that answers."""

from collections.abc import Sequence
from typing import NamedTuple

from reliability_cli.commands.cutsets.cutoff import Sets, check_cutoff, probable_vectors
from reliability_cli.engine.operations import restricted
from reliability_cli.engine.sets.minimal_vectors import minimal_vectors
from reliability_cli.engine.system_diagram import SystemDiagram
from reliability_cli.errors import InputError, LimitError
from reliability_cli.model.system import System
from reliability_cli.quantification.counting import for_message
from reliability_cli.quantification.times import Time, When, chosen_time
from reliability_cli.results.result import SHORT_LISTING, Result


class CutSetQuery(NamedTuple):
    outcome: int  # 0 for cuts, 1 for paths
    only_count: bool
    containing: str | Sequence[str]
    max_order: int | None
    top: int | None
    level: int | str | None
    limit: int
    time: Time | None
    average: Time | None
    cutoff: float | None = None

    def checked_time(self, system: System) -> When:
        when = chosen_time(system, self.time, self.average)
        if min(self.top or 0, self.max_order or 0) < 0:
            raise InputError("`top=` and `max_order=` cannot be negative", "give 0 or more")
        if self.cutoff is not None:
            check_cutoff(self.cutoff, when)
        return when

    def ranks(self, length: int) -> bool:
        """A long listing goes by order, which needs no memory."""
        return self.top is not None or length <= SHORT_LISTING

    def listed(self, result: Result, which: str) -> int:
        """How many of the result's sets are listed. The result then says whether those are all."""
        count = result.summary["count"]
        length = count if self.top is None else min(self.top, count)
        if length > self.limit:
            raise LimitError(
                f"there are {for_message(count)} minimal {('cut', 'path')[self.outcome]} sets, "
                f"and a listing has a limit of {self.limit:,} rows",
                "give `count=True`, narrow it with `top=`, `max_order=` or `containing=`, "
                "or raise `limit=`",
            )
        result.summary["complete"] = length == count
        if length < count:
            result.notes.append(
                f"only the {length:,} {which} of {for_message(count)} sets are listed"
            )
        return length


def require_fixed_inputs(system: System, compiled: SystemDiagram, kind: str) -> None:
    if compiled.has_random_inputs:
        which, hint = system.averaged_over
        raise InputError(f"there are {kind} sets only for {which}", hint)


def family_of(
    system: System,
    compiled: SystemDiagram,
    query: CutSetQuery,
    notes: list[str],
    when: When,
    found: Sets | None = None,
) -> Sets:
    """`found` has the sets above the cutoff, where they came without a diagram."""
    if system.what_if:
        notes.append("these are the sets of the system that is left after the what-if")
    diagram = restricted(compiled.diagram, system.pinned) if system.pinned else compiled.unfolded
    is_monotone = not compiled.is_truncated and bool(compiled.monotone.all())
    if not (is_monotone or compiled.is_truncated):
        notes.append("the function is not monotone: a larger set need not have the same effect")
    if query.cutoff is None:
        family, elements = minimal_vectors(diagram, query.outcome, is_monotone)
    else:
        family, elements = found or probable_vectors(system, compiled, diagram, query.cutoff, when)
        notes.append(f"sets of a probability below {query.cutoff:g} are left out")
    names = [query.containing] if isinstance(query.containing, str) else query.containing
    for name in names:
        variables = _variables_of(name, system, notes)
        own = {at for at, each in enumerate(elements) if each.variable in variables}
        family = family.containing(own)
    if query.max_order is not None:
        narrowed = family.up_to(query.max_order)
        if narrowed.count < family.count:
            left_out = for_message(family.count - narrowed.count)
            notes.append(f"`max_order=` leaves out {left_out} of {for_message(family.count)}")
        family = narrowed
    return family, elements


def _variables_of(name: str, system: System, notes: list[str]) -> set[int]:
    """A common-cause group stands for any of its events."""
    if name in system.groups and name not in system.names:
        group = system.groups[name]
        return set(map(system.index, (*group.members, *group.events)))
    notes += [
        f"{name} is its independent failure alone; `containing={key}` has the common causes too"
        for key, group in system.groups.items()
        if name in group.members
    ]
    return {system.index(name)}
