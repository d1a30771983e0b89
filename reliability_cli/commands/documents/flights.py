"""The assumptions that a report states for a mean over flights."""

from reliability_cli.errors import listed
from reliability_cli.model.failure.flights import Evident, Latent
from reliability_cli.model.system import System
from reliability_cli.transform.copies import without_indices

_MOST_NAMED = 8


def flight_assumptions(system: System) -> list[str]:
    """Name the failures that count as noticed, since a forgotten check makes one of them."""
    sentences = []
    if evident := _names(system, Evident):
        sentences.append(
            f"A failure of {evident} is taken to be noticed, and repaired before the next flight."
        )
    if latent := _names(system, Latent):
        sentences.append(
            f"A failure of {latent} stays hidden until its check, which always finds it. "
            "The intervals of checks are in flying time."
        )
    return sentences


def _names(system: System, kind: type) -> str:
    names = [
        without_indices(variable.name)
        for variable in system.components.values()
        if isinstance(variable.failure_model, kind)
    ]
    return listed(list(dict.fromkeys(names)), _MOST_NAMED) if names else ""
