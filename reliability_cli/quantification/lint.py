"""Warnings that only a function's diagram, or the question asked, can give."""

from weakref import WeakKeyDictionary

from reliability_cli.engine.builders.compilation import diagrams_if_built
from reliability_cli.errors import Problem, quoted
from reliability_cli.model.system import System
from reliability_cli.quantification.data import STILL_NEW
from reliability_cli.quantification.lint_flights import about_wear
from reliability_cli.quantification.lint_overhauls import about_overhauls
from reliability_cli.quantification.times import Average, Flights, When, in_words

_ROUNDING = 1e-9

_constants: WeakKeyDictionary[System, dict[str, Problem]] = WeakKeyDictionary()


def warnings_on(system: System, function: str) -> list[Problem]:
    """Return the system's own, and one if the function is constant. Nothing is built for this."""
    warnings = list(system.warnings)
    built = diagrams_if_built(system.structure_function)
    if system.may_be_constant or not built:
        return warnings
    if system not in _constants:
        _constants[system] = {}
        for compiled in built:
            if not compiled.diagram.depth:
                name, works = compiled.functions[0], bool(compiled.diagram.roots[0])
                _constants[system][name] = _about_constant(system, name, works)
    if function in _constants[system]:
        warnings.append(_constants[system][function])
    return warnings


def about_time(system: System, when: When) -> list[Problem]:
    """An early time, or a short mean, misses the top of the sawtooth and looks too good."""
    interval, name = system.longest_test_interval
    tested = f"the test interval of {quoted(name)}, {interval:.10g} {system.time_unit}"
    if isinstance(when, Flights):
        warnings = about_wear(system)
        if when.count is not None and when.end < interval * (1 - _ROUNDING):
            cause = f"{in_words(system, when)} is shorter than {tested}"
            hint = "give `average=` the whole service life, as in 60000FH, or leave it out"
            warnings.append(Problem(cause, hint, system.path))
        return warnings
    if isinstance(when, Average):
        if when.end >= interval * (1 - _ROUNDING):
            return about_overhauls(system, when.end)
        cause = f"{in_words(system, when)} is shorter than {tested}"
        return [Problem(cause, "give `average=` the whole mission, as in 10y", system.path)]
    if when is None or when >= interval * STILL_NEW * (1 - _ROUNDING):
        return []
    cause = (
        f"the time {when:.10g} {system.time_unit} is under a tenth of {tested}, so parts whose "
        "failures stay hidden are still as new"
    )
    return [
        Problem(
            cause,
            "give `average=T` for the mean over their life, or `flight=T` for flights",
            system.path,
        )
    ]


def _about_constant(system: System, function: str, works: bool) -> Problem:
    if system.is_fault_tree:
        outcome = "can never occur" if works else "always occurs"
        cause = f"the top event {quoted(function)} {outcome}"
    else:
        subject = "the system" if function == "system" else quoted(function)
        cause = f"{subject} can never {'fail' if works else 'work'}"
    hint = "check its constants, thresholds, negations and links"
    return Problem(f"{cause}, whatever the components do", hint, system.path)
