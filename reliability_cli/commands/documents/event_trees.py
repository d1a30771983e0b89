"""The staircases of a model's event trees, for `draw` and `report`."""

from collections.abc import Sequence

from reliability_cli.commands.branches import branch_probabilities
from reliability_cli.model.event_trees import sequence_functions
from reliability_cli.model.model import Model
from reliability_cli.quantification.conversion import result_for
from reliability_cli.quantification.risk import chosen_sequences, yearly_frequency
from reliability_cli.quantification.times import When, in_words
from reliability_cli.render.pictures import event_tree
from reliability_cli.render.wording import words
from reliability_cli.results.result import Result
from reliability_cli.transform.resolve import resolve_data


def is_about_event_trees(model: Model) -> bool:
    """It is unless `function=` names a gate or a sequence, which is then a top event."""
    trees, asked = model.event_trees, model.scenario.functions
    if asked and set(asked) <= set(sequence_functions(trees)):
        return False
    return bool(trees) and (not asked or any(name in trees for name in asked))


def staircases(model: Model, computed: Sequence[Result], when: When) -> list[Result]:
    """A picture for each initiating event, with the figures of `sequences` where there are any."""
    system = resolve_data(model)
    by_initiator = {each.function: each for each in computed}
    results = []
    for initiator in chosen_sequences(model, None):
        tree, own = system.event_trees[initiator], by_initiator.get(initiator)
        result = result_for(
            system,
            initiator,
            summary={"view": "structure"},
            kind="initiating event",
            notes=list(own.notes) if own else [],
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
            {row["sequence"]: row for row in own.rows} if own else {},
            branch_probabilities(model, own, when) if own else {},
        )
        result.text, result.presentation.sheets = (
            event_tree.as_dot(labelled),
            event_tree.sheets(labelled),
        )
        results.append(result)
    return results
