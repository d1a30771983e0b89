"""Expression text to postfix terms, by the shunting-yard method, so that nothing recurses."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple

from reliability_cli import limits
from reliability_cli.errors import InputError, quoted, suggestion
from reliability_cli.model.structures import COMPARISONS, Number


class Term(NamedTuple):
    """A term is an operation on the last `arity` values, or a `name` of a definition.

    A `name` with the value `ALL_COPIES` is a list, such as pump[*].
    """

    operation: str
    arity: int = 0
    value: Number = 0
    name: str = ""
    line: int = 0


_SIGNS = "∧∨¬⊕≥≤≠×−“”„"
ALL_COPIES = 1
_WORD = rf"(?:\w|[^\x00-\x7f\s{_SIGNS}])(?:[\w.]++|[^\x00-\x7f\s{_SIGNS}]|\[(?:\d++|\*)\])*+"
_TOKEN = re.compile(
    rf"""(?P<word>{_WORD}(?:-{_WORD})*+)
    | "(?P<quoted>(?:[^"\\]|\\.)*+)" | [“„](?P<curly>[^“”„]*+)[”“]
    | (?P<sign>&&|\|\||[<>=!]=|\S) | (?P<newline>\n)""",
    re.VERBOSE,
)
_SYNONYMS = {
    "&": "and", "&&": "and", "∧": "and", "|": "or", "||": "or", "∨": "or", "^": "xor",
    "⊕": "xor", "~": "not", "!": "not", "¬": "not", "=": "==", "≥": ">=", "≤": "<=",
    "≠": "!=", "×": "*", "−": "-",
}  # fmt: skip
_KEYWORDS = {"and", "or", "xor", "not"}
_BINDING = {"or": 1, "xor": 2, "and": 3, **dict.fromkeys(COMPARISONS, 4), "+": 5, "*": 7}
_PREFIX_BINDING = 8
_SUBTRAHEND_BINDING = 6  # a - b * c is a + negate(b * c)
_FUNCTIONS = {
    "series": "and", "min": "and", "parallel": "or", "max": "or", "atleast": "atleast", "if": "if",
    "sum": "+", "all": "and", "any": "or", "pand": "pand", "por": "por",
}  # fmt: skip
_VOTE = re.compile(r"(?i)(?:(\d+)|[kmn])_?(?:oo|of|out_?of)_?(?:\d+|[nm])|vot(?:e|ing)?|at_least")
_STANDBY = ("standby", "spare", "csp", "wsp", "hsp", "cold", "warm", "cold_standby", "warm_standby")
_OF_GALILEO = ("seq", "mutex", "fdep", "pdep")
_LARGEST_DIGITS = 9  # so that a product of two constants stays below 1e18
_DECIMAL = re.compile(rf"\d{{1,{_LARGEST_DIGITS}}}\.\d{{1,{_LARGEST_DIGITS}}}", re.ASCII)


@dataclass(slots=True)
class _Pending:
    """This operator, or open bracket (binding 0), still waits for operands."""

    operation: str
    binding: int
    arity: int
    line: int
    first_term: int = 0
    count: int = 0  # the k of atleast
    has_copies: bool = False  # then the number of its operands is not known yet


def parse(text: str, line: int, is_one_name: Callable[[str], bool]) -> list[Term]:
    """Return the terms of an expression that starts on `line`.

    `is_one_name` says whether words joined by hyphens, such as P-101, are a name or a difference.
    """
    return _Parser(line).parse(_tokens(text, line, is_one_name))


def _tokens(
    text: str, line: int, is_one_name: Callable[[str], bool]
) -> Iterator[tuple[str, str, int]]:
    """Yield (kind, text, line). The kind is `word`, `name` for a quoted one, or `sign`."""
    for match in _TOKEN.finditer(text):
        kind = match.lastgroup
        if kind == "newline":
            line += 1
        elif kind == "word" and "-" in match[0]:
            if is_one_name(match[0]):
                yield "word" if "[*]" in match[0] else "name", match[0], line
            else:
                yield from _tokens(match[0].replace("-", " - "), line, is_one_name)
        elif kind == "word":
            word = match[0]
            if word.lower() in _KEYWORDS:
                yield "sign", word.lower(), line
            else:
                yield kind, word, line
        elif kind == "sign":
            yield kind, _SYNONYMS.get(match[0], match[0]), line
        elif kind == "curly":
            yield "name", match["curly"], line
        else:
            yield "name", re.sub(r'\\(["\\])', r"\1", match["quoted"]), line


class _Parser:
    def __init__(self, line: int) -> None:
        self.line = line
        self.terms: list[Term] = []
        self.pending: list[_Pending] = []

    def parse(self, tokens: Iterator[tuple[str, str, int]]) -> list[Term]:
        wants_operand = True
        previous = ("", "")
        for count, (kind, token, line) in enumerate(tokens):
            self.line = line
            if count > limits.DOCUMENT_NODES:
                limits.enforce(count, limits.DOCUMENT_NODES, "tokens", "split the model")
            if (
                previous[0] == "word"
                and "[*]" in previous[1]
                and (kind != "sign" or token not in ",)")
            ):
                raise self._not_a_list(previous[1])
            if wants_operand:
                wants_operand = self._operand(kind, token)
            elif (kind, token) == ("sign", "(") and previous[0] == "word":
                self._call(previous[1])
                wants_operand = True
            else:
                wants_operand = self._operator(kind, token, previous[1])
            previous = kind, token
        if wants_operand:
            fault = f"ends after {quoted(previous[1])}" if previous[0] else "is empty"
            raise self._error(f"the expression {fault}", "add the missing name")
        self._reduce(1)
        if self.pending:
            self.line = self.pending[-1].line
            raise self._error("a '(' is never closed", "add the missing ')'")
        return self.terms

    def _operand(self, kind: str, token: str) -> bool:
        """Take a token where a value is due; say whether one is still due."""
        if kind == "word" and token.isascii() and token.isdigit():
            if len(token) > _LARGEST_DIGITS:
                raise self._error(f"the constant {quoted(token)} is too large", "scale it down")
            self.terms.append(Term("constant", value=int(token), name=token, line=self.line))
        elif kind == "word" and _DECIMAL.fullmatch(token):
            self.terms.append(Term("constant", value=Fraction(token), name=token, line=self.line))
        elif kind == "word" and "[*]" in token:
            call = self.pending[-1] if self.pending else None
            if call is None or call.binding or call.operation in ("(", "if"):
                raise self._not_a_list(token)
            call.has_copies = True
            self.terms.append(Term("name", 0, ALL_COPIES, token, self.line))
        elif kind == "word" and re.fullmatch(r"\d+\.\d*(e\d*)?", token, re.IGNORECASE):
            hint = "scale the levels to integers, or put a name in double quotes"
            raise self._error(f"{quoted(token)} is not an integer", hint)
        elif kind != "sign" and token:
            self.terms.append(Term("name", name=token, line=self.line))
        elif token in ("not", "-"):
            operation = "not" if token == "not" else "negate"
            self.pending.append(_Pending(operation, _PREFIX_BINDING, 1, self.line))
        elif token == "(":
            self.pending.append(_Pending("(", 0, 1, self.line))
        else:
            hint = "close the quote" if token == '"' else "add the missing name"
            raise self._error(f"a name was expected where {quoted(token)} stands", hint)
        return kind == "sign"

    def _call(self, function: str) -> None:
        if function.lower() not in _FUNCTIONS:
            cause = f"there is no function {quoted(function)}"
            vote = _VOTE.fullmatch(function)
            hint = suggestion(function, _FUNCTIONS)
            if function.lower() in _STANDBY:
                hint = "name a group, as in `standby: {pair: {members: [a, b]}}`, and use its name"
            elif function.lower() in _OF_GALILEO:
                hint = "only Galileo's format has it; here pand() and por() describe an order"
            elif vote:
                hint = f"write atleast({vote[1] or 2}, a, b, c): the number needed, then the parts"
            raise self._error(cause, hint)
        self.terms.pop()
        operation = _FUNCTIONS[function.lower()]
        self.pending.append(_Pending(operation, 0, 1, self.line, len(self.terms)))

    def _operator(self, kind: str, token: str, previous: str) -> bool:
        if kind == "sign" and token == ")":
            self._close()
            return False
        if kind == "sign" and token == ",":
            self._next_argument()
        elif kind == "sign" and token == "-":
            self._infix("+")
            self.pending.append(_Pending("negate", _SUBTRAHEND_BINDING, 1, self.line))
        elif kind == "sign" and token in _BINDING:
            self._infix(token)
        else:
            raise self._error(
                f"an operator was expected between {quoted(previous)} and {quoted(token)}",
                "join them with & or |, or put a name with blanks or signs in double quotes",
            )
        return True

    def _infix(self, operation: str) -> None:
        binding = _BINDING[operation]
        self._reduce(binding + 1)
        if not self.pending or self.pending[-1].binding != binding:
            self.pending.append(_Pending(operation, binding, 2, self.line))
        elif operation in COMPARISONS:
            raise self._error("comparisons cannot be chained", "write (a < b) & (b < c)")
        else:
            self.pending[-1].arity += 1

    def _next_argument(self) -> None:
        self._reduce(1)
        if not self.pending or self.pending[-1].operation == "(":
            hint = "use & or |, or a function such as series(a, b)"
            raise self._error("a comma stands outside a function", hint)
        call = self.pending[-1]
        if call.operation == "atleast" and call.arity == 1:
            first = self.terms[-1]
            is_integer = first.operation == "constant" and isinstance(first.value, int)
            if len(self.terms) != call.first_term + 1 or not is_integer:
                raise self._error("atleast needs an integer first", "write atleast(2, a, b, c)")
            call.count = int(self.terms.pop().value)
        call.arity += 1

    def _close(self) -> None:
        self._reduce(1)
        if not self.pending:
            raise self._error("a ')' has no '('", "remove it, or add the '('")
        call = self.pending.pop()
        if call.operation == "atleast":
            k, operands = call.count, call.arity - 1
            if k < 1 or (k > operands and not call.has_copies):
                cause = f"atleast needs a count from 1 to the number of its operands ({operands})"
                raise self._error(cause, "write it like atleast(2, a, b, c)")
            self.terms.append(Term("atleast", operands, k, line=call.line))
        elif call.operation == "if" and call.arity != 3:
            raise self._error("if takes three arguments", "write if(condition, then, otherwise)")
        elif call.operation != "(":
            self.terms.append(Term(call.operation, call.arity, line=call.line))

    def _reduce(self, binding: int) -> None:
        while self.pending and self.pending[-1].binding >= binding:
            done = self.pending.pop()
            self.terms.append(Term(done.operation, done.arity, line=done.line))

    def _not_a_list(self, name: str) -> InputError:
        hint = f"write series({name}), parallel({name}), sum({name}) or atleast(2, {name})"
        return self._error(f"{name} is a list of copies, and needs a function around it", hint)

    def _error(self, cause: str, hint: str) -> InputError:
        return InputError(cause, hint, line=self.line)
