"""Additions to click: help in groups, numbers, sizes, and completion of lists."""

import math
import re
from collections.abc import Callable
from typing import Any

import click
from click.shell_completion import CompletionItem

from reliability_cli.errors import InputError, listed
from reliability_cli.results.measures import MEASURES

_RANGE_HINT = re.compile(r"\s*\[\d*(<=)?x[<>]=\d+\]")
_BYTES_BY_PREFIX = {"": 1, "k": 2**10, "m": 2**20, "g": 2**30, "t": 2**40}


class Grouped(click.Option):
    """The help lists this option under a heading."""

    def __init__(self, *arguments: Any, group: str, **keywords: Any) -> None:
        super().__init__(*arguments, **keywords)
        self.group = group


class Command(click.Command):
    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        try:
            return super().parse_args(ctx, args)
        except click.NoSuchOption as error:
            raise click.UsageError(self._about_unknown(error.option_name), ctx) from None

    def _about_unknown(self, typed: str) -> str:
        """Click's own suggestion may be any similar flag, as --failing is to --failure."""
        from reliability_cli.cli.spelling import commands_with, long_flag, options_of
        from reliability_cli.typos import nearest

        if others := commands_with(typed):
            return f"{typed} is not an option of {self.name}, but of {listed(others)}."
        flags = [long_flag(option) for option in options_of(str(self.name))]
        meant = nearest(typed, flags) or [flag for flag in flags if flag.startswith(typed)]
        if meant:
            return f"there is no option {typed}. Did you mean {' or '.join(meant)}?"
        return f"there is no option {typed}."

    def format_options(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        groups: dict[str, list[tuple[str, str]]] = {}
        for option in self.get_params(ctx):
            record = option.get_help_record(ctx) if isinstance(option, click.Option) else None
            if record:
                flags, text = record
                heading = option.group if isinstance(option, Grouped) else "Options"
                groups.setdefault(heading, []).append((flags, _RANGE_HINT.sub("", text)))
        for heading, records in groups.items():
            with formatter.section(heading):
                formatter.write_dl(records, col_max=24)
        if any(option.name == "measures" for option in self.params):
            with formatter.section("Measures"):
                words = {"part": "component", "down": "system failure"}
                formatter.write_dl(
                    [
                        (name, f"{measure.title}: {measure.meaning.format(**words)}")
                        for name, measure in MEASURES.items()
                    ]
                )


class Number(click.ParamType):  # type: ignore[type-arg]  # Only the latest click is generic.
    name = "number"

    def __init__(self, allows_zero: bool = True) -> None:
        self.allows_zero = allows_zero

    def convert(
        self, value: Any, param: click.Parameter | None, ctx: click.Context | None
    ) -> float:
        try:
            number = float(value)
        except ValueError:
            self.fail(
                f"{value!r} is not a number; write it like 600 or 1.5e4, with no unit", param, ctx
            )
        if not 0 <= number < math.inf or (number == 0 and not self.allows_zero):
            lowest = "from 0 up" if self.allows_zero else "above 0"
            self.fail(f"give a finite number {lowest}", param, ctx)
        return number


class Count(click.IntRange):
    """A count may be large, so it can also be written as 1e6, 10^6 or 1,000,000."""

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> Any:
        if isinstance(value, str) and not value.lstrip("+-").isdigit():
            from reliability_cli.formats.parsing.numbers import whole

            try:
                value = whole(value, "it")
            except InputError as error:
                self.fail(str(error), param, ctx)
        return super().convert(value, param, ctx)


class Time(click.ParamType):  # type: ignore[type-arg]  # Only the latest click is generic.
    """A time is checked here, and converted later: that takes the model's unit of time."""

    name = "time"

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> str:
        from reliability_cli.model.units import duration

        try:
            duration(value, "h")
        except InputError as error:
            self.fail(str(error), param, ctx)
        return str(value)


class Size(click.ParamType):  # type: ignore[type-arg]  # Only the latest click is generic.
    name = "size"

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> int:
        match = re.fullmatch(r"(?i)\s*(\d{1,15}(?:\.\d+)?)\s*(?:([kmgt])i?)?b?\s*", str(value))
        size = 0
        if match:
            number, prefix = match.groups(default="")
            size = int(float(number) * _BYTES_BY_PREFIX[prefix.lower()])
        if size < 2**20:
            self.fail(f"{value!r} is no size of 1M or more; write it like 500M or 4G", param, ctx)
        return size


def completing(*words: str) -> Callable[..., list[CompletionItem]]:
    """Complete the last of several words joined by commas."""

    def complete(_ctx: click.Context, _param: click.Parameter, typed: str) -> list[CompletionItem]:
        head, comma, last = typed.rpartition(",")
        return [CompletionItem(head + comma + word) for word in words if word.startswith(last)]

    return complete
