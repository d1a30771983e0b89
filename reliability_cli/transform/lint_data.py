"""Warnings on data that are valid, but probably not what their author meant."""

import math
import re
from collections.abc import Iterator, Sequence
from decimal import Decimal

from reliability_cli.errors import Problem, listed, quoted
from reliability_cli.model.components import DIMENSIONS
from reliability_cli.model.failure.base import Fixed
from reliability_cli.model.model import Model
from reliability_cli.model.structure_function import Kind
from reliability_cli.model.structures import Expression, Network
from reliability_cli.model.system import Variable
from reliability_cli.model.units import YEAR
from reliability_cli.model.values.value import Step, Value, calls
from reliability_cli.transform.constants import Constants
from reliability_cli.transform.lint_devices import SWAPPED_HINT, device_slips
from reliability_cli.transform.parameter_uses import keyed_values

_Slip = tuple[str, str]  # a cause and a hint

# Real components lie far inside these bounds, in any unit of time from minutes to years.
_NEARLY_CERTAIN = 0.9
LARGEST_RATE = 1000
_A_DAY, _A_QUARTER = 24, 2190
_USUAL_MONTHS = (24, 30, 36, 48, 60)
# Failures in an interval: nobody tests so reliable a part several times a day, or every day or two.
_LEAST_RISK, _LEAST_DAILY_RISK = 1e-3, 2e-4
_LONGEST_LIFE_IN_YEARS = 10_000  # of a part that is repaired when it fails
_MOST_INITIATORS_A_YEAR = 52
_HOURLY_UNITS = ("h", "/h", "fit", "fpmh")
_HOURS_IN_A_YEAR = (8760, 8766, 8784)
_SMALLEST_FIT = 1e-3
LARGEST_SHAPE = 100
_THOUSANDS = re.compile(r"[1-9]\d{0,2}\.\d\d0(?![\deE])")  # as in 8.760: a decimal drops its last 0
_LARGEST_MU = 50  # exp(50) hours is far more than the age of the universe


def about_data(
    model: Model, variables: Sequence[Variable], constants: Constants
) -> Iterator[Problem]:
    """Yield one warning for each kind of slip, at the first component that has it."""
    suspects: dict[tuple[str, str], list[Variable]] = {}
    for variable in variables:
        if variable.pinned is not None:
            continue
        for slip in _slips(model, variable, constants):
            suspects.setdefault(slip, []).append(variable)
    for (cause, hint), alike in suspects.items():
        place = next(iter(alike[0].written.data.values())).place
        yield Problem(cause.format(listed([suspect.name for suspect in alike])), hint, *place)


def _slips(model: Model, variable: Variable, constants: Constants) -> list[_Slip]:
    slips: list[_Slip] = []
    if variable.written.is_device and variable.failure_model and variable.kind is Kind.COMPONENT:
        slips += device_slips(variable.written, variable.failure_model, constants)
    if slip := _slip(model, variable, constants):
        slips.append(slip)
    return slips


def _slip(model: Model, variable: Variable, constants: Constants) -> _Slip | None:
    data, failure_model = variable.written.data, variable.failure_model
    if failure_model is None or not data or "frequency" in data:
        return None
    if isinstance(failure_model, Fixed):
        return _swapped_probability(model, failure_model, "p" in data, "q" in data)
    if any(
        DIMENSIONS.get(key) == 1 and _THOUSANDS.match(value.text) for key, value in data.items()
    ):
        return "a time of {} has a point that may mark thousands", "it is read as a decimal point"
    numbers = vars(failure_model)
    if "mttr" in data and numbers.get("rate", 0) > numbers.get("repair_rate", 0) > 0:
        cause = "the mttr of {} is longer than its mttf, so it is down most of the time"
        return cause, SWAPPED_HINT
    if "mttr" in data and numbers.get("interval", math.inf) * numbers["repair_rate"] < 1:
        cause = "the mttr of {} is longer than its test interval"
        return cause, SWAPPED_HINT
    interval = data.get("test_interval")
    is_bare = (
        interval is not None and not constants.dimension(interval).power and model.time_unit == "h"
    )
    if is_bare and _is_too_short(numbers["interval"], numbers["rate"]):
        cause = "the test interval of {} has no unit, so it is in hours, and very short"
        return cause, "write its unit, as in 2 y, 6 mo or 8 h"
    first = data.get("first_test")
    is_bare = first is not None and not constants.dimension(first).power and model.time_unit == "h"
    if is_bare and 0 < numbers.get("first_test", 0) < _A_DAY and numbers["interval"] >= _A_QUARTER:
        cause = "the `first_test` of {} has no unit, so it is in hours, and staggers almost nothing"
        return cause, "write its unit, as in 6 mo"
    life = data.get("mttf") or data.get("mtbf")
    if life and "mttr" in data and not interval and _years(life) >= _LONGEST_LIFE_IN_YEARS:
        return "the life of {} is so many years that it looks like hours", "check its unit"
    if "fit" in data and 0 < (data["fit"].literal or 0) < _SMALLEST_FIT:
        return (
            "the fit of {} looks like a rate for one hour",
            "1 FIT is 1e-9 /h; write it as `rate`",
        )
    if "rate" in data and numbers["rate"] >= LARGEST_RATE:
        return "the rate of {} is so large that it looks like a time", "a mean life is `mttf`"
    if data.keys() & {"mttf", "mtbf"} and numbers["rate"] >= LARGEST_RATE:
        return "the mttf of {} is so small that it looks like a rate", "a rate is `rate`"
    if "shape" in data and numbers["shape"] >= max(LARGEST_SHAPE, numbers["scale"]):
        return "the shape of {} is larger than its scale", "check whether the two are swapped"
    if "mu" in data and numbers["mu"] > _LARGEST_MU:
        return "mu of {} looks like a time", "mu is the logarithm of the median life"
    return None


