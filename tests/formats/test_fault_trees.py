"""Galileo and FTREX."""

import math
import random

import pytest
from pytest import approx

import reliability_cli as reliability
from reliability_cli import limits
from tests.formats.test_openpsa import top_event
from tests.helpers import model_of
from tests.oracle import Oracle, agrees

EVENTS = {"a": "0.1", "b": "0.2", "c": "0.35", "d": "0.5"}
TREE = "T + A B\nENDTREE\nPROCESS T\nIMPORT\n0.1 A\n0.2 B\n"


def random_gates(rng, with_negation):
    """Each is a threshold and its inputs, with their signs; the last uses all the others."""
    gates = {}
    for name in ("g1", "g2", "g3"):
        inputs = rng.sample([*EVENTS], rng.randint(1, 3)) + list(gates)
        signed = [(each, with_negation and rng.random() < 0.3) for each in inputs]
        gates[name] = rng.randint(1, len(inputs)), signed
    return gates


def probability(gates):
    def occurs(x):
        values = dict(zip(EVENTS, x))
        for name, (least, inputs) in gates.items():
            values[name] = sum(bool(values[each]) != negated for each, negated in inputs) >= least
        return values["g3"]

    oracle = Oracle(occurs, [[f"{1 - float(q):.2f}", q] for q in EVENTS.values()])
    return oracle.weight(oracle.where(bool))


@pytest.mark.parametrize("seed", range(30))
def test_random_galileo_trees(seed):
    rng = random.Random(seed)
    gates, lines = random_gates(rng, False), ['toplevel "g3"']
    for name, (k, inputs) in gates.items():
        named = {1: "or", len(inputs): "AND"}.get(k, f"vot{k}")
        kind = rng.choice([named, f"{k}of{len(inputs)}"])
        lines.append(f"{name} {kind} " + " ".join(f'"{each}"' for each, _ in inputs))
    lines += [f'"{name}" prob = {q} dorm=0' for name, q in EVENTS.items()]
    rng.shuffle(lines)
    text = "".join(line + rng.choice([";", "; // x;\n", "/* ;\n */;\n"]) for line in lines)
    assert agrees(top_event(model_of(text, "dft")), probability(gates))


@pytest.mark.parametrize("seed", range(30))
def test_random_ftrex_trees(seed):
    rng = random.Random(seed)
    gates, text = random_gates(rng, True), "**CHAR32\n"
    for name, (k, inputs) in gates.items():
        words = [name, rng.choice([str(k), {1: "+", len(inputs): "*"}.get(k, str(k))])]
        words += [rng.choice(["", "\n  "]) + "-" * negated + each for each, negated in inputs]
        text += " ".join(words) + rng.choice(["\n", " ; + x\n", "\nENDTREE\n"])
    text += "endtree\n" + rng.choice(["", "PROCESS g3\n", "process\ng3\n"]) + "IMPORT\n"
    text += "".join(f"  {q}D0 {name}\n" for name, q in EVENTS.items()) + "LIMIT 0\n*XEQ\n"
    model = model_of(text, rng.choice(["ftp", "txt"]))
    assert agrees(top_event(model), probability(gates))
    assert model.warnings == ()


@pytest.mark.parametrize(
    ("attributes", "q"),
    [
        ("lambda=0.01 dorm=0.5 cov=1 res=0 repl=1 phases=1 repair=0", -math.expm1(-1)),
        ("lambda=0.01 repair=0.03", -math.expm1(-4) / 4),
        ("lambda=0.01 phases=3", 1 - 2.5 / math.e),
        ("rate=200 shape=2", -math.expm1(-0.25)),
        ("mean=5 stddev=2", math.erfc((5 - math.log(100)) / 2 / math.sqrt(2)) / 2),
    ],
)
def test_galileo_distributions(attributes, q):
    model = model_of(f"/* no suffix */ toplevel a; a {attributes};", "txt")
    assert top_event(model, time=100) == approx(q, rel=1e-11)
    assert bool(model.warnings) == ("mean" in attributes)


@pytest.mark.parametrize(
    "kind",
    ["pand-excl", "pand<", "por-ex", "sand", "rdep=2", "2insp4", "insp3"],
)
def test_an_unsupported_gate_is_refused_by_name_even_outside_the_tree(kind):
    name = kind.partition("=")[0]
    with pytest.raises(reliability.InputError, match=rf"line 2: 'g' is .*\({name}\)"):
        model_of(f'toplevel a; a prob=0.1; b prob=0.1;\n"g" {kind} "a" "b";', "dft")


