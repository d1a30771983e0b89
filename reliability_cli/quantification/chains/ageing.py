"""The refusal of a coupled set whose rates are not constant."""

from reliability_cli.engine.markov.coupled import CoupledSet
from reliability_cli.errors import InputError, listed

_MOST_NAMED = 4


class AgeingError(InputError):
    """Lifetimes without a constant rate are coupled in a way that no convolution solves."""


def refusal(coupled: CoupledSet, reason: str) -> AgeingError:
    members = listed(coupled.members, _MOST_NAMED)
    together = f"are coupled by {listed(coupled.names)}" if coupled.names else "are solved together"
    cause = f"{members} {together}, so their lifetimes must have constant rates: {reason}"
    return AgeingError(cause, "simulate the model with `availability()` and `estimate=True`")
