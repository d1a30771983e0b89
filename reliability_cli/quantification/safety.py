"""What the figures of a safety function need, and where they would look too good."""

from collections.abc import Iterator, Sequence

import numpy as np

from reliability_cli.errors import Problem, listed
from reliability_cli.model.failure.base import datum
from reliability_cli.model.failure.device import Device
from reliability_cli.numerics.precision import Array
from reliability_cli.quantification.snapshot import Snapshot, availability
from reliability_cli.quantification.target import Target
from reliability_cli.transform import trips

_MOST_NAMED = 4


def undetected_failure_intensity(snapshot: Snapshot) -> Array:
    """Return Σ biᵢ · λDUᵢ · pᵢ / A, the rate at which a function that works fails unseen.

    As in IEC 61508-6, B.3.3, a detected failure that would fail the function puts the plant in its
    safe state, and does not count.
    """
    binding, precision = snapshot.binding, snapshot.precision
    frequencies = snapshot.frequencies().copy()
    varied = [(model.in_cases(snapshot.cases), rows) for model, rows in binding.varied]
    for model, rows in [*binding.steady, *varied]:
        if isinstance(model, Device) and np.any(model.detected_rate):
            frequencies[0, rows] = datum(model.rate, precision) * snapshot.free_table[1, rows]
    return snapshot.failure_frequency(frequencies) / availability(snapshot)


def has_devices(target: Target) -> bool:
    return any(variable.written.is_device for variable in target.data.relevant.values())


def of_trips(target: Target) -> Target:
    """Return the target that is down while this one has tripped spuriously."""
    system = trips.trip_system(target.system)
    return Target(system, system.functions.index(target.function))


def why_no_trips(target: Target) -> tuple[str, str] | None:
    """Say what a spurious trip rate lacks, and how to supply it."""
    system = target.system
    nodes = trips.nodes_under(system, target.function)
    if not trips.has_trip_logic(nodes) or system.most_states > 2:
        lack = "needs a `structure` of binary components, with no negation and no arithmetic"
        return lack, "write it with &, | and atleast"
    if system.averages_phases:
        return "is for one phase", system.averaged_over[1]
    if system.dynamics:
        return "is not defined with standby groups, crews or `ride_through`", "leave them out"
    variables = trips.variables_in(system, nodes)
    tripping = [variable for variable in variables if "lambda_safe" in variable.written.data]
    if not tripping:
        return "needs the rates of safe failures", "give the components a `lambda_safe`"
    if names := [variable.name for variable in tripping if "mttr" not in variable.written.data]:
        lack = f"needs the `mttr` of {listed(names, _MOST_NAMED)}"
        return lack, "give the time in which a safe failure is repaired"
    return None


def about_safety_figures(target: Target, names: Sequence[str]) -> Iterator[Problem]:
    """Warn where a figure that was asked for leaves components out, or may be taken for a PFH."""
    system = target.system
    if {"pfh", "sil_high_demand"}.intersection(names) and (fixed := target.data.fixed_components):
        cause = f"pfh counts no failure of {listed(fixed, _MOST_NAMED)}, which has no rate"
        yield Problem(cause, "give it a `lambda_du` in place of its probability", system.path)
    if "spurious_trip_rate" in names:
        variables = trips.variables_in(system, trips.nodes_under(system, target.function))
        if silent := [part.name for part in variables if "lambda_safe" not in part.written.data]:
            cause = f"spurious_trip_rate counts no trip by {listed(silent, _MOST_NAMED)}"
            yield Problem(cause, "give it a `lambda_safe`, or 0 if it has none", system.path)
    devices = [model for model in target.data.failure_models if isinstance(model, Device)]
    is_mistakable = "failure_frequency" in names and "pfh" not in names
    if is_mistakable and any(device.detected_rate for device in devices):
        cause = "failure_frequency is no PFH: it counts detected failures too"
        yield Problem(cause, "for IEC 61508's figure, ask for pfh as well", system.path)


def no_pfh_notes(target: Target, names: Sequence[str]) -> list[str]:
    """Beside proof tests, a rate of failures is easily taken for IEC 61508's figure."""
    if "failure_frequency" not in names or "pfh" in names or not target.data.has_tests:
        return []
    return ["failure_frequency is no PFH; for that, ask for `figure=pfh`"]
