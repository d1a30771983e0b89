"""A report's subsystems, and what it says of a safety function."""

import re

import pytest

import reliability_cli as reliability
from tests.helpers import example, model_of, only

DEVICE = "lambda_safe: 1e-6, mttr: 8, test_interval: 1 y"
LOOP = f"""
components:
  PT: {{lambda_du: 1e-7, {DEVICE}, count: 3, common_cause: 10%}}
  logic: {{lambda_du: 3e-8, {DEVICE}, coverage: 100%, description: Solver}}
  relay: {{q: 1e-4}}
house_events: {{armed: true}}
structure: atleast(2, PT[*]) & logic
"""


def section(model, **options):
    text = only(reliability.report(model, **options)).text
    match = re.search(r'<section id="safety">.*?</section>', text, re.DOTALL)
    return text, match[0] if match else ""


def rows(text):
    match = re.search(r'<table class="leading subsystems">.*?</table>', text, re.DOTALL)
    html = match[0] if match else ""
    return [re.findall(r"<td[^>]*>(.*?)</td>", row) for row in re.findall("<tr><td.*", html)]


def test_it_has_what_a_verification_needs():
    text, safety = section(model_of(LOOP), average="10y")
    for words in ("PFDavg", "Risk reduction factor", "PFH", "Spurious trip rate", "Over time"):
        assert words in text
    assert "Architectural constraints and systematic capability are not judged" in safety
    assert "No common cause is given for logic." in safety
    assert "The proof tests of PT are taken to find every failure." in safety
    solver, sensors = rows(text)
    assert (sensors[:2], solver[:2]) == (["PT", "2oo3"], ["logic", "Solver"])
    pfd, pfh, trips = solver[2:5]
    assert list(map(float, (pfd, pfh, trips))) == pytest.approx([3e-8 * 4388, 3e-8, 1e-6], 1e-3)
    assert (sensors[5], solver[5]) == ("25.3%", "74.7%")


def test_a_part_with_only_a_pfd_leaves_out_the_pfh():
    text, _ = section(model_of(LOOP.replace("& logic", "& relay & armed")), average="10y")
    assert "PFH" not in text.split('<section id="subject')[0]
    assert [row[0] for row in rows(text)] == ["relay", "PT", "armed"]


def test_other_models_have_the_section_only_if_they_ask_for_its_figures():
    assert not section(example("safety_function"), average="10y")[1]
    assert not section(model_of(LOOP), time="1y")[1]
    assert section(example("safety_function"), average="10y", figure="rrf")[1]


def test_any_series_has_its_subsystems_with_copies_once():
    model = model_of("""
assemblies: {pair: {components: {u: {q: 0.1, count: 2}}, structure: "any(u[*])"}}
components: {stage: {use: pair, count: 3}, pipe: {q: 0.02}}
structure: pipe & all(stage[*])""")
    cells = [(name, float(q), share) for name, q, share, _ in rows(section(model)[0])]
    assert cells == [("3 × stage", 0.01, "60.0%"), ("pipe", 0.02, "40.0%")]


def test_the_smallest_subsystems_share_a_row():
    pairs = " & ".join(f"(a{number} | b{number})" for number in range(15))
    table = rows(section(model_of(f"structure: {pairs}", q=0.1))[0])
    assert len(table) == 12
    assert (table[-1][0], float(table[-1][2])) == ("4 others, summed", 0.04)


def test_a_standby_group_is_solved_as_one():
    model = model_of("""
components: {d: {mttf: 100, mttr: 10, count: 2}, bus: {mttf: 990, mttr: 10}}
standby: {pair: {members: "d[*]"}}
structure: pair & bus""")
    cells = {row[0]: (float(row[1]), float(row[2])) for row in rows(section(model)[0])}
    assert cells["bus"] == (0.01, 5256)
    assert cells["pair"][0] == pytest.approx(0.005 / 1.105, rel=1e-3)


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("structure: a & b", {}),
        ("structure: a | (b & c)", {}),
        ("blocks: {whole: a & (b | c)}\nstructure: whole", {"failed": ["whole"]}),
    ],
)
def test_other_structures_have_no_subsystems(text, options):
    assert not rows(section(model_of(text, q=0.1, **options))[0])
