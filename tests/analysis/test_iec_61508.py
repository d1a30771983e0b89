"""The exact figures beside the simplified formulas of IEC 61508-6:2010, B.3.2.2 and B.3.3.2."""

import math

import pytest

import reliability_cli as reliability
from tests.helpers import ROOT, model_of, only

VOTES = ((1, 1), (1, 2), (2, 2), (2, 3), (1, 3))
INTERVAL, REPAIR = 8760, 8


def formulas(votes, channels, dangerous, diagnosed, beta):
    """Return PFDavg and PFH. As in the standard's tables, βD is half of β."""
    undetected, detected = dangerous * (1 - diagnosed), dangerous * diagnosed
    if votes == channels:
        down = (1 - diagnosed) * INTERVAL / 2 + REPAIR
        return channels * dangerous * down, channels * undetected
    own = (1 - beta) * undetected + (1 - beta / 2) * detected
    failures = channels - votes + 1
    downs = [(1 - diagnosed) * INTERVAL / (order + 2) + REPAIR for order in range(failures)]
    orders = math.perm(channels, failures)
    common = beta * undetected * (INTERVAL / 2 + REPAIR) + beta / 2 * detected * REPAIR
    pfd = orders * own**failures * math.prod(downs) + common
    pfh = orders * own ** (failures - 1) * math.prod(downs[:-1]) * (1 - beta) * undetected
    return pfd, pfh + beta * undetected


def exact(votes, channels, dangerous, diagnosed, beta):
    rates = f"lambda_du: {dangerous * (1 - diagnosed)}, lambda_dd: {dangerous * diagnosed}"
    keys = f"{rates}, mttr: {REPAIR}, test_interval: {INTERVAL}, count: {channels}"
    if votes < channels:  # The standard gives no common cause to a vote with no redundancy.
        keys += f", common_cause: {beta}, beta_detected: {beta / 2}"
    model = model_of(f"components: {{c: {{{keys}}}}}\nstructure: atleast({votes}, c[*])")
    summary = only(reliability.availability(model, average="20y", figure="pfh")).summary
    return summary["unavailability"], summary["pfh"]


@pytest.mark.parametrize("vote", VOTES)
@pytest.mark.parametrize("diagnosed", [0, 0.6, 0.9, 0.99])
@pytest.mark.parametrize("beta", [0.02, 0.1, 0.2])
def test_the_formulas_hold_to_first_order(vote, diagnosed, beta):
    data = *vote, 5e-7, diagnosed, beta
    assert exact(*data) == pytest.approx(formulas(*data), rel=0.01, abs=0)


@pytest.mark.parametrize("vote", VOTES)
def test_the_independent_terms_hold_alone(vote):
    """Beside a common cause, an error in them would not show."""
    data = *vote, 5e-8, 0.6, 0
    assert exact(*data) == pytest.approx(formulas(*data), rel=0.015, abs=0)


def table_row(vote):
    data = *vote, 5e-6, 0.6, 0.1
    cells = []
    for by_formula, by_model in zip(formulas(*data), exact(*data)):
        cells += [f"{value:.3e}".replace("e-0", "e-") for value in (by_formula, by_model)]
    return f"| {vote[0]}oo{vote[1]} | {' | '.join(cells)} |"


@pytest.mark.parametrize("vote", VOTES)
def test_the_manual_has_the_comparison(vote):
    assert table_row(vote) in (ROOT / "docs/howto-safety-function.md").read_text("utf-8")
