import json
import math
from decimal import Decimal
from fractions import Fraction

import mpmath
import pytest

import reliability_cli as reliability
from reliability_cli import limits
from reliability_cli.commands.approximation.questions import questions_on
from reliability_cli.engine.bounds import narrowing, relaxations
from reliability_cli.transform.resolve import resolve
from tests.approximation.cases import SEEDS, prune_everything, with_unavailability
from tests.engine.test_networks import grid
from tests.helpers import example, first_row, hard_model, model_of, only, run
from tests.thresholds import set_thresholds
from tests.transform.test_dependence import with_group


def ends(row):
    return Fraction(row["unavailability_lower"]), Fraction(row["unavailability_upper"])


def steps(model, level):
    """The interval after each step, from a tolerance that prunes all to a fine one."""
    (question,), probabilities, _ = questions_on(resolve(model), None, level)
    bounds = narrowing.Narrowing(question.condition, probabilities)
    while not bounds.is_within(1e-4):
        bounds.narrow(math.inf)
        yield Fraction(bounds.lower), Fraction(bounds.upper)


@pytest.mark.usefixtures("engine")
@pytest.mark.parametrize("seed", SEEDS)
def test_the_truth_is_inside_however_hard_it_is_pruned(seed, monkeypatch):
    prune_everything(monkeypatch, seed)
    set_thresholds(monkeypatch, FIRST_TOLERANCE=1e3)
    model, level, truth = with_unavailability(seed)
    for lower, upper in steps(model, level):
        assert lower <= truth <= upper


@pytest.mark.parametrize("seed", SEEDS)
def test_the_truth_is_inside_the_first_bounds(seed, monkeypatch):
    prune_everything(monkeypatch, seed)
    model, level, truth = with_unavailability(seed)
    (question,), probabilities, _ = questions_on(resolve(model), None, level)
    bounds = narrowing.Narrowing(question.condition, probabilities)
    list(relaxations.first_bounds(bounds))
    assert Fraction(bounds.lower) <= truth <= Fraction(bounds.upper)


def test_the_first_bounds_are_the_probable_sets_and_the_sum_of_the_parts(monkeypatch):
    set_thresholds(monkeypatch, LOWER_BOUND_MAX_SETS=1)
    model = model_of(
        "components: {a: {q: 0.1}, b: {q: 0.2}, c: {q: 0.01}, d: {q: 0.03}}\n"
        "fault_tree: {top: t, gates: {t: 'a & b | atleast(2, b, c, d)'}}"
    )
    (question,), probabilities, _ = questions_on(resolve(model), None, None)
    bounds = narrowing.Narrowing(question.condition, probabilities)
    list(relaxations.first_bounds(bounds))
    vote = 0.2 * (1 - 0.99 * 0.97) + 0.8 * 0.01 * 0.03
    assert [float(bounds.lower), float(bounds.upper)] == pytest.approx([0.02, 0.02 + vote])


@pytest.mark.parametrize("seed", SEEDS[:27])
def test_the_gap_is_met(seed, monkeypatch):
    prune_everything(monkeypatch, seed)
    model, level, truth = with_unavailability(seed)
    lower, upper = ends(first_row(reliability.availability(model, level=level, bounds=True)))
    assert lower <= truth <= upper <= lower * Fraction("1.01")


def test_those_models_are_really_pruned(monkeypatch):
    set_thresholds(monkeypatch, FIRST_TOLERANCE=1e3)
    loose = 0
    for seed in range(36):
        prune_everything(monkeypatch, seed)
        model, level, truth = with_unavailability(seed)
        loose += any(
            0 < lower < truth * Fraction("0.999") or truth * Fraction("1.001") < upper < 1
            for lower, upper in steps(model, level)
        )
    assert loose >= 12


@pytest.mark.parametrize("seed", SEEDS[:40])
def test_a_small_model_is_bounded_by_its_rounding(seed):
    model, level, truth = with_unavailability(seed)
    lower, upper = ends(first_row(reliability.availability(model, level=level, bounds=True, gap=0)))
    assert lower <= truth <= upper <= lower * (1 + Fraction("1e-9"))


PHASES = (
    "defaults: {q: 0.1}\nhouse_events: {out: no}\n"
    "phases: {a: {fraction: 90%}, b: {fraction: 10%, set: {out: yes}}}\n"
    "fault_tree: {top: t, gates: {t: x & (y | out)}}"
)
CAPACITIES = (
    "components: {a: {capacity: {0: 0.1, 50: 0.2, 100: 0.7}}, b: {capacity: {0: 0.3, 30: 0.7}}}\n"
    "structure: a + b"
)


def other_kinds():
    return [
        (model_of(PHASES), {}),
        (with_group(3)[0], {}),
        (example("storage"), {"time": "1y"}),
        (example("repairable"), {}),
        (example("service", failed=["x2"]), {}),
        (example("bridge", working=[example("bridge").names[0]]), {}),
        (example("adder", p="0.9"), {}),
        (model_of(CAPACITIES), {"level": 60}),
        (grid(4, True, 0), {}),
    ]


