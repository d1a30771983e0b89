"""Samples against closed forms, SciPy's distributions, and the oracle in each sample."""

import json
import math
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest
from scipy import stats

import reliability_cli as reliability
from reliability_cli.commands.uncertainty.hypercube import LatinHypercube
from reliability_cli.formats.yaml.distributions import KEYS
from tests import random_models
from tests.analysis.test_sweep import PARTS, PHASED, TREES
from tests.helpers import ROOT, column, example, first_row, model_of, only, run
from tests.oracle import Oracle, agrees
from tests.thresholds import set_thresholds

SIGMA = math.log(3) / stats.norm.ppf(0.95)
LOGNORMAL = "{distribution: lognormal, mean: 1e-3, error_factor: 3}"


def single(distribution, data="q: x"):
    return model_of(
        f"parameters: {{x: {distribution}}}\ncomponents: {{a: {{{data}}}}}\nstructure: a"
    )


def tree(gate="or", **events):
    names = "".join(f'<event name="{name}"/>' for name in events)
    bodies = (f'<define-basic-event name="{n}">{b}</define-basic-event>' for n, b in events.items())
    top = f'<define-gate name="top"><{gate}>{names}</{gate}></define-gate>'
    return f"<opsa-mef>{top}{''.join(bodies)}</opsa-mef>"


def call(tag, *arguments):
    parts = (each if isinstance(each, str) else f'<float value="{each}"/>' for each in arguments)
    return f"<{tag}>{''.join(parts)}</{tag}>"


def uniform(low, high):
    return f"{{distribution: uniform, low: {low}, high: {high}}}"


def summary(model, **options):
    return only(reliability.uncertainty(model, **options)).summary


def draws(name, samples, seed=0):
    return LatinHypercube(samples, seed).quantiles([name], 0, samples)[name]


def check_distribution(found, wanted):
    assert found["point"] == pytest.approx(wanted.mean(), rel=1e-12)
    assert found["mean"] == pytest.approx(wanted.mean(), rel=1e-3)
    assert found["sd"] == pytest.approx(wanted.std(), rel=0.02)
    percentiles = [found[name] for name in ("p05", "p50", "p95")]
    assert percentiles == pytest.approx(wanted.ppf([0.05, 0.5, 0.95]), rel=2e-3)


@pytest.mark.parametrize(
    ("text", "wanted"),
    [
        (LOGNORMAL, stats.lognorm(SIGMA, scale=1e-3 * math.exp(-(SIGMA**2) / 2))),
        (LOGNORMAL.replace("mean", "median"), stats.lognorm(SIGMA, scale=1e-3)),
        (uniform("1%", "4%"), stats.uniform(0.01, 0.03)),
        ("{distribution: normal, mean: 0.1, sd: 0.01}", stats.norm(0.1, 0.01)),
        ("{distribution: gamma, shape: 2, scale: 1e-3}", stats.gamma(2, scale=1e-3)),
        ("{distribution: beta, alpha: 2, beta: 300}", stats.beta(2, 300)),
    ],
)
def test_yaml_distributions(text, wanted):
    result = only(reliability.uncertainty(single(text)))
    check_distribution(result.summary, wanted)
    assert result.rows == [{"parameter": "x", "share": 1, "share_error": 0}]
    assert not result.warnings + result.notes
    assert sum(result.histogram.counts) == 10_000


def test_open_psa_deviates():
    def found(body, **options):
        return summary(model_of(tree(a=body), "xml", **options))

    check_distribution(found(call("lognormal-deviate", -7, 0.5)), stats.lognorm(0.5, 0, np.exp(-7)))
    sigma = math.log(2) / stats.norm.ppf(0.9)
    wanted = stats.lognorm(sigma, scale=1e-3 * math.exp(-(sigma**2) / 2))
    check_distribution(found(call("lognormal-deviate", 1e-3, 2, 0.9)), wanted)
    bins = call("histogram", 0.1, call("bin", 0.2, 0.3), call("bin", 0.3, 0), call("bin", 0.6, 0.2))
    wanted = stats.rv_histogram(([3, 0, 2], [0.1, 0.2, 0.3, 0.6]), density=False)
    check_distribution(found(bins, histogram="weights"), wanted)
    values = found(bins, histogram="values")
    assert [values[each] for each in ("mean", "p05", "p50", "p95")] == pytest.approx(
        [0.18, 0, 0.2, 0.3]
    )


