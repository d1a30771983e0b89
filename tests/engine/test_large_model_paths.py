"""The paths that only large models take, reached with small ones by lowering the thresholds."""

import numpy as np
import pytest

from reliability_cli import limits
from reliability_cli.engine import functional_modules, operations
from reliability_cli.engine.backends import cudd_nodes, selection
from reliability_cli.engine.backends.manager import Manager
from reliability_cli.engine.backends.python_zdd import PythonZdd
from reliability_cli.engine.builders import gates, logic_diagrams
from reliability_cli.engine.builders.compilation import diagrams, function_diagrams
from reliability_cli.engine.diagram import breadth_first, monotonicity, pairs
from reliability_cli.engine.diagram.arrays import LayerBuilder, distinct_rows
from reliability_cli.engine.ordering import attempts, heuristics, refinement
from reliability_cli.engine.ordering.race import Candidate, race
from reliability_cli.engine.preprocess.cone import whole_cone
from reliability_cli.engine.preprocess.logic import Logic
from reliability_cli.engine.probability import conditionals, fussell_vesely, node_probabilities
from reliability_cli.engine.sets import mnf
from reliability_cli.errors import LimitError
from reliability_cli.model.structures import Cover, Expression, Node, Output
from reliability_cli.numerics.precision import DOUBLE
from tests.engine import checks
from tests.engine.checks import (
    check_measures,
    check_minimal_vectors,
    names,
    random_graph,
    spy,
    system_of,
    truth_table,
)
from tests.oracle import Oracle, agrees
from tests.thresholds import set_thresholds

CUDD = "reliability_cli.engine.backends.cudd"
COUNT = 6
SEEDS = range(4)
every_engine = pytest.mark.usefixtures("engine")


def random_system(seed, order="auto"):
    """Monotone for even seeds."""
    kinds = tuple(checks.OPERATIONS) if seed % 2 else checks.MONOTONE
    return system_of(random_graph(seed, COUNT, kinds), COUNT, order)


def badly_ordered(order):
    """atleast(2, x0, x1, x2, x3) & (x0 & x4 | x1 & x5 | …): in this order, no pair is adjacent."""
    nodes = [Node("component", name=name) for name in names(8)]
    nodes += [Node("and", (at, at + 4)) for at in range(4)]
    nodes += [Node("atleast", (0, 1, 2, 3), 2), Node("or", (8, 9, 10, 11)), Node("and", (12, 13))]
    return system_of(nodes, 8, order)


@pytest.fixture
def always_race(monkeypatch):
    set_thresholds(monkeypatch, SOLO_FULL_STEPS=0)
    return spy(monkeypatch, logic_diagrams, "race")


@every_engine
def test_the_order_sift_shrinks_the_diagram(monkeypatch):
    (unsifted,) = diagrams(badly_ordered("sift")[0])
    set_thresholds(monkeypatch, SIFT_ABOVE_NODES=5)
    sifts = spy(monkeypatch, Manager, "sift")
    source, oracle = badly_ordered("sift")
    (system,) = diagrams(source)
    assert len(sifts) > 1  # one at the end, and the others during the build
    assert system.order == "sift"
    assert system.diagram.size < unsifted.diagram.size
    check_measures(system, oracle)


@every_engine
def test_sifting_leaves_multi_state_variables_in_order():
    manager = Manager({0: 3, 1: 2, 2: 3, 3: 2})
    function = manager.at_least(0, 2) & manager.at_least(2, 2) | manager.at_least(1)
    function = manager.xor(function, manager.at_least(3) & manager.at_least(0))
    manager.sift()
    assert list(manager.flatten([function]).top_down_arities()) == [0, 1, 2, 3]


