import json
import os
import subprocess
import sys

import pytest

import reliability_cli as reliability
from reliability_cli.cli.main import COMMANDS
from reliability_cli.render import files
from reliability_cli.results.requirements import Requirement
from tests.helpers import COMMAND, CONFIGS, example, model_of, only, run


def test_a_pipe_gets_tsv_and_notes_go_apart():
    done = run("availability", "-", input="structure: a & b")
    assert done.stdout == "model\tfunction\tstate_frequency\nstdin\tsystem\t0.25\n"
    assert "no probabilities" in done.stderr


def test_one_failure_does_not_stop_the_others(tmp_path):
    (tmp_path / "bad.yaml").write_text("components: {valve: {p: 0.9}}\nstructure: vlave")
    (tmp_path / "good.yaml").write_text("structure: a")
    (tmp_path / "notes.txt").write_text("no model")
    done = run(
        "availability",
        ".",
        "--p",
        "0.5",
        "--format",
        "json",
        "--require",
        "availability>0.9",
        cwd=tmp_path,
    )
    answer = json.loads(done.stdout)
    assert done.returncode == 2
    assert [result["model"] for result in answer["results"]] == ["good"]
    assert [(error["model"], error["kind"]) for error in answer["errors"]] == [("bad", "input")]
    assert (
        "bad.yaml, line 2: 'vlave' is not among the components. Did you mean 'valve'?"
        in done.stderr
    )
    assert "1 of 2 models failed: bad" in done.stderr


@pytest.mark.parametrize(
    ("arguments", "status", "words"),
    [
        ("availability service.yaml --require availability>=0.8", 0, ""),
        ("importance service.yaml --require bi>0.3 --top 1", 1, "bi is 0.27 for component x3"),
        ("importance service.yaml --require bii>0.3", 2, "Choose from component, bi,"),
        ("cutsets cooling.yaml --top 1 --require order<=1", 1, "order is 2"),
        ("cutsets cooling.yaml --top 1 --require probability>1e-3", 2, "every set"),
        ("availability service.yaml -o out.xlsx", 2, ".csv"),
        ("availability service.yaml --failed x2,x3", 2, "once for each"),
        ("importance service.yaml --require bi", 2, "no condition"),
        ("importance service.yaml --measures luck", 2, "no measure"),
        ("importance service.yaml --sort luck", 2, "--sort"),
        ("importnce service.yaml", 2, "did you mean 'importance'?"),
        ("availability servce.yaml", 2, "Did you mean 'service.yaml'?"),
        ("availability storage.yaml", 2, "--time"),
        ("availability storage.yaml --time 1/y", 2, "is no time"),
        ("availability service.yaml -o service.yaml", 2, "overwrite an input"),
        ("availability service.yaml -o nowhere/out.csv", 2, "folder does not exist"),
        ("availability service.yaml --max-memory 500", 2, "500M"),
        ("availability plant.yaml --state pump_a=wron", 2, "Did you mean 'worn'?"),
        ("cutsets plant.yaml", 2, "--level"),
        ("cutsets cooling.yaml --limit 4", 3, "5 minimal cut sets"),
        ("dpld bridge.yaml -c x1 --expand --limit 2", 3, "6 rows"),
        ("dpld bridge.yaml -c x1 --change 1:1", 2, "no change"),
        ("examples colling", 2, "Did you mean 'cooling'?"),
    ],
)
def test_statuses_and_messages(arguments, status, words):
    done = run(*arguments.split())
    assert done.returncode == status
    assert words in done.stderr


@pytest.mark.parametrize(
    ("text", "condition", "is_met"),
    [
        ("defaults: {p: 0.9}\nstructure: a & b", "availability>=0.81", True),
        ("defaults: {p: 0.9}\nstructure: a & b", "availability>81%", False),
        ("defaults: {q: 1e-12}\nstructure: a | b", "availability>=1", False),
        ("defaults: {q: 1e-12}\nstructure: a | b", "availability>0.99999999999999999999", True),
        ("defaults: {q: 0.1}\nstructure: a & b", "count_by_order.1==0", False),
        ("defaults: {q: 0.1}\nstructure: a | b", "count_by_order.1==0", True),
    ],
)
def test_requirements(text, condition, is_met):
    analysis = reliability.cutsets if "count" in condition else reliability.availability
    assert (
        Requirement.parse(condition).verdict(only(analysis(model_of(text)))).miss is None
    ) == is_met


