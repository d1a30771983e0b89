"""The quick tier of tests: `pytest -p tests.quick`.

It runs the first case of each test. A process takes most of a second to start, so of the tests
that need one, only the smoke tests run. They cover the command line and the workers.
"""

import subprocess

import pytest

SMOKE_TESTS = "tests/test_smoke.py"
LEFT_OUT = ("tests/batch/", "tests/test_docs.py", f"{SMOKE_TESTS}::test_a_cluster")
# Each of these takes seconds. `--durations=20` shows when another belongs here.
SLOW = {
    "test_uncertain_data_give_the_interval_that_uncertainty_does",
    "test_a_model_that_no_order_builds_ends_at_a_limit",
    "test_those_diagrams_are_really_truncated",
    "test_a_report_has_its_samples_and_charts",
    "test_fussell_vesely_makes_modules_of_variables_that_act_together",
    "test_nothing_recurses_to_the_depth_of_a_model",
    "test_those_models_are_really_pruned",
    "test_cold_standby_of_gamma_lifetimes",
    "test_other_models_have_the_section_only_if_they_ask_for_its_figures",
    "test_a_deep_formula",
    "test_expected_failures_is_in_all_six_commands",
    "test_branches_that_multiply_meet_a_limit",
}


def pytest_collection_modifyitems(items):
    first_cases = {}
    for item in items:
        if not item.nodeid.startswith(LEFT_OUT) and item.originalname not in SLOW:
            first_cases.setdefault(item.nodeid.partition("[")[0], item)
    items[:] = first_cases.values()


@pytest.fixture(autouse=True)
def skip_at_the_start_of_a_process(request, monkeypatch):
    def skip(*arguments, **keywords):
        pytest.skip("it starts a process, so it belongs to the full tier")

    if not request.node.nodeid.startswith(SMOKE_TESTS):
        monkeypatch.setattr(subprocess.Popen, "__init__", skip)
