"""Conditions such as 'availability>=0.999' on a result's columns and summary."""

import operator
import re
from collections.abc import Iterator, Sequence
from decimal import Decimal, localcontext
from typing import Any, NamedTuple

from reliability_cli.errors import InputError, Problem, listed, quoted
from reliability_cli.model.units import NAMES, Unit
from reliability_cli.results.figures import DEFAULT, FIGURES
from reliability_cli.results.intervals import has_interval, worst_case
from reliability_cli.results.notation import NEAR_ONE, written
from reliability_cli.results.quantities import RANGES, STATISTICS, converted, parsed_unit
from reliability_cli.results.result import COMPLEMENTS, Result, Row, Verdict

_SIGNS = {
    ">=": operator.ge,
    "<=": operator.le,
    "==": operator.eq,
    "!=": operator.ne,
    "=": operator.eq,
    ">": operator.gt,
    "<": operator.lt,
}
_FORM = re.compile(
    rf"\s*(?P<name>[^<>=!]+?)\s*(?P<sign>{'|'.join(_SIGNS)})\s*"
    r"(?P<number>true|false|[-+]?(?:inf(?:inity)?|[\d_.]+(?:e[-+]?\d+)?))\s*(?P<unit>[^<>=!]*?)\s*",
    re.IGNORECASE,
)
_ROUNDING = Decimal("1e-15")  # Values this close are equal, so that 0.9 · 0.9 meets >= 0.81.
_OF_ALL_SETS = ("order", "count", "count_by_order", "rare_event_sum")
_LABELS = (
    "function", "time", "level", "component", "state", "set", "vector", "sequence", "upgrade",
)  # fmt: skip


