"""Parameters and a component's data as YAML, which has fewer operations than Open-PSA."""

import math
from collections.abc import Sequence
from contextlib import suppress
from decimal import Decimal
from itertools import pairwise
from statistics import NormalDist

from reliability_cli.errors import InputError, listed, quoted
from reliability_cli.formats.parsing import arithmetic, numbers
from reliability_cli.formats.parsing.arithmetic import Vocabulary
from reliability_cli.formats.parsing.writing import Names, refusal
from reliability_cli.formats.yaml.writer_expressions import number
from reliability_cli.formats.yaml.writer_text import TARGET, Block, Data, described, given
from reliability_cli.model.components import Component
from reliability_cli.model.model import Model
from reliability_cli.model.values.deviates import DEVIATES
from reliability_cli.model.values.text import as_text
from reliability_cli.model.values.value import Step, Steps, Value, applied, calls
from reliability_cli.transform.constants import Constants

_ARITHMETIC = ("number", "unit", "add", "sub", "mul", "div", "pow", "neg", "exp", "log", "sqrt")
_DISTRIBUTIONS = {
    "uniform-deviate": ("low", "high"),
    "triangular-deviate": ("low", "mode", "high"),
    "loguniform-deviate": ("low", "high"),
    "normal-deviate": ("mean", "sd"),
    "gamma-deviate": ("shape", "scale"),
    "beta-deviate": ("alpha", "beta"),
    "lognormal-deviate": ("mean", "error_factor"),
}
_LEVEL = Decimal("0.95")  # YAML's error factor is the 95th percentile over the median
_Z = NormalDist().inv_cdf(float(_LEVEL))


def _number(value: Decimal | float) -> Steps:
    return (Step("number", 0, Decimal(str(value))),)


def _reciprocal(steps: Steps) -> Steps:
    if steps[-1] == Step("div", 2):
        above, below = _operands(steps)
        if above == _number(1):
            return below
    return applied("div", _number(1), steps)


def _operands(steps: Steps) -> list[Steps]:
    *_, (_, places) = calls(steps)
    return [steps[place] for place in places]


def _median(deviate: str, operands: Sequence[Steps]) -> Steps:
    """Of a lognormal whose mean is median · exp(σ² / 2), as YAML's `median` is read; or nothing."""
    if deviate != "lognormal-deviate" or operands[2:] != [_number(_LEVEL)]:
        return ()
    mean, error_factor, _ = operands
    sigma, two = applied("div", applied("log", error_factor), _number(_Z)), _number(2)
    ending = (*applied("exp", applied("div", applied("pow", sigma, two), two)), Step("mul", 2))
    is_so = len(mean) > len(ending) and all(
        one._replace(number=other.number) == other and math.isclose(one.number, other.number)
        for one, other in zip(mean[-len(ending) :], ending)
    )
    return mean[: -len(ending)] * is_so


def _allowed(name: str) -> str:
    name = name.replace('"', "_")
    return f"_{name}" if numbers.is_number(name) or name == "<<" else name


