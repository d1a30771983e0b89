"""Open-PSA's Boolean formulas, as postfix terms."""

from reliability_cli.errors import InputError, Problems, quoted, suggestion
from reliability_cli.formats.fault_trees import lint
from reliability_cli.formats.openpsa import values
from reliability_cli.formats.openpsa.scope import EVENTS, Definition, Scopes
from reliability_cli.formats.parsing import numbers
from reliability_cli.formats.parsing.infix import Term
from reliability_cli.formats.parsing.source import Reading
from reliability_cli.formats.parsing.xml_tree import Element, post_order

_REFERENCES = ("event", *EVENTS)
_CONSTANTS = ("constant", "true", "false")
_CONNECTIVES = ("and", "or", "not", "xor", "iff", "nand", "nor", "atleast", "cardinality", "imply")
_COUNTING = ("atleast", "cardinality", "xor", "iff", "imply")  # a repeat changes their meaning
_ARITY = {"not": 1, "null": 1, "imply": 2}
_ATTRIBUTES = {"atleast": ("min",), "cardinality": ("min", "max"), "constant": ("value",)}
_NOT = Term("not", 1)


def terms_of(gate: Definition, scopes: Scopes, problems: Problems, reading: Reading) -> list[Term]:
    body = gate.body()
    if body is None:
        cause = f"the gate {quoted(gate.name)} has no formula"
        raise gate.element.error(cause, "add one, such as <or>…</or>")
    terms: list[Term] = []
    for element in post_order(body):
        try:
            plain_count = 1 if "name" in element.attributes else 0
            if element.text or len(element.attributes) != plain_count:
                _refuse_extras(element)
            if element.tag in _REFERENCES and not element.children:
                name = scopes.find(element, gate.scope).name
                terms.append(Term("name", name=name, line=element.line))
            elif element.tag in _CONSTANTS and not element.children:
                _refuse_extras(element)
                terms.append(Term("constant", value=int(values.truth(element))))
            else:
                terms += _connective(element)
                if element.tag in _COUNTING:
                    _check_counting(element, gate, scopes, reading)
        except InputError as error:
            error.locate(element.path, element.line)
            problems.record(error)
    return terms


def _refuse_extras(element: Element) -> None:
    """Refuse stray text and attributes, since whatever they meant would be lost."""
    if element.text:
        cause = f"the text {quoted(element.text)} means nothing inside <{element.tag}>"
        raise InputError(cause, 'refer to an event with <event name="…"/>')
    for attribute in element.attributes:
        if attribute not in _ATTRIBUTES.get(element.tag, ("name", "type")) and " " not in attribute:
            raise InputError(f"<{element.tag}> has no attribute {quoted(attribute)}", "remove it")


def _check_counting(element: Element, gate: Definition, scopes: Scopes, reading: Reading) -> None:
    references = (child for child in element.children if child.tag in _REFERENCES)
    names = [scopes.find(reference, gate.scope).name for reference in references]
    lint.about_repeats(gate.name, names, element.place, reading)
    if element.tag == "atleast" and not numbers.whole(element.require("min"), "min"):
        cause = f"<atleast> in {quoted(gate.name)} asks for 0 events, so it is always true"
        reading.warn(cause, "raise its min", element.line, element.path)


def _connective(element: Element) -> list[Term]:
    tag, count = element.tag, len(element.children)
    if tag not in _CONNECTIVES and tag != "null":
        hint = suggestion(tag, [*_CONNECTIVES, *_REFERENCES])
        raise InputError(f"<{tag}> is not a Boolean formula of Open-PSA", hint)
    if not count or count != _ARITY.get(tag, count):
        cause = f"<{tag}> cannot take {count} arguments"
        raise InputError(cause, f"give it {_ARITY.get(tag, 'one or more')}")
    if tag == "null":
        return []
    if tag == "imply":
        return [Term("<=", 2)]
    if tag == "iff":  # associative, like xor: iff(a, b, c) is iff(iff(a, b), c)
        return [Term("xor", count)] if count % 2 else [Term("xor", count), _NOT]
    if tag in ("nand", "nor"):
        return [Term(tag.removeprefix("n"), count), _NOT]
    if tag not in ("atleast", "cardinality"):
        return [Term(tag, count)]
    least = numbers.whole(element.require("min"), f"min of <{tag}>")
    most = numbers.whole(element.require("max"), "max") if tag == "cardinality" else count
    if least > min(most, count):
        raise InputError(f"<{tag}> asks for {least} of {min(most, count)}", "lower its min")
    if tag == "atleast" and least:
        return [Term("atleast", count, least)]
    bounds = [Term("constant", value=least), Term("constant", value=min(most, count))]
    return [Term("+", count), *bounds, Term("between", 3)]
