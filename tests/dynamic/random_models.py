"""Seeded small models with dynamics. `python -m tests.dynamic.random_models plant 7` shows one."""

import random
import sys
from dataclasses import replace

from tests.dynamic.plants import Cause, Crew, Part, Plant, Vote
from tests.dynamic.trees import SPARES, Dependency, Event, Gate, Restriction, Tree


def random_plant(seed, repaired=None, ride_through=False):
    """With `repaired` True all the parts are repaired, with False none, and else perhaps some."""
    rng = random.Random(f"plant {seed}")
    share_repaired = rng.choice([0, 0.6, 1, 1]) if repaired is None else float(repaired)
    parts = _parts(rng, share_repaired, may_be_fixed=repaired is None)
    if not ride_through and rng.random() < 0.15:
        plant = _production(rng, parts)
    else:
        plant = _structured(rng, parts)
    plant = replace(plant, crews=_crews(rng, plant.parts), causes=_causes(rng, plant.parts))
    if ride_through:
        plant = _with_ride_throughs(rng, plant)
    parts = dict(plant.parts)
    in_causes = {name for cause in plant.causes for name in cause.members}
    for name in parts.keys() - plant.can_stop - in_causes:
        parts[name] = parts[name]._replace(dormancy=0, start_failure=0)
    return replace(plant, parts=parts)


def _parts(rng, share_repaired, may_be_fixed):
    parts, part = {}, None
    for number in range(rng.randint(3, 6)):
        if part is None or rng.random() < 0.55:  # The others are alike, so that they get counted.
            part = Part(
                rate=rng.choice([0.05, 0.1, 0.2, 0.35, 0.6]),
                mttr=rng.choice([0.5, 1, 2.5]) if rng.random() < share_repaired else 0,
                dormancy=rng.choice([0, 0, 0.25, 1]),
                start_failure=rng.choice([0, 0, 0.1, 0.3]),
            )
            if may_be_fixed and rng.random() < 0.05:
                part = Part(q=0.2)
        parts[f"x{number}"] = part
    return parts


def _production(rng, parts):
    parts = {name: part._replace(capacity=rng.choice([20, 20, 50])) for name, part in parts.items()}
    members = tuple(rng.sample(list(parts), rng.randint(2, len(parts))))
    demand = sum(part.capacity for part in rng.sample(list(parts.values()), 2))
    groups = {"g": Vote(rng.randint(1, len(members) - 1), members)}
    others = [name for name in parts if name not in members]
    if others and rng.random() < 0.5:
        groups["outer"] = Vote(1, (others[0], "g"))
    return Plant(parts, groups=groups, demand=demand)


def _structured(rng, parts):
    """Join the parts into blocks and groups until one is left. Some blocks share an input."""
    blocks, groups, instances = {}, {}, []
    if len(parts) > 3 and rng.random() < 0.25:
        for instance in ("t0", "t1"):
            names = [name for name in parts if "." not in name][:2]
            parts = parts | {f"{instance}.{name}": parts[name] for name in names}
            parts = {name: part for name, part in parts.items() if name not in names}
            members = tuple(f"{instance}.{name}" for name in names)
            blocks[instance] = Vote(rng.choice([1, 2, 2]), members)
            instances.append(instance)
    loose = [name for name in parts if "." not in name] + instances
    joined = []
    while len(loose) > 1:
        size = min(rng.choice([2, 2, 3, 4]), len(loose))
        first = rng.randint(0, len(loose) - size)
        members = loose[first : first + size]
        if rng.random() < 0.3:
            rng.shuffle(members)
        name = f"n{len(blocks) + len(groups)}"
        loose[first : first + size] = [name]
        if rng.random() < 0.55 or (len(loose) == 1 and not groups):
            groups[name] = Vote(rng.randint(1, size - 1), tuple(members))
        else:
            shared = [rng.choice(joined)] if joined and rng.random() < 0.35 else []
            blocks[name] = Vote(rng.randint(1, size + len(shared)), (*members, *shared))
        joined += members
    return Plant(parts, loose[0], blocks, groups, instances=tuple(instances))


