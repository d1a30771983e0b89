"""The options that several commands share, each declared once."""

from collections.abc import Callable
from typing import Any

import click

from reliability_cli import limits
from reliability_cli.cli.parameters import Command, Count, Grouped, Number, Size, Time, completing
from reliability_cli.model.choices import FAILING, FAULTS, HISTOGRAMS, ORDERS, SOLVERS
from reliability_cli.results.figures import FIGURES
from reliability_cli.results.measures import ALL, MEASURES

Decorator = Callable[[Any], Any]
FORMATS = ("table", "tsv", "csv", "json", "markdown")
MODEL_HELP = "A MODEL is a file, a folder of models, or - for standard input."


def choice(*names: str, among: tuple[str, ...], help: str, **keywords: Any) -> Decorator:
    keywords.setdefault("metavar", "|".join(among))
    return click.option(
        *names, type=click.Choice(among, case_sensitive=False), help=help, **keywords
    )


def _under_heading(group: str, *options: tuple[tuple[str, ...], dict[str, Any]]) -> Decorator:
    def decorate(function: Any) -> Any:
        for names, keywords in reversed(options):
            function = click.option(*names, cls=Grouped, group=group, **keywords)(function)
        return function

    return decorate


def _option(*names: str, **keywords: Any) -> tuple[tuple[str, ...], dict[str, Any]]:
    return names, keywords