def test_inline_and_nested_deviates_are_independent_parameters():
    flat = call("uniform-deviate", 0, 0.2)
    model = model_of(tree("and", a=flat, b=flat, c=call("uniform-deviate", 0, flat)), "xml")
    result = reliability.uncertainty(model)
    assert column(result, "parameter") == ["a", "b", "c #1", "c #2"]
    assert only(result).summary["mean"] == pytest.approx(0.1 * 0.1 * 0.05, rel=0.03)
    share = (1 / 3) / ((4 / 3) ** 4 - 1)
    assert column(result, "share") == pytest.approx([share] * 4, abs=0.02)


@pytest.mark.parametrize("samples", [2, 3, 10, 17, 1000, 4097])
def test_each_stratum_is_drawn_once(samples):
    assert sorted((draws("x", samples) * samples).astype(int)) == list(range(samples))
    assert (
        (draws("x", samples) * samples).astype(int) == LatinHypercube(samples, 0).strata("x")
    ).all()


def test_parameters_are_drawn_independently():
    table = np.array([draws(f"x{at}", 2000) for at in range(120)])
    scores = np.corrcoef(table)[np.triu_indices(len(table), 1)] * math.sqrt(1999)
    assert scores.std() == pytest.approx(1, abs=0.04)
    assert abs(scores).max() < 5


def test_only_the_seed_changes_the_answer(monkeypatch):
    model, options = example("uncertain"), {"samples": 300, "time": 5000}
    first = only(reliability.uncertainty(model, **options))
    set_thresholds(monkeypatch, MAX_CASES_AT_ONCE=7)
    assert only(reliability.uncertainty(model, **options)) == first
    assert summary(model, seed=1, **options)["mean"] != first.summary["mean"]


@pytest.mark.parametrize("seed", range(30))
def test_each_sample_against_the_oracle(seed):
    plain, oracle = random_models.binary(seed)
    source = single(uniform(0, 0.5))
    model = reliability.load(replace(plain, parameters=source.parameters), set={"x0.q": "x"})
    names, oracles = ["bi", "ci", "raw", "rrw", "dif"], []
    for q in map(Fraction, draws("x", 3, seed) / 2):
        oracles.append(Oracle(oracle.table.get, [[q, 1 - q], *oracle.chances[1:]]))
    result = only(reliability.uncertainty(model, samples=3, seed=seed, measures=names))
    downs = sorted(each.weight(each.where(lambda value: not value)) for each in oracles)
    assert all(map(agrees, (result.summary[key] for key in ("p05", "p50", "p95")), downs))
    assert agrees(result.summary["mean"], sum(downs) / 3)
    measures = [each.measures(1) for each in oracles]
    for at, row in enumerate(result.rows):
        for name in names:
            values = [each[at, 1][name] for each in measures]
            assert agrees(row[f"{name}_mean"], None if None in values else sum(values) / 3)
            assert agrees(row[f"{name}_p95"], None if None in values else max(values))


@pytest.mark.parametrize(
    ("text", "name", "old", "low", "high", "options"),
    [
        (PARTS, "life", "5000 h", 100, 9000, {"time": 900}),
        (PARTS, "b", "0.1", 0, 1, {"average": "1y"}),
        (PARTS, "a2", "0.04", 0, 0.3, {"average": "1y"}),
        (PARTS.replace("1 mo", "life"), "life", "5000 h", 100, 9000, {"average": "1y"}),
        (PHASED, "f", "0.02", 0, 0.5, {}),
        (TREES, "f", "2 /y", 1, 5, {"end": "bad"}),
    ],
    ids=["life", "beta", "alpha", "test interval", "phase", "frequency"],
)
def test_a_sample_is_the_model_with_its_draw_set(text, name, old, low, high, options):
    model = model_of(text.replace(f"{name}: {old}", f"{name}: {uniform(low, high)}", 1))
    result = only(reliability.uncertainty(model, samples=4, measures="raw", **options))
    each = [
        only(reliability.importance(reliability.load(model, set={name: value}), "raw", **options))
        for value in (low + (high - low) * draws(name, 4)).tolist()
    ]
    risks = [own.summary.get("frequency") or own.summary["unavailability"] for own in each]
    assert result.summary["mean"] == pytest.approx(np.mean(risks), rel=1e-6)
    assert result.summary["sd"] == pytest.approx(np.std(risks, ddof=1), rel=1e-4)
    for at, row in enumerate(result.rows):
        worths = [own.rows[at]["raw"] for own in each]
        assert row["raw_mean"] == (worths[0] and pytest.approx(np.mean(worths), rel=1e-6))