class Requirement(NamedTuple):
    text: str
    name: str
    sign: str
    bound: Decimal
    unit: Unit | None = None  # With none, the bound is in the unit of the result.

    @staticmethod
    def parse(text: str) -> "Requirement":
        match = _FORM.fullmatch(text.replace("≥", ">=").replace("≤", "<="))
        hint = "write it like 'availability>=0.999', in quotes so that the shell keeps the sign"
        if match is None:
            raise InputError(f"{quoted(text)} is no condition", hint)
        name, sign, word = match["name"], match["sign"], match["number"].lower()
        try:
            bound = Decimal({"true": "1", "false": "0"}.get(word, word))
        except ArithmeticError:
            raise InputError(f"{quoted(text)} is no condition", hint) from None
        if match["unit"] in ("", "%"):
            return Requirement(text, name, sign, bound / 100 if match["unit"] else bound)
        unit = parsed_unit(match["unit"], name)
        if unit is None:
            hint = f"after one number, write %, or a unit as in 30min or 0.01/y: {NAMES}"
            raise InputError(f"{quoted(text)} is no condition", hint)
        return Requirement(text, name, sign, bound, unit)

    def warning(self, max_order: int | None = None, has_cutoff: bool = False) -> Problem | None:
        """Warn where the outcome is settled before any analysis, or meeting it proves little."""
        holds = _SIGNS[self.sign]
        if has_cutoff and self.name.partition(".")[0] in _OF_ALL_SETS:
            cause = f"{self.text} is checked only on the sets that `cutoff=` leaves"
            return Problem(cause, "leave it out, if the requirement is on all sets")
        if self.name.endswith("_lower" if "<" in self.sign else "_upper") and self.sign[0] in "<>":
            cause = f"{self.text} checks the hopeful end of the interval"
            hint = f"name {self.name.rpartition('_')[0]} itself, which checks all of it"
            return Problem(cause, hint)
        if self.name == "order" and max_order is not None and not holds(max_order + 1, self.bound):
            cause = f"{self.text} is checked only on the sets that `max_order=` leaves"
            return Problem(cause, "raise it, or leave it out") if ">" in self.sign else None
        if self.name not in RANGES:
            return None
        low, high = map(Decimal, RANGES[self.name])
        nearest = min(max(self.bound, low), high)
        outcomes = {holds(value, self.bound) for value in (low, nearest, high)}
        if len(outcomes) > 1:
            return None
        span = f"lies between {low} and {high}" if high.is_finite() else "is never negative"
        outcome = "fail" if outcomes.pop() else "be met"
        cause = f"{self.text} can never {outcome}: {self.name} {span}"
        return Problem(cause, "check its sign and its exponent; a percentage needs %")

    def about_sum(self, results: Sequence[Result]) -> Problem | None:
        """Each initiating event is checked alone, but a limit on risk is usually on their sum."""
        if self.name != "frequency" or {result.kind for result in results} != {"initiating event"}:
            return None
        limit, summaries = self.in_unit_of(results[0]), [result.summary for result in results]
        if "<" not in self.sign or not all("frequency" in s and limit._holds(s) for s in summaries):
            return None
        total = {"frequency": float(sum(Decimal(summary["frequency"]) for summary in summaries))}
        if limit._holds(total):
            return None
        cause = f"each initiating event meets {self.text}, but their sum is {limit._rounded(total)}"
        return Problem(cause, "`availability()` with `end=` checks the sum", results[0].path)

    def in_unit_of(self, result: Result) -> "Requirement":
        """Return the same condition, with its bound in the unit that the result has."""
        if self.unit is None:
            return self
        about = self.subjects(result)[0] if result.parts else result
        return self._replace(bound=converted(self.bound, self.unit, self.name, about), unit=None)

    def verdict(self, result: Result) -> Verdict:
        """An undefined value meets no condition."""
        limit = self.in_unit_of(result)
        count = missed = 0
        shown: Row = {}
        for record in self._records(result):
            is_missed = not limit._holds(record)
            if not count or (is_missed and not missed):
                shown = record
            count, missed = count + 1, missed + is_missed
        value = shown.get("interval", shown.get(self.name))
        if not missed:
            return Verdict(self.text, value if count == 1 else None, None)
        finding = f"{self.name} is {shown.get('interval') or self.in_words(shown, result)}"
        keys = result.varied or ("parameter", *_LABELS)
        if labels := [_label(key, shown[key]) for key in keys if key in shown and key != self.name]:
            finding += f" for {', '.join(labels)}"
        if missed > 1:
            finding += f"; {missed - 1:,} more {'rows miss' if missed > 2 else 'row misses'} it"
        return Verdict(self.text, value, f"{self.text} is missed: {finding}", finding)

    def in_words(self, record: Row, result: Result) -> str:
        """Return the value that a record of this result has, in the unit of the limit."""
        value = record[self.name]
        if self.unit is None or not isinstance(value, float | Decimal):
            return self._rounded(record)
        size = self._replace(bound=Decimal(1)).in_unit_of(result).bound
        with localcontext(prec=17):
            in_own_unit = type(value)(Decimal(value) / size)
        symbol = "FIT" if self.unit.symbol == "fit" else self.unit.symbol
        return f"{self._rounded({self.name: in_own_unit})} {symbol}"

    def subjects(self, report: Result) -> list[Result]:
        """Return those results of a report that the condition is about."""
        known: dict[str, None] = {}
        for results in report.parts:
            for result in results:
                known |= dict.fromkeys((*result.summary, *result.columns))
            if "count_by_order" in known:
                known["order"] = None
            if self.name.partition(".")[0] in known or self.name in known:
                return results
        cause = f"`require=` names {quoted(self.name)}, which is not in this report"
        raise InputError(cause, f"choose from {listed(list(known), 30)}")

    def _rounded(self, record: Row) -> str:
        """Round the value, but never so far that it seems to lie on the limit or beyond it."""
        value, bound, prefix = record[self.name], self.bound, ""
        if not isinstance(value, float | Decimal) or not Decimal(value).is_finite():
            return "undefined" if value is None else str(value).lower()
        complement = record.get(COMPLEMENTS.get(self.name, ""))
        if complement and complement < NEAR_ONE:
            value, bound, prefix = complement, 1 - bound, "1 - "
        exact = Decimal(value)
        is_equal = abs(exact - bound) <= _ROUNDING * abs(exact)
        side = 0 if is_equal else exact.compare(bound)
        for digits in range(4, 18):
            text = written(value, digits)
            if Decimal(text.replace(",", "")).compare(bound) == side:
                break
        return prefix + text

    def _records(self, result: Result) -> Iterator[Row]:
        if not result.parts:
            yield from self._own_records(result)
            return
        subjects = self.subjects(result)
        for subject in subjects:
            label = {"function": subject.function} if len(subjects) > 1 else {}
            yield from (record | label for record in self._own_records(subject))

    def _own_records(self, result: Result) -> Iterator[Row]:
        group, _, key = self.name.partition(".")
        parts = result.summary.get(group)
        is_order = group.endswith("_by_order") and key.isdigit() and group in result.summary
        if is_order or (isinstance(parts, dict) and key in parts):
            yield {self.name: None if parts is None else parts.get(key, 0)}
        elif self.name == "order" and "count_by_order" in result.summary:
            is_whole = result.summary.get("complete") and isinstance(result.rows, list)
            by_order = [{"order": int(order)} for order in result.summary["count_by_order"]]
            yield from result.rows if is_whole else by_order
        elif result.varied and self.name in result.columns:
            yield from result.rows
        elif self.name in ("frequency", "probability") and self.name in result.summary:
            yield result.summary  # A limit on risk is one on the sum, and not on each row.
        elif self.name in result.columns and self.name not in result.totals:
            # The sets that `top` leaves out are less probable, so only an upper bound covers them.
            if not result.summary.get("complete", True) and self.sign not in ("<", "<="):
                raise InputError(f"{self.text} must be checked on every set", "leave out `top=`")
            yield from result.rows
        elif has_interval(result, self.name):
            yield worst_case(result, self.name, self.sign, self.bound)
        elif self.name in result.summary:
            yield result.summary
        else:
            raise self._unknown_name(result)

    def _unknown_name(self, result: Result) -> InputError:
        known = [name for name in COMPLEMENTS if has_interval(result, name)]
        known += dict.fromkeys([*result.columns, *result.summary])
        hint = f"choose from {listed(known, 30)}"
        if self.name in FIGURES:
            hint = f"`availability()` has that figure; here, {hint}"
        elif self.name.lower() in FIGURES:
            hint = f"write it as {self.name.lower()}"
        elif self.name.lower() in ("pfdavg", "pfd"):
            hint = "it is the unavailability, with `average=T`, as in 'unavailability<1e-2'"
        return InputError(
            f"`require=` names {quoted(self.name)}, which is not in this result", hint
        )

    def _holds(self, record: Row) -> bool:
        value: Any = record[self.name]
        if value is None:
            return False
        if isinstance(value, list):
            value = len(value)
        if not isinstance(value, int | float | Decimal):
            cause = f"`require=` needs a number, and {quoted(self.name)} is none"
            raise InputError(cause, "name another")
        value, bound = Decimal(value), self.bound
        complement = record.get(COMPLEMENTS.get(self.name, ""))
        if complement is not None and value > Decimal("0.5"):
            value, bound = -Decimal(complement), bound - 1  # Near 1, the complement has the digits.
        is_rounded = isinstance(record[self.name], float | Decimal) and value.is_finite()
        if is_rounded and abs(value - bound) <= _ROUNDING * abs(value):
            value = bound
        return _SIGNS[self.sign](value, bound)


def _label(key: str, value: Any) -> str:
    """Say which row is meant, as in 'component pump' or 'the set of a and b'."""
    if not isinstance(value, list):
        return f"{key} {value}"
    if len(value) < 2:
        return f"the set of {value[0]} alone" if value else "the empty set"
    return f"the set of {', '.join(value[:-1])} and {value[-1]}"


def with_required(
    asked: Sequence[str], requirements: Sequence[Requirement], keeps_default: bool = True
) -> list[str]:
    """Return the figures that were asked for, and then those that the requirements name.

    The first figure is the one that statistics such as `p95` describe. A requirement takes that
    place from the default only if `keeps_default` is false, and no other is on such a statistic.
    """
    names = [requirement.name for requirement in requirements]
    required = [name for name in names if name in FIGURES]
    if required and not asked and (keeps_default or not set(names).isdisjoint(STATISTICS)):
        asked = [DEFAULT]
    return list(dict.fromkeys([*asked, *required]))
