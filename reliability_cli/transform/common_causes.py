"""Expands each common-cause group into an event for each subset of its members."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from decimal import Decimal
from itertools import combinations

from reliability_cli import limits
from reliability_cli.errors import InputError, Problem, listed, quoted, suggestion
from reliability_cli.model.components import Component, check_range, limit_components
from reliability_cli.model.dependence import CommonCause
from reliability_cli.model.model import Model
from reliability_cli.model.system import Group
from reliability_cli.model.values.operations import PROBABILITY
from reliability_cli.model.values.text import as_text
from reliability_cli.model.values.value import Steps, applied, number_steps
from reliability_cli.transform import shared_data
from reliability_cli.transform.constants import Constants
from reliability_cli.transform.copies import Copies
from reliability_cli.transform.dimensions import check_dimension
from reliability_cli.transform.groups import about_common_cause_keys, groups_of, members_of
from reliability_cli.transform.point_numbers import number_of
from reliability_cli.transform.shared_data import Share

_SUM_TOLERANCE = Decimal("1e-4")  # factors are published to four or five digits
_MOST_DESCRIBED = 4  # members, in a common cause's description
_LIKELY_ALPHA = Decimal("0.5")  # in all published data, most failures are of one component alone


def beta_share(factors: Sequence[Steps], k: int, _n: int) -> Steps:
    """Return 1 − β for k = 1, and β for k = n (Open-PSA, meta-logical layer)."""
    return applied("sub", number_steps(1), factors[0]) if k == 1 else factors[0]


def multiple_greek_letter_share(factors: Sequence[Steps], k: int, n: int) -> Steps:
    """Return ρ₂ ⋯ ρₖ · (1 − ρₖ₊₁) / C(n−1, k−1), with ρₙ₊₁ = 0 (Open-PSA, meta-logical layer)."""
    stops = [applied("sub", number_steps(1), factor) for factor in factors[k - 1 : k]]
    return applied(
        "div", applied("mul", *factors[: k - 1], *stops), number_steps(math.comb(n - 1, k - 1))
    )


def alpha_share(factors: Sequence[Steps], k: int, n: int) -> Steps:
    """Return k · αₖ / (C(n−1, k−1) · Σ i · αᵢ), as SCRAM does, for tests not staggered."""
    weighted = [applied("mul", number_steps(i), alpha) for i, alpha in enumerate(factors, 1)]
    return applied(
        "div", weighted[k - 1], applied("add", *weighted), number_steps(math.comb(n - 1, k - 1))
    )


def phi_share(factors: Sequence[Steps], k: int, _n: int) -> Steps:
    """Return φₖ (Open-PSA, meta-logical layer)."""
    return factors[k - 1]


_SHARES: dict[str, Callable[[Sequence[Steps], int, int], Steps]] = {
    "beta": beta_share,
    "mgl": multiple_greek_letter_share,
    "alpha": alpha_share,
    "phi": phi_share,
}


class CommonCauses:
    """`components` has each member's independent share in its place, and the events at its end."""

    def __init__(
        self,
        model: Model,
        copies: Copies,
        components: Mapping[str, Component],
        constants: Constants,
    ) -> None:
        self.components = dict(components)
        self.groups: dict[str, Group] = {}
        self.warnings: list[Problem] = []
        self._copies, self._constants = copies, constants
        self._owners: dict[str, str] = {}
        groups = groups_of(model, copies)
        for group in groups:
            try:
                self._expand(group)
            except InputError as error:
                error.locate(*group.place)
                raise
            limit_components(len(self.components))
        self.warnings += about_common_cause_keys(groups, copies, constants)
        self.warnings += self._about_idle_betas()

    def _expand(self, group: CommonCause) -> None:
        members = self._members(group)
        first, n = self.components[members[0]], len(members)
        self._check_alike(group, members)
        factors = [applied(PROBABILITY, factor.steps) for factor in group.factors]
        sizes = self._sizes(group, n)
        detected = self._detected_factors(group, first) or factors
        if group.model != "beta":
            what = f"events in the common-cause group {quoted(group.name)}"
            hint = "use beta, which takes any number of members, or give fewer factors"
            limits.enforce(
                sum(math.comb(n, k) for k in sizes),
                limits.COMMON_CAUSE_EVENTS,
                what,
                hint,
                *group.place,
            )
        events = {}
        for k in sizes:
            share, of_detected = (self._share(group, given, k, n) for given in (factors, detected))
            data = shared_data.shared_out(first.data, share, of_detected)
            for subset in combinations(members, k):
                if k == 1:
                    member = self.components[subset[0]]
                    own = data | shared_data.own_data(member)
                    self.components[member.name] = replace(member, data=own)
                    continue
                name = f"[{' '.join(subset)}]"
                if name in self.components:
                    raise InputError(
                        f"{quoted(name)} is both a common cause and a component", "rename it"
                    )
                description = group.description or self._description(subset)
                failed = [self.components[member] for member in subset]
                tests = shared_data.first_tests(failed, self._constants)
                self.components[name] = Component(
                    name, data | tests, description=description, place=group.place
                )
                events[name] = subset
        self.groups[group.name] = Group(tuple(members), events, group.description)

    def _share(self, group: CommonCause, factors: Sequence[Steps], k: int, n: int) -> Share:
        steps = _SHARES[group.model](factors, k, n)
        return Share(steps, self._constants.number(steps))

    def _detected_factors(self, group: CommonCause, member: Component) -> list[Steps]:
        """Return the `beta_detected` of the members, or else of their group, if either has one."""
        beta = member.data.get("beta_detected", group.beta_detected)
        if beta is None:
            return []
        if group.model != "beta":
            cause = f"{quoted(group.name)} has {group.model} factors, and takes no `beta_detected`"
            raise InputError(cause, "remove it, or give the group a `beta`")
        number_of(replace(member, name=group.name), "beta_detected", beta, self._constants)
        return [applied(PROBABILITY, beta.steps)]

    def _about_idle_betas(self) -> list[Problem]:
        idle = [
            component
            for component in self.components.values()
            if "beta_detected" in component.data and component.common_cause is None
        ]
        if not idle:
            return []
        cause = f"the `beta_detected` of {listed([part.name for part in idle])} has no effect"
        hint = "it is in no common-cause group; give it a `common_cause` too"
        return [Problem(cause, hint, *idle[0].data["beta_detected"].place)]

    def _description(self, members: Sequence[str]) -> str:
        descriptions = dict.fromkeys(self.components[name].description for name in members)
        failed = listed([text for text in descriptions if text], _MOST_DESCRIBED)
        return f"Common cause: {failed}" if failed else ""

    def _members(self, group: CommonCause) -> list[str]:
        members = []
        for written in group.members:
            for name in members_of(written, self._copies):
                if name not in self._copies.components:
                    hint = suggestion(name, self._copies.components, "add it to `components`")
                    if name in self._copies.instances:
                        hint = f"name a part of it, as in {written}.NAME"
                    raise InputError(
                        f"the member {quoted(name)} of {quoted(group.name)} is no component", hint
                    )
                if name in self._owners:
                    cause = f"{quoted(name)} is a member of {quoted(self._owners[name])} already"
                    raise InputError(cause, "list each component once, in one group")
                self._owners[name] = group.name
                members.append(name)
        if len(members) < 2:
            raise InputError(
                f"the group {quoted(group.name)} needs two members or more", "add them"
            )
        return members

    def _check_alike(self, group: CommonCause, members: Sequence[str]) -> None:
        first = self.components[members[0]]
        is_binary = first.states == 2 and not any(first.state_values[:1])
        has_initiator = any("frequency" in self.components[name].data for name in members)
        if first.distribution not in ("", "exponential") or has_initiator or not is_binary:
            cause = (
                f"the members of {quoted(group.name)} need a fixed probability or a constant rate"
            )
            raise InputError(cause, "give them q, or a rate")
        wanted = shared_data.shared_numbers(first, self._constants)
        for other in (self.components[name] for name in members):
            if other.data is not first.data and not shared_data.are_alike(
                shared_data.shared_numbers(other, self._constants), wanted
            ):
                pair = f"{quoted(first.name)} and {quoted(other.name)}"
                cause = f"{pair} of the group {quoted(group.name)} have different data"
                raise InputError(cause, "give all its members the same, but for `first_test`")
        if first.state_probabilities:
            q = {"q": first.state_probabilities[0]}
            for name in members:
                self.components[name] = replace(
                    self.components[name], data=q, state_probabilities=()
                )

    def _sizes(self, group: CommonCause, n: int) -> Sequence[int]:
        """Return the sizes of the subsets. If the factors stop early, larger ones have no share."""
        what, numbers = f"a factor of {quoted(group.name)}", []
        for factor in group.factors:
            if self._constants.depends_on_time(factor.steps):
                raise InputError(f"{what} depends on the time", "give a constant")
            check_dimension(self._constants.dimension(factor), 0, factor, what)
            numbers.append(self._constants.number(factor.steps))
            if not numbers[-1].is_finite():
                raise InputError(f"{what} has no value", "check its arithmetic")
            check_range("q", numbers[-1], as_text(factor), what)
        if group.model == "beta":
            if as_text(group.factors[0]) == "1":
                cause = f"the beta of {quoted(group.name)} is 1: its members always fail together"
                self.warnings.append(Problem(cause, "write 1% or 100%", *group.place))
            return (1, n)
        unwritten = 1 if group.model == "mgl" else 0  # Its factors start at ρ₂.
        largest = len(numbers) + unwritten
        if not 1 < largest <= n:
            wanted = n - unwritten
            cause = f"{quoted(group.name)} has {n} members and {len(numbers)} {group.model} factors"
            raise InputError(cause, f"give it {wanted}")
        if group.model != "mgl" and not any(numbers):
            raise InputError(f"the factors of {quoted(group.name)} are all 0", "make them sum to 1")
        self._warn_of_factors(group, numbers, largest, n)
        return range(1, largest + 1)

    def _warn_of_factors(
        self, group: CommonCause, numbers: Sequence[Decimal], largest: int, n: int
    ) -> None:
        def warn(cause: str, hint: str) -> None:
            self.warnings.append(Problem(cause, hint, *group.place))

        name, total = quoted(group.name), sum(numbers, Decimal(0))
        if largest < n:
            warn(f"{name} has no factor for {largest + 1} of its {n} members", "add it, or write 0")
        if group.model != "mgl" and abs(total - 1) > _SUM_TOLERANCE:
            warn(f"the factors of {name} sum to {float(total):.6g}, not 1", "check them")
        elif group.model == "alpha" and numbers[0] < _LIKELY_ALPHA:
            warn(f"the first alpha of {name} is small", "it is the share of single failures")
