"""Where the answer goes. A partial one never takes the name of a whole one."""

import io
import os
import sys
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from reliability_cli.cli import streams
from reliability_cli.cli.answer import Answer
from reliability_cli.cli.formatting import Formatter
from reliability_cli.cli.spelling import commands_with
from reliability_cli.errors import InputError
from reliability_cli.render import files

_BY_SUFFIX = {"csv": "csv", "tsv": "tsv", "json": "json", "md": "markdown", "txt": "table"}
_PICTURES = ("svg", "png", "pdf")
_OFFICE_FILES = ("xlsx", "xls", "ods", "docx")
_TABLE_HINT = "write .csv, .json, .md or .txt"
_HINTS_ON_SUFFIX = {
    "report": "write .html; a browser prints that as PDF",
    "draw": "write .svg, .png, .pdf or .dot",
    "formula": "write .txt, .tex, .py or .m, as fits --language",
    "convert": "write .yaml or .xml",
}
_CUT_SHORT = "\n# PARTIAL ANSWER, interrupted while it was being written\n"


class Output:
    def __init__(
        self, command: str, format_: str | None, path: str | None, summary: bool, plot: str | None
    ) -> None:
        self.command, self.plot = command, plot
        self.remark = ""  # After an interrupt, this says what became of the answer.
        self.path = None if path == "-" else path
        is_screen = not self.path and sys.stdout.isatty()
        self.format = format_ or _BY_SUFFIX.get(_suffix(self.path), "table" if is_screen else "tsv")
        self.formatter = Formatter(command, self.format, summary)
        self.is_picture = _suffix(self.path) in _PICTURES
        self._targets = [target for target in (self.path, plot) if target]
        self._check_suffixes()
        if command == "report" and is_screen and self.format != "json":
            raise InputError("a report is a page of HTML", "give -o report.html")
        for target in self._targets:
            files.check_writable(target)

    def _check_suffixes(self) -> None:
        hint = _HINTS_ON_SUFFIX.get(self.command, _TABLE_HINT)
        if self.path and self.is_picture and self.command != "draw":
            if self.command in commands_with("--plot"):
                hint += "; a chart is written by --plot"
            raise InputError(f"{self.command} writes text, not a picture", hint, self.path)
        if self.path and _suffix(self.path) in _OFFICE_FILES:
            raise InputError("this kind of file cannot be written", hint, self.path)
        if self.plot and _suffix(self.plot) not in _PICTURES:
            cause = "the kind of chart is told by the suffix"
            raise InputError(cause, "end it in .svg, .png or .pdf", self.plot)

    @property
    def is_file(self) -> bool:
        """Say whether the answer goes to a disk, and not to a reader who may never take it."""
        if self.path:
            return not files.is_special(self.path)
        return streams.output_is_file()

    @property
    def lacks_graphviz(self) -> bool:
        if not self.is_picture:
            return False
        from reliability_cli.render.pictures.dot import has_graphviz

        return not has_graphviz()

    def expect(self, models: int) -> None:
        is_whole_file = self.command in ("report", "convert") and self.format != "json"
        if models > 1 and (self.is_picture or is_whole_file):
            raise InputError(
                f"this file can hold one model, and there are {models}", "run it for each"
            )

    def protect(self, inputs: Sequence[str]) -> None:
        for target in self._targets:
            files.check_not_among(target, inputs)

    def write(self, answer: Answer) -> None:
        """Write the answer and its chart. With no result, an existing file is left as it was."""
        path, plot = self.path, self.plot
        results = answer.results(labelled=True)
        if answer.unfinished:
            path = files.partial_name(path) if path else None
            plot = files.partial_name(plot) if plot else None
            results = [replace(result, model=f"PARTIAL: {result.model}") for result in results]
        is_json = self.format == "json"
        places = []
        try:
            with suppress(streams.ReaderGone, BrokenPipeError):
                if not path:
                    if results or is_json:
                        self._print(answer)
                        places.append("on standard output")
                elif results or (is_json and answer.finished and not os.path.exists(path)):
                    self._save(answer, path)
                    places.append(f"in {path}")
            if plot and results:
                from reliability_cli.render.pictures import plots

                with suppress(BrokenPipeError):
                    _save_bytes(plot, plots.plot(results, _suffix(plot)))
                    places.append(f"in {plot}")
        except KeyboardInterrupt:
            self.remark = "interrupted while writing: a stream is partial, and a file is as it was"
            raise
        if answer.unfinished:
            where = " and ".join(places)
            self.remark = f"a partial answer is {where}" if where else "nothing was written"

    def _print(self, answer: Answer) -> None:
        out = sys.stdout
        if isinstance(out, io.TextIOWrapper) and not out.isatty():
            out.reconfigure(encoding="utf-8", errors="backslashreplace")
        try:
            self.formatter.write(answer, out)
            out.flush()
        except KeyboardInterrupt:
            streams.cut_short(_CUT_SHORT)
            raise

    def _save(self, answer: Answer, path: str) -> None:
        results = answer.results()
        if self.is_picture and results:
            from reliability_cli.render.pictures.files import picture

            _save_bytes(path, picture(results, _suffix(path)))
        else:
            with files.replacing(path) as file:
                self.formatter.write(answer, file)


def _suffix(path: str | None) -> str:
    return Path(path or "").suffix.lower().removeprefix(".")


def _save_bytes(path: str, content: bytes) -> None:
    with files.replacing(path, binary=True) as file:
        file.write(content)
