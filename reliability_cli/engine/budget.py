"""Cap the nodes that some work may make. Nodes, unlike seconds, are the same in each run."""

from contextvars import ContextVar
from typing import Self

from reliability_cli.engine.preprocess.cone import Cone
from reliability_cli.errors import LimitError

BEYOND_REACH = (
    "give `availability()` `bounds=True` or `estimate=True`, or `cutsets()` `cutoff=P`, "
    "which need no whole diagram"
)


class Budget:
    """Within `with Budget(n):`, builders raise LimitError once they have made n nodes."""

    def __init__(self, nodes: float) -> None:
        self.nodes, self.spent = nodes, 0

    def __enter__(self) -> Self:
        self._token = _current.set(self)
        return self

    def __exit__(self, *_: object) -> None:
        _current.reset(self._token)

    def begin(self, cone: Cone) -> None:
        """Hear that the nodes which follow are for this cone."""

    def foresee(self, pairs: int) -> None:
        """Hear that an operation which cannot be stopped may now visit so many pairs of nodes."""

    def spend(self, nodes: int) -> None:
        self.spent += nodes
        if self.spent > self.nodes:
            raise LimitError(f"the limit of {self.nodes:,.0f} nodes made is exceeded")


_current: ContextVar[Budget | None] = ContextVar("budget", default=None)


def spend(nodes: int) -> None:
    """Charge the current budget, if there is one, and raise LimitError once it is exceeded."""
    if budget := _current.get():
        budget.spend(nodes)


def begin(cone: Cone) -> None:
    if budget := _current.get():
        budget.begin(cone)


def foresee(pairs: int) -> None:
    if budget := _current.get():
        budget.foresee(pairs)


def left() -> float:
    """Return the nodes that may still be made."""
    budget = _current.get()
    return budget.nodes - budget.spent if budget else float("inf")
