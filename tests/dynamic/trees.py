"""The oracle's description of a dynamic fault tree, whose events are not repaired."""

import json
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import pairwise
from typing import ClassVar, NamedTuple

SPARES = ("wsp", "csp", "hsp")


class Event(NamedTuple):
    rate: float
    dormancy: float = 0.0
    stages: int = 1


class Gate(NamedTuple):
    kind: str  # This is `vote`, `pand`, `por` or one of SPARES.
    inputs: tuple[str, ...]
    least: int = 1  # A vote fails once this many inputs have.


class Dependency(NamedTuple):
    trigger: str
    dependents: tuple[str, ...]
    probability: float = 1.0


class Restriction(NamedTuple):
    kind: str
    inputs: tuple[str, ...]


class State(NamedTuple):
    stages: tuple[int, ...]  # Each event has passed this many.
    failed: frozenset[str]  # These are events and gates.
    out_of_order: frozenset[str]  # These gates can no longer fail.
    claims: frozenset[tuple[str, str]]  # Each is a spare gate with an input that it has used.
    dormant: frozenset[str]  # These are events and gates.
    due: frozenset[tuple[int, int]] = frozenset()  # Each is a dependency with a dependent's place.


@dataclass(frozen=True)
class Tree:
    """Each gate stands after its inputs in `gates`."""

    events: dict[str, Event]
    gates: dict[str, Gate]
    top: str
    dependencies: tuple[Dependency, ...] = ()
    restrictions: tuple[Restriction, ...] = ()
    pinned: dict[str, bool] = field(default_factory=dict)  # True is failed.

    ride_throughs: ClassVar[dict[str, float]] = {}

    def what_if(self, name, failed):
        return replace(self, pinned=self.pinned | {name: failed})

    def start(self):
        claims = frozenset((name, gate.inputs[0]) for name, gate in self._spares.items())
        dormant = set().union(*self._modules.values())
        for module in self._modules.values():
            if module & self._module(self.top):
                dormant -= module
        dormant = self._still_dormant(dormant, claims, set())
        new = State((0,) * len(self.events), frozenset(), frozenset(), claims, dormant)
        state = self._settled(new, [name for name, failed in self.pinned.items() if failed])
        start = {}
        for chance, target in self._after_dependencies(new, state):
            start[target] = start.get(target, 0) + chance
        return start

    def moves(self, state):
        for place, (name, event) in enumerate(self.events.items()):
            if name in state.failed or name in self.pinned:
                continue
            rate = event.rate * (event.dormancy if name in state.dormant else 1)
            if state.stages[place] + 1 < event.stages:
                stages = list(state.stages)
                stages[place] += 1
                yield rate, state._replace(stages=tuple(stages))
                continue
            for chance, target in self._after_dependencies(state, self._tried(state, name)):
                yield rate * chance, target

    def failed(self, state):
        return state.failed

    def is_down(self, state, timed_out):
        return self.top in state.failed

    @cached_property
    def _spares(self):
        return {name: gate for name, gate in self.gates.items() if gate.kind in SPARES}

    def _module(self, name):
        if name in self.events or name in self._spares:
            return {name}
        return {name}.union(*(self._module(child) for child in self.gates[name].inputs))

    @cached_property
    def _modules(self):
        return {name: self._module(name) for gate in self._spares.values() for name in gate.inputs}

    def _still_dormant(self, dormant, claims, failed):
        for name in reversed(self._spares):
            for gate, used in claims:
                if gate == name and gate not in dormant and used not in failed:
                    dormant = dormant - self._modules[used]
        return frozenset(dormant)

    def _settled(self, state, names):
        failed = set(state.failed) | set(names)
        out_of_order, claims = set(state.out_of_order), set(state.claims)
        for name, gate in self.gates.items():
            if name in failed or name in out_of_order:
                continue
            inputs = [child in failed for child in gate.inputs]
            if gate.kind == "vote":
                fails = sum(inputs) >= gate.least
            elif gate.kind == "pand":
                fails = all(inputs)
                if any(right and not left for left, right in pairwise(inputs)):
                    out_of_order.add(name)
            elif gate.kind == "por":
                fails = inputs[0]
                if any(inputs) and not fails:
                    out_of_order.add(name)
            else:
                fails = False
                if all(used in failed for owner, used in claims if owner == name):
                    taken = failed | {used for _, used in claims}
                    free = [child for child in gate.inputs if child not in taken]
                    claims.update((name, child) for child in free[:1])
                    fails = not free
            if fails:
                failed.add(name)
        stages = [0 if name in failed else n for name, n in zip(self.events, state.stages)]
        dormant = self._still_dormant(state.dormant, claims, failed)
        sets = map(frozenset, (failed, out_of_order, claims))
        return State(tuple(stages), *sets, dormant, state.due)

    def _tried(self, state, name):
        """Fail the event, unless that breaks a restriction."""
        target = self._settled(state, [name])
        for kind, inputs in self.restrictions:
            for place, child in enumerate(inputs):
                if child in state.failed or child not in target.failed:
                    continue
                if kind == "seq" and place and inputs[place - 1] not in target.failed:
                    return state
                if kind == "mutex" and len(target.failed.intersection(inputs)) > 1:
                    return state
        return target

    def _after_dependencies(self, before, state):
        """Draw for each new trigger, and fail the first dependent that is due and is allowed to."""
        outcomes = [(1.0, state.due)]
        for number, (trigger, dependents, probability) in enumerate(self.dependencies):
            if trigger in state.failed and trigger not in before.failed:
                more = {(number, place) for place in range(len(dependents))}
                passed = [(chance * probability, due | more) for chance, due in outcomes]
                spared = [(chance * (1 - probability), due) for chance, due in outcomes]
                outcomes = [outcome for outcome in passed + spared if outcome[0]]
        for chance, due in outcomes:
            names = {key: self.dependencies[key[0]].dependents[key[1]] for key in sorted(due)}
            left = [key for key, name in names.items() if name not in {*state.failed, *self.pinned}]
            current = state._replace(due=frozenset(left))
            targets = (self._tried(current, names[key]) for key in left)
            target = next((target for target in targets if target != current), None)
            if target is None:
                yield chance, current
                continue
            for later, last in self._after_dependencies(current, target):
                yield chance * later, last

    def galileo(self):
        lines = [f'toplevel "{self.top}"']
        for name, gate in self.gates.items():
            kind = f"{gate.least}of{len(gate.inputs)}" if gate.kind == "vote" else gate.kind
            lines.append(_line(name, kind, gate.inputs))
        for number, (trigger, dependents, probability) in enumerate(self.dependencies):
            kind = "fdep" if probability == 1 else f"pdep={probability}"
            lines.append(_line(f"dependency{number}", kind, [trigger, *dependents]))
        for number, (kind, inputs) in enumerate(self.restrictions):
            lines.append(_line(f"restriction{number}", kind, inputs))
        for name, event in self.events.items():
            stages = f" phases={event.stages}" if event.stages > 1 else ""
            lines.append(f'"{name}" lambda={event.rate}{stages} dorm={event.dormancy}')
        return "".join(f"{line};\n" for line in lines)

    def yaml(self):
        """Write a tree that has only votes, `pand` and `por`."""
        gates = {}
        for name, gate in self.gates.items():
            opening = f"atleast({gate.least}, " if gate.kind == "vote" else f"{gate.kind}("
            gates[name] = f"{opening}{', '.join(gate.inputs)})"
        components = {}
        for name, event in self.events.items():
            erlang = {"distribution": "gamma", "shape": event.stages, "scale": 1 / event.rate}
            components[name] = erlang if event.stages > 1 else {"rate": event.rate}
        tree = {"top": self.top, "gates": gates}
        return f"components: {json.dumps(components)}\nfault_tree: {json.dumps(tree)}\n"


def _line(name, kind, inputs):
    return f'"{name}" {kind} ' + " ".join(f'"{child}"' for child in inputs)
