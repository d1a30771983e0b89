"""Make the weighted sum of a diagram's roots one root, so that a single pass serves them all."""

import numpy as np

from reliability_cli.engine.diagram.arrays import Diagram


def summed(diagram: Diagram, first_variable: int) -> Diagram:
    """Put a chain of new variables on top: state 0 of the k-th leads to root k, state 1 onward.

    Give those states the 'probabilities' wₖ and 1, and Pr{0} of the new root is Σ wₖ · Pr{root k
    = 0}. Its Pr{1} means nothing. A root that is never 0 adds nothing, and gets no node.
    """
    assert not diagram.modules
    terms = np.flatnonzero(diagram.roots != 1)
    chain = np.append(1, diagram.size + np.arange(len(terms)))
    return Diagram(
        np.hstack([diagram.children, np.array([diagram.roots[terms], chain[:-1]])]),
        np.append(diagram.starts, chain[1:] + 1),
        np.append(diagram.variables, first_variable + terms),
        np.append(diagram.arities, np.full(len(terms), 2)),
        np.append(diagram.positive_unate, np.zeros(len(terms), bool)),
        chain[-1:],
    )
