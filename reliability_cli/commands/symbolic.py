"""A system's probability as an expression: sums of products, in which equal parts are shared."""

from collections import Counter, defaultdict
from typing import Any

import numpy as np

from reliability_cli import limits, thresholds
from reliability_cli.engine.diagram import cubes
from reliability_cli.engine.diagram.arrays import Diagram
from reliability_cli.numerics.precision import Array
from reliability_cli.quantification.evaluator import Evaluator, evaluate_over_time
from reliability_cli.quantification.snapshot import Snapshot
from reliability_cli.quantification.target import Target
from reliability_cli.results.formula import StateProbability, Sums, Term

_USE_NESTED = "use `form=nested`, which grows only with the diagram"


def nested(diagram: Diagram, outcome: int) -> Sums:
    """Return a sum for each node: qᵢ · Prob₀ + pᵢ · Prob₁ (Mrena and Kvassay, 2024, eq. 29)."""
    hint = "analyse a part of the model with `function=`"
    limits.enforce(diagram.size, limits.FORMULA_NODES, "nodes in a formula", hint)
    sums = []
    for layer, nodes in diagram.layers():
        variable = int(diagram.variables[layer])
        for children in nodes:
            states_by_child = defaultdict(list)
            for state, child in enumerate(children):
                states_by_child[child].append(state)
            states_by_child.pop(1 - outcome, None)
            terms = []
            for child, states in states_by_child.items():
                probability = StateProbability(variable, tuple(states))
                if child > 1:  # The terminals have no sums, so node 2 has the first.
                    terms.append(Term(1, (probability, child - 2)))
                else:
                    terms.append(Term(1, (probability,)))
            sums.append(terms[::-1] if outcome else terms)
    if sums:
        return sums
    return [[Term(1, ())]] if diagram.roots[0] == outcome else [[]]


def disjoint(diagram: Diagram, outcome: int) -> Sums:
    """Return the orthogonal sum of products: a term for each path, no two of which hold at once."""
    diagram = diagram if outcome else diagram.negated()
    limits.enforce(cubes.count(diagram), limits.FORMULA_TERMS, "terms", _USE_NESTED)
    terms = []
    for path in cubes.paths(diagram):
        factors = (StateProbability(variable, (state,)) for variable, state in sorted(path))
        terms.append(Term(1, tuple(factors)))
    return [terms]


def expanded(diagram: Diagram, outcome: int) -> Sums:
    """Return the polynomial in the p of the components or, for the outcome 0, in their q."""
    polynomials: list[Counter[tuple[StateProbability, ...]]] = [Counter(), Counter()]
    polynomials[outcome][()] = 1
    work = 0
    for layer, nodes in diagram.layers():
        variable = int(diagram.variables[layer])
        for children in nodes:
            # The probability of this state is written as 1 minus those of the others.
            implied = 1 if len(children) == 2 and outcome == 0 else 0
            base = polynomials[children[implied]]
            polynomial = base.copy()
            for state, child in enumerate(children):
                change = polynomials[child].copy()
                change.subtract(base)
                factor = StateProbability(variable, (state,))
                for factors, coefficient in change.items():
                    if coefficient:
                        polynomial[factor, *factors] += coefficient
            limits.enforce(len(polynomial), limits.FORMULA_TERMS, "terms", _USE_NESTED)
            work += sum(map(len, polynomial))
            limits.enforce(work, 20 * limits.FORMULA_NODES, "factors on the way", _USE_NESTED)
            polynomials.append(polynomial)
    terms = [
        Term(coefficient, tuple(sorted(factors)))
        for factors, coefficient in polynomials[diagram.roots[0]].items()
    ]
    return [sorted(terms, key=lambda term: (len(term.factors), term.factors))]


FORMS = {"nested": nested, "disjoint": disjoint, "expanded": expanded}


def evaluate(expression: Sums, table: Array) -> Array:
    """Return the value at each time, from probabilities given as [state, variable, time]."""
    values: list[Array] = []
    for terms in expression:
        total = np.zeros_like(table[0, 0])
        for coefficient, factors in terms:
            product: Any = coefficient
            for factor in factors:
                if isinstance(factor, int):
                    product = product * values[factor]
                else:
                    product = product * sum(
                        table[state, factor.variable] for state in factor.states
                    )
            total += product
        values.append(total)
    return values[-1]


def over_time(target: Target, outcome: int, times: Array) -> Array:
    """Return Pr{φ = outcome} at each time, from the nested formula."""
    expression = nested(target.compiled.unfolded, outcome)

    def by_formula(snapshot: Snapshot) -> Array:
        step = max(thresholds.PASS_CELLS // len(expression), 1)
        firsts = range(0, snapshot.table.shape[-1], step)
        tables = (snapshot.table[..., first : first + step] for first in firsts)
        return np.concatenate([evaluate(expression, table) for table in tables])

    def compute(evaluator: Evaluator) -> dict[str, Array]:
        return {"probability": evaluator.mean(by_formula)}

    return evaluate_over_time(target, times, compute, all_components=True)["probability"]
