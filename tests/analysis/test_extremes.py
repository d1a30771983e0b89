"""Tiny probabilities, huge counts, deep models, and the cases that other tools get wrong."""

import math
from decimal import Decimal

import pytest
from pytest import approx

import reliability_cli as reliability
from reliability_cli import limits
from tests import random_models
from tests.helpers import column, example, first_row, hard_model, model_of, only
from tests.oracle import agrees
from tests.thresholds import set_thresholds


def names(count):
    return [f"x{at}" for at in range(count)]


def tree(top, q="0.1"):
    return model_of(f"fault_tree: {{top: top, gates: {{top: '{top}'}}}}", q=q)


def test_a_tiny_unavailability_keeps_its_digits():
    row = first_row(reliability.availability(model_of("structure: a | b | c", q="1e-12")))
    assert agrees(row["unavailability"], Decimal("1e-36"), 1e-15)


@pytest.mark.parametrize("count", [400, 6000])
def test_values_beyond_a_float_are_decimals_and_their_ratios_are_right(count):
    result = only(
        reliability.importance(
            model_of(f"structure: {' | '.join(names(count))}", q="0.1"), "bi,ci,raw,msi"
        )
    )
    assert agrees(result.summary["unavailability"], Decimal(10) ** -count)
    assert agrees(result.rows[7]["bi"], Decimal(10) ** (1 - count))
    assert (result.rows[7]["ci"], result.rows[7]["raw"]) == approx((1, 10))
    assert agrees(result.rows[7]["msi"], Decimal(2) ** (1 - count))


def test_a_difference_hidden_behind_a_large_probability():
    model = model_of(
        "components: {a: {q: 1e-30}, b: {q: 1e-30}, c: {p: 0.5}}\nstructure: (a | b) & c",
        order="declared",
    )
    assert agrees(first_row(reliability.importance(model, "bi"))["bi"], Decimal("5e-31"))


def test_a_marginal_importance_that_nearly_cancels():
    model = model_of("components: {a: {p: 0.3}, b: {p: 0.499999999999}}\nstructure: a ^ b")
    assert agrees(first_row(reliability.importance(model, "mif"))["mif"], Decimal("2e-12"))


def test_counts_are_exact_integers():
    model = model_of(f"structure: atleast(60, {', '.join(names(120))})")
    assert set(column(reliability.importance(model, "critical_states"), "critical_states")) == {
        math.comb(119, 59)
    }
    assert only(reliability.cutsets(model, count=True)).summary["count_by_order"] == {
        "61": math.comb(120, 61)
    }


def test_a_huge_family_is_ranked_and_narrowed_but_not_listed():
    model = model_of(f"structure: atleast(30, {', '.join(names(60))})", q="0.1")
    with pytest.raises(reliability.LimitError, match=rf"{math.comb(60, 31):,}.*`top=`"):
        reliability.cutsets(model)
    result = only(reliability.cutsets(model, top=3, containing="x7"))
    assert (result.summary["count"], result.summary["complete"]) == (math.comb(59, 30), False)
    assert [len(row["set"]) for row in result.rows if "x7" in row["set"]] == [31] * 3


def test_a_long_listing_goes_by_order():
    model = model_of(f"structure: z & atleast(8, {', '.join(names(16))})", q="0.1")
    sets = [tuple(each) for each in column(reliability.cutsets(model), "set")]
    assert sets[0] == ("z",)
    assert len(set(sets)) == len(sets) == 1 + math.comb(16, 9)


def test_nothing_recurses_to_the_depth_of_a_model():
    count = 2500
    nested = "(" * (count - 1) + "x0" + "".join(f" {'&|'[at % 2]} x{at})" for at in range(1, count))
    model = model_of(f"structure: {nested}", p="0.9")
    expected = 0.9
    for at in range(1, count):
        expected = 1 - (1 - expected) * 0.1 if at % 2 else expected * 0.9
    assert only(reliability.importance(model, "bi,fvi,rrw")).summary["availability"] == approx(
        expected
    )
    assert only(reliability.cutsets(model, count=True)).summary["count"] == count // 2
    assert only(reliability.dpld(model, "x0", method="apply")).summary["count"] == 1
    scope = {}
    exec(only(reliability.formula(model, language="python")).text, scope)
    assert scope["availability"](dict.fromkeys(model.names, 0.9)) == approx(expected)
    series = model_of(f"structure: {' & '.join(names(count))}")
    assert only(reliability.dpld(series, "x9", method="one-tree")).summary["calls"] > count


def test_sweeping_a_few_roots_at_a_time_changes_nothing(monkeypatch):
    whole = reliability.importance(example("plant"), "all")
    set_thresholds(monkeypatch, PASS_CELLS=1)
    assert reliability.importance(example("plant"), "all") == whole


def test_derivatives_too_large_to_hold_at_once_go_a_layer_at_a_time(monkeypatch):
    text = f"structure: atleast(4, {', '.join(names(9))}) ^ x3 ^ x8"
    whole = reliability.importance(model_of(text, p="0.9"), "bi,bi_repair")
    monkeypatch.setattr(limits, "PAIR_NODES", 70)
    assert reliability.importance(model_of(text, p="0.9"), "bi,bi_repair") == whole
    monkeypatch.setattr(limits, "PAIR_NODES", 5)
    with pytest.raises(reliability.LimitError, match="logic derivatives"):
        reliability.importance(model_of(text, p="0.9"), "bi")


