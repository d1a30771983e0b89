"""The results of an approximation, and the best so far for whoever may have to stop it."""

import math
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from decimal import Decimal
from typing import Any

from reliability_cli import progress
from reliability_cli.commands.approximation.questions import Question
from reliability_cli.errors import LimitError
from reliability_cli.model.system import System
from reliability_cli.quantification.conversion import plain_number, result_for
from reliability_cli.results.result import Result, Results, Row

# With many functions an offer is slow, so the work goes on this many times as long between two.
_WORK_PER_OFFER = 10


def interval_columns(name: str, lower: Decimal, upper: Decimal) -> Row:
    """Return both ends of a figure. The bounds allow for their rounding to doubles."""
    return {f"{name}_lower": plain_number(lower), f"{name}_upper": plain_number(upper)}


def estimate_columns(name: str, value: Decimal, lower: Decimal, upper: Decimal) -> Row:
    return {f"{name}_estimate": plain_number(value), **interval_columns(name, lower, upper)}


def one_row(
    system: System, question: Question, figures: Row, details: dict[str, Any], **fields: Any
) -> Result:
    row = question.labels | figures
    return result_for(
        system, question.function, summary=row | details, columns=tuple(row), rows=[row], **fields
    )


@contextmanager
def offering(results: Callable[[], Results], hint: str = "") -> Iterator[Callable[[], None]]:
    """Yield a function to call whenever the results have improved. A limit's error gets them."""
    due = -math.inf

    def offer() -> None:
        nonlocal due
        if (started := time.monotonic()) >= due:
            progress.offer_best(results())
            due = started + _WORK_PER_OFFER * min(time.monotonic() - started, 1)

    try:
        yield offer
    except LimitError as error:
        stopped = LimitError(error.problems[0].cause, hint or error.problems[0].hint)
        stopped.results = results()
        progress.offer_best(stopped.results)
        raise stopped from None
