"""One self-contained HTML page, from the results of a model's analyses."""

import base64
import re
from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import jinja2

from reliability_cli.errors import Problem, ReliabilityError
from reliability_cli.model.event_trees import EVERY_END
from reliability_cli.render.html import definitions, subsystems
from reliability_cli.render.html.contents import Chapter, Check, Contents
from reliability_cli.render.html.tables import Table, contributors, figures, sums_by_end, table
from reliability_cli.render.pictures import dot, plots, svg
from reliability_cli.render.selection import for_people
from reliability_cli.render.text import aligned_cell, inert
from reliability_cli.render.wording import words
from reliability_cli.render.wording.questions import QUESTIONS
from reliability_cli.results.measures import MEASURES
from reliability_cli.results.ranking import ranked
from reliability_cli.results.result import Result, Row
from reliability_cli.results.sheet import UPRIGHT_WIDTH, WIDTH, Sheet

_MOST_PICTURE_LINES = 600  # So much DOT is about 300 nodes, past which nothing can be read.
_LAYOUT_SECONDS = 20  # The picture is optional, so it must not hold up the report.
_NOTE = re.compile(r'(?<= class="note">)[^<]*')
# The page's last section gives these facts of `info`.
_ABOUT_THE_DIAGRAM = (
    *("kind", "components", "inputs", "fault", "monotone", "counter_example"),
    *("irrelevant", "solver", "multiplications", "nodes", "modules", "order"),
)
_OPTIONAL_SECTIONS = (
    "levels",
    "cuts",
    "common_causes",
    "interval",
    "uncertainty",
    "curve",
    "about",
)


def page(contents: Contents) -> str:
    """Write the page. The `notes` of the contents gain those on a picture that is left out."""
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(Path(__file__).parent),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    rankings = [chapter.importance for chapter in contents.chapters]
    used_columns = [name for ranking in rankings for name in ranking.columns]
    used_figures: list[str] = []
    diagrams: list[Sheet] = []
    for chapter in contents.chapters:
        used_figures += _answer(chapter)
        if chapter.levels:
            used_figures += for_people(chapter.levels).columns
        if chapter.common_causes:
            used_columns += chapter.common_causes.columns
        if chapter.picture:
            diagrams += chapter.picture.presentation.sheets
    # An end state such as 'ok' is no risk, so it gets a line and no chapter.
    successes = [chapter for chapter in contents.chapters if _is_success(chapter)]
    if len(successes) == len(contents.chapters):
        successes = []
    risks = [chapter for chapter in contents.chapters if not any(chapter is s for s in successes)]
    chapters = [_chapter(chapter, contents.notes) for chapter in risks]
    notes = [note for note in dict.fromkeys(contents.notes) if note not in contents.caveats]
    return environment.get_template("report.html").render(
        title=inert(contents.title),
        description=inert(" ".join(contents.description.split())),
        conditions=[inert(condition) for condition in contents.conditions],
        caveats=[inert(caveat) for caveat in contents.caveats],
        assumptions=contents.assumptions,
        flights=[inert(sentence) for sentence in contents.flights],
        breakdowns=[subsystems.section(breakdown) for breakdown in contents.breakdowns],
        safety={inert(name): list(map(inert, texts)) for name, texts in contents.safety.items()},
        chapters=chapters,
        successes=[_success(chapter.importance) for chapter in successes],
        why_no_cut_sets=inert(contents.left_out.get("cut sets", "")),
        checks=[_check(check) for check in contents.checks],
        warnings=[_warning(warning) for warning in contents.warnings],
        sequences=[_sequences(result) for result in contents.sequences],
        event_trees=_sheets(contents.event_trees),
        diagrams=_sheets([*diagrams, *contents.fault_trees]),
        diagram_title="Fault tree" if rankings[0].presentation.is_fault_tree else "Block diagram",
        inputs=[
            (inert(result.presentation.caption), table(for_people(result)))
            for result in contents.inputs
        ],
        notes=[inert(note) for note in notes],
        definitions=[
            *definitions.of_figures(rankings[0], used_figures),
            *definitions.of_measures(rankings[0], used_columns),
        ],
        has_end_states=any(ranking.kind == "end state" for ranking in rankings),
        is_multi_state=any("state" in ranking.columns for ranking in rankings),
        digests=[(inert(Path(path).name), digest) for path, digest in contents.digests],
        version=contents.version,
    )


def with_notes_rewritten(text: str, rewrite: Callable[[str], str]) -> str:
    """Apply `rewrite` to each note of a finished page, and to nothing of the user's."""
    return _NOTE.sub(lambda match: rewrite(match[0]), text)