_FILE = click.Path(readable=False)
_data = _under_heading(
    "Data",
    _option("--p", metavar="P", help="Probability of working, for components with no data."),
    _option("--q", metavar="Q", help="Probability of being failed, likewise."),
    _option("--rate", metavar="RATE", help="Constant failure rate, likewise."),
    _option(
        "--data",
        metavar="FILE",
        type=_FILE,
        multiple=True,  # This is only so that a second is noticed.
        help="A parts list (CSV, TSV or xlsx), which overrides the model key by key.",
    ),
    _option(
        "--ignore-unknown",
        is_flag=True,
        help="Pass over the rows of a table that name nothing in this model.",
    ),
    _option(
        "--set",
        metavar="NAME=VALUE",
        multiple=True,
        help="Change a parameter, a house event or a component's key, as in '*.mttr=1d'.",
    ),
    _option("--phase", metavar="NAME", help="One phase, in place of the mean over all."),
    _option(
        "--probabilities",
        metavar="FILE",
        type=_FILE,
        help="CSV or TSV with the columns component and p or q; overrides the model.",
    ),
    _option(
        "--working",
        metavar="NAME",
        multiple=True,
        help="What if this component, block or gate works for certain; * is a wildcard.",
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
_model = _under_heading(
    "Model",
    _option(
        "--function",
        metavar="NAME",
        multiple=True,
        help="Only this output, top event, gate, block or sequence.",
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
        help="What the don't-cares of a PLA or BLIF count as; if not given, 0 with a note.",
    ),
    _option("--terminals", metavar="A,B|all", help="The nodes that a graph's links must join."),
    _option(
        "--failing",
        type=click.Choice(FAILING, case_sensitive=False),
        metavar="|".join(FAILING),
        help="What can fail in a network.  [default: links]",
    ),
    _option(
        "--histogram",
        type=click.Choice(HISTOGRAMS, case_sensitive=False),
        metavar="|".join(HISTOGRAMS),
        help="An Open-PSA histogram's bins: weights as in SCRAM, or values as in the standard.",
    ),
    _option("--merge", is_flag=True, help="Read all the files as one model."),
    _option(
        "--encoding", metavar="NAME", help="Code page of files that are not Unicode, as in cp1250."
    ),
    _option(
        "--order",
        default="auto",
        metavar="NAME|FILE",
        shell_complete=completing(*ORDERS),
        help=f"Variable order: {', '.join(ORDERS)}, or a file of names.",
    ),
    _option(
        "--solver",
        type=click.Choice(SOLVERS, case_sensitive=False),
        help="How probabilities are computed; by default, whichever way looks cheaper.",
    ),
)
_output = _under_heading(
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
    _option("--strict", is_flag=True, help="Exit with 2 if there is a warning."),
    _option("--quiet", is_flag=True, help="No notes and no progress; warnings stay."),
)
_runs = _under_heading(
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
        type=Size(),
        metavar="SIZE",
        help="Memory limit for each model, as in 4G.  [default: half of the machine's]",
    ),
    _option("--scheduler", metavar="ADDRESS", help="Run on this dask.distributed cluster."),
    _option("--progress", is_flag=True, help="Log a line as each model ends, as for CI."),
)


def time(function: Any) -> Any:
    flight = "The mean at the ends of flights of this length, and the risk per flight hour."
    function = click.option("--flight", type=Time(), metavar="T", help=flight)(function)
    average = "The exact mean from 0 to T, such as PFDavg, in place of the value at one time."
    function = click.option("--average", type=Time(), metavar="T", help=average)(function)
    mission = "Mission time, as in 8760 or 1y, for data that depend on it."
    return click.option("--time", type=Time(), metavar="T", help=mission)(function)


def figure(remark: str = "") -> Decorator:
    return click.option(
        "--figure",
        metavar="A,B",
        multiple=True,
        shell_complete=completing(*FIGURES),
        help=f"Give these figures too: {', '.join(FIGURES)}. {remark}".strip(),
    )


def sampling(what: str) -> Decorator:
    return _under_heading(
        "Beyond exact reach",
        _option("--estimate", is_flag=True, help=f"{what} from samples, with a 95% interval."),
        _option(
            "--samples",
            type=Count(1),
            metavar="N",
            help="How many to draw.  [default: enough for U within 1%]",
        ),
        _option("--seed", type=click.IntRange(0), metavar="S", help="Their seed.  [default: 0]"),
    )


bounds = _under_heading(
    "Beyond exact reach",
    _option("--bounds", is_flag=True, help="A guaranteed interval for the unavailability."),
    _option("--gap", metavar="SHARE", help="Its width, over its lower end.  [default: 1%]"),
)
cutoff = click.option(
    "--cutoff",
    type=Number(allows_zero=False),
    metavar="P",
    help="Only sets of this probability or more; it needs no whole diagram.",
)
level = click.option(
    "--level", metavar="J", help="Multi-state: the system is up at this level or above."
)
end = click.option(
    "--end",
    metavar="A,B|all",
    multiple=True,
    callback=lambda _context, _option, names: ",".join(names) or None,
    help="Event trees: these end states together, across all initiating events.",
)
measures = click.option(
    "-m",
    "--measures",
    metavar="A,B|all",
    multiple=True,
    shell_complete=completing(*MEASURES, ALL),
    help="The measures to compute, from the list below.",
)
times = click.option(
    "--times",
    metavar="TIMES",
    help="0:10y:11, 1:1e6:7:log or 1,10,100.  [default: the whole decline]",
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
    type=Count(1, 10**15),
    default=limits.LISTING_ROWS,
    metavar="N",
    help=f"Refuse a listing of more rows.  [default: {limits.LISTING_ROWS}]",
)


def analysis(name: str, *own_options: Decorator, examples: str) -> Callable[[Any], click.Command]:
    """Declare a command that takes models, its own options and the shared ones."""

    def decorate(function: Any) -> click.Command:
        models = click.argument(
            "models",
            nargs=-1,
            required=True,
            metavar="MODEL...",
            type=click.Path(readable=False, allow_dash=True),
        )
        for decorator in reversed([models, *own_options, _data, _model, _output, _runs]):
            function = decorator(function)
        lines = "".join(
            f"\n  reliability {name} {line.strip()}" for line in examples.strip().split("\n")
        )
        epilog = f"{MODEL_HELP}\n\n\b\nExamples:{lines}"
        return click.command(name, cls=Command, epilog=epilog)(function)

    return decorate


def minimal_sets(name: str, *own_options: Decorator) -> Callable[[Any], click.Command]:
    """Declare a command that lists cut sets or path sets."""
    return analysis(
        name,
        *own_options,
        click.option(
            "--prime",
            is_flag=True,
            help="The prime implicants: each set with the components that must be otherwise.",
        ),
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


def run(command: str, values: dict[str, Any], ranks_rows: bool = False) -> int:
    from reliability_cli.cli import running  # Help and completion must be quick without it.

    return running.run(command, values, ranks_rows)
