"""Read a PLA file as functions of its inputs, or as a two-level circuit of unreliable gates."""

from collections import Counter
from pathlib import Path

from reliability_cli.errors import Problems, quoted
from reliability_cli.formats.parsing.source import Reading
from reliability_cli.formats.pla import meaning, syntax
from reliability_cli.formats.pla.syntax import Plane
from reliability_cli.model.components import Component, limit_components
from reliability_cli.model.expansion import cover_expression, two_level_circuit
from reliability_cli.model.model import Model
from reliability_cli.model.structures import Cover, Structure


def read(text: str, path: str, reading: Reading) -> Model:
    problems = Problems(path)
    plane = syntax.parse(text, problems, reading)
    sizes = [2] * (plane.binary_inputs or 0) + plane.part_sizes
    if not plane.output_names:  # In a .mv file, the outputs are the states of the last variable.
        plane.output_names = plane.state_names.pop(len(sizes), [])
    inputs = _names(plane, plane.input_names, len(sizes), ".ilb", problems, reading)
    functions = _names(plane, plane.output_names, plane.outputs or 0, ".ob", problems, reading)
    components = [
        Component(name, states=size, state_names=_state_names(plane, index, size, problems))
        for index, (name, size) in enumerate(zip(inputs, sizes))
    ]
    width = plane.input_width
    outputs = dict(zip(functions, meaning.outputs(plane, functions, reading, path)))
    cubes = tuple(row[:width] for row in plane.rows)
    structure: Structure = Cover(cubes, outputs)
    has_zeros = any(output.zeros is not None for output in outputs.values())
    if reading.fault and (plane.part_sizes or has_zeros):
        cause = "`fault=` needs a binary PLA whose rows give the 1s of its outputs"
        problems.add(cause, "write it with .type fd, and without .mv")
    problems.check()
    if reading.fault:
        limit_components(len(cubes) + len(outputs))
        structure = two_level_circuit(Cover(cubes, outputs), inputs, reading.fault)
        components = [Component(node.name) for node in structure.nodes if node.operation == "gate"]
        functions = ["circuit"]
    elif plane.part_sizes:
        structure = cover_expression(
            inputs, [plane.allowed_states(cube) for cube in cubes], outputs
        )
    return Model(Path(path).stem, path, tuple(components), structure, tuple(functions), plane.title)


def _names(
    plane: Plane,
    written: list[str],
    count: int,
    keyword: str,
    problems: Problems,
    reading: Reading,
) -> list[str]:
    prefix, what = ("x", "inputs") if keyword == ".ilb" else ("y", "outputs")
    line = plane.lines.get(keyword, 0)
    expected = plane.binary_inputs if keyword == ".ilb" else count
    if len(written) > count:
        cause = f"{keyword} gives {len(written)} names for {count} {what}"
        problems.add(cause, "remove the extra ones; a name has no blanks", line)
    elif 0 < len(written) < (expected or 0):
        reading.notes.append(
            f"{keyword} names {len(written)} of {count} {what}; "
            f"the rest are {prefix}{len(written) + 1}…"
        )
    names = written[:count] + [f"{prefix}{index + 1}" for index in range(len(written), count)]
    for name, times in Counter(names).items():
        if times > 1:
            problems.add(f"two {what} are named {quoted(name)}", "rename one", line)
    return names


def _state_names(plane: Plane, variable: int, size: int, problems: Problems) -> tuple[str, ...]:
    names = plane.state_names.get(variable, [])
    if names and not len(set(names)) == len(names) == size:
        cause = f".label needs {size} different names for variable {variable}"
        problems.add(cause, "name each state once", plane.lines[".label"])
    # Digits would be taken for the numbers of other states.
    return () if any(name.isdigit() for name in names) else tuple(names)
