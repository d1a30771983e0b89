"""Sparse matrices that have the same entries in every case, and a value for each case."""

import math
from typing import Any, NamedTuple

import numpy as np

from reliability_cli.numerics.precision import Array

SMALLEST = 1e-300  # A smaller probability lacks digits in a double, and counts as 0.


class Matrices(NamedTuple):
    """Entries in the same place add up."""

    shape: tuple[int, int]
    rows: Array
    columns: Array
    values: Array  # [case, entry]

    @staticmethod
    def of_dense(dense: Array) -> "Matrices":
        rows, columns = np.nonzero(dense.any(axis=0))
        return Matrices(dense.shape[1:], rows, columns, dense[:, rows, columns])

    def where(self, entries: Array) -> "Matrices":
        return Matrices(
            self.shape, self.rows[entries], self.columns[entries], self.values[:, entries]
        )

    def dense(self) -> Array:
        """Return [case, row, column]."""
        places = self.rows.astype(np.intp) * self.shape[1] + self.columns
        return summed_at(places, self.values, math.prod(self.shape)).reshape(-1, *self.shape)

    def sparse(self, case: int) -> Any:
        """Return the matrix of one case in SciPy's compressed rows, with no entry that is 0."""
        from scipy import sparse

        matrix = sparse.csr_array((self.values[case], (self.rows, self.columns)), self.shape)
        matrix.eliminate_zeros()
        return matrix

    def times(self, dense: Array) -> Array:
        """Multiply each case's matrix by that case of [case, row, column]."""
        terms = self.values[:, :, None] * dense[:, self.columns]
        return summed_at(self.rows, terms, self.shape[0])


def summed_at(places: Array, values: Array, size: int) -> Array:
    """Add up [case, entry, …] to [case, place, …]."""
    sums = np.zeros((len(values), size, *values.shape[2:]))
    np.add.at(sums.swapaxes(0, 1), places, values.swapaxes(0, 1))
    return sums


def flushed(probabilities: Array) -> Array:
    """Set the probabilities below `SMALLEST` to 0, in place."""
    probabilities[probabilities < SMALLEST] = 0
    return probabilities
