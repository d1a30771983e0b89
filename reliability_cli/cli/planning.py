"""A command's options, turned into a task for each model."""

import os
import unicodedata
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from reliability_cli import limits
from reliability_cli.batch.tasks import Limits, Task
from reliability_cli.cli import inputs, streams
from reliability_cli.cli.output import Output
from reliability_cli.errors import InputError, quoted
from reliability_cli.results.figures import parse_figures
from reliability_cli.results.measures import parse_measures
from reliability_cli.results.ranking import BY_SHARE
from reliability_cli.results.requirements import Requirement, with_required

_PASSED_TO_LOAD = (
    "p",
    "q",
    "rate",
    "probabilities",
    "working",
    "failed",
    "function",
    "fault",
    "inputs",
    "dont_care",
    "encoding",
    "order",
    "solver",
    "terminals",
    "failing",
    "histogram",
    "phase",
    "ignore_unknown",
)
_ASSIGNMENT_EXAMPLES = {"--state": "pump=1", "--set": "pump.mttr=8"}
_STANDARD_INPUT = "stdin"


def planned_tasks(
    command: str,
    options: dict[str, Any],
    ranks_rows: bool,
    per_model: Limits,
    output: Output,
    notes: list[str],
) -> list[Task]:
    """Take out the options on reading and ranking; the rest are those of every task."""
    for name in ("component", "containing"):  # The readers normalise the model's names too.
        if name in options:
            options[name] = [unicodedata.normalize("NFC", text) for text in options[name]]
    parse_measures(options.get("measures", ()))
    models = options.pop("models")
    if command == "compare" and (len(models) != 2 or any(map(os.path.isdir, models))):
        raise InputError("compare takes two files", "give the old model, and then the new one")
    paths = inputs.model_paths(models, bool(options["terminals"]), notes)
    reading = _keywords_of_load(command, options)
    reading["flight"] = options.pop("flight", None)
    old_data = options.pop("old_data", None)
    side_files = [old_data, reading["probabilities"], reading["data"], reading["upgrades"]]
    output.protect([*paths, *(path for path in side_files if path)])
    if options.pop("merge", False):
        paths, reading["merge"] = inputs.merged(paths)

    requirements = tuple(map(Requirement.parse, options.pop("require")))
    if command == "report":  # It finds the figures and gives the verdicts itself.
        options["require"] = [requirement.text for requirement in requirements]
    if "figure" in options and command != "report":
        asked = parse_figures(options["figure"])
        options["figure"] = with_required(asked, requirements, command != "uncertainty")
    if command == "curve":
        options["chart"] = bool(output.plot) or output.format == "table"
    sort = top = None
    if ranks_rows:
        sort, top = options.pop("sort"), options.pop("top")
    is_for_people = output.format in ("table", "markdown")
    if top and not sort and is_for_people:
        sort = BY_SHARE
    # A lone listing with no limit to keep is made as it is written, so that it starts at once.
    # One by `top` takes memory as it goes, for which there is always a limit.
    is_limited = len(paths) > 1 or any(per_model) or bool(options.get("top"))

    names = [_STANDARD_INPUT if path == "-" else path for path in paths]
    tasks = [
        Task(
            command,
            name,
            label,
            _with_content(reading, path),
            options,
            requirements,
            sort,
            top,
            spools_listings=is_limited and not output.formatter.only_summary,
            lacks_graphviz=output.lacks_graphviz,
            is_for_people=is_for_people,
        )
        for path, name, label in zip(paths, names, inputs.labels(names))
    ]
    if command == "compare":
        return [_comparison(tasks[0], tasks[1], old_data)]
    return tasks


def _keywords_of_load(command: str, options: dict[str, Any]) -> dict[str, Any]:
    reading = {name: options.pop(name) for name in _PASSED_TO_LOAD}
    reading["data"] = _only_parts_list(options.pop("data"), command)
    reading["states"] = _assignments(options.pop("states"), "--state")
    reading["input_p"] = _assignments(options.pop("input_p"), "--input-p") or None
    reading["set"] = _assignments(options.pop("set"), "--set")
    reading["upgrades"] = options.pop("upgrades", None)
    return reading


def _with_content(reading: dict[str, Any], path: str) -> dict[str, Any]:
    if path != "-":
        return reading
    return {**reading, "content": streams.read_input(limits.FILE_BYTES + 1)}


def _comparison(old: Task, new: Task, old_data: str | None) -> Task:
    if old_data:
        old = replace(old, reading={**old.reading, "data": old_data})
    return replace(new, old=old, label=new.name)


def _only_parts_list(paths: Sequence[str], command: str) -> str | None:
    if len(set(paths)) > 1:
        hint = "give the old one as --old-data" if command == "compare" else "join them in one list"
        raise InputError("--data is given twice", hint)
    return paths[0] if paths else None


def _assignments(texts: Sequence[str], flag: str) -> dict[str, str]:
    """Read each NAME=VALUE. Only --input-p may leave out the name."""
    values: dict[str, str] = {}
    for text in texts:
        name, _, value = text.rpartition("=")
        if not name and flag in _ASSIGNMENT_EXAMPLES:
            hint = f"write it like {_ASSIGNMENT_EXAMPLES[flag]}"
            raise InputError(f"{flag} {quoted(text)} names no component", hint)
        if values.setdefault(name, value) != value:
            for_name = f" for {quoted(name)}" if name else ""
            raise InputError(f"{flag} is given twice{for_name}", "keep one")
    return values
