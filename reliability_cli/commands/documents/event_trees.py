"""The staircases of a model's event trees, for `draw` and `report`."""

from collections.abc import Sequence

from reliability_cli.commands.branches import branch_probabilities
from reliability_cli.model.event_trees import sequence_functions
from reliability_cli.model.model import Model
from reliability_cli.quantification.conversion import result_for
from reliability_cli.quantification.risk import yearly_frequency
from reliability_cli.quantification.sequence_choice import chosen_sequences
from reliability_cli.quantification.times import When, in_words
from reliability_cli.render.pictures import event_tree
from reliability_cli.render.wording import words
from reliability_cli.results.result import Result
from reliability_cli.transform.resolve import resolve_data


def is_about_event_trees(model: Model) -> bool:
    """Say whether the model has event trees, and `function=` names no gate or sequence instead."""
    trees, asked = model.event_trees, model.scenario.functions
    if asked and set(asked) <= set(sequence_functions(trees)):
        return False
    return bool(trees) and (not asked or any(name in trees for name in asked))


def staircases(model: Model, computed: Sequence[Result], when: When) -> list[Result]:
    """Draw a picture for each initiating event, with any figures that `sequences` computed."""
    system = resolve_data(model)
    by_initiator = {result.function: result for result in computed}
    results = []
    for initiator in chosen_sequences(model, None):
        tree, solved = system.event_trees[initiator], by_initiator.get(initiator)
        result = result_for(
            system,
            initiator,
            summary={"view": "structure"},
            kind="initiating event",
            notes=list(solved.notes) if solved else [],
            when=in_words(system, when),
        )
        asked = {heading for path in tree.paths for heading, _ in path.turns}
        labelled = event_tree.Labelled(
            words.heading(result),
            initiator,
            tree,
            yearly_frequency(system, initiator),
            {
                name: tree.headings.get(name)
                or system.descriptions.get(name)
                or system.component_descriptions.get(name, "")
                for name in asked
            },
            {row["sequence"]: row for row in solved.rows} if solved else {},
            branch_probabilities(model, solved, when) if solved else {},
        )
        result.text = event_tree.as_dot(labelled)
        result.presentation.sheets = event_tree.sheets(labelled)
        results.append(result)
    return results
