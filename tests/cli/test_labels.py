import json

import pytest

from reliability_cli.cli.inputs import labels
from tests.helpers import run


@pytest.mark.parametrize(
    ("paths", "wanted"),
    [
        ("a/m.yaml b/n.yaml", "m n"),
        ("a/m.yaml b/m.yaml n.pla", "a/m.yaml b/m.yaml n"),
        ("m.yaml m.yaml", "m m"),
        ("m.yaml m.pla m.pla.xml", "m.yaml m.pla m.pla.xml"),
    ],
)
def test_only_files_of_one_stem_go_by_their_paths(paths, wanted):
    assert labels(paths.split()) == wanted.split()


def test_tables_and_messages_tell_them_apart_and_json_keeps_the_stem(tmp_path):
    for folder, p in (("new", 0.5), ("old", 0.9)):
        (tmp_path / folder).mkdir()
        (tmp_path / folder / "m.yaml").write_text(f"defaults: {{p: {p}}}\nstructure: a")

    def ran(*arguments):
        return run(*arguments, "new", "old", cwd=tmp_path)

    for name in ("tsv", "csv", "table", "markdown"):
        out = ran("availability", "--format", name).stdout
        assert "new/m.yaml" in out and "old/m.yaml" in out
    assert "# old/m.yaml: system" in ran("formula").stdout
    done = ran("availability", "--format", "json", "--progress", "--require", "availability>0.6")
    assert "missed: new/m.yaml: " in done.stderr and "old/m.yaml done" in done.stderr
    results = json.loads(done.stdout)["results"]
    assert [(each["model"], each["path"]) for each in results] == [
        ("m", "new/m.yaml"),
        ("m", "old/m.yaml"),
    ]


def test_a_sampled_figure_has_its_point_value_once(tmp_path):
    life = "{distribution: uniform, low: 100 h, high: 300 h}"
    model = f"parameters: {{life: {life}}}\ncomponents: {{a: {{mttf: life}}}}\nstructure: a\n"
    (tmp_path / "part.yaml").write_text(model)
    options = ("--figure", "mttf", "--samples", 20, "--format", "table")
    lines = run("uncertainty", "part.yaml", *options, cwd=tmp_path).stdout.splitlines()
    assert sum(line.endswith(" 200 h") for line in lines) == 1
