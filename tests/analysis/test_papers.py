"""The papers' tables; docs/papers.md explains where these differ from the print."""

import pytest
from pytest import approx

import reliability_cli as reliability
from tests.helpers import column, example, first_row, model_of, only

pytestmark = pytest.mark.usefixtures("engine")


def test_structural_importance_of_the_series_parallel_system():
    results = reliability.importance(example("series_parallel"), "critical_states,si,msi")
    assert column(results, "critical_states") == [5, 3, 1, 1]
    assert column(results, "si") == [0.625, 0.375, 0.125, 0.125]
    assert column(results, "msi") == approx([1, 0.75, 1 / 3, 1 / 3])


def test_the_third_output_of_rd84_which_is_the_and_of_its_inputs():
    chances = [0.7, 0.9, 0.6, 0.5, 0.9, 0.7, 0.8, 0.9]
    components = ", ".join(f"x{at}: {{p: {p}}}" for at, p in enumerate(chances))
    model = model_of(
        f"components: {{{components}}}\npaths: [[{', '.join(f'x{at}' for at in range(8))}]]"
    )
    results = reliability.importance(model, "si,bi,ci")
    assert column(results, "si") == [0.0078125] * 8
    assert column(results, "bi")[:4] == approx([0.122472, 0.095256, 0.142884, 0.171461], abs=1e-6)
    assert column(results, "ci")[:4] == approx(
        [0.0401868, 0.0104188, 0.0625129, 0.0937693], abs=1e-7
    )


def test_three_gates():
    results = reliability.importance(example("three_gates"), "cdri")
    assert column(results, "cdri") == approx([0.15, 0.15, 0.3])
    assert only(results).summary["diri"] == approx(0.395, abs=5e-4)
    assert only(results).summary["unavailability"] == approx(0.363)


def test_nine_gates_from_the_netlist():
    results = reliability.importance(example("nine_gates"), "critical_states,cdri")
    assert column(results, "critical_states") == [33, 11, 11, 33, 11, 11, 55, 55, 135]
    published = [0.0118, 0.0181, 0.0045, 0.0314, 0.0030, 0.0105, 0.0058, 0.1332, 0.0200]
    assert column(results, "cdri") == approx(published, abs=5e-5)
    assert only(results).summary["diri"] == approx(0.2033, abs=5e-5)


def test_fussell_vesely_of_the_service_system():
    results = reliability.importance(example("service"), "fvi,sfvi")
    assert column(results, "fvi") == approx([0.5141, 0.5398, 0.5398], abs=5e-5)
    assert column(results, "sfvi") == approx([0.8, 0.4, 0.4])


def test_the_multi_state_derivative():
    results = reliability.dpld(
        example("three_level"), "x1", change="0:1", system="0:1", expand=True
    )
    assert column(results, "vector") == ["* 0 1", "* 0 2", "* 0 3"]


def test_the_storage_system():
    row = first_row(reliability.availability(example("storage"), time=1000))
    assert row["availability"] == approx(0.9988135189126084, rel=1e-12)
