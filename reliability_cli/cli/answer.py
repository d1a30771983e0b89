"""All that a run has found, and what standard error and the exit status say of it."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from reliability_cli.batch.tasks import Outcome, Task
from reliability_cli.cli import messages
from reliability_cli.errors import InputError, Problem, listed
from reliability_cli.results.result import Result

_NAMES_IN_A_NOTE = 20  # These fill a few lines of a terminal.
_MISSED = 1  # This is the exit status of a missed requirement.


class Answer:
    """An answer is partial if a task has no outcome, because the run was interrupted."""

    def __init__(
        self,
        tasks: Sequence[Task],
        outcomes: Mapping[int, Outcome],
        option_warnings: Sequence[Problem],
    ) -> None:
        self.tasks = tasks
        self.finished = [(tasks[position], outcomes[position]) for position in sorted(outcomes)]
        self.unfinished = [task for position, task in enumerate(tasks) if position not in outcomes]
        self.warnings: list[tuple[Task | None, Problem]] = []
        self.warnings += [(None, warning) for warning in option_warnings]
        for task, outcome in self.finished:
            self.warnings += [(task, warning) for warning in outcome.warnings]

    def results(self, labelled: bool = False) -> list[Result]:
        """Return the results in the order of the tasks.

        If `labelled`, two files of one stem differ in `model`.
        """
        results: list[Result] = []
        for task, outcome in self.finished:
            if labelled and task.label != task.name:
                results += [replace(result, model=task.label) for result in outcome.results]
            else:
                results += outcome.results
        return results

    @property
    def partial_notice(self) -> str:
        names = ", ".join(task.label for task in self.unfinished)
        count = f"{len(self.unfinished):,} of {len(self.tasks):,} models"
        return f"interrupted with {count} unfinished: {names}"

    def status(self, is_strict: bool) -> int:
        statuses = [0]
        if is_strict and self.warnings:
            statuses.append(InputError.status)
        for _, outcome in self.finished:
            if outcome.error:
                statuses.append(outcome.error.status)
            elif outcome.misses:
                statuses.append(_MISSED)
        return max(statuses)

    def tell(self, is_quiet: bool, is_strict: bool) -> None:
        """Write the warnings, notes, misses and errors to standard error."""
        for _, warning in self.warnings:
            messages.say("warning", str(warning))
        if not is_quiet:
            self._tell_notes()
        failed = []
        for task, outcome in self.finished:
            for miss in outcome.misses:
                messages.say("missed", f"{task.label}: {miss}")
            if outcome.error:
                messages.error(outcome.error)
                failed.append(f"{task.label} ({outcome.error.kind})")
        if failed and len(self.tasks) > 1:
            count = f"{len(failed)} of {len(self.tasks)}"
            messages.say("error", f"{count} models failed: {', '.join(failed)}")
        if is_strict and self.warnings:
            messages.say("error", "with --strict, a warning counts as an error")
        if self.unfinished:
            messages.say("error", self.partial_notice)

    def _tell_notes(self) -> None:
        for note in dict.fromkeys(outcome.engine_note for _, outcome in self.finished):
            if note:
                messages.say("note", note)
        labels_by_note: dict[str, list[str]] = {}
        for task, outcome in self.finished:
            for note in outcome.notes:
                labels_by_note.setdefault(note, []).append(task.label)
        for note, labels in labels_by_note.items():
            whose = f"{listed(labels, _NAMES_IN_A_NOTE)}: " if len(self.tasks) > 1 else ""
            messages.say("note", whose + note)
