"""Work out the unit that a workbook's number format shows (ECMA-376, part 1, 18.8.31)."""

import operator
import re
from dataclasses import dataclass
from functools import lru_cache

from reliability_cli.model.units import unit_named

_TOKEN = re.compile(
    r"""
    "(?P<quoted>[^"]*)"?
    | \\(?P<escaped>.)
    | \[\$(?P<currency>[^\]-]*)[^\]]*\]
    | \[(?P<relation><=|>=|<>|[<>=])\s*(?P<bound>[+-]?(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+)?)\]
    | \[[^\]]*\]  # a colour
    | [_*].       # a gap as wide as this character, or a filling with it
    | .
    """,
    re.VERBOSE | re.DOTALL,
)
_RELATIONS = {
    "<": operator.lt,
    "<=": operator.le,
    "=": operator.eq,
    "<>": operator.ne,
    ">=": operator.ge,
    ">": operator.gt,
}


@dataclass
class _Section:
    """A format has up to four of these, parted by semicolons. One of them shows a number."""

    literal: str = ""  # the text that is shown beside the number
    is_percentage: bool = False  # whether the number is shown a hundred times larger
    relation: str = ""
    bound: float = 0


def with_unit(value: float, number_format: str) -> str | None:
    """Return the number with the unit that its format shows, or None if it shows none.

    Under 0.0% the value 0.005 is 0.5%. Under 0.0"%" the sign is mere text, and 0.5 is 0.5%.
    """
    section = _section_for(value, _sections(number_format))
    if section.is_percentage:
        return f"{value * 100:.15g}%"
    literal = section.literal.strip()
    if literal in ("%", "％"):
        return f"{value:.15g}%"
    words = re.findall(r"[^\W\d]+", literal)
    if words and unit_named(words[-1]):
        return f"{value:.15g} {literal}"
    return None


@lru_cache(maxsize=256)
def _sections(number_format: str) -> list[_Section]:
    sections = [_Section()]
    for token in _TOKEN.finditer(number_format):
        section = sections[-1]
        if token[0] == ";":
            sections.append(_Section())
        elif token[0] == "%":
            section.is_percentage = True
        elif token["relation"]:
            section.relation, section.bound = token["relation"], float(token["bound"])
        elif token.lastgroup:
            section.literal += token[token.lastgroup]
    return sections[:3]  # The fourth is for text.


def _section_for(value: float, sections: list[_Section]) -> _Section:
    """Without conditions, take the section of positive numbers: 0 is 0 in any unit."""
    for section in sections:
        if not section.relation or _RELATIONS[section.relation](value, section.bound):
            return section
    return _Section()
