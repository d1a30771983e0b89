"""Slips that once passed a CI gate."""

import pytest

import reliability_cli as reliability
from tests.helpers import example, model_of, only, run


def test_a_folder_takes_its_edge_lists_and_names_what_it_leaves(tmp_path):
    (tmp_path / "links.csv").write_text("source,target,q\ns,t,0.5")
    (tmp_path / "parts.csv").write_text("component,description,q\npump,from tank to drum,0.5")
    done = run("availability", tmp_path, "--terminals", "s,t", "--require", "unavailability<0.1")
    assert done.returncode == 1
    assert "not taken as models: parts.csv" in done.stderr


@pytest.mark.parametrize(
    ("suffix", "text", "words"),
    [
        ("ftp", "T + A\nG * B C\nENDTREE\nPROCESS T", "no gate uses G"),
        ("dft", "toplevel T; T or A A; A prob=0.001;", "more than once"),
        ("dft", "toplevel A; A shape=2 rate=1e-4;", "looks like a rate"),
        ("csv", "from,to\ns,a\nA,t\ns,t", "'a' and 'A' are different nodes"),
        ("csv", "from,to\ns,hub\nhbu,t\ns,t", "'hub' and 'hbu' are different nodes"),
    ],
)
def test_a_slip_in_another_format_gets_a_warning(suffix, text, words):
    model = model_of(text, suffix, terminals="s,t" if suffix == "csv" else None)
    (warning,) = model.warnings
    assert words in warning.cause


@pytest.mark.parametrize("analysis", ["availability", "importance", "cutsets", "dpld"])
def test_a_mean_shorter_than_a_test_interval_gets_a_warning(analysis):
    analyse, model = getattr(reliability, analysis), example("safety_function")
    assert "shorter than the test interval" in only(analyse(model, average=10)).warnings[0].cause
    assert not only(analyse(model, average="1y")).warnings


TESTED = """
parameters: {T: 1 y}
components: {v: {rate: 2 fpmh, test_interval: T}}
structure: v
upgrades: {sooner: {cost: 5, set: {T: 6}}}
"""


def test_a_review_comment_has_the_warnings(tmp_path):
    (tmp_path / "old.yaml").write_text(TESTED)
    (tmp_path / "new.yaml").write_text(TESTED.replace("1 y", "5 y"))
    options = ["--average", "1y", "--format", "markdown"]
    done = run("compare", "old.yaml", "new.yaml", *options, cwd=tmp_path)
    assert done.stdout.startswith("> **Warning:** new.yaml: the mean over 1 y is shorter")


def test_slips_in_a_decision_get_warnings():
    result = only(reliability.optimize(model_of(TESTED), target="99.9%", budget=9, average="10y"))
    causes = " ".join(each.cause for each in result.warnings)
    assert "looks like an availability" in causes
    assert "test interval of v has no unit" in causes
    result = only(reliability.sweep(model_of(TESTED), {"T": "3,6,12mo"}, average="10y"))
    assert "only the last has a unit" in result.warnings[0].cause
    unsure = TESTED.replace("1 y", "{distribution: normal, mean: 1 y, sd: 1}")
    result = only(reliability.availability(model_of(unsure), average="10y"))
    assert "a unit on only one" in result.warnings[0].cause


@pytest.mark.parametrize(
    ("slip", "sound", "words"),
    [
        ("rate: 2 fpmh, test_interval: 36", "rate: 2 fpmh, test_interval: 36 h", "has no unit"),
        ("rate: 2 fpmh, test_interval: 24", "rate: 1e-4, test_interval: 24", "has no unit"),
        ("mtbf: 21900 years, mttr: 8", "mtbf: 2e8 h, mttr: 8", "looks like hours"),
    ],
)
def test_a_time_in_the_wrong_unit_gets_a_warning(slip, sound, words):
    def warnings(data):
        model = model_of(f"structure: v\ncomponents: {{v: {{{data}}}}}")
        return only(reliability.availability(model, time=20_000)).warnings

    assert words in only(warnings(slip)).cause
    assert not warnings(sound)


def test_a_sweep_warns_only_if_both_its_ends_are_suspect():
    def warnings(values):
        return only(reliability.sweep(model_of(TESTED), {"T": values}, average="10y")).warnings

    assert "has no unit" in only(warnings("6,12,24,36")).cause
    assert not warnings("1,8760")


def test_a_mean_that_ends_inside_a_test_interval_gets_a_note():
    def notes(average):
        return " ".join(only(reliability.availability(model_of(TESTED), average=average)).notes)

    assert "ends inside a test interval of v" in notes("1.5y")
    assert "ends inside" not in notes("2y") + notes("30.5y")


TWO_TREES = """
components: {a: {q: 0.1}}
event_trees:
  f1: {frequency: 0.03 /y, headings: [a], sequences: {s: {path: S, end: ok}, f: {path: F, end: x}}}
  f2: {frequency: 0.02, headings: [a], sequences: {s: {path: S, end: ok}, f: {path: F, end: x}}}
"""


@pytest.mark.parametrize(("limit", "status"), [("6e-3/y", 0), ("4e-3", 2), ("2.5e-3", 1)])
def test_a_total_that_misses_what_each_initiator_meets_gets_a_warning(limit, status):
    options = ["--end", "x", "--strict", "--quiet", "--require", f"frequency<{limit}"]
    done = run("sequences", "-", *options, input=TWO_TREES)
    assert done.returncode == status
    assert ("their sum is 5e-3" in done.stderr) == (status == 2)


def test_a_yearly_frequency_typed_as_hourly_gets_a_warning():
    def warnings(frequency):
        return reliability.sequences(model_of(TWO_TREES.replace("0.03 /y", frequency)))[0].warnings

    assert "263 times a year" in only(warnings("0.03 /h")).cause
    assert not warnings("3e-6 /h") + warnings("300 /y")


def test_a_second_parts_list_is_not_dropped(tmp_path):
    for name in "ab":
        (tmp_path / f"{name}.csv").write_text("component,q\nv,0.1")
    done = run("availability", "-", "--data", "a.csv", "--data", "b.csv", input="", cwd=tmp_path)
    assert (done.returncode, "--data is given twice" in done.stderr) == (2, True)


def test_a_report_gives_each_initiators_end_states():
    page = only(reliability.report(model_of(TWO_TREES))).text
    assert "By end state: ok 0.027, x 3.000e-3." in page
    page = only(reliability.report(model_of(TWO_TREES, working=["a"]))).text
    assert "By end state: ok 0.03, x 0." in page


def test_a_report_says_what_its_files_do_not_hold():
    model = example("station", set={"diesels.beta": "1%", "crew.q": 0.5})
    page = only(reliability.report(model, end="damage")).text
    assert "not in the files: diesels.beta = 1%, crew.q = 0.5" in page
    assert "not in the files" not in only(reliability.report(example("cooling"))).text


@pytest.mark.parametrize(
    ("arguments", "status"),
    [
        ("cutsets --cutoff 0.01 --require order>=2", 2),
        ("availability --bounds --require unavailability_lower<0.1", 2),
        ("availability --bounds --require unavailability_upper<0.1", 0),
    ],
)
def test_a_requirement_that_an_approximation_weakens_gets_a_warning(arguments, status):
    assert run(*arguments.split(), "cooling.yaml", "--strict").returncode == status
