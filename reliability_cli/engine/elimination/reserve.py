"""The diagram that an eliminated system keeps in reserve, and when it is worth another try."""

from collections.abc import Callable

from reliability_cli import limits, progress
from reliability_cli.engine.budget import Budget
from reliability_cli.engine.elimination.costs import NODE_COST
from reliability_cli.errors import LimitError

_PATIENCE = 16  # The diagram has a turn when elimination has cost so many times its last.
_TURN_SHARE = 0.25  # The diagram's turn is this share of what elimination has cost.


class Reserve:
    """A plan is chosen for a few passes. A sweep, or more digits, can make the diagram cheaper."""

    def __init__(self, build: Callable[[], object], nodes: float, is_forced: bool) -> None:
        """The diagram is expected to make more than `nodes`."""
        self._build, self._nodes, self._is_forced = build, nodes, is_forced
        self._spent = 0.0  # This is what elimination has cost, in nodes.
        self._is_built = False

    def is_within_reach(self, purpose: str = "") -> bool:
        """Build the diagram, unless it passes its limits, or is expected to. Say what it is for."""
        if not self._is_built and self._nodes <= limits.RACE_NODES:
            if purpose and not self._is_forced:
                progress.note(f"the diagram may take long, and is built only for {purpose}")
            self._try(float("inf"))
        return self._is_built

    def takes_over(self, cost: float) -> bool:
        """Charge the cost of some passes, and tell whether the diagram should do them instead."""
        if self._is_forced:
            return False
        self._spent += cost / NODE_COST
        is_due = self._spent > _PATIENCE * self._nodes and self._nodes <= limits.RACE_NODES
        if is_due and not self._is_built:
            self._try(self._spent * _TURN_SHARE)
        return self._is_built

    def _try(self, nodes: float) -> None:
        try:
            with Budget(nodes):
                self._build()
            self._is_built = True
        except LimitError:
            self._nodes = nodes
