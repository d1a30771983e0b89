"""A model keeps what its file says, and resolving it is a step of its own."""

import gc
import pickle
import weakref
from dataclasses import replace
from decimal import Decimal

import pytest

import reliability_cli as reliability
from reliability_cli.engine.builders import compilation
from reliability_cli.model.structure_function import Kind
from reliability_cli.model.values.value import Parameter, Value
from reliability_cli.transform import resolve as resolving
from reliability_cli.transform.resolve import resolve
from tests.engine.checks import spy
from tests.helpers import example, first_row, model_of

TREE = """<opsa-mef><label>Cooling</label>
<define-fault-tree name="t">
<define-gate name="top"><label>No flow</label>
  <or><event name="a"/><and><event name="b"/><event name="out"/></and></or></define-gate>
<define-basic-event name="a"><label>Pump
  stops</label><mul><parameter name="x"/><float value="2"/></mul></define-basic-event>
<define-basic-event name="b"><float value="0.5"/></define-basic-event>
<define-house-event name="out"><label>Under repair</label><constant value="false"/>
</define-house-event>
<define-parameter name="x" unit="demands"><label>Generic</label>
  <uniform-deviate><float value="0"/><float value="0.1"/></uniform-deviate></define-parameter>
</define-fault-tree></opsa-mef>"""


def unavailability(model):
    return first_row(reliability.availability(model))["unavailability"]


def test_nothing_is_folded_or_dropped():
    model = model_of(TREE, "xml")
    (x,) = model.parameters.values()
    assert [step.operation for step in x.value.steps] == ["number", "number", "uniform-deviate"]
    assert (x.unit, x.description, model.description) == ("demands", "Generic", "Cooling")
    assert [step.name for step in model.components[0].data["q"].steps] == ["x", "", ""]
    assert model.components[0].description == "Pump stops"
    assert model.house_events == {"out": False}
    assert model.descriptions == {"top": "No flow", "out": "Under repair"}
    assert unavailability(model) == 0.1


def test_yaml_data_stay_as_they_were_typed():
    model = model_of("components: {a: {q: 5%, description: Pump}}\nstructure: a", failed=["a"])
    assert (model.components[0].data["q"].text, model.components[0].description) == ("5%", "Pump")
    assert unavailability(model) == 1


def test_a_change_of_data_reuses_the_diagram(monkeypatch):
    builds, model = spy(monkeypatch, compilation, "SystemDiagram"), model_of(TREE, "xml")
    changed = replace(model, parameters={"x": Parameter(Value.of(Decimal("0.2")))})
    pinned = replace(model, scenario=replace(model.scenario, what_if=(("a", 0),)))
    assert [unavailability(each) for each in (model, changed, pinned)] == [0.1, 0.4, 1]
    assert len(builds) == 1
    assert unavailability(replace(model, house_events={"out": True})) == 0.55
    assert len(builds) == 2


def test_a_diagram_dies_with_its_models():
    model = example("bridge")
    diagram = weakref.ref(compilation.diagrams(resolve(model).structure_function)[0])
    assert diagram() is not None
    del model
    gc.collect()
    assert diagram() is None


def test_a_model_can_be_sent_to_another_process():
    assert unavailability(pickle.loads(pickle.dumps(model_of(TREE, "xml")))) == 0.1


@pytest.mark.parametrize("inputs", [None, "01"])
@pytest.mark.parametrize("command", ["info", "availability", "importance", "dpld", "curve"])
def test_inputs_are_told_from_components_by_kind(monkeypatch, command, inputs):
    def answer():
        model = example("half_adder", fault="stuck-at-0", rate=0.01, inputs=inputs)
        options = {"info": {}, "curve": {}, "importance": {"measures": "all", "time": 9}}
        (result,) = getattr(reliability, command)(model, **options.get(command, {"time": 9}))
        return resolve(model).variables[0].kind, result.summary, result.rows

    kind, summary, rows = answer()
    original = resolving.variables_of
    monkeypatch.setattr(
        resolving,
        "variables_of",
        lambda *given: tuple(
            sorted(original(*given), key=lambda each: each.kind is not Kind.INPUT)
        ),
    )
    other_kind, other_summary, other_rows = answer()
    assert (kind, other_kind) == (Kind.COMPONENT, Kind.INPUT)
    assert str(other_summary) == str(summary)
    assert other_rows == rows


def test_parameters_in_a_loop_are_refused():
    looped = TREE.replace('<float value="0.1"/>', '<parameter name="x"/>')
    with pytest.raises(reliability.InputError, match="line 11: the parameter 'x' is in a loop"):
        model_of(looped, "xml")