def test_an_undefined_value_meets_no_requirement():
    result = only(reliability.importance(example("adder", function="sum"), "sfvi"))
    assert "undefined" in Requirement.parse("sfvi<2").verdict(result).miss


def test_the_suffix_of_the_output_chooses_the_format(tmp_path):
    done = run(
        "importance",
        "cooling.yaml",
        "-m",
        "raw,bi",
        "--sort",
        "bi",
        "--top",
        "1",
        "-o",
        tmp_path / "out.csv",
    )
    assert not done.stdout
    header, row = (tmp_path / "out.csv").read_text().splitlines()
    assert header == "model,function,component,raw,bi" and row.startswith("cooling,no_flow,valve,")


def test_a_failed_run_leaves_the_old_file(tmp_path):
    target = tmp_path / "out.json"
    target.write_text("old")
    assert run("availability", "storage.yaml", "-o", target).returncode == 2
    with pytest.raises(KeyboardInterrupt), files.replacing(str(target)) as file:
        file.write("half")
        raise KeyboardInterrupt
    assert target.read_text() == "old" and os.listdir(tmp_path) == ["out.json"]


def test_a_closed_pipe_is_quiet(tmp_path):
    (tmp_path / "vote.yaml").write_text(
        f"structure: atleast(10, {', '.join(f'x{at}' for at in range(20))})"
    )
    arguments = [*COMMAND, "cutsets", "vote.yaml", "--p", "0.9"]
    with subprocess.Popen(
        arguments, cwd=tmp_path, stdout=subprocess.PIPE, stderr=subprocess.PIPE
    ) as process:
        assert process.stdout.readline().startswith(b"model")
        process.stdout.close()
        assert (process.stderr.read(), process.wait()) == (b"", 0)


@pytest.mark.skipif(os.name != "posix", reason="needs a pseudo-terminal")
@pytest.mark.parametrize("no_colour", ["", "1"])
def test_a_terminal_gets_a_table_in_colour_unless_told(no_colour, monkeypatch):
    monkeypatch.setenv("NO_COLOR", no_colour)
    monkeypatch.setenv("TERM", "xterm")
    screen, terminal = os.openpty()
    subprocess.run(
        [*COMMAND, "importance", "service.yaml"], cwd=CONFIGS, stdout=terminal, check=True
    )
    text = os.read(screen, 10_000).decode()
    os.close(screen)
    os.close(terminal)
    assert "Availability" in text
    assert ("\x1b[" in text) == (not no_colour)


def test_help_loads_no_mathematics():
    code = f"""
import sys
from reliability_cli.cli.main import reliability
for arguments in [[], *([name] for name in {list(COMMANDS)})]:
    reliability.main([*arguments, "--help"], standalone_mode=False)
sys.exit(", ".join({{"numpy", "dd", "rich", "yaml"}} & set(sys.modules)) or None)"""
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, encoding="utf-8")
    assert (done.returncode, done.stderr) == (0, "")
    assert done.stdout.count("Examples:") == len(COMMANDS) + 1


def test_completion(monkeypatch):
    assert "_RELIABILITY_COMPLETE" in run("completion", "bash").stdout
    monkeypatch.setenv("_RELIABILITY_COMPLETE", "bash_complete")
    monkeypatch.setenv("COMP_WORDS", "reliability importance --measures si,fv")
    monkeypatch.setenv("COMP_CWORD", "3")
    assert run().stdout == "plain,si,fvi\n"


def test_the_fallback_engine_is_named_once(monkeypatch):
    monkeypatch.setenv("RELIABILITY_ENGINE", "autoref")
    assert "autoref" in run("--version").stdout
    assert run("cutsets", "cooling.yaml", "bridge.yaml").stderr.count("pure-Python engine") == 1


def test_every_example_is_listed_and_can_be_piped():
    listed = [line.split()[0] for line in run("examples").stdout.splitlines()]
    assert listed == sorted(os.listdir(CONFIGS))
    for name in ("adder", "blackout", "half_adder", "plant"):
        fault = ["--fault", "flip"] * (name == "half_adder")
        assert run("info", "-", *fault, input=run("examples", name).stdout).returncode == 0


def test_info_keeps_the_released_order_of_its_columns():
    header = run("info", "plant.yaml").stdout.split("\n")[0].split("\t")
    assert header[2:8] == ["component", "states", "state_names", "data", "relevant", "position"]
