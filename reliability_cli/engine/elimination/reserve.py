"""The diagram that an eliminated system keeps in reserve, and when it is worth another try."""

from reliability_cli import limits, progress, thresholds
from reliability_cli.engine.budget import Budget
from reliability_cli.engine.builders.compilation import diagrams, diagrams_if_built
from reliability_cli.engine.elimination.costs import NODE_COST
from reliability_cli.errors import LimitError
from reliability_cli.model.structure_function import StructureFunction

_PATIENCE = 16  # The diagram has a turn when elimination has cost so many times its last.
_TURN_SHARE = 0.25  # The diagram's turn is this share of what elimination has cost.


class Reserve:
    """A plan is chosen for a few passes. A sweep, or more digits, can make the diagram cheaper."""

    def __init__(self, source: StructureFunction, nodes: float) -> None:
        """The diagram is expected to make more than `nodes`."""
        self._source, self._nodes = source, nodes
        self._is_forced = source.solver == "elimination"
        self._spent = 0.0  # This is what elimination has cost, in nodes.
        self._is_built = False

    def is_within_reach(self, purpose: str, *, is_optional: bool = False) -> bool:
        """Build the diagram, unless it passes its limits, or is expected to. Say what it is for.

        Where elimination was asked for, an optional purpose gets only a short turn.
        """
        if self._is_forced and not self._is_built and self._nodes < thresholds.DIAGRAM_ALONE_NODES:
            self._try(thresholds.DIAGRAM_ALONE_NODES)
        if self._is_built or self._is_hopeless or (self._is_forced and is_optional):
            return self._is_built
        if not diagrams_if_built(self._source):
            way_out = "; `solver=elimination` does without" if is_optional else ""
            progress.note(f"the diagram may take long, and is built only for {purpose}{way_out}")
        self._try(float("inf"))
        return self._is_built

    def announce(self) -> None:
        """Say, before the diagram is built for what cannot do without, if that looks hopeless."""
        if self._is_hopeless and not diagrams_if_built(self._source):
            progress.note(
                "this needs the whole diagram, which is probably out of reach; "
                "`availability()` and `importance()` need none"
            )

    def takes_over(self, cost: float) -> bool:
        """Charge the cost of some passes, and tell whether the diagram should do them instead."""
        if self._is_forced:
            return False
        self._spent += cost / NODE_COST
        is_due = self._spent > _PATIENCE * self._nodes and not self._is_hopeless
        if is_due and not self._is_built:
            self._try(self._spent * _TURN_SHARE)
        return self._is_built

    @property
    def _is_hopeless(self) -> bool:
        return self._nodes > limits.RACE_NODES

    def _try(self, nodes: float) -> None:
        try:
            with Budget(nodes):
                diagrams(self._source)
            self._is_built = True
        except LimitError:
            self._nodes = nodes
