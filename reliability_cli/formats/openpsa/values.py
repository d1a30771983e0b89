"""Open-PSA's stochastic layer: expressions, kept as they are written."""

from collections.abc import Callable
from decimal import Decimal

from reliability_cli.errors import InputError, Place, quoted, suggestion
from reliability_cli.formats.openpsa import histograms
from reliability_cli.formats.openpsa.scope import Definition, Scopes
from reliability_cli.formats.parsing import numbers
from reliability_cli.formats.parsing.source import Reading
from reliability_cli.formats.parsing.xml_tree import Element, post_order
from reliability_cli.model.components import Component
from reliability_cli.model.values.deviates import DEVIATES
from reliability_cli.model.values.operations import OPERATIONS
from reliability_cli.model.values.periodic_tests import WITH_DURATIONS
from reliability_cli.model.values.value import Parameter, Step, Value

_PAIRS = ("case", "bin")  # their two children count as arguments of the parent
_TESTS = ("test-initiating-event", "test-functional-event")
_LEAVES = {"system-mission-time": "time", "mission-time": "time", "pi": "pi"}
# The standard has these operations. A model may have others, which are neither read nor written.
TAGS = (
    "neg", "add", "sub", "mul", "div", "abs", "exp", "log", "log10", "sqrt", "pow", "mod",
    "ceil", "floor", "min", "max", "mean", "cos", "sin", "tan", "acos", "asin", "atan",
    "cosh", "sinh", "tanh", "not", "and", "or", "eq", "df", "lt", "gt", "leq", "geq", "ite",
    "switch", "exponential", "GLM", "Weibull", "periodic-test", "uniform-deviate",
    "normal-deviate", "lognormal-deviate", "gamma-deviate", "beta-deviate", "histogram",
)  # fmt: skip
_TRUTH = {"true": True, "1": True, "false": False, "0": False}


def truth(element: Element) -> bool:
    is_bare = element.tag in ("true", "false") and "value" not in element.attributes
    text = element.tag if is_bare else element.require("value").lower()
    if text not in _TRUTH:
        raise element.error(f"{quoted(text)} is not a truth value", "write true or false")
    return _TRUTH[text]


def basic_event(definition: Definition, scopes: Scopes, reading: Reading) -> Component:
    name, body = definition.name, definition.body()
    data = {}
    if body is not None and body.tag == "float":
        data["q"] = Value((_step(body, 0),), body.get("value"), body.place)
        if body.children or body.text:
            _warn_of_content(body, reading)
    elif body is not None:
        data["q"] = value(body, definition.scope, scopes, reading, is_probability=True)
    place = Place(definition.element.path, definition.element.line)
    return Component(name, data, description=definition.label, place=place)


def parameter(definition: Definition, scopes: Scopes, reading: Reading) -> Parameter:
    body = definition.body()
    if body is None:
        cause = f"the parameter {quoted(definition.name)} has no value"
        raise definition.element.error(cause, 'add <float value="…"/>')
    unit = definition.element.get("unit")
    return Parameter(value(body, definition.scope, scopes, reading), unit, definition.label)


def value(
    expression: Element,
    scope: str,
    scopes: Scopes,
    reading: Reading,
    is_probability: bool = False,
    test: Callable[[Element], bool] | None = None,
) -> Value:
    """Read an expression. In an event tree, `test` answers the tests of events on this path."""
    steps: list[Step] = []
    for element in post_order(expression):
        if element.text:
            _warn_of_content(element, reading)
        if element.tag == "parameter":
            steps.append(_reference(element, scopes.find(element, scope)))
        elif element.tag in _TESTS and test:
            steps.append(Step("number", 0, Decimal(test(element))))
        elif element.tag not in _PAIRS:
            arity = sum(2 if child.tag in _PAIRS else 1 for child in element.children)
            step = _step(element, arity)
            if element.tag == "histogram":
                gives_probability = is_probability and element is expression
                chosen = histograms.operation(element, steps[-arity:], gives_probability, reading)
                step = Step(chosen, step.arity)
            elif element.tag == "int" and step.number != int(step.number):
                cause = f"the <int> {element.get('value')} is not whole, and is not rounded"
                reading.warn(cause, "write it as a <float>", element.line, element.path)
            steps.append(step)
        elif (
            len(element.children) != 2
            or element is expression
            or any(child.tag in _PAIRS for child in element.children)
        ):
            raise element.error(f"<{element.tag}> is malformed", "give it two expressions")
    return Value(tuple(steps), "", Place(expression.path, expression.line))


def drawn_once(expression: Value, name: str, parameters: dict[str, Parameter]) -> Value:
    """A value with a deviate becomes a parameter, so that one draw serves all that use it."""
    if not any(step.operation in DEVIATES for step in expression.steps):
        return expression
    return added(Parameter(expression), name, parameters)


def added(parameter: Parameter, name: str, parameters: dict[str, Parameter]) -> Value:
    """Add a parameter under a name that is free, and return a reference to it."""
    while name in parameters:
        name += "_"
    parameters[name] = parameter
    return Value((Step("parameter", name=name),), "", parameter.value.place)


def _warn_of_content(element: Element, reading: Reading) -> None:
    what = f"the text {quoted(element.text)}" if element.text else f"<{element.children[0].tag}>"
    hint = 'remove it, or write it as an argument, such as <float value="…"/>'
    reading.warn(f"{what} inside <{element.tag}> is ignored", hint, element.line, element.path)


def _reference(reference: Element, definition: Definition) -> Step:
    expected, declared = reference.get("unit"), definition.element.get("unit")
    if expected and declared and expected != declared:
        cause = f"the parameter {quoted(definition.name)} is in {declared}, not {expected}"
        raise reference.error(cause, "convert the value: units are not converted")
    if reference.children:
        cause = f"the reference to the parameter {quoted(definition.name)} holds an expression"
        raise reference.error(cause, "give its value in <define-parameter>")
    return Step("parameter", name=definition.name)


def _step(element: Element, arity: int) -> Step:
    tag = element.tag
    if tag in ("float", "int") and not arity:
        try:
            return Step("number", 0, numbers.number(element.require("value"), f"the <{tag}>"))
        except InputError as error:
            error.locate(element.path, element.line)
            raise
    if tag in ("bool", "true", "false") and not arity:
        return Step("number", 0, Decimal(truth(element)))
    if tag in _LEAVES and arity:
        raise element.error(f"<{tag}> cannot take {arity} arguments", "give it none")
    if tag in _LEAVES:
        return Step(_LEAVES[tag])
    if tag in _TESTS:
        cause = f"<{tag}> is not supported outside an event tree's instructions"
        raise element.error(cause, "test it in an <if>, and set a house event there")
    if tag == "extern-function":
        raise element.error(f"<{tag}> is not supported", "give its value as a <float>")
    if tag == "periodic-test" and arity > 5:
        if arity not in OPERATIONS[WITH_DURATIONS].arities:
            raise element.error(f"<{tag}> cannot take {arity} arguments", "give it 4, 5 or 11")
        return Step(WITH_DURATIONS, arity)
    if tag == "exponential" and arity == 4:  # the standard's table of built-ins calls GLM so
        return Step("GLM", arity)
    if tag not in TAGS:
        hint = suggestion(tag, ["float", "parameter", *TAGS])
        raise element.error(f"<{tag}> is not an Open-PSA expression", hint)
    if arity not in OPERATIONS[tag].arities:
        cause = f"<{tag}> cannot take {arity} arguments"
        raise element.error(cause, f"give it {OPERATIONS[tag].arities[0]}")
    return Step(tag, arity)
