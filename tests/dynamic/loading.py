"""Give the oracle's models to the product."""

import os

from tests.dynamic.trees import Tree
from tests.helpers import model_of

SEEDS = range(int(os.environ.get("FIRST_SEED", "0")), int(os.environ.get("SEEDS", "8")))


def loaded(description, **options):
    if isinstance(description, Tree):
        return model_of(description.galileo(), "dft", **options)
    return model_of(description.yaml(), **options)


def level_of(description):
    """Return the keyword that makes a plant of capacities a system that is up or down."""
    demand = getattr(description, "demand", 0)
    return {"level": demand} if demand else {}
