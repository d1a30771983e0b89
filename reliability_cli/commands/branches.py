"""The probability of each branch of an event tree, given the path that leads to its fork."""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from decimal import Decimal
from itertools import chain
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

_ROUNDING = Decimal("1e-12")  # A sum of factors that is this close to 1 counts as 1.


class _Subtree(NamedTuple):
    """The paths of such a subtree share out all that has been collected on the way to it."""

    formulas: tuple[Collected, ...]
    factors: tuple[Value, ...]
    paths: tuple[Path, ...]


def branch_probabilities(model: Model, solved: Result, when: When) -> dict[Turns, float | Decimal]:
    """Return each branch's probability, by the turns up to and with it.

    `solved` is an initiator's result of `sequences`. The probability is the sum of the paths after
    the branch, over that after the fork. So it is given only where those paths leave out no case,
    and the fork can be reached.
    """
    system = resolve_data(model)
    paths = system.event_trees[solved.function].paths
    by_sequence = {row["sequence"]: as_decimal(row["probability"]) for row in solved.rows}
    forks = []
    needed_paths: dict[Turns, Path] = {}
    for fork in _complete_forks(paths, Constants.of(system)):
        paths_after = _paths_after(fork)
        if all(path.sequence in by_sequence for path in paths_after):
            forks.append(fork)
            needed_paths |= {path.turns: path for path in paths_after}
    by_path = {turns: by_sequence[path.sequence] for turns, path in needed_paths.items()}
    # A path that shares its sequence with another needs a probability of its own.
    path_counts = Counter(path.sequence for path in paths)
    if shared := [path for path in needed_paths.values() if path_counts[path.sequence] > 1]:
        risk = Risk.of(model, [Term(solved.function, (path,)) for path in shared])
        by_path |= zip((path.turns for path in shared), term_probabilities(risk, when))
    probabilities: dict[Turns, float | Decimal] = {}
    for fork in forks:
        by_branch = {
            turns: sum(by_path[path.turns] for path in branch.paths)
            for turns, branch in fork.items()
        }
        if total := sum(by_branch.values(), Decimal(0)):
            for turns, probability in by_branch.items():
                probabilities[turns] = plain_number(probability / total) or 0.0
    return probabilities


def _paths_after(fork: Mapping[Turns, _Subtree]) -> tuple[Path, ...]:
    return tuple(chain.from_iterable(branch.paths for branch in fork.values()))


def _complete_forks(paths: Sequence[Path], constants: Constants) -> list[dict[Turns, _Subtree]]:
    """Return the forks that leave out no case.

    The logic tells which they are, since a sum near 1 would hide a rare case that is left out.
    """
    branches_at: dict[Turns, dict[Turns, None]] = defaultdict(dict)
    for path in paths:
        for length in range(len(path.turns)):
            branches_at[path.turns[:length]][path.turns[: length + 1]] = None
    ends = Counter(path.turns for path in paths)
    complete = {
        path.turns: _Subtree(path.formulas, path.factors, (path,))
        for path in paths
        if ends[path.turns] == 1 and path.turns not in branches_at
    }
    forks = []
    for turns in sorted(branches_at, key=len, reverse=True):
        if turns not in ends and all(branch in complete for branch in branches_at[turns]):
            fork = {branch: complete[branch] for branch in branches_at[turns]}
            if joined := _joined(fork, constants):
                complete[turns] = joined
                forks.append(fork)
    return forks


def _joined(fork: Mapping[Turns, _Subtree], constants: Constants) -> _Subtree | None:
    """Join the branches if they are a formula and its negation, or factors that sum to 1."""
    branches, paths = list(fork.values()), _paths_after(fork)
    first = branches[0]
    if len(branches) == 2 and first.formulas and first.factors == branches[1].factors:
        *before, last = first.formulas
        if branches[1].formulas == (*before, last._replace(occurs=not last.occurs)):
            return _Subtree(tuple(before), first.factors, paths)
    common = first.formulas, first.factors[:-1]
    for branch in branches:
        if not branch.factors or (branch.formulas, branch.factors[:-1]) != common:
            return None
    last_factors = [branch.factors[-1].steps for branch in branches]
    if any(constants.depends_on_time(factor) for factor in last_factors):
        return None
    total = sum((constants.number(factor) for factor in last_factors), Decimal(0))
    return _Subtree(*common, paths) if abs(total - 1) <= _ROUNDING else None
