"""A component's data as YAML's keys."""

from reliability_cli.errors import quoted
from reliability_cli.formats.parsing import numbers
from reliability_cli.formats.parsing.writing import refusal
from reliability_cli.formats.yaml.writer_expressions import number
from reliability_cli.formats.yaml.writer_text import TARGET, Data, nonempty
from reliability_cli.formats.yaml.writer_values import Values
from reliability_cli.model.components import Component
from reliability_cli.model.values.value import (
    Step,
    Steps,
    Value,
    applied,
    number_steps,
    operands_of,
)

_ZERO, _ONE = number_steps(0), number_steps(1)
_REFUSED_BUILT_INS = {
    "GLM": "a GLM with a probability on demand, or with a repair rate of 0",
    "periodic-test": "a periodic-test with a repair rate of 0",
}


class ComponentData:
    def __init__(self, values: Values) -> None:
        self._values, self._constants = values, values.constants
        self._lifetimes: dict[Steps, dict[str, str]] = {}  # by the parameter that gives each

    def keys(self, component: Component, description: str) -> dict[str, Data]:
        name, data, text = component.name, component.data, self._values.text
        keys: dict[str, Data] = {"use": component.use, "distribution": component.distribution}
        if "q" in data and self._constants.depends_on_time(data["q"].steps):
            keys |= self._shared_lifetime(data["q"], name)
        elif component.state_values and component.state_names:
            keys |= self._capacity(component)
        elif component.state_values:
            keys |= {key: text(value, name) for key, value in data.items()}
            keys["capacity"] = number(component.state_values[1])
        else:
            keys |= {key: text(value, name) for key, value in data.items()}
            keys |= self._states(component)
        if component.count:
            keys["count"] = text(component.count, name)
        if component.common_cause:
            keys["common_cause"] = text(component.common_cause, name)
        return nonempty(keys | {"description": description})

    def _states(self, component: Component) -> dict[str, Data]:
        shares = [self._values.text(p, component.name) for p in component.state_probabilities]
        if shares and component.state_names:
            return {"states": dict(zip(component.state_names, shares))}
        count = str(component.states) if component.states > 2 else ""
        return {"states": shares or count, "state_names": component.state_names}

    def _capacity(self, component: Component) -> dict[str, Data]:
        shares, data = component.state_probabilities, component.data
        if "q" in data:
            shares = (data["q"], data.get("p") or _complement(data["q"]))
        elif "p" in data:
            shares = (_complement(data["p"]), data["p"])
        if not shares:
            what = f"the capacities of {quoted(component.name)} without fixed probabilities"
            raise refusal(TARGET, what, "give it p or q", component.place)
        texts = [self._values.text(share, component.name) for share in shares]
        keys: dict[str, Data] = {"capacity": dict(zip(map(number, component.state_values), texts))}
        # The reader names the states of a capacity by their values.
        if not all(map(numbers.is_number, component.state_names)):
            keys["state_names"] = component.state_names
        return keys

    def _shared_lifetime(self, probability: Value, owner: str) -> dict[str, str]:
        """Events that name one parameter share its deviates, so it is written out only once."""
        reference = probability.steps
        if not _is_reference(reference):
            return self._lifetime(probability, owner)
        parameters = self._values.model.parameters
        while _is_reference(definition := parameters[reference[0].name].value.steps):
            reference = definition
        if reference not in self._lifetimes:
            self._lifetimes[reference] = self._lifetime(probability, owner)
        return self._lifetimes[reference]

    def _lifetime(self, probability: Value, owner: str) -> dict[str, str]:
        """Return the distribution and the keys that say what one of Open-PSA's built-ins does."""
        built_in, arguments = self._built_in(probability.steps)
        data = self._data_of(built_in, arguments)
        if not data:
            kind = _REFUSED_BUILT_INS.get(built_in, "an expression in the mission time")
            what = f"the probability of {quoted(owner)}, which is {kind}"
            raise refusal(TARGET, what, "give it other data with `set=`", probability.place)
        keys = {"distribution": "weibull" if built_in == "Weibull" else ""}
        for key, steps in data.items():
            keys[key] = self._values.text(Value(steps, "", probability.place), owner)
        return keys

    def _built_in(self, steps: Steps) -> tuple[str, list[Steps]]:
        """Return an operation at the mission time with its constant arguments, or else nothing."""
        constants = self._constants
        steps = constants.unwrapped(steps)
        if not steps[-1].arity:
            return "", []
        operation = steps[-1].operation
        *arguments, time = operands_of(steps)
        if operation == "exponential" and time[-1].operation == "mul":  # as in λ, 20 · t
            *factors, time = sorted(operands_of(time), key=constants.depends_on_time)
            arguments = [applied("mul", *arguments, *factors)]
        is_at_mission_time = constants.unwrapped(time) == (Step("time"),)
        if not is_at_mission_time or any(map(constants.depends_on_time, arguments)):
            return "", []
        return operation, arguments

    def _data_of(self, built_in: str, arguments: list[Steps]) -> dict[str, Steps]:
        """Return the keys that mean the same as the built-in, or none if YAML has no such keys."""
        match built_in, arguments:
            case "exponential", [rate]:
                return {"rate": rate}
            case "Weibull", [scale, shape, location]:
                data = {"shape": shape, "scale": scale}
                return data if location == _ZERO else data | {"location": location}
            case "GLM", [on_demand, rate, repair_rate] if on_demand == _ZERO:
                if repair_rate == _ZERO:
                    return {"rate": rate}
                if self._constants.number(repair_rate):
                    self._values.notes.append(
                        "GLM is written as repair, which without `time=` is the long run"
                    )
                    return {"rate": rate, "mttr": _reciprocal(repair_rate)}
            case "periodic-test", [rate, *repair_rates, interval, first_test]:
                data = {"rate": rate, "test_interval": interval}
                if first_test != interval:
                    data["first_test"] = first_test
                if not repair_rates:
                    return data
                if self._constants.number(repair_rates[0]):
                    return data | {"mttr": _reciprocal(repair_rates[0])}
        return {}


def _is_reference(steps: Steps) -> bool:
    return len(steps) == 1 and steps[0].operation == "parameter"


def _complement(probability: Value) -> Value:
    return Value(applied("sub", _ONE, probability.steps))


def _reciprocal(steps: Steps) -> Steps:
    if steps[-1] == Step("div", 2):
        numerator, denominator = operands_of(steps)
        if numerator == _ONE:
            return denominator
    return applied("div", _ONE, steps)
