"""Parameters and values as YAML, which has fewer operations than Open-PSA."""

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
from reliability_cli.formats.yaml.distributions import ARGUMENTS, LEVEL, mean_over_median
from reliability_cli.formats.yaml.writer_text import TARGET, Block, Data, described, nonempty
from reliability_cli.model.model import Model
from reliability_cli.model.values.deviates import DEVIATES
from reliability_cli.model.values.text import as_text
from reliability_cli.model.values.value import (
    Step,
    Steps,
    Value,
    applied,
    number_steps,
    operands_of,
)
from reliability_cli.transform.constants import Constants

_ARITHMETIC = ("number", "unit", "add", "sub", "mul", "div", "pow", "neg", "exp", "log", "sqrt")
_DISTRIBUTIONS = {f"{kind}-deviate": keys for kind, keys in ARGUMENTS.items()}
_Z = NormalDist().inv_cdf(float(LEVEL))


def _number(value: Decimal | float) -> Steps:
    return number_steps(Decimal(str(value)))


def _median(deviate: str, operands: Sequence[Steps]) -> Steps:
    """Return the median of a lognormal that was read from YAML's `median`, or else nothing."""
    if deviate != "lognormal-deviate" or operands[2:] != [_number(LEVEL)]:
        return ()
    mean, error_factor, _ = operands
    ending = (*mean_over_median(error_factor), Step("mul", 2))
    if len(mean) > len(ending) and all(map(_are_close, mean[-len(ending) :], ending)):
        return mean[: -len(ending)]
    return ()


def _are_close(first: Step, second: Step) -> bool:
    is_same_kind = first._replace(number=second.number) == second
    return is_same_kind and math.isclose(first.number, second.number)


def _allowed(name: str) -> str:
    name = name.replace('"', "_")
    return f"_{name}" if numbers.is_number(name) or name == "<<" else name


class Values:
    def __init__(self, model: Model, notes: list[str]) -> None:
        self.model, self.notes = model, notes
        self.constants = Constants(model.parameters, model.time_unit)
        self.names = Names(model.parameters, _allowed)
        self._vocabulary = Vocabulary(model.parameters, model.time_unit)
        self._deviates: dict[str, Data] = {}  # those inside a value become parameters

    def parameters(self) -> Block:
        """Call it last, when all other values are written."""
        entries: dict[str, Data] = {}
        units, timed = {}, []
        for name, (value, unit, description) in self.model.parameters.items():
            if self.constants.depends_on_time(value.steps):
                timed.append(name)
                continue
            description = self.names.description(name, description)
            entries[self.names[name]] = self._parameter(name, value, description)
            units[self.names[name]] = unit
        if timed:
            self.notes.append(
                f"a parameter in YAML cannot depend on the time, so {listed(timed)} is written "
                "out where it is used"
            )
        return Block(entries | self._deviates, units)

    def _parameter(self, name: str, value: Value, description: str) -> Data:
        operation = value.steps[-1].operation
        if operation not in _DISTRIBUTIONS:
            return described("value", self.text(value, name), description)
        operands = operands_of(value.steps)
        if median := _median(operation, operands):
            operands[0] = median
        operands = [self._arithmetic(operand, value, name) for operand in operands]
        keys = self._distribution(operation, operands, value, name)
        if median:
            keys = {"median" if key == "mean" else key: text for key, text in keys.items()}
        return keys | nonempty({"description": description})

    def text(self, value: Value, owner: str) -> str:
        """Return the value as it was typed, if that means the same here."""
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
        """Rewrite the steps with YAML's operations alone, and its names for the parameters."""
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
            parameter = self.names.new(f"{owner}_deviate")
            self._deviates[parameter] = self._distribution(name, operands, value, owner)
            self.notes.append("a deviate inside a value is written as a parameter, NAME_deviate")
            return (Step("parameter", name=parameter),)
        whole = applied(name, *operands)
        if name in DEVIATES or any(step.operation in ("parameter", "time") for step in whole):
            what = f"<{name.removeprefix('value-')}> in the value of {quoted(owner)}"
            raise refusal(TARGET, what, "give it a number with `set=`", value.place)
        self.notes.append(f"YAML has no <{name}>, so its value is written as a number")
        return _number(self.constants.number(whole, with_complement=True))

    def _distribution(
        self, deviate: str, operands: Sequence[Steps], value: Value, owner: str
    ) -> dict[str, Data]:
        keys = _DISTRIBUTIONS[deviate]
        if deviate == "lognormal-deviate" and len(operands) == 2:
            mu, sigma = operands
            keys = ("median", "error_factor")
            operands = [applied("exp", mu), applied("exp", applied("mul", _number(_Z), sigma))]
        elif deviate == "lognormal-deviate" and operands[2] != _number(LEVEL):
            level = Value(operands[2]).literal
            if level is None or not 0.5 < float(level) < 1:
                what = f"the confidence level of the lognormal deviate of {quoted(owner)}"
                raise refusal(TARGET, what, "make it a number between 0.5 and 1", value.place)
            exponent = _number(_Z / NormalDist().inv_cdf(float(level)))
            operands = [operands[0], applied("pow", operands[1], exponent)]
        texts = {key: as_text(Value(operand)) for key, operand in zip(keys, operands)}
        return {"distribution": deviate.removesuffix("-deviate"), **texts}