def test_a_level_of_a_multi_state_system():
    model = single(uniform(0, 0.2), "states: [0.1, x, 0.9 - x]")
    assert summary(model, level=2)["p95"] == pytest.approx(0.29, rel=1e-3)
    flat = only(reliability.uncertainty(model, level=1))
    assert flat.summary["sd"] == 0
    assert flat.rows[0]["share"] is None
    assert "no spread" in flat.notes[0]
    with pytest.raises(reliability.InputError, match="level="):
        summary(model)


def test_shares_lie_within_their_errors():
    """U = x · y, and z is all but idle. Each lognormal's share is v / ((1 + v)² − 1)."""
    model = model_of(
        f"parameters: {{x: {LOGNORMAL}, y: {LOGNORMAL}, z: {uniform(0, 1e-15)}, w: {LOGNORMAL}}}\n"
        "components: {a: {q: x}, b: {q: y}, c: {q: z}}\nstructure: (a | b) & c"
    )
    share = 1 / (2 + math.expm1(SIGMA**2))
    runs = [only(reliability.uncertainty(model, seed=seed)).rows for seed in range(40)]
    for at, wanted in enumerate([share, share, 0]):
        found, errors = (np.array([rows[at][k] for rows in runs]) for k in ("share", "share_error"))
        assert found.mean() == pytest.approx(wanted, abs=0.015 if wanted else 0.002)
        assert (abs(found - wanted) < 2 * errors).mean() > 0.85
        assert np.median(errors) < 3 * found.std()
    assert runs[0][3] == {"parameter": "w", "share": 0, "share_error": 0}


def test_shares_that_are_all_noise_get_a_note():
    events = {f"e{at}": call("uniform-deviate", 0, 1e-4) for at in range(60)}
    result = only(reliability.uncertainty(model_of(tree(**events), "xml"), samples=100))
    assert "no share stands out" in result.notes[0]


def test_a_heavy_tail_gets_a_note():
    model = single("{distribution: lognormal, mean: 1e-9, error_factor: 30}")
    assert "a few samples" in only(reliability.uncertainty(model)).notes[0]


@pytest.mark.parametrize("count", [3, 20, 40, 500])
def test_tiny_values_keep_their_digits(count):
    text = f"parameters: {{x: {uniform(1e-12, 2e-12)}}}\nstructure: parallel(a[*])\n"
    found = summary(model_of(text + f"components: {{a: {{q: x, count: {count}}}}}"), samples=5)
    values = sorted(Decimal(1e-12 + 1e-12 * each) ** count for each in draws("x", 5))
    mean = sum(values) / 5
    assert agrees(found["mean"], mean)
    assert agrees(found["p50"], values[2])
    assert agrees(found["sd"], (sum((each - mean) ** 2 for each in values) / 4).sqrt())


@pytest.mark.parametrize(
    ("data", "options", "mean"),
    [("q: x", {}, 0.375), ("p: x", {}, 0.625), ("rate: x", {"time": 1}, 0.75 * math.exp(-1))],
)
def test_draws_are_clipped_and_counted(data, options, mean):
    result = only(reliability.uncertainty(single(uniform("-1/3", 1), data), **options))
    assert result.summary["mean"] == pytest.approx(mean, rel=1e-3)
    assert result.notes[0].startswith("in 2,500 of 10,000 samples")


def test_a_beta_is_clipped_before_it_shares_out():
    model = model_of(
        f"parameters: {{x: {uniform(0.2, 1.2)}}}\ndefaults: {{q: 0.1}}\nstructure: a | b\n"
        "common_causes: {both: {members: [a, b], beta: x}}"
    )
    result = only(reliability.uncertainty(model))
    assert result.summary["p95"] == pytest.approx(0.1, rel=1e-12)
    assert result.notes[0].startswith("in 2,000 of")


