"""From a structure function to diagrams: kinds of variable, shared managers and the cache."""

import gc
import random
import subprocess
import sys
import weakref
from dataclasses import replace
from itertools import product

import pytest

from reliability_cli import limits
from reliability_cli.engine import operations
from reliability_cli.engine.backends.manager import Manager
from reliability_cli.engine.builders import logic_diagrams
from reliability_cli.engine.builders.compilation import diagrams, function_diagrams
from reliability_cli.engine.derivatives.dpld import Differentiator, Dpld
from reliability_cli.errors import InputError, LimitError
from reliability_cli.model.choices import DERIVATIVE_METHODS, FAULTS, ORDERS
from reliability_cli.model.structure_function import Kind, StructureFunction
from reliability_cli.model.structures import (
    Circuit,
    Cover,
    Expression,
    Link,
    Network,
    Node,
    Output,
    Table,
)
from tests.engine import checks
from tests.engine.checks import check_measures, check_minimal_vectors, random_graph, truth_table
from tests.oracle import Oracle, changed
from tests.thresholds import set_thresholds

pytestmark = pytest.mark.usefixtures("engine")

# Two inputs, one before the components and one between them.
NAMES = ("a", "x0", "x1", "b", "x2")
KINDS = (Kind.INPUT, Kind.COMPONENT, Kind.DERIVED, Kind.INPUT, Kind.COMPONENT)
COMPONENTS = [1, 2, 4]
X = tuple(Node("component", name=name) for name in checks.names(3))
TABLE = (0, 1, 0, 2, 1, 1, 2, 0, 1, 2, 2, 2)
# Each with its components' numbers of states, and its function.
STRUCTURES = {
    "expression": (
        Expression((*X, Node("xor", (1, 2)), Node("and", (0, 3))), {"top": 4}),
        (2, 2, 2),
        lambda x, y, z: x & (y ^ z),
    ),
    "series-parallel": (
        Expression((*X, Node("or", (1, 2)), Node("and", (0, 3))), {"top": 4}),
        (3, 2, 3),
        lambda x, y, z: min(x, max(y, z)),
    ),
    "table": (Table(TABLE), (2, 3, 2), lambda x, y, z: TABLE[6 * x + 2 * y + z]),
    "cover": (
        Cover(("1-0", "-11"), {"top": Output((0, 1))}),
        (2, 2, 2),
        lambda x, y, z: (x and not z) or (y and z),
    ),
    "network": (
        Network(("s", "m", "t"), (Link("x0", 0, 2), Link("x1", 0, 1), Link("x2", 1, 2)), (0, 2)),
        (2, 2, 2),
        lambda x, y, z: x | (y & z),
    ),
}


def adder(fault):
    """x0 = a & b, x1 = a ^ b, and x2 = x0 | x1."""
    nodes = [Node("input", name="a"), Node("input", name="b")]
    for at, (operation, inputs) in enumerate([("and", (0, 1)), ("xor", (0, 1)), ("or", (3, 5))]):
        nodes += [Node(operation, inputs), Node("gate", (len(nodes),), name=f"x{at}")]
    return Circuit(tuple(nodes), ("a", "b"), {"carry": 3, "any": 7}, fault)


def adder_works(fault, a, x0, x1, b, x2):
    if fault == "topology":
        return x0 & x2

    def gate(works, value):
        return value if works else {"stuck-at-0": 0, "stuck-at-1": 1, "flip": 1 - value}[fault]

    carry = gate(x0, a & b)
    return (carry, gate(x2, carry | gate(x1, a ^ b))) == (a & b, a | b)


@pytest.mark.parametrize("order", ["auto", "declared", "force", (4, 1, 2)], ids=str)
@pytest.mark.parametrize("kind", STRUCTURES)
def test_inputs_may_stand_among_the_components(kind, order):
    structure, (first, second, third), function = STRUCTURES[kind]
    states = (2, first, second, 2, third)
    (system,) = diagrams(StructureFunction(structure, ("top",), NAMES, KINDS, states, order))
    assert system.states == states
    assert system.is_component.nonzero()[0].tolist() == COMPONENTS
    assert not system.has_random_inputs
    if order not in ("auto", "force"):
        top_down = list(system.diagram.top_down_arities())
        assert top_down == (COMPONENTS if order == "declared" else list(order))
    oracle = Oracle(lambda x: function(*(x[at] for at in COMPONENTS)), checks.distributions(states))
    check_measures(system, oracle)
    check_minimal_vectors(system, oracle)


