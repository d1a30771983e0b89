"""The generator of states, against closed forms and the whole-chain oracle."""

import random
import traceback
from dataclasses import replace
from math import comb, exp

import pytest

from reliability_cli import limits
from reliability_cli.engine.markov import generation
from reliability_cli.engine.markov.decomposition import decompose, until_failure
from reliability_cli.errors import InputError, LimitError
from reliability_cli.transform.resolve import resolve
from tests.dynamic.oracle import WholeChain
from tests.dynamic.plants import Cause, Crew, Part, Plant, Vote
from tests.dynamic.trees import Dependency, Event, Gate, Restriction, Tree
from tests.engine.markov_reference import pattern_probabilities, unavailability
from tests.helpers import model_of
from tests.thresholds import set_thresholds

TIME = 2.0


def system_of(text, suffix="yaml"):
    return resolve(model_of(text, suffix))


def sizes(decomposition):
    return [coupled.chain.size for coupled in decomposition.sets]


def failure(system, decomposition):
    return unavailability(system, decomposition, TIME)[0]


def trains(seed):
    """Return equal trains, which share groups, crews and causes in ways that may break symmetry."""
    rng = random.Random(seed)
    count, length = rng.choice([(5, 1), (4, 1), (3, 2), (3, 2), (2, 3)])
    mttr = rng.choice([0, 1, 1])
    kinds = [
        Part(rate, mttr, rng.choice([0, 0.25, 1]), rng.choice([0, 0.2]))
        for rate in rng.choices([0.2, 0.5], k=length)
    ]
    parts, blocks, groups, members = {}, {}, {}, []
    inner, need = rng.choice([blocks, blocks, groups]), rng.choice([1, length, length])
    for train in range(count):
        names = tuple(f"x{train}_{place}" for place in range(length))
        parts |= zip(names, kinds)
        members.append(names[0] if length == 1 else f"t{train}")
        if length > 1:
            inner[f"t{train}"] = Vote(need, names)
    crews = []
    if mttr and rng.random() < 0.8:
        listed = [name for name in parts if name.endswith("_0") or len(parts) < 6]
        listed = rng.choice([listed, list(parts), sorted(parts, key=lambda name: name[::-1])])
        if rng.random() < 0.3:
            rng.shuffle(listed)
        crews.append(
            Crew(rng.randint(1, min(2, len(listed) - 1)), tuple(listed), rng.random() < 0.4)
        )
    if rng.random() < 0.5:
        parts["odd"] = Part(0.3, mttr)
        members.insert(rng.randint(0, count), "odd")
    rng.choice([blocks, groups, groups])["all"] = Vote(rng.randint(1, count - 1), tuple(members))
    top = "all"
    if "odd" not in parts and rng.random() < 0.6:  # Then several trains start in one instant.
        parts["main"], groups["outer"], top = Part(0.6, mttr), Vote(1, ("main", "all")), "outer"
    causes = [Cause(0.2, tuple(f"x{train}_0" for train in range(rng.randint(2, count))))]
    plant = Plant(parts, top, blocks, groups, tuple(crews), tuple(causes[: rng.random() < 0.2]))
    for name in parts.keys() - plant.can_stop:
        parts[name] = parts[name]._replace(dormancy=0, start_failure=0)
    return replace(plant, parts=parts)


def legs(seed):
    """Return equal legs that share spares and triggers."""
    rng = random.Random(seed)
    count, stages, spares = rng.choice([(2, 1, 2), (2, 2, 1), (3, 1, 1)])
    pool = [f"s{number}" for number in range(spares)]
    events = dict.fromkeys(pool, Event(0.4, rng.choice([0, 0.5, 1])))
    events["common"] = Event(0.15, 1)
    has_common, kind = rng.random() < 0.4, rng.choice(["vote", "vote", "pand", "por"])
    least, gates = rng.randint(1, 2), {}
    for leg in range(count):
        events |= {f"a{leg}": Event(0.3, 1, stages), f"b{leg}": Event(0.2, 1)}
        if has_common:
            gates[f"first{leg}"] = Gate("vote", (f"a{leg}", "common"))
        gates[f"spare{leg}"] = Gate("wsp", (f"first{leg}" if has_common else f"a{leg}", *pool))
        gates[f"leg{leg}"] = Gate(kind, (f"spare{leg}", f"b{leg}"), least)
    gates["legs"] = Gate("vote", tuple(f"leg{leg}" for leg in range(count)), rng.randint(1, count))
    dependencies = [Dependency("common", ("a1", "a0"), rng.choice([1, 0.4]))]
    restrictions = [Restriction("mutex", ("b0", "b1"))]
    if rng.random() < 0.7 and has_common:
        dependencies = []
    return Tree(
        events, gates, "legs", tuple(dependencies), tuple(restrictions[: rng.random() < 0.2])
    )


