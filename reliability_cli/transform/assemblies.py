"""Writes an expression out for its copies: each instance of an assembly, and each name[*]."""

from collections.abc import Iterator
from dataclasses import replace

from reliability_cli import limits
from reliability_cli.errors import InputError, Place, quoted, suggestion
from reliability_cli.model.dependencies import dependency_order
from reliability_cli.model.model import Model
from reliability_cli.model.structures import COMPARISONS, ORDER_GATES, Expression, Node
from reliability_cli.transform.copies import Copies

_TOP = ""  # the model's own expression, among the instances
_DUALS = {"and": "or", "or": "and"}
_HAS_A_DUAL = {"and", "or", "atleast", "standby", "not", "named", "component", "copies"}
_BOOLEAN = {"not", "xor", "between", *COMPARISONS}
_KEEPS_BOOLEANS = {"and", "or", "atleast", "standby", "named", "component", "copies"}


def expanded(model: Model, expression: Expression, copies: Copies) -> Expression:
    return _Expansion(model, expression, copies).whole()


class _Expansion:
    def __init__(self, model: Model, top: Expression, copies: Copies) -> None:
        self.model, self.top, self.copies = model, top, copies
        self.expressions = {
            instance: model.assemblies[assembly].structure
            for instance, assembly in copies.instances.items()
        }
        self.owners = {name: name for name in copies.instances}  # of each instance and its blocks
        for instance, expression in self.expressions.items():
            blocks = (node.name for node in expression.nodes if node.operation == "named")
            self.owners |= {f"{instance}.{block}": instance for block in blocks}
            hint = "make fewer copies"
            limits.enforce(
                len(self.owners), limits.DOCUMENT_NODES, "blocks, with copies made,", hint
            )
        self.expressions[_TOP] = top
        self.nodes: list[Node] = []
        self.positions: dict[str, int] = {}

    def whole(self) -> Expression:
        scopes = {scope: scope for scope in self.expressions}
        roots = {}
        for scope in dependency_order(scopes, self._instances_in, "component"):
            roots[scope] = self._written_out(scope)
        return replace(self.top, nodes=tuple(self.nodes), roots=roots[_TOP])

    def _instances_in(self, scope: str) -> Iterator[tuple[str, Place]]:
        for node in self.expressions[scope].nodes:
            if node.operation in ("component", "copies"):
                for name in self._names(node, scope):
                    if name in self.owners:
                        yield self.owners[name], Place("", node.line)

    def _names(self, leaf: Node, scope: str) -> list[str]:
        """A name in an assembly is its own part, or else a component of the whole model."""
        prefixes = [f"{scope}.", ""] if scope else [""]
        for prefix in prefixes:
            names = [prefix + leaf.name]
            if leaf.operation == "copies":
                names = self.copies.copies_of(prefix + leaf.name)
            if len(names) == 1 and len(self.copies.counted.get(names[0], ())) == 1:
                names = self.copies.counted[names[0]]
            if names and all(
                name in self.copies.components or name in self.owners for name in names
            ):
                return names
            if names and names[0] in self.copies.counted:
                cause = f"{quoted(leaf.name)} has {len(self.copies.counted[names[0]])} copies"
                hint = f"write series({leaf.name}[*]), parallel({leaf.name}[*]) or {leaf.name}[1]"
                raise InputError(cause, hint, line=leaf.line)
        whole = leaf.name.partition("[")[0]
        hint = suggestion(leaf.name, [*self.copies.components, *self.owners], "check its `count`")
        if "[" in leaf.name and whole in self.copies.counted:
            hint = f"{whole} has {len(self.copies.counted[whole])} copies, numbered from 1; {hint}"
        elif "[" in leaf.name and (whole in self.copies.components or whole in self.owners):
            hint = f"give {whole} a `count`"
        raise InputError(f"{quoted(leaf.name)} is not among the components", hint, line=leaf.line)

    def _written_out(self, scope: str) -> dict[str, int]:
        """An assembly's `structure` says when it works, so in a fault tree it takes its dual."""
        expression, prefix = self.expressions[scope], f"{scope}." if scope else ""
        is_opposite = expression.fault_tree != self.top.fault_tree
        is_dual = is_opposite and all(node.operation in _HAS_A_DUAL for node in expression.nodes)
        is_negated = is_opposite and not is_dual  # f(x) becomes not f(not x)
        placed: list[list[int]] = []
        is_boolean = _booleans(expression) if is_negated else []
        for index, node in enumerate(expression.nodes):
            if node.operation in ORDER_GATES and is_opposite:
                cause = f"{quoted(scope)} has a {node.operation} gate, which needs a fault tree"
                raise InputError(cause, "describe the whole model by one", line=node.line)
            if node.operation in ("component", "copies"):
                leaves = [self._position(name, node.line) for name in self._names(node, scope)]
                placed.append(
                    [self._not(position) for position in leaves] if is_negated else leaves
                )
                continue
            arguments = tuple(
                position for argument in node.arguments for position in placed[argument]
            )
            node = _checked(node._replace(arguments=arguments))
            if node.operation == "standby":
                placed.append([self._group(node._replace(name=prefix + node.name), is_negated)])
                continue
            if node.operation != "named":
                placed.append([self._append(_dual(node) if is_dual else node)])
                continue
            body = self._not(arguments[0]) if is_negated else arguments[0]
            named = self._named(prefix + node.name, body)
            if is_negated:  # A block that is a number would not survive two negations.
                named = self._not(named) if is_boolean[index] else arguments[0]
            placed.append([named])
        roots = {name: placed[root][0] for name, root in expression.roots.items()}
        if scope:
            (root,) = roots.values()
            self._named(scope, self._not(root) if is_negated else root)
        return roots

    def _group(self, group: Node, is_negated: bool) -> int:
        """A standby group always has the polarity of the whole model."""
        if not is_negated:
            return self._append(group)
        members = []
        for position in group.arguments:
            node = self.nodes[position]
            members.append(node.arguments[0] if node.operation == "not" else self._not(position))
        return self._not(self._append(group._replace(arguments=tuple(members))))

    def _position(self, name: str, line: int) -> int:
        if name not in self.positions:
            self.positions[name] = self._append(Node("component", name=name, line=line))
        return self.positions[name]

    def _named(self, name: str, body: int) -> int:
        if name in self.positions or name in self.copies.components:
            raise InputError(f"{quoted(name)} is both a copy and a block", "rename one")
        self.positions[name] = self._append(Node("named", (body,), 0, name))
        return self.positions[name]

    def _not(self, position: int) -> int:
        return self._append(Node("not", (position,)))

    def _append(self, node: Node) -> int:
        self.nodes.append(node)
        if len(self.nodes) > limits.DOCUMENT_NODES:
            what = "operations, with copies made,"
            limits.enforce(len(self.nodes), limits.DOCUMENT_NODES, what, "make fewer copies")
        return len(self.nodes) - 1


def _booleans(expression: Expression) -> list[bool]:
    """Say of each node whether it is 0 or 1, given that the components are."""
    is_boolean: list[bool] = []
    for node in expression.nodes:
        of_booleans = all(is_boolean[argument] for argument in node.arguments)
        is_kept = of_booleans and node.operation in _KEEPS_BOOLEANS
        is_boolean.append(is_kept or node.operation in _BOOLEAN)
    return is_boolean


def _checked(node: Node) -> Node:
    if node.operation == "atleast" and node.value > len(node.arguments):
        cause = f"atleast asks for {node.value} of {len(node.arguments)}"
        raise InputError(cause, "lower its count, or make more copies", line=node.line)
    return node


def _dual(node: Node) -> Node:
    if node.operation == "atleast":
        return node._replace(value=len(node.arguments) - node.value + 1)
    return node._replace(operation=_DUALS.get(node.operation, node.operation))
