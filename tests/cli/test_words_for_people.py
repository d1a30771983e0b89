"""Comparisons show data with their units, and near misses are told the right word."""

import pytest

import reliability_cli as reliability
from reliability_cli.render.wording import comparison
from tests.helpers import model_of


@pytest.mark.parametrize(
    ("text", "old", "new", "shown"),
    [
        ("components: {a: {mttf: X y, mttr: 8}}", "20", "10", "mttf 20 y → mttf 10 y"),
        ("components: {a: {rate: X, mttr: 8}}", "1e-5", "2e-5", "rate 1e-5 /h → rate 2e-5 /h"),
        (
            "parameters: {life: X y}\ncomponents: {a: {mttf: life, mttr: 8}}",
            "2",
            "1",
            "mttf 17520 h (life) → mttf 8760 h (life)",
        ),
        (
            "components: {a: {rate: X, mttr: 8, count: 2, common_cause: 0.1}}",
            "1e-5",
            "2e-5",
            "rate 9e-06 → rate 1.8e-05 (unit of time: h)",
        ),
    ],
)
def test_a_comparison_shows_data_with_units(text, old, new, shown):
    structure = "\nstructure: " + ("parallel(a[*])" if "count" in text else "a")
    models = [model_of(text.replace("X", value) + structure) for value in (old, new)]
    (result,) = reliability.compare(*models)
    assert shown in [row["data"] for row in next(comparison.tables(result)).rows]
    assert result.rows[0]["old_data"].startswith("rate ")


def test_near_misses_are_told_the_right_word():
    model = model_of("components: {a: {mttf: 100, mttr: 1}}\nstructure: a")
    with pytest.raises(reliability.InputError, match=r"mean_up_time.*mttf"):
        reliability.availability(model, figure="MTBF")
    with pytest.raises(reliability.InputError, match="curve"):
        reliability.sweep(model, vary={"time": "1,2"})
