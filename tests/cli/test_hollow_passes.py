"""A limit that is met only because it was written wrongly gets a warning."""

import pytest

import reliability_cli as reliability
from reliability_cli.results.lint_requirements import about_requirements
from reliability_cli.results.requirements import Requirement
from tests.helpers import example, model_of, only, run

PART = """
components: {a: {mttf: 10 y, mttr: 8 h}}
structure: a
upgrades: {spare: {cost: 1, set: {a.mttr: 1 h}}}
"""


def warns(results, *conditions):
    requirements = [Requirement.parse(condition) for condition in conditions]
    return bool(list(about_requirements(requirements, results)))


@pytest.mark.parametrize(
    ("condition", "is_hollow"),
    [
        ("mttf>=20", True),
        ("failure_frequency<0.01", True),
        ("mttf>=20h", False),
        ("mttf>=5", False),
        ("mttf>=50000", False),
        ("failure_frequency<1e-4", False),
        ("mean_down_time<=10000", False),
    ],
)
def test_a_limit_that_is_meant_in_years(condition, is_hollow):
    assert warns(reliability.availability(model_of(PART), figure="mttf"), condition) == is_hollow


@pytest.mark.parametrize(
    ("figure", "conditions", "is_hollow"),
    [
        ("mttf", ["ratio<=1.1"], True),
        ("default,mttf", ["ratio_mttf<=1.1"], True),
        ("default", ["ratio>=0.9"], True),
        ("mttf", ["ratio>=0.4"], False),
        ("mttf", ["ratio>=0.4", "ratio<=1.1"], False),
        ("default", ["ratio<=3"], False),
    ],
)
def test_a_ratio_that_is_held_on_the_wrong_side(figure, conditions, is_hollow):
    old, new = model_of(PART), model_of(PART, set={"a.mttf": "5 y"})
    assert warns(reliability.compare(old, new, figure=figure), *conditions) == is_hollow


def test_strict_fails_a_hollow_pass(tmp_path):
    (tmp_path / "part.yaml").write_text(PART)
    done = run("availability", "part.yaml", "--strict", "--require", "mttf>=20", cwd=tmp_path)
    assert done.returncode == 2
    assert "mttf>=20y is missed" in done.stderr


@pytest.mark.parametrize(("target", "is_hollow"), [(0.02, True), (2e-5, False)])
def test_a_target_that_is_meant_for_the_figure(target, is_hollow):
    result = only(reliability.optimize(model_of(PART), target=target, figure="failure_frequency"))
    assert bool(result.warnings) == is_hollow
    assert any("not by failure_frequency" in note for note in result.notes)


def test_swept_values_that_lost_their_unit():
    result = only(reliability.sweep(model_of(PART), {"a.mttf": "20:40:3"}))
    assert any("is read as 20 h" in warning.cause for warning in result.warnings)
    result = only(reliability.sweep(model_of("structure: a", q=0.1), {"a.q": "1:10%:3"}))
    assert any("100%" in warning.cause for warning in result.warnings)


def test_event_trees_that_are_left_out_are_noted():
    plant = example("station")
    for results in (reliability.availability(plant), reliability.sweep(plant, {"crew.q": [0.1]})):
        assert any("gates alone" in note for note in results[0].notes)
    assert not any("gates" in note for note in reliability.availability(plant, end="all")[0].notes)
