"""Performs one task: reads its model, runs its command, and checks its requirements."""

import os
import sys
from collections.abc import Callable
from importlib import import_module
from typing import Any

from reliability_cli import progress
from reliability_cli.batch import spool
from reliability_cli.batch.tasks import BestSoFar, Outcome, Task, failure
from reliability_cli.engine.backends import selection
from reliability_cli.errors import LimitError, Problem, ReliabilityError, listed
from reliability_cli.results.ranking import ranked
from reliability_cli.results.result import Result

Sender = Callable[[list[Problem] | spool.Chunk | BestSoFar], None]


def exported(name: str) -> Any:
    return getattr(import_module("reliability_cli"), name)


def perform(task: Task, send: Sender) -> Outcome:
    """Never raises: whatever goes wrong is the outcome of this model alone.

    Warnings are sent as soon as they are known: they may explain a failure, or a limit that is met.
    """
    try:
        outcome = task.analysed or _analysed(task, send)
        for position in outcome.lazy_listings() if task.spools_listings else ():
            result = outcome.results[position]
            for chunk in spool.chunks(position, result.rows):
                send(chunk)
            result.rows = []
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


def _analysed(task: Task, send: Sender) -> Outcome:
    from reliability_cli.transform.resolve import resolve_data

    progress.report("reading")
    models = []
    for each in filter(None, (task.old, task)):
        models.append(each.model or exported("load")(each.path, **each.reading))
        send(list(resolve_data(models[-1]).warnings))
    if task.lacks_graphviz:
        from reliability_cli.commands.documents.draw import check_without_graphviz

        check_without_graphviz(models[0], task.options.get("view"))
    progress.report("analysing")
    with progress.keeping_best(lambda best: send(BestSoFar(_outcome(task, models, best, send)))):
        return _outcome(task, models, exported(task.command)(*models, **task.options), send)


def _outcome(task: Task, models: list[Any], results: list[Result], send: Sender) -> Outcome:
    for warning in filter(None, (each.about_sum(results) for each in task.requirements)):
        results[0].warnings.append(warning)
    send(list(dict.fromkeys(warning for result in results for warning in result.warnings)))
    for result in results:
        result.verdicts = [each.verdict(result) for each in task.requirements]
    misses = [
        verdict.miss if len(results) == 1 else f"{result.function}: {verdict.miss}"
        for result in results
        for verdict in result.verdicts
        if verdict.miss
    ]
    results = [ranked(result, task.sort, task.top) for result in results]
    holders: dict[str, list[str]] = {}
    for result in results:
        for note in result.notes:
            holders.setdefault(note, []).append(result.function)
    notes = [
        note if len(functions) == len(results) else f"{listed(functions)}: {note}"
        for note, functions in holders.items()
    ]
    notes = list(dict.fromkeys([*(note for each in models for note in each.notes), *notes]))
    files = tuple(path for each in models for path, _ in each.digests)
    return Outcome(results, notes, misses, _stop(task, results), files, selection.note())


def _stop(task: Task, results: list[Result]) -> LimitError | None:
    """An answer that is only the best so far comes with the error of the limit that stopped it."""
    problems = dict.fromkeys(each.stopped_by for each in results if each.stopped_by)
    if not problems:
        return None
    error = LimitError()
    error.problems = [
        each._replace(cause=f"{each.cause}, so the answer is the best so far") for each in problems
    ]
    error.locate(task.path)
    return error
