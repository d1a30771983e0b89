"""Open-PSA as other tools write it, and the slips that get a warning."""

import math

import pytest
from pytest import approx

import reliability_cli as reliability
from tests.formats.test_openpsa import TIME, A, B, C, document, events, numbers, top_event
from tests.helpers import model_of, only
from tests.transform.test_values import xml

DATA = events(numbers(0.1))
STANDARD_BINS = [(170, 0.7e-4), (200, 1.1e-4), (210, 1.3e-4), (230, 1e-4), (280, 0.5e-4)]
HISTOGRAM = xml("histogram", 100, *(xml("bin", *each) for each in STANDARD_BINS))


def gate(name, formula):
    return f'<define-gate name="{name}">{formula}</define-gate>'


def parameter(name, unit, value=1e-3):
    return f'<define-parameter name="{name}" unit="{unit}">{numbers(value)}</define-parameter>'


def warnings_of(text, **options):
    return [str(each) for each in reliability.info(model_of(text, "xml", **options))[0].warnings]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (f"<!DOCTYPE open-psa><open-psa>{gate('g', A)}{DATA}</open-psa>", 0.1),
        (document(f"<and>{A}<true/><not><false/></not></and>", DATA), 0.1),
        (
            document(
                f'<and>{A}<event name="h"/></and>',
                DATA + '<define-house-event name="h"><true/></define-house-event>',
            ),
            0.1,
        ),
        (document(A, events(xml("ite", "<false/>", 0.5, 0.3))), 0.3),
        ("<!DOCTYPE a><!-- R&D; -->" + document(A, f"{DATA}<label><![CDATA[&x;]]></label>"), 0.1),
        (document('<event name=" a " type=" basic-event "/>', DATA), 0.1),
        (document(A, events(xml("exponential", 0.1, 0.01, 0.03, 100))), 0.25 - 0.15 * math.exp(-4)),
        (
            f'<opsa-mef><define-component name="o" role="private">{DATA}'
            f'<define-component name="i">{gate("g", B)}</define-component>'
            "</define-component></opsa-mef>",
            0.2,
        ),
    ],
)
def test_what_other_tools_write(text, expected):
    assert top_event(model_of(text, "xml")) == approx(expected, rel=1e-12)
    assert warnings_of(text) == []


def test_an_entity_after_a_comment_is_still_refused():
    with pytest.raises(reliability.InputError, match="line 2: the entity &e; is never"):
        model_of(
            "<!DOCTYPE a SYSTEM 'a'><!-- &c; -->" + document(A, events(numbers("1&e;"))), "xml"
        )


def test_events_need_no_definition():
    text = document(f'<or>{A}<and>{B}<basic-event name="c"/></and></or>', "")
    assert top_event(model_of(text, "xml", q=0.1)) == approx(0.109)
    assert warnings_of(text) == []


@pytest.mark.parametrize(
    ("formula", "message"),
    [
        ('<gate name="ghost"/>', "the gate 'ghost' is not defined"),
        ('<house-event name="h"/>', "the house-event 'h' is not defined"),
        ('<event name="t.x"/>', "the event 't.x' is not defined"),
        (A, "'a' is private to its container. Refer to it as 'o.a'"),
    ],
)
def test_what_is_not_taken_for_a_new_event(formula, message):
    private = f'<define-component name="o" role="private">{DATA}</define-component>'
    with pytest.raises(reliability.InputError, match=message):
        reliability.cutsets(model_of(document(formula, private), "xml"))


def test_files_are_merged_or_included(tmp_path):
    tree, data, both = (tmp_path / f"{name}.xml" for name in ("tree", "data", "both"))
    tree.write_text(document(f"<and>{A}{B}</and>", ""))
    data.write_text(f"<model-data>{DATA}</model-data>")
    both.write_text('<open-psa><include file="tree.xml"/><include file="data.xml"/></open-psa>')
    for first, *others in ([tree, data], [data, tree], [both], [data, both, tree]):
        model = reliability.load(first, merge=others)
        assert (top_event(model), model.warnings) == (approx(0.02), ())
    both.write_text(f"<opsa-mef>{DATA}</opsa-mef>")
    with pytest.raises(reliability.InputError, match=r"both.xml.*first on line 1 of .*data.xml"):
        reliability.load(tree, merge=[data, both])
    both.write_text("<opsa-mef>\n\n" + gate("a", '<gate name="top"/>') + "</opsa-mef>")
    with pytest.raises(reliability.InputError, match=r"both.xml, line 3: .* loop"):
        reliability.load(tree, merge=[both])
    for name in ("../data.xml", "..\\data.xml"):
        both.write_text(f'<opsa-mef><include file="{name}"/></opsa-mef>')
        with pytest.raises(reliability.InputError, match="outside the model's folder"):
            reliability.load(both)


def test_the_standards_histogram():
    text = document(A, events(xml("exponential", HISTOGRAM, TIME)))
    (warning,) = warnings_of(text)
    assert "SCRAM (mean 198.261)" in warning
    assert "values (mean 7.77778e-05)" in warning
    assert "`histogram=values`" in warning
    as_values = -math.expm1(-1000 * 0.014 / 180)
    assert round(as_values, 4) == 0.0748
    for choice, expected in ((None, 1), ("weights", 1), ("values", as_values)):
        model = model_of(text, "xml", histogram=choice)
        assert top_event(model, time=1000) == approx(expected, rel=1e-12)
        assert bool(model.warnings) == (choice is None)


