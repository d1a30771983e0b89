"""What is to be approximated: each function at its level, and the components' probabilities."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from reliability_cli import limits
from reliability_cli.engine.conditions import Condition, PossibleLevels, levels_of
from reliability_cli.engine.diagram.arrays import Diagram, placeholder
from reliability_cli.engine.system_diagram import SystemDiagram
from reliability_cli.errors import InputError
from reliability_cli.model.structure_function import Kind
from reliability_cli.model.system import System
from reliability_cli.numerics.precision import Array
from reliability_cli.quantification.evaluator import Evaluator, evaluate_point
from reliability_cli.quantification.levels import chosen_level, level_labels
from reliability_cli.quantification.target import Target
from reliability_cli.quantification.times import When
from reliability_cli.results.result import Row


class Question(NamedTuple):
    condition: Condition
    outline: SystemDiagram  # It has the function's name and its one level, but no nodes.
    labels: Row  # These name the level, in a multi-state system.

    @property
    def function(self) -> str:
        return self.outline.functions[0]

    def target(self, system: System, diagram: Diagram | None = None) -> Target:
        """Return a target with this diagram, or one that only names the condition's variables."""
        if diagram is None:
            diagram = placeholder(self.condition.variables)
        return Target(system, replace(self.outline, diagram=diagram))


def questions_for(system: System, level: int | str | None) -> list[Question]:
    """Return a question for each function."""
    blank = _blank(system)
    return [
        _question(system, blank, levels, level) for levels in levels_of(system.structure_function)
    ]


def questions_on(
    system: System, when: When, level: int | str | None
) -> tuple[list[Question], Array, list[str]]:
    """Return a question for each function, the probabilities, and notes.

    The probabilities, or their means over time, are [state, variable].
    """
    if system.dynamics is not None:
        cause = (
            "`bounds=True` and a sampled ranking need independent components, and this model has "
            "standby, crews, ride-through or gates of order"
        )
        raise InputError(cause, "leave the option out; `availability()` takes `estimate=True`")
    questions = questions_for(system, level)

    # With no diagram to tell which components are relevant, all that are named need data.
    named: set[int] = set()
    for question in questions:
        named.update(question.condition.variables)
    target = Target(system, replace(_blank(system), diagram=placeholder(sorted(named))))
    target.require_data(when)

    def mean_table(evaluator: Evaluator) -> Array:
        return evaluator.mean(lambda snapshot: snapshot.table)[..., 0]

    table = evaluate_point(target, when, mean_table, all_components=True)
    return questions, table, target.time_notes(when)


def _blank(system: System) -> SystemDiagram:
    source = system.structure_function
    is_component = np.array([kind is not Kind.INPUT for kind in source.kinds], bool)
    return SystemDiagram(
        ("",), placeholder(()), source.states, source.most_states, is_component, "pruned", {}
    )


def _question(
    system: System, blank: SystemDiagram, levels: PossibleLevels, level: int | str | None
) -> Question:
    values, names = levels.values, system.level_names
    hint = "scale the values down, or compare the result with a demand"
    limits.enforce(len(values) - 1, limits.LEVELS, "system levels", hint)
    if names and len(names) != len(values):  # Some levels are never reached.
        if levels.are_capacities and str(level).strip() in names:
            cause = "only the whole diagram tells which capacity a level's name stands for"
            raise InputError(cause, "give `level=` as a number")
        if levels.are_capacities:
            system = replace(system, level_names=())
        else:
            values = values[: len(names)]
    whole = replace(
        blank,
        functions=(levels.function,),
        diagram=replace(blank.diagram, roots=np.zeros(len(values) - 1, np.intp)),
        values=tuple(values) if levels.are_capacities else (),
    )
    number = chosen_level(system, whole, level)
    condition = levels.at_least(values[number])
    if not whole.is_multi_state:
        return Question(condition, whole, {})
    outline = replace(whole, diagram=blank.diagram, values=(values[0], values[number]))
    return Question(condition, outline, level_labels(system, whole, number))
