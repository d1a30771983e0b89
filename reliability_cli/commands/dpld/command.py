"""Direct partial logic derivatives: the states in which a component's change moves the system."""

from collections.abc import Callable, Collection, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from reliability_cli import limits, progress, thresholds
from reliability_cli.commands.dpld.listing import VectorListing
from reliability_cli.commands.dpld.specification import Changes, DerivativeSpec
from reliability_cli.engine.builders.compilation import function_diagrams
from reliability_cli.engine.derivatives.dpld import Differentiator, Dpld
from reliability_cli.engine.diagram import cubes
from reliability_cli.engine.diagram.arrays import Diagram
from reliability_cli.engine.probability.diagram_solver import DiagramSolver
from reliability_cli.engine.probability.node_probabilities import NodeProbabilities
from reliability_cli.errors import InputError, LimitError, Problem, listed, suggestion
from reliability_cli.model.choices import DERIVATIVE_METHODS
from reliability_cli.model.model import Model
from reliability_cli.numerics.precision import Array, Precision, precisely
from reliability_cli.quantification import counting
from reliability_cli.quantification.binding import Binding
from reliability_cli.quantification.conversion import plain, result_for
from reliability_cli.quantification.evaluator import Evaluator, evaluate_point
from reliability_cli.quantification.snapshot import Snapshot
from reliability_cli.quantification.target import Target
from reliability_cli.quantification.times import Time, When, chosen_time
from reliability_cli.results.result import Result, Results, listing
from reliability_cli.transform.resolve import resolve

Figures = dict[str, list[Any]]


def dpld(
    model: Model,
    component: str | Sequence[str] = (),
    *,
    change: str | Sequence[str] = "1:0",
    system: str | None = None,
    type: str | None = None,
    level: int | str | None = None,
    method: str = "apply",
    expand: bool = False,
    count: bool = False,
    limit: int = limits.LISTING_ROWS,
    time: Time | None = None,
    average: Time | None = None,
) -> Results:
    """Return the states in which a `change` S:R of a component makes a change J:K of the `system`.

    `type` asks for an integrated derivative instead, at a `level`. Several components change
    together, by one change or by one each. `count` leaves out the listing.

    Rows: `vector`, the states in the components' order, with `*` for a component that changes and,
    unless `expand` is given, `-` for any state. With no `component`, there is a row for each, with
    `component`, `count`, `density` and `probability`.

    Summary: `count`, `density` and `probability` of the named components' derivative, and `calls`
    for a path-tree `method`. Without data there is no `probability`.
    """
    if method not in DERIVATIVE_METHODS:
        raise InputError(f"there is no method '{method}'", suggestion(method, DERIVATIVE_METHODS))
    resolved = resolve(model)
    when = chosen_time(resolved, time, average)
    spec = DerivativeSpec(resolved, change, system, type, level)
    names = [component] if isinstance(component, str) else list(component)
    results = Results()
    for compiled in function_diagrams(resolved.structure_function):
        work = _Derivatives(Target(resolved, compiled), spec, method, when)
        if names:
            result = work.by(spec.changes(names), None if count else limit, expand)
        else:
            result = work.by_each()
        if method != "apply":
            result.summary["calls"] = work.differentiator.calls
        results.append(result)
    return results


