"""An answer as text in one format. A partial answer says so in each."""

from dataclasses import replace
from typing import Any, NamedTuple, TextIO

from reliability_cli.cli.answer import Answer
from reliability_cli.cli.spelling import respelled
from reliability_cli.render.selection import is_all_summary
from reliability_cli.render.tabular import delimited, strict_json
from reliability_cli.render.text import inert
from reliability_cli.results.result import Result

_TEXT_COMMANDS = {
    "formula": "#",
    "draw": "//",
    "report": "",
    "convert": "",
}  # and how a comment starts
_COMMENTS = {"latex": "%", "matlab": "%"}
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
            self._texts(results, notice, out)
        elif self.format in ("csv", "tsv"):
            unfinished = [task.label for task in answer.unfinished]
            delimited.write(results, out, "," if self.format == "csv" else "\t", unfinished)
        elif self.format == "markdown":
            from reliability_cli.render.tabular import markdown

            markdown.write(results, out, notice, (each["message"] for each in _warnings(answer)))
        else:
            from reliability_cli.render.terminal import writer

            out.write(notice and f"{notice}\n\n")
            writer.write(results, out)

    def _results(self, answer: Answer) -> list[Result]:
        results = answer.results(labelled=self.format != "json")  # JSON has `path` for that
        if self.command == "report":
            from reliability_cli.render.html.page import with_notes_rewritten

            results = [replace(r, text=with_notes_rewritten(r.text, respelled)) for r in results]
        if self.only_summary:  # a binary system's availability is all summary, though it is a row
            keeps_row = self.command == "availability" and self.format == "json"
            results = [
                each if keeps_row and is_all_summary(each) else replace(each, columns=(), rows=[])
                for each in results
            ]
        return results

    def _texts(self, results: list[Result], notice: str, out: TextIO) -> None:
        for position, result in enumerate(results):
            mark = _COMMENTS.get(result.summary.get("language", ""), _TEXT_COMMANDS[self.command])
            if position:
                out.write("\n")
            elif notice:
                out.write(f"{mark} {notice}\n\n")
            if len(results) > 1 or notice:
                out.write(f"{mark} {inert(result.model)}: {inert(result.function)}\n")
            out.write(result.text + "\n")


def _errors(answer: Answer) -> list[dict[str, str]]:
    failures = [
        (task, each.error.kind, respelled(str(each.error)))
        for task, each in answer.finished
        if each.error
    ]
    failures += [
        (task, "interrupted", f"{task.path}: {_UNFINISHED}.") for task in answer.unfinished
    ]
    return [
        {"model": task.name, "path": task.path, "kind": kind, "message": message}
        for task, kind, message in failures
    ]


def _warnings(answer: Answer) -> list[dict[str, Any]]:
    """A warning on an option has no model."""
    return [
        {
            "model": task and task.name,
            "path": warning.path or None,
            "line": warning.line or None,
            "message": respelled(str(warning)),
        }
        for task, warning in answer.warnings
    ]


def _requirements(answer: Answer) -> list[dict[str, Any]]:
    """For each function. Where a model has no answer, `function` and `met` are null."""
    found = []
    for task, outcome in [*answer.finished, *((each, None) for each in answer.unfinished)]:
        checks: list[tuple[Any, ...]] = [
            (result.function, each.condition, not each.miss, each.value)
            for result in (outcome.results if outcome else ())
            for each in result.verdicts
        ]
        for check in checks or [(None, each.text, None, None) for each in task.requirements]:
            own = zip(("function", "condition", "met", "value"), check)
            found.append({"model": task.name, "path": task.path, **dict(own)})
    return found
