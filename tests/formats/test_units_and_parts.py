"""Values with units and parameters, parts lists, and settings."""

import datetime
import zipfile

import openpyxl
import pandas
import pytest
from pytest import approx

import reliability_cli as reliability
from reliability_cli.transform.resolve import resolve
from tests.helpers import column, first_row, model_of, only

PARAMETERS = "parameters: {life: 2 y, bare: 1000, lam: 4 fpmh, half: {value: life / 2}}\n"
PAIR = "structure: pump & parallel(fan[*])\ncomponents: {pump: {q: 0.5}, fan: {count: 2}}"


def data_of(model):
    return {each.name: vars(each.failure_model) for each in resolve(model).variables}


def one(data, head=PARAMETERS, **options):
    return model_of(f"{head}components:\n  a: {{{data}}}\nstructure: a", **options)


@pytest.mark.parametrize(
    ("data", "rate"),
    [
        ("fit: 500", 5e-7),
        ("fit: 500 FIT", 5e-7),
        ("fit: bare", 1e-6),
        ("fit: lam", 4e-6),
        ("rate: 2 fpmh", 2e-6),
        ("rate: 0.5 /y", 0.5 / 8760),
        ("rate: 3 per Year", 3 / 8760),
        ("rate: 1 / 20 y", 1 / 175200),
        ("rate: 5 / 10^6 h", 5e-6),
        ("rate: 2 x 10^-6 /h", 2e-6),
        ("rate: 2 * 10^-6/min", 1.2e-4),
        ("rate: 1.0D-3", 1e-3),
        ("rate: lam + 100 FIT", 4.1e-6),
        ("rate: 10% * lam", 4e-7),
        ("rate: 2^3^2 * 1e-9", 5.12e-7),
        ("rate: -(1 - 3) / (bare)", 2e-3),
        ("mtbf: half", 1 / 8760),
        ("mttf: 10^6", 1e-6),
        ("mttf: 1,000,000", 1e-6),
        ("mttf: 1,000,000 h", 1e-6),
        ("mttf: 250 000 hours", 4e-6),
        ("mttf: '2,5 y'", 1 / 21900),
        ("mttf: 1w + 2d - 30 min + 1800 s", 1 / 216),
        ("mttf: 6 mo", 1 / 4380),
        ("mttf: 1 / lam", 4e-6),
    ],
)
def test_a_rate_however_it_is_written(data, rate):
    assert data_of(one(data))["a"]["rate"] == approx(rate, rel=1e-14)
    in_days = data_of(one(data, f"time_unit: days\n{PARAMETERS}"))["a"]["rate"]
    is_bare = (
        data in ("rate: 1.0D-3", "mttf: 10^6", "mttf: 1,000,000")
        or "^3^" in data
        or "(bare" in data
    )
    assert in_days == approx(rate if is_bare else 24 * rate, rel=1e-14)


def test_a_probability_from_a_rate_and_a_time():
    assert data_of(one("q: lam * life / 2"))["a"]["by_state"][0] == approx(0.03504)
    assert data_of(one("p: 1 - 1e-15 * 3"))["a"]["by_state"][0] == 3e-15


def test_a_weibull_location_and_an_option_with_a_unit():
    model = one("distribution: weibull, shape: 1, scale: 1 y, location: 6 mo")
    assert column(reliability.curve(model, "3mo, 18 mo"), "reliability") == approx(
        [1, 0.36787944117]
    )
    assert only(reliability.curve(model, "0:2y:3")).summary["mttf"] == approx(1.5 * 8760)