def _warning(warning: Problem) -> str:
    """A page goes to other people, so it names a file without its folder."""
    return inert(str(warning._replace(path=Path(warning.path).name)))


def _name(result: Result) -> str:
    kind = words.kind_of(result)
    if kind == "end state" and result.function == EVERY_END:
        name = "All sequences together"
    elif kind:
        name = f"{kind.capitalize()} {result.function}"
    elif result.function == "system":
        name = "The system"
    else:
        name = result.function
    return inert(f"{name}: {result.description}" if result.description else name)


def _sequences(result: Result) -> tuple[str, list[tuple[str, str]], list[tuple[str, str]], Table]:
    sums = {name: value for name, value in result.summary.items() if value is not None}
    rows = table(_by_lead(result, "probability"))
    return _name(result), figures(result, sums), sums_by_end(result), rows


def _chapter(chapter: Chapter, notes: list[str]) -> dict[str, Any]:
    """Return what the template shows of a chapter. A section that it lacks is None."""
    ranking = for_people(chapter.importance)
    lead = ranking.presentation.lead
    rows = ranked(ranking, lead, None).rows
    shown = [row for row in rows if _has_effect(row)]
    sections: dict[str, Any] = dict.fromkeys(_OPTIONAL_SECTIONS)
    if chapter.levels:
        sections["levels"] = table(for_people(chapter.levels))
    if chapter.cutsets:
        cuts = for_people(chapter.cutsets)
        sections["cuts"] = inert(cuts.presentation.caption), figures(cuts), table(cuts)
    if chapter.common_causes:
        sections["common_causes"] = table(for_people(chapter.common_causes))
    if spread := chapter.uncertainty:
        sections["interval"] = [aligned_cell(spread.summary, name) for name in ("p05", "p95")]
        sections["uncertainty"] = figures(spread), _chart(spread), table(_by_lead(spread))
    if chapter.curve:
        sections["curve"] = figures(chapter.curve), _chart(chapter.curve)
    if chapter.info:
        sections["about"] = figures(ranking, _chosen(chapter.info.summary, _ABOUT_THE_DIAGRAM))
    return sections | {
        "name": _name(ranking),
        "figures": figures(chapter.answer or ranking, _answer(chapter)),
        "contributors": contributors(chapter.contributors),
        "ranking": table(replace(ranking, rows=shown)),
        "ranking_caption": inert(ranking.presentation.caption or f"Ranked by {lead}."),
        "idle": len(rows) - len(shown),
        "questions": [(name, QUESTIONS[name]) for name in ranking.columns if name in QUESTIONS],
        "graph": _graph(chapter.picture, notes),
    }


def _is_success(chapter: Chapter) -> bool:
    """Tell whether it is an end state that some failures make rarer, and none more frequent."""
    ranking = chapter.contributors
    if ranking.kind != "end state" or "mif" not in ranking.columns:
        return False
    effects = [row["mif"] for row in ranking.rows if row["mif"]]
    return bool(effects) and max(effects) < 0


def _success(result: Result) -> tuple[str, str]:
    return inert(result.function), aligned_cell(result.summary, "frequency")


def _answer(chapter: Chapter) -> Row:
    answer: Row = {}
    if chapter.answer:
        answer |= for_people(chapter.answer).summary
        if chapter.answer.presentation.is_fault_tree and "nines" not in chapter.answer.figures:
            answer.pop("nines", None)
    if chapter.curve:
        answer |= _chosen(chapter.curve.summary, ("mttf", "b10_life"))
    return answer


def _chosen(summary: Row, names: Sequence[str]) -> Row:
    return {name: summary[name] for name in names if name in summary}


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
    if check.verdict.miss:
        finding = check.verdict.finding
    elif requirement.name in summary:
        finding = f"{requirement.name} is {requirement.in_words(summary, check.result)}"
    return {
        "condition": inert(requirement.text),
        "name": _name(check.result),
        "finding": inert(finding),
        "miss": bool(check.verdict.miss),
    }


def _sheets(sheets: Sequence[Sheet]) -> dict[str, Any] | None:
    """Give each sheet its width in percent of the page's, so that all letters have one size."""
    if not sheets:
        return None
    is_wide = any(sheet.width > UPRIGHT_WIDTH for sheet in sheets)
    drawn = [(svg.element(sheet), round(min(100 * sheet.width / WIDTH, 100))) for sheet in sheets]
    return {"drawn": drawn, "is_wide": is_wide}


def _chart(result: Result) -> str:
    return _embedded(plots.plot([result], "svg"))


def _graph(picture: Result | None, notes: list[str]) -> str | None:
    """Embed a picture that Graphviz lays out."""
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
