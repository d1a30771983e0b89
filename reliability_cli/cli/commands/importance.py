from typing import Any

from reliability_cli.cli import options
from reliability_cli.model.choices import GROUPINGS
from reliability_cli.results.measures import DEFAULT, MEASURES, measure_named


@options.analysis(
    "importance",
    options.measures,
    options.choice(
        "--by",
        among=GROUPINGS,
        default="event",
        metavar="WHAT",
        help="A row for each event; each member or group of a common cause; each named block; or "
        "each type of part.  [default: event]",
    ),
    options.end,
    options.sort,
    options.top,
    options.time,
    options.level,
    options.plot,
    options.summary,
    options.sampling("Each component's ci"),
    examples="""
        service.yaml
        tree.xml --measures fvi,raw --top 10
        rd84.pla --p 0.9 --format csv
        adder.bench --fault flip --q 1e-6 --plot gates.svg""",
)
def command(**values: Any) -> int:
    """Which components matter most, by the measures that you name or by the usual ones."""
    column = measure_named(values["sort"] or "")
    if column in MEASURES:
        measures = values["measures"] or [DEFAULT]
        values["measures"] = (*measures, column)
    return options.run("importance", values, ranks_rows=True)
