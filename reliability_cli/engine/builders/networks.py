"""Build the diagram of 'the terminals are connected', by the frontier method."""

from collections.abc import Callable, Mapping, Sequence

import numpy as np

from reliability_cli import limits, progress
from reliability_cli.engine import budget
from reliability_cli.engine.builders.frontiers import Decision, Directed, Undirected
from reliability_cli.engine.diagram.arrays import Diagram, LayerBuilder
from reliability_cli.engine.ordering.link_order import last_uses, ordered_links
from reliability_cli.errors import LimitError
from reliability_cli.model.structures import Link, Network
from reliability_cli.numerics.precision import Array

# Frontier states merge when the diagram is reduced, so there may be more of them than of nodes.
_STATES_PER_NODE = 3


def build(
    network: Network,
    variables: Mapping[str, int],
    order: Sequence[int] | None,
    kept: Callable[[int, Array, int], Array] | None = None,
    otherwise: int = 0,
) -> Diagram:
    """Return the network's diagram, or with `kept` a pruned one.

    `kept` marks the states to go on with, given a layer's variable, its children and the number of
    new states. The rest become the terminal `otherwise`.
    """
    links = ordered_links(network)
    if order is not None:
        ranks = {component: rank for rank, component in enumerate(order)}
        by_name = {name: ranks.get(variable, 0) for name, variable in variables.items()}
        links.sort(key=lambda link: _rank(network, link, by_name))
    builder = LayerBuilder()
    if not last_uses(links).keys() >= set(network.terminals):
        return builder.finish([0], positive_unate=True)

    decisions = _decisions(network, links, variables)
    frontier = Directed(network) if network.directed else Undirected(network)
    layers, total, limit = [], 0, _STATES_PER_NODE * limits.DIAGRAM_NODES
    for position, decision in enumerate(decisions):
        progress.report("building the diagram", position / len(decisions))
        layers.append(frontier.decide(decision).astype(np.int32))
        if kept:
            is_kept = kept(decision.component, layers[-1], len(frontier.states))
            frontier.keep(is_kept)
            numbers = np.where(is_kept, np.cumsum(is_kept) + 1, otherwise)
            layers[-1] = np.append([0, 1], numbers).astype(np.int32)[layers[-1]]
        total += len(frontier.states)
        budget.spend(len(frontier.states) * frontier.nodes_per_state)
        if total > limit:
            cause = f"the network exceeds the limit of {limit:,} frontier states"
            raise LimitError(cause, budget.BEYOND_REACH)
    # A state that is still open after the last link has not connected the terminals.
    nodes = np.zeros(len(frontier.states), np.intp)
    for decision in reversed(decisions):
        children = np.concatenate([[0, 1], nodes])[layers.pop()]
        nodes = builder.add(decision.component, children) if decision.can_fail else children[:, 1]
    return builder.finish(nodes, positive_unate=kept is None)


def _rank(network: Network, link: Link, ranks: Mapping[str, int]) -> int:
    """A link that cannot fail comes with the later of its ends."""
    if link.component:
        return ranks[link.component]
    return max(ranks.get(network.failing_nodes.get(end, ""), 0) for end in (link.tail, link.head))


def _decisions(
    network: Network, links: Sequence[Link], variables: Mapping[str, int]
) -> list[Decision]:
    """Return a decision for each link, and before it for its nodes that are new and can fail."""
    last, unseen_terminals, seen = last_uses(links), set(network.terminals), set()
    decisions = []
    for position, (component, tail, head) in enumerate(links):
        new_nodes = [node for node in (tail, head) if node not in seen]
        seen.update(new_nodes)
        for node in new_nodes:
            if node in network.failing_nodes:
                variable = variables[network.failing_nodes[node]]
                decisions.append(Decision(variable, node, node, (node,), (), all_entered=False))
        unseen_terminals.difference_update(new_nodes)
        entering = tuple(node for node in new_nodes if node not in network.failing_nodes)
        leaving = tuple(node for node in (tail, head) if last[node] == position)
        variable = variables[component] if component else -1
        all_entered = not unseen_terminals
        decisions.append(
            Decision(variable, tail, head, entering, leaving, all_entered, bool(component))
        )
    return decisions
