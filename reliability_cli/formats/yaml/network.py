"""The `network` section of a YAML model."""

from reliability_cli.errors import InputError, quoted, suggestion
from reliability_cli.formats.parsing import lint
from reliability_cli.formats.yaml.context import Context, Described
from reliability_cli.formats.yaml.tree import Item
from reliability_cli.model.choices import FAILING
from reliability_cli.model.components import limit_components
from reliability_cli.model.structures import Link, Network

_TRUTH = {"true": True, "yes": True, "on": True, "false": False, "no": False, "off": False}


def read_network(context: Context, section: Item) -> Described:
    problems = context.problems
    fields = context.fields(section, "`network`", ("terminals", "links"), ("directed", "failing"))
    failing = _failing(context, fields.get("failing"))
    entries = fields["links"].entries("`links`", "cable: [a, b]")
    nodes: dict[str, int] = {}
    ends: dict[str, list[int]] = {}
    for name, item in entries.items():
        with problems.at(item.line):
            pair = [end.text("a node") for end in item.items(f"the link {quoted(name)}")]
            if len(pair) != 2:
                raise InputError(f"the link {quoted(name)} needs two nodes", "write it like [a, b]")
            ends[name] = [nodes.setdefault(end, len(nodes)) for end in pair]

    catalogue = context.catalogue
    components = list((catalogue.listed or {}).values())
    links = [] if failing == "nodes" else list(entries)
    failing_nodes = {
        position: node
        for node, position in nodes.items()
        if failing != "links" or _is_listed(node, context)
    }
    unlisted = (name for name in [*links, *failing_nodes.values()] if not _is_listed(name, context))
    components += map(catalogue.defaulted, dict.fromkeys(unlisted))
    limit_components(len(components))
    context.require_binary(components, "a network")
    owners = {catalogue.owner(name) for name in [*entries, *nodes] if _is_listed(name, context)}
    for name in (component.name for component in components):
        if name in entries and name in nodes:
            cause = f"{quoted(name)} is both a link and a node"
            problems.add(cause, "rename one", entries[name].key_line)
        elif name not in entries and name not in owners:
            cause = f"the component {quoted(name)} is neither a link nor a node"
            problems.add(cause, suggestion(name, [*entries, *nodes], "remove it"), section.key_line)
    terminals = _terminals(context, fields["terminals"], nodes)
    directed = _directed(fields.get("directed"))
    problems.check()

    network = Network(
        tuple(nodes),
        tuple(Link(name if links else "", tail, head) for name, (tail, head) in ends.items()),
        terminals,
        directed,
        failing_nodes,
    )
    lint.about_network(network, context.reading, section.key_line)
    if directed and isinstance(fields["terminals"].value, str):
        source = network.nodes[terminals[0]]
        context.reading.notes.append(f"the source is {source}, where the first link begins")
    return Described(components, network)


def _failing(context: Context, item: Item | None) -> str:
    """Return the option's choice, or else the file's."""
    text = item.text("`failing`").strip().lower() if item else "links"
    if item and text not in FAILING:
        raise InputError(f"`failing` is {quoted(text)}", suggestion(text, FAILING), line=item.line)
    return context.reading.failing or text


def _is_listed(name: str, context: Context) -> bool:
    """Say whether it is listed itself, or as a copy such as cable[1]."""
    owner = context.catalogue.owner(name)
    return owner is not None and (owner == name or name[len(owner)] == "[")


def _terminals(context: Context, item: Item, nodes: dict[str, int]) -> tuple[int, ...]:
    if chosen := context.reading.terminals:
        is_all = [name.lower() for name in chosen] == ["all"]
        item = Item("all" if is_all else [Item(name, 0) for name in chosen], 0)
    if isinstance(item.value, str) and item.value.lower() == "all":
        names = list(nodes)
    else:
        names = [entry.text("a terminal") for entry in item.items("`terminals`, unless `all`,")]
    for name in names:
        if name not in nodes:
            cause = f"the terminal {quoted(name)} is not a node of any link"
            context.problems.add(cause, suggestion(name, nodes), item.line)
    if len(set(names)) < 2:
        cause = "a network needs two different terminals or more"
        context.problems.add(cause, "write it like [source, load], or `all`", item.line)
    return tuple(nodes[name] for name in dict.fromkeys(names) if name in nodes)


def _directed(item: Item | None) -> bool:
    text = item.text("`directed`").lower() if item else "false"
    if item and text not in _TRUTH:
        raise InputError(f"`directed` is {quoted(text)}", "write true or false", line=item.line)
    return _TRUTH[text]
