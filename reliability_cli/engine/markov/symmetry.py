"""Find the members that are alike, so that a chain counts them and does not tell them apart.

A *block* is an element with all that lies under it and under nothing else. Blocks are alike if they
have the same shape, the same data and the same ties to the rest. To put their states in sorted
order then lumps the chain exactly (Kemeny and Snell, 1960, "Finite Markov Chains", section 6.3).
"""

from collections.abc import Hashable, Iterator, Sequence
from itertools import combinations

from reliability_cli.engine.markov.process import CREWS, Element, Process, Slot, beneath

_COMMUTATIVE = ("and", "or", "atleast", "xor", "+", "*", "mutex")
_ANYWHERE, _OUTPUTS = -1, -1

Block = list[int]  # Its top comes first, and the elements of alike blocks correspond one to one.


def alike_blocks(process: Process) -> list[list[Block]]:
    """Return the classes of blocks, with those that lie within others before those others."""
    return _Finder(process).classes()


def first_of_its_kind(process: Process) -> list[int]:
    """Return for each element the first with which it can change places, to no effect at all.

    Members that are listed in an order that matters can be counted, but they do not fare alike.
    """
    finder, firsts = _Finder(process), list(range(len(process.elements)))
    for blocks in finder.classes():
        if not (finder.turns(blocks[0]) or finder.queued(blocks[0])):
            for block in blocks[1:]:
                for position, counterpart in zip(block, blocks[0]):
                    firsts[position] = firsts[counterpart]
    return firsts


