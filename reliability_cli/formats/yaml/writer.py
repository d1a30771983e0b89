"""Writes a model as YAML."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace

from reliability_cli.errors import listed, quoted
from reliability_cli.formats.parsing.fault_tree import as_fault_tree, boolean_form
from reliability_cli.formats.parsing.writing import (
    Names,
    is_house_event,
    note_on_names,
    refusal,
)
from reliability_cli.formats.yaml.writer_components import ComponentData
from reliability_cli.formats.yaml.writer_event_trees import event_tree
from reliability_cli.formats.yaml.writer_expressions import Expressions, can_list
from reliability_cli.formats.yaml.writer_standby import DynamicParts, refuse_galileo_gates
from reliability_cli.formats.yaml.writer_text import (
    TARGET,
    Block,
    Data,
    described,
    nonempty,
    serialised,
)
from reliability_cli.formats.yaml.writer_upgrades import upgrades_section
from reliability_cli.formats.yaml.writer_values import Values
from reliability_cli.model.components import Component
from reliability_cli.model.dependence import CommonCause
from reliability_cli.model.model import Assembly, Model
from reliability_cli.model.standby import DynamicValues
from reliability_cli.model.structures import Circuit, Cover, Expression, Network, Structure, Table
from reliability_cli.transform.dynamics.as_standby import with_spares_as_groups

FIELDS = (
    "components", "structure", "functions", "title", "description", "level_names", "parameters",
    "assemblies", "time_unit", "house_events", "descriptions", "common_causes", "alignments",
    "event_trees", "upgrades", "crews", "dynamic_values",
)  # fmt: skip
REFUSED = {"substitutions": "model their effect with gates", "undefined_gates": "define them"}


def keeps_copies(model: Model) -> bool:
    structures = [model.structure, *(assembly.structure for assembly in model.assemblies.values())]
    for structure in structures:
        if isinstance(structure, Expression):
            lists = (node.name for node in structure.nodes if node.operation == "copies")
            if not all(map(can_list, lists)):
                return False
    return True


def write(model: Model, notes: list[str]) -> str:
    """`model` has no scenario."""
    values = Values(model, notes)
    model = with_spares_as_groups(replace(model, structure=_as_one_section(model, notes)))
    whole = _Section(
        model.components,
        model.structure,
        model.descriptions,
        values,
        model.house_events,
        model.dynamic_values,
    )
    body: dict[str, Data] = {
        "assemblies": Block(
            {
                name: _assembly(assembly, values, notes)
                for name, assembly in model.assemblies.items()
            }
        ),
        "components": whole.components(),
        "house_events": whole.house_events(),
        "phases": _phases(model, whole.names, values),
        "common_causes": whole.groups(model.common_causes),
        "standby": whole.standby(),
        "crews": whole.dynamic_parts.crews(model.crews),
        "levels": model.level_names,
        **whole.system(model.functions, notes),
    }
    body["event_trees"] = Block(
        {
            name: event_tree(name, tree, whole.headings, values, notes)
            for name, tree in model.event_trees.items()
        }
    )
    body["upgrades"] = upgrades_section(model.upgrades, values)
    head: dict[str, Data] = {
        "name": model.title,
        "description": model.description,
        "time_unit": "" if model.time_unit == "h" else model.time_unit,
        "parameters": values.parameters(),
    }
    notes += note_on_names(TARGET, [whole.names, values.names])
    return serialised(Block(nonempty(head | body)))


def _allowed(name: str) -> str:
    return "_<<" if name == "<<" else name  # YAML's key for merging


def _as_one_section(model: Model, notes: list[str]) -> Structure:
    """Only a fault tree has several functions."""
    structure, functions = model.structure, model.functions
    if len(functions) > 1 and not model.is_fault_tree:
        if any(part.states > 2 or part.state_values for part in model.components):
            what = f"the functions {listed(functions)} of multi-state components in one file"
            raise refusal(TARGET, what, "choose one with `function=`")
        notes.append("the functions are negated into a fault tree, whose gates mean 'is 0'")
        return as_fault_tree(boolean_form(model, notes))
    return boolean_form(model, notes) if isinstance(structure, Cover) else structure


def _assembly(assembly: Assembly, values: Values, notes: list[str]) -> Block:
    components, structure, description, descriptions, groups, crews, dynamic_values = assembly
    section = _Section(components, structure, descriptions, values, {}, dynamic_values)
    return Block(
        nonempty({"description": description})
        | {"components": section.components()}
        | nonempty(
            {
                "common_causes": section.groups(groups),
                "standby": section.standby(),
                "crews": section.dynamic_parts.crews(crews),
                **section.system(tuple(structure.roots), notes),
            }
        )
    )


def _phases(model: Model, names: Names, values: Values) -> Block:
    phases: dict[str, Data] = {}
    for alignment in model.alignments.values():  # one at most, as the scenario has chosen it
        for name, (fraction, settings, description) in alignment.items():
            switches = {names[switch]: is_on for switch, is_on in settings.items()}
            keys: dict[str, Data] = {"fraction": values.text(fraction, name), "set": switches}
            phases[name] = nonempty({**keys, "description": description})
    return Block(phases)


class _Section:
    """A section is the whole model, or one assembly: its components and its structure."""

    def __init__(
        self,
        components: Sequence[Component],
        structure: Structure,
        descriptions: Mapping[str, str],
        values: Values,
        house_events: Mapping[str, bool],
        dynamic_values: DynamicValues,
    ) -> None:
        self._components, self._structure = components, structure
        self._values, self._house_events = values, house_events
        self._data = ComponentData(values)
        self.headings: dict[str, str] = {}  # for each root, once the fault tree is written
        nodes = structure.nodes if isinstance(structure, Expression | Circuit) else ()
        names = [component.name for component in components] + list(house_events)
        names += [node.name for node in nodes if node.operation != "constant" and node.name]
        refuse_galileo_gates(nodes)
        self._nodes, self.names = nodes, Names(names, _allowed)
        self.dynamic_parts = DynamicParts(dynamic_values, self.names, values)
        self._descriptions = {
            self.names[name]: self.names.description(name, descriptions.get(name, ""))
            for name in names
        }

    def components(self) -> Block:
        entries = {}
        for component in self._components:
            description = self.names.description(component.name, component.description)
            entries[self.names[component.name]] = self._data.keys(component, description)
        return Block(entries)

    def house_events(self) -> Block:
        entries = {}
        for event, is_on in self._house_events.items():
            name = self.names[event]
            entries[name] = described("value", is_on, self._descriptions.get(name, ""))
        return Block(entries)

    def groups(self, groups: Iterable[CommonCause]) -> Block:
        data, entries = {part.name: part.data for part in self._components}, {}
        for name, members, model, factors, description, place, _, beta_detected in groups:
            q = data.get(members[0], {}).get("q")
            if q and self._values.constants.depends_on_time(q.steps):
                what = f"the group {quoted(name)}, which shares out a probability and not a rate"
                raise refusal(TARGET, what, "give its members a rate or a q with `set=`", place)
            texts = [self._values.text(factor, name) for factor in factors]
            keys = {
                "members": list(map(_allowed, members)),
                model: texts[0] if model == "beta" else texts,
            }
            if beta_detected:
                keys["beta_detected"] = self._values.text(beta_detected, name)
            entries[name] = nonempty({**keys, "description": description})
        return Block(entries)

    def standby(self) -> Block:
        return self.dynamic_parts.groups(self._nodes, self._descriptions)

    def system(self, functions: Sequence[str], notes: list[str]) -> dict[str, Data]:
        structure = self._structure
        if isinstance(structure, Table):
            return {"table": list(map(str, structure.values))}
        if isinstance(structure, Network):
            return {"network": self._network(structure)}
        if isinstance(structure, Circuit):
            return {"circuit": self._circuit(structure, notes)}
        assert isinstance(structure, Expression)
        if not structure.roots:  # a file of data
            return {}
        if structure.fault_tree:
            return {"fault_tree": self._fault_tree(structure, functions, notes)}
        (function,) = functions
        if function != "system":
            notes.append(f"the function {quoted(function)} is called system in YAML")
        texts = Expressions(structure.nodes, [structure.roots[function]], self.names)
        return {
            "blocks": self._parts(texts.definitions),
            "structure": texts[structure.roots[function]],
        }

    def _parts(self, definitions: Mapping[str, str]) -> Block:
        ride_throughs, entries = self.dynamic_parts.ride_throughs(), {}
        for name, text in definitions.items():
            more = {
                "ride_through": ride_throughs.get(name, ""),
                "description": self._descriptions.get(name, ""),
            }
            entries[name] = nonempty({"structure": text, **more}) if any(more.values()) else text
        return Block(entries)

    def _fault_tree(self, tree: Expression, functions: Sequence[str], notes: list[str]) -> Block:
        texts = Expressions(tree.nodes, list(dict.fromkeys(tree.roots.values())), self.names)
        tops, gates = [], {}
        for function in functions:
            node = tree.nodes[tree.roots[function]]
            is_gate = node.operation == "named" and not is_house_event(tree.nodes, node)
            if is_gate and node.name == function:
                tops.append(self.names[function])
                continue
            tops.append(self.names.new(function))
            gates[tops[-1]] = texts[tree.roots[function]]
            if tops[-1] != function:
                notes.append(f"the function {quoted(function)} is called {tops[-1]} in YAML")
        gates = texts.definitions | gates
        for root, position in tree.roots.items():
            # A heading that is the name of an event is taken as that event, whatever is in it.
            is_mistaken = texts[position] in self.names and not texts[position].isidentifier()
            self.headings[root] = f"({texts[position]})" if is_mistaken else texts[position]
        return Block(
            nonempty({"top": tops[0] if len(tops) == 1 else tops, "gates": self._parts(gates)})
        )

    def _network(self, network: Network) -> Block:
        linked = {end for link in network.links for end in (link.tail, link.head)}
        needed = [*network.terminals, *network.failing_nodes]
        if lone := [network.nodes[node] for node in dict.fromkeys(needed) if node not in linked]:
            raise refusal(TARGET, f"the node {listed(lone)}, which has no link", "remove it")
        # A node that has the name of a component would be one.
        names = Names([part.name for part in self._components], _allowed)
        nodes = [
            _allowed(name) if node in network.failing_nodes else names.new(name)
            for node, name in enumerate(network.nodes)
        ]
        links = {}
        for component, tail, head in network.links:
            ends = [nodes[tail], nodes[head]]
            links[_allowed(component) or names.new("-".join(ends))] = ends
        keys: dict[str, Data] = {
            "terminals": [nodes[node] for node in network.terminals],
            "directed": network.directed,
            "failing": "" if network.links[0].component else "nodes",
            "links": Block(links),
        }
        return Block(nonempty(keys))

    def _circuit(self, circuit: Circuit, notes: list[str]) -> Block:
        names = Names([*(gate.name for gate in self._components), *circuit.inputs], _allowed)
        nodes, outputs = circuit.nodes, []
        for name, position in circuit.outputs.items():
            while nodes[position].operation == "named":  # a wire
                position = nodes[position].arguments[0]
            if nodes[position].operation not in ("gate", "input"):
                notes.append(
                    f"the output {quoted(name)} is a constant that cannot fail: it is left out"
                )
                continue
            outputs.append(names[nodes[position].name])
            if outputs[-1] != name:
                notes.append("in YAML, an output has the name of the gate that drives it")
        definitions = Expressions(nodes, (), names, is_circuit=True).definitions
        return Block(
            {
                "inputs": [names[name] for name in circuit.inputs],
                "gates": Block(definitions),
                "outputs": outputs,
                "fault": circuit.fault,
            }
        )
