"""Tables of probabilities, and variable orders."""

import pytest

import reliability_cli as reliability
from tests.helpers import column, model_of

MODEL = "defaults: {p: 0.5}\nstructure: a & b"


def with_table(tmp_path, text, model=MODEL, encoding="utf-8"):
    (tmp_path / "data.csv").write_text(text, encoding)
    return model_of(model, probabilities=tmp_path / "data.csv")


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
@pytest.mark.parametrize(
    "text",
    [
        "component,p\na,0.9",
        "Component;Q\na;0,1\n;\n",
        "note\tcomponent\tp\nnew\ta\t90%",
        'Plant data, 2026\n\ncomponent,p,source\n"a","0,9",x\n',
        "sep=;\ncomponent;p (%)\na;90",
    ],
)
def test_tables_as_spreadsheets_save_them(tmp_path, text, encoding):
    assert column(
        reliability.availability(with_table(tmp_path, text, encoding=encoding)), "availability"
    ) == [0.45]


def test_a_row_for_each_state(tmp_path):
    model = with_table(
        tmp_path,
        "component,state,p\na,2,0.7\na,0,0.1\na,1,0.2",
        "defaults: {states: 3}\nstructure: a",
    )
    assert column(reliability.availability(model), "probability") == [0.1, 0.2, 0.7]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("component,p\na,0,9", "line 2: .*decimal comma"),
        ("component,p\na,0.9\na,0.8", "line 3: 'a' is given twice"),
        ("component,p\nA,0.9", "Did you mean 'a'"),
        ("component,p,q\na,0.9,0.2", "sum to 1.1"),
        ('component,p\n"a,0.9\nb,0.1', "never closed"),
        ("a,0.9", "header"),
        ("component,q,unit\na,0.5,%", "unit %"),
    ],
)
def test_ambiguous_tables_are_refused(tmp_path, text, message):
    with pytest.raises(reliability.InputError, match=f"data.csv.*{message}"):
        with_table(tmp_path, text)


@pytest.mark.parametrize("section", ["structure: a & b | c", "table: [0, 1, 0, 1, 0, 1, 1, 1]"])
def test_an_order_file_is_followed(tmp_path, section):
    (tmp_path / "order.txt").write_text("b\nc\na\n")
    model = model_of(
        f"components: {{a: {{p: 0.5}}, b: {{p: 0.2}}, c: {{p: 0.1}}}}\n{section}",
        order=tmp_path / "order.txt",
    )
    assert column(reliability.info(model), "position") == [3, 1, 2]
    assert column(reliability.availability(model), "availability") == [0.19]
