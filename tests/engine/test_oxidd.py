"""What OxiDD lacks and we add: growth, sifting, a deep stack, and a steady order of nodes."""

import math
import random
import subprocess
import sys
from itertools import combinations, product

import numpy as np
import pytest

pytest.importorskip("oxidd")

import reliability_cli as reliability
from reliability_cli import thresholds
from reliability_cli.engine.backends import oxidd_store, oxidd_transfer
from reliability_cli.engine.backends.oxidd_bdd import OxiddBdd
from tests.engine.checks import spy
from tests.helpers import column, first_row, model_of, vote
from tests.thresholds import set_thresholds

BITS = 9
STATES = list(product((0, 1), repeat=BITS))
ALL = 2 ** len(STATES) - 1


@pytest.fixture(params=["walk", "file", "no file"])
def tiny(request, monkeypatch):
    """Managers so small that they often fill, and each way out of them."""
    monkeypatch.setenv("RELIABILITY_ENGINE", "oxidd")
    sizes = [(2**power, 16, 2**power // 2) for power in range(4, 24)]
    set_thresholds(
        monkeypatch,
        OXIDD_SIZES=sizes,
        OXIDD_SPARE_REFERENCES=8,
        OXIDD_FILE_ABOVE_NODES=10**9 if request.param == "walk" else 0,
    )
    if request.param == "no file":
        monkeypatch.delattr("os.memfd_create", raising=False)
        monkeypatch.setattr("tempfile.tempdir", "no such folder")


def truth_tables(bdd, functions):
    """Each as an integer, with a bit for each state."""
    bit, low, high, roots = bdd.export(functions)
    tables = []
    for root in roots:
        table = 0
        for at, state in enumerate(STATES):
            edge = int(root)
            while edge > 1:
                edge = int((high if state[bit[edge >> 1]] else low)[edge >> 1]) ^ (~edge & 1)
            table |= edge << at
        tables.append(table)
    return tables


def cofactor(table, bit, value):
    states = ((*state[:bit], value, *state[bit + 1 :]) for state in STATES)
    return sum((table >> int("".join(map(str, s)), 2) & 1) << at for at, s in enumerate(states))


@pytest.mark.parametrize("seed", range(6))
def test_functions_outlast_growth_and_sifting(tiny, seed, monkeypatch):
    managers = spy(monkeypatch, oxidd_store, "new_manager")
    chance, bdd = random.Random(seed), OxiddBdd(BITS)
    literals = [sum(state[bit] << at for at, state in enumerate(STATES)) for bit in range(BITS)]
    known = [(bdd.bit(bit), table) for bit, table in enumerate(literals)]
    known += [(bdd.true, ALL), (bdd.false, 0), (~known[0][0], ALL ^ literals[0])]
    orders = set()
    for step in range(120):
        (f, a), (g, b), (h, c) = chance.choices(known, k=3)
        bit = chance.randrange(BITS)
        known += [(bdd.ite(f, ~g, h), a & ~b | ~a & c), (bdd.xor(f, g) | h, a ^ b | c)]
        if step % 10 == 0:
            known.append((bdd.restrict(f, {bit: False}), cofactor(a, bit, 0)))
            either = cofactor(a & b, bit, 0) | cofactor(a & b, bit, 1)
            known.append((bdd.and_exists(f, g, [bit]), either))
            known.append((bdd.cube([5, 2, 7], "1-0") & f, literals[5] & ~literals[7] & a))
        if step % 30 == 5:
            bdd.sift()
            orders.add(tuple(map(bdd.level_of, range(BITS))))
    functions, tables = zip(*known)
    assert truth_tables(bdd, functions) == list(tables)
    assert all((f == g) == (a == b) for (f, a), (g, b) in product(known[:60], repeat=2))
    assert max(room for _, _, room, _ in managers) > 2**7
    assert len(orders) > 1


def test_minimal_sets_outlast_growth(tiny):
    sets = column(reliability.cutsets(model_of(vote(12))), "set")
    names = [f"x{at}" for at in range(12)]
    assert sorted(map(sorted, sets)) == sorted(map(sorted, combinations(names, 7)))


def test_an_operation_outgrows_its_room_before_its_cache(monkeypatch):
    """With too small a cache, joining the votes of rows and columns does not end."""
    monkeypatch.setenv("RELIABILITY_ENGINE", "oxidd")
    rows = [[f"x{row}_{place}" for place in range(20)] for row in range(20)]
    groups = [*rows, *list(zip(*rows))[:2]]
    votes = " & ".join(f"atleast(10, {', '.join(names)})" for names in groups)
    text = f"defaults: {{p: 0.9}}\nstructure: {votes}"
    one_vote = sum(math.comb(20, k) * 0.9**k * 0.1 ** (20 - k) for k in range(10))
    found = first_row(reliability.availability(model_of(text, order="appearance")))[
        "unavailability"
    ]
    assert found == pytest.approx(22 * one_vote, rel=1e-3)


def test_a_full_store_is_a_lack_of_memory(monkeypatch):
    set_thresholds(monkeypatch, OXIDD_SIZES=[(64, 16, 32)])
    bdd = OxiddBdd(16)
    function = bdd.true
    with pytest.raises(MemoryError):
        for bit in range(8):
            function &= bdd.xor(bdd.bit(bit), bdd.bit(bit + 8))


def test_the_table_does_not_depend_on_how_a_function_was_made():
    def table(bits):
        bdd = OxiddBdd(20)
        function = bdd.true
        for bit in bits:
            function &= bdd.bit(bit) | bdd.bit(bit + 10)
        return bdd.export([function])

    first, second = table(range(10)), table(reversed(range(10)))
    assert len(first.bit) > thresholds.OXIDD_FILE_ABOVE_NODES
    assert all(map(np.array_equal, first, second))


def test_a_file_that_is_cut_short_is_refused(tmp_path):
    bdd, file = OxiddBdd(3), tmp_path / "diagram"
    node = bdd.cube([0, 1, 2], "101").node
    node.manager.export_dddmp(file, [node], ascii=True)
    whole = file.read_bytes()
    for length in range(whole.index(b".end") + 3):
        file.write_bytes(whole[:length])
        with open(file, "rb") as opened, pytest.raises(ValueError):
            oxidd_transfer._read(opened)


def test_a_long_path_needs_no_large_stack_from_the_caller():
    code = """
import threading
from reliability_cli.engine.backends.oxidd_bdd import OxiddBdd
def work(bits=100_000):
    bdd = OxiddBdd(bits)
    odd, even = (bdd.cube(range(first, bits, 2), "1" * bits) for first in (0, 1))
    both = bdd.restrict(odd & even, {bits - 1: True})
    print(bdd.node_count(both), len(bdd.export([both]).bit))
threading.stack_size(2**20)
threading.Thread(target=work).start()
"""
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "100000 100000\n"