@pytest.mark.parametrize("seed", range(25))
def test_counting_equal_trains_changes_no_probability(seed):
    plant = trains(seed)
    system, whole = system_of(plant.yaml()), WholeChain(plant)
    assert failure(system, decompose(system)) == pytest.approx(whole.unavailability(TIME), 1e-9)
    lasting = until_failure(system, system.functions[0])
    assert failure(system, lasting) == pytest.approx(whole.unreliability(TIME), 1e-9)


@pytest.mark.parametrize("seed", range(15))
def test_counting_equal_legs_changes_no_probability(seed):
    tree = legs(seed)
    system = system_of(tree.galileo(), "dft")
    expected = WholeChain(tree).unavailability(TIME)
    assert failure(system, decompose(system)) == pytest.approx(expected, 1e-9)


@pytest.mark.parametrize("seed", range(10))
def test_a_representative_is_failed_as_often_as_its_member(seed):
    plant = trains(seed)
    system, whole = system_of(plant.yaml()), WholeChain(plant)
    for coupled in decompose(system).sets:
        variable = random.Random(seed).choice(coupled.variables)
        observed = coupled.observing([coupled.representative(variable)])
        chances = zip(observed.chain.patterns, pattern_probabilities(system, observed, TIME))
        expected = whole.all_failed([system.variables[variable].name], TIME)
        assert sum(chance for pattern, chance in chances if pattern[-1]) == pytest.approx(expected)


def test_a_crew_serves_a_member_that_the_structure_does_not_name():
    parts = {"a": Part(0.3, 1), "b": Part(0.5, 2), "other": Part(0.9, 3)}
    plant = Plant(parts, "top", {"top": Vote(1, ("a", "b"))}, crews=(Crew(1, tuple(parts)),))
    system = system_of(plant.yaml())
    expected = WholeChain(plant).unavailability(TIME)
    assert failure(system, decompose(system)) == pytest.approx(expected, 1e-9)


def test_members_that_are_alike_are_counted():
    system = system_of("""
components: {m: {mttf: 1000, mttr: 20, count: 60, start_failure: 1%, dormancy: 0.1}}
standby: {machines: {members: "m[*]", need: 50}}
crews: {shop: {members: "m[*]", size: 4}}
structure: machines
""")
    assert sizes(decompose(system)) == [61]
    assert sizes(until_failure(system, system.functions[0])) == [12]


def test_members_are_told_apart_where_their_data_vary_apart():
    system = system_of("""
components: {m: {mttf: 10, mttr: 2, count: 3}}
crews: {shop: {members: "m[*]", size: 1}}
structure: atleast(2, m[*])
""")
    assert sizes(decompose(system, dict.fromkeys(range(3), "one expression"))) == [4]
    assert sizes(decompose(system, {0: "first", 1: "second", 2: "third"})) == [16]


def test_equal_sets_share_a_chain_and_their_owners():
    system = system_of("""
assemblies:
  stage: {components: {u: {rate: 0.1, count: 2}}, standby: {g: {members: "u[*]"}}, structure: g}
components: {stage: {use: stage, count: 5}}
structure: series(stage[*])
""")
    decomposition = decompose(system)
    assert len({(coupled.chain, coupled.owners) for coupled in decomposition.sets}) == 1
    assert failure(system, decomposition) == pytest.approx(1 - (1.2 * exp(-0.2)) ** 5)


def test_a_dependency_over_static_logic_needs_no_chain():
    text = "toplevel T; T and A B; F fdep C A B; A lambda=1; B lambda=1; C lambda=0.5;"
    system = system_of(text, "dft")
    decomposition = decompose(system)
    assert not decomposition.sets
    assert failure(system, decomposition) == pytest.approx(1 - exp(-1) * (1 - (1 - exp(-2)) ** 2))


