"""The family of sets that answers a query."""

import math
from typing import NamedTuple

from reliability_cli.commands.cutsets.cutoff import Candidates, probable, state_costs
from reliability_cli.commands.cutsets.phases import over_phases
from reliability_cli.commands.cutsets.query import CutSetQuery
from reliability_cli.engine.diagram.arrays import Diagram
from reliability_cli.engine.operations import restricted
from reliability_cli.engine.sets.minimal_vectors import Element, minimal_vectors
from reliability_cli.engine.sets.primes import in_good_order, prime_implicants
from reliability_cli.engine.sets.truncation import truncated
from reliability_cli.engine.sets.zdd import Family
from reliability_cli.errors import InputError, Problem, listed, quoted
from reliability_cli.model.system import System
from reliability_cli.quantification.counting import for_message
from reliability_cli.quantification.target import Target
from reliability_cli.quantification.times import When


class Sets(NamedTuple):
    family: Family
    elements: list[Element]
    is_phased: bool  # Each set then has a tag for its phases, which is no part of its order.

    def counts_by_order(self) -> dict[int, int]:
        tags = int(self.is_phased)
        return {size - tags: count for size, count in self.family.counts_by_size().items()}


def sets_of(
    target: Target,
    query: CutSetQuery,
    when: When,
    is_phased: bool,
    notes: list[str],
    candidates: Candidates | None = None,
) -> Sets:
    """Return the sets of a target with one root, and add notes on what they leave out.

    `candidates` hold those above the cutoff, where they were found without a diagram.
    """
    system, compiled = target.system, target.compiled
    if system.what_if:
        notes.append("these are the sets of the system that is left after the what-if")
    if not (query.prime or compiled.is_truncated or target.is_monotone):
        notes.append("the function is not monotone: a larger set need not have the same effect")
    if query.cutoff is not None and target.has_chains:
        cause = "`cutoff=` multiplies probabilities, but standby, crews or gates of order tie them"
        raise InputError(cause, "give `top=N` or `max_order=K` instead")
    if query.cutoff is not None and target.data.relevant:
        target.require_data(when)
    family, elements = candidates or _from_diagram(target, query, when, is_phased)
    if query.cutoff is not None:
        family = probable(target, family, elements, query.cutoff, when)
        notes.append(f"sets of a probability below {query.cutoff:g} are left out")
    for name in _required_names(query):
        variables = _variables_of(name, system)
        family = family.containing(
            {position for position, element in enumerate(elements) if element.variable in variables}
        )
    if query.max_order is not None:
        narrowed = family.up_to(query.max_order + int(is_phased))
        if narrowed.count < family.count:
            left_out = for_message(family.count - narrowed.count)
            notes.append(f"`max_order=` leaves out {left_out} of {for_message(family.count)}")
        family = narrowed
    return Sets(family, elements, is_phased)


def about_omissions(
    system: System, query: CutSetQuery, count: int, can_fail: bool
) -> list[Problem]:
    """Warn where the options hide sets in a way that makes the system look better than it is."""
    warnings, names = [], _required_names(query)
    for group_name, group in system.groups.items():
        for name in names:
            if name in group.members:
                cause = f"{quoted(name)} is its independent failure alone, without common causes"
                hint = f"give `containing={group_name}` for the sets of its whole group"
                warnings.append(Problem(cause, hint, system.path))
    is_only_filter = not names and query.max_order is None
    if query.cutoff is not None and is_only_filter and can_fail and not count:
        cause = f"no set reaches the cutoff of {query.cutoff:g}, so none of the risk is shown"
        warnings.append(Problem(cause, "give a lower `cutoff=`", system.path))
    return warnings


def _from_diagram(target: Target, query: CutSetQuery, when: When, is_phased: bool) -> Candidates:
    system, compiled = target.system, target.compiled
    is_monotone = not compiled.is_truncated and target.is_monotone
    if query.prime:
        _require_two_states(target)

    def find(diagram: Diagram) -> Candidates:
        if query.prime and not is_monotone:  # A monotone function's primes are its minimal sets.
            return prime_implicants(diagram, query.outcome)
        return minimal_vectors(diagram, query.outcome, is_monotone)

    diagram = restricted(compiled.diagram, system.pinned) if system.pinned else compiled.unfolded
    if query.prime and not is_monotone:
        diagram = in_good_order(diagram)
    if query.cutoff is not None and not (is_monotone or query.prime):
        # These sets are found in plain Python, so fewer nodes save much time.
        diagram = truncated(diagram, state_costs(target, when), -math.log(query.cutoff))
    return over_phases(system, diagram, find) if is_phased else find(diagram)


def _require_two_states(target: Target) -> None:
    names = [
        component.name
        for component in target.data.relevant.values()
        if component.states > 2 and component.pinned is None
    ]
    if names:
        cause = f"`prime=True` is for components of two states, and {listed(names)} has more"
        raise InputError(cause, "leave it out, for the minimal vectors")


def _required_names(query: CutSetQuery) -> list[str]:
    return [query.containing] if isinstance(query.containing, str) else list(query.containing)


def _variables_of(name: str, system: System) -> set[int]:
    """A common-cause group stands for any of its events."""
    if name in system.groups and name not in system.names:
        group = system.groups[name]
        return {system.index(event) for event in (*group.members, *group.events)}
    return {system.index(name)}
