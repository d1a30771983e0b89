"""Values and a component's data as the expressions of Open-PSA's stochastic layer."""

from decimal import Decimal, localcontext
from fractions import Fraction

from reliability_cli.errors import quoted
from reliability_cli.formats.openpsa.values import TAGS
from reliability_cli.formats.openpsa.writer_xml import TARGET, Tag, definition, tag
from reliability_cli.formats.parsing.writing import Names, refusal
from reliability_cli.model.components import DIMENSIONS, Component
from reliability_cli.model.failure.catalogue import RATE_KEYS
from reliability_cli.model.failure.proof_test import plain_key
from reliability_cli.model.model import Model
from reliability_cli.model.units import FIT, unit_named
from reliability_cli.model.values import periodic_tests
from reliability_cli.model.values.operations import MARKS
from reliability_cli.model.values.value import Step, Value
from reliability_cli.transform.constants import Constants
from reliability_cli.transform.resolve import resolve_data

_BASES = {"hours": "h", "hours-1": "h", "years": "y", "years-1": "y"}
_UNITS = (*_BASES, "bool", "int", "float", "fit", "demands")
_HOURLY_UNITS = {Fraction(1): "hours", Fraction(-1): "hours-1"}  # by the power of time
_LEAVES = ("number", "unit", "parameter", "time", "pi")
_KEYS = (  # these keys of a component's data can be written, and any other is refused
    "p", "q", "rate", "fit", "mttf", "mtbf", "mttr", "test_interval", "first_test",
    "lambda_du", "shape", "scale", "location",
)  # fmt: skip
_FREQUENCY_DIGITS = 17  # all of a double's
_EXACT_DIGITS = 800  # 1 − x, for any x that a file can have


def number(value: Decimal | int) -> Tag:
    with localcontext(prec=_EXACT_DIGITS):
        value = Decimal(value).normalize()
    is_short = -5 < value.adjusted() < 10
    return tag("float", value=f"{value:f}" if is_short else f"{value:e}")


