"""The state vectors of a derivative, made as they are read."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import product

from reliability_cli.engine.diagram import cubes
from reliability_cli.engine.diagram.arrays import Diagram
from reliability_cli.results.result import Row


@dataclass(frozen=True, repr=False)
class VectorListing:
    derivative: Diagram
    states: Mapping[int, int]  # each component's variable, and its number of states
    changing: Collection[int]
    expand: bool
    length: int

    def __len__(self) -> int:
        return self.length

    def __iter__(self) -> Iterator[Row]:
        free: dict[int, Sequence[str]] = {
            variable: [str(state) for state in range(count)] if self.expand else "-"
            for variable, count in self.states.items()
        }
        free |= dict.fromkeys(self.changing, "*")
        for path in cubes.paths(self.derivative):
            choices = free | {variable: [str(state)] for variable, state in path}
            yield from ({"vector": " ".join(vector)} for vector in product(*choices.values()))
