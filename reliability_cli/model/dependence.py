"""What ties components together: common causes, and the phases of a mission."""

from collections.abc import Mapping
from typing import NamedTuple

from reliability_cli.errors import Place
from reliability_cli.model.values.value import Value

COMMON_CAUSE_MODELS = ("beta", "mgl", "alpha", "phi")


class CommonCause(NamedTuple):
    """Any subset of this group of like components can fail from one cause."""

    name: str
    members: tuple[str, ...]  # such as pump[*] too
    model: str
    factors: tuple[Value, ...]  # β; or ρ₂, ρ₃, …; or α₁, α₂, …; or φ₁, φ₂, …
    description: str = ""
    place: Place = Place()
    is_of_copies: bool = False  # a component's `common_cause` makes it, and no file lists it
    beta_detected: Value | None = None  # for λDD, where the members have none of their own


class Phase(NamedTuple):
    fraction: Value  # of the time
    house_events: Mapping[str, bool]
    description: str = ""


Alignment = Mapping[str, Phase]  # phases whose fractions sum to 1
