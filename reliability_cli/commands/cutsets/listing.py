"""The rows of a family of sets, made as they are read."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import islice

from reliability_cli.commands.cutsets.families import Sets
from reliability_cli.commands.cutsets.query import CutSetQuery
from reliability_cli.commands.cutsets.weights import SetWeights
from reliability_cli.engine.sets.minimal_vectors import Element
from reliability_cli.engine.sets.phases import among
from reliability_cli.model.system import System, Variable
from reliability_cli.quantification.conversion import plain_number
from reliability_cli.results.result import Row


@dataclass(frozen=True, repr=False)
class SetListing:
    """It may be sent to another process, so it holds only what it needs of the system."""

    variables: Sequence[Variable]
    has_descriptions: bool
    has_latent: bool
    # Where the rows are vectors, each component has this state unless the set has another.
    usual_states: dict[int, str] | None
    query: CutSetQuery
    sets: Sets
    weights: SetWeights | None
    length: int
    is_ranked: bool = False

    @staticmethod
    def of(
        system: System, query: CutSetQuery, sets: Sets, weights: SetWeights | None, as_vectors: bool
    ) -> "SetListing":
        """Return the listing of all the sets, the smallest first."""
        usual_states = None
        if as_vectors:
            usual_states = {}
            for index, component in system.components.items():
                usual = 0 if query.outcome else component.states - 1
                usual_states[index] = str(system.pinned.get(index, usual))
        return SetListing(
            variables=system.variables,
            has_descriptions=system.has_descriptions,
            has_latent=bool(system.flight) and not query.outcome,
            usual_states=usual_states,
            query=query,
            sets=sets,
            weights=weights,
            length=sets.family.count,
        )

    def first(self, length: int, is_ranked: bool) -> "SetListing":
        return replace(self, length=min(length, self.length), is_ranked=is_ranked)

    @property
    def columns(self) -> tuple[str, ...]:
        return (*self.leading_columns, *self.trailing_columns)

    @property
    def leading_columns(self) -> list[str]:
        columns = ["set" if self.usual_states is None else "vector"]
        if self.query.prime:
            columns.append(self._opposite_column)
        columns.append("order")
        if self.weights is not None:
            columns += ["probability", "share"]
        if self._has_state_names:
            columns.append("state_names")
        return columns

    @property
    def trailing_columns(self) -> list[str]:
        """Return the columns that come after an initiator's."""
        is_shown = {
            "description": self.has_descriptions,
            "phases": self.sets.is_phased,
            "latent": self.has_latent,
        }
        return [column for column in is_shown if is_shown[column]]

    def __len__(self) -> int:
        return self.length

    def __iter__(self) -> Iterator[Row]:
        family, all_elements = self.sets.family, self.sets.elements
        sets: Iterable[list[int]] = islice(family.smallest_first(), self.length)
        if self.weights and self.is_ranked:
            sets = self.weights.most_probable(family, self.length)
        for members in sets:
            members.sort(key=lambda member: all_elements[member])
            elements = [all_elements[member] for member in members]
            tag = elements.pop(0) if self.sets.is_phased else None  # A tag sorts first.
            row = self._labels(elements)
            if self.weights is not None:
                row |= _probability(self.weights, members)
            if self._has_state_names:
                row["state_names"] = ", ".join(self._in_words(element) for element in elements)
            if self.has_descriptions:
                row["description"] = "; ".join(self._described(element) for element in elements)
            if tag is not None:
                names = self.query.phase_names
                row["phases"] = [names[phase] for phase in among(tag.state, len(names))]
            if self.has_latent:
                row["latent"] = self._names(filter(self._is_latent, elements))
            yield row

    @cached_property
    def _has_state_names(self) -> bool:
        are_named = any(variable.state_names for variable in self.variables)
        return self.usual_states is not None and are_named

    @property
    def _opposite_column(self) -> str:
        return "failed" if self.query.outcome else "working"

    def _labels(self, elements: list[Element]) -> Row:
        if self.usual_states is not None:
            vector = self.usual_states | {variable: str(state) for variable, state in elements}
            return {"vector": " ".join(vector.values()), "order": len(elements)}
        if not self.query.prime:
            return {"set": self._names(elements), "order": len(elements)}
        outcome = self.query.outcome
        alike = [element for element in elements if element.state == outcome]
        opposite = [element for element in elements if element.state != outcome]
        return {
            "set": self._names(alike),
            self._opposite_column: self._names(opposite),
            "order": len(elements),
        }

    def _names(self, elements: Iterable[Element]) -> list[str]:
        return [self.variables[element.variable].name for element in elements]

    def _is_latent(self, element: Element) -> bool:
        model = self.variables[element.variable].failure_model
        return element.state == 0 and model is not None and model.is_tested

    def _described(self, element: Element) -> str:
        component = self.variables[element.variable].written
        words = component.description or component.name
        if self.query.prime and element.state != self.query.outcome:
            return f"{words} ({self._opposite_column})"
        return words

    def _in_words(self, element: Element) -> str:
        variable = self.variables[element.variable]
        if variable.state_names:
            return f"{variable.name} {variable.state_names[element.state]}"
        if variable.states == 2:
            return f"{variable.name} {'working' if element.state else 'failed'}"
        return f"{variable.name} {element.state}"


def _probability(weights: SetWeights, members: list[int]) -> Row:
    probability, whole = weights.of_set(members), weights.whole
    if isinstance(probability, float):
        return {"probability": probability, "share": probability / float(whole) if whole else None}
    share = plain_number(probability / whole) if whole else None
    return {"probability": plain_number(probability), "share": share}
