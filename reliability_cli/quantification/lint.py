"""Warnings that only a function's diagram, or the question asked, can give."""

from weakref import WeakKeyDictionary

from reliability_cli.engine.builders.compilation import diagrams_if_built
from reliability_cli.errors import Problem, quoted
from reliability_cli.model.system import System
from reliability_cli.quantification.times import Average, When, in_words

_ROUNDING = 1e-9
_found: WeakKeyDictionary[System, dict[str, Problem]] = WeakKeyDictionary()


def warnings_on(system: System, function: str) -> list[Problem]:
    """The system's own, and one if the function is constant. Nothing is built for this."""
    if system.may_be_constant or not (compiled := diagrams_if_built(system.structure_function)):
        return list(system.warnings)
    if system not in _found:
        _found[system] = {
            each.functions[0]: _constant(system, each.functions[0], bool(each.diagram.roots[0]))
            for each in compiled
            if not each.diagram.depth
        }
    constant = _found[system].get(function)
    return [*system.warnings, *([constant] if constant else [])]


def about_average(system: System, when: When) -> list[Problem]:
    """A mean that ends early misses the top of the sawtooth, and looks too good."""
    interval, name = system.longest_test_interval
    if not isinstance(when, Average) or when.end >= interval * (1 - _ROUNDING):
        return []
    cause = (
        f"{in_words(system, when)} is shorter than the test interval of {quoted(name)}, "
        f"{interval:.10g} {system.time_unit}"
    )
    return [Problem(cause, "give `average=` the whole mission, as in 10y", system.path)]


def _constant(system: System, function: str, works: bool) -> Problem:
    if system.is_fault_tree:
        cause = (
            f"the top event {quoted(function)} {'can never occur' if works else 'always occurs'}"
        )
    else:
        subject = "the system" if function == "system" else quoted(function)
        cause = f"{subject} can never {'fail' if works else 'work'}"
    hint = "check its constants, thresholds, negations and links"
    return Problem(f"{cause}, whatever the components do", hint, system.path)
