"""The oracle's description of a model with standby groups, crews and ride-through."""

import json
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import product
from math import prod
from typing import NamedTuple


class Part(NamedTuple):
    rate: float = 0.0
    mttr: float = 0.0  # With 0 it is not repaired.
    dormancy: float = 0.0
    start_failure: float = 0.0
    capacity: int = 0
    q: float = 0.0  # This is a fixed probability, for a part with no rate.


class Vote(NamedTuple):
    need: int
    members: tuple[str, ...]


class Crew(NamedTuple):
    size: int
    members: tuple[str, ...]
    priority: bool = False


class Cause(NamedTuple):
    beta: float
    members: tuple[str, ...]

    @property
    def event(self):
        return f"[{' '.join(self.members)}]"


@dataclass(frozen=True)
class Plant:
    """A state is the set of failed events, with the queue of each crew that has one.

    The system is `top`. With a `demand`, it is the sum of the parts' capacities instead.
    A block named in `instances` is written as an instance of an assembly, and holds all the parts
    whose names start with its own and a dot.
    """

    parts: dict[str, Part]
    top: str = ""
    blocks: dict[str, Vote] = field(default_factory=dict)
    groups: dict[str, Vote] = field(default_factory=dict)
    crews: tuple[Crew, ...] = ()
    causes: tuple[Cause, ...] = ()
    ride_throughs: dict[str, float] = field(default_factory=dict)
    demand: int = 0
    instances: tuple[str, ...] = ()
    pinned: dict[str, bool] = field(default_factory=dict)  # True is failed.

    def what_if(self, name, failed):
        return replace(self, pinned=self.pinned | {name: failed})

    @cached_property
    def events(self):
        """Return the parts and the common causes, with the rates shared out."""
        events = dict(self.parts)
        for cause in self.causes:
            part = self.parts[cause.members[0]]
            events[cause.event] = Part(part.rate * cause.beta, part.mttr)
            for name in cause.members:
                events[name] = self.parts[name]._replace(rate=part.rate * (1 - cause.beta))
        return events

    def start(self):
        chances = {name: part.q for name, part in self.parts.items() if part.q}
        chances |= {name: float(failed) for name, failed in self.pinned.items()}
        queues = ((),) * len(self.crews)
        return {(frozenset(names), queues): chance for chance, names in _outcomes(chances)}

    def moves(self, state):
        down, queues = state
        idle = self._idle(down)
        for name, part in self.events.items():
            if name in self.pinned:
                continue
            if name not in down:
                rate = part.rate * (part.dormancy if name in idle else 1)
                for chance, target in self._after_failure(state, [name]):
                    yield rate * chance, target
            elif part.mttr and self._is_in_repair(name, state):
                rest = tuple(tuple(other for other in queue if other != name) for queue in queues)
                yield 1 / part.mttr, (down - {name}, rest)

    def failed(self, state):
        """Return the failed events, and the blocks and groups whose structure is failed."""
        down = state[0]
        return down | {name for name in self._votes if not self._is_sound(name, down)}

    def is_down(self, state, timed_out):
        down = state[0]
        if self.demand:
            sound = [part for name, part in self.parts.items() if self._is_sound(name, down)]
            return sum(part.capacity for part in sound) < self.demand
        return not self._is_sound(self.top, down, timed_out)

    @cached_property
    def can_stop(self):
        return set().union(*self._stopped_with.values())

    @cached_property
    def _votes(self):
        return self.blocks | self.groups

    def _is_sound(self, name, down, timed_out=None):
        if timed_out is not None and name in self.ride_throughs:
            return name not in timed_out
        if name in self._votes:
            need, members = self._votes[name]
            return sum(self._is_sound(member, down, timed_out) for member in members) >= need
        causes = [cause.event for cause in self.causes if name in cause.members]
        return down.isdisjoint([name, *causes])

    def _under(self, name, avoiding=None):
        if name == avoiding:
            return set()
        if name in self.parts:
            return {name}
        return set().union(*(self._under(member, avoiding) for member in self._votes[name].members))

    @cached_property
    def _stopped_with(self):
        """Return, for each member, the parts that nothing reaches but through it."""
        named = {member for vote in self._votes.values() for member in vote.members}
        roots = [name for name in self._votes if name not in named]
        if not self.demand:  # To name the members in place of their group is not to share them.
            roots.append(self.top)
        stopped = {}
        for group in self.groups.values():
            for member in group.members:
                shared = set().union(*(self._under(root, member) for root in roots))
                stopped[member] = self._under(member) - shared
        return stopped

    def _idle(self, down):
        idle = set()
        for need, members in self.groups.values():
            running = [member for member in members if self._is_sound(member, down)][:need]
            for member in set(members) - set(running):
                idle |= self._stopped_with[member]
        return idle

    def _after_failure(self, state, names):
        """Fail these at once, and then whatever fails to start. Ties queue as a crew lists them."""
        if not names:
            yield 1.0, state
            return
        down, queues = state[0] | set(names), list(state[1])
        for place, crew in enumerate(self.crews):
            if not crew.priority:
                queues[place] += tuple(name for name in crew.members if name in names)
        started = self._idle(state[0]) - self._idle(down) - down - set(self.pinned)
        chances = {name: self.parts[name].start_failure for name in sorted(started)}
        for chance, failing in _outcomes(chances):
            for later, target in self._after_failure((down, tuple(queues)), failing):
                yield chance * later, target

    def _is_in_repair(self, name, state):
        for crew, queue in zip(self.crews, state[1]):
            if name in crew.members:
                if crew.priority:
                    waiting = state[0] - set(self.pinned)
                    queue = [member for member in crew.members if member in waiting]
                return name in queue[: crew.size]
        return True

    def yaml(self):
        document = {"components": {}, "assemblies": {}, "blocks": {}}
        for name in self.instances:
            document["components"][name] = {"use": f"kind_{name}"}
            structure = _expression(self.blocks[name]).replace(f"{name}.", "")
            document["assemblies"][f"kind_{name}"] = {"components": {}, "structure": structure}
        for name, part in self.parts.items():
            instance, _, short_name = name.rpartition(".")
            holder = document["assemblies"][f"kind_{instance}"] if instance else document
            data = {key: value for key, value in part._asdict().items() if value}
            holder["components"][short_name] = data
        for name, vote in self.blocks.items():
            if name not in self.instances:
                document["blocks"][name] = {"structure": _expression(vote)}
        for name, delay in self.ride_throughs.items():
            document["blocks"][name]["ride_through"] = delay
        document["standby"] = {name: vote._asdict() for name, vote in self.groups.items()}
        document["crews"] = {f"crew{n}": crew._asdict() for n, crew in enumerate(self.crews)}
        causes = {f"cause{n}": cause._asdict() for n, cause in enumerate(self.causes)}
        document["common_causes"] = causes
        producers = [name for name, part in self.parts.items() if part.capacity]
        document["structure"] = " + ".join(producers) if self.demand else self.top
        return "".join(f"{key}: {json.dumps(value)}\n" for key, value in document.items() if value)


def _expression(vote):
    return f"atleast({vote.need}, {', '.join(vote.members)})"


def _outcomes(chances):
    """Yield each set of these independent events that can happen, with its probability."""
    for happens in product((False, True), repeat=len(chances)):
        chance = prod(p if does else 1 - p for p, does in zip(chances.values(), happens))
        if chance:
            yield chance, [name for name, does in zip(chances, happens) if does]
