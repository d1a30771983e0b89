"""A user's code passes a strict type check."""

import subprocess
import sys

import pytest

from tests.helpers import ROOT

USERS_CODE = """
from typing import Any, assert_type

import reliability_cli as reliability

model = reliability.load("pair.yaml", p=0.9)
results = reliability.importance(model)
results.to_frame()
assert_type(results[0], reliability.Result)
assert_type(results[0].rows[0], dict[str, Any])
assert_type(results[0].title, str)
results[0].caption = "mine"
for row in results[0].rows[:3]:
    print(row["component"])
"""


def test_a_users_code_passes_mypy(tmp_path):
    pytest.importorskip("mypy")
    path = tmp_path / "user.py"
    path.write_text(USERS_CODE, "utf-8")
    command = [sys.executable, "-m", "mypy", "--follow-imports=silent", path]
    done = subprocess.run(command, cwd=ROOT, capture_output=True, encoding="utf-8")
    assert done.returncode == 0, done.stdout + done.stderr
