"""The variables of this BDD manager have any number of states.

A variable of m states takes m − 1 adjacent bits, and its state is the number of leading ones.
Every code therefore means some state, equal functions have equal diagrams, and a monotone system
stays a monotone function.
"""

from collections.abc import Hashable, Mapping, Sequence
from itertools import accumulate

import numpy as np

from reliability_cli.engine.backends import selection
from reliability_cli.engine.backends.flattening import flattened
from reliability_cli.engine.backends.protocol import Function
from reliability_cli.engine.diagram.arrays import MODULE, Diagram


class Manager:
    def __init__(self, arities: Mapping[int, int]) -> None:
        """`arities` gives each variable's number of states, the diagram's top first."""
        self.arities = dict(arities)
        ends = list(accumulate((arity - 1 for arity in arities.values()), initial=0))
        self.bits = {
            variable: range(start, end) for variable, start, end in zip(arities, ends, ends[1:])
        }
        self._bdd = bdd = selection.new_bdd(ends[-1])
        # What needs no translation from states to bits is the back end's own: see `Bdd`.
        self.true, self.false = bdd.true, bdd.false
        self.ite, self.xor, self.cube, self.and_exists = bdd.ite, bdd.xor, bdd.cube, bdd.and_exists
        self.node_count, self.live_nodes = bdd.node_count, bdd.live_nodes
        self.top_level = bdd.top_level

    def at_least(self, variable: int, state: int = 1) -> Function:
        """Return the function 'variable ≥ state', for a state of 1 or more."""
        first = self.bits[variable].start
        function = self._bdd.bit(first + state - 1)
        for bit in reversed(range(first, first + state - 1)):
            function = self._bdd.bit(bit) & function
        return function

    def restrict(self, function: Function, states: Mapping[int, int]) -> Function:
        """Return the cofactor for these states. Variables that are not here are ignored."""
        values = {}
        for variable, state in states.items():
            for position, bit in enumerate(self.bits.get(variable, ())):
                values[bit] = position < state
        return self._bdd.restrict(function, values) if values else function

    def distinct(self, functions: Sequence[Function]) -> tuple[list[Function], list[int]]:
        """Return the distinct functions, and the position of each given one among them."""
        numbers: dict[Hashable, int] = {}
        positions = [numbers.setdefault(key, len(numbers)) for key in self._bdd.keys(functions)]
        return list(dict(zip(positions, functions)).values()), positions

    def sift(self) -> None:
        """Improve the order, if all variables are binary: sifting could part a variable's bits."""
        if all(arity == 2 for arity in self.arities.values()):
            self._bdd.sift()

    def load(
        self, diagram: Diagram, substitutes: Mapping[int, Function] | None = None
    ) -> list[Function]:
        """Return the diagram's roots as functions, with each module substituted where tested.

        Each node is a Shannon expansion, φ(x) = xᵢ ∧ φ(1ᵢ, x) ∨ ¬xᵢ ∧ φ(0ᵢ, x)
        (Zaitseva, Levashenko and Kostolny, eq. 12), for each bit of its variable. `substitutes`
        gives functions to test in place of some binary variables.
        """
        functions = [self.false, self.true]
        module_roots = diagram.module_roots
        ite, variables = self.ite, diagram.variables.tolist()
        for layer, nodes in diagram.layers():
            if variables[layer] == MODULE:
                tests = [functions[module_roots[layer]]]
            elif substitutes and variables[layer] in substitutes:
                tests = [substitutes[variables[layer]]]
            else:
                tests = [self._bdd.bit(bit) for bit in self.bits[variables[layer]]]
            if len(tests) == 1:
                test = tests[0]
                functions += [ite(test, functions[high], functions[low]) for low, high in nodes]
                continue
            for children in nodes:
                function = functions[children[-1]]
                for test, child in zip(tests[::-1], children[-2::-1]):
                    function = ite(test, function, functions[child])
                functions.append(function)
        return [functions[root] for root in diagram.roots]

    def flatten(self, roots: Sequence[Function]) -> Diagram:
        """Return the functions as one diagram, with a root for each."""
        table, level_of = self._bdd.export(roots), self._bdd.level_of
        variables = sorted(self.bits, key=lambda variable: -level_of(self.bits[variable].start))
        return flattened(
            table,
            np.array(variables, np.intp),
            np.array([self.bits[variable].start for variable in variables], np.intp),
            np.array([self.arities[variable] for variable in variables], np.intp),
        )
