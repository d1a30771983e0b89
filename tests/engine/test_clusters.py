"""Variable orders that keep each subsystem together."""

import random

import pytest

from reliability_cli.engine.ordering.clusters import Clusters
from reliability_cli.engine.preprocess.cone import whole_cone
from reliability_cli.engine.preprocess.logic import Logic


@pytest.mark.parametrize("seed", range(5))
def test_subsystems_that_share_nothing_do_not_lie_over_each_other(seed):
    logic, first_trains, second_trains = Logic(), [], []
    for subsystem in range(4):
        first, second, common = (logic.leaf(3 * subsystem + offset) for offset in range(3))
        first_trains.append(logic.any_of([first, common]))
        second_trains.append(logic.any_of([second, common]))
    cone = whole_cone(logic, [logic.all_of(first_trains), logic.all_of(second_trains)])
    order = [node for node in cone.leaves if node]
    random.Random(seed).shuffle(order)
    gathered = Clusters(cone).gathered(order)
    subsystems = [cone.leaves[node].variable // 3 for node in gathered]
    assert sorted(gathered) == sorted(order)
    assert all(len(set(subsystems[start : start + 3])) == 1 for start in range(0, 12, 3))