def _crews(rng, parts):
    names = [name for name, part in parts.items() if part.mttr]
    if rng.random() < 0.5:
        rng.shuffle(names)
    crews = []
    while len(names) > 1 and rng.random() < 0.6:
        count = rng.randint(2, min(4, len(names)))
        crews.append(Crew(rng.randint(1, count - 1), tuple(names[:count]), rng.random() < 0.4))
        names = names[count:]
    return tuple(crews)


def _causes(rng, parts):
    part = rng.choice(list(parts.values()))
    alike = tuple(name for name in parts if parts[name] == part)[:3]
    if len(alike) > 1 and part.rate and rng.random() < 0.4:
        return (Cause(0.2, alike),)
    return ()


def _with_ride_throughs(rng, plant):
    """Put a ride-through on the whole, or on one or two inputs of a new top."""
    if rng.random() < 0.4:
        blocks = plant.blocks | {"r0": Vote(1, (plant.top,))}
        return replace(plant, top="r0", blocks=blocks, ride_throughs={"r0": 0.4})
    other = rng.choice([name for name in plant.parts if "." not in name] or plant.instances)
    blocks = plant.blocks | {"r0": Vote(1, (plant.top,)), "r1": Vote(1, (other,))}
    blocks["whole"] = Vote(rng.randint(1, 2), ("r0", "r1"))
    delays = rng.choice([{"r0": 0.4}, {"r1": 0.7}, {"r0": 0.4, "r1": 0.7}])
    return replace(plant, top="whole", blocks=blocks, ride_throughs=delays)


def random_tree(seed, only_order=False):
    """With `only_order` its dynamic gates are `pand` and `por`, which YAML has too."""
    rng = random.Random(f"tree {seed}")
    events, event = {}, None
    for number in range(rng.randint(3, 7)):
        if event is None or rng.random() < 0.6:
            rate, dormancy = rng.choice([0.1, 0.2, 0.35, 0.6]), rng.choice([0, 0.25, 1])
            event = Event(rate, dormancy, rng.choice([1] * 9 + [2]))
        events[f"e{number}"] = event
    kinds = ["vote", "pand", "por"] if only_order else ["vote", "vote", "pand", "por", *SPARES]
    gates, top = _gates(rng, list(events), kinds)
    if only_order:
        return Tree(events, gates, top)
    dependencies, restrictions = [], []
    while len(dependencies) < 3 and rng.random() < 0.35:
        trigger = rng.choice([*events, *gates, "outside"])
        if trigger == "outside":
            events[trigger] = Event(0.15, 1)
        others = [name for name in events if name != trigger]
        dependents = tuple(rng.sample(others, rng.randint(1, 2)))
        dependencies.append(Dependency(trigger, dependents, rng.choice([1, 1, 0.3])))
    while len(restrictions) < 2 and rng.random() < 0.2:
        inputs = tuple(rng.sample(list(events), rng.randint(2, 3)))
        restrictions.append(Restriction(rng.choice(["seq", "seq", "mutex"]), inputs))
    return Tree(events, gates, top, tuple(dependencies), tuple(restrictions))


def _gates(rng, loose, kinds):
    """Join the events into gates until one is left. Some gates share an input, or a spare."""
    gates, joined, spares = {}, [], []
    while len(loose) > 1:
        kind = rng.choice(kinds)
        is_sharing = kind in SPARES and spares and rng.random() < 0.7
        size = min(rng.choice([1, 1, 2] if is_sharing else [2, 2, 3]), len(loose))
        first = rng.randint(0, len(loose) - size)
        inputs = loose[first : first + size]
        shared = []
        if is_sharing:
            shared = [rng.choice(spares)]
        elif kind not in SPARES and joined and rng.random() < 0.35:
            shared = [rng.choice(joined)]
        name = f"g{len(gates)}"
        loose[first : first + size] = [name]
        joined += inputs
        if kind in SPARES:
            spares += inputs[1:]
        inputs += shared
        if kind not in SPARES:
            rng.shuffle(inputs)
        gates[name] = Gate(kind, tuple(inputs), rng.randint(1, len(inputs)))
    return gates, loose[0]


if __name__ == "__main__":
    kind, number = sys.argv[1:]
    print(random_plant(number).yaml() if kind == "plant" else random_tree(number).galileo())
