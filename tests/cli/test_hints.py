"""A hint names only what the command can do, and `info` takes any analysis's command line."""

import click
import pytest

from reliability_cli.cli.spelling import respelled
from tests.helpers import run


@pytest.mark.parametrize(
    ("command", "file", "offered", "not_offered"),
    [
        ("report", "x.pdf", "Write .html", "--plot"),
        ("report", "x.docx", "Write .html", ".csv"),
        ("availability", "x.png", "Write .csv", "--plot"),
        ("importance", "x.png", "--plot", ".html"),
        ("draw", "x.xlsx", "Write .svg", ".csv"),
    ],
)
def test_a_wrong_suffix_is_offered_what_the_command_writes(
    command, file, offered, not_offered, tmp_path
):
    done = run(command, "service.yaml", "-o", tmp_path / file)
    assert done.returncode == 2
    assert offered in done.stderr
    assert not_offered not in done.stderr


def test_a_flag_that_the_command_lacks_comes_with_a_command_that_has_it():
    with click.Context(click.Command("report")):
        assert respelled("try `view=`") == "try --view (with `reliability draw`)"
        assert respelled("use `draw()` with `view=`") == "use `reliability draw` with --view"
        assert respelled("give `time=T`") == "give --time T"


def test_a_missing_column_is_not_offered_its_neighbour():
    done = run("sequences", "station.yaml", "--sort", "improbability")
    assert "Choose from sequence" in done.stderr


def test_info_takes_the_options_of_analyses_and_says_that_it_does_not_use_them():
    options = "--time 1y --level 2 --end damage -m fvi -m raw --bounds --top 0"
    done = run("info", "service.yaml", *options.split())
    assert done.returncode == 0
    assert done.stdout == run("info", "service.yaml").stdout
    (note,) = [line for line in done.stderr.splitlines() if "neither uses nor checks" in line]
    named = set(note.partition("checks ")[2].split(", "))
    assert named == {"--time", "--level", "--end", "--measures", "--bounds", "--top"}


def test_info_still_refuses_an_unknown_option():
    assert run("info", "service.yaml", "--tiem", "1y").returncode == 2


@pytest.mark.parametrize(
    ("typed", "ending"),
    [
        ("--avrage", "Did you mean --average?"),
        ("--func", "Did you mean --function?"),
        ("--not-working", "there is no option --not-working."),
    ],
)
def test_an_unknown_option_is_offered_only_what_it_misspells(typed, ending):
    assert run("availability", "service.yaml", typed, "x").stderr.strip().endswith(ending)


def test_ignore_unknown_reaches_both_sides_of_a_comparison(tmp_path):
    (tmp_path / "plant.csv").write_text("component,q\nx1,0.5\nelsewhere,0.1\n")
    arguments = ("compare", "service.yaml", "bridge.yaml", "--data", tmp_path / "plant.csv")
    assert "--ignore-unknown" in run(*arguments).stderr
    assert run(*arguments, "--ignore-unknown").returncode == 0
