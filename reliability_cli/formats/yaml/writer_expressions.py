"""An expression graph as the texts of YAML's blocks and gates."""

import re
from collections.abc import Sequence
from decimal import Decimal
from typing import NamedTuple

from reliability_cli.formats.parsing.writing import Names, is_house_event, unnamed_parts
from reliability_cli.model.structures import COMPARISONS, Node, Number, dependencies

_BARE = re.compile(r"(?i)(?!(?:and|or|xor|not)$)[^\W\d](?:[\w.]|\[(?:\d+|\*)\])*")
_LOGIC, _COMPARISON, _SUM, _PRODUCT, _PREFIX, _ATOM = range(6)  # how tightly each binds
_SIGNS = {
    "and": ("&", _LOGIC), "or": ("|", _LOGIC), "xor": ("^", _LOGIC), "+": ("+", _SUM),
    "*": ("*", _PRODUCT), **{sign: (sign, _COMPARISON) for sign in COMPARISONS},
}  # fmt: skip
_CALLS = {"and": "all", "or": "any", "+": "sum"}


class _Text(NamedTuple):
    text: str
    binding: int = _ATOM

    def inside(self, binding: int) -> str:
        """&, | and ^ count as alike, so that a reader need not know which comes first."""
        return self.text if self.binding > binding else f"({self.text})"


def can_list(name: str) -> bool:
    """A list such as pump[*] cannot stand in quotes."""
    return bool(_BARE.fullmatch(name))


def number(value: Number) -> str:
    if isinstance(value, int):
        return str(value)
    return f"{Decimal(value.numerator) / value.denominator:f}"


class Expressions:
    def __init__(
        self, nodes: Sequence[Node], roots: Sequence[int], names: Names, is_circuit: bool = False
    ) -> None:
        """A circuit's every gate is a component, so it can have no further named parts."""
        self.definitions: dict[str, str] = {}
        self._nodes, self._names = nodes, names
        self._taken = {node.name for node in nodes if node.operation != "constant"}
        self._texts: dict[int, _Text] = {}
        tops = [
            *roots,
            *(position for position, node in enumerate(nodes) if node.operation == "named"),
        ]
        parts = set() if is_circuit else set(unnamed_parts(nodes, tops))
        kind = "gate" if is_circuit else "named"
        reached = range(len(nodes)) if is_circuit else dependencies(nodes, tops)
        for position in reached:
            node = nodes[position]
            text = self._text(node)
            if node.operation == "named" and nodes[node.arguments[0]].operation == "standby":
                self._texts[position] = text  # A group is defined under `standby`.
                continue
            if (node.operation == kind and not is_house_event(nodes, node)) or position in parts:
                if position in parts:
                    name = names.new(f"part{len(self.definitions) + 1}")
                else:
                    name = names[node.name]
                self.definitions[name] = text.text
                text = _Text(reference(name))
            self._texts[position] = text

    def __getitem__(self, position: int) -> str:
        return self._texts[position].text

    def _text(self, node: Node) -> _Text:
        operands = [self._texts[argument] for argument in node.arguments]
        texts = ", ".join(operand.text for operand in operands)
        match node.operation:
            case "named" | "gate":
                return operands[0]
            case "constant":
                return self._constant(node.value)
            case "copies":
                return _Text(node.name)
            case "state":
                return _Text(reference(node.name))
            case "component" | "input" | "house" | "standby":
                return _Text(reference(self._names[node.name]))
            case "not" | "negate":
                sign = "~" if node.operation == "not" else "-"
                return _Text(sign + operands[0].inside(_PREFIX), _PREFIX)
            case "atleast":
                return _Text(f"atleast({node.value}, {texts})")
            case "if" | "pand" | "por":
                return _Text(f"{node.operation}({texts})")
            case "between":
                value, least, most = (operand.inside(_COMPARISON) for operand in operands)
                return _Text(f"{value} >= {least} & {value} <= {most}", _LOGIC)
        if any(self._nodes[argument].operation == "copies" for argument in node.arguments):
            return _Text(f"{_CALLS[node.operation]}({texts})")
        if len(operands) == 1:
            return operands[0]
        sign, binding = _SIGNS[node.operation]
        pieces = [operands[0].inside(binding)]
        for argument, operand in zip(node.arguments[1:], operands[1:]):
            is_negative = self._nodes[argument].operation == "negate" and operand.binding == _PREFIX
            if sign == "+" and is_negative:
                pieces.append(f"- {operand.text[1:]}")
            else:
                pieces.append(f"{sign} {operand.inside(binding)}")
        return _Text(" ".join(pieces), binding)

    def _constant(self, value: Number) -> _Text:
        text = number(-value if value < 0 else value)
        while text in self._taken:  # the reader refuses 1 where a part is called "1"
            text = f"0{text}"
        return _Text(f"-{text}", _PREFIX) if value < 0 else _Text(text)


def reference(name: str) -> str:
    is_bare = _BARE.fullmatch(name) and "[*]" not in name
    return name if is_bare else '"' + re.sub(r'(["\\])', r"\\\1", name) + '"'
