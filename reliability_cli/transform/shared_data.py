"""The data of a common-cause group's events, from those of its members."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from decimal import Decimal
from typing import NamedTuple

from reliability_cli.model.components import Component
from reliability_cli.model.failure.catalogue import RATE_KEYS, STANDBY_KEYS
from reliability_cli.model.failure.proof_test import further_test_key
from reliability_cli.model.values.operations import POSITIVE, PROBABILITY
from reliability_cli.model.values.text import as_text
from reliability_cli.model.values.value import Steps, Value, applied, number_steps, parameters_in
from reliability_cli.transform.constants import Constants
from reliability_cli.transform.point_numbers import checked_failure_model, number_of

_OWN_KEYS = ("first_test", *STANDBY_KEYS)  # The members of a group may differ in these.
_UNSEEN_KEYS = ("lambda_safe", "beta_detected")  # No failure model holds these.


class Share(NamedTuple):
    """This is the part of a member's failures that one event has."""

    steps: Steps
    size: Decimal

    def of(self, steps: Steps, written: Value, text: str) -> Value:
        product = applied("mul", self.steps, steps)
        return Value(product, f"{float(self.size):.6g} * {text}", written.place)


def shared_numbers(member: Component, constants: Constants) -> list[object]:
    """Return what all the members of a group must have alike."""
    checked_failure_model(member, constants)
    member = without_own_data(member)
    data, model = member.data, checked_failure_model(member, constants)
    numbers: list[object] = [type(model)]
    if model:
        numbers += vars(model).values()
    for key in _UNSEEN_KEYS:
        numbers.append(float(number_of(member, key, data[key], constants)) if key in data else None)
    return numbers


def are_alike(first: Sequence[object], second: Sequence[object]) -> bool:
    """500 FIT and 5e-7 /h, or a rate and 1 over it as an mttf, may differ in their last digit."""
    for a, b in zip(first, second):
        is_close = (
            isinstance(a, float) and isinstance(b, float) and math.isclose(a, b, rel_tol=1e-14)
        )
        if a != b and not is_close:
            return False
    return True


def shared_out(data: Mapping[str, Value], share: Share, of_detected: Share) -> dict[str, Value]:
    """Return a share of the rates, with the same repair and intervals, or of the probability."""
    shared = {}
    for key, value in data.items():
        steps = applied(PROBABILITY, value.steps) if key in ("p", "q") else value.steps
        text = as_text(value) if len(value.steps) == 1 else f"({as_text(value)})"
        if key in ("q", "rate", "fit", "lambda_du", "lambda_safe"):
            shared[key] = share.of(steps, value, text)
        elif key == "lambda_dd":
            shared[key] = of_detected.of(steps, value, text)
        elif key == "p" and "q" not in data:
            shared["q"] = share.of(applied("sub", number_steps(1), steps), value, f"(1 - {text})")
        elif key in RATE_KEYS:
            rate = applied("div", number_steps(1), applied(POSITIVE, steps))
            shared["rate"] = share.of(rate, value, f"1 / {text}")
        elif key not in ("p", "beta_detected", *_OWN_KEYS):
            shared[key] = value
    return shared


def own_data(member: Component) -> dict[str, Value]:
    return {key: member.data[key] for key in _OWN_KEYS if key in member.data}


def without_own_data(member: Component) -> Component:
    data = {key: value for key, value in member.data.items() if key not in _OWN_KEYS}
    return replace(member, data=data)


def first_tests(members: Sequence[Component], constants: Constants) -> dict[str, Value]:
    """Return the keys by which the test of any of these members finds their common cause."""
    if not any("first_test" in member.data for member in members):
        return {}
    firsts: dict[Steps | Decimal, Value] = {}
    for member in members:
        if first := member.data.get("first_test") or member.data.get("test_interval"):
            may_vary = any(parameters_in(first.steps))
            firsts.setdefault(first.steps if may_vary else constants.number(first.steps), first)
    keys = ["first_test", *map(further_test_key, range(2, len(firsts) + 1))]
    return dict(zip(keys, firsts.values()))
