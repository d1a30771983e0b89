"""A frequency F = Σ weight · Pr{term}, in which each term follows from one initiator.

F is that of an end state of event trees, or of a top event with initiators under it.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from functools import cached_property
from typing import NamedTuple

from reliability_cli.engine.system_diagram import SystemDiagram
from reliability_cli.errors import Problem, listed, quoted
from reliability_cli.model.components import Component
from reliability_cli.model.event_trees import (
    Collected,
    EventTree,
    Path,
    overlaps,
)
from reliability_cli.model.failure.weight import WEIGHT
from reliability_cli.model.model import Model
from reliability_cli.model.structure_function import Kind
from reliability_cli.model.system import System, Variable
from reliability_cli.model.values.value import Value
from reliability_cli.quantification.sequence_choice import chosen_sequences
from reliability_cli.quantification.solvers import compiled_together
from reliability_cli.results.result import Result
from reliability_cli.transform.constants import Constants
from reliability_cli.transform.event_trees import Logic, product
from reliability_cli.transform.failure_data import failure_model
from reliability_cli.transform.other_functions import resolve_initiated, resolve_sequences
from reliability_cli.transform.point_numbers import PointNumbers
from reliability_cli.transform.resolve import resolve, resolve_data


class Term(NamedTuple):
    """A term is the OR of its paths, times their factors."""

    initiator: str
    paths: tuple[Path, ...]

    @property
    def factors(self) -> tuple[Value, ...]:
        return self.paths[0].factors


@dataclass(frozen=True, eq=False)
class Risk:
    """`compiled` has a root for each term, which is 0 where the term occurs."""

    system: System
    compiled: SystemDiagram
    terms: tuple[Term, ...]

    @staticmethod
    def of(model: Model, terms: Sequence[Term]) -> "Risk":
        return Risk.built(resolve_sequences(model, _roots(terms)), terms)

    @staticmethod
    def built(system: System, terms: Sequence[Term]) -> "Risk":
        """Build the diagram of a system whose functions are these terms."""
        (compiled,) = compiled_together(system.structure_function)
        return Risk(system, compiled.flattened(), tuple(terms))

    @cached_property
    def weights(self) -> list[Value]:
        """Return each term's factors times its initiator's frequency, which is 1 if missing."""
        weights = []
        for term in self.terms:
            frequency = self.system.frequency_of(term.initiator)
            weights.append(product([*term.factors, frequency] if frequency else term.factors))
        return weights

    @cached_property
    def is_timed(self) -> bool:
        """Tell whether a weight depends on the time."""
        return any(self.constants.depends_on_time(weight.steps) for weight in self.weights)

    @cached_property
    def constants(self) -> Constants:
        return Constants.of(self.system)

    def summed(self, name: str) -> tuple[System, SystemDiagram]:
        """Return one function whose unavailability is F. Its availability has no meaning.

        The last variables are inputs, one for each term, whose state 0 has that term's weight.
        """
        system = self._with_inputs(self.weights)
        function = replace(system.structure_function, functions=(name,))
        return replace(system, structure_function=function), self.compiled.summed(name)

    def with_factors(self) -> tuple[System, SystemDiagram]:
        """Return the terms with an input for each, whose state 0 has the product of its factors."""
        system = self._with_inputs([product(term.factors) for term in self.terms])
        return system, self.compiled.with_inputs(len(self.terms))

    def _with_inputs(self, weights: Sequence[Value]) -> System:
        variables = list(self.system.variables)
        for number, (term, weight) in enumerate(zip(self.terms, weights)):
            component = Component(f"weight {number} of {term.initiator}", {WEIGHT: weight})
            model = failure_model(PointNumbers(component, self.constants))
            variables.append(Variable(component.name, Kind.INPUT, component, model))
        function = replace(
            self.system.structure_function,
            names=tuple(variable.name for variable in variables),
            kinds=tuple(variable.kind for variable in variables),
            states=tuple(variable.states for variable in variables),
        )
        return replace(self.system, variables=tuple(variables), structure_function=function)

    def labelled(self, result: Result, end: str) -> Result:
        """Return a result on F, with what people need to know of it."""
        initiators = dict.fromkeys(term.initiator for term in self.terms)
        notes, warnings = list(result.notes), list(result.warnings)
        if bare := [name for name in initiators if self.system.frequency_of(name) is None]:
            cause = no_frequency(bare)
            if len(bare) < len(initiators):
                path, line = self.system.event_trees[bare[0]].place
                warnings.append(Problem(cause, "give it one", path or self.system.path, line))
            else:
                notes.append(cause)
        is_top_event = bool(self.system.initiators)
        return replace(
            result,
            function=end,
            kind="end state",
            description=self.system.descriptions.get(end, "") if is_top_event else "",
            notes=notes,
            warnings=warnings,
            presentation=replace(result.presentation, has_initiators=is_top_event),
        )


def _roots(terms: Sequence[Term], prefix: str = "") -> dict[str, Logic]:
    return {
        f"{prefix}term {number} of {term.initiator}": tuple(path.formulas for path in term.paths)
        for number, term in enumerate(terms, 1)
    }


def yearly_frequency(system: System, initiator: str) -> Decimal | None:
    written = system.frequency_of(initiator)
    return Constants.of(system).number(written.steps) if written else None


def no_frequency(initiators: Sequence[str]) -> str:
    return f"{listed(initiators)} has no frequency, so it counts as 1 a year"


def risk_of(model: Model, end: str) -> Risk:
    """Return the frequency of an end state.

    Sequences that exclude each other share a term: its diagram is often far smaller than theirs,
    and no digits cancel between a success and its failure.
    """
    trees = resolve_data(model).event_trees
    terms: list[Term] = []
    for initiator, names in chosen_sequences(model, end).items():
        of_initiator = list(terms_by_sequence(initiator, trees[initiator], names))
        terms += _joined([term for term in of_initiator if not term.factors])
        terms += [term for term in of_initiator if term.factors]
    return Risk.of(model, terms)


def top_event_risks(model: Model) -> dict[str, Risk]:
    """Return the frequency of each function in `System.initiated`, by its name.

    It has a term for each initiator under the top event: that the top event is true with this
    initiator alone, and false with none.
    """
    whole = resolve(model)
    groups: list[dict[str, Logic]] = []
    terms: dict[str, list[Term]] = {}
    for top, initiators in whole.initiated.items():
        with_none = Collected(top, True, tuple((name, False) for name in initiators))
        terms[top] = []
        for initiator in initiators:
            alone = Collected(top, True, tuple((name, name == initiator) for name in initiators))
            path = Path(top, (), (alone, with_none._replace(occurs=False)))
            terms[top].append(Term(initiator, (path,)))
        groups.append(_roots(terms[top], prefix=f"{top}: "))
        groups.append({f"{top} with no initiator": ((with_none,),)})
    if not groups:
        return {}
    systems = resolve_initiated(model, groups)
    risks = {}
    for top, system, without_initiators in zip(terms, systems[::2], systems[1::2]):
        risk = Risk.built(system, terms[top])
        warnings = (*system.warnings, *_about_omissions(top, risk, without_initiators))
        risks[top] = replace(risk, system=replace(system, warnings=warnings))
    return risks


def _about_omissions(top: str, risk: Risk, without_initiators: System) -> Iterator[Problem]:
    """Warn where a top event can occur in ways that its frequency does not count."""
    system = risk.system
    (compiled,) = compiled_together(without_initiators.structure_function)
    if not compiled.never_fails:
        cause = f"{quoted(top)} can occur with no initiator, and its frequency leaves that out"
        hint = "put an initiator in every cut set, or give the event that starts it a frequency"
        if system.what_if:
            cause = f"with {system.what_if}, {cause}"
            hint = "name an initiator in `failed=` too, for the probability after it"
        yield Problem(cause, hint, system.path)
    elif risk.compiled.never_fails and not system.what_if:
        cause = f"no initiator alone leads to {quoted(top)}, so its frequency is 0"
        hint = "initiators never coincide; check the flags, or give the second event a probability"
        yield Problem(cause, hint, system.path)


def terms_by_sequence(initiator: str, tree: EventTree, names: Sequence[str]) -> Iterator[Term]:
    """A sequence's plain paths make one term, and each of its paths with factors another."""
    paths: dict[str, list[Path]] = {name: [] for name in names}
    for path in tree.paths:
        if path.sequence in paths:
            paths[path.sequence].append(path)
    for of_sequence in paths.values():
        if plain := tuple(path for path in of_sequence if not path.factors):
            yield Term(initiator, plain)
        yield from (Term(initiator, (path,)) for path in of_sequence if path.factors)


def _joined(terms: Sequence[Term]) -> list[Term]:
    """Join the terms whose paths exclude each other."""
    all_paths: list[Path] = []
    for term in terms:
        all_paths += term.paths
    overlapping = iter(overlaps(all_paths))
    groups: list[list[Path]] = []
    members: list[int] = []  # Each group has a bit for each of its paths.
    first = 0
    for term in terms:
        others = 0
        for _ in term.paths:
            others |= next(overlapping)
        group = 0
        while group < len(members) and members[group] & others:
            group += 1
        if group == len(members):
            groups.append([])
            members.append(0)
        groups[group] += term.paths
        members[group] |= ((1 << len(term.paths)) - 1) << first
        first += len(term.paths)
    return [Term(terms[0].initiator, tuple(paths)) for paths in groups]
