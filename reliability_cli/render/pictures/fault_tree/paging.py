"""A fault tree cut into parts that fit a sheet, each laid out so that no lines cross."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from reliability_cli.render.pictures.fault_tree.events import MORE, Event, all_below

Contour = list[tuple[float, float]]  # Each depth has a leftmost and a rightmost place.
_GAP = 0.25  # This much of a column is enough to see where a part ends.
_OPEN_SHEETS = 3  # A part may go back this far, and is still near its transfer.


@dataclass(eq=False)
class Placed:
    """This is one appearance of an event. A gate that has no `inputs` here is a transfer."""

    event: Event
    depth: int
    x: float = 0  # This is in columns, from the left of its part.
    inputs: list["Placed"] = field(default_factory=list)

    @property
    def is_transfer(self) -> bool:
        return bool(self.event.inputs) and not self.inputs


class Part(NamedTuple):
    places: list[Placed]  # The top comes first.
    columns: float
    rows: int
    left: float = 0  # This is in columns, on its sheet.
    top: int = 0  # This is in rows.


def paged(tops: Sequence[Event], columns: int, rows: int) -> list[list[Part]]:
    """Return each sheet's parts. Each gate is developed once, and small parts share a sheet."""
    for event in all_below(tops):
        _split(event, columns)
    waiting, taken, parts = list(tops), set(tops), []
    for top in waiting:  # The list grows on the way.
        parts.append(_Growth(top, taken, columns, rows).part())
        for place in parts[-1].places:
            if place.is_transfer and place.event not in taken:
                taken.add(place.event)
                waiting.append(place.event)
    return _packed(parts, columns, rows)


def _split(event: Event, columns: int) -> None:
    """Hang the inputs that do not fit in a row from the last box in it."""
    whose = event.name or event.description
    first, count = 1, len(event.inputs)
    while len(event.inputs) > columns:
        first += columns - 1
        rest = Event("", f"Inputs {first} to {count} of {whose}", MORE, None)
        rest.inputs = event.inputs[columns - 1 :]
        event.inputs[columns - 1 :] = [rest]
        event = rest


class _Growth:
    """Develop one part from its top down for as long as it fits."""

    def __init__(self, top: Event, taken: set[Event], columns: int, rows: int) -> None:
        self.taken, self.columns, self.rows = taken, columns, rows
        self.top = Placed(top, 0, inputs=[Placed(child, 1) for child in top.inputs])

    def part(self) -> Part:
        """Lay out the part, keeping a subtree whole if it can be.

        Other gates are developed with all those beside them or not at all, so that like branches
        look alike. So are the members of a common-cause group under one gate.
        """
        places = [self.top]
        self._develop([child for child in self.top.inputs if child.event.is_member], is_whole=True)
        for place in places:  # The list grows on the way.
            gates = [child for child in place.inputs if not child.event.is_member]
            for gate in gates:  # A gate with no name cannot be looked up, so it goes first.
                if not gate.event.name and not self._develop([gate], is_whole=True):
                    self._develop([gate], is_whole=False)
            for gate in gates:
                self._develop([gate], is_whole=True)
            self._develop(gates, is_whole=False)
            places += place.inputs
        contour = _contour(self.top)
        left, width = _span(contour)
        self.top.x = -left
        for place in places:
            for child in place.inputs:
                child.x += place.x
        return Part(places, width, len(contour))

    def _develop(self, gates: Sequence[Placed], is_whole: bool) -> bool:
        """Place the gates' inputs and any member's causes or, if `is_whole`, all below them.

        Return whether that fits. If it does not, nothing is placed.
        """
        waiting, done, fits = list(gates), list[Placed](), True
        for place in waiting:
            if place.is_transfer and place.event not in self.taken:
                fits = place.depth + 1 < self.rows and len(waiting) <= self.rows * self.columns
                if not fits:
                    break
                place.inputs = [Placed(child, place.depth + 1) for child in place.event.inputs]
                self.taken.add(place.event)
                done.append(place)
                waiting += [child for child in place.inputs if is_whole or child.event.is_member]
        if not done or (fits and _span(_contour(self.top))[1] <= self.columns):
            return fits
        for place in done:
            place.inputs = []
            self.taken.remove(place.event)
        return False


def _contour(place: Placed) -> Contour:
    """Set each `x` below it, from that of its gate. Subtrees stand as close as they can."""
    below: Contour = []
    for child in place.inputs:
        added = _contour(child)  # This recurses no deeper than a sheet's rows.
        child.x = max((right + 1 - left for (_, right), (left, _) in zip(below, added)), default=0)
        added = [(left + child.x, right + child.x) for left, right in added]
        both = [(left, right) for (left, _), (_, right) in zip(below, added)]
        below = both + below[len(both) :] + added[len(both) :]
    middle = sum(below[0]) / 2 if below else 0
    if below and place.event.kind == MORE:  # It ends a full row, so all the room is on its left.
        middle = below[0][1]
    for child in place.inputs:
        child.x -= middle
    return [(0, 0), *((left - middle, right - middle) for left, right in below)]


def _span(contour: Contour) -> tuple[float, float]:
    left = min(left for left, _ in contour)
    return left, max(right for _, right in contour) - left + 1


def _packed(parts: Sequence[Part], columns: int, rows: int) -> list[list[Part]]:
    """Put each part in the first free place on one of the last sheets."""
    sheets: list[list[Part]] = []
    for part in parts:
        for sheet in sheets[-_OPEN_SHEETS:]:
            if placed := _beside(sheet, part, columns, rows):
                sheet.append(placed)
                break
        else:
            sheets.append([part])
    return [sorted(sheet, key=lambda part: (part.top, part.left)) for sheet in sheets]


def _beside(others: Sequence[Part], part: Part, columns: int, rows: int) -> Part | None:
    for top in range(rows - part.rows + 1):
        in_the_way = (other for other in others if top - other.rows < other.top < top + part.rows)
        left = max((other.left + other.columns + _GAP for other in in_the_way), default=0)
        if left + part.columns <= columns:
            return part._replace(left=left, top=top)
    return None
