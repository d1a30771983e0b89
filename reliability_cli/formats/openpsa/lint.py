"""Warnings on what an Open-PSA file says, but that has no effect: units, and stray content."""

from collections.abc import Iterable, Iterator

from reliability_cli.errors import listed, quoted, suggestion
from reliability_cli.formats.openpsa.scope import Definition, Scopes
from reliability_cli.formats.parsing.source import Reading
from reliability_cli.formats.parsing.xml_tree import Element, post_order

_TIMES, _RATES = ("hours", "years"), ("hours-1", "years-1", "fit")
_UNITS = (*_TIMES, *_RATES, "bool", "int", "float", "demands")
_MOST_UNKNOWN_UNITS = 9
_ATTRIBUTES = ("name", "role", "unit")
# Each argument of a built-in cannot have these units.
_WRONG_UNITS: dict[str, tuple[tuple[str, ...], ...]] = {
    "exponential": (_TIMES, _RATES),
    "GLM": (_TIMES + _RATES, _TIMES, _TIMES, _RATES),
    "Weibull": (_RATES, _TIMES + _RATES, _RATES, _RATES),
    "periodic-test": (_TIMES, _RATES, _RATES, _RATES),
}
_ANY = _TIMES + _RATES
_WRONG_WITH_DURATIONS = (*[_TIMES] * 3, _RATES, _RATES, _ANY, _RATES, _ANY, _ANY, _ANY, _RATES)


def about_definitions(definitions: Iterable[Definition], reading: Reading) -> None:
    for _, name, _, element in definitions:
        if not element.text and len(element.attributes) == 1:
            continue
        # A blank marks an attribute of another namespace, which is some other tool's.
        stray = [key for key in element.attributes if key not in _ATTRIBUTES and " " not in key]
        ignored = [f"the attribute {quoted(key)}" for key in stray]
        if element.text:
            ignored.append(f"the text {quoted(element.text)}")
        for what in ignored:
            hint = 'write a value as an element, such as <float value="…"/>, and words in <label>'
            _warn(reading, element, f"{what} of {quoted(name)} is ignored", hint)


def about_units(definitions: Iterable[Definition], scopes: Scopes, reading: Reading) -> str:
    """No unit is converted, so all times and rates must have the same one, which is returned."""
    first: dict[str, Element] = {}
    for definition in definitions:
        for element in _with_expression(definition):
            if "unit" in element.attributes and (unit := element.get("unit")):
                first.setdefault(unit, element)
            if element.tag in _WRONG_UNITS:
                _about_arguments(element, definition.scope, scopes, reading)
    unknown = [unit for unit in first if unit not in _UNITS]
    for unit in unknown[:_MOST_UNKNOWN_UNITS]:
        cause = f"the unit {quoted(unit)} is unknown, and the value is used as it stands"
        _warn(reading, first[unit], cause, suggestion(unit, _UNITS))
    units = [unit for unit in first if unit in _TIMES + _RATES]
    bases = {unit.removesuffix("-1") for unit in units}
    if "fit" in bases:
        cause = "a rate in fit is not converted, so it is read as 1e9 times too large"
        _warn(reading, first["fit"], cause, "give it in hours-1")
    if bases >= set(_TIMES):
        cause = f"the units {listed(units)} are mixed, and are not converted"
        in_years = next(first[unit] for unit in units if unit.startswith("years"))
        _warn(reading, in_years, cause, "give every time and rate, and `time=`, in one unit")
    elif "years" in bases:
        reading.notes.append("times are in years, and so is a `time=` with no unit")
        return "y"
    return "h"


def _with_expression(definition: Definition) -> Iterator[Element]:
    yield definition.element
    body = definition.body()
    if body is None:
        return
    if body.children:
        yield from post_order(body)
    else:  # nearly every event is one number, so this saves time
        yield body


def _about_arguments(call: Element, scope: str, scopes: Scopes, reading: Reading) -> None:
    is_glm = call.tag == "exponential" and len(call.children) == 4
    wrong_units = _WRONG_UNITS["GLM" if is_glm else call.tag]
    if call.tag == "periodic-test" and len(call.children) == 5:  # the second is a repair rate
        wrong_units = (_TIMES, *wrong_units)
    elif call.tag == "periodic-test" and len(call.children) == len(_WRONG_WITH_DURATIONS):
        wrong_units = _WRONG_WITH_DURATIONS
    for position, (argument, wrong) in enumerate(zip(call.children, wrong_units), 1):
        if argument.tag != "parameter":
            continue
        parameter = scopes.find(argument, scope)
        unit = parameter.element.get("unit") or argument.get("unit")
        if unit in wrong:
            cause = f"argument {position} of <{call.tag}> cannot be in {unit}"
            hint = "check the order of the arguments; a rate is 1 over a mean life"
            _warn(reading, argument, f"{cause}, as {quoted(parameter.name)} is", hint)


def _warn(reading: Reading, element: Element, cause: str, hint: str) -> None:
    reading.warn(cause, hint, element.line, element.path)
