"""One self-contained HTML page for a design review."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from reliability_cli.commands.documents.event_trees import is_about_event_trees, staircases
from reliability_cli.commands.documents.fault_trees import fault_tree
from reliability_cli.commands.documents.inputs import input_tables
from reliability_cli.commands.documents.subjects import Analyses
from reliability_cli.commands.sequences import sequences
from reliability_cli.engine.backends import selection
from reliability_cli.errors import InputError, listed
from reliability_cli.model.event_trees import EVERY_END
from reliability_cli.model.model import Model, Scenario
from reliability_cli.model.structures import Expression
from reliability_cli.model.values.text import as_text
from reliability_cli.model.values.value import Value
from reliability_cli.quantification.conversion import result_for
from reliability_cli.quantification.risk import chosen_sequences, no_frequency
from reliability_cli.quantification.times import Time, When, chosen_time, in_words
from reliability_cli.render.html.contents import Check, Contents, Subject
from reliability_cli.render.html.page import page
from reliability_cli.render.pictures.colours import Colours
from reliability_cli.results.requirements import Requirement
from reliability_cli.results.result import Result
from reliability_cli.results.sheet import Sheet
from reliability_cli.transform.resolve import resolve_data
from reliability_cli.version import VERSION

_WHOLE = 1 - 1e-12  # a sum of probabilities that is 1 but for rounding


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
) -> list[Result]:
    """One result, whose `text` is the page for all the model's functions, or its end states.

    Where components wear out and no `time` is given, importance is the Barlow-Proschan measure and
    the structural ones. Cut sets and the curve of a multi-state system are at `level`, or at 1.
    With event trees, `end` keeps one end state. The page gives its verdict on each condition in
    `require`, such as "unavailability<1e-4".
    """
    system, notes = resolve_data(model), list(model.notes)
    when = chosen_time(system, time, average)
    requirements = list(map(Requirement.parse, [require] if isinstance(require, str) else require))
    timing: dict[str, Any] = {"time": time, "average": average}
    analyses = Analyses(model, measures, top, timing, notes)
    solved, event_trees, fault_trees = list[Result](), list[Sheet](), list[Sheet]()
    caveats = _changes(model.scenario)
    if end is not None or is_about_event_trees(model):
        if level is not None or times is not None:
            cause = "a report on event trees has no `level=` and no curve for `times=`"
            raise InputError(cause, "leave it out, or name a gate with `function=`")
        solved = sequences(model, **timing)
        subjects = list(map(analyses.of_end_state, [end] if end else _end_states(model, caveats)))
        event_trees = [
            sheet for each in staircases(model, solved, when) for sheet in each.presentation.sheets
        ]
        functions, roots = [each.function for each in solved], _asked_gates(model)
        fault_trees = _fault_trees(analyses, roots, when)
        if bare := [name for name in functions if system.event_trees[name].frequency is None]:
            caveats.append(no_frequency(bare))
        if partial := [each.function for each in solved if each.summary["probability"] < _WHOLE]:
            caveats.append(
                f"the sequences of {listed(partial)} sum to less than 1, so some case is left out"
            )
    else:
        subjects = analyses.of_functions(level, times)
        functions = roots = list(system.functions)
        caveats += filter(None, [analyses.gap])

    shown = [*solved, *(result for subject in subjects for result in subject.results)]
    notes += [note for each in shown for note in each.notes]
    summary = {"sha256": model.digests[0][1], "version": VERSION}
    result = result_for(system, "+".join(functions), summary=summary)
    result.warnings = list(dict.fromkeys(w for each in shown for w in each.warnings))
    result.parts = _parts(subjects, solved)
    moment = in_words(system, when) + f" {system.time_unit}" * isinstance(when, float)
    result.text = page(
        Contents(
            system.title or system.name,
            model.description,
            list(filter(None, [moment, system.phase, system.what_if])),
            caveats,
            subjects,
            [
                Check(r, each, r.verdict(each).miss)
                for r in requirements
                for each in r.subjects(result)
            ],
            [*result.warnings, *filter(None, (each.warning() for each in requirements))],
            solved,
            event_trees,
            fault_trees,
            input_tables(model, roots, when),
            notes,
            analyses.left_out,
            model.digests,
            f"reliability-cli {VERSION}, {selection.description()}",
        )
    )
    result.notes = list(dict.fromkeys([*caveats, *notes]))
    return [result]


def _changes(scenario: Scenario) -> list[str]:
    """The page names its files by their digests, so it must say what they do not hold."""
    in_no_file = tuple(each for each in scenario.overrides if not each.place.path)
    values = replace(scenario, overrides=in_no_file, house_events={}).settings
    changes = [
        f"{name} = {as_text(each)}" if isinstance(each, Value) else name
        for name, each in values.items()
    ]
    changes += [f"{name} = {str(each).lower()}" for name, each in scenario.house_events.items()]
    return [f"changed for this run, and not in the files: {listed(changes, 20)}"] * bool(changes)


def _end_states(model: Model, caveats: list[str]) -> list[str]:
    trees = resolve_data(model).event_trees
    chosen = chosen_sequences(model, None).items()
    ends = [end for name, own in chosen for each in own for end in trees[name].sequences[each].ends]
    if not ends:
        caveats.append("no sequence has an end state, so all are summed; `end=` chooses one")
    return list(dict.fromkeys(ends)) or [EVERY_END]


def _asked_gates(model: Model) -> list[str]:
    """The roots that the paths collect, in the order in which they are met."""
    trees = resolve_data(model).event_trees
    paths = (path for name in chosen_sequences(model, None) for path in trees[name].paths)
    return list(dict.fromkeys(each.root for path in paths for each in path.formulas))


def _fault_trees(analyses: Analyses, roots: Sequence[str], when: When) -> list[Sheet]:
    system = resolve_data(analyses.model)
    assert isinstance(system.structure, Expression)
    tops = {name: system.structure.roots[name] for name in roots}
    if not (tops and analyses.fits(system.structure, list(tops.values()))):
        return []
    paths = (path for tree in system.event_trees.values() for path in tree.paths)
    if any(each.house_events for path in paths for each in path.formulas):
        analyses.notes.append("the fault trees are drawn before any path sets a house event")
    title = f"{system.name}: the fault trees of the headings"
    drawn = fault_tree(analyses.model, tops, title, when, Colours())
    analyses.notes += drawn.notes
    return drawn.sheets


def _parts(subjects: Sequence[Subject], solved: list[Result]) -> list[list[Result]]:
    """Rows count only where they are all shown, so not those of the cut sets or of a chart."""

    def of(name: str, has_rows: bool = False) -> list[Result]:
        results = filter(None, (getattr(each, name) for each in subjects))
        return [each if has_rows else _summary_of(each) for each in results]

    return [
        of("answer", has_rows=True),
        solved,
        of("uncertainty"),
        of("curve"),
        of("cutsets"),
        of("importance", has_rows=True),
        of("info"),
    ]


def _summary_of(result: Result) -> Result:
    summary = {name: each for name, each in result.summary.items() if name != "complete"}
    return replace(result, summary=summary, columns=(), rows=[])
