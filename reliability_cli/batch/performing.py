"""The work of one task: read its model, run its command, and check its requirements."""

import os
import sys
from collections.abc import Callable
from functools import partial
from importlib import import_module
from typing import Any

from reliability_cli import progress
from reliability_cli.batch import spool
from reliability_cli.batch.tasks import (
    ANALYSING,
    READING,
    BestSoFar,
    Outcome,
    Task,
    best_so_far_error,
    failure,
)
from reliability_cli.engine.backends import selection
from reliability_cli.engine.elimination import sharing
from reliability_cli.errors import LimitError, Problem, ReliabilityError, listed
from reliability_cli.render.alike import rows_needed
from reliability_cli.results.lint_requirements import about_requirements
from reliability_cli.results.ranking import ranked
from reliability_cli.results.result import Result

Sender = Callable[[list[Problem] | spool.Chunk | BestSoFar], None]


def exported(name: str) -> Any:
    return getattr(import_module("reliability_cli"), name)


def perform(task: Task, send: Sender) -> Outcome:
    """Return the outcome, and never raise: whatever goes wrong concerns this model alone.

    Warnings are sent as soon as they are known: they may explain a failure, or a limit that is met.
    """
    try:
        outcome = task.analysed or _analysed(task, send)
        if task.spools_listings:
            _send_listings(outcome, send)
        return outcome
    except ReliabilityError as error:
        return failure(task, error)
    except MemoryError:
        return failure(task, LimitError("the machine has run out of memory", "use fewer `jobs=`"))
    except Exception as error:
        if os.environ.get("RELIABILITY_DEBUG"):
            sys.excepthook(type(error), error, error.__traceback__)
        cause = f"the analysis stopped on {type(error).__name__}: {str(error)[:200]}"
        hint = "unless memory is short, this is our fault; RELIABILITY_DEBUG=1 shows where"
        return failure(task, ReliabilityError(cause, hint))


def _send_listings(outcome: Outcome, send: Sender) -> None:
    for position in outcome.lazy_listings():
        result = outcome.results[position]
        for chunk in spool.chunks(position, result.rows):
            send(chunk)
        result.rows = []


def _analysed(task: Task, send: Sender) -> Outcome:
    from reliability_cli.transform.resolve import resolve_data

    progress.report(READING)
    models = []
    sides = [task.old, task] if task.old else [task]
    for side in sides:
        model = side.model or exported("load")(side.path, **side.reading)
        send(list(resolve_data(model).warnings))
        models.append(model)
    if task.lacks_graphviz:
        from reliability_cli.commands.documents.draw import check_without_graphviz

        check_without_graphviz(models[0], task.options.get("view"))
    progress.report(ANALYSING)

    def keep(best: list[Result]) -> None:
        send(BestSoFar(_outcome(task, models, best, send)))

    with progress.keeping_best(keep), sharing.using(_resources(task)):
        results = exported(task.command)(*models, **task.options)
        return _outcome(task, models, results, send)


def _resources(task: Task) -> sharing.Resources:
    if task.scheduler is None:
        return sharing.Resources(task.cores, task.memory)
    from reliability_cli.batch.cluster_slices import shares_from

    return sharing.Resources(task.cores, task.memory, partial(shares_from, task.scheduler))


def _outcome(task: Task, models: list[Any], results: list[Result], send: Sender) -> Outcome:
    for warning in about_requirements(task.requirements, results):
        results[0].warnings.append(warning)
    send(list(dict.fromkeys(warning for result in results for warning in result.warnings)))
    for result in results:
        result.verdicts = [requirement.verdict(result) for requirement in task.requirements]
    misses = _misses(results)
    results = [_leading(result, task) for result in results]
    limits_reached = dict.fromkeys(result.stopped_by for result in results if result.stopped_by)
    error = best_so_far_error(task, limits_reached) if limits_reached else None
    files = tuple(path for model in models for path, _ in model.digests)
    return Outcome(results, _notes(models, results), misses, error, files, selection.note())


def _leading(result: Result, task: Task) -> Result:
    top = task.top
    if top and task.is_for_people:
        sort = task.sort or result.presentation.lead
        top = rows_needed(ranked(result, sort, None), top)
    return ranked(result, task.sort, top)


def _misses(results: list[Result]) -> list[str]:
    misses = []
    for result in results:
        whose = f"{result.function}: " if len(results) > 1 else ""
        misses += [whose + verdict.miss for verdict in result.verdicts if verdict.miss]
    return misses


def _notes(models: list[Any], results: list[Result]) -> list[str]:
    """List each note once, with its functions unless it holds for all."""
    notes = [note for model in models for note in model.notes]
    functions_by_note: dict[str, list[str]] = {}
    for result in results:
        for note in result.notes:
            functions_by_note.setdefault(note, []).append(result.function)
    for note, functions in functions_by_note.items():
        notes.append(note if len(functions) == len(results) else f"{listed(functions)}: {note}")
    return list(dict.fromkeys(notes))
