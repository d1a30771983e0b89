"""The colour and the number that show a component's importance in a picture."""

import math
from collections.abc import Mapping

from reliability_cli.render.text import short
from reliability_cli.results.measures import FACTORS

_COLD, _HOT, _NEGATIVE = (255, 255, 255), (244, 132, 70), (110, 165, 220)


class Colours:
    def __init__(self, measure: str = "", values: Mapping[str, float] = {}, key: str = "") -> None:
        self.measure, self.values, self.key = measure, values, key
        self._neutral = int(measure in FACTORS)
        finite = (abs(each - self._neutral) for each in values.values() if each < math.inf)
        self._largest = max(finite, default=0)

    def fill(self, name: str) -> str:
        value = self.values.get(name, self._neutral) - self._neutral
        share = min(abs(value) / self._largest, 1) if self._largest else float(value > 0)
        far = _HOT if value > 0 else _NEGATIVE
        return "#" + "".join(f"{round(a + (b - a) * share):02x}" for a, b in zip(_COLD, far))

    def label(self, name: str) -> str:
        """With the measure's name, so that it is not taken for a probability."""
        return f"{self.measure} {short(self.values[name], 3)}" if name in self.values else ""