@pytest.mark.parametrize(
    ("data", "message"),
    [
        ("mttf: 500 FIT", "'500 FIT', a rate, where a time belongs"),
        ("mttf: 2 * lam", "a rate, where a time"),
        ("rate: life", "a time, where a rate"),
        ("fit: 8 h", "a time, where a rate"),
        ("q: 1e-6 /h", "a rate, where a plain number"),
        ("mttf: life + lam", "do not fit"),
        ("mttf: 2^life", "do not fit"),
        ("mttf: 3 m", "'m' is no unit"),
        ("mttf: lief", "Did you mean 'life'"),
        ("mttf: 1,500 h", "comma"),
        ("mttf: (1 + 2", "never closed"),
        ("mttf: life - 3 y", "must be more than 0"),
        ("mttf: 1 / (bare - 1000)", "has no value"),
        ("fit: 5, mtbf: 3", "both `fit` and `mtbf`"),
        ("rate: 1e-6, first_test: 5", "lacks `test_interval`"),
        ("q: 0.1, count: 2.5", "whole number"),
    ],
)
def test_a_value_that_cannot_be(data, message):
    with pytest.raises(reliability.InputError, match=f"line 3: .*{message}"):
        one(data)


def test_parameters_in_a_loop_or_named_like_a_unit():
    with pytest.raises(reliability.InputError, match="a → b → a"):
        one("q: a", "parameters: {a: b, b: a / 2}\n")
    with pytest.raises(reliability.InputError, match="may be a unit or a parameter"):
        one("rate: 1 /y", "parameters: {y: 5}\n")
    assert data_of(one("rate: x / y", "parameters: {x: 1, y: 5}\n"))["a"]["rate"] == 0.2


def listed(tmp_path, text, model=PAIR, **options):
    (tmp_path / "parts.csv").write_text(text)
    return model_of(model, data=tmp_path / "parts.csv", **options)


@pytest.mark.parametrize(
    "text",
    [
        "component,mtbf,mttr\npump,2 y,8\nfan,8760,1 d",
        "List\n\nComponent;MTBF (years);MTTR [h];Supplier\npump;2,0;8;A\n;;\nfan;1;1 d;B",
        "component\tmtbf_y\tMTTR, min\npump\t2\t480\nfan[*]\t1\t1440",
        "Component,Failure rate (1/y),Repair time / h,Qty\npump,0.5,8,1\nfan,1,24,2",
        "component,λ (per 10^6 h),mttf,mttr\npump,1 / 2 y,-,8\nfan[1],,8760,24\nfan[2],n/a,1y,24",
    ],
)
def test_a_parts_list_as_it_is_kept(tmp_path, text):
    model = listed(tmp_path, text)
    rates = [(each["rate"], each["repair_rate"]) for each in data_of(model).values()]
    assert [*rates[0], *rates[1], *rates[2]] == approx([1 / 17520, 1 / 8, *[1 / 8760, 1 / 24] * 2])
    assert resolve(model).warnings == ()


def test_a_parts_list_overrides_key_by_key_and_makes_copies(tmp_path):
    text = "defaults: {mttr: 10}\nstructure: pump & atleast(2, fan[*])"
    model = listed(
        tmp_path, "component,quantity,mttf\npump,1,90\nfan,3,40", text, set={"fan[3].mttr": 40}
    )
    assert column(reliability.info(model), "data") == [
        "mttr 10, mttf 90", "mttr 10, mttf 40", "mttr 10, mttf 40", "mttr 40, mttf 40",
    ]  # fmt: skip
    assert first_row(reliability.availability(model))["availability"] == approx(0.9 * 0.8)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("component,mttf\npmup,5", "line 2: .*Did you mean 'pump'"),
        ("component,mttf\npump,5\npump,6", "line 3: .*twice"),
        ("component,MTBF (FIT)\npump,5", "a rate, where a time"),
        ("component,MTBF (km)\npump,5", "'km' is no unit"),
        ("component,rate,unit\npump,5,FIT", "gives units"),
        ("component,mttf,mtbf\npump,5,5", "both `mttf` and `mtbf`"),
        ("component,mttr\npump,5", "both `q` and `mttr`"),
        ("component,mttf\npump,2,5", "decimal comma"),
        ("component,count\npump,4", "'pump' has 4 copies"),
        ("component;mttf;mttr\npump;1.234;2,5", "decimals or thousands"),
        ("part,mttf\npump,5", "no row names"),
    ],
)
def test_a_parts_list_that_cannot_be(tmp_path, text, message):
    with pytest.raises(reliability.InputError, match=message):
        listed(tmp_path, text)