@every_engine
def test_a_cover_is_sifted_while_it_is_built(monkeypatch):
    set_thresholds(monkeypatch, SIFT_ABOVE_NODES=3)
    sifts = spy(monkeypatch, Manager, "sift")
    cubes = ("1--1--", "-1--1-", "--1--1", "0-0--0", "-00-1-", "11---0", "--01-0", "0---01")
    outputs = {"f": Output(tuple(range(8))), "g": Output((0, 1), (2, 3, 4, 5, 6))}
    systems = function_diagrams(checks.binary_function(Cover(cubes, outputs), COUNT, outputs))
    assert len(sifts) > 1

    def covered(rows, x):
        return any(all(m in ("-", str(s)) for m, s in zip(cubes[row], x)) for row in rows)

    functions = (
        lambda x: covered(range(8), x),
        lambda x: covered((0, 1), x) or not covered(range(2, 7), x),
    )
    for system, function in zip(systems, functions, strict=True):
        assert system.order.endswith(", sifted")
        check_measures(system, Oracle(function, checks.distributions(system.states)))


@every_engine
@pytest.mark.parametrize("seed", SEEDS)
def test_a_race_of_several_orders(seed, always_race):
    source, oracle = random_system(seed)
    (system,) = diagrams(source)
    assert max(len(candidates) for (candidates,) in always_race) > 2
    assert system.order in heuristics.HEURISTICS
    check_measures(system, oracle)


@every_engine
@pytest.mark.parametrize("seed", SEEDS)
def test_a_refined_order_leads_where_it_is_promising(seed, monkeypatch, always_race):
    set_thresholds(monkeypatch, REFINING_NODES_PER_EDGE=0)
    source, oracle = random_system(seed)
    (system,) = diagrams(source)
    assert system.order.endswith(", refined")
    check_measures(system, oracle)


def test_refining_brings_the_inputs_of_each_gate_together():
    logic = Logic()
    leaves = [logic.leaf(at) for at in range(24)]
    cone = whole_cone(logic, [logic.any_of([logic.all_of(leaves[at::12]) for at in range(12)])])
    apart = [leaf >> 1 for leaf in leaves]
    order = refinement.refined(cone, apart)
    assert sorted(order) == apart
    assert order == refinement.refined(cone, apart)
    assert all(abs(one - other) == 12 for one, other in zip(order[::2], order[1::2]))


@every_engine
def test_the_race_drops_orders_that_pass_the_limit(monkeypatch, always_race):
    monkeypatch.setattr(limits, "DIAGRAM_NODES", 2)
    with pytest.raises(LimitError, match=r"exceeds the limit of 2 nodes.*`function=`.*`order=`"):
        diagrams(badly_ordered("auto")[0])
    assert len(always_race[0][0]) > 2


def test_the_cheapest_candidate_wins_and_the_others_are_closed():
    closed = []

    def attempt(name, nodes):
        try:
            for step in range(10):
                yield step / 10, nodes
            return name
        finally:
            closed.append(name)

    costs = {"dear": (10**6, 1), "cheap": (10**4, 1), "held back": (10**4, 5)}
    candidates = [Candidate(name, attempt(name, n), factor) for name, (n, factor) in costs.items()]
    assert race(candidates) == ("cheap", "cheap")
    assert sorted(closed) == sorted(costs)


@every_engine
def test_greedy_gives_way_where_there_are_too_many_leaves(monkeypatch):
    def order_of(name):
        source, oracle = random_system(0, name)
        (system,) = diagrams(source)
        check_measures(system, oracle)
        return system.diagram.variables.tolist()

    assert order_of("greedy") != order_of("shared-first")
    set_thresholds(monkeypatch, GREEDY_MAX_LEAVES=0)
    assert order_of("greedy") == order_of("shared-first")


@every_engine
@pytest.mark.parametrize("seed", SEEDS)
def test_pairs_are_counted_before_a_large_operation(seed, monkeypatch, always_race):
    set_thresholds(
        monkeypatch, UNCHECKED_PAIRS=0, UNCHECKED_PAIRS_FIRST=0, UNCHECKED_PAIRS_FIRST_FORCE=0
    )
    counts = spy(monkeypatch, pairs, "widths")
    source, oracle = random_system(seed)
    check_measures(*diagrams(source), oracle)
    assert counts


