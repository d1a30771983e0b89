"""The build of a netlist's outputs, which sifts as it goes."""

import pytest

import reliability_cli as reliability
from reliability_cli.engine.backends.manager import Manager
from tests.helpers import model_of
from tests.thresholds import set_thresholds


def equality(bits):
    """Whether two words are equal. The first output puts one whole word above the other."""
    lines = [f"INPUT({word}{at})" for word in "ab" for at in range(bits)]
    lines += ["OUTPUT(all)", "OUTPUT(same)", *(f"e{at} = XNOR(a{at}, b{at})" for at in range(bits))]
    for name, word in (("all", "a"), ("same", "e")):
        lines.append(f"{name} = AND({', '.join(f'{word}{at}' for at in range(bits))})")
    return model_of("\n".join(lines), "bench", p="0.9")


def check(model, bits):
    got = [next(iter(each.rows))["availability"] for each in reliability.availability(model)]
    assert got == pytest.approx([0.9**bits, 0.82**bits], rel=1e-12)
    return reliability.info(model)[1]


def test_sifting_mends_a_hopeless_order_and_always_alike(engine):
    if engine == "autoref":
        pytest.skip("too slow in pure Python")
    first, second = (check(equality(40), 40) for _ in range(2))
    assert first.summary["order"] == "appearance, sifted"
    assert first.summary["nodes"] < 10_000  # 2**40 without sifting
    assert list(first.rows) == list(second.rows)


@pytest.mark.parametrize("solo_nodes", [0, 10**9])
def test_the_race_and_the_count_of_pairs_keep_the_answer(engine, monkeypatch, solo_nodes):
    set_thresholds(
        monkeypatch,
        SIFT_ABOVE_NODES=20,
        UNCHECKED_PAIRS=0,
        SOLO_SIFTING_NODES=solo_nodes,
        UNSIFTED_TOTAL_NODES=0,
    )
    check(equality(6), 6)


def test_functions_can_be_exported_between_sifts(engine):
    """The address of a multiplexer rises to the top, where an export has put bits of its own."""
    manager = Manager(dict.fromkeys(range(11), 2))
    choices = [manager.at_least(at) for at in range(8)]
    for address in map(manager.at_least, (8, 9, 10)):
        choices = [manager.ite(address, *pair) for pair in zip(choices[::2], choices[1::2])]
    roots = [choices[0], ~choices[0]] * 20  # large enough to be dumped, even once sifted
    manager.flatten(roots)
    manager.sift()
    assert manager.load(manager.flatten(roots)) == roots
