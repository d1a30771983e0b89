"""A model as a file of YAML or Open-PSA."""

import os
from dataclasses import fields
from types import ModuleType

from reliability_cli.errors import ReliabilityError, listed, quoted
from reliability_cli.formats import registry
from reliability_cli.formats.openpsa import writer as open_psa
from reliability_cli.formats.parsing.source import Reading
from reliability_cli.formats.parsing.writing import KEEP_YAML, NOT_CONTENT, refusal
from reliability_cli.formats.yaml import writer as yaml
from reliability_cli.model.dynamics import Dynamics
from reliability_cli.model.model import Model
from reliability_cli.render import files
from reliability_cli.results.result import Result, Results
from reliability_cli.transform.resolve import resolve_data
from reliability_cli.transform.scenario import with_scenario

WRITERS: dict[str, tuple[ModuleType, str]] = {
    "yaml": (yaml, ".yaml"),
    "open-psa": (open_psa, ".xml"),
}


def convert(
    model: Model, output: str | os.PathLike[str] | None = None, *, to: str | None = None
) -> Results:
    """Return one result, with the file as `text`. Its `notes` say what had to be changed.

    The format is told by the suffix of `output`, which is then written, or by `to`: "yaml" or
    "open-psa". The options with which the model was loaded are part of what is written.

    The summary has `format`. There are no rows.
    """
    system = resolve_data(model)
    path = None if output is None else os.fspath(output)
    target = registry.target_of(path, to)
    writer, suffix = WRITERS[target]
    notes: list[str] = []
    if path is not None:
        files.check_writable(path)
        files.check_not_among(path, [source for source, _ in model.digests])
    try:
        if system.dynamics is not None and "dynamic_values" not in writer.FIELDS:
            raise refusal(writer.TARGET, listed(_dynamic_parts(system.dynamics)), KEEP_YAML)
        _check_fields(model, writer)
        plain = with_scenario(model, writer.keeps_copies(model), notes)
        text = writer.write(plain, notes)
        _read_back(plain, text, suffix, notes)
    except ReliabilityError as error:
        error.locate(model.path)
        raise
    if path is not None:
        with files.replacing(path) as file:
            file.write(text + "\n")
    result = Result(model.name, model.path, "+".join(model.functions), {"format": target})
    result.text, result.notes = text, list(dict.fromkeys(notes))
    result.presentation.title, result.warnings = model.title, list(system.warnings)
    return Results([result])


def _dynamic_parts(dynamics: Dynamics) -> list[str]:
    """Name one part of each kind that makes the components dependent."""
    parts = [f"the standby group {quoted(group.name)}" for group in dynamics.groups[:1]]
    parts += [f"the crew {quoted(crew.name)}" for crew in dynamics.crews[:1]]
    parts += [f"the ride-through of {quoted(name)}" for name in list(dynamics.ride_throughs)[:1]]
    parts += [f"the dependency {quoted(fdep.name)}" for fdep in dynamics.dependencies[:1]]
    parts += [f"the {rule.kind} {quoted(rule.name)}" for rule in dynamics.restrictions[:1]]
    operations = {node.operation for node in dynamics.logic.nodes}
    parts += [f"a {gate} gate" for gate in ("pand", "por", "spare") if gate in operations]
    return parts or ["a ride-through"]


def _check_fields(model: Model, writer: ModuleType) -> None:
    """Whatever a writer does not know is refused, so that nothing is dropped unnoticed."""
    for name in (field.name for field in fields(model)):
        if name not in (*NOT_CONTENT, *writer.FIELDS) and getattr(model, name):
            hint = writer.REFUSED.get(name, "remove them")
            raise refusal(writer.TARGET, f"the model's {name.replace('_', ' ')}", hint)


def _read_back(model: Model, text: str, suffix: str, notes: list[str]) -> None:
    """A file that would not open, as when it passes a reader's limit, is never written."""
    reading = Reading(histogram="weights")
    try:
        written = registry.read(f"converted{suffix}", text.encode(), reading)
        warnings = [*reading.warnings, *resolve_data(written).warnings]
    except ReliabilityError as error:
        problem = error.problems[0]
        cause = f"the converted file could not be read: {problem.cause}"
        raise type(error)(cause, problem.hint) from error
    if len(written.functions) != len(model.functions):
        notes.append(f"the converted file's top events are {listed(written.functions)}")
    known = {warning.cause for warning in resolve_data(model).warnings}
    if new := [warning.cause for warning in warnings if warning.cause not in known]:
        notes.append(f"reading the converted file gives warnings, such as: {new[0]}")
