import hashlib
import html
import json
import re
import shutil
import subprocess

import pytest

import reliability_cli as reliability
from reliability_cli import limits
from reliability_cli.errors import InputError
from reliability_cli.results.figures import FIGURES
from reliability_cli.results.measures import MEASURES
from tests.helpers import CONFIGS, example, model_of, only, run
from tests.render.test_event_trees import STATION
from tests.render.test_fault_trees import random_tree
from tests.render.test_tables import odd_model

needs_chromium = pytest.mark.skipif(not shutil.which("chromium"), reason="needs Chromium")
# Birnbaum puts the fuse first, though the pumps bring nine tenths of the risk.
PUMPS = """
components: {fuse: {q: 0.001, description: Main fuse}, a: {q: 0.1}, b: {q: 0.1}}
structure: fuse & (a | b)
"""


def words_of(model, **keywords):
    page = only(reliability.report(model, **keywords)).text
    page = re.sub(r"<(style|script|nav)\b.*?</\1>", "", page, flags=re.DOTALL)
    return " ".join(html.unescape(re.sub(r"<[^>]*>", " ", page)).split())


def chromium(tmp_path, page, *options):
    path = tmp_path / "report.html"
    path.write_text(page, "utf-8")
    flags = "--headless --no-sandbox --disable-gpu --disable-quic --no-first-run --disable-sync"
    flags += " --disable-background-networking --disable-component-update"
    profile = f"--user-data-dir={tmp_path / 'profile'}"
    command = ["chromium", *flags.split(), *options, profile, path.as_uri()]
    return subprocess.run(command, capture_output=True, text=True, timeout=90).stdout


def in_a_browser(tmp_path, model, script):
    """What the script returns."""
    probe = (
        f"<script>onload = () => document.title = JSON.stringify((() => {{{script}}})())</script>"
    )
    shown = chromium(tmp_path, only(reliability.report(model)).text + probe, "--dump-dom")
    return json.loads(html.unescape(re.search("<title>(.*?)</title>", shown)[1]))


@pytest.mark.parametrize(
    ("name", "words"),
    [("storage", "Barlow-Proschan"), ("plant", "Expected level"), ("blackout", "Top event")],
)
def test_a_report_is_self_contained(name, words):
    page = only(reliability.report(example(name))).text
    for link in re.findall(r'(?:src|href)="([^"]*)"', page):
        assert link.startswith("data:") or f'id="{link.removeprefix("#")}"' in page
    assert hashlib.sha256(next(CONFIGS.glob(f"{name}.*")).read_bytes()).hexdigest() in page
    assert words in page and reliability.__version__ in page
    assert "state frequency" not in page.lower().replace("_", " ")


def test_names_stay_text_in_a_report():
    page = only(reliability.report(odd_model())).text
    assert "&lt;b&gt;*x*&lt;/b&gt;" in page and "<b>" not in page


def test_it_opens_with_what_matters_and_ends_with_the_diagram():
    model = model_of(PUMPS.replace("b: {", "spare: {q: 0.1}, b: {"))
    text = words_of(model, require=["unavailability<1e-2", "order>=1"])
    order = [
        "Unavailability 0.01099",
        "Missed: unavailability<1e-2",
        "Met: order>=1",
        "Warnings",
        "Share of the risk a 90.9% b 90.9% fuse Main fuse 9.01%",
        "Input data",
        "fuse Main fuse q 0.001 1.000e-3",
        "Diagram nodes",
    ]
    assert sorted(order, key=text.index) == order


def test_the_contributors_are_by_share_whatever_the_measures():
    assert "Share of the risk a 90.9%" in words_of(model_of(PUMPS), measures="si")


def test_it_says_why_there_is_no_answer():
    text = words_of(example("safety_function"))
    assert text.index("There is no probability") < text.index("Importance")
    assert "SIL band, by PFDavg alone 3" in words_of(example("safety_function"), average="10y")


def test_common_causes_have_their_share_and_their_data():
    text = words_of(model_of(PUMPS + "common_causes: {pumps: {members: [a, b], beta: 10%}}"))
    assert "Common causes" in text and "pumps a, b beta 10%" in text


def test_uncertain_data_give_the_interval_that_uncertainty_does():
    model = example("uncertain")
    spread = only(reliability.uncertainty(model, average="10y")).summary
    text = words_of(model, average="10y", require=f"p95<{spread['mean']}")
    low, high = map(float, re.search(r"from (\S+) to (\S+) \(5th", text).groups())
    assert (low, high) == pytest.approx((spread["p05"], spread["p95"]), rel=6e-4)
    assert "Missed: p95<" in text and "valve_rate" in text.partition("Uncertainty")[2]
    assert "percentile" not in words_of(example("cooling"))


