"""The quick tier of tests: `pytest -p tests.quick`.

It runs the first case of each test. A process takes most of a second to start, so of the tests
that need one, only the smoke tests run. They cover the command line and the workers.
"""

import subprocess

import pytest

SMOKE_TESTS = "tests/test_smoke.py"
LEFT_OUT = ("tests/batch/", "tests/test_docs.py", f"{SMOKE_TESTS}::test_a_cluster")


def pytest_collection_modifyitems(items):
    first_cases = {}
    for item in items:
        if not item.nodeid.startswith(LEFT_OUT):
            first_cases.setdefault(item.nodeid.partition("[")[0], item)
    items[:] = first_cases.values()


@pytest.fixture(autouse=True)
def skip_at_the_start_of_a_process(request, monkeypatch):
    def skip(*arguments, **keywords):
        pytest.skip("it starts a process, so it belongs to the full tier")

    if not request.node.nodeid.startswith(SMOKE_TESTS):
        monkeypatch.setattr(subprocess.Popen, "__init__", skip)