class _Finder:
    def __init__(self, process: Process) -> None:
        self._process, self._elements = process, process.elements
        self._uses: list[list[tuple[int, int]]] = [[] for _ in process.elements]  # parent, place
        self._sleepers: dict[int, list[tuple[int, Slot]]] = {}  # Each gate acts on these.
        self._shapes: list[int] = []
        self._queue_places = _queue_places(process)
        numbers: dict[Hashable, int] = {}
        tied = _gates_with_tied_claims(process)
        for position, element in enumerate(process.elements):
            for place, argument in enumerate(element.arguments):
                self._uses[argument].append((position, place))
            for slot in (*element.stopped_by, *element.woken_by):
                self._sleepers.setdefault(slot.gate, []).append((position, slot))
            inputs = tuple(self._shapes[argument] for argument in self._in_order(element))
            shape = (_label(element), inputs, position if position in tied else None)
            self._shapes.append(numbers.setdefault(shape, len(numbers)))
        for place, output in enumerate(process.outputs):
            self._uses[output].append((_OUTPUTS, place))

    def classes(self) -> list[list[Block]]:
        candidates: dict[Hashable, list[int]] = {}
        for position, uses in enumerate(self._uses):
            if uses and self._elements[position].operation not in CREWS:
                places = sorted((parent, self._place(parent, place)) for parent, place in uses)
                candidates.setdefault((self._shapes[position], *places), []).append(position)
        classes: list[list[Block]] = []
        for tops in candidates.values():
            if len(tops) > 1:
                by_signature: dict[Hashable, list[Block]] = {}
                for block in map(self._block, tops):
                    by_signature.setdefault(self._signature(block), []).append(block)
                for blocks in by_signature.values():
                    classes += [run for run in self._runs(blocks) if len(run) > 1]
        return sorted(classes, key=lambda blocks: len(blocks[0]))

    def turns(self, block: Block) -> list[int]:
        """Return the groups and spare gates in which the block has its turn."""
        return [parent for parent, _ in self._uses[block[0]] if self._takes_turns(parent)]

    def queued(self, block: Block) -> list[int]:
        """Return the places in the block of the events whose rank in an outside crew matters."""
        places = []
        for place, position in enumerate(block):
            crews = self._elements[position].arguments
            if position in self._queue_places and crews[0] not in block:
                places.append(place)
        return places

    def _in_order(self, element: Element) -> Sequence[int]:
        if element.operation in _COMMUTATIVE:
            return sorted(element.arguments, key=lambda argument: self._shapes[argument])
        return element.arguments

    def _takes_turns(self, parent: int) -> bool:
        """Tell whether the element runs the first of its inputs that are sound."""
        if parent == _OUTPUTS or parent in self._process.competing_gates:
            return False
        return self._elements[parent].operation in ("standby", "spare")

    def _place(self, parent: int, place: int) -> int:
        is_commutative = parent != _OUTPUTS and self._elements[parent].operation in _COMMUTATIVE
        return _ANYWHERE if is_commutative or self._takes_turns(parent) else place

    def _block(self, top: int) -> Block:
        block = [top]
        uses_inside: dict[int, int] = {}
        for position in block:  # The list grows as it is walked.
            for argument in self._in_order(self._elements[position]):
                uses_inside[argument] = uses_inside.get(argument, 0) + 1
                if uses_inside[argument] == len(self._uses[argument]):
                    block.append(argument)
        return block

    def _signature(self, block: Block) -> Hashable:
        """Describe a block by numbers that are its own inside, and the process's outside."""
        inside = {position: -1 - number for number, position in enumerate(block)}

        def number(position: int) -> int:
            return inside.get(position, position)

        signature: list[Hashable] = []
        for position in block:
            element = self._elements[position].renumbered(number)
            arguments = element.arguments
            if element.operation in _COMMUTATIVE:
                arguments = tuple(sorted(arguments))
            has_own_crew = element.event and arguments and arguments[0] < 0
            rank = element.event.rank if element.event and has_own_crew else None
            sleepers = self._sleepers.get(position, ())
            acts_on = frozenset(
                (number(sleeper), number(slot.member)) for sleeper, slot in sleepers
            )
            slots = frozenset(element.stopped_by), frozenset(element.woken_by)
            signature.append((_label(element), arguments, rank, slots, acts_on))
        return tuple(signature)

    def _runs(self, blocks: list[Block]) -> Iterator[list[Block]]:
        """Split the blocks where their order matters: those in a list must be neighbours in it."""
        first = blocks[0]
        turns, queued = self.turns(first), self.queued(first)
        if turns and not (len(turns) == 1 and self._has_one_sound_state(blocks, turns[0])):
            return
        if queued and not self._can_share_a_queue(first, queued, bool(turns)):
            return

        def places(block: Block) -> list[int]:
            in_turns = [place for parent, place in self._uses[block[0]] if parent in turns]
            return in_turns + [self._queue_places[block[index]] for index in queued]

        run: list[Block] = []
        for block in sorted(blocks, key=places):
            if run and places(block) != [place + 1 for place in places(run[-1])]:
                yield run
                run = []
            run.append(block)
        yield run

    def _has_one_sound_state(self, blocks: list[Block], gate: int) -> bool:
        """Only then is it all the same which of the sound members run."""
        for sleeper, slot in self._sleepers.get(gate, ()):
            # The quick test comes first, because the members of a long list are single events.
            if sleeper != slot.member:
                for block in blocks:
                    if block[0] == slot.member and sleeper not in block:
                        return False
        series = ("or",) if self._process.fault_tree else ("and", "*")
        for position in blocks[0]:
            operation, _, _, event, levels, *_ = self._elements[position]
            is_switch = operation == "scale" and len(levels) == 2 and levels[0] == 0
            if not (operation in (*series, *CREWS) or is_switch or (event and event.stages <= 1)):
                return False
        return True

    def _can_share_a_queue(self, block: Block, queued: Sequence[int], takes_turns: bool) -> bool:
        """The listed order must only ever decide between blocks that are in the same state."""
        if sum(position in self._process.events for position in block) == 1:
            return True
        crew = self._elements[block[queued[0]]].arguments[0]
        return len(queued) == 1 and takes_turns and self._elements[crew].operation == "crew"


def _label(element: Element) -> Hashable:
    event = element.event._replace(rank=0) if element.event else None
    return element.operation, element.value, element.levels, event


def _queue_places(process: Process) -> dict[int, int]:
    """Number the members of each crew whose listed order matters, for priority or for a tie."""
    places: dict[int, int] = {}
    for crew, members in process.crews.items():
        if process.elements[crew].operation == "crew":
            events = process.events
            members = [
                member
                for member in members
                if events[member].can_fail_to_start or events[member].is_drawn
            ]
        places |= {member: place for place, member in enumerate(members)}
    return places


def _gates_with_tied_claims(process: Process) -> set[int]:
    """Return the gates that may want one spare at the same instant, when the first wins."""
    elements, tied = process.elements, set()
    drawn = {position for position, event in process.events.items() if event.is_drawn}
    drawn |= {position for position, event in process.events.items() if event.pinned == 0}
    for gates in process.claimants.values():
        inputs = {spare for gate in gates for spare in elements[gate].arguments}
        supports = [beneath(elements, [spare]) & process.events.keys() for spare in inputs]
        firsts = {elements[gate].arguments[0] for gate in gates}
        overlap = any(first & second for first, second in combinations(supports, 2))
        if overlap or len(firsts) < len(gates) or drawn & set().union(*supports):
            tied.update(gates)
    return tied
