import csv
import io
import json
import math
from decimal import Decimal

import pytest
from rich.cells import cell_len

import reliability_cli as reliability
from reliability_cli.render.charts import series
from reliability_cli.render.tabular import delimited, markdown, strict_json
from reliability_cli.render.terminal import writer
from reliability_cli.render.text import aligned, aligned_cell, short
from reliability_cli.results.requirements import Requirement
from tests.helpers import example, model_of, only, run

ODD_NAMES = [
    "=SUM(A1)",
    "[red]a|b[/red]",
    "\x1b[2Jgone",
    'tab\t"and", comma',
    "泵 ポンプ",
    "<b>*x*</b>",
]


def odd_model():
    return model_of(f"paths: [{json.dumps(ODD_NAMES, ensure_ascii=False)}]", p="0.9")


def written(write, results, *more):
    out = io.StringIO()
    write(results, out, *more)
    return out.getvalue()


@pytest.mark.parametrize(
    ("value", "text"),
    [
        (0.999999999, "0.999999999"),
        (0.99999999999999989, "0.9999999999999999"),
        (1.0000312, "1.000031"),
        (0.123456, "0.1235"),
        (1.5e-7, "1.5e-7"),
        (26984.79, "26,985"),
        (10**40, "1e40"),
        (Decimal("2.5e-4000"), "2.5e-4000"),
        (math.inf, "inf"),
    ],
)
def test_sensible_digits(value, text):
    assert short(value) == text


def test_an_availability_that_rounds_to_one_is_not_shown_as_one():
    results = reliability.availability(model_of("structure: a | b | c", q="1e-12"))
    assert "1 - 1e-36" in written(writer.write, results)


@pytest.mark.parametrize(
    "results",
    [
        lambda: reliability.importance(example("cooling"), "all"),
        lambda: reliability.importance(example("plant"), "all"),
        lambda: reliability.importance(odd_model()),
        lambda: reliability.pathsets(odd_model()),
        lambda: reliability.importance(model_of(f"structure: {'long' * 40} & b", p="0.9")),
        lambda: reliability.availability(example("plant")),
        lambda: reliability.availability(example("adder", p="0.9")),
        lambda: reliability.curve(example("storage")),
        lambda: reliability.curve(example("wear"), measures="bi,raw"),
        lambda: reliability.info(example("adder")),
    ],
)
def test_a_table_fits_80_columns_and_loses_no_column(results):
    results = results()
    text = written(writer.write, results)
    assert max(map(cell_len, text.split("\n"))) <= 80
    assert "\x1b" not in text
    columns = {name.removesuffix("_name") for name in results[0].columns}
    assert columns - {"evaluated", "state_frequency"} <= set(text.split())  # see `for_people`


def test_a_what_if_is_named():
    results = reliability.availability(example("cooling", failed=["pump_a"]))
    assert "with pump_a failed" in written(writer.write, results)


def test_a_chart_keeps_the_highest_lines():
    rates = ", ".join(f"c{at}: {{rate: {at / 1000}}}" for at in range(1, 9))
    model = model_of(f"components: {{{rates}}}\ncuts: {[[f'c{at}'] for at in range(1, 9)]}")
    (result,) = reliability.curve(model, "0:100:3", measures="bi")
    assert list(series.lines(result).points) == ["c8", "c7", "c6", "c5", "c4", "c3"]


def test_a_table_is_ranked_and_explained():
    text = written(writer.write, reliability.importance(example("cooling")))
    assert text.index("valve") < text.index("pump_a") < text.index("power")
    assert all(
        words in text for words in ("Probability of the top event", "█", "Risk achievement worth")
    )


@pytest.mark.parametrize("separator", [",", "\t"])
def test_names_stay_text_in_a_spreadsheet(separator):
    text = written(delimited.write, reliability.importance(odd_model(), "bi"), separator)
    rows = list(csv.DictReader(io.StringIO(text), delimiter=separator))
    wanted = ["'=SUM(A1)", ODD_NAMES[1], "\\x1b[2Jgone", 'tab\\t"and", comma', *ODD_NAMES[4:]]
    assert [row["component"] for row in rows] == wanted
    assert float(rows[0]["bi"]) == 0.59049


def test_results_of_different_kinds_share_a_header():
    results = reliability.availability(example("service")) + reliability.availability(
        example("three_level")
    )
    rows = list(csv.DictReader(io.StringIO(written(delimited.write, results, ","))))
    assert [(row["model"], row["level"]) for row in rows[:2]] == [
        ("service", ""),
        ("three_level", "0"),
    ]


def test_markdown_escapes_markup():
    text = written(markdown.write, reliability.importance(odd_model(), "bi"))
    assert r"| \[red\]a\|b\[/red\] |" in text
    assert "<b>" not in text