def test_a_race_of_orders_gives_the_answers_of_one_order():
    pairs = " | ".join(f"a{at} & b{at}" for at in range(14))
    text = f"structure: atleast(2, {', '.join(f'a{at}' for at in range(14))}) & ({pairs})"
    raced, given = (model_of(text, p="0.3", order=order) for order in ("auto", "appearance"))
    assert (
        only(reliability.info(raced)).summary["nodes"] * 20
        < only(reliability.info(given)).summary["nodes"]
    )
    assert column(reliability.importance(raced), "bi") == approx(
        column(reliability.importance(given), "bi")
    )


def test_a_model_that_no_order_builds_ends_at_a_limit(monkeypatch):
    monkeypatch.setattr(limits, "RACE_NODES", 200_000)
    with pytest.raises(reliability.LimitError, match="no variable order"):
        reliability.availability(model_of(hard_model()))


def test_two_states_written_as_states_give_the_binary_answers():
    written = model_of("defaults: {states: [0.1, 0.9]}\nstructure: min(a, max(b, c))")
    assert reliability.importance(written, "all") == reliability.importance(
        model_of("structure: a & (b | c)", p=0.9), "all"
    )


@pytest.mark.parametrize("states", [(3, 3, 3, 3), (4, 2, 3, 4), (2, 3, 2, 4)])
def test_multi_state_series_parallel_systems(states):
    table = [["0.1"] * (count - 1) + [str(1 - Decimal("0.1") * (count - 1))] for count in states]
    text = random_models.components_text(table) + "blocks: {b: x1 | x2}\nstructure: x0 & b | x3"
    oracle = random_models.Oracle(lambda x: max(min(x[0], max(x[1], x[2])), x[3]), table)
    for row in only(reliability.importance(model_of(text), "bi,fvi")).rows:
        wanted = oracle.measures(row["level"])[int(row["component"][1]), row["state"]]
        assert agrees(row["bi"], wanted["bi"]) and agrees(row["fvi"], wanted["fvi"])


def test_the_roll_up_is_the_expected_loss_of_level():
    model = model_of("defaults: {states: [0.1, 0.2, 0.7]}\nstructure: 2 * a + b")
    assert only(reliability.importance(model)).summary["level_loss"] == approx({"a": 1.8, "b": 0.9})


def test_a_level_that_is_named_but_never_reached():
    model = model_of("levels: [off, on, boost]\nstructure: a & b", p="0.5")
    assert column(reliability.availability(model), "probability") == [0.75, 0.25, 0]


def test_a_negative_level_is_refused():
    with pytest.raises(reliability.InputError, match="can be negative"):
        reliability.availability(model_of("structure: a - b"))


@pytest.mark.usefixtures("engine")
class TestFaultTrees:
    def test_an_event_in_every_cut_set_has_an_infinite_reduction_worth(self):
        assert column(reliability.importance(tree("a & (b | c)"), "rrw"), "rrw") == approx(
            [math.inf, 1.9, 1.9]
        )

    def test_a_tree_of_one_event(self):
        row = first_row(reliability.importance(tree("a"), "mif,raw,fvi"))
        assert row == {"component": "a", "mif": 1, "raw": 10, "fvi": 1}

    def test_a_negated_leaf_at_the_top(self):
        result = only(reliability.importance(tree("~a"), "mif,fvi"))
        assert result.summary["unavailability"] == 0.9
        assert result.rows == [{"component": "a", "mif": -1, "fvi": None}]

    @pytest.mark.parametrize(("top", "chance", "sets"), [("a | ~a", 1, [[]]), ("a & ~a", 0, [])])
    def test_a_constant_top_event(self, top, chance, sets):
        assert first_row(reliability.availability(tree(top)))["unavailability"] == chance
        assert column(reliability.cutsets(tree(top)), "set") == sets

    def test_an_event_that_appears_negated_can_still_have_a_positive_slope(self):
        assert first_row(reliability.importance(tree("a & b | ~a & c & d"), "mif"))[
            "mif"
        ] == approx(0.09)

    def test_xy_or_z_has_two_sets(self):
        assert column(reliability.cutsets(tree("x & y | z")), "set") == [["z"], ["x", "y"]]

    def test_what_if_leaves_the_sets_of_the_rest(self):
        result = only(reliability.cutsets(example("cooling", failed=["pump_c"])))
        assert sorted(row["set"] for row in result.rows) == [
            ["power"],
            ["pump_a"],
            ["pump_b"],
            ["valve"],
        ]
        assert result.summary["unavailability"] == approx(1 - 0.999 * 0.98 * 0.97 * 0.995)


def test_a_probability_is_never_assumed():
    bare = model_of("structure: a & b")
    assert only(reliability.importance(bare)).columns == ("component", "si", "msi")
    with pytest.raises(reliability.InputError, match="no probabilities"):
        reliability.importance(bare, "bi")
    with pytest.raises(reliability.InputError, match="no probability for b"):
        reliability.availability(model_of("components: {a: {p: 0.9}, b: {}}\nstructure: a & b"))
