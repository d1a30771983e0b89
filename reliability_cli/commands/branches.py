"""The probability of each branch of an event tree, given the path that leads to its fork."""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from decimal import Decimal
from typing import NamedTuple

from reliability_cli.commands.sequences import term_probabilities
from reliability_cli.model.event_trees import Collected, Path, Turns
from reliability_cli.model.model import Model
from reliability_cli.model.values.value import Value
from reliability_cli.numerics.precision import as_decimal
from reliability_cli.quantification.conversion import plain_number
from reliability_cli.quantification.risk import Risk, Term
from reliability_cli.quantification.times import When
from reliability_cli.results.result import Result
from reliability_cli.transform.constants import Constants
from reliability_cli.transform.resolve import resolve_data

_ROUNDING = Decimal("1e-12")  # of a sum of factors


class _Subtree(NamedTuple):
    """One whose paths share out all that has been collected on the way to it."""

    formulas: tuple[Collected, ...]
    factors: tuple[Value, ...]
    paths: tuple[Path, ...]


def branch_probabilities(model: Model, solved: Result, when: When) -> dict[Turns, float | Decimal]:
    """By the turns up to and with the branch. `solved` is an initiator's result of `sequences`.

    It is the sum of the paths after the branch, over that after the fork. So it is given only
    where those paths leave out no case, and the fork can be reached.
    """
    system = resolve_data(model)
    paths = system.event_trees[solved.function].paths
    by_sequence = {row["sequence"]: as_decimal(row["probability"]) for row in solved.rows}
    forks = [
        fork
        for fork in _whole_forks(paths, Constants.of(system))
        if all(path.sequence in by_sequence for each in fork.values() for path in each.paths)
    ]
    counts = Counter(path.sequence for path in paths)
    used = {path.turns: path for fork in forks for each in fork.values() for path in each.paths}
    by_path = {turns: by_sequence[path.sequence] for turns, path in used.items()}
    if shared := [path for path in used.values() if counts[path.sequence] > 1]:
        risk = Risk.of(model, [Term(solved.function, (path,)) for path in shared])
        by_path |= zip((path.turns for path in shared), term_probabilities(risk, when))
    found: dict[Turns, float | Decimal] = {}
    for fork in forks:
        sums = {turns: sum(by_path[p.turns] for p in each.paths) for turns, each in fork.items()}
        if total := sum(sums.values(), Decimal(0)):
            found |= {turns: plain_number(each / total) or 0.0 for turns, each in sums.items()}
    return found


def _whole_forks(paths: Sequence[Path], constants: Constants) -> list[dict[Turns, _Subtree]]:
    """Told from the logic, since a sum near 1 would hide a rare case that is left out."""
    onward: dict[Turns, dict[Turns, None]] = defaultdict(dict)
    for path in paths:
        for length in range(len(path.turns)):
            onward[path.turns[:length]][path.turns[: length + 1]] = None
    ends = Counter(path.turns for path in paths)
    whole = {
        path.turns: _Subtree(path.formulas, path.factors, (path,))
        for path in paths
        if ends[path.turns] == 1 and path.turns not in onward
    }
    forks = []
    for turns in sorted(onward, key=len, reverse=True):
        if turns not in ends and all(each in whole for each in onward[turns]):
            fork = {each: whole[each] for each in onward[turns]}
            if joined := _joined(fork, constants):
                whole[turns] = joined
                forks.append(fork)
    return forks


def _joined(fork: Mapping[Turns, _Subtree], constants: Constants) -> _Subtree | None:
    """If the branches are a formula and its negation, or factors that sum to 1."""
    branches = list(fork.values())
    first, paths = branches[0], tuple(path for each in branches for path in each.paths)
    if len(branches) == 2 and first.formulas and first.factors == branches[1].factors:
        *before, last = first.formulas
        if branches[1].formulas == (*before, last._replace(occurs=not last.occurs)):
            return _Subtree(tuple(before), first.factors, paths)
    common = first.formulas, first.factors[:-1]
    if all(each.factors and (each.formulas, each.factors[:-1]) == common for each in branches):
        steps = [each.factors[-1].steps for each in branches]
        is_constant = not any(map(constants.depends_on_time, steps))
        if is_constant and abs(sum(map(constants.number, steps), Decimal(-1))) <= _ROUNDING:
            return _Subtree(*common, paths)
    return None
