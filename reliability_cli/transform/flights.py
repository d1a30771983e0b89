"""A system's variables as they behave on flights."""

from collections.abc import Iterator, Sequence

from reliability_cli.errors import InputError, Problem, listed, quoted
from reliability_cli.model.failure.flights import on_flights, whole_flights
from reliability_cli.model.system import Variable


def flown(variables: Sequence[Variable], length: float) -> tuple[Variable, ...]:
    """Return the variables with their failure models for flights of this length."""
    changed = []
    for variable in variables:
        if variable.failure_model is None:
            changed.append(variable)
            continue
        try:
            model = on_flights(variable.failure_model, length)
        except InputError as error:
            cause, hint = error.problems[0][:2]
            cause = f"{cause}, which {quoted(variable.name)} has"
            raise InputError(cause, hint, *variable.written.place) from None
        changed.append(variable._replace(failure_model=model))
    return tuple(changed)


def about_checks(variables: Sequence[Variable], length: float) -> Iterator[Problem]:
    """Warn of checks that would fall within a flight. The variables are as they were written."""
    suspects = []
    for variable in variables:
        interval = variable.failure_model.test_interval if variable.failure_model else 0
        if interval and not whole_flights(interval, length):
            suspects.append(variable)
    if suspects:
        names = listed([variable.name for variable in suspects])
        cause = (
            f"the test_interval of {names} is shorter than a flight, so it is checked before each"
        )
        yield Problem(cause, "check its unit", *suspects[0].written.place)
