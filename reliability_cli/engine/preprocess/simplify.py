"""Rewrite a Boolean graph so that it keeps its function, and its diagram is cheaper to build."""

from collections import Counter, defaultdict
from collections.abc import Callable, Sequence
from itertools import chain

from reliability_cli.engine.preprocess.logic import AND, LEAF, TRUE, Logic

_MAX_ROUNDS = 4  # each round copies the whole graph, and stopping early is always correct
Rule = Callable[[Logic, int, list[int]], int]


def simplified(logic: Logic, root: int) -> tuple[Logic, int]:
    """Merge gates of one type and factor out shared inputs, until little changes."""
    logic, root = _merged(logic, root)
    for _ in range(_MAX_ROUNDS):
        uses = _uses(logic, logic.below([root]))
        if all(count == 1 for count in uses.values()):
            break
        factoring = _Factoring(logic, uses)
        logic, root = _merged(*_rebuilt(logic, root, factoring.rewrite))
        if not factoring.changed:
            break
    return logic, root


def grouped(logic: Logic, root: int) -> tuple[Logic, int]:
    """Give inputs that always appear together an AND gate of their own, which may be a module."""
    users: dict[int, list[int]] = defaultdict(list)
    for node in logic.below([root]):
        for literal in logic.gates[node].inputs:
            users[literal].append(node)
    numbers: dict[tuple[int, ...], int] = {}
    user_sets = {}  # literals that have the same users get the same number
    for literal, nodes in users.items():
        user_sets[literal] = numbers.setdefault(tuple(nodes), len(numbers))

    def rewrite(target: Logic, node: int, inputs: list[int]) -> int:
        groups: dict[object, list[int]] = defaultdict(list)
        for old, new in zip(logic.gates[node].inputs, inputs):
            is_shared = len(users[old]) > 1 and old ^ 1 not in users
            # An input that is not shared gets a key of its own, which no set of users has.
            groups[user_sets[old] if is_shared else -old].append(new)
        return target.all_of([target.all_of(group) for group in groups.values()])

    return _rebuilt(logic, root, rewrite)


def _uses(logic: Logic, nodes: Sequence[int]) -> Counter[int]:
    """Return how many inputs of these gates each node feeds."""
    inputs = chain.from_iterable(logic.gates[node].inputs for node in nodes)
    return Counter([literal >> 1 for literal in inputs])


def _rebuilt(logic: Logic, root: int, rewrite: Rule) -> tuple[Logic, int]:
    """Return a copy in which `rewrite` makes each AND gate from its copied inputs."""
    target, copies = Logic(), {0: 0}
    for node in logic.below([root]):
        gate = logic.gates[node]
        if gate.kind == LEAF:
            copies[node] = target.leaf(gate.number, gate.state)
            continue
        inputs = [copies[literal >> 1] ^ (literal & 1) for literal in gate.inputs]
        if gate.kind == AND:
            copies[node] = rewrite(target, node, inputs)
        else:
            copies[node] = target.copy(gate, inputs)
    return target, copies[root >> 1] ^ (root & 1)


def _merged(logic: Logic, root: int) -> tuple[Logic, int]:
    """An AND gate that only feeds another AND gate becomes part of it."""
    gates, nodes = logic.gates, logic.below([root])
    uses = _uses(logic, nodes)
    absorbed = set()
    for node in nodes:
        if gates[node].kind == AND:
            for literal in gates[node].inputs:
                if not literal & 1 and uses[literal >> 1] == 1 and gates[literal >> 1].kind == AND:
                    absorbed.add(literal)
    if not absorbed:
        return logic, root
    target, copies = Logic(), {0: 0}
    for node in nodes:
        if 2 * node in absorbed:
            continue
        if gates[node].kind == LEAF:
            copies[node] = target.leaf(gates[node].number, gates[node].state)
            continue
        inputs, waiting = [], list(reversed(gates[node].inputs))
        while waiting:
            literal = waiting.pop()
            if literal in absorbed:
                waiting += reversed(gates[literal >> 1].inputs)
            else:
                inputs.append(copies[literal >> 1] ^ (literal & 1))
        copies[node] = target.copy(gates[node], inputs)
    return target, copies[root >> 1] ^ (root & 1)


class _Factoring:
    """This rewrites AND gates by three laws, and notes whether any applied.

    a ∧ (a ∨ b) is a; a ∧ (¬a ∨ b) is a ∧ b; (c ∨ x) ∧ (c ∨ y) is c ∨ (x ∧ y).
    """

    def __init__(self, logic: Logic, uses: Counter[int]) -> None:
        self.logic = logic
        self.uses = uses
        self.changed = False

    def rewrite(self, target: Logic, node: int, inputs: list[int]) -> int:
        siblings = set(inputs)
        kept: list[int] = []
        clauses: dict[int, list[int]] = {}  # by position in `kept`: the ORs that nothing else uses
        for old, new in zip(self.logic.gates[node].inputs, inputs):
            gate = target.gates[new >> 1]
            if new & 1 and gate.kind == AND:
                terms = [literal ^ 1 for literal in gate.inputs]
                if not siblings.isdisjoint(terms):
                    self.changed = True
                    continue
                if self.uses[old >> 1] == 1:
                    clause = [term for term in terms if term ^ 1 not in siblings]
                    clauses[len(kept)] = clause
                    if len(clause) < len(terms):
                        self.changed = True
                        new = target.any_of(clause)
            kept.append(new)
        if len(clauses) > 1:
            self._factor(target, kept, clauses)
        return target.all_of(kept)

    def _factor(self, target: Logic, kept: list[int], clauses: dict[int, list[int]]) -> None:
        clauses_with: dict[int, list[int]] = defaultdict(list)
        for position, terms in clauses.items():
            for term in terms:
                clauses_with[term].append(position)
        for positions in sorted(clauses_with.values(), key=len, reverse=True):
            positions = [position for position in positions if position in clauses]
            if len(positions) < 2:
                continue
            group = [clauses.pop(position) for position in positions]
            common = set(group[0]).intersection(*group[1:])
            rests = [target.any_of(term for term in terms if term not in common) for terms in group]
            for position in positions:
                kept[position] = TRUE
            shared = [term for term in group[0] if term in common]
            kept[positions[0]] = target.any_of([*shared, target.all_of(rests)])
            self.changed = True
