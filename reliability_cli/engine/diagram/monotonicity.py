"""Tell whether a better state of a component can ever lower a function, and give an example."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from reliability_cli import thresholds
from reliability_cli.engine.diagram import pairs
from reliability_cli.engine.diagram.arrays import Diagram
from reliability_cli.numerics.precision import Array

# Each vector has its own bias: series structures vary only where most components work, and
# parallel ones only where most have failed.
_BEST_STATE_PROBABILITIES = (0.1, 0.3, 0.5, 0.7, 0.85, 0.93, 0.97, 0.99)


class Violation(NamedTuple):
    """With `others` in their states, raising `variable` to `state` turns a root from 1 to 0."""

    variable: int
    state: int
    others: dict[int, int]


def monotone_roots(diagram: Diagram, is_component: Array) -> Array:
    """Return [root]: whether φ(sᵢ, x) ≥ φ((s − 1)ᵢ, x) for every component i, state s and x.

    Random vectors find most violations cheaply. The roots that pass are then checked exactly.
    """
    undecided = _undecided_nodes(diagram, is_component)
    if not undecided.any():
        return np.ones(len(diagram.roots), bool)
    is_violated = _roots_above(diagram, _sampled_violations(diagram, undecided))
    open_roots = diagram.roots[~is_violated]
    if len(open_roots):
        undecided &= _nodes_below(diagram, open_roots)
        is_violated |= _roots_above(diagram, _exact_violations(diagram, undecided))
    return ~is_violated


def counter_example(diagram: Diagram, is_component: Array) -> Violation:
    """Return a violation in a diagram that has one root, has no modules and is not monotone."""
    undecided = _undecided_nodes(diagram, is_component)
    violations = _sampled_violations(diagram, undecided)
    if not violations.any():
        violations = _exact_violations(diagram, undecided)
    node = int(np.flatnonzero(violations)[0])
    state, states_below = _violating_step(diagram, node)
    variable = int(diagram.variables[diagram.layer_of[node]])
    return Violation(variable, state, states_below | _states_leading_to(diagram, node))


def _violating_step(diagram: Diagram, node: int) -> tuple[int, dict[int, int]]:
    """Return a state whose child can be 0 while the one before it is 1, and the states for that."""
    product = pairs.and_not(diagram, diagram.children[:-1, node], diagram.children[1:, node])
    is_satisfiable = _satisfiable(product)
    step = int(is_satisfiable[product.roots].argmax())
    states = {}
    cursor = product.roots[step]
    while cursor > 1:
        layer = product.layer_of[cursor]
        children = product.children[: product.arities[layer], cursor]
        best_state = int(np.flatnonzero(is_satisfiable[children])[-1])
        states[int(diagram.variables[product.variables[layer]])] = best_state
        cursor = children[best_state]
    return step + 1, states


def _states_leading_to(diagram: Diagram, node: int) -> dict[int, int]:
    """Return the states on a path from the root to the node."""
    parents = np.zeros(diagram.size, np.intp)
    parents[diagram.children] = np.arange(diagram.size)
    states = {}
    while node != diagram.roots[0]:
        parent = int(parents[node])
        variable = int(diagram.variables[diagram.layer_of[parent]])
        states[variable] = int((diagram.children[:, parent] == node).argmax())
        node = parent
    return states


def _undecided_nodes(diagram: Diagram, is_component: Array) -> Array:
    """Mark the nodes of components and modules that are not known to be positive unate."""
    layers = ~diagram.positive_unate & diagram.component_layers(is_component)
    return diagram.by_node(layers)


def _sampled_violations(diagram: Diagram, undecided: Array) -> Array:
    """Mark the nodes at which, for one of the random vectors, a child is 1 and the next is 0.

    With one root, the search ends at the first layer that has any.
    """
    words = thresholds.MONOTONICITY_SAMPLE_WORDS
    values = np.zeros((diagram.size, words), np.uint64)
    values[1] = ~np.uint64(0)
    violations = np.zeros(diagram.size, bool)
    for layer, ((start, end), arity) in enumerate(zip(diagram.spans, diagram.arities.tolist())):
        below = values.take(diagram.children[:arity, start:end], axis=0)
        if undecided[start]:
            violations[start:end] = (below[:-1] & ~below[1:]).any(axis=(0, 2))
            if len(diagram.roots) == 1 and violations[start:end].any():
                break
        below &= _random_states(layer, arity, words)
        np.bitwise_or.reduce(below, out=values[start:end])
    return violations


@lru_cache(1024)  # all diagrams use the same, and making them costs more than a small layer
def _random_states(layer: int, arity: int, words: int) -> Array:
    """Return [state, 1, word]: the vectors in which a layer's variable is in each state."""
    draws = _uniform(layer, 64 * words)
    is_best = draws < np.resize(_BEST_STATE_PROBABILITIES, len(draws))
    # A draw's lower digits serve as a second draw, which picks among the worse states.
    states = np.where(is_best, arity - 1, (draws * 1e6).astype(int) % (arity - 1))
    return np.packbits(states == np.arange(arity)[:, None], axis=1).view(np.uint64)[:, None]


def _uniform(seed: int, count: int) -> Array:
    """Return repeatable numbers in [0, 1), mixed with the multipliers of SplitMix64.

    numpy's own generators are slow to import.
    """
    mixed = np.arange(seed * count + 1, (seed + 1) * count + 1, dtype=np.uint64)
    for factor in (0x9E3779B97F4A7C15, 0xBF58476D1CE4E5B9, 0x94D049BB133111EB):
        mixed *= np.uint64(factor)
        mixed ^= mixed >> np.uint64(29)
    return mixed / 2.0**64


def _exact_violations(diagram: Diagram, undecided: Array) -> Array:
    """Mark the nodes at which, for any vector, a child is 1 and the next child is 0."""
    children = diagram.children[:, undecided]
    product = pairs.and_not(diagram, children[:-1].ravel(), children[1:].ravel())
    violations = np.zeros(diagram.size, bool)
    violations[undecided] = (
        _satisfiable(product)[product.roots].reshape(len(children) - 1, -1).any(axis=0)
    )
    return violations


def _satisfiable(diagram: Diagram) -> Array:
    return _mark_ancestors(diagram, np.arange(diagram.size) == 1)


def _mark_ancestors(diagram: Diagram, marked: Array) -> Array:
    for start, end in diagram.spans:
        marked[start:end] |= marked[diagram.children[:, start:end]].any(axis=0)
    return marked


def _roots_above(diagram: Diagram, marked: Array) -> Array:
    """Mark the roots that depend on a marked node."""
    if len(diagram.roots) == 1:
        return np.array([marked.any()])
    return _mark_ancestors(diagram, marked)[diagram.roots]


def _nodes_below(diagram: Diagram, roots: Array) -> Array:
    return diagram.reached([*roots, *(module.root for module in diagram.modules)])
