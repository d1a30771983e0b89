"""Standby, crews and ride-through as a file describes them. `dynamics` has them resolved."""

from collections.abc import Mapping
from typing import NamedTuple

from reliability_cli.errors import Place
from reliability_cli.model.values.value import Value

# Each key belongs to this kind of thing.
DYNAMIC_KEYS = {
    "need": "standby group",
    "size": "crew",
    "ride_through": "block or gate",
    "pdep": "probabilistic dependency",
}
WHOLE_KEYS = ("need", "size")

DynamicValues = Mapping[tuple[str, str], Value]  # Each is under its owner's name and its key.


class ListedCrew(NamedTuple):
    """Its size is among the dynamic values."""

    name: str
    members: tuple[str, ...]  # These may be lists, such as pump[*].
    priority: bool = False
    description: str = ""
    place: Place = Place()
