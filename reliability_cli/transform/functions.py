"""Narrows a model to some of its functions."""

from collections.abc import Collection, Sequence
from dataclasses import replace

from reliability_cli.errors import InputError, quoted, suggestion
from reliability_cli.model.model import Model
from reliability_cli.model.structures import Circuit, Expression, Structure, named_positions


def select_functions(model: Model, names: Sequence[str]) -> Model:
    """Keep these functions. A circuit's outputs, and any block or gate, can be named too."""
    names = list(dict.fromkeys(names))
    if not names or names == list(model.functions):
        return model
    structure, level_names = model.structure, model.level_names
    if isinstance(structure, Circuit):
        _check(names, structure.outputs)
        structure = replace(structure, outputs={name: structure.outputs[name] for name in names})
        names = ["+".join(names)]
    elif not isinstance(structure, Expression):
        _check(names, model.functions)
    elif not set(names) <= set(model.functions):  # `narrowed` checks these, once there are copies
        level_names = ()
    return replace(model, structure=structure, functions=tuple(names), level_names=level_names)


def narrowed(
    structure: Structure, functions: Sequence[str], others: Collection[str] = ()
) -> Structure:
    """Give a root to each function that is a block or a gate. `others` are valid names too."""
    if not isinstance(structure, Expression) or all(name in structure.roots for name in functions):
        return structure
    roots = dict(structure.roots)
    for name, position in named_positions(structure.nodes).items():
        roots.setdefault(name, position)
    _check(functions, {**roots, **dict.fromkeys(others)})
    return replace(structure, roots=roots)


def _check(names: Sequence[str], known: Collection[str]) -> None:
    for name in names:
        if name not in known:
            raise InputError(f"there is no function {quoted(name)}", suggestion(name, known))
