"""The colour and the number that show a component's importance in a picture."""

import math
from collections.abc import Mapping

from reliability_cli.render.text import short
from reliability_cli.results.measures import FACTORS

_COLD, _HOT, _NEGATIVE = (255, 255, 255), (244, 132, 70), (110, 165, 220)


class Colours:
    def __init__(self, measure: str = "", values: Mapping[str, float] = {}, key: str = "") -> None:
        self.measure, self.values, self.key = measure, values, key
        self._neutral = 1 if measure in FACTORS else 0
        finite = (abs(value - self._neutral) for value in values.values() if value < math.inf)
        self._largest = max(finite, default=0)

    def fill(self, name: str) -> str:
        value = self.values.get(name, self._neutral) - self._neutral
        share = min(abs(value) / self._largest, 1) if self._largest else float(value > 0)
        strongest = _HOT if value > 0 else _NEGATIVE
        channels = [round(cold + (hot - cold) * share) for cold, hot in zip(_COLD, strongest)]
        return "#" + "".join(f"{channel:02x}" for channel in channels)

    def label(self, name: str) -> str:
        """Write the value with the measure's name, so that it is not taken for a probability."""
        return f"{self.measure} {short(self.values[name], 3)}" if name in self.values else ""
