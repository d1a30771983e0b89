"""The options that several commands share, each declared once."""

import math
import re
from collections.abc import Callable
from typing import Any

import click
from click.shell_completion import CompletionItem

from reliability_cli import limits
from reliability_cli.analysis.measures import ALL, MEASURES
from reliability_cli.model.choices import FAULTS, ORDERS

Decorator = Callable[[Any], Any]
FORMATS = ("table", "tsv", "csv", "json", "markdown")
_RANGE_HINT = re.compile(r"\s*\[\d*(<=)?x[<>]=\d+\]")
_MODEL_HELP = "A MODEL is a file, a folder of models, or - for standard input."


class Grouped(click.Option):
    """An option with a heading in the help."""

    def __init__(self, *arguments: Any, group: str, **keywords: Any) -> None:
        super().__init__(*arguments, **keywords)
        self.group = group


class Command(click.Command):
    def format_options(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        groups: dict[str, list[tuple[str, str]]] = {}
        for option in self.get_params(ctx):
            if isinstance(option, click.Option) and (record := option.get_help_record(ctx)):
                groups.setdefault(getattr(option, "group", "Options"), []).append(
                    (record[0], _RANGE_HINT.sub("", record[1]))
                )
        for heading, records in groups.items():
            with formatter.section(heading):
                formatter.write_dl(records, col_max=24)
        if any(option.name == "measures" for option in self.params):
            with formatter.section("Measures"):
                words = {"part": "component", "down": "system failure"}
                formatter.write_dl(
                    [(n, f"{m.title}: {m.meaning.format(**words)}") for n, m in MEASURES.items()]
                )


class Number(click.ParamType):  # type: ignore[type-arg]  # generic only in the latest click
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
                f"{value!r} is not a number; write it like 8760 or 1.5e4, with no unit", param, ctx
            )
        if not 0 <= number < math.inf or not (number or self.allows_zero):
            self.fail(
                f"give a finite number {'from 0 up' if self.allows_zero else 'above 0'}", param, ctx
            )
        return number


class _Size(click.ParamType):  # type: ignore[type-arg]  # generic only in the latest click
    name = "size"

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> int:
        match = re.fullmatch(r"(?i)\s*(\d{1,15}(?:\.\d+)?)\s*(?:([kmgt])i?)?b?\s*", str(value))
        size = (
            int(float(match[1]) * 1024 ** "bkmgt".index((match[2] or "b").lower())) if match else 0
        )
        if size < 2**20:
            self.fail(f"{value!r} is no size of 1M or more; write it like 500M or 4G", param, ctx)
        return size


def _words(*words: str) -> Callable[..., list[CompletionItem]]:
    """Completes the last of several words joined by commas."""

    def complete(_ctx: click.Context, _param: click.Parameter, typed: str) -> list[CompletionItem]:
        head, comma, last = typed.rpartition(",")
        return [CompletionItem(head + comma + word) for word in words if word.startswith(last)]

    return complete


def choice(*names: str, among: tuple[str, ...], help: str, **keywords: Any) -> Decorator:
    keywords.setdefault("metavar", "|".join(among))
    return click.option(
        *names, type=click.Choice(among, case_sensitive=False), help=help, **keywords
    )


def _in(group: str, *options: tuple[tuple[str, ...], dict[str, Any]]) -> Decorator:
    def decorate(function: Any) -> Any:
        for names, keywords in reversed(options):
            function = click.option(*names, cls=Grouped, group=group, **keywords)(function)
        return function

    return decorate


def _option(*names: str, **keywords: Any) -> tuple[tuple[str, ...], dict[str, Any]]:
    return names, keywords