@every_engine
def test_a_runaway_operation_is_abandoned_before_it_starts(monkeypatch):
    logic = Logic()
    products = [logic.all_of([logic.leaf(first), logic.leaf(first + 8)]) for first in range(8)]
    halves = logic.any_of(products[::2]), logic.any_of(products[1::2])
    cone = whole_cone(logic, [logic.xor(halves)])

    def starts_the_xor(max_unchecked_pairs):
        manager = Manager(dict.fromkeys(range(16), 2))
        started = spy(monkeypatch, manager, "xor")
        steps = gates.GateBuilder(manager, max_unchecked_pairs).build(cone)
        attempts.finish_within(steps, 10**6, 220)  # enough to build the halves and begin the count
        return bool(started)

    assert not starts_the_xor(200)
    assert starts_the_xor(10**6)


@every_engine
@pytest.mark.parametrize("operation", ["and", "or", "xor"])
def test_a_wide_gate_is_folded_in_pairs(operation, monkeypatch):
    nodes = [Node("component", name=name) for name in names(7)]
    nodes += [Node("atleast", (at, (at + 1) % 7, (at + 3) % 7), 2) for at in range(7)]
    builds = spy(monkeypatch, gates.GateBuilder, "build")

    def step_costs():
        source, oracle = system_of([*nodes, Node(operation, tuple(range(7, 14)))], 7)
        check_measures(*diagrams(source), oracle)
        builder, cone = builds[-1]
        return [cost for _, cost in builder.build(cone)]

    one_by_one = step_costs()
    set_thresholds(monkeypatch, MAX_LINEAR_FOLD=2)
    in_pairs = step_costs()
    assert len(in_pairs) == len(one_by_one)
    assert in_pairs != one_by_one


@every_engine
def test_fussell_vesely_sifts_a_wide_diagram_and_works_in_batches(monkeypatch):
    set_thresholds(monkeypatch, MNF_SIFT_ABOVE_WORK=0, MNF_BATCH_NODES=0)
    sifts, batches = spy(monkeypatch, operations, "sifted"), spy(monkeypatch, mnf, "MnfBatch")
    source, oracle = badly_ordered("declared")
    (system,) = diagrams(source)
    check_measures(system, oracle)
    assert len(sifts) == 1
    assert len(batches) == 8
    assert operations.sifted(system.diagram).size < system.diagram.size


def with_hidden_groups(seed):
    """x0 stands for x0 & (x6 | x7), and x1 for x1 | x8; spelt out, they are no modules."""
    nodes = [Node("component", name=name) for name in names(9)]
    nodes += [Node("and", (0, 6)), Node("and", (0, 7)), Node("or", (9, 10))]
    nodes += [Node("and", (8, 2)), Node("or", (1, 8, 12))]
    places = [11, 13, 2, 3, 4, 5, *range(14, 99)]
    for gate in random_graph(seed, COUNT)[COUNT:]:
        nodes.append(Node(gate.operation, tuple(places[at] for at in gate.arguments), gate.value))
    return nodes


@every_engine
@pytest.mark.parametrize("order", ["auto", tuple(range(9))])
def test_fussell_vesely_makes_modules_of_variables_that_act_together(order, monkeypatch):
    set_thresholds(monkeypatch, FUNCTIONAL_MODULES_ABOVE_WORK=0)
    gained = 0
    for seed in range(12):
        source, oracle = system_of(with_hidden_groups(seed), 9, order)
        (system,) = diagrams(source)
        check_measures(system, oracle)
        grouped = functional_modules.with_functional_modules(system.diagram)
        assert truth_table(operations.without_modules(grouped), oracle) == oracle.table
        gained += len(grouped.modules) - len(system.diagram.modules)
    assert gained > 3


