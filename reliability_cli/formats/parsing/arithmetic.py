"""Values as people type them: arithmetic on numbers, units and parameters, such as `life / 2`."""

import re
from collections.abc import Collection, Iterator
from decimal import Decimal
from typing import NamedTuple

from reliability_cli import limits
from reliability_cli.errors import InputError, Place, quoted, suggestion
from reliability_cli.formats.parsing import numbers
from reliability_cli.model import units
from reliability_cli.model.values.deviates import DEVIATES
from reliability_cli.model.values.value import Step, Value

_TOKEN = re.compile(
    r"""(?P<number>(?:\d{1,3}(?:[ _']\d{3}(?![\d,.]\d))++|\d++(?:,\d++)*+|(?=\.\d))(?:\.\d*+)?
        (?:[eEdD][+-]?\d++|\ ?[x×]\ ?10\^[+-]?\d++)?(?:\ ?%)?)
    | (?P<call>[^\W\d]\w*+)\ *+\(
    | (?P<word>[^\W\d][\w.]*+) | "(?P<quoted>[^"]++)" | (?P<sign>\*\*|\S)""",
    re.VERBOSE,
)
_RECIPROCAL = re.compile(r"⁻¹| *(?:\^|\*\*) *(?:[-−]1(?![\w.,%])|\([-−]1\))")
_SIGNS = {"**": "^", "×": "*", "·": "*", "−": "-", "per": "/"}
_OPERATIONS = {"+": ("add", 1), "-": ("sub", 1), "*": ("mul", 2), "/": ("div", 2), "^": ("pow", 5)}
_FUNCTIONS = {"exp": "exp", "ln": "log", "sqrt": "sqrt"}
# Sources count these in calendar years or in years at power, so they are not read.
_REACTOR_YEARS = ("ry", "ryr", "rcy", "rcry", "reactor", "reactor_year")
_BRACKET = Step("(")
_UNIT_BINDING, _NEGATION_BINDING = 3, 4  # 1 / 10^6 h is 1 / ((10^6) h)


class Vocabulary(NamedTuple):
    """It says what the words in a value can mean."""

    parameters: Collection[str] = ()
    time_unit: str = "h"
    can_define: bool = True  # A table has no place to define a parameter.


def parse(text: str, what: str, vocabulary: Vocabulary, place: Place = Place()) -> Value:
    """`what` names the value in messages."""
    text = text.strip()
    try:
        if text in vocabulary.parameters and not numbers.is_number(text):
            return Value((Step("parameter", name=text),), text, place)
        if not text or numbers.is_number(text):
            return Value.of(numbers.number(text, what), text, place)
        return Value(tuple(_Parser(text, what, vocabulary).steps()), text, place)
    except InputError as error:
        error.locate(*place)
        raise