class _Derivatives:
    """It takes the derivatives of one function, and makes their results."""

    def __init__(self, target: Target, spec: DerivativeSpec, method: str, when: When) -> None:
        self.target, self.spec, self.method, self.when = target, spec, method, when
        self.system, self.compiled = target.system, target.compiled
        self.differentiator = Differentiator(self.compiled.diagram, method)
        self.notes: list[str] = []
        if target.has_chains:
            self.has_data = False
            self.notes.append(
                "probabilities are left out: standby, crews, ride-through or gates of order make "
                "the components dependent; `importance()` gives mif"
            )
        else:
            self.has_data = target.data.is_complete(when is not None, self.notes)
        if self.has_data:
            self.notes += target.time_notes(when)
        if self.system.pinned:
            note = "what-if changes the probability only, not the vectors or their count"
            self.notes.append(note)

    def by(self, changes: Changes, limit: int | None, expand: bool) -> Result:
        derivative = self._diagram([changes])
        figures = self._of_roots(derivative, [changes])
        summary = {name: values[0] for name, values in figures.items()}
        result = self._result(summary=summary, caption=self.spec.caption(changes, self.compiled))
        if not summary["count"] and self.spec.opposes_default(changes):
            cause = "no state is found, since the component improves while the system is to fail"
            hint = "give `system=0:1` for the states in which it restores the system"
            result.warnings.append(Problem(cause, hint, self.system.path))
        if limit is None:
            return result
        if self.compiled.has_random_inputs:
            which, hint = self.system.averaged_over
            cause = f"critical states can be listed only for {which}"
            raise InputError(cause, f"{hint}, or `count=True` for the average")
        length = summary["count"] if expand else cubes.count(derivative)
        if length > limit:
            rows = counting.for_message(length)
            hint = "give `count=True` or raise `limit=`"
            if expand:
                hint = "give `count=True`, leave out `expand=True`, or raise `limit=`"
            raise LimitError(f"a listing of {rows} rows is past the limit of {limit:,}", hint)
        states = {index: component.states for index, component in self.system.components.items()}
        result.columns = ("vector",)
        result.rows = listing(VectorListing(derivative, states, tuple(changes), expand, length))
        result.presentation.caption += f"; states in the order {listed(self.system.names, 30)}"
        return result

    def by_each(self) -> Result:
        wanted = self.spec.each_component(self.notes)
        variables = [next(iter(changes)) for changes in wanted]
        figures = self._of_each(wanted)
        rows = [
            {"component": self.system.variables[variable].name, **dict(zip(figures, values))}
            for variable, *values in zip(variables, *figures.values())
        ]
        caption = self.spec.caption(None, self.compiled)
        return self._result(
            columns=("component", *figures), rows=rows, lead=list(figures)[-1], caption=caption
        )

    def _of_each(self, wanted: list[Changes]) -> Figures:
        changes: Changes = {}
        for of_component in wanted:
            changes |= of_component
        is_one_way = len({after < before for before, after in changes.values()}) == 1
        if self.method == "apply" and is_one_way:
            is_binary = not self.compiled.is_multi_state
            if is_binary and (side := self.spec.critical_side(wanted[0], self.compiled)):
                return self._in_one_pass(side, list(changes))
            with suppress(LimitError):  # If they are too large together, a few at a time may fit.
                return self._together(changes)
        figures: Figures = {"count": [], "density": []}
        if self.has_data:
            figures["probability"] = []
        for first in range(0, len(wanted), thresholds.DERIVATIVES_AT_ONCE):
            progress.report("taking derivatives", first / len(wanted))
            batch = wanted[first : first + thresholds.DERIVATIVES_AT_ONCE]
            for name, values in self._of_roots(self._diagram(batch), batch).items():
                figures[name] += values
        return figures

    def _together(self, changes: Changes) -> Figures:
        progress.report("taking derivatives")
        ranges = self.spec.exclusive_ranges(changes, self.compiled)
        derivatives = self.differentiator.by_each(changes, ranges, len(self.compiled.states))

        def under(table: Array, precision: Precision) -> Array:
            return derivatives.probabilities(table, precision)[list(changes)]

        return self._figures(under, [[variable] for variable in changes])

    def _result(self, **fields: Any) -> Result:
        name = self.compiled.functions[0]
        return result_for(self.system, name, self.when, notes=self.notes, **fields)

    def _diagram(self, wanted: Sequence[Changes]) -> Diagram:
        return self.differentiator.derivatives(
            [Dpld(changes, self.spec.level_ranges(changes, self.compiled)) for changes in wanted]
        )

    def _of_roots(self, diagram: Diagram, wanted: Sequence[Changes]) -> Figures:
        def under(table: Array, precision: Precision) -> Array:
            return NodeProbabilities(diagram, table, precision).outcomes[:, 1, 0]

        return self._figures(under, wanted)

    def _in_one_pass(self, side: str, variables: list[int]) -> Figures:
        """Use the pass that gives `si` and `bi`, or `si_repair` and `bi_repair`."""

        def under(table: Array, precision: Precision) -> Array:
            critical = DiagramSolver(self.compiled).solve(table, precision).critical()
            return getattr(critical, side)[0, variables, 0, 0]

        return self._figures(under, [[variable] for variable in variables])

    def _figures(
        self, under: Callable[[Array, Precision], Array], changing: Sequence[Collection[int]]
    ) -> Figures:
        """`under` gives the derivatives' probabilities for a table of one time."""
        logic = replace(self.target, system=replace(self.system, dynamics=None))
        binding = Binding(logic if self.target.has_chains else self.target, all_components=True)

        def density(precision: Precision) -> Array:
            return under(binding.uniform_table(np.zeros(1, np.intp), precision), precision)

        def probability(snapshot: Snapshot) -> Array:
            tables = np.split(snapshot.table, snapshot.table.shape[-1], axis=2)
            return np.stack([under(table, snapshot.precision) for table in tables], axis=1)

        left_out = counting.states_of(self.compiled, changing)
        figures = {
            "count": counting.exact_counts(self.compiled, density, left_out),
            "density": precisely(density),
        }
        if self.has_data:
            mean = partial(Evaluator.mean, quantity=probability)
            means = evaluate_point(self.target, self.when, mean, all_components=True)
            figures["probability"] = means[:, 0]
        return {name: plain(values) for name, values in figures.items()}
