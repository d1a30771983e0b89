"""Warnings on an expression that is valid, but probably not what its author meant."""

import re
from collections.abc import Iterator, Mapping, Sequence
from weakref import WeakKeyDictionary

from reliability_cli.errors import Problem, listed, quoted
from reliability_cli.model.components import Component
from reliability_cli.model.model import Model
from reliability_cli.model.ranges import Range, ranges
from reliability_cli.model.structures import COMPARISONS, Expression, Node, Structure, dependencies
from reliability_cli.transform.copies import Copies
from reliability_cli.transform.dynamics.layout import crews_of

_WORDS = {"and": "an AND", "or": "an OR", "xor": "an XOR", "atleast": "atleast", "+": "a sum"}
_LEAST_FLOW = 10  # A smaller capacity may be a count of units, or a factor.
_QUANTITY = re.compile(r"\s*(\d+(?:\.\d+)?)\s*[^\W\d][^\d]*|\s*(\d+(?:\.\d+)?)\s*%")
_by_structure: WeakKeyDictionary[Structure, list[Problem]] = WeakKeyDictionary()


def about_structure(model: Model, structure: Structure, copies: Copies) -> list[Problem]:
    """Only what a person typed is looked at, since exported trees repeat themselves freely."""
    if not (model.is_typed and isinstance(structure, Expression)):
        return []
    if structure not in _by_structure:
        nodes, bounds = structure.nodes, ranges(structure.nodes, copies.components)
        warnings = list(_repeats(nodes))
        for position, node in enumerate(nodes):
            warnings += _constants(nodes, bounds, position)
            if node.operation == "and" and bounds[position].high == 1:
                warnings += _factors_as_counts(nodes, node)
        warnings += _quantities_as_states(nodes, copies.components)
        warnings += _mixed_capacities(nodes, bounds, copies.components)
        warnings += _unused_copies(model, structure, copies)
        _by_structure[structure] = warnings
    return _by_structure[structure]


def _repeats(nodes: Sequence[Node]) -> Iterator[Problem]:
    """Warn of an operand that stands twice, or of one block under two names."""
    numbers: dict[tuple[object, ...], int] = {}
    meanings: list[int] = []
    for node in nodes:
        operands = [meanings[argument] for argument in node.arguments]
        if node.operation == "named":
            meanings.append(operands[0])
            continue
        if node.operation in _WORDS:
            first: dict[int, Node] = {}
            for meaning, argument in zip(operands, node.arguments):
                if meaning in first and nodes[argument].operation != "constant":
                    yield _repeated(first[meaning], nodes[argument], node)
                first.setdefault(meaning, nodes[argument])
            operands.sort()
        elif node.operation in ("pand", "por") and len(set(operands)) < len(operands):
            cause = f"an input stands twice in {node.operation}, so it is one event and not two"
            yield Problem(cause, "name each event on its own", "", node.line)
        leaf_name = "" if operands else node.name
        key = (node.operation, node.value, leaf_name, *operands)
        meanings.append(numbers.setdefault(key, len(numbers)))


def _repeated(first: Node, second: Node, parent: Node) -> Problem:
    where = _WORDS[parent.operation]
    cause = f"{quoted(first.name) if first.name else 'a term'} stands twice in {where}"
    if first.name != second.name and first.name and second.name:
        cause = f"{quoted(first.name)} and {quoted(second.name)} in {where} have the same parts"
    hint = "name each part on its own, or make copies with `count` and `assemblies`"
    return Problem(f"{cause}, so it is one thing and not two", hint, "", parent.line)


def _constants(nodes: Sequence[Node], bounds: Sequence[Range], position: int) -> Iterator[Problem]:
    node = nodes[position]
    constants, others = [], []
    for argument in node.arguments:
        if nodes[argument].operation == "constant":
            constants.append(nodes[argument].value)
        else:
            others.append(bounds[argument])
    low, high = bounds[position]
    if node.operation == "atleast" and constants:
        cause = f"atleast has the number {constants[0]} among its operands, as if it were a part"
        hint = "give only the number needed, and then the parts: atleast(2, a, b, c)"
        yield Problem(cause, hint, "", node.line)
    elif node.operation in ("and", "or") and others and max(other.high for other in others) <= 1:
        if large := [constant for constant in constants if constant > 1]:
            cause = f"the number {large[0]} is a constant, beside parts that are 0 or 1"
            yield Problem(cause, "put a name in double quotes", "", node.line)
    elif node.operation in COMPARISONS and low == high and others:
        outcome = "always" if low else "never"
        cause = (
            f"a comparison {outcome} holds: its value lies from {others[0].low} to {others[0].high}"
        )
        yield Problem(cause, "check the threshold; a part that works counts as 1", "", node.line)


