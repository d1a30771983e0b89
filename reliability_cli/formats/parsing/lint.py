"""Warnings on names and networks that are valid, but probably not what their author meant."""

import re
import unicodedata
from collections import Counter, defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence

from reliability_cli.errors import listed, quoted
from reliability_cli.formats.parsing.source import Reading
from reliability_cli.model.structures import Network

_BEST = {"good", "ok", "working", "up", "full", "perfect", "new", "healthy", "nominal", "normal"}
_WORST = {"failed", "down", "broken", "dead", "stopped", "off", "bad", "fail", "failure"}
# Cyrillic and Greek letters that look like Latin ones, once folded to lower case.
_LOOK_ALIKES = str.maketrans("аевкмнорстухіοαβεκτ", "aebkmhopctyxioabekt", "\"'`“”‘’")
_SEPARATOR = re.compile(r"(?<!\d)[\s_-]+|[\s_-]+(?!\d)")  # between digits it matters: x1_11, x11_1
_SHORTEST_WORD = 5  # in a shorter word, one letter is often the whole difference


def about_look_alikes(names: Mapping[str, int], reading: Reading) -> None:
    """Warn of names that differ only in case, blanks, quotation marks, underscores or script.

    `names` gives each one's line.
    """
    first_spellings: dict[str, str] = {}
    for name, line in names.items():
        plain = unicodedata.normalize("NFKC", name).casefold().strip().translate(_LOOK_ALIKES)
        first = first_spellings.setdefault(_SEPARATOR.sub("", plain), name)
        if first != name:
            how = "in letter case" if first.casefold() == name.casefold() else "slightly"
            cause = f"{quoted(first)} and {quoted(name)} differ {how}, and are different things"
            reading.warn(cause, "spell them alike, or list both under `components`", line)


def about_misspelt_parts(
    components: Mapping[str, int], parts: Collection[str], kind: str, reading: Reading
) -> None:
    """Warn of components that are one slip of the keyboard away from a block or gate."""
    part_by_variant: dict[str, str] = {}
    for part in parts:
        part_by_variant |= dict.fromkeys(_variants(part), part)
    for name, line in components.items():
        near = [part_by_variant[key] for key in _variants(name) if key in part_by_variant]
        if near:
            like = f"the {kind} {quoted(near[0])}"
            cause = f"{quoted(name)} is taken as a component, but is much like {like}"
            reading.warn(cause, "correct it, or list it under `components`", line)


def _variants(name: str) -> Iterator[str]:
    """Yield the name, and then the name with one letter left out.

    The ends of a word stay, since pump and pumps, or upper and supper, differ on purpose.
    """
    yield name
    for word in re.finditer(rf"[^\W\d_]{{{_SHORTEST_WORD},}}", name[:100]):
        for position in range(word.start() + 1, word.end() - 1):
            yield name[:position] + name[position + 1 :]


def about_order_of_states(named: Mapping[str, Sequence[str]], reading: Reading, line: int) -> None:
    turned = []
    for owner, names in named.items():
        if names and (names[0].lower() in _BEST or names[-1].lower() in _WORST):
            turned.append(owner)
    if turned:
        cause = f"states are read worst first, but those of {listed(turned)} look best first"
        reading.warn(cause, "list the worst state first", line)


def about_network(network: Network, reading: Reading, line: int = 0, is_typed: bool = True) -> None:
    """A graph that a tool exported may well have dead ends."""
    links = Counter(node for link in network.links for node in (link.tail, link.head))
    terminals = set(network.terminals)
    if is_typed:
        about_look_alikes(dict.fromkeys(network.nodes, line), reading)
        dead_ends = [node for node in links if links[node] == 1 and node not in terminals]
        if ends := [network.nodes[node] for node in dead_ends]:
            cause = f"only one link reaches the node {listed(ends)}"
            reading.warn(cause, "check for a misspelt name", line)
        if loops := [network.nodes[link.tail] for link in network.links if link.tail == link.head]:
            reading.warn(f"a link joins {listed(loops)} to itself", "check its two nodes", line)
    if apart := [network.nodes[node] for node in _out_of_reach(network)]:
        source = network.nodes[network.terminals[0]]
        cause = f"the terminals are not connected: no path leads from {source} to {listed(apart)}"
        reading.warn(cause, "check the links and their direction", line)


def _out_of_reach(network: Network) -> list[int]:
    onward = defaultdict(list)
    for _, tail, head in network.links:
        onward[tail].append(head)
        if not network.directed:
            onward[head].append(tail)
    reached = {network.terminals[0]}
    waiting = list(reached)
    while waiting:
        fresh = set(onward[waiting.pop()]) - reached
        reached |= fresh
        waiting += fresh
    return [node for node in network.terminals if node not in reached]
