"""Bad data of a safety device get an error or a warning that names the key."""

import pytest

import reliability_cli as reliability
from tests.helpers import model_of, only

TESTED = "lambda_du: 1000 FIT, test_interval: 1 y"
PARTIAL = f"{TESTED}, partial_interval: 3 mo, partial_coverage: 60%"
SAFE = f"{TESTED}, lambda_safe: 1e-6, mttr: 8"


def device(keys, rest="structure: d"):
    other = "" if rest == "structure: d" else f", e: {{{SAFE}}}"
    return model_of(f"components: {{d: {{{keys}}}{other}}}\n{rest}")


def warnings(model, average="10y", figure=()):
    result = only(reliability.availability(model, average=average, figure=figure))
    return " ".join(map(str, result.warnings))


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        (f"{TESTED}, coverage: 90", "coverage of 'd' is 90"),
        (f"{PARTIAL}, coverage: 50%", "`partial_coverage` of 'd', 0.6, is above its `coverage`"),
        (f"{TESTED}, lambda_dd: 8 h", "lambda_dd of 'd'.*a time"),
        (f"{TESTED}, lambda_safe: -1", "lambda_safe of 'd'"),
        (f"{TESTED}, overhaul_interval: 0 y", "overhaul_interval of 'd'"),
        (f"{TESTED}, rate: 1e-6", "both `rate` and `lambda_du`"),
        ("lambda_dd: 1e-6, mttr: 8", "lacks `lambda_du`"),
        ("q: 0.1, coverage: 90%", "both `q` and `coverage`"),
        ("distribution: weibull, shape: 2, scale: 9, coverage: 90%", "`coverage`"),
    ],
)
def test_errors(keys, message):
    with pytest.raises(reliability.InputError, match=message):
        warnings(device(keys))


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        (f"{TESTED}, lambda_dd: 500 FIT", "`lambda_dd` and no `mttr`"),
        (f"{TESTED}, partial_interval: 2 y, partial_coverage: 0.5", "`partial_interval` of d is"),
        (f"{TESTED}, partial_interval: 3, partial_coverage: 0.5", "has no unit"),
        (f"{TESTED}, partial_coverage: 0.5", "`partial_coverage` of d has no effect"),
        (f"{TESTED}, partial_interval: 3 mo", "`partial_interval` of d has no effect"),
        (f"{TESTED}, coverage: 0.9, overhaul_interval: 10", "`overhaul_interval` of d is shorter"),
        (
            f"{TESTED}, coverage: 0.9, overhaul_interval: 20 y",
            "ends before the `overhaul_interval`",
        ),
        (f"{TESTED}, overhaul_interval: 5 y", "no `coverage`"),
        (f"{TESTED}, beta_detected: 5%", "`beta_detected` of d has no effect"),
        (f"{TESTED}, lambda_safe: 800", "`lambda_safe` of d is so large"),
        ("lambda_du: 2e-6 FIT, test_interval: 1 y", "`lambda_du` of d is too small"),
        ("lambda_du: 1e-6, test_interval: 10 y, coverage: 0.9", "`coverage` is idle"),
        ("lambda_du: 1.400 FIT, test_interval: 1 y", "may mark thousands"),
        ("lambda_du: 1e-6, mttr: 8", "taken as found at once"),
        ("lambda_du: 1e-6, coverage: 0.9", "`coverage` of d has no effect"),
        ("rate: 1e-6, mttr: 8, lambda_safe: 1e-6", "`rate` is never found"),
    ],
)
def test_warnings(keys, message):
    assert message in warnings(device(keys))


@pytest.mark.parametrize(
    "keys", [TESTED, PARTIAL, f"{TESTED}, coverage: 70%", "lambda_du: 0, lambda_dd: 1e-6, mttr: 8"]
)
def test_ordinary_data_give_no_warning(keys):
    assert not warnings(device(keys))


@pytest.mark.parametrize("values", ["50%,70%,90%", "0.9:1.2:4"])
def test_a_sweep_refuses_a_bad_coverage(values):
    with pytest.raises(reliability.InputError, match="coverage"):
        reliability.sweep(device(PARTIAL), {"d.coverage": values}, average="10y")


@pytest.mark.parametrize(
    ("low", "high", "key"), [(0.5, 1, "partial_coverage"), (0.7, 1.1, "coverage")]
)
def test_samples_warn_of_a_bad_coverage(low, high, key):
    model = model_of(f"""
parameters: {{found: {{distribution: uniform, low: {low}, high: {high}}}}}
components: {{d: {{{PARTIAL}, coverage: found}}}}
structure: d""")
    result = only(reliability.uncertainty(model, average="2y", samples=50))
    assert f"d.{key}" in " ".join(map(str, result.warnings))


@pytest.mark.parametrize(
    ("keys", "rest", "figure", "message"),
    [
        ("q: 0.01", "structure: d & e", "pfh", "pfh counts no failure of d"),
        (TESTED, "structure: d & e", "spurious_trip_rate", "counts no trip by d"),
        (f"{SAFE}, lambda_dd: 1e-6", "structure: d", "failure_frequency", "is no PFH"),
    ],
)
def test_figures_that_would_mislead(keys, rest, figure, message):
    assert message in warnings(device(keys, rest), figure=figure)


@pytest.mark.parametrize(
    ("keys", "rest", "message"),
    [
        (TESTED, "structure: d", "`lambda_safe`"),
        (f"{TESTED}, lambda_safe: 1e-6", "structure: d", "`mttr` of d"),
        (SAFE, "structure: d & !e", "no negation"),
        (SAFE, "structure: d + e >= 1", "no arithmetic"),
        (SAFE, "fault_tree: {top: T, gates: {T: d & e}}", "needs a `structure`"),
    ],
)
def test_what_spurious_trips_need(keys, rest, message):
    with pytest.raises(reliability.InputError, match=message):
        warnings(device(keys, rest), figure="spurious_trip_rate")


@pytest.mark.parametrize(
    ("keys", "factors", "message"),
    [
        (SAFE.replace("safe: 1e-6", "safe: 2e-6"), "beta: 0.1", "different data"),
        (f"{SAFE}, beta_detected: 0.1", "beta: 0.1", "different data"),
        (SAFE, "mgl: [0.1], beta_detected: 0.1", "takes no `beta_detected`"),
    ],
)
def test_groups_that_do_not_fit(keys, factors, message):
    rest = f"common_causes: {{g: {{members: [d, e], {factors}}}}}\nstructure: d | e"
    with pytest.raises(reliability.InputError, match=message):
        warnings(device(keys, rest))


def test_an_overhaul_in_a_maintenance_plan_makes_no_device(tmp_path):
    sheet = tmp_path / "plan.csv"
    sheet.write_text("component,MTBF (h),MTTR (h),Overhaul interval (y)\npump,990,10,5\n")
    result = only(reliability.availability(model_of("structure: pump", data=str(sheet))))
    assert result.summary["unavailability"] == pytest.approx(0.01)
    assert "is no safety device" in str(result.warnings[0])


@pytest.mark.parametrize(("beta", "is_warned"), [("1", True), ("1%", False), ("100%", False)])
def test_a_bare_beta_of_1_gets_a_warning(beta, is_warned):
    text = f"components: {{a: {{q: 0.1, count: 2, common_cause: {beta}}}}}\nstructure: any(a[*])"
    (result,) = reliability.availability(model_of(text))
    assert any("always fail together" in warning.cause for warning in result.warnings) == is_warned
