"""A model's dynamic parts with their copies made, before its variables are numbered."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass

from reliability_cli.errors import InputError, Place, quoted, suggestion
from reliability_cli.model.model import Model
from reliability_cli.model.standby import ListedCrew
from reliability_cli.model.structures import Expression, Node, Structure, is_dynamic
from reliability_cli.transform.copies import Copies
from reliability_cli.transform.dynamics.contents import contents_of
from reliability_cli.transform.dynamics.spares import modules_of
from reliability_cli.transform.dynamics.values import Quantities
from reliability_cli.transform.groups import members_of


@dataclass(frozen=True, eq=False)
class Layout:
    """A position is that of a node in `structure`, which is written out."""

    structure: Expression
    roots: Sequence[int]  # These are the file's own, whichever function is asked for.
    crews: Sequence[ListedCrew]  # They and their members have their full names.
    quantities: Quantities
    contents: Mapping[int, frozenset[str]]  # These components stop with each member of a group.
    modules: Mapping[int, frozenset[int]]  # These nodes wait for each input of a spare gate.
    has_event_trees: bool

    def with_operation(self, *operations: str) -> dict[int, Node]:
        nodes = enumerate(self.structure.nodes)
        return {position: node for position, node in nodes if node.operation in operations}

    def parts_of(self, members: Iterable[int]) -> set[str]:
        """Return the components that stop with these members of standby groups."""
        return set[str]().union(*(self.contents[member] for member in members))

    def place_of(self, group: Node) -> Place:
        return self.quantities[group.name, "need"].value.place

    def ride_throughs(self) -> dict[int, Node]:
        """Return the blocks that have one."""
        blocks = self.with_operation("named").items()
        return {
            position: node
            for position, node in blocks
            if (node.name, "ride_through") in self.quantities
        }


def layout_of(
    model: Model, written: Structure, copies: Copies, quantities: Quantities
) -> Layout | None:
    """Return None for an ordinary model."""
    if not (isinstance(written, Expression) and (quantities or is_dynamic(written))):
        return None
    assert isinstance(model.structure, Expression)
    roots = [written.roots[name] for name in model.structure.roots]
    contents, modules = contents_of(written.nodes, roots), modules_of(written.nodes, roots)
    crews = crews_of(model, copies)
    return Layout(written, roots, crews, quantities, contents, modules, bool(model.event_trees))


def crews_of(model: Model, copies: Copies) -> list[ListedCrew]:
    """Return the crews, those of each instance too, with every member under its full name."""
    crews = list(model.crews)
    for instance, assembly in copies.instances.items():
        for crew in model.assemblies[assembly].crews:
            members = tuple(f"{instance}.{member}" for member in crew.members)
            crews.append(crew._replace(name=f"{instance}.{crew.name}", members=members))
    return [crew._replace(members=_members(crew, copies)) for crew in crews]


def _members(crew: ListedCrew, copies: Copies) -> tuple[str, ...]:
    members = []
    for written in crew.members:
        for name in members_of(written, copies):
            if name not in copies.components:
                hint = suggestion(name, copies.components, "list the components that it repairs")
                if name in copies.instances:
                    hint = f"name a part of it, as in {written}.NAME"
                cause = f"the member {quoted(name)} of the crew {quoted(crew.name)} is no component"
                raise InputError(cause, hint, *crew.place)
            members.append(name)
    return tuple(members)