def test_units_in_a_distribution():
    for centre in ("mean", "median"):
        rates = [
            first_row(reliability.availability(single(text, data), time=1))["unavailability"]
            for value, data in (("2 fpmh", "fit: x"), ("2000", "fit: x"), ("2e-6", "rate: x"))
            for text in [f"{{distribution: lognormal, {centre}: {value}, error_factor: 3}}"]
        ]
        assert rates == pytest.approx([rates[2]] * 3, rel=1e-12)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("{distribution: lognormal, mean: 1e-3}", "lacks `error_factor`"),
        ("{distribution: lognormal, mean: 1e-3, error_factor: 30%}", "below 1"),
        ("{distribution: lognormal, mean: 1e-3, median: 1e-3, error_factor: 3}", "both"),
        ("{distribution: lognormal, mean: 1e-3, sd: 1e-3}", "takes no `sd`"),
        ("{distribution: lognormel, mean: 1e-3, error_factor: 3}", "mean 'lognormal'"),
        ("{mean: 1e-3, error_factor: 3}", "no `distribution`"),
        ("{distribution: normal, value: 0.1, sd: 0.01}", "takes no `value`"),
        (uniform(0.2, 0.1), "impossible"),
        (uniform("1 h", "2 /h"), "units"),
    ],
)
def test_wrong_distributions(text, message):
    with pytest.raises(reliability.InputError, match=f"line 1.*{message}"):
        single(text)


@pytest.mark.parametrize(
    "text",
    [LOGNORMAL.replace("3}", "300}"), "{distribution: beta, alpha: 1e-3, beta: 2}"],
)
def test_slips_get_a_warning(text):
    (warning,) = only(reliability.availability(single(text))).warnings
    assert warning.line == 1


def test_what_cannot_be_sampled():
    two = f"parameters: {{x: {LOGNORMAL}, y: {LOGNORMAL}, n: {uniform(1, 3)}}}\n"
    group = "common_causes: {g: {members: [a, b], beta: 0.1}}\nstructure: a | b\n"
    root = call("sqrt", call("normal-deviate", 0.1, 0.1))
    for model, message in [
        (example("service"), "distribution: lognormal, mean"),
        (model_of(tree(a='<float value="0.1"/>'), "xml"), "<lognormal-deviate>"),
        (reliability.load(single(LOGNORMAL), set={"x": 0.1}), "Leave out `set=`"),
        (model_of(two + group + "components: {a: {q: x}, b: {q: y}}"), "different data"),
        (model_of(two + "components: {a: {q: x, count: n}}\nstructure: series(a[*])"), "count"),
        (model_of(tree(a=call("lognormal-deviate", 0.1, 0.5, 0.95)), "xml"), "below 1"),
        (model_of(tree(a=root), "xml"), "'a' has no value"),
    ]:
        with pytest.raises(reliability.InputError, match=message):
            summary(model, samples=50)
    for options in ({"samples": 1}, {"samples": 2.5}, {"seed": -1}, {"measures": "si"}):
        with pytest.raises(reliability.InputError, match="cannot be"):
            summary(single(LOGNORMAL), **options)


@pytest.mark.parametrize("to", ["yaml", "xml"])
def test_a_converted_model_has_the_same_samples(to, tmp_path):
    assert run("convert", "uncertain.yaml", "-o", tmp_path / f"new.{to}").returncode == 0
    old, new = (
        summary(model, samples=50, time=5000)
        for model in (example("uncertain"), reliability.load(tmp_path / f"new.{to}"))
    )
    assert new == pytest.approx(old, rel=1e-9)


def test_the_schema_has_every_key():
    schema = json.loads((ROOT / "reliability_cli/formats/yaml/model.schema.json").read_bytes())
    keys = {key for form in schema["$defs"]["uncertain"]["anyOf"] for key in form["required"]}
    assert keys == set(KEYS)


def test_the_command(tmp_path):
    arguments = ["uncertainty", "uncertain.yaml", "--time", "1y", "--samples", "500"]
    first, second = (run(*arguments, "--format", "json") for _ in range(2))
    assert first.stdout == second.stdout
    assert json.loads(first.stdout)["results"][0]["summary"]["samples"] == 500
    assert run(*arguments, "--require", "p95<1e-3").returncode == 1
    assert run(*arguments, "--summary").stdout.startswith("model\tfunction\tpoint\tmean\tsd\tp05")
    shown = run(*arguments, "--format", "table", "--summary", "--plot", tmp_path / "u.svg").stdout
    assert "█" in shown
    assert all(word in (tmp_path / "u.svg").read_text() for word in ("Median", "valve_rate"))
    assert "| valve_rate |" in run(*arguments, "--format", "markdown").stdout
