"""What an Open-PSA initiating event holds: a frequency, or an event that every path collects."""

from collections.abc import Collection

from reliability_cli.errors import listed, quoted
from reliability_cli.formats.openpsa import values
from reliability_cli.formats.openpsa.instructions import Walker
from reliability_cli.formats.openpsa.scope import EVENTS, Definition, content_of
from reliability_cli.formats.parsing.xml_tree import Element, post_order
from reliability_cli.model.event_trees import Collected, EventTree
from reliability_cli.model.units import DECLARED_UNITS
from reliability_cli.model.values.value import Parameter, Value

_RATES = [name for name, unit in DECLARED_UNITS.items() if unit.dimension == -1]


def with_initiator(
    tree: EventTree, initiator: Definition, in_logic: Collection[str], walker: Walker
) -> EventTree:
    """Give a tree its initiator's frequency, unless that is an event that the logic uses too."""
    body = initiator.body()
    if body is None:
        return tree
    holders = [initiator.element]
    if body.tag == "frequency":
        holders.append(body)
        if len(content_of(body)) != 1 or body.text:
            raise body.error("<frequency> needs one expression", 'give it one <float value="…"/>')
        (body,) = content_of(body)
    if body.tag in ("consequence", "consequence-group"):
        cause = f"a <{body.tag}> as an initiating event is not supported"
        raise body.error(cause, "link the trees with <event-tree> in <define-sequence>")
    scope = ""
    if body.tag in ("event", *EVENTS):
        event = walker.scopes.find(body, scope)
        if event.kind != "basic-event" or event.name in in_logic or event.body() is None:
            walker.reading.notes.append(
                f"{quoted(initiator.name)} is the event {quoted(event.name)}: its probability is "
                "part of each sequence's, and there is no frequency"
            )
            first = Collected(event.name)
            paths = (path._replace(formulas=(first, *path.formulas)) for path in tree.paths)
            return tree._replace(paths=tuple(paths))
        holders.append(event.element)
        body, scope = content_of(event.element)[0], event.scope
    return tree._replace(frequency=_frequency(initiator.name, body, holders, scope, walker))


def _frequency(
    initiator: str, body: Element, holders: list[Element], scope: str, walker: Walker
) -> Value:
    """Read a frequency. Only a parameter can keep a unit, so any other is moved to one."""
    parameters, name = walker.parameters, f"{initiator}.frequency"
    frequency = values.value(body, scope, walker.scopes, walker.reading)
    for element in post_order(body):
        unit = element.get("unit")
        if unit and element.tag == "parameter":
            parameter = walker.scopes.find(element, scope).name
            parameters[parameter] = parameters[parameter]._replace(unit=unit)
        elif unit and element is not body:
            cause = f"the unit {quoted(unit)} in the frequency of {quoted(initiator)} is ignored"
            walker.reading.warn(cause, "declare it on a parameter", element.line, element.path)
    if body.tag != "parameter":
        holders = [*holders, body]
    holder = next((holder for holder in reversed(holders) if holder.get("unit")), None)
    if holder is None:
        return values.drawn_once(frequency, name, parameters)
    unit = holder.get("unit")
    if unit not in _RATES:
        cause = f"the frequency of {quoted(initiator)} is read as a year's, not in {quoted(unit)}"
        walker.reading.warn(cause, f"choose from {listed(_RATES)}", holder.line, holder.path)
        return values.drawn_once(frequency, name, parameters)
    return values.added(Parameter(frequency, unit), name, parameters)
