"""The manual's commands are run on a terminal, and must print what it shows.

`python -m tests.test_docs [PAGE...]` rewrites the output shown, and the tables made from the code.
"""

import os
import re
import shlex
import shutil
import subprocess
import sys
import tempfile
from contextlib import suppress
from pathlib import Path
from pkgutil import resolve_name

import pytest

import reliability_cli as reliability
from reliability_cli import limits
from reliability_cli.model.components import KEYS
from reliability_cli.results.figures import FIGURES
from reliability_cli.results.measures import MEASURES
from tests.helpers import COMMAND, CONFIGS, ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
PICTURE = ROOT / "docs/cooling.svg"
BLOCK = re.compile(r"^```(\w+) ?([\w.]*)\n(.*?)^```$", re.MULTILINE | re.DOTALL)
TABLE = re.compile(r"^<!-- (\w+) -->\n.*?<!-- end -->$", re.MULTILINE | re.DOTALL)


def on_a_terminal(line, folder):
    script = f'reliability() {{ {shlex.join(COMMAND)} "$@"; }}; {line}'
    environment = {
        **os.environ,
        "PYTHONPATH": str(ROOT),
        "COLUMNS": "80",
        "TERM": "dumb",
        "PYTHONUTF8": "1",
    }
    screen, terminal = os.openpty()
    shown = b""
    with subprocess.Popen(
        ["sh", "-c", script], cwd=folder, env=environment, stdout=terminal, stderr=terminal
    ):
        os.close(terminal)
        with suppress(OSError):  # the terminal has closed
            while piece := os.read(screen, 4096):
                shown += piece
    os.close(screen)
    return shown.decode().replace("\r\n", "\n")


def as_it_runs(page, folder):
    shutil.copytree(CONFIGS, folder / "configs")

    def block(found):
        language, name, body = found.groups()
        if name:
            (folder / name).write_text(body, "utf-8")
            assert reliability.info(reliability.load(folder / name))[0].rows
        elif language == "python":
            subprocess.run(
                [sys.executable, "-c", body], cwd=folder, check=True, capture_output=True
            )
        elif language == "console":
            lines = re.findall(r"^\$ (.*)", body, re.MULTILINE)
            return (
                "```console\n"
                + "".join(f"$ {line}\n{on_a_terminal(line, folder)}" for line in lines)
                + "```"
            )
        return found[0]

    text = TABLE.sub(lambda found: made_table(found[1]), page.read_text("utf-8"))
    return BLOCK.sub(block, text)


def figure_rows():
    yield ["Name", "Definition", "Unit", "Needs", "Default"]
    for name, figure in FIGURES.items():
        needs = [need.value for need in figure.needs]
        default = "no"
        if figure.default_with is not None:
            further = [need.value for need in figure.default_with if need not in figure.needs]
            default = f"with {', '.join(further)}" if further else "yes"
        yield [f"`{name}`", figure.formula, figure.unit.value, ", ".join(needs), default]


def function_rows():
    yield ["Function", "What it does"]
    for name in reliability.__all__:
        if name.islower():
            yield [
                f"`{name}`",
                " ".join(getattr(reliability, name).__doc__.split("\n\n")[0].split()),
            ]


def made_table(name):
    header, *rows = {"figures": figure_rows, "functions": function_rows}[name]()
    lines = [
        "| " + " | ".join(cell.replace("|", "\\|") for cell in row) + " |"
        for row in (header, *rows)
    ]
    lines.insert(1, "|---" * len(header) + "|")
    return "\n".join([f"<!-- {name} -->", *lines, "<!-- end -->"])


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_the_commands_print_what_is_shown(page, tmp_path):
    pytest.importorskip("dd.cudd")  # the other engine adds a note
    text = as_it_runs(page, tmp_path)
    assert text == page.read_text("utf-8")
    assert "\nerror:" not in text.lower()
    assert "─" * 81 not in text  # no table is wider than the terminal


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for target, anchor in re.findall(r"\]\(([\w./]+)#?([\w-]*)\)", page.read_text("utf-8")):
        headings = re.findall(r"^#+ (.*)", (page.parent / target).read_text("utf-8"), re.MULTILINE)
        assert not anchor or anchor in [heading.lower().replace(" ", "-") for heading in headings]


def test_the_picture_in_the_readme_is_the_one_that_is_drawn(tmp_path):
    draw_the_picture(tmp_path / PICTURE.name)
    assert (tmp_path / PICTURE.name).read_bytes() == PICTURE.read_bytes()


def draw_the_picture(path):
    subprocess.run([*COMMAND, "draw", "cooling.yaml", "-o", path], cwd=CONFIGS, check=True)


def test_the_table_of_keys_has_every_key():
    table = (ROOT / "docs/data.md").read_text("utf-8").partition("## A component's keys")[2]
    first_cells = re.findall(r"^\|([^|]*)\|", table.partition("\n## ")[0], re.MULTILINE)
    assert set(re.findall(r"`(\w+)", " ".join(first_cells))) == set(KEYS)


def test_the_table_of_measures_is_the_declared_one():
    text = (ROOT / "docs/measures.md").read_text("utf-8")
    for name, measure in MEASURES.items():
        assert (
            f"| `{name}` | {measure.title} | {measure.formula} | {measure.needs.capitalize()} |"
            in text
        )


def test_each_equation_leads_to_a_documented_function():
    names = re.findall(
        r"`(\w+(?:\.\w+){2,})` \|$", (ROOT / "docs/glossary.md").read_text("utf-8"), re.M
    )
    assert len(names) > 20
    assert [name for name in names if not resolve_name(f"reliability_cli.{name}").__doc__] == []


def test_the_stated_limits_are_the_real_ones():
    stated = re.findall(
        r"\| ([\d,]+) \|$", (ROOT / "docs/limits.md").read_text("utf-8"), re.MULTILINE
    )
    assert stated == [f"{value:,}" for name, value in vars(limits).items() if name.isupper()]


if __name__ == "__main__":
    draw_the_picture(PICTURE)
    for each in map(Path, sys.argv[1:] or PAGES):
        with tempfile.TemporaryDirectory() as scratch:
            each.write_text(as_it_runs(each, Path(scratch)), "utf-8")