def test_a_dependent_that_a_sequence_holds_back_fails_when_it_may():
    text = "toplevel T; T and A B; S seq A B; F fdep C B; A lambda=1; B lambda=0; C lambda=1;"
    system = system_of(text, "dft")
    assert failure(system, decompose(system)) == pytest.approx((1 - exp(-2)) ** 2)


def test_what_can_no_longer_matter_is_forgotten():
    names = [f"e{number}" for number in range(30)]
    events = "".join(f"{name} lambda={0.01 * number + 0.01};" for number, name in enumerate(names))
    text = f"toplevel T; T pand G X; G or {' '.join(names)}; X lambda=1; {events}"
    assert sizes(decompose(system_of(text, "dft"))) == [4]


def test_fixed_events_and_states_are_drawn_at_time_zero():
    system = system_of("""
components:
  f: {q: 0.1, count: 40}
  s: {states: [0.1, 0.3, 0.6]}
  r: {rate: 0.5, mttr: 1}
structure: (sum(f[*]) >= 36) | (s >= 2) | r
""")
    enough = sum(comb(40, failed) * 0.1**failed * 0.9 ** (40 - failed) for failed in range(5))
    lasting = until_failure(system, system.functions[0])
    assert failure(system, lasting) == pytest.approx((1 - enough) * 0.4 * (1 - exp(-1)))


def test_a_large_set_takes_in_its_surroundings(monkeypatch):
    text = """
assemblies:
  train:
    components: {pump: {mttf: 5, mttr: 2}, valve: {mttf: 9, mttr: 1}}
    structure: pump & valve
components: {train: {use: train, count: 4}, bus: {distribution: weibull, shape: 2, scale: 9}}
crews: {shop: {members: "train[*].pump", size: 1}}
structure: bus & atleast(3, train[*])
"""
    system = system_of(text)
    smallest = decompose(system)
    set_thresholds(monkeypatch, WIDEN_ABOVE_STATES=10)
    wider = decompose(system_of(text))
    assert [len(whole.set_of) for whole in (smallest, wider)] == [4, 8]
    assert failure(system, wider) == pytest.approx(failure(system, smallest), 1e-12)


def test_too_many_states_are_refused_by_name(monkeypatch):
    monkeypatch.setattr(limits, "CHAIN_STATES", 10)
    system = system_of("""
components: {a: {mttf: 7, mttr: 1}, b: {mttf: 8, mttr: 1}, c: {mttf: 9, mttr: 1}}
crews: {shop: {members: [a, b, c], size: 1}}
structure: a | (b & c) | (c & a)
""")
    with pytest.raises(LimitError, match=r"10 states .* a, b, c.* shop.*estimate=True"):
        decompose(system)


def test_looking_ahead_refuses_early_and_changes_no_chain(monkeypatch):
    def crew(count):
        names = [f"m{number}" for number in range(count)]
        parts = {name: Part(0.1 + 0.01 * number, 1) for number, name in enumerate(names)}
        top = {"all": Vote(count - 1, tuple(names))}
        return system_of(Plant(parts, "all", top, crews=(Crew(1, tuple(names), True),)).yaml())

    set_thresholds(monkeypatch, LOOK_AHEAD_ABOVE_STATES=20)
    monkeypatch.setattr(generation, "_CELLS_AT_ONCE", 2000)
    monkeypatch.setattr(limits, "CHAIN_STATES", 2**8)
    assert sizes(decompose(crew(8))) == [2**8]
    with pytest.raises(LimitError) as refusal:
        decompose(crew(14))
    assert "_look_ahead" in "".join(traceback.format_exception(refusal.value.__context__))


def test_order_is_refused_over_an_input_that_can_recover():
    system = system_of("""
components: {a: {rate: 1}, b: {rate: 1}}
fault_tree: {top: late, gates: {late: "pand(a, ~b)"}}
""")
    with pytest.raises(InputError, match="`pand` may become false again"):
        decompose(system)


def test_a_ride_through_within_a_group_is_refused_by_name():
    system = system_of("""
components: {a: {mttf: 7, mttr: 1}, b: {mttf: 8, mttr: 1}}
blocks: {buffered: {structure: a, ride_through: 1}}
standby: {pair: {members: [buffered, b]}}
structure: pair
""")
    with pytest.raises(InputError, match="'buffered' has a `ride_through`"):
        decompose(system)
