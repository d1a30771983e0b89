"""Simulated estimates hold the oracle's values, closed forms and the exact solver's values."""

import math

import numpy as np
import pytest
from scipy import integrate, stats

import reliability_cli as reliability
from reliability_cli import limits
from reliability_cli.engine.sampling.sampler import proportion
from reliability_cli.engine.simulation.intervals import Sums
from reliability_cli.errors import InputError, LimitError
from reliability_cli.results.requirements import Requirement
from tests.dynamic.loading import SEEDS, level_of, loaded
from tests.dynamic.oracle import WholeChain
from tests.dynamic.plants import Crew, Part, Plant, Vote
from tests.dynamic.random_models import random_plant, random_tree
from tests.helpers import model_of, only

PAIR = "components: {a: %s, b: %s}\nstandby: {pair: {members: [a, b]}}\nstructure: pair\n"
REPAIRED_PAIR = PAIR % (("{rate: 0.2, mttr: 1}",) * 2)


def estimate(model, name="unavailability", samples=10_000, **keywords):
    results = reliability.availability(
        model, estimate=True, figure=name, samples=samples, **keywords
    )
    return [only(results).summary[f"{name}_{end}"] for end in ("estimate", "lower", "upper")]


def assert_holds(exact, model, name="unavailability", **keywords):
    """Allow about five standard errors, so that no seed fails by chance."""
    value, lower, upper = estimate(model, name, **keywords)
    assert value - 2.5 * (value - lower) <= exact * (1 + 1e-9)
    assert exact * (1 - 1e-9) <= value + 2.5 * (upper - value)
    return (upper - lower) / exact if exact else 0


@pytest.mark.parametrize("seed", SEEDS)
def test_standby_and_crews(seed):
    plant = random_plant(seed)
    chain, model, keywords = WholeChain(plant), loaded(plant), level_of(plant) | {"seed": seed}
    assert_holds(chain.unavailability(3), model, time=3, **keywords)
    assert_holds(chain.mean_unavailability(1), model, average=1, **keywords)
    assert_holds(chain.unreliability(2), model, "unreliability", time=2, **keywords)
    if chain.mttf() < 50:
        assert_holds(chain.mttf(), model, "mttf", time=0, samples=1000, **keywords)


@pytest.mark.parametrize("seed", SEEDS)
def test_the_long_run_and_ride_through(seed):
    plant = random_plant(seed, repaired=True, ride_through=seed % 2)
    chain, model, keywords = WholeChain(plant), loaded(plant), level_of(plant) | {"seed": seed}
    assert_holds(chain.unavailability(), model, samples=300, **keywords)
    assert_holds(chain.unavailability(1.5), model, time=1.5, **keywords)


@pytest.mark.parametrize("seed", SEEDS)
def test_dynamic_trees(seed):
    tree = random_tree(seed)
    chain, model = WholeChain(tree), loaded(tree)
    for time in (0.05, 4):
        assert_holds(chain.unavailability(time), model, time=time, seed=seed)
    if chain.mttf() < math.inf:
        assert_holds(chain.mttf(), model, "mttf", samples=3000, seed=seed)


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("random_model", [random_plant, random_tree])
def test_what_if(random_model, seed):
    description = random_model(seed)
    name, failed = list(description.events)[seed % 3], bool(seed % 2)
    model = loaded(description, **{"failed" if failed else "working": [name]})
    exact = WholeChain(description.what_if(name, failed)).unavailability(3)
    assert_holds(exact, model, time=3, seed=seed, **level_of(description))


def test_a_crew_that_starves_a_member_gets_a_long_warm_up():
    parts = {"a": Part(3, 1), "b": Part(3, 1), "c": Part(0.01, 1)}
    plant = Plant(parts, "c", crews=(Crew(1, ("a", "b", "c"), priority=True),))
    assert assert_holds(WholeChain(plant).unavailability(), loaded(plant), samples=256) < 0.3


@pytest.mark.parametrize(
    ("data", "life"),
    [
        ("distribution: weibull, shape: 2.5, scale: 2", stats.weibull_min(2.5, scale=2)),
        ("distribution: gamma, shape: 1.5, scale: 2", stats.gamma(1.5, scale=2)),
        ("distribution: lognormal, mu: 0.5, sigma: 0.8", stats.lognorm(0.8, scale=math.exp(0.5))),
    ],
)
@pytest.mark.parametrize(("time", "age"), [(0.3, 0), (3, 0), (0.3, 1), (3, 1)])
def test_a_dormant_spare_ages_at_its_dormancy(data, life, time, age):
    def both_fail(first):
        spare_age = age + 0.4 * first + time - first
        return life.pdf(first) * (1 - life.sf(spare_age) / life.sf(age))

    model = model_of(PAIR % (f"{{{data}}}", f"{{{data}, dormancy: 0.4, age: {age}}}"))
    assert assert_holds(integrate.quad(both_fail, 0, time)[0], model, time=time) < 0.15


@pytest.mark.parametrize(
    "data",
    [
        "rate: 0.3, test_interval: 1, first_test: 0.5",
        "rate: 0.3, test_interval: 1.25, mttr: 0.5",
        "rate: 0.3, lambda_dd: 0.2, mttr: 0.5, test_interval: 1, coverage: 70%",
        "states: [0.2, 0.3, 0.5]",
    ],
)
def test_other_failure_models_beside_a_group(data):
    least = 2 if "states" in data else 1
    text = REPAIRED_PAIR.replace("components: {", f"components: {{c: {{{data}}}, ")
    model = model_of(text.replace("structure: pair", f"structure: pair & c >= {least}"))
    for when in ({"time": 2.5}, {"average": 4}):
        exact = only(reliability.availability(model, **when)).rows[-1]
        assert_holds(1 - exact["availability"], model, **when)