class _Parser:
    """It follows the shunting-yard method, so that nothing recurses."""

    def __init__(self, text: str, what: str, vocabulary: Vocabulary) -> None:
        self.text, self.what, self.vocabulary = text, what, vocabulary
        self.output: list[Step] = []
        self.pending: list[tuple[Step, int]] = []  # an open bracket, or a call, has the binding 0

    def steps(self) -> list[Step]:
        wants_operand, before = True, ["", ""]
        for kind, token in self._tokens():
            if wants_operand:
                wants_operand = self._operand(kind, token, before)
            else:
                wants_operand = self._operator(kind, token)
            before = [before[1], token if kind == "sign" else kind]
            limits.enforce(len(self.output), limits.DOCUMENT_NODES, "tokens", "split the value")
        if wants_operand:
            raise self._error("which ends too soon", "add the missing number")
        self._reduce(1)
        if self.pending:
            raise self._error("where a '(' is never closed", "add the missing ')'")
        return self.output

    def _tokens(self) -> Iterator[tuple[str, str]]:
        """Yield the kind and the text of each token."""
        position, follows_operand = 0, False
        while match := _TOKEN.search(self.text, position):
            kind, position = str(match.lastgroup), match.end()
            token = match[kind]
            is_unit = kind == "word" and follows_operand and units.unit_named(token)
            if is_unit and (exponent := _RECIPROCAL.match(self.text, position)):
                # The exponent of 1e-3 h^-1 is the unit's alone: the value is not 1 / (1e-3 h).
                position = exponent.end()
                yield "sign", "/"
                yield kind, token
                continue
            is_name = kind == "quoted" or token in self.vocabulary.parameters
            if is_name or token.lower() not in _SIGNS:
                follows_operand = kind not in ("sign", "call") or token == ")"
                yield kind, token
                continue
            follows_operand = False
            yield "sign", _SIGNS[token.lower()]
            if kind == "call":  # as in 1 per (2 y)
                yield "sign", "("

    def _operand(self, kind: str, token: str, before: list[str]) -> bool:
        """Take a token where a value is due, and say whether one is still due.

        `before` has the last two tokens: a sign as itself, and any other as its kind.
        """
        unit = units.unit_named(token) if kind == "word" and before[1] == "/" else None
        if kind == "call":
            self.pending.append((self._function(token), 0))
        elif kind == "number":
            self.output.append(Step("number", 0, numbers.number(token, self.what)))
        elif kind != "sign" and token in self.vocabulary.parameters:
            if unit and before[0] == "number":
                hint = f"write ({token}) for the parameter, or the unit's full word"
                raise self._error(f"where /{token} may be a unit or a parameter", hint)
            self.output.append(Step("parameter", name=token))
        elif unit:
            self.output.append(self._unit(unit))
        elif kind != "sign":
            raise self._unknown(token, is_unit_place=before[1] == "/")
        elif token == "(":
            self.pending.append((_BRACKET, 0))
        elif token == "-":
            self.pending.append((Step("neg", 1), _NEGATION_BINDING))
        elif token != "+":
            raise self._error("which is not a number", "write it like 0.95, 5e-2, 95% or 8 h")
        return kind in ("sign", "call")

    def _operator(self, kind: str, token: str) -> bool:
        if kind == "word":
            if (unit := units.unit_named(token)) is None:
                raise self._no_unit(token)
            self._reduce(_UNIT_BINDING + 1)
            self.output += [self._unit(unit), Step("mul", 2)]
        elif (kind, token) == ("sign", ")"):
            self._reduce(1)
            if not self.pending:
                raise self._error("where a ')' has no '('", "remove it, or add the '('")
            opening, _ = self.pending.pop()
            if opening != _BRACKET:
                self.output.append(opening)
        elif kind == "sign" and token in _OPERATIONS:
            operation, binding = _OPERATIONS[token]
            self._reduce(binding + 1 if token == "^" else binding)  # 2^3^2 is 2^(3^2)
            self.pending.append((Step(operation, 2), binding))
            return True
        else:
            hint = "write it like 4.5 h, 270 min or 1200000, or join its parts with + - * / or ^"
            raise self._error("which is not a number", hint)
        return False

    def _function(self, name: str) -> Step:
        if name.lower() in _FUNCTIONS:
            return Step(_FUNCTIONS[name.lower()], 1)
        hint = suggestion(name, _FUNCTIONS, "the functions are exp, ln and sqrt")
        if name in self.vocabulary.parameters:
            hint = f"write {name} * (…) for a product"
        elif name.lower() in ("log", "log10", "lg"):
            hint = "write ln(x) for the natural logarithm, or ln(x) / ln(10) for that to base 10"
        elif f"{name.lower()}-deviate" in DEVIATES:
            hint = f"put `distribution: {name.lower()}` in a parameter, and name that here"
        raise self._error(f"but there is no function {quoted(name)}", hint)

    def _unit(self, unit: units.Unit) -> Step:
        size: Decimal = unit.size_in(self.vocabulary.time_unit)
        return Step("unit", 0, size, unit.symbol)

    def _reduce(self, binding: int) -> None:
        while self.pending and self.pending[-1][1] >= binding:
            self.output.append(self.pending.pop()[0])

    def _unknown(self, word: str, is_unit_place: bool) -> InputError:
        if is_unit_place and word.lower() in _REACTOR_YEARS:
            return self._no_unit(word)
        hint = "write a number such as 0.95, 5e-2 or 95%"
        if is_unit_place:
            hint = f"use a unit: {units.NAMES}"
        if self.vocabulary.can_define:
            hint = f"define it under `parameters`, or {hint}"
        elif not self.vocabulary.parameters:
            if is_unit_place:
                return self._no_unit(word)
            return self._error("which is not a number", hint)
        hint = suggestion(word, self.vocabulary.parameters, hint)
        if word == self.text:
            return self._error("which is not a number or a parameter", hint)
        return self._error(f"but there is no parameter {quoted(word)}", hint)

    def _no_unit(self, word: str) -> InputError:
        hint = f"the units are {units.NAMES}"
        if word.lower() in _REACTOR_YEARS:
            hint = "write /y; if its years are years at power, multiply by the share spent at power"
        return self._error(f"but {quoted(word)} is no unit", hint)

    def _error(self, fault: str, hint: str) -> InputError:
        return InputError(f"{self.what} is {quoted(self.text)}, {fault}", hint)