def _is_too_short(hours: float, rate: float) -> bool:
    if hours in _USUAL_MONTHS:
        return hours * rate < _LEAST_DAILY_RISK
    return hours < _A_DAY and hours * rate < _LEAST_RISK


def _years(value: Value) -> Decimal:
    """Return the number in a value such as 25 y, or 0 for any other form."""
    is_in_years = len(value.steps) == 3 and value.steps[1].name == YEAR.symbol
    return value.steps[0].number if is_in_years else Decimal(0)


def about_frequencies(model: Model, constants: Constants) -> Iterator[Problem]:
    """Rates are usually an hour's, and so the unit of a year's frequency is easily mistaken."""
    for name, key, value in keyed_values(model):
        if key == "frequency" and (slip := _frequency_slip(quoted(name), value, constants)):
            yield Problem(*slip, *value.place)


def _frequency_slip(name: str, value: Value, constants: Constants) -> _Slip | None:
    if constants.depends_on_time(value.steps):
        return None
    term = constants.term("frequency", value)
    steps = list(value.steps)
    for _, parameter_steps in constants.needed_for(value.steps):
        steps += parameter_steps
    units = {step.name for step in steps if step.operation == "unit"}
    units |= {unit.symbol for unit in constants.declared_units(value.steps)}
    if term.dimension.power != -1 or units.isdisjoint(_HOURLY_UNITS):
        return None
    if term.has_bare_rate:
        cause = f"a term of the frequency of {name} has no unit, so it is a year's and no hour's"
        return cause, "give each term its unit"
    if _has_bare_year(steps) and constants.in_standard_unit("frequency", value) != value:
        cause = f"the frequency of {name} is an hour's, and has the hours of a year as a factor"
        return cause, "it is converted to a year's anyway, so remove the factor"
    yearly = constants.number(constants.in_standard_unit("frequency", value).steps)
    is_typed_hourly = any(step.operation == "unit" and step.name == "h" for step in value.steps)
    if is_typed_hourly and yearly.is_finite() and yearly > _MOST_INITIATORS_A_YEAR:
        cause = f"{name} happens {yearly:,.0f} times a year"
        return cause, "if its frequency is a year's, write /y"
    return None


def _has_bare_year(steps: Sequence[Step]) -> bool:
    """Look for 8760 as a factor of a product, but not as in `8760 h`."""
    for call, places in calls(tuple(steps)):
        operands = [steps[place] for place in places]
        lone_steps = [operand[0] for operand in operands if len(operand) == 1]
        has_unit = any(step.operation == "unit" for step in lone_steps)
        has_year = any(step.number in _HOURS_IN_A_YEAR for step in lone_steps)
        if call.operation == "mul" and has_year and not has_unit:
            return True
    return False


def _swapped_probability(model: Model, fixed: Fixed, has_p: bool, has_q: bool) -> _Slip | None:
    """The inputs of a logic function may have any probability, so they are not looked at."""
    structure, q = model.structure, fixed.by_state[0]
    is_physical = isinstance(structure, Network) or (
        isinstance(structure, Expression) and (structure.fault_tree or not structure.shared)
    )
    if not is_physical or has_p == has_q or not fixed.by_state[1]:
        return None
    if has_p and model.is_fault_tree and q > 0.5:
        cause = "p is the probability that an event does NOT occur, so {} is likely to occur"
        return cause, "give the probability of the event as q"
    if has_p and q > _NEARLY_CERTAIN:
        cause = "p is the probability of working, so {} is nearly always failed"
        return cause, "a probability of failure is q"
    if has_q and q >= _NEARLY_CERTAIN and not model.is_fault_tree:
        cause = "q is the probability of failure, so {} is nearly always failed"
        return cause, "a probability of working is p"
    return None
