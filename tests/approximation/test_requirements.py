import pytest

from reliability_cli.render.text import cell
from tests.helpers import run


@pytest.mark.parametrize(
    ("condition", "is_met"),
    [
        ("unavailability<0.3", True),
        ("unavailability<0.2", False),
        ("unavailability>0.1", True),
        ("unavailability>0.19", False),
        ("unavailability==0.1945", False),
        ("unavailability!=0.1945", False),
        ("unavailability!=0.5", True),
        ("availability>=0.7", True),
        ("availability>=0.8", False),
        ("availability<0.81", False),
    ],
)
def test_the_whole_interval_must_meet_it(condition, is_met):
    """U is 0.1945, and 1,000 samples leave about 0.025 on each side."""
    done = run(
        "availability", "service.yaml", "--estimate", "--samples=1000", "--require", condition
    )
    assert done.returncode == (0 if is_met else 1)
    assert ("is between" in done.stderr) != is_met


def test_a_table_rounds_the_ends_outwards():
    row = {"unavailability_lower": 0.12349, "unavailability_upper": 0.12341}
    assert [cell(row, name) for name in row] == ["0.1234", "0.1235"]