class Values:
    def __init__(self, model: Model, notes: list[str]) -> None:
        self._model, self._notes = model, notes
        self.constants = Constants(model.parameters, model.time_unit)
        self.names = Names(model.parameters, _allowed)
        self._vocabulary = Vocabulary(model.parameters, model.time_unit)
        self._deviates: dict[str, Data] = {}  # those inside a value become parameters
        self._lifetimes: dict[Steps, dict[str, str]] = {}

    def parameters(self) -> Block:
        """Call it last, when all other values are written."""
        entries, units, timed = dict[str, Data](), {}, []
        for name, (value, unit, description) in self._model.parameters.items():
            if self.constants.depends_on_time(value.steps):
                timed.append(name)
                continue
            own = self.names[name]
            description, units[own] = description or name * (own != name), unit
            if value.steps[-1].operation in _DISTRIBUTIONS:
                given_as = _operands(value.steps)
                median = _median(value.steps[-1].operation, given_as)
                given_as[0] = median or given_as[0]
                operands = [self._arithmetic(each, value, name) for each in given_as]
                keys = self._distribution(value.steps[-1].operation, operands, value, name)
                keys = {"median" if median and key == "mean" else key: v for key, v in keys.items()}
                entries[own] = keys | given({"description": description})
            else:
                entries[own] = described("value", self.text(value, name), description)
        if timed:
            self._notes.append(
                f"a parameter in YAML cannot depend on the time, so {listed(timed)} is written "
                "out where it is used"
            )
        return Block(entries | self._deviates, units)

    def text(self, value: Value, owner: str) -> str:
        """As it was typed, if that means the same here."""
        with suppress(InputError):
            is_same = value.text and not self.names.has_changes
            if is_same and arithmetic.parse(value.text, "", self._vocabulary).steps == value.steps:
                return value.text
        return as_text(Value(self._arithmetic(value.steps, value, owner)))

    def frequency(self, value: Value, owner: str) -> str:
        """YAML's parameters declare no unit, so a frequency that depends on one is converted."""
        if self.constants.declared_units(value.steps):
            value = self.constants.in_standard_unit("frequency", value)
        return self.text(value, owner)

    def _arithmetic(self, steps: Steps, value: Value, owner: str) -> Steps:
        """With YAML's operations alone, and its names for the parameters."""
        output: list[Step] = []
        starts: list[int] = []
        for step in steps:
            bounds = [*starts[len(starts) - step.arity :], len(output)]
            starts[len(starts) - step.arity :] = bounds[:1]
            if step.operation == "parameter":
                output.append(step._replace(name=self.names[step.name]))
            elif step == Step("mul", 2) and output[bounds[0] : bounds[1]] == list(_number(1)):
                del output[bounds[0]]  # or 1 h would gain a factor each time that it is written
            elif step.operation in _ARITHMETIC:
                output.append(step)
            else:
                operands = [tuple(output[start:end]) for start, end in pairwise(bounds)]
                output[bounds[0] :] = self._function(step.operation, operands, value, owner)
        return tuple(output)

    def _function(self, name: str, operands: list[Steps], value: Value, owner: str) -> Steps:
        match name:
            case "log10":
                return applied("div", applied("log", *operands), applied("log", _number(10)))
            case "mean":
                return applied("div", applied("add", *operands), _number(len(operands)))
            case "exponential":  # at a fixed time
                survival = applied("exp", applied("neg", applied("mul", *operands)))
                return applied("sub", _number(1), survival)
        if name in _DISTRIBUTIONS:
            own = self.names.new(f"{owner}_deviate")
            self._deviates[own] = self._distribution(name, operands, value, owner)
            self._notes.append("a deviate inside a value is written as a parameter, NAME_deviate")
            return (Step("parameter", name=own),)
        whole = applied(name, *operands)
        if name in DEVIATES or any(step.operation in ("parameter", "time") for step in whole):
            what = f"<{name.removeprefix('value-')}> in the value of {quoted(owner)}"
            raise refusal(TARGET, what, "give it a number with `set=`", value.place)
        self._notes.append(f"YAML has no <{name}>, so its value is written as a number")
        return _number(self.constants.number(whole, with_complement=True))

    def _distribution(
        self, deviate: str, operands: Sequence[Steps], value: Value, owner: str
    ) -> dict[str, Data]:
        keys = _DISTRIBUTIONS[deviate]
        if deviate == "lognormal-deviate" and len(operands) == 2:
            mu, sigma = operands
            keys = ("median", "error_factor")
            operands = [applied("exp", mu), applied("exp", applied("mul", _number(_Z), sigma))]
        elif deviate == "lognormal-deviate" and operands[2] != _number(_LEVEL):
            level = Value(operands[2]).literal
            if level is None or not 0.5 < float(level) < 1:
                what = f"the confidence level of the lognormal deviate of {quoted(owner)}"
                raise refusal(TARGET, what, "make it a number between 0.5 and 1", value.place)
            exponent = _number(_Z / NormalDist().inv_cdf(float(level)))
            operands = [operands[0], applied("pow", operands[1], exponent)]
        texts = {key: as_text(Value(each)) for key, each in zip(keys, operands)}
        return {"distribution": deviate.removesuffix("-deviate"), **texts}

    def component(self, component: Component, description: str) -> dict[str, Data]:
        name, data = component.name, component.data
        keys: dict[str, Data] = {"use": component.use, "distribution": component.distribution}
        if "q" in data and self.constants.depends_on_time(data["q"].steps):
            # Events that name one parameter share its deviates, so it is written out once.
            source = data["q"].steps
            while (own := self._named_by(source)) and self._named_by(own):
                source = own
            if source not in self._lifetimes or not own:
                self._lifetimes[source] = self._lifetime(data["q"], name)
            keys |= self._lifetimes[source]
        elif component.state_values:
            keys |= self._capacity(component)
        else:
            keys |= {key: self.text(value, name) for key, value in data.items()}
            keys |= self._states(component)
        count = self.text(component.count, name) if component.count else ""
        beta = self.text(component.common_cause, name) if component.common_cause else ""
        return given(keys | {"count": count, "common_cause": beta, "description": description})

    def _named_by(self, steps: Steps) -> Steps:
        """The value of the parameter that is all of `steps`, or nothing."""
        is_name = [step.operation for step in steps] == ["parameter"]
        return self._model.parameters[steps[0].name].value.steps if is_name else ()

    def _states(self, component: Component) -> dict[str, Data]:
        shares = [self.text(each, component.name) for each in component.state_probabilities]
        if shares and component.state_names:
            return {"states": dict(zip(component.state_names, shares))}
        count = str(component.states) * (component.states > 2)
        return {"states": shares or count, "state_names": component.state_names}

    def _capacity(self, component: Component) -> dict[str, Data]:
        shares, data = component.state_probabilities, component.data
        for key in data.keys() & {"p", "q"}:
            pair = data[key], Value(applied("sub", _number(1), data[key].steps))
            shares = pair if key == "q" else pair[::-1]
        if not shares:
            what = f"the capacities of {quoted(component.name)} without fixed probabilities"
            raise refusal(TARGET, what, "give it p or q", component.place)
        values = tuple(map(number, component.state_values))
        return {
            "capacity": {key: self.text(v, component.name) for key, v in zip(values, shares)},
            "state_names": component.state_names * (not _are_numbers(component.state_names)),
        }

    def _lifetime(self, value: Value, owner: str) -> dict[str, str]:
        """The distribution and the keys that say what one of Open-PSA's built-ins does."""
        constants = self.constants
        steps = constants.unwrapped(value.steps)
        operation = steps[-1].operation
        *arguments, time = _operands(steps) if steps[-1].arity else [steps]
        if operation == "exponential" and time[-1].operation == "mul":  # as in λ, 20 · t
            *factors, time = sorted(_operands(time), key=constants.depends_on_time)
            arguments = [applied("mul", *arguments, *factors)]
        is_built_in = constants.unwrapped(time) == (Step("time"),) and not any(
            map(constants.depends_on_time, arguments)
        )
        zero = _number(0)
        match operation if is_built_in else "", arguments:
            case "exponential", [rate]:
                data = {"rate": rate}
            case "Weibull", [scale, shape, location]:
                data = {"shape": shape, "scale": scale, "location": location}
            case "GLM", [on_demand, rate, repair] if on_demand == zero == repair:
                data = {"rate": rate}
            case "GLM", [on_demand, rate, repair] if on_demand == zero and constants.number(repair):
                data = {"rate": rate, "mttr": _reciprocal(repair)}
                self._notes.append(
                    "GLM is written as repair, which without `time=` is the long run"
                )
            case "periodic-test", [rate, *repairs, interval, first] if all(
                map(constants.number, repairs)
            ):
                data = {"rate": rate, "test_interval": interval}
                data |= {"first_test": first} if first != interval else {}
                data |= {"mttr": _reciprocal(repairs[0])} if repairs else {}
            case _:
                kind = {
                    "GLM": "a GLM with a probability on demand, or with a repair rate of 0",
                    "periodic-test": "a periodic-test with a repair rate of 0",
                }.get(operation * is_built_in, "an expression in the mission time")
                what = f"the probability of {quoted(owner)}, which is {kind}"
                raise refusal(TARGET, what, "give it other data with `set=`", value.place)
        if data.get("location") == zero:
            del data["location"]
        keys = {key: self.text(Value(each, "", value.place), owner) for key, each in data.items()}
        return {"distribution": "weibull" * (operation == "Weibull"), **keys}


def _are_numbers(names: Sequence[str]) -> bool:
    """The reader names the states of a capacity by their values."""
    return all(map(numbers.is_number, names))
