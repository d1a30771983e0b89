"""The engine's answers beside the oracle's, and a way to see which paths it takes."""

import random
from fractions import Fraction

import numpy as np

from reliability_cli.engine.probability import birnbaum
from reliability_cli.engine.probability.conditionals import conditional_probabilities
from reliability_cli.engine.probability.fussell_vesely import fussell_vesely
from reliability_cli.engine.probability.node_probabilities import NodeProbabilities
from reliability_cli.engine.sets.minimal_vectors import minimal_vectors
from reliability_cli.model.structure_function import Kind, StructureFunction
from reliability_cli.model.structures import Expression, Node
from reliability_cli.numerics.precision import precisely
from tests.oracle import Oracle, agrees

OPERATIONS = {
    "and": min,
    "or": max,
    "xor": lambda values: sum(values) % 2,
    "not": lambda values: 1 - values[0],
    "atleast": lambda values: sorted(values)[-2],
}
MONOTONE = ("and", "or", "atleast")


def spy(monkeypatch, owner, name):
    """A list that gains the arguments of each call. The function still runs."""
    calls, original = [], getattr(owner, name)

    def recording(*arguments, **keywords):
        calls.append(arguments)
        return original(*arguments, **keywords)

    monkeypatch.setattr(owner, name, recording)
    return calls


def names(count):
    return tuple(f"x{at}" for at in range(count))


def binary_function(structure, count, functions=("top",), order="auto"):
    kinds = (Kind.COMPONENT,) * count
    return StructureFunction(structure, tuple(functions), names(count), kinds, (2,) * count, order)


def random_graph(seed, count, operations=MONOTONE, gates=12):
    """Nodes whose gates share many inputs, so that few are modules. The last joins the unused."""
    rng = random.Random(seed)
    nodes = [Node("component", name=name) for name in names(count)]
    for _ in range(gates):
        operation = rng.choice(operations)
        inputs = rng.sample(range(len(nodes)), {"not": 1, "atleast": 3}.get(operation, 2))
        nodes.append(Node(operation, tuple(inputs), 2))
    unused = set(range(len(nodes))).difference(*(node.arguments for node in nodes))
    return (*nodes, Node("atleast" if len(unused) > 2 else "or", tuple(sorted(unused)), 2))


def value_of(nodes, root, x):
    values = []
    for node in nodes:
        if node.operation == "component":
            values.append(x[int(node.name[1:])])
        elif node.operation == "constant":
            values.append(node.value)
        else:
            values.append(OPERATIONS[node.operation]([values[at] for at in node.arguments]))
    return values[root]


def distributions(states):
    """A different one for each variable, so that no two can be mixed up unnoticed."""
    weights = [
        [2 + variable + 3 * state for state in range(count)]
        for variable, count in enumerate(states)
    ]
    return [[Fraction(weight, sum(row)) for weight in row] for row in weights]


def system_of(nodes, count, order="auto"):
    """The structure function of the last node, and its oracle."""
    source = binary_function(Expression(tuple(nodes), {"top": len(nodes) - 1}), count, order=order)
    return source, Oracle(lambda x: value_of(nodes, -1, x), distributions(source.states))


def node_probabilities_of(diagram, probabilities, precision):
    table = precision.full((max(map(len, probabilities)), len(probabilities), 1))
    for variable, by_state in enumerate(probabilities):
        for state, p in enumerate(by_state):
            table[state, variable] = precision.number(p.numerator) / p.denominator
    return NodeProbabilities(diagram, table, precision)


def truth_table(diagram, oracle):
    return {x: diagram.level_at(x) for x in oracle.table}


def check_measures(system, oracle):
    """The function itself, and the importance of each component at each level."""
    assert truth_table(system.unfolded, oracle) == oracle.table
    assert system.monotone.all() == oracle.is_monotone

    def compute(precision):
        node_probabilities, mask = (
            node_probabilities_of(system.diagram, oracle.chances, precision),
            system.is_component,
        )
        critical = birnbaum.critical_probabilities(node_probabilities, mask, oracle.is_monotone)
        return {
            "bi": critical.failure_critical,
            "bi_repair": critical.repair_critical,
            "mif": birnbaum.marginal_importance(node_probabilities, mask),
            "raw": conditional_probabilities(node_probabilities, 0)
            / node_probabilities.outcomes[:, 0],
            "fvi": fussell_vesely(node_probabilities, system.monotone),
        }

    arrays = precisely(compute)
    for level in range(1, oracle.levels):
        for (variable, state), want in oracle.measures(level).items():
            for name in arrays if system.is_component[variable] else ():
                got = float(arrays[name][state - 1, variable, level - 1, 0])
                assert agrees(None if np.isnan(got) else got, want[name]), (name, variable)


def check_minimal_vectors(system, oracle):
    """At level 1."""
    diagram = system.at_level(1).unfolded
    for outcome, want in enumerate([oracle.cut_vectors(1), oracle.path_vectors(1)]):
        family, elements = minimal_vectors(diagram, outcome, oracle.is_monotone)
        defaults = [0 if outcome else count - 1 for count in system.states]
        sets = [
            dict(elements[element] for element in members) for members in family.smallest_first()
        ]
        got = [tuple(members.get(*pair) for pair in enumerate(defaults)) for members in sets]
        assert sorted(got) == sorted(want)
