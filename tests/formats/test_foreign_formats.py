import pytest

import reliability_cli as reliability
from tests.helpers import model_of

KISS2 = "\n.i 1 \n.o 1 \n.p 2 \n.s 2 \n.r st0\n0 st0 st1 1\n1 st1 st0 0\n.e\n"


@pytest.mark.parametrize(
    ("name", "suffix", "text"),
    [
        ("KISS2", "kiss2", KISS2),
        ("KISS2", "pla", KISS2.replace("st", "")),
        ("EDIF", "edf", "(edif top\n  (edifVersion 2 0 0)\n  (edifLevel 0))\n"),
        ("Verilog", "v", "// written by ABC\n\nmodule \\C17.iscas  ( \n  a, y );\nendmodule\n"),
        ("Verilog", "sv", "`timescale 1ns/1ps\nmodule top // the top\n (input a);\nendmodule\n"),
        ("VHDL", "vhd", "library ieee;\nentity top is\nend top;\n"),
        ("AIGER", "aag", "aag 1 1 0 1 0\n2\n3\n"),
        ("SAPHSOLVE", "JSInp", '{\n"version": "1.0",\n"saphiresolveinput": {"header": {}}\n}'),
        ("SAPHSOLVE", "JSCut", '{"version": "1.0", "saphireresults": {"sequencelist": []}}'),
        ("SAPHIRE's MAR-D", "FTL", "PLANT, COOLING =\nCOOLING OR PUMP VALVE\n"),
        ("SAPHIRE's MAR-D", "BEI", "* Name, FdT, Prob\nPLANT=\nPUMP, 1, 1.0E-3\n"),
        ("SNDlib", "dat", "?SNDlib native format; type: network\nNODES (\n  A ( 1 2 )\n)\n"),
        ("SNDlib", "xml", '<network xmlns="http://sndlib.zib.de/network"><nodes/></network>'),
    ],
)
def test_a_format_that_is_not_read_is_named_by_its_suffix_or_its_text(name, suffix, text):
    for each in (suffix, "txt"):
        with pytest.raises(reliability.InputError, match=f"this is {name}, which is not read"):
            model_of(text, each)


def test_yaml_that_is_written_as_json_is_not_taken_for_storm():
    text = '{"fault_tree": {"top": "toplevel", "gates": {"toplevel": "a & b"}}}'
    assert model_of(text, "json").names == ("a", "b")


def test_a_model_is_read_whatever_its_suffix():
    assert model_of("structure: a & b", "v").names == ("a", "b")
