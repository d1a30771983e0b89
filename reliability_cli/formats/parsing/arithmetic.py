"""Values as people type them: arithmetic on numbers, units and parameters, such as `life / 2`."""

import re
from collections.abc import Collection
from decimal import Decimal
from typing import NamedTuple

from reliability_cli import limits
from reliability_cli.errors import InputError, Place, quoted, suggestion
from reliability_cli.formats.parsing import numbers
from reliability_cli.model import units
from reliability_cli.model.values.value import Step, Value

_TOKEN = re.compile(
    r"""(?P<number>(?:\d{1,3}(?:[ _']\d{3}(?![\d,.]\d))++|\d++(?:,\d++)*+|(?=\.\d))(?:\.\d*+)?
        (?:[eEdD][+-]?\d++|\ ?[x×]\ ?10\^[+-]?\d++)?(?:\ ?%)?)
    | (?P<word>[^\W\d][\w.]*+) | "(?P<quoted>[^"]++)" | (?P<sign>\*\*|\S)""",
    re.VERBOSE,
)
_SIGNS = {"**": "^", "×": "*", "·": "*", "−": "-", "per": "/"}
_OPERATIONS = {"+": ("add", 1), "-": ("sub", 1), "*": ("mul", 2), "/": ("div", 2), "^": ("pow", 5)}
_UNIT_BINDING, _NEGATION_BINDING = 3, 4  # 1 / 10^6 h is 1 / ((10^6) h)


class Vocabulary(NamedTuple):
    """What the words in a value can mean."""

    parameters: Collection[str] = ()
    time_unit: str = "h"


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
    """The shunting-yard method, so that nothing recurses."""

    def __init__(self, text: str, what: str, vocabulary: Vocabulary) -> None:
        self.text, self.what, self.vocabulary = text, what, vocabulary
        self.output: list[Step] = []
        self.pending: list[tuple[Step, int]] = []  # an open bracket has the binding 0

    def steps(self) -> list[Step]:
        wants_operand, before = True, ["", ""]
        for found in _TOKEN.finditer(self.text):
            kind = str(found.lastgroup)
            token = found[kind]
            if (
                kind != "quoted"
                and token not in self.vocabulary.parameters
                and token.lower() in _SIGNS
            ):
                kind, token = "sign", _SIGNS[token.lower()]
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

    def _operand(self, kind: str, token: str, before: list[str]) -> bool:
        """Take a token where a value is due; say whether one is still due."""
        unit = units.unit_named(token) if kind == "word" and before[1] == "/" else None
        if kind == "number":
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
        elif token in "(-":
            self.pending.append((Step("neg", 1), 0 if token == "(" else _NEGATION_BINDING))
        elif token != "+":
            raise self._error("which is not a number", "write it like 0.95, 5e-2, 95% or 8 h")
        return kind == "sign"

    def _operator(self, kind: str, token: str) -> bool:
        if kind == "word":
            if (unit := units.unit_named(token)) is None:
                raise self._error(f"but {quoted(token)} is no unit", f"the units are {units.NAMES}")
            self._reduce(_UNIT_BINDING + 1)
            self.output += [self._unit(unit), Step("mul", 2)]
        elif (kind, token) == ("sign", ")"):
            self._reduce(1)
            if not self.pending:
                raise self._error("where a ')' has no '('", "remove it, or add the '('")
            self.pending.pop()
        elif kind == "sign" and token in _OPERATIONS:
            operation, binding = _OPERATIONS[token]
            self._reduce(binding + (token == "^"))  # 2^3^2 is 2^(3^2)
            self.pending.append((Step(operation, 2), binding))
            return True
        else:
            hint = "write it like 4.5 h, 270 min or 1200000, or join its parts with + - * / or ^"
            raise self._error("which is not a number", hint)
        return False

    def _unit(self, unit: units.Unit) -> Step:
        size: Decimal = unit.size_in(self.vocabulary.time_unit)
        return Step("unit", 0, size, unit.symbol)

    def _reduce(self, binding: int) -> None:
        while self.pending and self.pending[-1][1] >= binding:
            self.output.append(self.pending.pop()[0])

    def _unknown(self, word: str, is_unit_place: bool) -> InputError:
        hint = "define it under `parameters`, or write a number such as 0.95, 5e-2 or 95%"
        if is_unit_place:
            hint = f"define it under `parameters`, or use a unit: {units.NAMES}"
        hint = suggestion(word, self.vocabulary.parameters, hint)
        if word == self.text:
            return self._error("which is not a number or a parameter", hint)
        return self._error(f"but there is no parameter {quoted(word)}", hint)

    def _error(self, fault: str, hint: str) -> InputError:
        return InputError(f"{self.what} is {quoted(self.text)}, {fault}", hint)
