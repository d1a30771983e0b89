"""One self-contained HTML page for a design review."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from reliability_cli.commands.documents.chapters import Analyses
from reliability_cli.commands.documents.dynamic_inputs import assumptions
from reliability_cli.commands.documents.event_trees import is_about_event_trees, staircases
from reliability_cli.commands.documents.fault_trees import fault_tree
from reliability_cli.commands.documents.flights import flight_assumptions
from reliability_cli.commands.documents.inputs import input_tables
from reliability_cli.commands.documents.safety import safety_assumptions, safety_figures
from reliability_cli.commands.documents.subsystems import breakdowns
from reliability_cli.commands.sequences import sequences
from reliability_cli.engine.backends import selection
from reliability_cli.errors import InputError, LimitError, listed, quoted
from reliability_cli.model.event_trees import EVERY_END
from reliability_cli.model.model import Model, Scenario
from reliability_cli.model.structures import Expression
from reliability_cli.model.system import System
from reliability_cli.model.values.text import as_text
from reliability_cli.model.values.value import Value
from reliability_cli.quantification.conversion import result_for
from reliability_cli.quantification.risk import no_frequency
from reliability_cli.quantification.sequence_choice import chosen_sequences
from reliability_cli.quantification.times import Time, When, chosen_time, in_words
from reliability_cli.render.html.contents import Chapter, Check, Contents
from reliability_cli.render.html.page import page
from reliability_cli.render.pictures.colours import Colours
from reliability_cli.results.figures import FIGURES, parse_figures
from reliability_cli.results.requirements import Requirement
from reliability_cli.results.result import Result, Results
from reliability_cli.results.sheet import Sheet
from reliability_cli.transform.resolve import resolve_data
from reliability_cli.version import VERSION

_WHOLE = 1 - 1e-12  # A larger sum of probabilities is 1 but for rounding.


@dataclass
class _Findings:
    """These are the analyses and pictures of a report, before they are laid out."""

    chapters: list[Chapter]
    functions: list[str]
    roots: list[str]  # The tables of input data cover what lies below these.
    caveats: list[str]
    sequences: list[Result] = field(default_factory=list)
    event_trees: list[Sheet] = field(default_factory=list)
    fault_trees: list[Sheet] = field(default_factory=list)


def report(
    model: Model,
    measures: str | Sequence[str] = (),
    *,
    time: Time | None = None,
    level: int | str | None = None,
    top: int = 20,
    times: str | Sequence[Time] | None = None,
    average: Time | None = None,
    end: str | None = None,
    require: str | Sequence[str] = (),
    figure: str | Sequence[str] = (),
) -> Results:
    """Return one result, whose `text` is the page for all the model's functions or end states.

    Where components wear out and no `time` is given, importance is the Barlow-Proschan measure and
    the structural ones. Cut sets and the curve of a multi-state system are at `level`, or at 1.
    With event trees, `end` keeps one end state. The page gives its verdict on each condition in
    `require`, such as "unavailability<1e-4". The answer has the figures that those name, and those
    in `figure`.

    The summary has `sha256`, the digest of the model's file, and `version`. There are no rows.
    """
    system, notes = resolve_data(model), list(model.notes)
    when = chosen_time(system, time, average)
    conditions = [require] if isinstance(require, str) else require
    requirements = [Requirement.parse(condition) for condition in conditions]
    required = [requirement.name for requirement in requirements if requirement.name in FIGURES]
    timing = {"time": time, "average": average}
    figures, has_ends = parse_figures(figure), end is not None or is_about_event_trees(model)
    of_safety = [] if has_ends else safety_figures(model, when, [*figures, *required])
    analyses = Analyses(model, measures, top, timing, notes, [*figures, *of_safety], required)
    if has_ends:
        if level is not None or times is not None:
            cause = "a report on event trees has no `level=` and no curve for `times=`"
            raise InputError(cause, "leave it out, or name a gate with `function=`")
        findings = _of_event_trees(analyses, end, when)
    else:
        findings = _of_functions(analyses, level, times)
    caveats = _changes(model.scenario) + findings.caveats

    shown = list(findings.sequences)
    for chapter in findings.chapters:
        shown += chapter.results
    notes += [note for part in shown for note in part.notes]
    summary = {"sha256": model.digests[0][1], "version": VERSION}
    result = result_for(system, "+".join(findings.functions), summary=summary)
    result.warnings = list(dict.fromkeys(warning for part in shown for warning in part.warnings))
    result.parts = _parts(findings)
    checks, warnings = [], list(result.warnings)
    for requirement in requirements:
        subjects = requirement.subjects(result)
        is_partial = subjects is not findings.sequences and len(subjects) < len(findings.chapters)
        if is_partial and analyses.left_out:
            cause = f"{quoted(requirement.name)} is left out for some end states, so has no verdict"
            raise LimitError(cause, "name one with `end=`")
        for part in subjects:
            checks.append(Check(requirement, part, requirement.verdict(part)))
        if warning := requirement.warning():
            warnings.append(warning)
    contents = Contents(
        title=system.title or system.name,
        description=model.description,
        conditions=_conditions(system, when),
        caveats=caveats,
        chapters=findings.chapters,
        checks=checks,
        warnings=warnings,
        sequences=findings.sequences,
        event_trees=findings.event_trees,
        fault_trees=findings.fault_trees,
        inputs=input_tables(model, findings.roots, when),
        assumptions=assumptions(system.dynamics),
        flights=flight_assumptions(system),
        breakdowns=[] if has_ends else breakdowns(model, when, of_safety, notes),
        safety=safety_assumptions(model, of_safety),
        notes=notes,
        left_out=analyses.left_out,
        digests=model.digests,
        version=f"reliability-cli {VERSION}, {selection.description()}",
    )
    result.text = page(contents)
    result.notes = list(dict.fromkeys([*caveats, *notes]))
    return Results([result])


def _of_functions(
    analyses: Analyses, level: int | str | None, times: str | Sequence[Time] | None
) -> _Findings:
    chapters = analyses.of_functions(level, times)
    functions = list(resolve_data(analyses.model).functions)
    caveats = [analyses.why_no_probability] if analyses.why_no_probability else []
    return _Findings(chapters, functions, functions, caveats)


def _of_event_trees(analyses: Analyses, end: str | None, when: When) -> _Findings:
    model, trees = analyses.model, resolve_data(analyses.model).event_trees
    solved = sequences(model, **analyses.timing)
    caveats = []
    ends = [end] if end else _end_states(model)
    if not ends:
        ends = [EVERY_END]
        caveats.append("no sequence has an end state, so all are summed; `end=` chooses one")
    chapters = [analyses.of_end_state(name) for name in ends]
    initiators = [result.function for result in solved]
    if bare := [name for name in initiators if trees[name].frequency is None]:
        caveats.append(no_frequency(bare))
    if partial := [result.function for result in solved if result.summary["probability"] < _WHOLE]:
        caveats.append(
            f"the sequences of {listed(partial)} sum to less than 1, so some case is left out"
        )
    event_trees: list[Sheet] = []
    for staircase in staircases(model, solved, when):
        event_trees += staircase.presentation.sheets
    roots = _asked_gates(model)
    fault_trees = _fault_trees(analyses, roots, when)
    return _Findings(chapters, initiators, roots, caveats, solved, event_trees, fault_trees)


def _conditions(system: System, when: When) -> list[str]:
    moment = in_words(system, when)
    return [condition for condition in (moment, system.phase, system.what_if) if condition]


def _changes(scenario: Scenario) -> list[str]:
    """The page names its files by their digests, so it must say what they do not hold."""
    in_no_file = tuple(override for override in scenario.overrides if not override.place.path)
    settings = replace(scenario, overrides=in_no_file, house_events={}).settings
    changes = [
        f"{name} = {as_text(value)}" if isinstance(value, Value) else name
        for name, value in settings.items()
    ]
    changes += [f"{name} = {str(value).lower()}" for name, value in scenario.house_events.items()]
    if not changes:
        return []
    return [f"changed for this run, and not in the files: {listed(changes, 20)}"]


def _end_states(model: Model) -> list[str]:
    trees = resolve_data(model).event_trees
    ends: list[str] = []
    for initiator, names in chosen_sequences(model, None).items():
        for name in names:
            ends += trees[initiator].sequences[name].ends
    return list(dict.fromkeys(ends))


def _asked_gates(model: Model) -> list[str]:
    """List the roots that the paths collect, in the order in which they are met."""
    trees = resolve_data(model).event_trees
    paths = (path for name in chosen_sequences(model, None) for path in trees[name].paths)
    return list(dict.fromkeys(formula.root for path in paths for formula in path.formulas))


def _fault_trees(analyses: Analyses, roots: Sequence[str], when: When) -> list[Sheet]:
    system = resolve_data(analyses.model)
    assert isinstance(system.structure, Expression)
    tops = {name: system.structure.roots[name] for name in roots}
    if not (tops and analyses.fits(system.structure, list(tops.values()))):
        return []
    paths = (path for tree in system.event_trees.values() for path in tree.paths)
    if any(formula.settings for path in paths for formula in path.formulas):
        analyses.notes.append("the fault trees are drawn before any path sets a house event")
    title = f"{system.name}: the fault trees of the headings"
    drawn = fault_tree(analyses.model, tops, title, when, Colours())
    analyses.notes += drawn.notes
    return drawn.sheets


def _parts(findings: _Findings) -> list[list[Result]]:
    """List the results that a requirement may be about, by analysis.

    Rows count only where they are all shown, so not those of the cut sets or of a chart.
    """
    chapters = findings.chapters
    return [
        [chapter.answer for chapter in chapters if chapter.answer],
        findings.sequences,
        [_summary_of(chapter.uncertainty) for chapter in chapters if chapter.uncertainty],
        [_summary_of(chapter.curve) for chapter in chapters if chapter.curve],
        [_summary_of(chapter.cutsets) for chapter in chapters if chapter.cutsets],
        [chapter.importance for chapter in chapters],
        [_summary_of(chapter.info) for chapter in chapters if chapter.info],
    ]


def _summary_of(result: Result) -> Result:
    summary = {name: value for name, value in result.summary.items() if name != "complete"}
    return replace(result, summary=summary, columns=(), rows=[])
