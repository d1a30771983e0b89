"""One self-contained HTML page, from the results of a model's analyses."""

import base64
import re
from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import jinja2

from reliability_cli.errors import ReliabilityError
from reliability_cli.render.html import definitions
from reliability_cli.render.html.contents import Check, Contents, Subject
from reliability_cli.render.html.tables import contributors, figures, sums_by_end, table
from reliability_cli.render.pictures import dot, plots, svg
from reliability_cli.render.selection import for_people
from reliability_cli.render.text import aligned_cell, inert
from reliability_cli.render.wording.questions import QUESTIONS
from reliability_cli.results.measures import MEASURES
from reliability_cli.results.ranking import ranked
from reliability_cli.results.result import Result, Row
from reliability_cli.results.sheet import UPRIGHT_WIDTH, WIDTH, Sheet

_MOST_PICTURE_LINES = 600  # of DOT: about 300 nodes, past which nothing can be read on a page
_LAYOUT_SECONDS = 20  # the picture is optional, so it must not hold up the report
_NOTE = re.compile(r'(?<= class="note">)[^<]*')
_OF_THE_DIAGRAM = ("kind", "components", "inputs", "fault", "monotone", "counter_example")
_SIZES = ("irrelevant", "nodes", "modules", "order")


def page(contents: Contents) -> str:
    """Its `notes` gain those on a picture that is left out."""
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(Path(__file__).parent),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    rankings = [each.importance for each in contents.subjects]
    tables = [*rankings, *filter(None, (each.common_causes for each in contents.subjects))]
    used = [name for each in tables for name in each.columns]
    subjects = [_subject(each, contents.notes) for each in contents.subjects]
    if contents.sequences:  # an end state that no failure makes more frequent is no risk
        subjects.sort(key=lambda each: not each["contributors"])
    own = [
        sheet
        for each in contents.subjects
        if each.picture
        for sheet in each.picture.presentation.sheets
    ]
    return environment.get_template("report.html").render(
        title=inert(contents.title),
        description=inert(" ".join(contents.description.split())),
        conditions=[inert(each) for each in contents.conditions],
        caveats=[inert(each) for each in contents.caveats],
        subjects=subjects,
        why_no_cut_sets=inert(contents.left_out.get("cut sets", "")),
        checks=[_check(each) for each in contents.checks],
        warnings=[inert(str(w._replace(path=Path(w.path).name))) for w in contents.warnings],
        sequences=[
            (_name(each), figures(each), sums_by_end(each), table(_by_lead(each, "probability")))
            for each in contents.sequences
        ],
        event_trees=_sheets(contents.event_trees),
        diagrams=_sheets([*own, *contents.fault_trees]),
        diagram_title="Fault tree" if rankings[0].presentation.is_fault_tree else "Block diagram",
        inputs=[
            (inert(each.presentation.caption), table(for_people(each))) for each in contents.inputs
        ],
        notes=[
            inert(note) for note in dict.fromkeys(contents.notes) if note not in contents.caveats
        ],
        definitions=definitions.of_measures(rankings[0], used),
        is_multi_state=any("state" in each.columns for each in rankings),
        digests=[(inert(Path(path).name), digest) for path, digest in contents.digests],
        version=contents.version,
    )


def with_notes_rewritten(text: str, rewrite: Callable[[str], str]) -> str:
    """A finished page with `rewrite` applied to each note, and to nothing of the user's."""
    return _NOTE.sub(lambda found: rewrite(found[0]), text)


def _name(result: Result) -> str:
    kind = result.kind or "top event" * result.presentation.is_fault_tree
    name = f"{kind.capitalize()} {result.function}" if kind else result.function
    name = {"system": "The system", "End state all": "All sequences together"}.get(name, name)
    return inert(f"{name}: {result.description}" if result.description else name)


