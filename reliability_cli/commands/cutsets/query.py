"""Which sets are asked for."""

from collections.abc import Sequence
from typing import NamedTuple

from reliability_cli.errors import InputError, LimitError
from reliability_cli.model.system import System
from reliability_cli.quantification.counting import for_message
from reliability_cli.quantification.times import Time, When, chosen_time
from reliability_cli.results.result import SHORT_LISTING, Result


class CutSetQuery(NamedTuple):
    outcome: int  # This is 0 for cuts, and 1 for paths.
    only_count: bool
    containing: str | Sequence[str]
    max_order: int | None
    top: int | None
    level: int | str | None
    limit: int
    time: Time | None
    average: Time | None
    cutoff: float | None
    prime: bool
    phase_names: tuple[str, ...]

    @property
    def noun(self) -> str:
        """Return what the sets are called."""
        if self.prime:
            return "prime implicants"
        return "minimal path sets" if self.outcome else "minimal cut sets"

    @property
    def caption(self) -> str:
        if self.prime:
            return f"Prime implicants of {'success' if self.outcome else 'failure'}"
        return self.noun.capitalize()

    def checked_time(self, system: System) -> When:
        when = chosen_time(system, self.time, self.average)
        if min(self.top or 0, self.max_order or 0) < 0:
            raise InputError("`top=` and `max_order=` cannot be negative", "give 0 or more")
        if self.cutoff is not None and not 0 < self.cutoff <= 1:
            cause = f"a cutoff of {self.cutoff:g} is no probability above 0"
            raise InputError(cause, "write it like `cutoff=1e-9`")
        return when

    def ranks(self, length: int) -> bool:
        """Tell whether the most probable come first. A long listing goes by order, in no memory."""
        return self.top is not None or length <= SHORT_LISTING

    def listed(self, result: Result, which: str) -> int:
        """Return how many of the result's sets are listed, and make it say whether that is all."""
        count = result.summary["count"]
        length = count if self.top is None else min(self.top, count)
        if length > self.limit:
            raise LimitError(
                f"there are {for_message(count)} {self.noun}, "
                f"and a listing has a limit of {self.limit:,} rows",
                "give `count=True`, narrow it with `top=`, `max_order=` or `containing=`, "
                "or raise `limit=`",
            )
        result.summary["complete"] = length == count
        if length < count:
            result.notes.append(
                f"only the {length:,} {which} of {for_message(count)} sets are listed"
            )
        return length
