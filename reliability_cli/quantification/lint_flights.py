"""The warning on parts that wear out, but are taken as new on each flight."""

from reliability_cli.errors import Problem, listed
from reliability_cli.model.failure.base import FailureModel
from reliability_cli.model.failure.flights import Evident
from reliability_cli.model.failure.lifetimes import Gamma, Lognormal, Weibull
from reliability_cli.model.system import System

_MOST_NAMED = 4


def about_wear(system: System) -> list[Problem]:
    """A first flight is such a part's safest, often by many orders of magnitude."""
    worn = []
    for variable in system.variables:
        model = variable.failure_model
        if variable.pinned is not None or "age" in variable.written.data:
            continue
        if isinstance(model, Evident) and _wears_out(model.model):
            worn.append(variable)
    if not worn:
        return []
    names = listed([variable.name for variable in worn], _MOST_NAMED)
    cause = f"the wear of {names} is not counted, since every flight is taken as its first"
    hint = "give it the `age` at which it is replaced, or its mean `rate` over that life"
    return [Problem(cause, hint, *worn[0].written.place)]


def _wears_out(model: FailureModel) -> bool:
    if isinstance(model, Weibull) and model.location > 0:
        return True
    if isinstance(model, Weibull | Gamma):
        return model.shape > 1
    return isinstance(model, Lognormal)