@pytest.mark.parametrize("order", ["auto", "declared", "raced"])
@pytest.mark.parametrize("fault", FAULTS)
def test_a_circuit_with_inputs_among_its_gates(fault, order, monkeypatch):
    races = checks.spy(monkeypatch, logic_diagrams, "race")
    if order == "raced":
        set_thresholds(monkeypatch, SOLO_FULL_STEPS=0)
    chosen = "auto" if order == "raced" else order
    (system,) = diagrams(StructureFunction(adder(fault), ("top",), NAMES, KINDS, (2,) * 5, chosen))
    oracle = Oracle(lambda x: adder_works(fault, *x), checks.distributions(system.states))
    assert truth_table(system.diagram, oracle) == oracle.table
    assert system.has_random_inputs == (fault != "topology")
    assert system.monotone.all() == all(
        oracle.table[changed(x, gate, 0)] <= value
        for (x, value), gate in product(oracle.table.items(), COMPONENTS)
    )
    if order != "auto" and system.has_random_inputs:
        assert races[0][0][0].name == ("inputs-first" if order == "raced" else "given")
        assert set(list(system.diagram.top_down_arities())[:2]) == {0, 3}

    def compute(precision):
        node_probabilities = checks.node_probabilities_of(system.diagram, oracle.chances, precision)
        is_monotone = bool(system.monotone.all())
        return checks.birnbaum.critical_probabilities(
            node_probabilities, system.is_component, is_monotone
        )

    critical, want = checks.precisely(compute), oracle.measures(1)
    for gate, (name, got) in product(COMPONENTS, zip(("bi", "bi_repair"), critical)):
        assert checks.agrees(float(got[0, gate, 0, 0]), want[gate, 1][name])


@pytest.mark.parametrize("fault_tree", [False, True])
@pytest.mark.parametrize("seed", range(len(ORDERS)))
def test_shared_roots_are_the_functions_built_apart(seed, fault_tree, monkeypatch):
    nodes = random_graph(seed, 5, tuple(checks.OPERATIONS) if seed % 2 else checks.MONOTONE)
    nodes += (Node("constant", value=0), Node("constant", value=1))
    gates = random.Random(seed).sample(range(5, len(nodes) - 2), 3)
    positions = [*gates, gates[0], 2, len(nodes) - 2, len(nodes) - 1]
    roots = {f"f{at}": position for at, position in enumerate(positions)}
    apart = checks.binary_function(Expression(nodes, roots, fault_tree), 5, roots, ORDERS[seed])
    shared = replace(apart, structure=replace(apart.structure, shared=True))

    flattened = checks.spy(monkeypatch, Manager, "flatten")
    (together,) = diagrams(shared)
    assert len(flattened) == 1
    assert (together.functions, together.levels) == (tuple(roots), 2)
    assert together.monotone.tolist() == [each.monotone[0] for each in diagrams(apart)]
    for root, one, other in zip(positions, function_diagrams(shared), diagrams(apart), strict=True):
        oracle = Oracle(
            lambda x, at=root: checks.value_of(nodes, at, [s ^ fault_tree for s in x]) ^ fault_tree,
            checks.distributions(apart.states),
        )
        assert one.functions == other.functions
        assert truth_table(other.unfolded, oracle) == oracle.table
        check_measures(one, oracle)


def test_multi_state_systems_share_no_diagram():
    nodes = (*X, Node(">=", (0, 1)), Node(">=", (1, 2)))
    source = checks.binary_function(Expression(nodes, {"f": 3, "g": 4}, shared=True), 3, "fg")
    assert len(diagrams(source)) == 1
    assert len(diagrams(replace(source, states=(3, 3, 3)))) == 2


