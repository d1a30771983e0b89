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
    """Names that differ only in letter case, blanks, quotation marks, underscores or script.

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
    """Components that are one slip of the keyboard away from a block or gate."""
    shortened = {variant: part for part in parts for variant in (part, *_one_letter_less(part))}
    for name, line in components.items():
        if near := [shortened[v] for v in (name, *_one_letter_less(name)) if v in shortened]:
            like = f"the {kind} {quoted(near[0])}"
            cause = f"{quoted(name)} is taken as a component, but is much like {like}"
            reading.warn(cause, "correct it, or list it under `components`", line)


def _one_letter_less(name: str) -> Iterator[str]:
    """Not at either end of a word, where pump and pumps, or upper and supper, differ on purpose."""
    for word in re.finditer(rf"[^\W\d_]{{{_SHORTEST_WORD},}}", name[:100]):
        yield from (name[:at] + name[at + 1 :] for at in range(word.start() + 1, word.end() - 1))


def about_order_of_states(named: Mapping[str, Sequence[str]], reading: Reading, line: int) -> None:
    if turned := [
        who
        for who, names in named.items()
        if names and (names[0].lower() in _BEST or names[-1].lower() in _WORST)
    ]:
        cause = f"states are read worst first, but those of {listed(turned)} look best first"
        reading.warn(cause, "list the worst state first", line)


def about_network(network: Network, reading: Reading, line: int = 0, is_typed: bool = True) -> None:
    """A graph that a tool exported may well have dead ends."""
    links = Counter(node for link in network.links for node in (link.tail, link.head))
    terminals = set(network.terminals)
    if is_typed:
        about_look_alikes(dict.fromkeys(network.nodes, line), reading)
        if ends := [network.nodes[at] for at in links if links[at] == 1 and at not in terminals]:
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
