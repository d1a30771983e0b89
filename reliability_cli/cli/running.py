"""The run of a command: its tasks are performed, and their answer gives the exit status."""

from contextlib import suppress
from typing import Any

from reliability_cli.batch import machine, pool
from reliability_cli.batch.tasks import Limits, Outcome, Task
from reliability_cli.cli import interrupts, messages
from reliability_cli.cli.answer import Answer
from reliability_cli.cli.output import Output
from reliability_cli.cli.planning import planned_tasks
from reliability_cli.errors import Problem


def run(command: str, options: dict[str, Any], ranks_rows: bool = False) -> int:
    """Take out the shared options; those that are left go to the command's function."""
    output = Output(
        command,
        options.pop("format_"),
        options.pop("output"),
        options.pop("summary", False),
        options.pop("plot", None),
    )
    per_model = Limits(options.pop("timeout"), options.pop("max_memory"))
    jobs, scheduler = options.pop("jobs"), options.pop("scheduler")
    is_quiet, is_strict = options.pop("quiet"), options.pop("strict")
    logs_progress = options.pop("progress")
    notes: list[str] = []
    tasks = planned_tasks(command, options, ranks_rows, per_model, output, notes)
    if not is_quiet:
        for note in notes:
            messages.say("note", note)
    output.expect(len(tasks))

    progress = messages.Progress(tasks, logs_progress, is_quiet)
    outcomes: dict[int, Outcome] = {}
    try:
        with suppress(KeyboardInterrupt):  # The answer is then partial.
            if scheduler:
                from reliability_cli.batch import cluster

                cluster.run(tasks, scheduler, per_model, outcomes, progress)
            else:
                pool.run(tasks, jobs or machine.cores(), per_model, outcomes, progress)
    finally:
        progress.clear()
    # A batch's results are all there, and a file takes them without keeping anyone waiting.
    with interrupts.deferred(len(tasks) > 1 and output.is_file):
        answer = Answer(tasks, outcomes, _warnings_on_requirements(tasks[0]))
        for outcome in outcomes.values():
            output.protect(outcome.files)
        try:
            output.write(answer)
        finally:
            answer.tell(is_quiet, is_strict)
            if output.remark:
                messages.say("error", output.remark)
    if answer.unfinished:
        raise KeyboardInterrupt
    return answer.status(is_strict)


def _warnings_on_requirements(task: Task) -> list[Problem]:
    max_order, has_cutoff = task.options.get("max_order"), bool(task.options.get("cutoff"))
    warnings = [requirement.warning(max_order, has_cutoff) for requirement in task.requirements]
    return [warning for warning in warnings if warning]
