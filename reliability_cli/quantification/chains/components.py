"""The probability that each coupled component is failed, for pictures and reports."""

from contextlib import suppress
from decimal import Decimal

import numpy as np

from reliability_cli.errors import InputError, LimitError
from reliability_cli.model.system import System
from reliability_cli.numerics.precision import Array
from reliability_cli.quantification.chains.chain_snapshot import ChainSnapshot
from reliability_cli.quantification.conversion import plain
from reliability_cli.quantification.evaluator import Evaluator, evaluate
from reliability_cli.quantification.snapshot import Snapshot
from reliability_cli.quantification.target import Target
from reliability_cli.quantification.times import When


def coupled_probabilities(system: System, when: When) -> dict[str, float | Decimal]:
    """Return those of the binary components under any function whose chains can be solved.

    One that a dependency fails outside a chain has the probability of its own failure.
    """
    probabilities: dict[str, float | Decimal] = {}
    for position in range(len(system.functions)):
        target = Target(system, position)
        wanted = [
            index
            for index in sorted(target.coupled)
            if system.variables[index].states == 2
            and system.variables[index].name not in probabilities
        ]
        if wanted and not target.missing(when is not None):
            with suppress(InputError, LimitError):  # The analysis itself says why.
                names = (system.variables[index].name for index in wanted)
                probabilities |= zip(names, _failed(target, wanted, when))
    return probabilities


def _failed(target: Target, variables: list[int], when: When) -> list[float | Decimal]:
    def failed(snapshot: Snapshot) -> Array:
        assert isinstance(snapshot, ChainSnapshot)
        rows = []
        for index in variables:
            if snapshot.binding.set_with(index):
                rows.append(snapshot.joint({index: range(1)}))
            else:
                rows.append(snapshot.solved_table[0, index])
        return np.array(rows)

    def compute(evaluator: Evaluator) -> dict[str, Array]:
        return {"failed": evaluator.mean(failed)}

    return plain(evaluate(target, when, compute)["failed"][:, 0])
