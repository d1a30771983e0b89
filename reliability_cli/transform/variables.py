"""A system's variables, each with the failure model that its data give."""

from collections.abc import Collection, Hashable, Mapping

from reliability_cli.errors import InputError, Problems
from reliability_cli.model.components import Component
from reliability_cli.model.failure.base import FailureModel, Fixed
from reliability_cli.model.model import Model
from reliability_cli.model.structure_function import Kind
from reliability_cli.model.structures import Circuit
from reliability_cli.model.system import Variable
from reliability_cli.transform.constants import Constants
from reliability_cli.transform.point_numbers import checked_failure_model


def variables_of(
    model: Model,
    components: Mapping[str, Component],
    derived: Collection[str],
    pinned: Mapping[str, int],
    constants: Constants,
) -> list[Variable]:
    """Return a variable for each component and derived event, and then for a circuit's inputs."""
    problems = Problems(model.path)
    variables = []
    by_data: dict[Hashable, FailureModel | None] = {}  # copies and defaults are evaluated once
    for name, component in components.items():
        data = (
            *component.data.items(),
            component.distribution,
            component.state_probabilities,
            component.states,
        )
        if "frequency" in component.data:  # an initiator has no probability
            by_data[data] = None
        elif data not in by_data:
            try:
                by_data[data] = checked_failure_model(component, constants)
            except InputError as error:
                by_data[data] = None
                error.locate(*component.place)
                problems.record(error)
        state = pinned.get(name)
        failure = by_data[data] if state is None else Fixed.certain(state, component.states)
        kind = Kind.DERIVED if name in derived else Kind.COMPONENT
        variables.append(Variable(name, kind, component, failure, state))
    problems.check()
    if isinstance(model.structure, Circuit):
        for name in model.structure.inputs:
            p = model.scenario.input_ones.get(name, 0.5)
            variables.append(Variable(name, Kind.INPUT, Component(name), Fixed((1 - p, p))))
    return variables
