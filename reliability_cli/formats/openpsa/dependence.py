"""Open-PSA's meta-logical layer and alignments: common causes, substitutions and phases."""

from dataclasses import replace
from decimal import Decimal

from reliability_cli import limits
from reliability_cli.errors import Problems, quoted, suggestion
from reliability_cli.formats.openpsa import values
from reliability_cli.formats.openpsa.formulas import terms_of
from reliability_cli.formats.openpsa.scope import (
    Definition,
    Scopes,
    children_by_tag,
    content_of,
    label_of,
    named,
    only_child,
)
from reliability_cli.formats.parsing import numbers
from reliability_cli.formats.parsing.infix import Term
from reliability_cli.formats.parsing.source import Reading
from reliability_cli.formats.parsing.xml_tree import Element
from reliability_cli.model.dependence import Alignment, CommonCause, Phase
from reliability_cli.model.values.value import Parameter, Value

_MODELS = {"beta-factor": "beta", "mgl": "mgl", "alpha-factor": "alpha", "phi-factor": "phi"}


def common_cause(
    group: Definition, scopes: Scopes, reading: Reading, parameters: dict[str, Parameter]
) -> tuple[CommonCause, Value]:
    """Return the group, and the probability of each member."""
    element, name = group.element, quoted(group.name)
    written = element.require("model")
    if written.lower() not in _MODELS:
        cause = f"there is no common-cause model {quoted(written)}"
        raise element.error(cause, suggestion(written, _MODELS))
    model = _MODELS[written.lower()]
    parts = children_by_tag(element, ("members", "distribution", "factors", "factor"))

    def value(holder: Element, role: str) -> Value:
        expression = values.value(only_child(holder), group.scope, scopes, reading)
        return values.drawn_once(expression, f"{group.name}.{role}", parameters)

    holders = []
    for outer in parts["factors"]:
        holders += children_by_tag(outer, ("factor",))["factor"]
    first_level = 1 if model in ("alpha", "phi") else 2
    factors: dict[int, Value] = {}
    level = first_level - 1
    for holder in [*holders, *parts["factor"]]:
        if holder.get("level"):
            level = numbers.whole(holder.get("level"), "a factor's level")
        else:
            level += 1
        if level in factors or level < first_level:
            cause = f"{name} cannot have this factor of level {level}"
            raise holder.error(cause, f"give each level from {first_level} once")
        factors[level] = value(holder, f"factor{level}")
    references = _only(element, parts, "members").children
    members = tuple(scopes.find(reference, group.scope).name for reference in references)
    levels = sorted(factors)
    if model == "beta":
        if len(levels) != 1:
            raise element.error(f"the beta group {name} needs one factor", "give β alone")
        if level not in (2, len(members)):
            cause = f"the factor of {name} has level {level}, but β fails all members"
            reading.warn(cause, "check the level, or use MGL", element.line, element.path)
    elif levels != list(range(first_level, first_level + len(levels))):
        cause = f"a level is missing among the factors of {name}"
        raise element.error(cause, "add it, with 0 if it has no share")
    ordered = tuple(factors[level] for level in levels)
    probability = value(_only(element, parts, "distribution"), "distribution")
    return CommonCause(group.name, members, model, ordered, group.label, element.place), probability


def substitution(
    definition: Definition, scopes: Scopes, problems: Problems, reading: Reading
) -> list[Term]:
    """Return the terms of 'hypothesis → target'."""
    element = definition.element
    parts = children_by_tag(element, ("hypothesis", "source", "target"))
    if any(source.children for source in parts["source"]):
        cause = "a substitution with a <source> is not declarative, and is not supported"
        raise element.error(cause, "model the effect with gates and basic events")

    def terms_in(holder: Element) -> list[Term]:
        return terms_of(definition._replace(element=holder), scopes, problems, reading)

    hypothesis = terms_in(_only(element, parts, "hypothesis"))
    holder = _only(element, parts, "target")
    events = content_of(holder)
    if len(events) > 1:  # all of them are added to a cut set
        holder = replace(holder, children=[Element("and", {}, *holder.place, children=events)])
    target = terms_in(holder)
    return [*hypothesis, Term("not", 1), *target, Term("or", 2)]


def alignment(definition: Definition, scopes: Scopes) -> Alignment:
    phases = {}
    for phase in children_by_tag(definition.element, ("define-phase",))["define-phase"]:
        name = phase.require("name")
        if name in phases:
            raise phase.error(
                f"the phase {quoted(name)} is defined twice", "keep one, or rename it"
            )
        settings = _house_events_set_in(phase, definition.scope, scopes)
        text = phase.require("time-fraction")
        phases[name] = Phase(
            numbers.datum("q", text, "the time fraction", phase.place), settings, label_of(phase)
        )
    total = sum((phase.fraction.literal or 0 for phase in phases.values()), Decimal(0))
    if len(phases) < 2 and total != 1:
        raise definition.element.error(
            "the fractions of the phases do not sum to 1", "add the others"
        )
    return phases


def _house_events_set_in(phase: Element, scope: str, scopes: Scopes) -> dict[str, bool]:
    """Run a phase's instructions in their order, so that the last setting holds."""
    settings = {}
    waiting = [(phase, scope, frozenset[str]())]  # each comes with the rules that it stands in
    steps = 0
    while waiting:
        element, scope, callers = waiting.pop()
        steps += 1
        limits.enforce(steps, limits.DOCUMENT_NODES, "instructions", "flatten them", *phase.place)
        if element.tag == "set-house-event":
            settings[house_event_set_by(element, scope, scopes)] = values.truth(only_child(element))
            continue
        if element.tag == "rule":
            rule = named(scopes.constructs["rule"], element, "rule")
            if rule.name in callers:
                raise element.error(f"{quoted(rule.name)} leads back to itself", "break the loop")
            element, scope, callers = rule.element, rule.scope, callers | {rule.name}
        elif element.tag != "block" and element is not phase:
            hint = "a phase holds <set-house-event>, and <rule> and <block> around that"
            raise element.error(f"<{element.tag}> is not supported in a phase", hint)
        waiting += [(child, scope, callers) for child in reversed(content_of(element))]
    return settings


def house_event_set_by(instruction: Element, scope: str, scopes: Scopes) -> str:
    name = instruction.require("name")
    event = scopes.find(Element("house-event", {"name": name}, *instruction.place), scope)
    if event.kind != "house-event":
        cause = f"{quoted(name)} is a {event.kind}, which cannot be set"
        raise instruction.error(cause, "name a house event")
    return event.name


def _only(element: Element, parts: dict[str, list[Element]], tag: str) -> Element:
    if len(parts[tag]) != 1:
        raise element.error(f"<{element.tag}> needs one <{tag}>", "give exactly one")
    return parts[tag][0]
