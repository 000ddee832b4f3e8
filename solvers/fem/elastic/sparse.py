"""Condensing with a general sparse solver on the assembled matrix, as a check on the frontal one."""

from collections.abc import Callable
from typing import Protocol

import numpy as np
from scipy.sparse import csr_array, triu, vstack
from scipy.sparse.linalg import SuperLU, splu

from ....geometry.errors import NoSolutionError
from ....geometry.numerics import Array
from .lapack import NOT_HELD

MOST_TRIAL_ERROR = 1e-4  # in displacements near 1, solved back from their own loads; a free body's is near 1
LOADS_AT_ONCE = 128


def lu_factors(matrix: csr_array) -> SuperLU:
    """Of a stiffness matrix. They are kept symmetric by pivoting on the diagonal."""
    try:
        factors = splu(matrix.tocsc(), permc_spec="MMD_AT_PLUS_A", diag_pivot_thresh=0, options={"SymmetricMode": True})
    except RuntimeError:
        raise NoSolutionError(NOT_HELD) from None
    # SuperLU minds only a pivot that is exactly zero, and round-off leaves none.
    trial = np.random.default_rng(0).uniform(size=matrix.shape[0])
    if not np.abs(factors.solve(matrix @ trial) - trial).max() < MOST_TRIAL_ERROR:
        raise NoSolutionError(NOT_HELD)
    return factors


class SparseSolver(Protocol):
    compliance: Array  # between its probes

    def solve(self, loads: Array) -> Array:
        """Displacements (case, unknown) for loads of that shape."""
        ...


class SuperLu:
    def __init__(self, upper: csr_array, probes: csr_array) -> None:
        self._factors = lu_factors(upper + triu(upper, 1).T)
        count = probes.shape[0]
        self.compliance = np.zeros((count, count))
        for start in range(0, count, LOADS_AT_ONCE):
            batch = slice(start, start + LOADS_AT_ONCE)
            self.compliance[:, batch] = probes @ self.solve(probes[batch].toarray()).T

    def solve(self, loads: Array) -> Array:
        return self._factors.solve(loads.T).T


class SparseFactor:
    """The kept unknowns' rows of the matrix are treated as further probes on the rest."""

    def __init__(
        self, upper: csr_array, kept: Array, probes: csr_array, solver: Callable[[csr_array, csr_array], SparseSolver]
    ) -> None:
        self._kept = kept
        self._inner = np.setdiff1d(np.arange(upper.shape[0]), kept)
        kept_rows = upper[kept] + triu(upper, 1, "csc")[:, kept].T
        rows = vstack([kept_rows, probes], format="csr")
        self._coupling = rows[:, self._inner]
        inner = upper[self._inner][:, self._inner] if len(kept) else upper
        # In these units the kept rows are as small as probes, whose compliance PARDISO must bound.
        units = np.append(np.full(len(kept), np.median(upper.diagonal())), np.ones(probes.shape[0]))
        self._solver = solver(inner, self._coupling.multiply(1 / units[:, None]).tocsr())
        self.condensed = -units[:, None] * self._solver.compliance * units
        direct = rows[:, kept].toarray()
        self.condensed[:, : len(kept)] += direct
        self.condensed[: len(kept), len(kept) :] += direct[len(kept) :].T

    def extend(self, outer: Array) -> Array:
        values = np.empty((len(outer), len(self._kept) + len(self._inner)))
        values[:, self._kept] = outer[:, : len(self._kept)]
        values[:, self._inner] = self._solver.solve(-outer @ self._coupling)
        return values
