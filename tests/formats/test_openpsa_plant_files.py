"""What plant models in Open-PSA hold beside the usual: units, wrappers and loose ends."""

import pytest
from pytest import approx

import reliability_cli as reliability
from tests.helpers import first_row, model_of, only

FAILS = '<basic-event name="valve"/>'
DATA = """
<define-basic-event name="valve"><float value="0.01"/></define-basic-event>
<define-basic-event name="a"><float value="0.1"/></define-basic-event>
<define-basic-event name="b"><float value="0.2"/></define-basic-event>
<define-house-event name="h"><constant value="false"/></define-house-event>"""
STRAY = '<define-gate name="old"><or><gate name="gone"/><event name="a"/></or></define-gate>'
SET = '<set-house-event name="h"><constant value="{}"/></set-house-event>'


def xml(content, **options):
    return model_of(f"<opsa-mef>{content}{DATA}</opsa-mef>", "xml", **options)


def leak(frequency='<float value="0.2"/>', more="", formula=FAILS, state="failure"):
    return xml(f"""{more}
<define-initiating-event name="leak" event-tree="T">{frequency}</define-initiating-event>
<define-event-tree name="T"><define-functional-event name="F"/><define-sequence name="bad"/>
<initial-state><fork functional-event="F"><path state="{state}">
<collect-formula>{formula}</collect-formula><sequence name="bad"/>
</path></fork></initial-state></define-event-tree>""")


def parameter(unit, value='<float value="1e-5"/>', name="f"):
    return f'<define-parameter name="{name}" unit="{unit}">{value}</define-parameter>'


def sequences(model):
    return only(reliability.sequences(model))


def unavailability(model):
    return first_row(reliability.availability(model))["unavailability"]


TWICE = '<mul><float value="2"/><parameter name="f"/></mul>'


@pytest.mark.parametrize(
    ("frequency", "more", "yearly"),
    [
        ('<frequency><float value="3"/></frequency>', "", 3),
        ('<frequency unit="hours-1"><float value="1e-5"/></frequency>', "", 0.0876),
        ('<float value="1e-5" unit="hours-1"/>', "", 0.0876),
        ('<parameter name="f" unit="hours-1"/>', parameter(""), 0.0876),
        ('<parameter name="f"/>', parameter("hours-1"), 0.0876),
        (TWICE, parameter("hours-1"), 0.1752),
        (TWICE, parameter("years-1"), 2e-5),
        (TWICE, parameter("fit", '<float value="500"/>'), 0.00876),
        ('<parameter name="g"/>', parameter("hours-1") + parameter("", TWICE, "g"), 0.1752),
    ],
)
@pytest.mark.parametrize("target", [None, "open-psa", "yaml"])
def test_a_frequency_keeps_its_unit(frequency, more, yearly, target):
    model = leak(frequency, more)
    assert not sequences(model).warnings
    if target:
        text = only(reliability.convert(model, to=target)).text
        model = model_of(text, "yaml" if target == "yaml" else "xml")
    assert sequences(model).summary["frequency"] == approx(yearly * 0.01, rel=1e-12)


def test_an_undefined_gate_is_an_error_only_where_it_is_needed():
    model = leak(more=STRAY)
    assert sequences(model).summary["frequency"] == approx(0.002)
    assert "'gone' is not defined" in sequences(model).warnings[0].cause
    needs_it = leak(more=STRAY, formula='<gate name="old"/>')
    for analysis in (reliability.availability, reliability.cutsets, reliability.importance):
        with pytest.raises(reliability.InputError, match="line 1: the gate 'gone' is not defined"):
            analysis(model)
    with pytest.raises(reliability.InputError, match="'gone' is not defined"):
        sequences(needs_it)
    with pytest.raises(reliability.InputError, match="undefined gates"):
        reliability.convert(model, to="open-psa")


def test_a_constant_can_shut_an_undefined_gate_out():
    tree = """<define-gate name="top"><or><event name="a"/>
    <and><event name="h"/><gate name="gone"/></and></or></define-gate>"""
    assert unavailability(xml(tree)) == approx(0.1)
    assert unavailability(xml(STRAY, working=["gone"])) == approx(0.1)
    with pytest.raises(reliability.InputError, match="'gone' is not defined"):
        unavailability(xml(tree, set={"h": True}))


def phases(instructions, rule=""):
    return xml(f"""<define-rule name="r">{rule}</define-rule>
<define-alignment name="year"><define-phase name="run" time-fraction="0.9"/>
<define-phase name="stop" time-fraction="0.1">{instructions}</define-phase></define-alignment>
<define-gate name="top"><or><event name="a"/><event name="h"/></or></define-gate>""")


def test_a_phase_runs_rules_and_blocks_in_their_order():
    on, off = SET.format("true"), SET.format("false")
    assert unavailability(phases(f'{off}<block><rule name="r"/></block>', on)) == approx(0.19)
    assert unavailability(phases(f'<rule name="r"/><block>{off}</block>', on)) == approx(0.1)
    with pytest.raises(reliability.InputError, match="leads back to itself"):
        phases('<rule name="r"/>', '<rule name="r"/>')
    with pytest.raises(reliability.InputError, match="<collect-formula> is not supported in a"):
        phases('<rule name="r"/>', f"<collect-formula>{FAILS}</collect-formula>")


def test_a_substitution_adds_all_its_targets():
    model = xml(f"""<define-gate name="top">{FAILS}</define-gate>
<define-substitution><hypothesis>{FAILS}</hypothesis>
<target><basic-event name="a"/><basic-event name="b"/></target></define-substitution>""")
    assert unavailability(model) == approx(0.01 * 0.1 * 0.2)


def test_a_fork_that_lacks_its_failure_gets_a_note():
    (note,) = leak(formula=f"<not>{FAILS}</not>", state="Success").notes
    assert "no path for its failure" in note
    assert not leak().notes


@pytest.mark.parametrize(
    ("data", "message"),
    [
        ("{frequency: 0.1}", "the `frequency` of 'a'"),
        ("{rate: 1e-3, age: 3}", "the `age` of 'a'"),
        ("{q: wide}", "a loguniform distribution"),
    ],
)
def test_the_writer_refuses_by_name_what_it_cannot_write(data, message):
    wide = "{distribution: loguniform, low: 0.01, high: 0.1}" if "wide" in data else "0.1"
    text = f"parameters: {{wide: {wide}}}\ncomponents: {{a: {data}}}\n"
    model = model_of(text + "fault_tree: {top: top, gates: {top: a}}")
    with pytest.raises(reliability.InputError, match=message):
        reliability.convert(model, to="open-psa")


def test_the_writer_keeps_a_common_cause_of_copies():
    model = model_of("components: {a: {q: 0.1, count: 2, common_cause: 10%}}\nstructure: a[1]|a[2]")
    converted = model_of(only(reliability.convert(model, to="open-psa")).text, "xml")
    assert unavailability(converted) == approx(0.01 + 0.99 * 0.09**2)


def test_small_initiators_of_ftrex_are_written_as_basic_events():
    model = model_of("T * I A\nENDTREE\nIMPORT\n0.5 I I\n0.1 A", "ftp")
    result = only(reliability.convert(model, to="open-psa"))
    assert unavailability(model_of(result.text, "xml")) == approx(0.05)
    assert any("lose their frequencies" in note for note in result.notes)
