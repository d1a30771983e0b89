"""Flatten a BLIF model: each `.subckt` becomes a copy of its model's gates."""

from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import replace

from reliability_cli import limits
from reliability_cli.errors import Place, Problems, listed, quoted
from reliability_cli.formats.netlists import covers
from reliability_cli.formats.netlists.blif_syntax import Body, Gate
from reliability_cli.model.dependencies import dependency_order


def used_models(top: Body, models: Mapping[str, Body], problems: Problems) -> dict[str, Body]:
    """Return the models below `top`, inner ones first, and check that they can be flattened."""
    used: dict[str, Body] = {}
    ports: dict[str, dict[str, int]] = {}
    waiting = [top]
    for body in waiting:  # grows as it is walked
        for cause, hint, _, line in body.refused:
            problems.add(cause, hint, line)
        for instance in body.instances:
            if instance.model not in models:
                cause = f"there is no model {quoted(instance.model)}, and no library is read"
                hint = f"define it with .model and .names; the models are {listed(list(models))}"
                problems.add(cause, hint, instance.line)
                continue
            inner = models[instance.model]
            if inner.name not in used:
                used[inner.name] = inner
                ports[inner.name] = dict([*inner.inputs, *inner.outputs])
                waiting.append(inner)
            for port in instance.pins:
                if port not in ports[inner.name]:
                    cause = f"the model {quoted(inner.name)} has no port {quoted(port)}"
                    hint = f"its ports are {listed(list(ports[inner.name]))}"
                    problems.add(cause, hint, instance.line)
    problems.check()

    def references(body: Body) -> list[tuple[str, Place]]:
        return [(instance.model, Place("", instance.line)) for instance in body.instances]

    return {name: used[name] for name in dependency_order(used, references, "model")}


def flattened(top: Body, used: Mapping[str, Body]) -> list[Gate]:
    """Return all the gates. The inner signals of the second `adder` are `adder[2].…`."""
    _limit_size(top, used)
    gates, taken = list(top.gates), set(signals(top)) | dict([*top.inputs, *top.outputs]).keys()
    copies = [(top, "", {name: name for name in taken})]
    while copies:
        body, prefix, outer = copies.pop()
        counts: Counter[str] = Counter()
        for instance in body.instances:
            counts[instance.model] += 1
            name = instance.name or f"{instance.model}[{counts[instance.model]}]"
            path = f"{prefix}{name}."
            what, hint = "characters in the path of a .subckt", "flatten the circuit first"
            limits.enforce(len(path), limits.INSTANCE_PATH, what, hint, line=instance.line)
            model = used[instance.model]
            names = {port: outer[signal] for port, signal in instance.pins.items()}
            for signal in signals(model):
                if signal not in names:
                    names[signal] = _unused_name(path, signal, taken)
            for gate in model.gates:
                inputs = [names[signal] for signal in gate.inputs]
                gates.append(replace(gate, inputs=inputs, output=names[gate.output]))
            copies.append((model, path, names))
    return gates


def _limit_size(top: Body, used: Mapping[str, Body]) -> None:
    """Check the size before any copy is made, as copies can multiply."""
    sizes: dict[str, int] = {}
    for body in [*used.values(), top]:
        size = sum(covers.size(len(gate.inputs), gate.cubes) for gate in body.gates)
        size += sum(1 + len(instance.pins) + sizes[instance.model] for instance in body.instances)
        covers.limit_size(size)
        sizes[body.name] = size


def signals(body: Body) -> Iterator[str]:
    for gate in body.gates:
        yield from gate.inputs
        yield gate.output
    for instance in body.instances:
        yield from instance.pins.values()


def _unused_name(path: str, signal: str, taken: set[str]) -> str:
    """A file may itself use a name such as `adder[2].sum`, or give two instances one name."""
    name, number = path + signal, len(taken)
    while name in taken:
        name, number = f"{path}{number}.{signal}", number + 1
    taken.add(name)
    return name
