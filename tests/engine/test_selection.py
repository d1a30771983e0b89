"""Which engine runs, what is said of it, and which is installed where."""

import tomllib

import pytest
from packaging.requirements import Requirement

from reliability_cli.engine.backends import selection
from reliability_cli.errors import ReliabilityError
from tests.helpers import ROOT, run


@pytest.mark.parametrize(
    ("installed", "wanted", "used", "words"),
    [
        ("cudd oxidd autoref", "", "cudd", ""),
        ("cudd oxidd autoref", "OxiDD", "oxidd", ""),
        ("oxidd autoref", "", "oxidd", ""),
        ("autoref", "", "autoref", "far more slowly (try `pip install oxidd`)"),
        ("cudd autoref", "oxidd", "cudd", "oxidd is not installed"),
        ("oxidd", "autoref", "oxidd", "`pip install dd`"),
        ("cudd oxidd", "oxide", "cudd", "'oxide', not one of cudd, oxidd, autoref, so cudd runs"),
    ],
)
def test_the_choice(monkeypatch, installed, wanted, used, words):
    monkeypatch.setattr(selection, "is_installed", lambda name: name in installed.split())
    monkeypatch.setenv("RELIABILITY_ENGINE", wanted)
    assert selection.engine() == used
    assert words in selection.note() and bool(words) == bool(selection.note())


def test_no_engine(monkeypatch):
    monkeypatch.setattr(selection, "is_installed", lambda _: False)
    with pytest.raises(ReliabilityError, match="no decision-diagram library"):
        selection.new_bdd(1)


def test_the_engine_that_is_named_runs(engine):
    assert type(selection.new_bdd(1)).__name__.lower() == f"{engine}bdd"
    assert engine in run("--version").stdout.lower()


@pytest.mark.parametrize(
    ("system", "machine", "python", "library"),
    [
        ("linux", "x86_64", "3.11", "dd"),
        ("linux", "x86_64", "3.13", "dd"),
        ("linux", "x86_64", "3.14", "oxidd"),
        ("linux", "aarch64", "3.12", "oxidd"),
        ("darwin", "x86_64", "3.12", "oxidd"),
        ("darwin", "arm64", "3.13", "oxidd"),
        ("win32", "AMD64", "3.11", "oxidd"),
    ],
)
def test_each_machine_gets_one_library(system, machine, python, library):
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    place = {"sys_platform": system, "platform_machine": machine, "python_version": python}
    marked = [each for each in map(Requirement, project["dependencies"]) if each.marker]
    assert [each.name for each in marked if each.marker.evaluate(place)] == [library]