def _subject(subject: Subject, notes: list[str]) -> dict[str, Any]:
    ranking = for_people(subject.importance)
    rows = ranked(ranking, ranking.presentation.lead, None).rows
    shown = [row for row in rows if _has_effect(row)]
    answer = dict(subject.answer.summary if subject.answer else {})
    life = subject.curve.summary if subject.curve else {}
    answer |= {name: life[name] for name in ("mttf", "b10_life") if name in life}
    cuts, spread = subject.cutsets and for_people(subject.cutsets), subject.uncertainty
    about = subject.info.summary if subject.info else {}
    share_title, leading = contributors(subject.contributors)
    return {
        "name": _name(ranking),
        "figures": figures(ranking, answer),
        "interval": spread and [aligned_cell(spread.summary, name) for name in ("p05", "p95")],
        "levels": subject.levels and table(for_people(subject.levels)),
        "share_title": share_title,
        "contributors": leading,
        "ranking": table(replace(ranking, rows=shown)),
        "ranking_caption": inert(
            ranking.presentation.caption or f"Ranked by {ranking.presentation.lead}."
        ),
        "idle": len(rows) - len(shown),
        "questions": [(name, QUESTIONS[name]) for name in ranking.columns if name in QUESTIONS],
        "cuts": cuts and (inert(cuts.presentation.caption), figures(cuts), table(cuts)),
        "common_causes": subject.common_causes and table(for_people(subject.common_causes)),
        "uncertainty": spread and (figures(spread), _chart(spread), table(_by_lead(spread))),
        "curve": subject.curve and (figures(subject.curve), _chart(subject.curve)),
        "graph": _graph(subject.picture, notes),
        "about": figures(ranking, {n: about[n] for n in (*_OF_THE_DIAGRAM, *_SIZES) if n in about}),
    }


def _has_effect(row: Row) -> bool:
    """A plant has many flags, and many events that are in none of an end state's sequences."""
    values = {name: row[name] for name in row if name in MEASURES and row[name] is not None}
    if "mif" in values and "bi" not in values:
        return bool(values["mif"])
    return bool(values)


def _by_lead(result: Result, lead: str = "") -> Result:
    return ranked(for_people(result), lead or result.presentation.lead or None, None)


def _check(check: Check) -> dict[str, Any]:
    requirement, summary = check.requirement, check.result.summary
    finding = "it holds throughout"
    if check.miss:
        finding = check.miss.partition(" is missed: ")[2]
    elif requirement.name in summary:
        finding = f"{requirement.name} is {requirement.figure(summary)}"
    return {
        "condition": inert(requirement.text),
        "name": _name(check.result),
        "finding": inert(finding),
        "miss": bool(check.miss),
    }


def _sheets(sheets: Sequence[Sheet]) -> dict[str, Any] | None:
    """Each with its width in percent of the page's, so that letters have one size on them all."""
    if not sheets:
        return None
    is_wide = any(each.width > UPRIGHT_WIDTH for each in sheets)
    drawn = [(svg.element(each), round(min(100 * each.width / WIDTH, 100))) for each in sheets]
    return {"drawn": drawn, "is_wide": is_wide}


def _chart(result: Result) -> str:
    return _embedded(plots.plot([result], "svg"))


def _graph(picture: Result | None, notes: list[str]) -> str | None:
    """A picture that Graphviz lays out."""
    if picture is None or picture.presentation.sheets:
        return None
    if picture.text.count("\n") > _MOST_PICTURE_LINES:
        notes.append("the picture left out: it is too large for a page; `draw()` makes it")
        return None
    try:
        return _embedded(dot.rendered(picture.text, "svg", _LAYOUT_SECONDS))
    except ReliabilityError as error:
        notes.append(f"the picture left out: {error.problems[0].cause}")
        return None


def _embedded(image: bytes) -> str:
    """As an image, an SVG from another program can run nothing and fetch nothing."""
    return "data:image/svg+xml;base64," + base64.b64encode(image).decode()