@pytest.mark.parametrize(
    ("suffix", "text", "message"),
    [
        ("dft", "toplevel a; a lambda=1 cov=0.9;", "`cov` of 'a' is not supported"),
        ("dft", "toplevel a; a lambda=1 res=0.5;", "`res` of 'a'"),
        ("dft", "toplevel a; a lambda=1 repl=2;", "`repl` of 'a'"),
        ("dft", "toplevel a; a lambda=1 prob=0.4;", "`lambda`, `prob`, which is not supported"),
        ("dft", "toplevel a; a lambda=1 phases=2 repair=1;", "not supported"),
        ("dft", "toplevel a; a lambda=1 phases=2.5;", "whole number"),
        ("dft", "toplevel a; a lambda=1 repair=-1;", "more than 0"),
        ("dft", "toplevel a; a lamda=1;", "Did you mean 'lambda'"),
        ("dft", "toplevel a; a lambda=1 lambda=2;", "`lambda` twice"),
        ("dft", "param x; toplevel a;", "`param` is not supported"),
        ("dft", "toplevel g; g 2of3 a b;", "has 2 inputs"),
        ("dft", "toplevel g; g vot3 a b;", "asks for 3 of 2"),
        ("dft", "toplevel g; g or a h\nh and b c;", "line 2.*missing semicolon"),
        ("dft", "toplevel g; g or a b", "no semicolon"),
        ("dft", "toplevel g; g or a; /* g", "never closed"),
        ("dft", "toplevel g; g or a; g or b;", "defined twice"),
        ("dft", "toplevel g; g or h; h or g;", "loop"),
        ("dft", "toplevel tpo; top or a;", "Did you mean 'top'"),
        ("dft", "g or a;", "no `toplevel`"),
        ("ftp", "T + A B\n", "not followed by ENDTREE"),
        ("ftp", "T + A B\nIMPORT\n0.1 A", "line 2: IMPORT comes before ENDTREE"),
        ("ftp", "T 3 A B\nENDTREE", "asks for 3 of 2"),
        ("ftp", "T + A\nG % B C\nENDTREE", "line 2: '%' is no input"),
        ("ftp", "T + A\n* B C\nENDTREE", "'\\*' is no input"),
        ("ftp", "T + --A\nENDTREE", "'--A' is no input"),
        ("ftp", "T + A\nt * B\nENDTREE", "defined twice"),
        ("ftp", "T + G\nG + T\nENDTREE", "loop"),
        ("ftp", "T + A\nENDTREE\nTRUE A", "the command 'TRUE' is not supported"),
        ("ftp", "T + A\nENDTREE\nPROCESS T\nFALSE A", "'FALSE' is neither"),
        ("ftp", TREE + "0.3 A", "another probability on line 5"),
        ("ftp", TREE + "0.3 T", "the gate 'T' is given a probability"),
        ("ftp", TREE + "0.3 C X", "the mark 'X'"),
        ("ftp", TREE + "-2.5 %LOOP I", "frequency of .%LOOP. is -2.5"),
    ],
)
def test_refusals(suffix, text, message):
    with pytest.raises(reliability.InputError, match=message):
        model_of(text, suffix)


@pytest.mark.parametrize(
    ("suffix", "text", "words", "q"),
    [
        ("dft", "toplevel g; g 2of2 a a; a prob=0.1;", "counts a more than once", 0.1),
        ("dft", "toplevel g; g or a; a prob=0.1; b prob=0.2;", "does not depend on b", 0.1),
        ("dft", "toplevel g; g and a b; a prob=0.1;", "'b' is never defined", 0.05),
        ("ftp", TREE.replace("0.1 A", "-1 A").replace("+", "*"), "flag that is true", 0.2),
        ("ftp", TREE.replace("+ A", "+ a"), "'a' is read as 'A'", 0.28),
        ("ftp", TREE.replace("A B", "A\nB"), "more inputs of the gate above", 0.28),
        ("ftp", "Feed water\n" + TREE + "A 0.1", "title", 0.28),
        ("ftp", TREE.replace("0.2 B", ""), "'B' is never defined", 0.55),
    ],
)
def test_warnings(suffix, text, words, q):
    model = model_of(text, suffix, q=0.5)
    (warning,) = model.warnings
    assert words in warning.cause
    assert top_event(model) == approx(q)


def test_process_names_the_functions():
    text = "T + G C\nG * A B\nU + A C\nENDTREE\n"
    assert model_of(text, "ftp").functions == ("T", "U")
    assert model_of(text + "PROCESS G\nU", "ftp").functions == ("G", "U")


@pytest.mark.parametrize("limit", ["DOCUMENT_NODES", "COMPONENTS"])
@pytest.mark.parametrize(("suffix", "text"), [("ftp", TREE), ("dft", "toplevel g; g or a b;")])
def test_limits(suffix, text, limit, monkeypatch):
    monkeypatch.setattr(limits, limit, 1)
    with pytest.raises(reliability.LimitError):
        model_of(text, suffix)
