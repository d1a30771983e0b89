"""Cut sets, path sets and prime implicants over all phases, against each phase on its own."""

import random
from collections import Counter

import pytest

import reliability_cli as reliability
from tests.approximation.cases import prune_everything
from tests.helpers import model_of, only

FRACTIONS = {"run": 0.7, "start": 0.05, "service": 0.15, "stop": 0.1}


def phased(seed):
    rng = random.Random(seed)
    data = {name: {"q": rng.choice([0.1, 0.03, 0.2])} for name in "abcde"}
    data["a"] = {"rate": 1e-3}
    phases = {
        name: {"fraction": fraction, "set": {"h": name == "run", "k": rng.random() < 0.5}}
        for name, fraction in FRACTIONS.items()
    }
    literals = [*"abcdek", "~k", *(["~c", "~d"] if seed % 2 else [])]
    terms = [" & ".join(rng.sample(literals, rng.randint(2, 3))) for _ in range(4)]
    gate = " | ".join([*terms, "h & a & b & c", "~h & a & e"])
    return model_of(
        f"components: {data}\nhouse_events: {{h: false, k: false}}\nphases: {phases}\n"
        f"fault_tree: {{gates: {{t: '{gate}', u: b & e}}}}\n"
        "event_trees: {i: {frequency: 0.5, headings: [t, u], sequences: {ok: {path: S -},"
        " late: {path: F S, end: bad}, early: {path: F F, end: worse}}}}"
    )


def key(row):
    return tuple(tuple(row.get(name, ())) for name in ("set", "working", "failed"))


def by_phases(command, model, **options):
    """Return each set's phases and mean probability, from one analysis for each phase."""
    phases, means = {}, Counter()
    for name, fraction in FRACTIONS.items():
        for row in command(reliability.load(model, phase=name), **options)[0].rows:
            phases.setdefault(key(row), []).append(name)
            means[key(row)] += fraction * row["probability"]
    return phases, means


@pytest.mark.parametrize("seed", range(8))
@pytest.mark.parametrize(
    ("command", "options"),
    [
        (reliability.cutsets, {"time": 100}),
        (reliability.cutsets, {"average": 100, "max_order": 2}),
        (reliability.cutsets, {"time": 100, "end": "bad", "containing": "a"}),
        (reliability.cutsets, {"time": 100, "prime": True}),
        (reliability.pathsets, {"average": 100}),
    ],
)
def test_each_set_has_its_phases_and_their_mean(seed, command, options):
    model = phased(seed)
    phases, means = by_phases(command, model, **options)
    result = command(model, **options)[0]
    everywhere = list(FRACTIONS)
    assert {key(row): row.get("phases", everywhere) for row in result.rows} == phases
    assert {key(row): row["probability"] for row in result.rows} == pytest.approx(means)
    orders = Counter(str(sum(map(len, members))) for members in phases)
    assert result.summary["count_by_order"] == orders
    top = [row["probability"] for row in command(model, top=2, **options)[0].rows]
    assert top == pytest.approx(sorted(means.values(), reverse=True)[:2])


@pytest.mark.parametrize("seed", range(8))
@pytest.mark.parametrize("is_truncated", [False, True])
@pytest.mark.parametrize("when", [{"time": 100}, {"average": 100}])
def test_a_cutoff_is_on_the_mean_over_the_phases(seed, is_truncated, when, monkeypatch):
    model = reliability.load(phased(seed), function="t")
    phases, means = by_phases(reliability.cutsets, model, **when)
    cutoff = sorted(means.values())[len(means) // 2] * 0.999
    if is_truncated:
        prune_everything(monkeypatch, seed)
    rows = only(reliability.cutsets(model, cutoff=cutoff, **when)).rows
    expected = {members: phases[members] for members, mean in means.items() if mean >= cutoff}
    assert {key(row): row.get("phases", list(FRACTIONS)) for row in rows} == expected


def test_the_report_lists_the_phases_of_each_set():
    model = model_of(
        "defaults: {q: 0.1}\nhouse_events: {out: false}\nstructure: a | b & ~out\n"
        "phases: {running: {fraction: 90%}, servicing: {fraction: 10%, set: {out: yes}}}"
    )
    rows = only(reliability.cutsets(model)).rows
    assert [(row["set"], row["phases"]) for row in rows] == [
        (["a"], ["servicing"]),
        (["a", "b"], ["running"]),
    ]
    assert "servicing</td>" in only(reliability.report(model)).text
