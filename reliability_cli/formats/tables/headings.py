"""Say which of a component's keys a column's heading stands for, and in which unit."""

import re
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

from reliability_cli.errors import quoted
from reliability_cli.formats.parsing import arithmetic, fields, numbers
from reliability_cli.formats.parsing.arithmetic import Vocabulary
from reliability_cli.model import units
from reliability_cli.model.components import DATA_KEYS, DIMENSIONS, KEYS, SYNONYMS

# A column under one of these headings is always read.
_FIRM = {
    "component": (),
    "p": (),
    "q": (),
    "rate": ("failure_rate", "lambda", "λ"),
    "lambda_du": ("λdu", "λ_du"),
    "fit": ("fit_rate",),
    "mttf": ("mean_time_to_failure",),
    "mtbf": ("mean_time_between_failures",),
    "mttr": ("repair_time", "mean_time_to_repair", "mrt"),
    "test_interval": ("proof_test_interval", "proof_test"),
    "first_test": (),
    "dormancy": ("dormancy_factor",),
    "start_failure": ("failure_to_start", "fail_to_start"),
    "distribution": (),
    "shape": (),
    "scale": (),
    "location": (),
    "mu": (),
    "sigma": (),
    "states": (),
    "state_names": (),
    "capacity": (),
    "count": ("quantity", "qty"),
    "use": (),
    "description": (),
}
# The safe failures that are undetected and those that are detected are summed.
SAFE_PARTS = {"λsu": "λsu", "lambdasu": "λsu", "λsd": "λsd", "lambdasd": "λsd"}
# These headings, and the other keys, have other uses too: an availability may be computed from the
# MTBF beside it, and a frequency may be that of the mains. So they are tentative, and a cell under
# one is read only where it fits the rest of its row. A key that components lack is never read.
_TENTATIVE = {
    "q": (
        "probability",
        "prob",
        "unavailability",
        "failure_probability",
        "probability_of_failure",
        "probability_per_demand",
        "probability_of_occurrence",
        "event_probability",
        "pfd",
        "pfd_avg",
    ),
    "p": ("availability", "sla"),
    "test_interval": ("ti", "t1"),
    "common_cause": ("β", "ß", "beta", "beta_factor", "β_factor", "ccf"),
    "scale": ("η", "eta"),
    "lambda_dd": ("λdd",),
    "lambda_safe": ("λs", "lambda_s", "λsafe", *SAFE_PARTS),
    "lambda_d": ("λd",),
    "beta_detected": ("βd", "ßd", "beta_d"),
    "coverage": ("ptc", "cpt", "proof_test_coverage"),
    "partial_interval": (
        "pst_interval",
        "pvst_interval",
        "partial_test_interval",
        "partial_stroke_interval",
    ),
    "overhaul_interval": ("overhaul",),
    "partial_coverage": (
        "pst_coverage",
        "pvst_coverage",
        "partial_test_coverage",
        "partial_stroke_coverage",
    ),
}
# Where no column is headed `component`, one of these names the components.
_NAME_HEADINGS = ("tag", "name", "event", "id")
# So do longer forms of them, such as Event ID, Tag No. and Basic event, as `compact` spells them.
_LONG_NAME_HEADING = re.compile(
    r"basicevent|tag(no|nr|number|id|name)"
    r"|((basic)?event|gate|node|component|equipment|asset)(id|name|tag|code)"
)
_SHAPE_HEADINGS = ("β", "ß", "beta")
_SCALE_HEADINGS = ("η", "eta")
_NUMERIC_KEYS = (*DATA_KEYS, "common_cause")
_BRACKETED = re.compile(r"(.*?)\s*(?:\((.*)\)|\[(.*)\])")
_FULL_WIDTH = str.maketrans("（）［］／％", "()[]/%")  # as East Asian keyboards type them


class Column(NamedTuple):
    heading: str  # as it is written
    key: str
    word: str  # the heading without its unit, as `compact` spells it
    unit: str = ""  # as it is written: "years", "%" or "per 10^6 h"
    is_tentative: bool = False


def compact(heading: str) -> str:
    """Return a heading in lower case, with no blanks or punctuation between its words."""
    return re.sub(r"[\s_.:-]", "", heading[:200].lower())


def _keys_by_word() -> dict[str, str]:
    keys = {compact(key): SYNONYMS.get(key, key) for key in KEYS}
    for table in (_TENTATIVE, _FIRM):
        for key, headings in table.items():
            for heading in (key, *headings):
                keys[compact(heading)] = key
    return keys


KEYS_BY_WORD = _keys_by_word()
_FIRM_HEADINGS = set(_FIRM).union(*_FIRM.values())


