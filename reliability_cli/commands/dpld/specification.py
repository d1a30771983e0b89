"""Which derivative is asked for: the components' changes, and the levels before and after."""

from collections.abc import Sequence
from itertools import cycle

from reliability_cli.engine.system_diagram import SystemDiagram
from reliability_cli.errors import InputError, listed, quoted
from reliability_cli.model.choices import DERIVATIVE_TYPES
from reliability_cli.model.system import System, state_of
from reliability_cli.quantification.levels import chosen_level, level_number

Changes = dict[int, tuple[int, int]]  # Each variable has its states before and after.


class DerivativeSpec:
    def __init__(
        self,
        system: System,
        change: str | Sequence[str],
        system_change: str | None,
        kind: str | None,
        level: int | str | None,
    ) -> None:
        self.system, self.level = system, level
        texts = [change] if isinstance(change, str) else list(change)
        self.states = [_pair(text, "`change=`") for text in texts or ["1:0"]]
        self.levels = _pair(system_change or "1:0", "`system=`")
        self.kind = None if kind is None else kind.upper()
        if self.kind not in (None, *DERIVATIVE_TYPES):
            raise InputError(f"there is no type {quoted(str(kind))}", "choose I, II or III")
        if kind and system_change:
            raise InputError("`system=` and `type=` exclude each other", "give one")
        if level is not None and self.kind not in ("I", "III"):
            raise InputError("`level=` is for `type=I` and `type=III`", "give one, or leave it out")

    def changes(self, names: Sequence[str]) -> Changes:
        if len(set(names)) < len(names):
            raise InputError("a component is named twice in `component=`", "name each once")
        if len(self.states) not in (1, len(names)):
            cause = f"there are {len(self.states)} changes for {len(names)} components"
            raise InputError(cause, "give one `change=` for all, or one for each")
        changes = {}
        for name, (before, after) in zip(names, cycle(self.states)):
            index = self.system.index(name)
            if name in self.system.flags:
                cause = f"{quoted(name)} is a flag, of probability 0 or 1, and is folded away"
                raise InputError(cause, "give it another probability with `set=`")
            component = self.system.variables[index].written
            changes[index] = state_of(component, before), state_of(component, after)
            if changes[index][0] == changes[index][1]:
                raise InputError(f"`change=` {before}:{after} is no change", "give two states")
        return changes

    def each_component(self, notes: list[str]) -> list[Changes]:
        """Return the change for each component that has both its states."""
        possible, refusals = [], {}
        for name in self.system.names:
            if name in self.system.flags:
                continue
            try:
                possible.append(self.changes([name]))
            except InputError as error:
                refusals[name] = error
        if refusals and not possible:
            raise next(iter(refusals.values()))
        if refusals:
            notes.append(f"left out for lack of these states: {listed(list(refusals))}")
        return possible

    def level_ranges(self, changes: Changes, compiled: SystemDiagram) -> list[tuple[range, range]]:
        """The derivative holds where, for one of these pairs, φ is in the first range before the
        change and in the second after it.

        With a and b those levels, a fall of type I is a = j > b, of type II a > b, and of type III
        a ≥ j > b; a rise is the mirror image. These are TeDDy's integrated derivatives.
        """
        count = compiled.levels
        if not self.kind:
            before, after = (level_number(self.system, compiled, text) for text in self.levels)
            return [(range(before, before + 1), range(after, after + 1))]
        directions = {after < before for before, after in changes.values()}
        if len(directions) > 1:
            raise InputError("`type=` needs changes in one direction", "use `system=J:K`")
        falls = directions.pop()
        if self.kind == "I":
            if self.level is not None:
                j = level_number(self.system, compiled, self.level)
            else:
                lowest_up = chosen_level(self.system, compiled, None)
                j = lowest_up if falls else 0
            return [(range(j, j + 1), range(j) if falls else range(j + 1, count))]
        levels: Sequence[int] = range(1, count)
        if self.kind == "III":
            levels = [chosen_level(self.system, compiled, self.level)]
        if falls:
            return [(range(j, count), range(j)) for j in levels]
        return [(range(j), range(j, count)) for j in levels]

    def exclusive_ranges(
        self, changes: Changes, compiled: SystemDiagram
    ) -> list[tuple[range, range]]:
        """Return `level_ranges` such that no two hold together: type II goes by the upper level."""
        ranges = self.level_ranges(changes, compiled)
        if self.kind != "II":
            return ranges
        return [(old[:1], new) if old.start else (old, new[:1]) for old, new in ranges]

    def critical_side(self, changes: Changes, compiled: SystemDiagram) -> str | None:
        """Name the field of `CriticalProbabilities` that this derivative of a binary system is.

        Return None if the system is to stay at its level.
        """
        ((before, after),) = self.level_ranges(changes, compiled)
        if len(before) != 1 or len(after) != 1 or before == after:
            return None
        state_before, _ = next(iter(changes.values()))
        return "failure_critical" if state_before == before.start else "repair_critical"

    def opposes_default(self, changes: Changes) -> bool:
        """Tell whether components improve while the system is left at its default, a failure."""
        improves = all(after > before for before, after in changes.values())
        return improves and not self.kind and self.levels == ("1", "0")

    def caption(self, changes: Changes | None, compiled: SystemDiagram) -> str:
        if changes is None:
            before, after = self.states[0]
            cause = f"each component going {before}→{after}"
        else:
            cause = ", ".join(
                f"{self.system.variables[variable].name} going {old}→{new}"
                for variable, (old, new) in changes.items()
            )
        if self.system.is_fault_tree:
            cause += " (0 is failed, or the event)"
        if not self.kind:
            return f"The system going {self.levels[0]}→{self.levels[1]} with {cause}"
        if self.level is None or compiled.levels == 2:
            return f"Type {self.kind} with {cause}"
        return f"Type {self.kind} at level {self.level} with {cause}"


def _pair(text: str, option: str) -> tuple[str, str]:
    parts = text.replace("->", ":").replace("→", ":").split(":")
    if len(parts) != 2:
        raise InputError(f"{option} {quoted(text)} is not two states", "write it like 1:0")
    return parts[0].strip(), parts[1].strip()
