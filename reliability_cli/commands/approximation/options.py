"""Which of the options for approximations go together."""

import math
from collections.abc import Sequence

from reliability_cli.errors import InputError, Problem, quoted

HINT_FOR_SLOW_BOUNDS = "give a wider `gap=`, or `estimate=True`"
FIGURES_OF_A_FIRST_FAILURE = ("reliability", "unreliability", "mttf")
_DEFAULT_GAP = 0.01


def check_choice(
    bounds: bool, gap: float | str | None, estimate: bool, samples: int | None, seed: int | None
) -> None:
    if bounds and estimate:
        raise InputError("`bounds=True` and `estimate=True` exclude each other", "give one")
    if gap is not None and not bounds:
        raise InputError("`gap=` is the width of bounds", "give `bounds=True` too")
    if (samples, seed) != (None, None) and not estimate:
        raise InputError("`samples=` and `seed=` are for an estimate", "give `estimate=True` too")
    if (samples is not None and samples < 1) or (seed is not None and seed < 0):
        raise InputError("`samples=` starts at 1, and `seed=` at 0", "give a larger number")
    parsed_gap(gap)


def check_ranking(measures: Sequence[str], by: str, end: str | None) -> None:
    if set(measures) - {"ci"}:
        raise InputError("`estimate=True` gives only ci", "leave out `measures=`")
    if by != "event" or end is not None:
        cause = "`estimate=True` ranks the events of one function"
        raise InputError(cause, "leave out `by=` and `end=`; `function=` can name a sequence")


def check_figures(figures: Sequence[str], end: str | None, estimate: bool = False) -> None:
    if end is not None:
        cause = "`bounds=True` and `estimate=True` are for one function"
        raise InputError(cause, "leave out `end=`; `function=` can name a sequence")
    known, gives = ["availability", "unavailability"], "`bounds=True` gives the unavailability"
    if estimate:
        known += FIGURES_OF_A_FIRST_FAILURE
        gives = "`estimate=True` gives the unavailability, the reliability and the mttf"
    if others := [name for name in figures if name not in known]:
        cause = f"{gives}, and no {others[0]}"
        raise InputError(cause, "write the requirement on the unavailability, or leave it out")


def about_gap(gap: float | str | None) -> list[Problem]:
    """Warn of a gap such as 5, which was probably meant as 5%."""
    share = parsed_gap(gap)
    if share < 1 or "%" in str(gap):
        return []
    return [Problem(f"a gap of {gap} is {share:.0%}", f"if that is not meant, write `gap={gap}%`")]


def parsed_gap(gap: float | str | None) -> float:
    text = str(_DEFAULT_GAP if gap is None else gap).strip()
    try:
        share = float(text.removesuffix("%")) / (100 if text.endswith("%") else 1)
    except ValueError:
        share = math.nan
    if not 0 <= share < math.inf:
        raise InputError(f"{quoted(text)} is no gap", "write it like `gap=1%` or `gap=0.01`")
    return share
