"""Pictures of standby groups, ride-through and dynamic gates."""

import reliability_cli as reliability
from reliability_cli.results.sheet import Symbol, Text
from tests.formats.test_dynamic_trees import tree
from tests.helpers import model_of
from tests.transform.test_dynamics import REPAIRED, SITE


def lettering(model):
    (result,) = reliability.draw(model, measure="none")
    shapes = []
    for sheet in result.presentation.sheets:
        for part in sheet.parts:
            shapes += part.shapes if isinstance(part, Symbol) else [part]
    return " ".join(shape.text for shape in shapes if isinstance(shape, Text)), result.text


def test_a_block_diagram_has_switches_a_ride_through_and_crews():
    sheet, dot = lettering(model_of(SITE))
    for words in ("2/3", "At a switch", "Ride-through 0.166667 h", "crews, not drawn: shop"):
        assert words in sheet
    assert "STANDBY 2 of 3" in dot
    assert "Ride-through" in dot


def test_a_group_that_the_structure_does_not_name_is_in_the_key():
    sheet, dot = lettering(model_of(REPAIRED + "standby: {g: {members: [a, b]}}\nstructure: a | b"))
    assert "Standby groups, not drawn: g." in sheet
    assert "Standby groups, not drawn: g." in dot


def test_a_tree_has_the_constraints_that_touch_it():
    model = tree("t pand s g; s wsp a b; g por c d; f pdep=0.3 c a; q seq a b; m mutex b d;")
    sheet, dot = lettering(model)
    for word in ("SPARE", "FDEP", "SEQ", "MUTEX", "0.3"):
        assert word in sheet
        assert word in dot
    assert "AND with a bar" in sheet
    assert "OR with a bar" in sheet
    apart, _ = lettering(reliability.load(tree("t or g c; g and a b; f fdep d c;"), function="g"))
    assert "FDEP" not in apart
