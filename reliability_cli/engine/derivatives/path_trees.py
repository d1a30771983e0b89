"""Implement the two path-tree algorithms for derivatives (Zaitseva, Levashenko and Kostolny).

`two-trees` builds the tree of paths for each of the derivative's two conditions, and intersects
them. `one-tree` builds the first, and follows its paths through the diagram of the second.

They are recursive, and their cost is measured in calls. Each call here is a generator that yields
the calls it makes, so that a deep diagram needs no deep Python stack.
"""

from collections.abc import Generator, Iterable, Mapping
from typing import Any

from reliability_cli import limits
from reliability_cli.engine.backends.manager import Manager
from reliability_cli.engine.backends.protocol import Function
from reliability_cli.engine.diagram.arrays import Diagram

Tree = tuple[int, list[Any]]  # a layer, and for each state a tree or None
Call = Generator["Call", Any, Any]
_LEAF: Tree = (-1, [])


class PathTrees:
    def __init__(self) -> None:
        self.calls = 0

    def derivative(
        self,
        manager: Manager,
        conditions: tuple[Function, Function],
        states: tuple[Mapping[int, int], Mapping[int, int]],
        method: str,
    ) -> Function:
        """Return where the first condition holds with the first states, and the second likewise."""
        diagram = manager.flatten(conditions)
        before, after = _Cofactor(diagram, states[0]), _Cofactor(diagram, states[1])
        first_root, second_root = diagram.roots.tolist()
        tree = self._run(before.path_tree(first_root))
        if method == "two-trees":
            second_tree = self._run(after.path_tree(second_root))
            if tree is None or second_tree is None:
                return manager.false
            tree = self._run(_intersection(tree, second_tree))
        elif tree is not None:
            tree = self._run(after.narrowed_tree(tree, second_root))
        return self._run(_as_function(tree, manager, diagram.variables.tolist()), is_counted=False)

    def _run(self, call: Call, is_counted: bool = True) -> Any:
        """Return the result of a call, with the recursion on a list."""
        stack, answer = [call], None
        self.calls += is_counted
        while stack:
            try:
                stack.append(stack[-1].send(answer))
                answer = None
                self.calls += is_counted
                if self.calls > limits.TREE_CALLS:
                    what = "calls of a path-tree algorithm"
                    limits.enforce(self.calls, limits.TREE_CALLS, what, "use `method=apply`")
            except StopIteration as finished:
                stack.pop()
                answer = finished.value
        return answer


class _Cofactor:
    """This reads the diagram with the changing variables fixed at one state each."""

    def __init__(self, diagram: Diagram, states: Mapping[int, int]) -> None:
        self.layers = diagram.layer_of.tolist()
        self.children = diagram.child_lists()
        variables = enumerate(diagram.variables.tolist())
        self.fixed = {
            layer: states[variable] for layer, variable in variables if variable in states
        }

    def path_tree(self, node: int) -> Call:
        """Return the tree of the paths that lead to 1."""
        layer = self.layers[node]
        if node < 2:
            return _LEAF if node else None
        if layer in self.fixed:
            return (yield self.path_tree(self.children[node][self.fixed[layer]]))
        return (yield from _branched(layer, map(self.path_tree, self.children[node])))

    def narrowed_tree(self, tree: Tree, node: int) -> Call:
        """Keep the tree's paths that also lead from this node to 1, split where it tests more."""
        layer, (tree_layer, branches) = self.layers[node], tree
        if node < 2:
            return tree if node else None
        if layer in self.fixed:
            return (yield self.narrowed_tree(tree, self.children[node][self.fixed[layer]]))
        nodes = self.children[node] if layer >= tree_layer else [node] * len(branches)
        trees = branches if tree_layer >= layer else [tree] * len(nodes)
        calls = (
            None if branch is None else self.narrowed_tree(branch, child)
            for branch, child in zip(trees, nodes)
        )
        return (yield from _branched(max(layer, tree_layer), calls))


def _intersection(first: Tree, second: Tree) -> Call:
    """Return the tree of the paths that both trees have."""
    if first is _LEAF:
        return second
    if second is _LEAF:
        return first
    (first_layer, lefts), (second_layer, rights) = first, second
    if first_layer < second_layer:
        lefts = [first] * len(rights)
    elif second_layer < first_layer:
        rights = [second] * len(lefts)
    calls = (
        None if left is None or right is None else _intersection(left, right)
        for left, right in zip(lefts, rights)
    )
    return (yield from _branched(max(first_layer, second_layer), calls))


def _branched(layer: int, calls: Iterable[Call | None]) -> Call:
    """Return the tree whose branches are the results of these calls, or None if all are empty."""
    branches = []
    for call in calls:
        branch = None
        if call is not None:
            branch = yield call
        branches.append(branch)
    return (layer, branches) if any(branches) else None


def _as_function(tree: Tree | None, manager: Manager, variables: list[int]) -> Call:
    if tree is None:
        return manager.false
    if tree is _LEAF:
        return manager.true
    layer, branches = tree
    function = yield _as_function(branches[0], manager, variables)
    for state, branch in enumerate(branches[1:], 1):
        above = yield _as_function(branch, manager, variables)
        function = manager.ite(manager.at_least(variables[layer], state), above, function)
    return function