def name_positions(header: Sequence[str], short: Sequence[str] = _NAME_HEADINGS) -> list[int]:
    """Return the positions of the `short` headings for names, and then of the longer forms."""
    words = [compact(heading) for heading in header]
    positions = [words.index(word) for word in short if word in words]
    for position, word in enumerate(words):
        if _LONG_NAME_HEADING.fullmatch(word) and position not in positions:
            positions.append(position)
    return positions


def one_line(heading: str) -> str:
    return " ".join(heading[:200].translate(_FULL_WIDTH).split())


@lru_cache(maxsize=1024)
def column_of(heading: str) -> Column | None:
    """Return what a heading such as 'MTBF (years)' stands for, or None if it is not read."""
    name, unit = _name_and_unit(one_line(heading))
    key = KEYS_BY_WORD.get(compact(name))
    if key is None or key not in ("component", *KEYS):
        return None
    if key not in _NUMERIC_KEYS:
        unit = ""
    is_firm = fields.folded(name).rstrip(".:") in _FIRM_HEADINGS and f"{name}%" != heading
    return Column(heading, key, compact(name), unit, not is_firm)


def columns_of(header: Sequence[str]) -> dict[int, Column]:
    """Return the columns that are read, by position. Beside a Weibull scale, β is the shape."""
    columns = {}
    for position, heading in enumerate(header):
        if column := column_of(heading):
            columns[position] = column
    keys = {column.key for column in columns.values()}
    if "scale" in keys and "shape" not in keys:
        for position, column in columns.items():
            if column.word in _SHAPE_HEADINGS and column.unit != "%":
                columns[position] = column._replace(key="shape")
    if not any(column.key == "shape" for column in columns.values()):
        # Alone, η is as likely to be an efficiency.
        return {
            position: column
            for position, column in columns.items()
            if column.word not in _SCALE_HEADINGS
        }
    return columns


def may_be_shape(column: Column, text: str) -> bool:
    """Say whether a cell that is taken as a beta factor would be a Weibull shape as well."""
    is_percentage = column.unit == "%" or text.endswith("%")
    return column.key == "common_cause" and column.word in _SHAPE_HEADINGS and not is_percentage


def _name_and_unit(heading: str) -> tuple[str, str]:
    """Split 'MTBF (years)', 'MTTR [h]', 'rate, 1/h' or 'mttr_h'."""
    if compact(heading) in KEYS_BY_WORD:
        return heading, ""
    if match := _BRACKETED.fullmatch(heading):
        return match[1], (match[2] or match[3] or "").strip()
    ends = [separator.start() for separator in re.finditer(r"[ _,/%]", heading)]
    for end in reversed(ends):
        name = heading[:end]
        key = KEYS_BY_WORD.get(compact(name), "")
        unit = re.sub(r"^[ _,]*(in )?", "", heading[end:]).replace("_", " ")
        words = re.findall(r"[^\W\d]+", unit)
        is_unit = unit == "%" or bool(words and units.unit_named(words[-1]))
        if is_unit and key and (key in _NUMERIC_KEYS or key not in ("component", *KEYS)):
            if DIMENSIONS.get(key) == 1:  # In the style of the SI, 'MTTR / h' is a time in hours.
                unit = unit.lstrip("/ ")
            return name, unit
    return heading, ""


@lru_cache(maxsize=256)
def unit_of(column: Column) -> str:
    """Return a column's unit as it follows a number, such as '/ h'. Refuse what is no unit."""
    if column.key == "capacity":  # Its unit is the user's own, and is not converted.
        return ""
    unit = re.sub(r"(?i)^(in |failures? ?|f(?=/)|1 ?(?=/))", "", column.unit)
    unit = re.sub(r"(?i)\bmillion\b", "1e6", unit)
    unit = re.sub(r"(?i)\bbillion\b", "1e9", unit)
    unit = re.sub(r"^(\w+)(\^-1|-1|⁻¹)$", r"/\1", unit)
    if unit in ("", "-"):
        return ""
    if unit == "%":
        return unit
    unit = re.sub(r"^([x×] ?(?=\d)|(?=[\d.]))", "* ", unit)
    what = f"the unit of {quoted(column.heading)}"
    arithmetic.parse(f"1 {unit}", what, Vocabulary(can_define=False))
    return unit


def with_unit(column: Column, text: str, what: str) -> str:
    """Give the heading's unit to a plain number. Anything else in a cell brings its own."""
    unit = unit_of(column)
    if not unit or not numbers.is_number(text) or text.endswith("%"):
        return text
    number = numbers.number(text, what)
    return f"{number}%" if unit == "%" else f"{str(number).lower()} {unit}"
