"""The result as a user of the library meets it."""

import pickle
from dataclasses import replace

import pytest

import reliability_cli as reliability
from reliability_cli.results.rows import LazyRows

TWO_FUNCTIONS = b"blocks: {both: a & b, either: a | b}\nstructure: both | either"
RELEASED_HINTS = (
    *("title", "is_fault_tree", "lead", "share", "what_if", "is_sorted", "sheets", "caption"),
    *("when", "is_mean", "phase", "unreached_levels", "chart_rows", "histogram", "compared_with"),
)


@pytest.fixture
def model():
    return reliability.load("two.yaml", content=TWO_FUNCTIONS, p=0.9, function=["both", "either"])


@pytest.mark.parametrize("name", RELEASED_HINTS)
def test_a_released_hint_is_read_set_and_pickled_under_its_old_name(name):
    result = reliability.Result("model", "path", "function")
    assert getattr(result, name) == getattr(result.presentation, name)
    setattr(result, name, "changed")
    assert getattr(result.presentation, name) == "changed"
    assert getattr(pickle.loads(pickle.dumps(result)), name) == "changed"


def test_a_copy_has_its_own_presentation():
    result = reliability.Result("model", "path", "function")
    replace(result, model="copy").presentation.caption = "changed"
    assert result.presentation.caption == ""


def test_all_functions_make_one_frame(model):
    frame = reliability.importance(model, "mif").to_frame()
    assert list(frame.columns[:3]) == ["model", "function", "component"]
    assert list(frame["function"]) == ["both", "both", "either", "either"]
    assert list(frame["mif"]) == pytest.approx([0.9, 0.9, 0.1, 0.1])


def test_results_with_no_table_make_a_frame_of_their_summaries(model):
    results = reliability.info(model)
    frame = results.to_frame()
    assert list(frame["function"].unique()) == ["both", "either"]


@pytest.mark.parametrize(
    "index",
    [0, 6, -1, -7, slice(3), slice(2, None, 2), slice(None, None, -3), slice(5, 2), slice(-2, 99)],
)
def test_lazy_rows_are_indexed_as_a_list_is(index):
    rows = [{"number": number} for number in range(7)]
    assert LazyRows(rows)[index] == rows[index]


def test_a_long_listing_has_indices_and_slices():
    pairs = " | ".join(f"(a{number} & b{number})" for number in range(14))
    model = reliability.load("long.yaml", content=f"structure: {pairs}".encode())
    rows = reliability.cutsets(model)[0].rows
    assert isinstance(rows, LazyRows)
    assert len(rows) == 2**14
    assert rows[0] == next(iter(rows))
    assert rows[3:5] == [rows[3], rows[4]]
    assert rows.index(rows[4]) == 4
    with pytest.raises(IndexError):
        rows[2**14]