def test_a_misspelt_heading_gets_a_warning(tmp_path):
    (warning,) = listed(tmp_path, "component,mttf,MTRR (h)\npump,1000,5").warnings
    assert "'MTRR (h)' is not read" in warning.cause


def test_a_workbook(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["Cover sheet"])
    sheet = book.create_sheet("Parts")
    for row in (
        ["Component", "q (%)", "MTBF", "MTTR"],
        ["pump", 0.05],
        ["fan", None, 900, datetime.timedelta(hours=100)],
    ):
        sheet.append(row)
    sheet["B2"].number_format = "0%"
    book.save(tmp_path / "parts.xlsx")
    model = model_of(PAIR, data=tmp_path / "parts.xlsx")
    assert first_row(reliability.availability(model))["availability"] == approx(0.95 * 0.99)
    sheet["C3"] = "=9*100"  # never computed, so it has no value
    book.save(tmp_path / "parts.xlsx")
    with pytest.raises(reliability.InputError, match="line 3: mtbf of 'fan'"):
        model_of(PAIR, data=tmp_path / "parts.xlsx")
    (tmp_path / "parts.xlsx").write_bytes((tmp_path / "parts.xlsx").read_bytes()[:900])
    with pytest.raises(reliability.InputError, match="no xlsx workbook"):
        model_of(PAIR, data=tmp_path / "parts.xlsx")


def test_settings():
    text = "parameters: {life: 100}\ncomponents: {a: {mttf: life, mttr: 1}, b: {q: 0.1}}\n"
    text += "structure: a & b"
    changed = data_of(model_of(text, set={"life": "1 d", "*.mttr": "life / 4"}))
    assert changed == {
        "a": {**changed["a"], "rate": 1 / 24, "repair_rate": 1 / 6},
        "b": {"by_state": (0.1, 0.9)},
    }
    assert data_of(model_of(text, set={"a.p": 0.75}))["a"] == {"by_state": (0.25, 0.75)}
    for name, words in [
        ("lief", "'life'"),
        ("a.mtr", "'mttr'"),
        ("c*.q", "no component"),
        ("a", "a.q"),
    ]:
        with pytest.raises(reliability.InputError, match=words):
            model_of(text, set={name: 0.5})


def test_from_python_with_no_file():
    model = reliability.load(
        {"components": {"a": {"q": 0.1, "count": 2}}, "structure": "any(a[*])"}
    )
    frame = pandas.DataFrame({"component": ["a[1]", "a[2]"], "q": [0.2, None]})
    variants = [
        model,
        reliability.load(model, set={"a.q": 0.2}),
        reliability.load(model, data={"a": {"count": 3}}),
        reliability.load(model, data=frame),
        reliability.load(model, failed=["a[1]"]),
    ]
    found = [only(reliability.availability(each)).summary["unavailability"] for each in variants]
    assert found == approx([0.01, 0.04, 0.001, 0.02, 0.1])
    assert resolve(variants[1]).structure_function is resolve(model).structure_function
    assert repr(model) == "<Model 'model' of a; functions: system>"


def test_a_result_as_a_frame_and_in_a_notebook():
    model = reliability.load(
        {"components": {"a": {"q": 0.1, "description": "<b>"}}, "structure": "a"}
    )
    results = reliability.importance(model, "Birnbaum, Fussell-Vesely")
    assert results[0].to_frame().to_dict("records") == [
        {"component": "a", "bi": 1, "fvi": 1, "description": "<b>"}
    ]
    assert "<td>a</td><td>1</td><td>1</td><td>&lt;b&gt;</td>" in results._repr_html_()


