"""Pictures of a model and of its decision diagram, coloured by importance."""

from reliability_cli import limits
from reliability_cli.commands.decision_diagram import multi_terminal
from reliability_cli.commands.documents.event_trees import is_about_event_trees, staircases
from reliability_cli.commands.documents.fault_trees import fault_tree
from reliability_cli.commands.importance.command import importance
from reliability_cli.commands.sequences import sequences
from reliability_cli.engine.builders.compilation import function_diagrams
from reliability_cli.errors import InputError, quoted
from reliability_cli.model.model import Model
from reliability_cli.model.structures import Cover, Expression, Table, dependencies
from reliability_cli.model.system import System
from reliability_cli.quantification.conversion import result_for
from reliability_cli.quantification.levels import level_value
from reliability_cli.quantification.target import targets_of
from reliability_cli.quantification.times import Time, When, chosen_time, in_words
from reliability_cli.render.pictures import decision_diagram, structures
from reliability_cli.render.pictures.block_diagram.sheets import sheets as block_sheets
from reliability_cli.render.pictures.colours import Colours
from reliability_cli.render.pictures.dot import Graph, label_of, no_graphviz
from reliability_cli.render.pictures.dynamics import descriptions_of, key_to_undrawn
from reliability_cli.render.wording import words
from reliability_cli.results.measures import ALL, MEASURES, parse_measures
from reliability_cli.results.result import Result, Results
from reliability_cli.transform.resolve import resolve, resolve_data

_NOTHING = "none"


def draw(
    model: Model,
    *,
    view: str | None = None,
    measure: str | None = None,
    time: Time | None = None,
    average: Time | None = None,
) -> Results:
    """Return DOT as `text`. The `view` is "structure", as the model is written, or "diagram".

    Colours show `measure`: by default each component's share of the risk, or si without
    probabilities; "none" computes nothing. A model with event trees gives their staircases, unless
    a gate or a sequence is chosen.

    The summary has `view`. There are no rows.
    """
    if is_about_event_trees(model):
        return Results(_event_trees(model, view, measure, time, average))
    system = resolve(model)
    when = chosen_time(system, time, average)
    has_structure = not isinstance(system.structure, Table | Cover)
    if not view:
        view = "structure" if has_structure else "diagram"
    if view not in ("structure", "diagram"):
        raise InputError(f"there is no view {quoted(view)}", "choose structure or diagram")
    if view == "structure" and not has_structure:
        raise InputError("a table or a PLA has no structure to draw", "use `view=diagram`")
    if view == "structure":
        for function in system.functions:
            _check_size(system, function)  # No analysis is spent on a picture that is too large.
    colours_by_function = {} if measure == _NOTHING else _colours(model, measure, time, average)
    results = Results()
    for position, function in enumerate(system.functions):
        result = result_for(system, function, summary={"view": view}, when=in_words(system, when))
        colours = colours_by_function.get(function, Colours())
        if view == "structure":
            _structure(model, result, colours, when, measure != _NOTHING, f"t{position}")
        else:
            _diagram(system, result, colours, position)
        results.append(result)
    return results


def check_without_graphviz(model: Model, view: str | None) -> None:
    """Refuse a picture that has no sheets, before any analysis is spent on it."""
    if is_about_event_trees(model):
        return
    system = resolve(model)
    if view == "diagram" or not all(_has_sheets(system, name) for name in system.functions):
        raise no_graphviz()


def _has_sheets(system: System, function: str) -> bool:
    return isinstance(system.structure, Expression) and (
        system.is_fault_tree or structures.is_block_diagram(system, function)
    )


def _check_size(system: System, function: str) -> None:
    structure = system.structure
    if isinstance(structure, Expression) and structure.fault_tree:
        size = len(dependencies(structure.nodes, [structure.roots[function]]))
        hint = "draw a gate with `function=`"
        limits.enforce(size, limits.FAULT_TREE_NODES, "nodes in a fault tree's picture", hint)
    else:
        structures.draw(Graph(Colours(), {}), system, function)


