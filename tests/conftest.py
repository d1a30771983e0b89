import sys

import pytest

from tests.helpers import ROOT
from tests.thresholds import set_thresholds

sys.set_int_max_str_digits(0)


@pytest.fixture(autouse=True)
def plain_environment(monkeypatch):
    monkeypatch.setenv("PYTHONPATH", str(ROOT))
    for name in ("COLUMNS", "NO_COLOR", "RELIABILITY_ENGINE"):
        monkeypatch.delenv(name, raising=False)


@pytest.fixture(params=["cudd", "oxidd", "autoref"])
def engine(request, monkeypatch):
    pytest.importorskip("oxidd" if request.param == "oxidd" else f"dd.{request.param}")
    if request.param == "autoref":  # small models would otherwise reach only one way to find pairs
        set_thresholds(monkeypatch, NARROW_LAYER_NODES=0)
    monkeypatch.setenv("RELIABILITY_ENGINE", request.param)
    return request.param
