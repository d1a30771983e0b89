"""The state vectors of a derivative, made as they are read."""

from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass
from itertools import product

from reliability_cli.engine.diagram import cubes
from reliability_cli.engine.diagram.arrays import Diagram
from reliability_cli.results.result import Row


@dataclass(frozen=True, repr=False)
class VectorListing:
    derivative: Diagram
    states: Mapping[int, int]  # Each component's variable has this many states.
    changing: Collection[int]
    expand: bool
    length: int

    def __len__(self) -> int:
        return self.length

    def __iter__(self) -> Iterator[Row]:
        free: dict[int, list[str]] = {}
        for variable, count in self.states.items():
            if variable in self.changing:
                free[variable] = ["*"]
            elif self.expand:
                free[variable] = [str(state) for state in range(count)]
            else:
                free[variable] = ["-"]
        for path in cubes.paths(self.derivative):
            choices = free | {variable: [str(state)] for variable, state in path}
            yield from ({"vector": " ".join(vector)} for vector in product(*choices.values()))