def _structure(
    model: Model, result: Result, colours: Colours, when: When, has_figures: bool, prefix: str
) -> None:
    system, title = resolve(model), words.heading(result)
    undrawn = []
    if isinstance(system.structure, Expression):
        undrawn = key_to_undrawn(system, [system.structure.roots[result.function]])
    graph = Graph(
        colours,
        {**system.component_descriptions, **descriptions_of(system)},
        label=_caption(title, colours.key, *undrawn),
        **structures.layout(system, result.function),
    )
    if isinstance(system.structure, Expression) and system.is_fault_tree:
        tops = {result.function: system.structure.roots[result.function]}
        drawn = fault_tree(
            model, tops, title, when, colours, has_probabilities=has_figures, prefix=prefix
        )
        graph.probabilities, graph.most_nodes = drawn.probabilities, None
        result.presentation.sheets = drawn.sheets
        result.notes += drawn.notes
    elif _has_sheets(system, result.function):
        result.presentation.sheets = block_sheets(system, result.function, title, colours, prefix)
    structures.draw(graph, system, result.function)
    result.text = graph.text()


def _diagram(system: System, result: Result, colours: Colours, position: int) -> None:
    key = "1: the event has occurred" if system.is_fault_tree else ""
    label = _caption(words.heading(result), key, colours.key)
    graph = Graph(colours, {}, label=label, ranksep="0.35")
    compiled = function_diagrams(system.structure_function)[position]
    levels = [level_value(compiled, level) for level in range(compiled.levels)]
    decision_diagram.draw(graph, system, multi_terminal(compiled.unfolded), levels)
    result.text = graph.text()


def _caption(*lines: str) -> str:
    return label_of(*(line for line in lines if line))


def _event_trees(
    model: Model, view: str | None, measure: str | None, time: Time | None, average: Time | None
) -> list[Result]:
    hint = "name a gate or a sequence with `function=`"
    if view not in (None, "structure"):
        raise InputError(f"an event tree has no view {quoted(view)}", hint)
    if measure not in (None, _NOTHING):
        raise InputError("an event tree has no components for `measure=` to colour", hint)
    when = chosen_time(resolve_data(model), time, average)
    computed: list[Result] = []
    notes = []
    try:
        if measure != _NOTHING:
            computed = sequences(model, time=time, average=average)
    except InputError as error:
        problem = error.problems[0]
        notes.append(f"probabilities are left out: {problem.cause}; {problem.hint}")
    results = staircases(model, computed, when)
    for result in results:
        result.notes += notes
    return results


def _colours(
    model: Model, measure: str | None, time: Time | None, average: Time | None
) -> dict[str, Colours]:
    """Return the colours of each function."""
    if measure is None:
        has_time = chosen_time(resolve_data(model), time, average) is not None
        targets = targets_of(model, together=True)
        lacks_data = any(target.missing(has_time) for target in targets)
        if lacks_data and any(target.risk for target in targets):
            return {}  # A frequency has no structural measure.
        names = ["si"] if lacks_data else []
    else:
        names = parse_measures(measure)
        if len(names) != 1 or names == [ALL]:
            raise InputError("a picture shows one measure", "name one, or none")
    results = importance(model, names, time=time, average=average)
    return {result.function: _colours_of(result) for result in results}


def _colours_of(ranking: Result) -> Colours:
    name = ranking.presentation.share or ranking.presentation.lead
    values: dict[str, float] = {}
    for row in ranking.rows:
        if row[name] is not None:
            # A count of states may be too large for a float.
            value = float(min(row[name], 1e300) if isinstance(row[name], int) else row[name])
            values[row["component"]] = max(value, values.get(row["component"], value))
    title = "share of the risk" if name == "ci" else MEASURES[name].title
    largest = ", the largest over levels and states" if "state" in ranking.columns else ""
    return Colours(name, values, f"Colour: {title} ({name}){largest}")