@pytest.mark.parametrize("kind", range(9))
def test_phases_groups_times_and_capacities(kind, monkeypatch):
    prune_everything(monkeypatch, kind)
    model, options = other_kinds()[kind]
    bounded = reliability.availability(model, bounds=True, gap="0.1%", **options)
    sampled = reliability.availability(model, estimate=True, samples=10**6, **options)
    exact = reliability.availability(model, **options)
    for truth, one, other in zip(exact, bounded, sampled, strict=True):
        (row,) = truth.rows
        lower, upper = ends(one.summary)
        assert lower <= row["unavailability"] <= upper <= lower * Fraction("1.001")
        lower, upper = ends(other.summary)
        assert abs(other.summary["unavailability_estimate"] - row["unavailability"]) < upper - lower
        assert row.get("level") == one.summary.get("level") == other.summary.get("level")
        assert not {"availability", "unavailability"} & {*one.summary, *other.summary}


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("gap", ["300%", "1%", 0])
def test_bounds_hold_the_mean_over_time(seed, gap, monkeypatch):
    """Of 2oo3 and a valve, all tested together: the mean of a product is not that of the means."""
    prune_everything(monkeypatch, seed)
    model = model_of(
        "defaults: {rate: 1e-4, test_interval: 1000}\nstructure: (a & b | a & c | b & c) & (a | v)"
    )

    def unavailability(time):
        q = -mpmath.expm1(-time / 10_000)
        return (1 - q) * q**2 + q * (1 - (1 - q) ** 3)

    truth = mpmath.quad(unavailability, [0, 1000]) / 1000
    result = only(reliability.availability(model, bounds=True, gap=gap, average=3000))
    lower, upper = map(float, ends(result.summary))
    assert lower <= truth <= upper <= lower * {"300%": 4, "1%": 1.01, 0: 1 + 1e-7}[gap]
    assert result.when == "the mean over 3,000 h"


def test_a_gap_that_looks_like_a_percentage_gets_a_warning():
    def warnings(gap):
        return only(reliability.availability(example("service"), bounds=True, gap=gap)).warnings

    assert "a gap of 5 is 500%" in str(only(warnings("5")))
    assert not warnings("500%") + warnings(0.05)


@pytest.mark.parametrize("samples", ["2e4", "2*10^4", "20 000"])
def test_samples_are_counted_as_people_write_them(samples):
    done = run("availability", "service.yaml", "--estimate", "--samples", samples, "--format=json")
    assert only(json.loads(done.stdout)["results"])["summary"]["samples"] == 20_000


def test_an_option_of_another_command_is_placed():
    done = run("availability", "service.yaml", "--cutoff", "1e-9")
    assert done.returncode == 2
    assert "--cutoff is not an option of availability, but of cutsets" in done.stderr


def test_below_the_range_of_a_double():
    model = model_of("structure: a | b | c", q="1e-200")
    row = first_row(reliability.availability(model, bounds=True))
    assert row["unavailability_lower"] < Decimal("1e-600") < row["unavailability_upper"]
    assert row["unavailability_upper"] < Decimal("1.01e-600")


def test_a_limit_of_nodes_leaves_the_best_so_far(monkeypatch):
    prune_everything(monkeypatch, 0)
    model = grid(6, False, 0)
    truth = first_row(reliability.availability(model))["unavailability"]
    monkeypatch.setattr(limits, "RACE_NODES", 5_000)
    with pytest.raises(reliability.LimitError, match="wider `gap=`") as stopped:
        reliability.availability(model, bounds=True, gap=1e-9)
    lower, upper = ends(only(stopped.value.results).summary)
    assert 0 < lower < truth < upper < 1


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"bounds": True, "estimate": True}, "exclude each other"),
        ({"gap": "1%"}, "`bounds=True` too"),
        ({"seed": 1}, "`estimate=True` too"),
        ({"estimate": True, "samples": 0}, "starts at 1"),
        ({"bounds": True, "gap": "nan"}, "is no gap"),
        ({"bounds": True, "gap": "-1%"}, "is no gap"),
        ({"bounds": True}, "depend on time"),
    ],
)
def test_what_is_refused(options, message):
    with pytest.raises(reliability.InputError, match=message):
        reliability.availability(example("storage"), **options)


def test_several_levels_need_one_chosen():
    with pytest.raises(reliability.InputError, match="`level=J`"):
        reliability.availability(model_of(CAPACITIES), bounds=True)


@pytest.mark.parametrize(
    "options", [["--bounds", "--gap", "0"], ["--estimate", "--samples", 10**13]]
)
def test_a_worker_that_is_stopped_leaves_the_best_so_far(options, tmp_path):
    (tmp_path / "hard.yaml").write_text(hard_model())
    done = run("availability", "hard.yaml", *options, "--timeout", 4, "--format=json", cwd=tmp_path)
    answer = json.loads(done.stdout)
    lower, upper = ends(only(answer["results"])["summary"])
    assert 0 <= lower < upper <= 1
    assert (done.returncode, only(answer["errors"])["kind"]) == (3, "limit")
    assert "best so far" in done.stderr


@pytest.mark.parametrize(
    ("command", "option"),
    [("availability", "--bounds"), ("cutsets", "--cutoff P"), ("importance", "--estimate")],
)
def test_a_limit_names_the_option_that_answers(command, option, tmp_path):
    (tmp_path / "hard.yaml").write_text(hard_model())
    done = run(command, "hard.yaml", "--timeout", 2, cwd=tmp_path)
    assert done.returncode == 3
    assert option in " ".join(done.stderr.split())
