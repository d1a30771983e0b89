"""The `importance` command finds the components that matter most."""

from collections.abc import Sequence

from reliability_cli.commands.approximation.options import check_choice, check_ranking
from reliability_cli.commands.importance import by_block, by_common_cause, by_event, by_type
from reliability_cli.commands.importance.effects import Question
from reliability_cli.errors import InputError, suggestion
from reliability_cli.model.choices import GROUPINGS
from reliability_cli.model.model import Model
from reliability_cli.quantification.figures import figure_values
from reliability_cli.quantification.target import Target, targets_of
from reliability_cli.quantification.times import Time, When, chosen_time
from reliability_cli.results.measures import ALL, DEFAULT, parse_measures
from reliability_cli.results.result import Result, Results
from reliability_cli.transform.resolve import resolve, resolve_data

_SHARES = ("ci", "rrw")  # 1 − 1/rrw is the share of the risk too, so it ranks alike.


def importance(
    model: Model,
    measures: str | Sequence[str] = (),
    *,
    time: Time | None = None,
    level: int | str | None = None,
    average: Time | None = None,
    by: str = "event",
    end: str | None = None,
    estimate: bool = False,
    samples: int | None = None,
    seed: int | None = None,
) -> Results:
    """Return the importance of each component, by the `measures` that are named, or by "all".

    With `average`, each probability in a measure is its mean from 0 to that time. With common
    causes, `by` "member" or "group" ranks each of those as a whole. `by` "block" ranks the named
    blocks, gates and instances, and "type" all the copies of each part together. With event trees,
    `end` names an end state, or "all": the measures are then of its frequency. Beyond exact reach,
    `estimate` ranks the components by `ci`, from samples.

    Rows: `component` (or `group`), each measure under its name, and `description` if the model has
    any. A multi-state system has a row for each `level`, component and `state`; the keyword `level`
    keeps one level. A block has `q` too, the probability that it is failed.

    Summary: `availability`, `unavailability` and `monotone`, or `frequency` where there are
    initiators. `diri` comes with `cdri`. A multi-state system has `expected_level`, and
    `level_loss` or `structural_level_loss` by component.
    """
    asked = parse_measures(measures)
    check_choice(False, None, estimate, samples, seed)
    if by not in GROUPINGS:
        raise InputError(f"`by=` cannot be '{by}'", suggestion(by, GROUPINGS))
    when = chosen_time(resolve_data(model), time, average)
    if estimate:
        from reliability_cli.commands.approximation.estimates import ranking

        check_ranking(asked, by, end)
        return Results(ranking(resolve(model), when, level, samples, seed))
    results = Results()
    blocks = by_block.Blocks(model, when) if by == "block" else None
    for position, target in enumerate(targets_of(model, end, together=by == "event")):
        question = Question(model, end, position, target, level, when)
        if by == "event":
            of_target = by_event.results(target, asked, when, level)
        elif blocks:
            of_target = [by_block.result(question, blocks, asked)]
        elif by == "type":
            of_target = [by_type.result(question, asked)]
        else:
            of_target = [by_common_cause.result(target.at_level(level), by, asked, when)]
        for result in of_target:
            _add_frequency(result, target, when)
            if set(asked) <= {ALL, DEFAULT}:
                result.presentation.share = _share_of_the_risk(result)
        results += of_target
    return results


def _add_frequency(result: Result, target: Target, when: When) -> None:
    if target.risk:  # What its diagram sums is a frequency.
        result.summary = {"frequency": result.summary["unavailability"]}
    elif target.beside and not target.beside.missing(when is not None):
        result.summary |= figure_values(target, when, ["frequency"])


def _share_of_the_risk(result: Result) -> str:
    """Return the column by which people are shown the ranking, if there is one."""
    for name in _SHARES:
        if name in result.columns and any(row[name] for row in result.rows):
            return name
    return ""