@pytest.mark.parametrize("shared", [False, True])
def test_a_top_event_must_be_boolean(shared):
    tree = Expression((*X, Node("+", (0, 1), line=7)), {"f": 0, "g": 3}, True, shared)
    with pytest.raises(InputError, match="line 7: the gate 'g' gives a number"):
        diagrams(checks.binary_function(tree, 3, "fg"))


def test_every_level_that_is_reached_must_be_named():
    source = StructureFunction(Table(TABLE), ("top",), NAMES, KINDS, (2, 2, 3, 2, 2))
    assert diagrams(replace(source, named_levels=5))[0].levels == 5
    with pytest.raises(InputError, match="names 2 levels, but 'top' has 3"):
        diagrams(replace(source, named_levels=2))


@pytest.mark.parametrize(
    ("kind", "limit", "message"),
    [
        ("expression", "LOGIC_GATES", "logic gates"),
        ("network", "DIAGRAM_NODES", "frontier states"),
        ("table", "DIAGRAM_NODES", "table cells"),
    ],
)
def test_each_builder_stops_at_its_limit(kind, limit, message, monkeypatch):
    monkeypatch.setattr(limits, limit, 0)
    structure, states, _ = STRUCTURES[kind]
    with pytest.raises(LimitError, match=message):
        diagrams(replace(checks.binary_function(structure, 3), states=states))


def test_a_module_that_is_constant_drops_out():
    never = [Node("and", (0, 1)), Node("xor", (0, 1)), Node("and", (3, 4))]
    source, oracle = checks.system_of([*X, *never, Node("or", (2, 5))], 3)
    (system,) = diagrams(source)
    assert system.diagram.variables.tolist() == [2]
    check_measures(system, oracle)


def test_diagrams_are_kept_only_while_their_structure_function_lives():
    source = checks.binary_function(STRUCTURES["cover"][0], 3)
    built = diagrams(source)
    assert diagrams(source) is built
    assert function_diagrams(source) is function_diagrams(source)
    assert diagrams(replace(source)) is not built
    key, value = weakref.ref(source), weakref.ref(built[0])
    del source
    gc.collect()
    assert key() is None
    del built
    assert value() is None


@pytest.mark.parametrize("method", DERIVATIVE_METHODS)
def test_derivatives_and_cofactors_are_diagrams(method):
    source, oracle = checks.system_of(random_graph(1, 5, tuple(checks.OPERATIONS)), 5)
    (system,) = diagrams(source)
    differentiator = Differentiator(system.diagram, method)
    fails = [(range(1, 2), range(1))]
    derivatives = differentiator.derivatives([Dpld({at: (1, 0)}, fails) for at in range(5)])
    assert bool(differentiator.calls) == (method != "apply")
    for at, root in enumerate(derivatives.roots):
        up, down = (
            truth_table(operations.restricted(system.diagram, {at: s}), oracle) for s in (1, 0)
        )
        assert down == {x: oracle.table[changed(x, at, 0)] for x in oracle.table}
        assert truth_table(derivatives.with_roots([root]), oracle) == {
            x: up[x] > down[x] for x in up
        }


def test_the_path_trees_stop_at_their_limit(monkeypatch):
    monkeypatch.setattr(limits, "TREE_CALLS", 2)
    (system,) = diagrams(checks.system_of(random_graph(0, 5), 5)[0])
    with pytest.raises(LimitError, match="`method=apply`"):
        Differentiator(system.diagram, "two-trees").derivatives([Dpld({}, [(range(1), range(1))])])


def test_choosing_a_back_end_imports_no_library():
    code = "import sys, reliability_cli.engine.backends.selection; print(*sys.modules)"
    modules = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert not {"numpy", "dd"}.intersection(modules)


def test_not_needs_a_boolean_operand():
    source = checks.binary_function(Expression((*X, Node("not", (0,))), {"top": 3}), 3)
    with pytest.raises(InputError, match="`not` is applied to a value"):
        diagrams(replace(source, states=(3, 2, 2)))