@pytest.mark.parametrize("groups", [[(0, [0, 4])], [(1, [0, 4])], [(0, [0, 1]), (1, [1, 2])]])
def test_variables_that_only_seem_to_act_together_are_left_alone(groups):
    diagram = diagrams(badly_ordered("declared")[0])[0].diagram
    assert functional_modules.with_first_members(diagram, groups) is None


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("is_readable", [True, False])
def test_nodes_are_read_from_memory_or_else_walked(seed, is_readable, monkeypatch):
    pytest.importorskip("dd.cudd")
    monkeypatch.setattr(f"{CUDD}.has_readable_nodes", lambda: is_readable)
    reads = spy(monkeypatch, cudd_nodes, "read")
    source, oracle = random_system(seed, "declared")
    (system,) = diagrams(source)
    assert len(reads) == is_readable
    check_measures(system, oracle)

    manager = Manager(system.diagram.top_down_arities())
    (function,) = manager.load(system.diagram)
    manager.sift()
    diagram = manager.flatten([function, ~function, manager.true, function, manager.false])
    values = [(each, 1 - each, 1, each, 0) for each in oracle.table.values()]
    tables = [truth_table(diagram.with_roots([root]), oracle) for root in diagram.roots]
    assert list(zip(*(table.values() for table in tables))) == values


def test_another_layout_of_nodes_is_noticed():
    cudd = pytest.importorskip("dd.cudd")
    assert cudd_nodes.is_readable(cudd.BDD())
    for change in ({"high": 1}, {"low": 2}, {"variable": 1}, {"int_offset": 0}):
        assert not cudd_nodes.is_readable(cudd.BDD(), cudd_nodes.Layout(**change))


@pytest.mark.parametrize("rounds", [0, 1, 12])
def test_nodes_are_numbered_alike_whatever_their_keys(rounds, monkeypatch):
    set_thresholds(monkeypatch, HASH_ROUNDS=rounds)
    random = np.random.default_rng(0)
    nodes = random.integers(3000, size=5000)
    last = {node: at for at, node in enumerate(nodes.tolist())}
    numbers = {node: at for at, node in enumerate(sorted(last, key=last.get), 2)}
    for keys in (np.arange(3000) * 32, random.choice(2**50, 3000, replace=False)):
        search = breadth_first.BreadthFirst(1)
        search.add(keys[nodes], 0 * nodes)
        ((_, found),) = search
        assert found.tolist() == keys[list(numbers)].tolist()
        assert search.targets().tolist() == [numbers[node] for node in nodes.tolist()]


@every_engine
@pytest.mark.parametrize("seed", range(12))
def test_the_paths_for_wide_diagrams(seed, monkeypatch):
    set_thresholds(monkeypatch, WIDE_LAYER_NODES=0, NARROW_LAYER_NODES=0, HASH_ABOVE_KEYS=0)
    sorts = spy(monkeypatch, conditionals, "edges_of")
    source, oracle = random_system(seed)
    (system,) = diagrams(source)
    check_measures(system, oracle)
    assert not sorts


def test_many_bits_get_a_deeper_stack(monkeypatch):
    pytest.importorskip("dd.cudd")
    resource = pytest.importorskip("resource")
    set_thresholds(monkeypatch, CUDD_DEEP_STACK_ABOVE_BITS=2)
    requests = []
    monkeypatch.setattr(resource, "getrlimit", lambda _: (2**23, -1))
    monkeypatch.setattr(resource, "setrlimit", lambda _, pair: requests.append(pair))
    selection.new_bdd(2)
    assert not requests
    selection.new_bdd(3)
    assert requests[0][0] > 2**23


@every_engine
@pytest.mark.parametrize("seed", SEEDS)
def test_many_elements_go_to_the_python_zdd(engine, seed, monkeypatch):
    if engine == "oxidd":
        pytest.skip("its ZDDs take any number of elements")
    set_thresholds(monkeypatch, CUDD_ZDD_MAX_ELEMENTS=1)
    removals = spy(monkeypatch, PythonZdd, "without_supersets")
    source, oracle = random_system(seed)
    check_minimal_vectors(*diagrams(source), oracle)
    assert removals