class Values:
    """It writes the values of one model, with the model's parameters under `names`."""

    def __init__(self, model: Model, names: Names, notes: list[str]) -> None:
        self._model, self._names, self._notes = model, names, notes
        self.constants = Constants(model.parameters, model.time_unit)
        trees = resolve_data(model).event_trees
        self._yearly = {initiator: tree.frequency for initiator, tree in trees.items()}
        self._frequencies = {self._yearly_parameter(initiator) for initiator in trees}
        self._added: list[Tag] = []
        declares_years = any(
            _BASES.get(parameter.unit) == "y" and name not in self._frequencies
            for name, parameter in model.parameters.items()
        )
        # Only a model that came from Open-PSA has such values, and it stays in its own unit.
        self._unit = model.time_unit if declares_years or _uses_mission_time(model) else "h"
        is_unsaid = self._unit == "y" and not declares_years
        self._time = tag("system-mission-time", unit="years" if is_unsaid else "")

    def frequency(self, initiator: str) -> Tag:
        """Return a reference to a parameter that gives the frequency for a year."""
        if name := self._yearly_parameter(initiator):
            return tag("parameter", name=self._names[name])
        name, value = self._names.new(f"{initiator}_frequency"), self._yearly[initiator]
        assert value is not None
        if all(step.operation in ("number", "unit", "mul", "div") for step in value.steps):
            with localcontext(prec=_FREQUENCY_DIGITS):  # 1.2, and not 1.2 / 8760 · 8760
                value = Value.of(+self.constants.number(value.steps))
        self._added.append(
            tag("define-parameter", self.expression(value), name=name, unit="years-1")
        )
        return tag("parameter", name=name)

    def _yearly_parameter(self, initiator: str) -> str:
        match self._yearly[initiator]:
            case Value(steps=[Step(operation="parameter", name=name)]):
                return name if self._model.parameters[name].unit in ("", "years-1") else ""
        return ""

    def parameters(self) -> list[Tag]:
        """Define the parameters. Call this after `frequency`, which may add some."""
        return [*map(self._parameter, self._model.parameters), *self._added]

    def _parameter(self, name: str) -> Tag:
        value, unit, description = self._model.parameters[name]
        dimension = self.constants.dimension(value)
        # A reader takes the file's unit of time from those of its parameters.
        is_foreign = _BASES.get(unit, self._unit) != self._unit and name not in self._frequencies
        if is_foreign or unit not in ("", *_UNITS):
            self._notes.append(f"the unit {quoted(unit)}, which has no effect, is left out")
            unit = ""
        elif not unit and self._model.time_unit == "h" and not dimension.is_open:
            unit = _HOURLY_UNITS.get(dimension.power, "")
        body = self.expression(value)
        return definition("parameter", self._names[name], name, description, body, unit=unit)

    def expression(self, value: Value) -> Tag:
        stack: list[Tag] = []
        for step in value.steps:
            if step.operation == "value-histogram":
                what = "a histogram of values so that other tools read it as one"
                raise refusal(TARGET, what, "replace it by its mean, or by weights", value.place)
            if step.operation not in (*TAGS, *MARKS, *_LEAVES, periodic_tests.WITH_DURATIONS):
                what = f"a {step.operation.replace('-deviate', ' distribution')}"
                raise refusal(TARGET, what, "use another, or write YAML", value.place)
            first = len(stack) - step.arity
            stack[first:] = [self._step(step, stack[first:])]
        return stack[0]

    def _step(self, step: Step, operands: list[Tag]) -> Tag:
        match step.operation:
            case "number" | "unit":
                return number(step.number)
            case mark if mark in MARKS:
                return operands[0]
            case "parameter":
                return tag("parameter", name=self._names[step.name])
            case "time":
                return self._time
            case periodic_tests.WITH_DURATIONS:
                return tag("periodic-test", *operands)
            case "histogram":
                bins = (tag("bin", *pair) for pair in zip(operands[1::2], operands[2::2]))
                return tag("histogram", operands[0], *bins)
            case "switch":
                cases = (tag("case", *pair) for pair in zip(operands[:-1:2], operands[1::2]))
                return tag("switch", *cases, operands[-1])
            case "add" | "sub" | "mul" | "div" | "min" | "max" | "mean" if len(operands) == 1:
                return operands[0]
            case "mul" | "div":
                return _scaled(step.operation, *operands)
        return tag(step.operation, *operands)

    def probability(self, component: Component) -> Tag | None:
        """Return the probability that a component is failed at the mission time."""
        data = dict(component.data) or dict(zip("qp", component.state_probabilities))
        if not data:
            return None
        if "frequency" in data:
            return self._initiator(component)
        _check_data(component)
        if "p" in data and "q" in data:  # the smaller has the digits
            p, q = (self.constants.number(data[key].steps) for key in "pq")
            del data["q" if p < q else "p"]
        if "q" in data:
            return self.expression(data["q"])
        if "p" not in data:
            return self._lifetime(component)
        p_literal = data["p"].literal
        if p_literal is None:
            return tag("sub", number(1), self.expression(data["p"]))
        with localcontext(prec=_EXACT_DIGITS):
            return number(1 - p_literal)

    def _initiator(self, component: Component) -> Tag:
        """Write an FTREX initiator as the probability that it also stands for, or refuse it."""
        system = resolve_data(self._model)
        variable = system.variables[system.index(component.name)]
        if "q" not in variable.written.data:
            what = f"the `frequency` of {quoted(component.name)}, an initiator in a fault tree"
            raise refusal(TARGET, what, "write YAML", component.place)
        self._notes.append(
            "a fault tree has no initiators there, so they are basic events, and the top events "
            "lose their frequencies; YAML keeps them"
        )
        return self.expression(variable.written.data["q"])

    def _lifetime(self, component: Component) -> Tag:
        data = {key: self._in_unit(key, value) for key, value in component.data.items()}
        if component.distribution == "weibull":
            location = data.get("location", number(0))
            return tag("Weibull", data["scale"], data["shape"], location, self._time)
        (key,) = data.keys() & RATE_KEYS
        rate = data[key] if DIMENSIONS[key] == -1 else tag("div", number(1), data[key])
        repair = [tag("div", number(1), data["mttr"])] if "mttr" in data else []
        if interval := data.get("test_interval"):
            first = data.get("first_test", interval)
            return tag("periodic-test", rate, *repair, interval, first, self._time)
        if not repair:
            return tag("exponential", rate, self._time)
        self._notes.append(
            "repair is written as GLM, which needs `time=`; a long time gives the long run"
        )
        return tag("GLM", number(0), rate, *repair, self._time)

    def _in_unit(self, key: str, value: Value) -> Tag:
        if key == "fit" and not self.constants.dimension(value).power:
            return _scaled("mul", self.expression(value), number(FIT.size_in(self._unit)))
        expression = self.expression(self.constants.in_standard_unit(key, value))
        model_unit = unit_named(self._model.time_unit)
        if key not in DIMENSIONS or model_unit is None or model_unit.symbol == self._unit:
            return expression
        self._notes.append(
            "the file is in hours, and so is a `time=` with no unit; "
            f"its parameters stay in {model_unit.symbol}"
        )
        operation = "mul" if DIMENSIONS[key] == 1 else "div"
        return _scaled(operation, expression, number(model_unit.size_in(self._unit)))


def _uses_mission_time(model: Model) -> bool:
    values = [parameter.value for parameter in model.parameters.values()]
    for component in model.components:
        values += component.data.values()
    for tree in model.event_trees.values():
        values += [factor for path in tree.paths for factor in path.factors]
    return any(step.operation == "time" for value in values for step in value.steps)


def _check_data(component: Component) -> None:
    """Refuse whatever is not known to be written, so that nothing is dropped."""
    name = quoted(component.name)
    if component.distribution not in ("", "exponential", "weibull"):
        hint = "give it a constant rate or a Weibull lifetime, or write YAML"
        raise refusal(
            TARGET, f"the {component.distribution} lifetime of {name}", hint, component.place
        )
    for key in component.data:
        if key != plain_key(key):
            what = f"the common cause {name}, whose members differ in `first_test`"
            raise refusal(TARGET, what, "write YAML", component.place)
        if key not in _KEYS:
            raise refusal(TARGET, f"the `{key}` of {name}", "write YAML", component.place)


def _scaled(operation: str, first: Tag, *others: Tag) -> Tag:
    """Multiply or divide, but leave out the factors of 1 that units leave."""
    factors = [factor for factor in others if factor != number(1)]
    if operation == "mul" and factors and first == number(1):
        first = factors.pop(0)
    return tag(operation, first, *factors) if factors else first