def _mixed_capacities(
    nodes: Sequence[Node], bounds: Sequence[Range], components: Mapping[str, Component]
) -> Iterator[Problem]:
    """Warn where a capacity meets a part that counts as 1, or is multiplied by another."""
    if not any(component.state_values for component in components.values()):
        return
    has_capacity: list[bool] = []
    for node in nodes:
        operands = [has_capacity[argument] for argument in node.arguments]
        if node.operation == "component":
            has_capacity.append(bool(components[node.name].state_values))
        else:
            has_capacity.append(any(operands) and node.operation not in COMPARISONS)
        capacities, plain = [], []
        for position in node.arguments:
            if has_capacity[position]:
                capacities.append(bounds[position].high)
            elif bounds[position] == (0, 1):
                plain.append(nodes[position].name or "a term")
        flows = sum(capacity >= _LEAST_FLOW for capacity in capacities)
        if node.operation == "and" and plain and max(capacities, default=0) > 1:
            cause = (
                f"{plain[0]} is 0 or 1, and the minimum cuts the capacity beside it down to that"
            )
            hint = "give it a `capacity` too, or multiply by it, as in valve * pump"
            yield Problem(cause, hint, "", node.line)
        elif node.operation == "+" and plain and flows:
            cause = f"{plain[0]} has no capacity, so it adds only 1 to the capacity beside it"
            yield Problem(cause, "give it a `capacity` too", "", node.line)
        elif node.operation == "*" and flows > 1:
            hint = "for stages in series, write min(a, b)"
            yield Problem("two capacities are multiplied", hint, "", node.line)


def _factors_as_counts(nodes: Sequence[Node], conjunction: Node) -> Iterator[Problem]:
    """In `mains & 2*ups`, the 2 was meant as a number of copies."""
    for argument in conjunction.arguments:
        if nodes[argument].operation != "*":
            continue
        factors = [nodes[position] for position in nodes[argument].arguments]
        factors.sort(key=lambda factor: factor.operation != "constant")
        count, name = factors[0], factors[-1].name
        if count.operation == "constant" and count.value > 1 and name:
            cause = f"{count.value}*{name} is one {name}, and its factor has no effect here"
            hint = f"for several, give {name} a `count` and write parallel({name}[*])"
            yield Problem(cause, hint, "", conjunction.line)


def _quantities_as_states(
    nodes: Sequence[Node], components: Mapping[str, Component]
) -> Iterator[Problem]:
    """States called 0 MW and 50 MW count as 0 and 1, which matters once they meet other numbers."""
    suspects = [component for component in components.values() if _has_quantities(component)]
    is_computed = any(node.operation in ("+", "*") for node in nodes) or any(
        node.operation == "constant" and node.name for node in nodes
    )
    if suspects and (is_computed or len({component.state_names for component in suspects}) > 1):
        first = suspects[0]
        names = listed([component.name for component in suspects])
        cause = (
            f"the states of {names} count as 0, 1, … in an "
            f"expression, so {quoted(first.state_names[1])} is 1"
        )
        yield Problem(cause, "give the quantities as `capacity: {0: 0.1, 50: 0.9}`", *first.place)


def _has_quantities(component: Component) -> bool:
    """Say whether some state is named like a quantity that is not its own number."""
    if component.state_values:
        return False
    for state, name in enumerate(component.state_names):
        match = _QUANTITY.fullmatch(name)
        if match and float(match[1] or match[2]) != state:
            return True
    return False


def _unused_copies(model: Model, structure: Expression, copies: Copies) -> Iterator[Problem]:
    if not (copies.counted or copies.instances):
        return
    nodes = structure.nodes
    groups = [position for position, node in enumerate(nodes) if node.operation == "standby"]
    needed = dependencies(nodes, [*structure.roots.values(), *groups])
    used = {nodes[position].name for position in needed}
    used.update(member for crew in crews_of(model, copies) for member in crew.members)
    listed_plainly = set(model.names)
    if idle := [
        name for name in copies.components if name not in used and name not in listed_plainly
    ]:
        yield Problem(f"nothing uses {listed(idle)}", "name[*] stands for all the copies")