_FILE = click.Path(readable=False)
_data = _in(
    "Data",
    _option("--p", metavar="P", help="Probability of working, for components with no data."),
    _option("--q", metavar="Q", help="Probability of being failed, likewise."),
    _option("--rate", metavar="RATE", help="Constant failure rate, likewise."),
    _option(
        "--probabilities",
        metavar="FILE",
        type=_FILE,
        help="CSV or TSV with the columns component and p or q; overrides the model.",
    ),
    _option(
        "--working", metavar="NAME", multiple=True, help="What if this component works for certain."
    ),
    _option("--failed", metavar="NAME", multiple=True, help="What if it is failed."),
    _option(
        "--state",
        "states",
        metavar="NAME=STATE",
        multiple=True,
        help="What if it is in this state.",
    ),
)
_model = _in(
    "Model",
    _option(
        "--function",
        metavar="NAME",
        multiple=True,
        help="Only this output, top event, gate or block.",
    ),
    _option(
        "--fault",
        type=click.Choice(FAULTS, case_sensitive=False),
        metavar="FAULT",
        help=f"Read a circuit, whose gates fail by {', '.join(FAULTS)}.",
    ),
    _option(
        "--inputs", metavar="BITS", help="Fix a circuit's inputs, as in 0110; - leaves one random."
    ),
    _option(
        "--input-p",
        metavar="[NAME=]P",
        multiple=True,
        help="Probability that an input is 1.  [default: 0.5]",
    ),
    _option(
        "--dont-care",
        type=click.IntRange(0, 1),
        metavar="0|1",
        help="What a PLA's don't-cares count as.  [default: 0]",
    ),
    _option(
        "--encoding", metavar="NAME", help="Code page of files that are not Unicode, as in cp1250."
    ),
    _option(
        "--order",
        default="auto",
        metavar="NAME|FILE",
        shell_complete=_words(*ORDERS),
        help=f"Variable order: {', '.join(ORDERS)}, or a file of names.",
    ),
)
_output = _in(
    "Output",
    _option(
        "--format",
        "format_",
        type=click.Choice(FORMATS, case_sensitive=False),
        metavar="FORMAT",
        help=f"{', '.join(FORMATS)}.  [default: by the suffix of -o; "
        "a table on a terminal, else tsv]",
    ),
    _option("-o", "--output", metavar="FILE", type=_FILE, help="Write the answer to this file."),
    _option(
        "--require",
        metavar="CONDITION",
        multiple=True,
        help="Exit with 1 unless it holds, as in 'availability>=0.999'.",
    ),
    _option("--quiet", is_flag=True, help="No notes and no progress."),
)
_runs = _in(
    "Runs",
    _option(
        "-j",
        "--jobs",
        type=click.IntRange(1),
        metavar="N",
        help="Models at a time.  [default: the cores]",
    ),
    _option(
        "--timeout",
        type=Number(allows_zero=False),
        metavar="SECONDS",
        help="Time limit for each model.",
    ),
    _option(
        "--max-memory",
        type=_Size(),
        metavar="SIZE",
        help="Memory limit for each model, as in 4G.  [default: half of the machine's]",
    ),
    _option("--scheduler", metavar="ADDRESS", help="Run on this dask.distributed cluster."),
    _option("--progress", is_flag=True, help="Log a line as each model ends, as for CI."),
)

time = click.option(
    "--time", type=Number(), metavar="T", help="Mission time, for data that depend on it."
)
level = click.option(
    "--level", metavar="J", help="Multi-state: the system is up at this level or above."
)
measures = click.option(
    "-m",
    "--measures",
    metavar="A,B|all",
    multiple=True,
    shell_complete=_words(*MEASURES, ALL),
    help="The measures to compute, from the list below.",
)
times = click.option(
    "--times",
    metavar="TIMES",
    help="0:1000:11, 1:1e6:7:log or 1,10,100.  [default: the whole decline]",
)
sort = click.option("--sort", metavar="COLUMN", help="Rank the rows by this column.")
top = click.option(
    "--top", type=click.IntRange(1), metavar="N", help="Only the first N rows of the ranking."
)
summary = click.option("--summary", is_flag=True, help="Give the summary in place of the rows.")
plot = click.option(
    "--plot", metavar="FILE", type=_FILE, help="Also write a chart: .svg, .png or .pdf."
)
count = click.option("--count", is_flag=True, help="Count, and list nothing.")
limit = click.option(
    "--limit",
    type=click.IntRange(1, 10**15),
    default=limits.LISTING_ROWS,
    metavar="N",
    help=f"Refuse a listing of more rows.  [default: {limits.LISTING_ROWS}]",
)


def analysis(name: str, *own: Decorator, examples: str) -> Callable[[Any], click.Command]:
    """A command that takes models, its own options and the shared ones."""

    def decorate(function: Any) -> click.Command:
        models = click.argument(
            "models",
            nargs=-1,
            required=True,
            metavar="MODEL...",
            type=click.Path(readable=False, allow_dash=True),
        )
        for decorator in reversed([models, *own, _data, _model, _output, _runs]):
            function = decorator(function)
        lines = "".join(
            f"\n  reliability {name} {line.strip()}" for line in examples.strip().split("\n")
        )
        epilog = f"{_MODEL_HELP}\n\n\b\nExamples:{lines}"
        return click.command(name, cls=Command, epilog=epilog)(function)

    return decorate


def boundary(name: str) -> Callable[[Any], click.Command]:
    return analysis(
        name,
        count,
        click.option(
            "--top", type=click.IntRange(1), metavar="N", help="Only the N most probable."
        ),
        click.option(
            "--max-order",
            type=click.IntRange(0),
            metavar="K",
            help="Only sets of at most K members.",
        ),
        click.option(
            "--containing",
            metavar="NAME",
            multiple=True,
            help="Only sets that hold this component.",
        ),
        limit,
        level,
        time,
        summary,
        examples="""
            cooling.yaml
            tree.xml --count
            tree.xml --top 20 --containing pump_a
            plant.yaml --level 2""",
    )


def run(command: str, given: dict[str, Any], ranks_rows: bool = False) -> int:
    from reliability_cli.cli import running  # not for help or completion, which must be quick

    return running.run(command, given, ranks_rows)
