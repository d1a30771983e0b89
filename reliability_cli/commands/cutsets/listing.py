"""The rows of a family of minimal sets, made as they are read."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import islice

from reliability_cli.commands.cutsets.weights import Weights
from reliability_cli.engine.sets.minimal_vectors import Element
from reliability_cli.engine.sets.zdd import Family
from reliability_cli.model.system import Variable
from reliability_cli.quantification.conversion import plain_number
from reliability_cli.results.result import Row


@dataclass(frozen=True, repr=False)
class SetListing:
    variables: Sequence[Variable]
    has_descriptions: bool
    family: Family
    elements: list[Element]
    weights: Weights | None
    length: int
    is_ranked: bool = False
    # In a multi-state system: each component's usual state.
    empty_vector: Mapping[int, str] | None = None

    def first(self, length: int, is_ranked: bool) -> "SetListing":
        return replace(self, length=min(length, self.length), is_ranked=is_ranked)

    @cached_property
    def has_state_names(self) -> bool:
        return self.empty_vector is not None and any(each.state_names for each in self.variables)

    @property
    def columns(self) -> tuple[str, ...]:
        return (
            "set" if self.empty_vector is None else "vector",
            "order",
            *("probability", "share") * (self.weights is not None),
            *["state_names"] * self.has_state_names,
            *["description"] * self.has_descriptions,
        )

    def __len__(self) -> int:
        return self.length

    def __iter__(self) -> Iterator[Row]:
        sets: Iterable[list[int]] = islice(self.family.smallest_first(), self.length)
        if self.weights and self.is_ranked:
            sets = self.weights.most_probable(self.family, self.length)
        for members in sets:
            members.sort(key=self.elements.__getitem__)
            elements = [self.elements[each] for each in members]
            row = self._labels(elements)
            if self.weights is not None:
                row |= _probability(self.weights, members)
            if self.has_state_names:
                row["state_names"] = ", ".join(map(self._in_words, elements))
            if self.has_descriptions:
                written = (self.variables[each.variable].written for each in elements)
                row["description"] = "; ".join(each.description or each.name for each in written)
            yield row

    def _labels(self, members: list[Element]) -> Row:
        if self.empty_vector is None:
            names = [self.variables[each.variable].name for each in members]
            return {"set": names, "order": len(members)}
        vector = {**self.empty_vector, **{each.variable: str(each.state) for each in members}}
        return {"vector": " ".join(vector.values()), "order": len(members)}

    def _in_words(self, element: Element) -> str:
        variable = self.variables[element.variable]
        names = variable.state_names or (("failed", "working") if variable.states == 2 else ())
        return f"{variable.name} {names[element.state] if names else element.state}"


def _probability(weights: Weights, members: list[int]) -> Row:
    probability, whole = weights.of_set(members), weights.whole
    if isinstance(probability, float):
        return {"probability": probability, "share": probability / float(whole) if whole else None}
    share = plain_number(probability / whole) if whole else None
    return {"probability": plain_number(probability), "share": share}