def test_a_frequency_that_is_assumed_is_told_beside_the_answer():
    text = words_of(model_of(re.sub(r" +frequency:.*\n", "", STATION)))
    assert text.index("counts as 1 a year") < text.index("Leading contributors")


@pytest.mark.parametrize(
    ("arguments", "status"),
    [
        ("cooling.yaml --require unavailability<1e-2", 0),
        ("cooling.yaml --require unavailability<1e-3", 1),
        ("cooling.yaml --require order>=2", 1),
        ("cooling.yaml --require raw<1000", 0),
        ("safety_function.yaml --average 10y --require sil>=4", 1),
        ("wear.yaml --require mttf>1", 0),
    ],
)
def test_the_exit_status_is_the_verdict_on_the_page(arguments, status):
    done = run("report", *arguments.split())
    assert done.returncode == status
    assert re.findall(r"<b>(\w+):</b>", done.stdout) == [("Met", "Missed")[status]]


def test_a_limit_on_risk_is_not_checked_on_each_cut_set():
    with pytest.raises(InputError, match="not in this report"):
        reliability.report(example("cooling"), require="probability<0.006")
    text = words_of(model_of(STATION), end="damage", require="frequency<0.0785")
    assert "Missed: frequency<0.0785" in text  # each initiator alone meets it


def test_people_get_the_ranking_by_share_and_programs_the_released_one(tmp_path):
    (tmp_path / "m.yaml").write_text(PUMPS)

    def first(*arguments):
        done = run("importance", "m.yaml", "--top", 1, *arguments, cwd=tmp_path)
        return "fuse" if "fuse" in done.stdout else "a", done.stdout

    name, table = first("--format", "table")
    assert name == "a" and "Where does the risk come from?" in table
    assert first("--format", "markdown")[0] == "a"
    assert first("--format", "table", "-m", "bi,ci")[0] == first("--format", "tsv")[0] == "fuse"


def test_state_frequency_is_shown_to_people_only_without_probabilities():
    def shows(*arguments):
        return "state_frequency" in run("availability", *arguments).stdout

    assert shows("cooling.yaml") and shows("adder.pla", "--format", "table")
    assert not shows("cooling.yaml", "--format", "table")
    assert not shows("plant.yaml", "--format", "markdown")


@needs_chromium
def test_a_table_sorts_in_a_browser(tmp_path):
    script = """
      const heading = [...document.querySelectorAll("th span")].find(h => h.textContent === "bi");
      const rows = heading.closest("table").tBodies[0].rows;
      const names = () => [...rows].map(row => row.cells[0].textContent);
      const before = names();
      heading.dispatchEvent(new KeyboardEvent("keydown", {key: "Enter", bubbles: true}));
      const down = names();
      heading.click();
      const hasPictures = [...document.images].every(image => image.naturalWidth > 0);
      return [before, down, names(), hasPictures];"""
    before, down, up, has_pictures = in_a_browser(tmp_path, model_of(PUMPS), script)
    assert (before[0], down[0], up[-1], has_pictures) == ("a", "fuse", "fuse", True)


@needs_chromium
def test_the_tree_is_searched_and_followed_in_a_browser(tmp_path):
    script = """
      const words = symbol => symbol.querySelector("title").textContent;
      const isSeen = symbol => {
        const box = symbol.getBoundingClientRect();
        return box.top >= 0 && box.bottom <= innerHeight;
      };
      const form = document.querySelector("form.search"), input = form.querySelector("input");
      const search = text => {
        input.value = text;
        input.dispatchEvent(new Event("input"));
        return form.querySelector("output").value;
      };
      const none = search("no such thing"), first = search("E1");
      form.querySelector("button").click();
      const next = form.querySelector("output").value;
      const found = [...document.querySelectorAll(".found")].map(words);
      const isCurrentSeen = isSeen(document.querySelector(".current"));
      const followed = [...document.querySelectorAll("a.symbol")].slice(0, 30).map(link => {
        link.dispatchEvent(new MouseEvent("click", {bubbles: true, cancelable: true}));
        const target = document.querySelector(":target");
        return target !== link && words(target) === words(link) && isSeen(target);
      });
      const overflowing = [...document.querySelectorAll(".symbol")].filter(symbol => {
        const box = symbol.querySelector("path").getBBox();
        return [...symbol.querySelectorAll("text")].some(text => text.getBBox().width > box.width);
      }).map(words);
      return {none, first, next, found, isCurrentSeen, followed, overflowing};"""
    seen = in_a_browser(tmp_path, model_of(random_tree(8, 30, 20, 9)[0]), script)
    count = len(seen["found"])
    assert (seen["none"], seen["first"]) == ("Not found", f"1 of {count}")
    assert seen["next"] == f"2 of {count}" and seen["isCurrentSeen"]
    assert all(each.startswith("e1") for each in seen["found"])
    assert seen["followed"] and all(seen["followed"]) and not seen["overflowing"]


