"""Solve a decomposition by dense matrices, to test the generator apart from the solvers."""

from math import prod

import numpy as np
from scipy.linalg import expm

from reliability_cli.engine.builders.compilation import function_diagrams
from reliability_cli.engine.markov.chain import Datum
from reliability_cli.engine.probability.diagram_solver import DiagramSolver
from reliability_cli.model.failure.lifetimes import Gamma
from reliability_cli.numerics.precision import DOUBLE


def datum_of(system, owner, factor):
    dynamics = system.dynamics
    if isinstance(owner, str):
        (p,) = [entry.probability.point for entry in dynamics.dependencies if entry.name == owner]
        return p if factor.datum is Datum.PASSES_ON else 1 - p
    model = system.variables[owner].failure_model
    match factor.datum:
        case Datum.RATE:
            return 1 / model.scale if isinstance(model, Gamma) else model.rate
        case Datum.REPAIR_RATE:
            return model.repair_rate
        case Datum.DORMANCY:
            return dynamics.dormancy[owner].point
        case Datum.START_FAILS:
            return dynamics.start_failure[owner].point
        case Datum.START_SUCCEEDS:
            return 1 - dynamics.start_failure[owner].point
    this, *better = model.by_state[factor.state :]
    return (this if factor.datum is Datum.FAILED else sum(better)) / (this + sum(better))


def pattern_probabilities(system, coupled, time):
    chain = coupled.chain
    products = np.array(
        [
            prod(datum_of(system, coupled.owners[f.owner], f) ** f.power for f in product)
            for product in chain.products
        ]
    )
    states, multiplicities, numbers = chain.initial
    start = np.bincount(states, multiplicities * products[numbers], chain.size)
    rates = np.zeros((chain.size, chain.size))
    targets, multiplicities, numbers = chain.transitions
    np.add.at(rates, (chain.sources, targets), multiplicities * products[numbers])
    by_state = start @ expm((rates - np.diag(rates.sum(axis=1))) * time)
    return np.bincount(chain.pattern_of, by_state)


def unavailability(system, decomposition, time):
    """Return the probability of each level's failure, for a model with no ride-through."""
    logic = decomposition.structure_function
    table = np.zeros((logic.most_states, len(logic.names), 1))
    for index, variable in enumerate(system.variables):
        by_state = variable.failure_model.probabilities(np.array([time], float), DOUBLE)
        table[: variable.states, index] = by_state
    for coupled, selectors in zip(decomposition.sets, decomposition.selectors):
        by_pattern = pattern_probabilities(system, coupled, time)
        chances = by_pattern[[outcome.pattern for outcome in coupled.outcomes]]
        for variable, start, middle, stop in selectors:
            parts = np.array([chances[start:middle].sum(), chances[middle:stop].sum()])
            table[:2, variable, 0] = parts / parts.sum() if parts.sum() else (1, 0)
    solution = DiagramSolver(function_diagrams(logic)[0]).solve(table, DOUBLE)
    return solution.probability(0)[:, 0]
