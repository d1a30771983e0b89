"""Every definition, evaluated on the full truth table in exact fractions.

It shares no code with the package.
"""

import math
from fractions import Fraction
from itertools import product


def ratio(top, bottom):
    return Fraction(top) / bottom if bottom else (math.inf if top else None)


def changed(vector, index, state):
    return (*vector[:index], state, *vector[index + 1 :])


def at_most(one, other):
    return all(a <= b for a, b in zip(one, other))


class Oracle:
    def __init__(self, function, chances):
        """`chances` lists, for each component, the probability of each state."""
        self.chances = [[Fraction(each) for each in states] for states in chances]
        self.uniform = [[Fraction(1, len(states))] * len(states) for states in chances]
        self.table = {x: int(function(x)) for x in product(*(range(len(s)) for s in chances))}
        self.levels = max(*self.table.values(), 1) + 1

    def weight(self, vectors, chances=None, without=()):
        chances = chances or self.chances
        return sum(
            math.prod(chances[i][state] for i, state in enumerate(x) if i not in without)
            for x in vectors
        )

    def where(self, holds):
        return [x for x, value in self.table.items() if holds(value)]

    @property
    def is_monotone(self):
        return all(
            self.table[changed(x, i, state - 1)] <= value
            for x, value in self.table.items()
            for i, state in enumerate(x)
            if state
        )

    def is_relevant(self, index):
        return any(self.table[changed(x, index, 0)] != value for x, value in self.table.items())

    def derivative(self, changes, holds):
        """The vectors before the changes {component: (from, to)} with `holds(a, b)`."""
        return [
            x
            for x, value in self.table.items()
            if all(x[i] == before for i, (before, _) in changes.items())
            and holds(value, self.table[tuple(changes.get(i, (s, s))[1] for i, s in enumerate(x))])
        ]

    def cut_vectors(self, level):
        down = self.where(lambda value: value < level)
        return [x for x in down if not any(x != y and at_most(x, y) for y in down)]

    def path_vectors(self, level):
        up = self.where(lambda value: value >= level)
        return [x for x in up if not any(x != y and at_most(y, x) for y in up)]

    def measures(self, level):
        """By (component, state)."""
        down = self.where(lambda value: value < level)
        cuts = self.cut_vectors(level) if self.is_monotone else None
        return {
            (index, state): self._measures(level, index, state, down, cuts)
            for index, states in enumerate(self.chances)
            for state in range(1, len(states))
        }

    def _measures(self, level, i, s, down, cuts):
        critical = self.derivative({i: (s, s - 1)}, lambda a, b: a >= level > b)
        reverse = self.derivative({i: (s, s - 1)}, lambda a, b: b >= level > a)
        others = len(self.table) // len(self.chances[i])
        u, q = self.weight(down), self.chances[i][s - 1]
        bi, bi_repair = (self.weight(each, without=[i]) for each in (critical, reverse))
        worse, better = (
            self.weight([x for x in down if x[i] == t], without=[i]) for t in (s - 1, s)
        )
        msi = ratio(len(critical), others - sum(x[i] == s for x in down))
        values = {
            "critical_states": len(critical),
            "si": Fraction(len(critical), others),
            "si_repair": Fraction(len(reverse), others),
            "msi": msi,
            "bi": bi,
            "bi_repair": bi_repair,
            "mif": bi - bi_repair,
            "ci": ratio(bi * q, u),
            "cdri": None if msi is None else msi * q,
            "raw": ratio(worse, u),
            "rrw": ratio(u, better),
            "dif": ratio(q * worse, u),
            "fvi": None,
            "sfvi": None,
        }
        if cuts is not None:
            held = [x for x in down if any(c[i] == s - 1 and at_most(x, c) for c in cuts)]
            values["fvi"] = ratio(self.weight(held), u)
            values["sfvi"] = ratio(len(held), len(down))
        return values


def agrees(got, want, relative=1e-10):
    """Zero, infinite and undefined must be met exactly."""
    if want is None or got is None or want == math.inf or got == math.inf:
        return got == want
    return abs(Fraction(got) - Fraction(want)) <= abs(Fraction(want)) * Fraction(relative)
