"""A suggestion mends a slip of the keyboard, and never offers another word."""

import pytest

import reliability_cli as reliability
from reliability_cli.typos import nearest
from tests.helpers import model_of


@pytest.mark.parametrize(
    "pair",
    """
    loguniform/uniform lognormal/normal standby/any pand/and nand/and por/or xnor/xor mttr/mttf
    mtbr/mtbf p/q pfd/pfh wsp/csp atmost/atleast unavailability/availability min_order/max_order
    lambda_dd/lambda_du pump3/pump2 pump_c/pump_a pumpC/pumpA VALVEB/VALVEA pump[3]/pump[2]
    x22/x2 hours-1/hours inlet/outlet internal/external inactive/active median/mean
    """.split(),  # noqa: SIM905
)
def test_another_word_is_not_offered(pair):
    first, second = pair.split("/")
    assert nearest(first, [second]) == nearest(second, [first]) == []


@pytest.mark.parametrize(
    "pair",
    """
    pmup/pump pumpp/pump ump/pump vlave_2/valve_2 Pump-A/pump_a pumpa/pump_a pump01/pump1
    weibul/weibull paralel/parallel avialabilty/availability testinterval/test_interval
    test_intreval/test_interval mtrt/mttr servce.yaml/service.yaml A/a чрепадло/черпадло
    """.split(),  # noqa: SIM905
)
def test_a_slip_is_mended(pair):
    typed, meant = pair.split("/")
    assert nearest(typed, ["other", meant]) == [meant]


@pytest.mark.parametrize("function", ["standby", "atmost"])
def test_an_unknown_function_is_offered_no_other(function):
    with pytest.raises(reliability.InputError, match="no function") as caught:
        model_of(f"structure: {function}(a, b)")
    assert "Did you mean" not in str(caught.value)