def test_yaml_files_merge(tmp_path):
    (tmp_path / "a.yaml").write_text("components: {a: {q: x}}\nstructure: a & b")
    (tmp_path / "b.yaml").write_text("parameters: {x: 0.5}\ncomponents:\n  b: {q: 0.2}")
    model = reliability.load(tmp_path / "a.yaml", merge=[tmp_path / "b.yaml"])
    assert first_row(reliability.availability(model))["availability"] == 0.4
    for text, words in [
        ("components:\n  b: {q: 2}", "line 2: q of 'b'"),
        ("structure: b", "line 1: .*twice"),
    ]:
        (tmp_path / "b.yaml").write_text(text)
        with pytest.raises(reliability.InputError, match=f"b.yaml, {words}"):
            reliability.load(tmp_path / "a.yaml", merge=[tmp_path / "b.yaml"])


@pytest.mark.parametrize(
    ("call", "hint"), [("2oo3", "atleast.2"), ("3of4", "atleast.3"), ("kofn", "atleast")]
)
def test_a_vote_under_another_name(call, hint):
    with pytest.raises(reliability.InputError, match=hint):
        model_of(f"structure: {call}(a, b, c)")


def test_full_width_brackets_in_a_heading(tmp_path):
    (tmp_path / "parts.csv").write_text("component,q（％）\na,25\n", encoding="utf-8")
    model = model_of("structure: a", data=tmp_path / "parts.csv")
    assert first_row(reliability.availability(model))["unavailability"] == 0.25


@pytest.mark.parametrize(
    ("value", "message"),
    [
        ("9^9^9", "has no value"),
        ("(" * 20 + "1 h" + ")^1e300" * 20, "a power that no quantity has"),
    ],
)
def test_a_tower_of_powers_is_refused(value, message):
    with pytest.raises(reliability.InputError, match=message):
        reliability.load({"components": {"a": {"mttf": value}}, "structure": "a"})


def test_a_workbook_that_unpacks_to_millions_of_cells_is_refused(tmp_path):
    with zipfile.ZipFile(tmp_path / "parts.xlsx", "w", zipfile.ZIP_DEFLATED) as workbook:
        workbook.writestr("xl/worksheets/sheet1.xml", "<row>" + "<c/>" * 2_000_001 + "</row>")
    with pytest.raises(reliability.LimitError, match="XML elements in a sheet"):
        model_of("structure: a", data=tmp_path / "parts.xlsx")


def test_a_workbook_is_read_as_it_is_shown(tmp_path):
    book = openpyxl.Workbook()
    for row in (["Component", "MTBF", "MTTR"], ["pump", 25, 24], ["fan", 900]):
        book.active.append(row)
    book.active["B2"].number_format = '0 "years"'
    book.active.merge_cells("C2:C3")
    book.save(tmp_path / "parts.xlsx")
    data = data_of(model_of(PAIR, data=tmp_path / "parts.xlsx"))
    assert data["pump"]["rate"] == approx(1 / (25 * 8760))
    assert data["fan[1]"]["repair_rate"] == approx(1 / 24)


@pytest.mark.parametrize("rows", ["fan[2],10\nfan,20", "fan,20\nfan[2],10"])
def test_the_row_of_a_copy_wins(tmp_path, rows):
    (tmp_path / "parts.csv").write_text(f"component,λDU (FIT)\n{rows}")
    data = data_of(model_of(PAIR, data=tmp_path / "parts.csv"))
    assert [data[name]["rate"] for name in ("fan[1]", "fan[2]")] == approx([2e-8, 1e-8], abs=0)


def test_unread_failure_data_get_a_warning(tmp_path):
    (tmp_path / "parts.csv").write_text("component,mtbf,Outage (days),Mass (kg)\nfan,900,2,40")
    (warning,) = resolve(model_of(PAIR, data=tmp_path / "parts.csv")).warnings
    assert "'Outage (days)' is not read" in warning.cause


@pytest.mark.parametrize(("interval", "warnings"), [("2", 1), ("2 h", 0), ("730", 0)])
def test_a_bare_test_interval_of_hours_gets_a_warning(interval, warnings):
    assert len(resolve(one(f"rate: 3e-6, test_interval: {interval}")).warnings) == warnings