def test_the_first_failure_of_independent_components():
    plant = Plant(dict.fromkeys("ab", Part(0.2, 1)), "top", {"top": Vote(1, ("a", "b"))})
    network = "network: {terminals: [s, t], links: {a: [s, t], b: [s, t]}}"
    chain = WholeChain(plant)
    for model in loaded(plant), model_of(f"defaults: {{rate: 0.2, mttr: 1}}\n{network}"):
        assert_holds(1 - chain.unreliability(5), model, "reliability", time=5)
        assert_holds(chain.mttf(), model, "mttf", time=0, samples=3000)


def test_a_first_failure_outlasts_the_ride_through():
    text = "components: {a: {rate: 0.5, mttr: 1}}\nblocks: {r: {structure: a, ride_through: 1}}"
    # Each outage is long enough with the chance 1/e, and lasts min(1, its repair) until then.
    exact = math.e * (2 + 1 - 1 / math.e)
    assert_holds(exact, model_of(f"{text}\nstructure: r"), "mttf", time=0)


def test_rare_failures_keep_their_precision():
    model = model_of(PAIR % (("{rate: 1e-9}",) * 2))
    assert assert_holds(0.5e-18, model, time=1) < 0.05


def test_no_failure_gives_a_warning_and_an_upper_end():
    model = model_of(PAIR % (("{rate: 1, mttr: 1e-7}",) * 2))
    result = only(reliability.availability(model, time=3, estimate=True, samples=100))
    assert result.summary["unavailability_upper"] == pytest.approx(1 - 0.025**0.01)
    assert "no sample failed" in result.warnings[0].cause


@pytest.mark.parametrize(
    ("name", "keywords"),
    [("unavailability", {"average": 3, "samples": 150}), ("mttf", {"time": 0, "samples": 20})],
)
def test_the_interval_covers_the_value(name, keywords):
    plant = Plant(dict.fromkeys("ab", Part(0.6, 1)), "g", groups={"g": Vote(1, ("a", "b"))})
    chain, model = WholeChain(plant), loaded(plant)
    exact = chain.mttf() if name == "mttf" else chain.mean_unavailability(3)
    ends = [estimate(model, name, seed=seed, **keywords)[1:] for seed in range(100)]
    assert sum(lower <= exact <= upper for lower, upper in ends) >= 92


@pytest.mark.parametrize("failures", [0, 1, 17, 50])
def test_the_interval_of_a_count_is_clopper_and_pearsons(failures):
    sums = Sums()
    sums.add(1.0 * (np.arange(50) < failures))
    assert sums.interval(1) == pytest.approx([float(end) for end in proportion(failures, 50)[1:]])


def test_a_seed_gives_the_same_numbers():
    model = model_of(REPAIRED_PAIR)
    first, again, other = (estimate(model, samples=200, seed=seed) for seed in (1, 1, 2))
    assert first == again != other


def test_the_default_samples_give_one_percent():
    value, lower, upper = estimate(model_of(PAIR % (("{rate: 1}",) * 2)), time=1, samples=None)
    assert 0.01 < (upper - lower) / value < 0.025


def test_a_tree_that_may_never_fail_has_an_infinite_mttf():
    model = model_of("defaults: {rate: 1}\nfault_tree: {top: t, gates: {t: 'pand(a, b)'}}")
    assert estimate(model, "mttf", samples=None) == [math.inf] * 3
    assert estimate(model_of(REPAIRED_PAIR, working=["b"]), "mttf", time=1) == [math.inf] * 3


def test_a_requirement_needs_the_whole_interval():
    model = model_of(REPAIRED_PAIR)
    result = only(
        reliability.availability(
            model, time=5, estimate=True, samples=500, figure="reliability,mttf"
        )
    )
    for name in ("reliability", "unreliability", "mttf"):
        value, lower = (result.summary[f"{name}_{end}"] for end in ("estimate", "lower"))
        assert Requirement.parse(f"{name}>{0.99 * lower}").verdict(result).miss is None
        assert "too wide" in Requirement.parse(f"{name}>{value}").verdict(result).finding


def test_a_long_history_is_refused_with_the_best_so_far(monkeypatch):
    monkeypatch.setattr(limits, "HISTORY_EVENTS", 50)
    with pytest.raises(LimitError, match="events in one simulated history") as caught:
        estimate(model_of(REPAIRED_PAIR), "mttf", time=1)
    assert "unavailability_estimate" in only(caught.value.results).summary


def test_what_it_cannot_do_is_refused_by_name():
    model = model_of(REPAIRED_PAIR)
    with pytest.raises(InputError, match="need independent components"):
        reliability.availability(model, bounds=True)
    with pytest.raises(InputError, match="need independent components"):
        reliability.importance(model, estimate=True)
    with pytest.raises(InputError, match="end of a mission"):
        estimate(model, "reliability")
    with pytest.raises(InputError, match="no failure_frequency"):
        estimate(model, "failure_frequency")
    tree = "defaults: {rate: 1}\nfault_tree: {top: t, gates: {t: 'pand(a, ~b)'}}"
    with pytest.raises(InputError, match="can become false again"):
        estimate(model_of(tree), time=1)


def test_an_input_that_is_failed_from_the_start_lets_the_next_of_a_sequence_fail():
    events = "".join(f"{name} lambda=1;\n" for name in "abc")
    model = model_of(f"toplevel t;\nt or a c;\ns seq a b c;\n{events}", "dft", failed=["b"])
    exact = only(reliability.availability(model, time=0.5)).summary["unavailability"]
    assert exact == pytest.approx(1 - math.exp(-1))
    assert_holds(exact, model, time=0.5)