@needs_chromium
@pytest.mark.skipif(not shutil.which("pdftotext"), reason="needs Poppler")
def test_in_print_tables_keep_their_headings_and_no_heading_ends_a_page(tmp_path):
    text, _, q = random_tree(8, 150, 40, 9)
    page, pdf = only(reliability.report(model_of(text))).text, tmp_path / "report.pdf"
    chromium(tmp_path, page, "--no-pdf-header-footer", f"--print-to-pdf={pdf}")
    printed = subprocess.check_output(["pdftotext", "-layout", pdf, "-"], text=True)
    headings = set(re.findall(r"<h[23][^>]*>([^<]*)", page))
    with_data = []
    for each in filter(str.strip, printed.split("\f")):
        lines = [line.strip() for line in each.splitlines() if line.strip()]
        assert [line for line in lines if not re.fullmatch(r"\d+ of \d+", line)][-1] not in headings
        if names := re.findall(r"^ *(e\d+) .* q 0\.\d+", each, re.MULTILINE):
            assert re.search(r"Component +Description +Data +Probability", each)
            with_data.append(names)
    assert len(with_data) > 1
    assert {name for names in with_data for name in names} == set(
        re.findall(r"e\d+", text.partition("gates:")[2])
    ) & set(q)


@needs_chromium
@pytest.mark.skipif(not shutil.which("pdftotext"), reason="needs Poppler")
def test_no_printed_page_holds_a_lone_row(tmp_path):
    """Of these lengths, some end just past the foot of a page."""
    style = re.search("<style>.*?</style>", only(reliability.report(model_of(PUMPS))).text, re.S)[0]
    tables = "".join(
        f'<table style="break-before: page"><tbody>{"<tr><td>row</td></tr>" * n}</tbody></table>'
        for n in range(35, 60)
    )
    pdf = tmp_path / "report.pdf"
    chromium(tmp_path, f"<!doctype html>{style}{tables}", f"--print-to-pdf={pdf}")
    pages = subprocess.check_output(["pdftotext", pdf, "-"], text=True).split("\f")[:-1]
    assert min(page.count("row") for page in pages) == 4


@pytest.mark.parametrize(
    ("name", "options"),
    [
        ("cooling", {}),
        ("plant", {}),
        ("station", {}),
        ("repairable", {"measures": "all"}),
        ("uncertain", {"average": "1y"}),
    ],
)
def test_every_column_of_numbers_is_explained_in_print(name, options):
    page = only(reliability.report(example(name), **options)).text
    section = page.partition('id="definitions"')[2].partition('id="source"')[0]
    defined = set(re.findall(r"<tr><td>(\w+)</td>", section))
    tables = re.findall(r'<table class="sortable">(.*?)</table></div>\n(.*?)\n', page, re.DOTALL)
    assert tables
    for table, legend in tables:
        for title in re.findall(r'<th [^>]*class="number"><span[^>]*>([^<]*)', table):
            assert title in defined or f"<i>{title}:</i>" in legend
    assert set(re.findall(r"\w+", section)) & set(MEASURES) == defined - set(FIGURES)


def test_the_end_state_that_failures_lead_to_comes_first():
    text = words_of(example("station"))
    assert text.index("End state damage") < text.index("The end state ok is no risk")


def test_too_many_cut_sets_are_ranked_by_their_means_only_up_to_an_order(monkeypatch):
    text = "defaults: {rate: 1e-3}\nstructure: z & (x | y) & atleast(3, a, b, c, d, e)"
    monkeypatch.setattr(limits, "SETS_RANKED_BY_MEAN", 12)
    assert "a, b, c 3" in words_of(model_of(text), average=100)
    monkeypatch.setattr(limits, "SETS_RANKED_BY_MEAN", 11)
    shown = words_of(model_of(text), average=100, require="count>=12")
    assert "the most probable of order 2 or less" in shown and "Met: count>=12" in shown
    assert "x, y 2" in shown and "a, b, c 3" not in shown
    constant = model_of(text.replace("rate", "q"))
    assert "a, b, c 3" in words_of(constant, average=100)
    monkeypatch.setattr(limits, "SETS_RANKED_BY_MEAN", 0)
    assert "none is listed" in words_of(model_of(text), average=100)


def test_a_multi_state_contributor_is_a_drop_below_a_state():
    wanted = "intake below state choked, for the system below level minimum 24.9%"
    assert wanted in words_of(example("plant"))
