"""Compute Fussell-Vesely importance exactly, and without a list of cut sets.

Arrays are [step, variable, root, time]; step s leads from state s to state s + 1.
"""

import math
from functools import lru_cache

import numpy as np

from reliability_cli.engine.diagram.arrays import Diagram
from reliability_cli.engine.functional_modules import with_functional_modules
from reliability_cli.engine.probability.node_probabilities import NodeProbabilities
from reliability_cli.engine.probability.products import products_of_others
from reliability_cli.engine.sets.mnf import MnfBatch, derivative_mnfs
from reliability_cli.numerics.precision import Array


def fussell_vesely(node_probabilities: NodeProbabilities, is_monotone: Array) -> Array:
    """Return FVIᵢ = qᵢ · Pr{MNF(∂φ(0→1)/∂xᵢ(0→1)) = 1} / U (Kvassay et al., eq. 14).

    That equals the definition, Pr{x ≤ some minimal cut vector in which xᵢ = 0} / U (their eq. 7).
    For step s of a multi-state component, qᵢ is Pr{xᵢ ≤ s}.
    `is_monotone` is by root; the others get not-a-number.
    """
    undefined = node_probabilities.precision.number(math.nan)
    unavailability = node_probabilities.outcomes[:, 0]
    if not is_monotone.any():
        states, variables, _ = node_probabilities.probabilities.shape
        return np.broadcast_to(undefined, (states - 1, variables, *unavailability.shape))
    diagram = _with_more_modules(node_probabilities.diagram)
    if diagram is not node_probabilities.diagram:
        node_probabilities = NodeProbabilities(
            diagram, node_probabilities.probabilities, node_probabilities.precision
        )
    mnf = _mnf_probabilities(node_probabilities, is_monotone)
    q = node_probabilities.probabilities[:-1, :, None].cumsum(axis=0)
    numerator = np.where(mnf == 0, mnf, mnf * q)  # an irrelevant component's q may be unknown
    return np.where(is_monotone[:, None], numerator / unavailability, undefined)


@lru_cache(1)  # a curve asks again for every run of times
def _with_more_modules(diagram: Diagram) -> Diagram:
    """Each variable costs a product over its whole module, so smaller modules save much."""
    is_one_binary_function = len(diagram.roots) == 1 and len(diagram.children) == 2
    return with_functional_modules(diagram) if is_one_binary_function else diagram


def _mnf_probabilities(node_probabilities: NodeProbabilities, is_wanted: Array) -> Array:
    """Return Pr{MNF(derivative) = 1} for the wanted roots.

    A minimal cut set that holds i joins one of i's module to one that holds the module. So each
    module is done alone, and the probabilities multiply.
    """
    diagram, times = node_probabilities.diagram, node_probabilities.values.shape[-1]
    shape = (len(diagram.children) - 1, diagram.depth, len(diagram.roots), times)
    by_layer = node_probabilities.precision.full(shape)
    parts = [(module.first_layer, module.end_layer, [module.root]) for module in diagram.modules]
    top_roots = np.where(is_wanted, diagram.roots, 0).tolist()
    parts.append((diagram.first_top_layer, diagram.depth, top_roots))
    cache = _mnf_cache(diagram, is_wanted.tobytes())
    for first, end, roots in parts:
        part = diagram.part(first, end, roots)
        if _is_chain(part) and (part.children[0, 2:] == 0).all():
            # In series, each variable is a cut set.
            by_layer[0, first:end, 0] = node_probabilities.precision.number(1)
        elif _is_chain(part) and (part.children[1, 2:] == 1).all():
            # In parallel, the one cut set holds them all.
            by_layer[0, first:end, 0] = products_of_others(node_probabilities.weights[0, first:end])
        else:
            if times > 1 and first not in cache:
                cache[first] = list(derivative_mnfs(part))
            batches = cache[first] if first in cache else derivative_mnfs(part)
            for batch in batches:
                by_layer[batch.places] = node_probabilities.probability_of(batch.diagram)
    for module in reversed(diagram.modules):
        by_layer[:, module.first_layer : module.end_layer] *= by_layer[0, module.layer]
    return node_probabilities.by_variable(by_layer)


@lru_cache(1)
def _mnf_cache(_diagram: Diagram, _wanted: bytes) -> dict[int, list[MnfBatch]]:
    """Keep each part's MNFs by its first layer, as a curve needs them for every run of times."""
    return {}


def _is_chain(part: Diagram) -> bool:
    """Return whether it is one function of binary variables, with one node for each."""
    is_narrow = part.depth > 0 and part.size == part.depth + 2
    return is_narrow and len(part.children) == 2 and part.roots.tolist() == [part.size - 1]