def test_a_small_monotone_system_uses_the_zdd_of_cudd(monkeypatch):
    pytest.importorskip("dd.cudd")
    removals = spy(monkeypatch, PythonZdd, "without_supersets")
    source, oracle = random_system(0)
    check_minimal_vectors(*diagrams(source), oracle)
    assert not removals


@pytest.mark.parametrize("seed", [1, 3])
def test_a_narrow_diagram_with_many_pairs_goes_back_to_numpy(seed, monkeypatch):
    set_thresholds(monkeypatch, NARROW_LAYER_NODES=100, NARROW_LAYER_PAIRS=0)
    handovers = spy(monkeypatch, pairs, "keys_by_layer")
    source, oracle = random_system(seed)
    check_measures(*diagrams(source), oracle)
    assert handovers


@pytest.mark.parametrize("seed", [1, 3])
def test_violations_that_sampling_misses_are_found_exactly(seed, monkeypatch):
    set_thresholds(monkeypatch, MONOTONICITY_SAMPLE_WORDS=0)
    source, oracle = random_system(seed)
    (system,) = diagrams(source)
    assert not system.monotone.any()
    variable, state, others = monotonicity.counter_example(system.unfolded, system.is_component)
    worse, better = (
        tuple({**others, variable: each}.get(at, 0) for at in range(COUNT))
        for each in (state - 1, state)
    )
    assert oracle.table[worse] > oracle.table[better]


def test_long_runs_of_wide_rows_are_summed_in_a_loop(monkeypatch):
    set_thresholds(monkeypatch, LOOP_SUMS_FROM_CELLS=0)
    sums = spy(monkeypatch, node_probabilities, "run_sums")
    nodes = (*(Node("component", name=name) for name in names(3)), Node("+", (0, 1, 2)))
    source = checks.binary_function(Expression(nodes, {"top": 3}), 3)
    check_measures(*diagrams(source), Oracle(sum, checks.distributions(source.states)))
    assert all(rows[0].size > 1 for rows, _ in sums)


def test_rows_too_wide_for_one_integer_are_compared_as_bytes():
    rows = np.array([[9] * 30, [1] * 30, [9] * 30, [9] * 29 + [1]])
    distinct, positions = distinct_rows(rows)
    assert len(distinct) == 3
    assert (distinct[positions] == rows).all()


@every_engine
def test_fussell_vesely_keeps_its_functions_between_runs_of_times(monkeypatch):
    builds = spy(monkeypatch, fussell_vesely, "derivative_mnfs")
    source, oracle = badly_ordered("declared")
    (system,) = diagrams(source)
    table = np.array(oracle.chances, float).T[:, :, None].repeat(2, axis=2)
    want = oracle.measures(1)
    for _ in range(2):
        got = fussell_vesely.fussell_vesely(
            node_probabilities.NodeProbabilities(system.diagram, table, DOUBLE), system.monotone
        )
        assert all(agrees(got[0, at, 0, 1], want[at, 1]["fvi"]) for at in range(8))
    assert len(builds) == 1


def test_pairs_pass_over_a_layer_that_none_of_them_tests(monkeypatch):
    set_thresholds(monkeypatch, NARROW_LAYER_NODES=0)
    builder = LayerBuilder()
    (bottom,), (middle,) = (builder.add(variable, np.array([[0, 1]])) for variable in (0, 1))
    (top,) = builder.add(2, np.array([[0, bottom]]))
    product = pairs.and_not(builder.finish([top, middle]), np.array([top]), np.array([0]))
    assert product.variables.tolist() == [0, 2]
    assert [product.level_at((x, 0, z)) for x in (0, 1) for z in (0, 1)] == [0, 0, 0, 1]
