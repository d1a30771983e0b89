"""An answer as text in one format. A partial answer says so in each."""

from dataclasses import replace
from typing import Any, NamedTuple, TextIO

from reliability_cli.batch.tasks import Task
from reliability_cli.cli.answer import Answer
from reliability_cli.cli.spelling import respelled
from reliability_cli.render.selection import is_all_summary
from reliability_cli.render.tabular import delimited, strict_json
from reliability_cli.render.text import inert
from reliability_cli.results.result import Result

# These commands write a text, in which a comment starts with this mark.
_TEXT_COMMANDS = {"formula": "#", "draw": "//", "report": "", "convert": ""}
_COMMENT_MARKS = {"latex": "%", "matlab": "%"}
_UNFINISHED = "the run was interrupted before this model was finished"


class Formatter(NamedTuple):
    command: str
    format: str
    only_summary: bool

    def write(self, answer: Answer, out: Any) -> None:
        results = self._results(answer)
        notice = f"PARTIAL ANSWER, {inert(answer.partial_notice)}" if answer.unfinished else ""
        if self.format == "json":
            errors, warnings, verdicts = _errors(answer), _warnings(answer), _requirements(answer)
            strict_json.write(self.command, results, errors, out, warnings, bool(notice), verdicts)
        elif self.command in _TEXT_COMMANDS:
            self._write_texts(results, notice, out)
        elif self.format in ("csv", "tsv"):
            unfinished = [task.label for task in answer.unfinished]
            delimited.write(results, out, "," if self.format == "csv" else "\t", unfinished)
        elif self.format == "markdown":
            from reliability_cli.render.tabular import markdown

            markdown.write(results, out, notice, [entry["message"] for entry in _warnings(answer)])
        else:
            from reliability_cli.render.terminal import writer

            if notice:
                out.write(f"{notice}\n\n")
            writer.write(results, out)

    def _results(self, answer: Answer) -> list[Result]:
        results = answer.results(labelled=self.format != "json")  # JSON has `path` for that.
        if self.command == "report":
            from reliability_cli.render.html.page import with_notes_rewritten

            results = [
                replace(result, text=with_notes_rewritten(result.text, respelled))
                for result in results
            ]
        if self.only_summary:
            results = [self._without_rows(result) for result in results]
        return results

    def _without_rows(self, result: Result) -> Result:
        if self.command == "availability" and self.format == "json" and is_all_summary(result):
            return result  # A binary system's availability is all summary, though it is a row.
        return replace(result, columns=(), rows=[])

    def _write_texts(self, results: list[Result], notice: str, out: TextIO) -> None:
        for position, result in enumerate(results):
            language = result.summary.get("language", "")
            mark = _COMMENT_MARKS.get(language, _TEXT_COMMANDS[self.command])
            if position:
                out.write("\n")
            elif notice:
                out.write(f"{mark} {notice}\n\n")
            if len(results) > 1 or notice:
                out.write(f"{mark} {inert(result.model)}: {inert(result.function)}\n")
            out.write(result.text + "\n")


def _errors(answer: Answer) -> list[dict[str, str]]:
    failures = []
    for task, outcome in answer.finished:
        if outcome.error:
            failures.append((task, outcome.error.kind, respelled(str(outcome.error))))
    for task in answer.unfinished:
        failures.append((task, "interrupted", f"{task.path}: {_UNFINISHED}."))
    return [
        {"model": task.name, "path": task.path, "kind": kind, "message": message}
        for task, kind, message in failures
    ]


def _warnings(answer: Answer) -> list[dict[str, Any]]:
    """List the warnings. One on an option has no model."""
    return [
        {
            "model": task.name if task else None,
            "path": warning.path or None,
            "line": warning.line or None,
            "message": respelled(str(warning)),
        }
        for task, warning in answer.warnings
    ]


def _requirements(answer: Answer) -> list[dict[str, Any]]:
    """List each requirement for each function."""
    entries = []
    for task, outcome in answer.finished:
        entries += _verdicts(task, outcome.results)
    for task in answer.unfinished:
        entries += _verdicts(task, [])
    return entries


def _verdicts(task: Task, results: list[Result]) -> list[dict[str, Any]]:
    """List one model's verdicts. Where it has no answer, `function` and `met` are null."""

    def entry(function: str | None, condition: str, met: bool | None, value: Any) -> dict[str, Any]:
        place = {"model": task.name, "path": task.path, "function": function}
        return {**place, "condition": condition, "met": met, "value": value}

    entries = []
    for result in results:
        for verdict in result.verdicts:
            entries.append(
                entry(result.function, verdict.condition, not verdict.miss, verdict.value)
            )
    if entries:
        return entries
    return [entry(None, requirement.text, None, None) for requirement in task.requirements]