def test_weights_that_give_no_probability_name_the_other_reading():
    with pytest.raises(reliability.InputError, match="`histogram=values`"):
        model_of(document(A, events(HISTOGRAM)), "xml")


@pytest.mark.parametrize(
    ("expression", "words"),
    [
        (xml("beta-deviate", -1, -3), "shapes must be positive"),
        (xml("gamma-deviate", -2, -0.1), "must be positive"),
        (xml("uniform-deviate", 0.3, xml("div", 1, 10)), "lower bound is above"),
        (xml("normal-deviate", 0.1, -0.01), "deviation is negative"),
        (xml("lognormal-deviate", 0.1, 0.95, 3), "error factor is below 1"),
        (xml("lognormal-deviate", 0.1, 3, 95), "level is not between"),
        (xml("lognormal-deviate", 0, 3, 0.95), "mean is not positive"),
        (xml("lognormal-deviate", -3, -1), "σ is negative"),
        (xml("histogram", 0, xml("bin", 0.5, 1), xml("bin", 0.2, 1)), "do not rise"),
        (xml("histogram", 0, xml("bin", 0.1, -1), xml("bin", 0.2, 3)), "weight is negative"),
        (xml("exponential", 50000, TIME), "looks like a time"),
        (xml("GLM", 0, 0.1, 1e-4, TIME), "faster than it is repaired"),
        (xml("Weibull", 2, 5000, 0, TIME), "larger than its scale"),
        (xml("Weibull", 5000, 2, TIME, 0), "mission time in the wrong place"),
        ('<int value="0.5"/>', "not whole"),
        ("0.1", "the text '0.1' of 'a' is ignored"),
        (f"<mul>2{numbers(0.1)}</mul>", "the text '2' inside <mul>"),
        (f'<float value="0.1">{numbers(0.2)}</float>', "<float> inside <float>"),
    ],
)
def test_slips_in_values(expression, words):
    (warning,) = warnings_of(document(A, events(expression)), histogram="weights")
    assert "line 2" in warning
    assert words in warning


@pytest.mark.parametrize(
    "expression",
    [
        xml("uniform-deviate", 0.1, 0.1),
        xml("lognormal-deviate", 0.1, 1, 0.95),
        xml("exponential", TIME, 1e-3),
        xml("GLM", 0, 1e-3, 0, TIME),
        xml("Weibull", 5000, 2, 0, TIME),
    ],
)
def test_sound_values_get_no_warning(expression):
    assert warnings_of(document(A, events(expression))) == []


RATE = events(xml("exponential", '<parameter name="r"/>', TIME))


@pytest.mark.parametrize(
    ("formula", "data", "words"),
    [
        (f'<atleast min="2">{A}{A}{B}</atleast>', DATA, "counts a more than once"),
        (f'<cardinality min="1" max="2">{A}{B}{B}</cardinality>', DATA, "counts b more"),
        (f"<xor>{A}{B}{A}</xor>", DATA, "counts a more"),
        (f'<iff>{A}{C}<basic-event name="a"/></iff>', DATA, "counts a more"),
        (f'<and>{C}<atleast min="0">{A}{B}</atleast></and>', DATA, "always true"),
        ('<basic-event name="g"/>', DATA + gate("g", A), "'g' is a gate, not a basic-event"),
        (f'<or>{A}<event name="h"/></or>', DATA + '<define-house-event name="h"/>', "it is false"),
        (f'<or>{A}<event name="pumsp"/></or>', DATA + gate("pumps", B), "Did you mean 'pumps'?"),
        (f'<or>{A}<event name="pumsp"/></or>', gate("pumps", B), "Did you mean 'pumps'?"),
        (f'<or>{A}<event name="A"/></or>', "", "Did you mean 'a'?"),
        (f'<or>{A}<event name="zz"/></or>', DATA, "'zz' is never defined"),
        (A, '<define-basic-event name="a" value="0.1"/>', "attribute 'value' of 'a' is ignored"),
        (A, '<define-basic-event name="a" role="Private"/>', "read as public"),
        (A, RATE + parameter("r", "fit"), "1e9 times too large"),
        (A, RATE + parameter("r", "hours"), "argument 1 of <exponential> cannot be in hours"),
        (A, RATE + parameter("r", "per-day"), "'per-day' is unknown"),
        (A, RATE + parameter("r", "years-1") + parameter("t", " hours "), "are mixed"),
    ],
)
def test_slips_in_trees(formula, data, words):
    (warning,) = warnings_of(document(formula, data))
    assert words in warning


def test_one_unit_throughout_and_names_that_differ_in_a_digit_are_ordinary():
    model = model_of(document(A, RATE + parameter("r", "years-1")), "xml")
    assert only(reliability.info(model)).warnings == []
    assert "years" in model.notes[0]
    assert warnings_of(document('<event name="train1"/>', gate("train2", B))) == []
    assert warnings_of(document('<event name="tops"/>', "")) == []
