"""One use of each dependency. `.ci/run` runs this on the lowest versions that are allowed, too."""

import json
import os
from datetime import timedelta

import pytest

import reliability_cli as reliability
from tests.helpers import CONFIGS, example, first_row, model_of, run

PAIR = "defaults: {p: 0.9}\nstructure: a | b\n"
FIRST_BYTES = {"svg": b"<", "png": b"\x89PNG", "pdf": b"%PDF"}


def answer(*arguments, **keywords):
    done = run(*arguments, **keywords)
    assert done.returncode == 0, done.stderr
    assert "Warning" not in done.stderr  # A library would print this one.
    return done.stdout


def test_every_engine_gives_the_answer(engine):
    row = first_row(reliability.availability(model_of(PAIR)))
    assert row["unavailability"] == pytest.approx(0.01)


@pytest.mark.parametrize("format_", ["table", "tsv", "csv", "json", "markdown"])
def test_every_output_format_has_the_answer(format_):
    assert "0.1945" in answer("availability", "service.yaml", "--format", format_)


def test_every_example_is_read():
    # The CSV files are parts lists, and the data centre needs its own. The how-tos run those.
    paths = [path for path in CONFIGS.iterdir() if path.suffix != ".csv"]
    paths.remove(CONFIGS / "data_centre.yaml")
    results = json.loads(answer("info", *paths, "--format", "json"))["results"]
    assert {result["model"] for result in results} == {path.stem for path in paths}


@pytest.mark.parametrize(
    ("suffix", "text"),
    [
        ("gml", 'graph [ node [id 0 label "A"] node [id 1 label "B"] edge [source 0 target 1] ]'),
        (
            "graphml",
            '<graphml xmlns="http://graphml.graphdrawing.org/xmlns">'
            '<graph edgedefault="undirected"><node id="A"/><node id="B"/>'
            '<edge source="A" target="B"/></graph></graphml>',
        ),
    ],
)
def test_a_graph_is_read(suffix, text):
    model = model_of(text, suffix, terminals="A,B", p=0.9)
    assert first_row(reliability.availability(model))["availability"] == pytest.approx(0.9)


def test_a_workbook_is_read(tmp_path):
    import openpyxl

    rows = [("component", "q", "mttf", "mttr"), ("a", 0.5), ("b", None, 300, timedelta(hours=100))]
    workbook = openpyxl.Workbook()
    for row in rows:
        workbook.active.append(row)
    workbook.save(tmp_path / "parts.xlsx")
    model = model_of(PAIR, data=tmp_path / "parts.xlsx")
    assert first_row(reliability.availability(model))["unavailability"] == pytest.approx(0.125)


def test_wrapped_text_reads_forwards():
    name = "abcdefghijklmnopqrstuvwxyz_0123456789_ABCDEFGHIJKLMNOPQRSTUVWXYZ"
    table = answer(
        *("cutsets", "-", "--format", "table"),
        input=f"structure: {name}",
        env=os.environ | {"COLUMNS": "40"},
    )
    pieces = [line.split()[0] for line in table.rpartition("─\n")[2].splitlines()]
    assert len(pieces) > 1
    assert "".join(pieces) == name


@pytest.mark.parametrize("suffix", FIRST_BYTES)
@pytest.mark.parametrize(
    "command", ["draw cooling.yaml -o", "curve storage.yaml --plot"], ids=["sheet", "chart"]
)
def test_a_picture_is_written(command, suffix, tmp_path):
    path = tmp_path / f"picture.{suffix}"
    answer(*command.split(), path)
    assert path.read_bytes().startswith(FIRST_BYTES[suffix])


def test_a_report_has_its_samples_and_charts():
    page = answer("report", "uncertain.yaml", "--average", "10y")
    assert "<h3>Uncertainty</h3>" in page
    assert page.count("data:image/svg+xml") >= 2


def test_an_estimate_has_an_interval_around_the_answer():
    (result,) = reliability.availability(model_of(PAIR), estimate=True, samples=100_000)
    assert result.summary["unavailability_lower"] < 0.01 < result.summary["unavailability_upper"]


def test_a_tiny_difference_is_redone_in_decimals():
    tiny = '<sub><float value="1"/><exp><float value="-1e-30"/></exp></sub>'
    model = model_of(
        '<opsa-mef><define-fault-tree name="tree">'
        '<define-gate name="top"><basic-event name="a"/></define-gate>'
        f'<define-basic-event name="a">{tiny}</define-basic-event>'
        "</define-fault-tree></opsa-mef>",
        "xml",
    )
    row = first_row(reliability.availability(model))
    assert row["unavailability"] == pytest.approx(1e-30, rel=1e-9, abs=0)


def test_help_and_completion_name_the_options():
    assert "--measures" in answer("importance", "--help")
    typed = {
        "_RELIABILITY_COMPLETE": "bash_complete",
        "COMP_WORDS": "reliability importance --meas",
        "COMP_CWORD": "2",
    }
    assert "--measures" in answer(env=os.environ | typed)


def test_results_make_a_frame():
    assert len(reliability.importance(example("service")).to_frame()) == 3


def test_a_cluster_gives_the_answer():
    distributed = pytest.importorskip("distributed")
    options = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "silence_logs": 50}
    with distributed.LocalCluster(n_workers=1, threads_per_worker=1, **options) as cluster:
        address = cluster.scheduler_address
        assert "0.1945" in answer("availability", "service.yaml", "--scheduler", address)