def test_json_is_strict_and_keeps_names():
    out = io.StringIO()
    tiny = model_of(f"structure: {' | '.join(f'x{at}' for at in range(400))}", q="0.1")
    results = [
        *reliability.importance(odd_model(), "bi"),
        *reliability.importance(tiny, "rrw"),
        *reliability.importance(model_of("structure: ~a", p="0.5"), "fvi"),
    ]
    strict_json.write("importance", results, [], out)
    odd, small, negated = json.loads(
        out.getvalue(), parse_constant=pytest.fail, parse_float=Decimal
    )["results"]
    assert [row["component"] for row in odd["rows"]] == ODD_NAMES
    assert float(small["summary"]["unavailability"] * 10**400) == pytest.approx(1)
    assert (small["rows"][0]["rrw"], negated["rows"][0]["fvi"]) == ("inf", None)


def test_a_column_of_bounds_is_rounded_outwards():
    row = {"unavailability_lower": 1.23459e-6, "unavailability_upper": 1.23411e-5}
    assert [aligned_cell(row, name) for name in row] == ["1.234e-6", "1.235e-5"]


def test_a_number_is_written_alike_wherever_it_stands():
    values = [0.9903, 0.8991, 0.0099999, 0.0012, 1.0, 0.0]
    wanted = ["0.9903", "0.8991", "0.01", "1.200e-3", "1", "0"]
    assert list(map(aligned, values)) == [aligned_cell({"ci": v}, "ci") for v in values] == wanted
    assert aligned_cell({"rrw": 1 + 2**-40}, "rrw") == "1 + 9.1e-13"
    data = {"evaluated": "rate 5e-07, repair rate 0.125, q 0.000228311, every 8760"}
    assert aligned_cell(data, "evaluated") == (
        "rate 5e-7, repair rate 0.125, q 2.28311e-4, every 8760"
    )


@pytest.mark.parametrize(
    ("condition", "down", "text"),
    [
        ("unavailability<1e-4", 0.0009581229156901092, "9.581e-4"),
        ("unavailability<1e-4", 0.000100000312345, "1.000003e-4"),
        ("unavailability<1e-4", 0.0000999996123, "9.99996e-5"),
        ("unavailability<1e-4", 1e-4, "1e-4"),
        ("availability>=0.999", 0.00100004321, "0.99899996"),
        ("availability>=1", 1.23456e-20, "1 - 1.235e-20"),
    ],
)
def test_a_verdict_has_the_digits_that_show_its_side_of_the_limit(condition, down, text):
    record = {"unavailability": down, "availability": 1 - down}
    assert Requirement.parse(condition).in_words(record, reliability.Result("", "", "")) == text


@pytest.mark.parametrize(
    ("arguments", "title"),
    [
        ("availability safety_function.yaml", "Mean unavailability (PFDavg)"),
        ("cutsets safety_function.yaml", "Mean unavailability"),
        ("importance blackout.xml", "Mean probability of the top event"),
        ("uncertainty uncertain.yaml", "Its mean unavailability"),
        ("compare safety_function.yaml safety_function.yaml", "The mean unavailability stays"),
        ("report safety_function.yaml", "<dt>Mean unavailability (PFDavg)"),
        ("report blackout.xml", ">Mean probability<"),
    ],
)
def test_a_mean_is_called_a_mean(arguments, title):
    command = [*arguments.split(), "--format", "table"]
    assert title in run(*command, "--average", "1y").stdout
    at_a_time = run(*command, "--time", "100")
    assert at_a_time.returncode == 0 and title not in at_a_time.stdout


@pytest.mark.parametrize(
    ("name", "values", "unit"),
    [
        ("interval", "6mo,1y", "h"),
        ("interval", "4000,8000", "h"),
        ("logic.mttr", "4,8", "h"),
        ("valve.rate", "1e-6,1e-5", "/h"),
        ("logic.fit", "10,20", "FIT"),
        ("valve.count", "2,3", None),
    ],
)
def test_a_swept_value_has_its_unit(name, values, unit):
    result = only(reliability.sweep(example("safety_function"), {name: values}, average="1y"))
    assert result.units.get(name) == unit


def test_people_are_shown_the_units_of_a_sweep(tmp_path):
    command = "sweep safety_function.yaml --average 1y --vary interval=3mo,6mo,1y"
    command += " --vary logic.fit=10,20 --format"
    table = run(*command.split(), "table", "--plot", tmp_path / "chart.svg").stdout
    for text in table, (tmp_path / "chart.svg").read_text("utf-8"):
        assert "interval, h" in text and "logic.fit 20 FIT" in text
    assert "interval, h  logic.fit, FIT" in table
    assert "| interval, h | logic.fit, FIT |" in run(*command.split(), "markdown").stdout
    assert "\tinterval\tlogic.fit\t" in run(*command.split(), "tsv").stdout


def test_the_bar_of_a_factor_starts_at_one():
    model = model_of("components: {a: {q: 0.1}, b: {q: 1e-6}}\nstructure: a & b")
    lines = written(writer.write, reliability.importance(model, "rrw")).splitlines()
    assert [("█" in line) for line in lines if line[:2] in ("a ", "b ")] == [True, False]
