"""Random models of every kind with their oracles, and the settings that prune even these."""

import os
import random
from fractions import Fraction

from tests import random_models
from tests.engine.test_circuits import random_circuit
from tests.engine.test_networks import random_network
from tests.helpers import model_of
from tests.oracle import Oracle
from tests.thresholds import set_thresholds
from tests.transform.test_dependence import with_group

SEEDS = range(int(os.environ.get("SEEDS", 70)))


def prune_everything(monkeypatch, seed):
    """No whole diagram is tried, and every gate is pruned, by one method or the other."""
    set_thresholds(monkeypatch, BOUNDS_EXACT_ATTEMPTS=())
    set_thresholds(monkeypatch, CUTOFF_EXACT_NODES=0)
    set_thresholds(
        monkeypatch, PRUNE_ABOVE_NODES=0, GROWTH_BETWEEN_PRUNINGS=0, PRUNING_KEPT_SHARE=1 - 1e-9
    )
    rng = random.Random(seed)
    set_thresholds(
        monkeypatch,
        PRUNE_WHILE_JOINING_ABOVE_PAIRS=rng.choice([0, 10, 1e9]),
        EXACT_MODULE_NODES=rng.choice([0, 1000]),
    )
    set_thresholds(monkeypatch, CUTOFF_PRODUCT_NODES=rng.choice([-1, 10**6]))
    set_thresholds(
        monkeypatch,
        LOWER_BOUND_MAX_SETS=rng.choice([1, 3, 1000]),
        UNION_BOUND_MAX_PARTS=rng.choice([2, 64]),
    )


def tangled(seed):
    """A fault tree whose gates share many events, so that it has few modules."""
    rng, count = random.Random(seed), 8
    texts, functions = [f"x{at}" for at in range(count)], []
    for _ in range(12):
        chosen = rng.sample(range(len(texts)), 3)
        chosen[0] = len(texts) - 1
        signs = [seed % 2 and rng.random() < 0.2 for _ in chosen]
        k = rng.randint(1, 3)
        inputs = ", ".join("~" * sign + texts[at] for sign, at in zip(signs, chosen))
        texts.append(f"g{len(texts)}")
        functions.append((f"atleast({k}, {inputs})", k, list(zip(signs, chosen))))

    def works(x):
        failed = [1 - state for state in x]
        for _, k, inputs in functions:
            failed.append(int(sum(failed[at] ^ sign for sign, at in inputs) >= k))
        return 1 - failed[-1]

    table = [random_models.chances(rng, 2) for _ in range(count)]
    gates = "".join(f"    {n}: {each[0]}\n" for n, each in zip(texts[count:], functions))
    text = f"{random_models.components_text(table)}fault_tree:\n  top: {texts[-1]}\n  gates:\n"
    return model_of(text + gates), Oracle(works, table)


def cover(seed):
    rng = random.Random(seed)
    cubes = ["".join(rng.choices("01--", k=6)) for _ in range(5)]

    def works(x):
        return any(all(mark in ("-", str(s)) for mark, s in zip(cube, x)) for cube in cubes)

    text = ".i 6\n.o 1\n" + "".join(f"{cube} 1\n" for cube in cubes)
    return model_of(text, "pla", p="0.9"), Oracle(works, [["0.1", "0.9"]] * 6)


def shared_duct(seed):
    """A bridge network, three of whose links have a common cause."""
    rng = random.Random(seed)
    members, beta = sorted(rng.sample(range(5), 3)), Fraction(rng.choice([1, 9]), 10)
    text = (
        "defaults: {q: 0.1}\ncomponents: {e0: {}, e1: {}, e2: {}, e3: {}, e4: {}}\nnetwork:\n"
        "  terminals: [s, t]\n"
        "  links: {e0: [s, a], e1: [s, b], e2: [a, b], e3: [a, t], e4: [b, t]}\n"
        f"common_causes: {{duct: {{members: {[f'e{at}' for at in members]}, beta: {float(beta)}}}}}"
    )
    model = model_of(text)

    def works(x):
        up = [state and (at not in members or x[5]) for at, state in enumerate(x[:5])]
        return any(all(up[at] for at in path) for path in ((0, 3), (1, 4), (0, 2, 4), (1, 2, 3)))

    chances = [(1 - beta * (at in members)) / 10 for at in range(5)] + [beta / 10]
    return model, Oracle(works, [[q, 1 - q] for q in chances])


def with_oracle(seed):
    """A model, its oracle, and a level."""
    kinds = (
        random_models.binary,
        random_models.multi_state,
        tangled,
        tangled,
        random_network,
        cover,
        shared_duct,
        lambda seed: with_group(seed)[:2],
    )
    model, oracle = kinds[seed % len(kinds)](seed // len(kinds) + 1000 * (seed % len(kinds)))
    return model, oracle, random.Random(seed).randrange(1, oracle.levels)


def with_unavailability(seed):
    """A model, a level, and U there."""
    if seed % 9 == 0:
        model, weighted = random_circuit(seed // 9)
        return model, 1, sum(weight * unavailability(each, 1) for weight, each in weighted)
    model, oracle, level = with_oracle(seed)
    return model, level, unavailability(oracle, level)


def unavailability(oracle, level):
    return Fraction(oracle.weight(oracle.where(lambda value: value < level)))
