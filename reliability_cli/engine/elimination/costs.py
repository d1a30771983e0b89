"""A plan's cost is counted in multiplications. This says what they are worth."""

import math

from reliability_cli import progress

NODE_COST = 2**14  # Making one node of a diagram takes as long as this many multiplications.
_A_SECOND = 1e10  # One core does about so many in a second. Only messages use this.


def about_cost(cost: float) -> str:
    if math.isinf(cost):
        return "no narrow order of elimination has been found"
    duration = progress.roughly(cost / _A_SECOND)
    return f"elimination needs about {cost:.0e} multiplications, some {duration} on one core"
