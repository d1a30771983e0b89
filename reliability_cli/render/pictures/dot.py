"""Writing Graphviz's DOT, and running Graphviz."""

import shutil
import subprocess
import textwrap
from collections.abc import Mapping
from decimal import Decimal

from reliability_cli import limits
from reliability_cli.errors import InputError, LimitError
from reliability_cli.render.pictures.colours import Colours
from reliability_cli.render.pictures.lettering import probability_label
from reliability_cli.render.text import inert

_FONT = "Helvetica"
_LONGEST_LINE = 200  # This is in characters. One name must not stretch the whole picture.
_DESCRIPTION_WIDTH = 22  # So many characters keep a box about as wide as it is high.
_LAYOUT_SECONDS = 120  # Graphviz can run for hours on a tangled graph.


class Graph:
    """Nodes have generated names; the user's text appears in quoted labels only."""

    def __init__(
        self, colours: Colours, descriptions: Mapping[str, str], **attributes: str
    ) -> None:
        self._colours, self._descriptions = colours, descriptions
        # A fault tree has these, by a node's position or by a component's name.
        self.probabilities: Mapping[int | str | None, float | Decimal | None] = {}
        self.lines = [
            f"graph {_listed({'fontname': _FONT, 'fontsize': '11', 'pad': '0.2', **attributes})}",
            f"node {_listed({'fontname': _FONT, 'fontsize': '11'})}",
            f"edge {_listed({'fontname': _FONT, 'fontsize': '10', 'arrowsize': '0.7'})}",
        ]
        self.most_nodes: int | None = limits.PICTURE_NODES  # It is None if Graphviz places none.
        self._count = 0

    def node(self, *label: str, **attributes: str) -> str:
        self._count += 1
        hint = "draw a part with `function=`, or try the other `view=`"
        if self.most_nodes:
            limits.enforce(self._count, self.most_nodes, "nodes in a picture", hint)
        self.lines.append(f"n{self._count} {_listed({'label': label_of(*label), **attributes})}")
        return f"n{self._count}"

    def described(self, name: str) -> list[str]:
        """Return the lines of a label: a name, and its description."""
        text = self._descriptions.get(name, "")
        return [name, *textwrap.wrap(text, _DESCRIPTION_WIDTH, max_lines=4, placeholder="…")]

    def probability(self, *sources: int | str) -> list[str]:
        """Return a label's line for the first source that has a probability, or no line."""
        for source in sources:
            if source in self.probabilities:
                return [probability_label(self.probabilities[source])]
        return []

    def component(self, name: str, *more: str, shape: str, show_value: bool = True) -> str:
        label = [*self.described(name), *more]
        if show_value and name in self._colours.values:
            label.append(self._colours.label(name))
        return self.node(*label, shape=shape, style="filled", fillcolor=self._colours.fill(name))

    def edge(self, tail: str, head: str, **attributes: str) -> None:
        self.lines.append(f"{tail} -> {head} {_listed(attributes) if attributes else ''}".rstrip())

    def text(self) -> str:
        return "digraph model {\n" + "".join(f"  {line}\n" for line in self.lines) + "}"


def label_of(*lines: str) -> str:
    """Graphviz reads backslash escapes and character entities in labels."""
    clipped = (
        inert(line if len(line) <= _LONGEST_LINE else line[:_LONGEST_LINE] + "…") for line in lines
    )
    return "\\n".join(
        line.replace("\\", "\\\\").replace('"', '\\"').replace("&", "&amp;") for line in clipped
    )


def has_graphviz() -> bool:
    return bool(shutil.which("dot"))


def no_graphviz() -> InputError:
    hint = "install Graphviz (apt install graphviz, brew install graphviz), or write a .dot file"
    return InputError("a picture needs Graphviz, and its `dot` command is not found", hint)


def rendered(source: str, kind: str, seconds: float = _LAYOUT_SECONDS) -> bytes:
    if not has_graphviz():
        raise no_graphviz()
    try:
        done = subprocess.run(
            ["dot", f"-T{kind}"], input=source.encode(), capture_output=True, timeout=seconds
        )
    except subprocess.TimeoutExpired:
        cause = f"Graphviz found no layout in {seconds:g} seconds"
        raise LimitError(cause, "draw a part with `function=`, or write a .dot file") from None
    if done.returncode:
        cause = f"Graphviz failed: {done.stderr.decode(errors='replace').strip()[:200]}"
        raise InputError(cause, "write a .dot file instead")
    return done.stdout


def _listed(attributes: Mapping[str, str]) -> str:
    return "[" + ", ".join(f'{key}="{value}"' for key, value in attributes.items()) + "]"
