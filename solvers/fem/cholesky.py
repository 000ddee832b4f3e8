"""Factor a stiffness matrix once, and condense it to chosen unknowns and probes."""

from typing import Literal, Protocol

import numpy as np
from scipy.sparse import csr_array, triu, vstack
from scipy.sparse.linalg import splu

from ...geometry.errors import InputError, NoSolutionError
from ...geometry.numerics import Array
from . import pardiso
from .elasticity import Stiffness
from .frontal import DOUBLE, MIXED, SINGLE, Advance, FrontalFactor
from .lapack import NOT_HELD

Backend = Literal["auto", "frontal", "pardiso", "superlu"]

MOST_TRIAL_ERROR = 1e-4  # in displacements near 1, solved back from their own loads; a free body's is near 1

# For single precision.
LEAST_CELLS = 400  # below which it gains nothing
MOST_ROUND_OFF = 1e-4
MOST_ROUND_OFF_IN_A_BODY = 1e-3  # it lies in the wind-up, which moves the whole flank alike
SOFTENING = 1e-5  # of each probe on its own, so that those that are all but dependent keep a positive compliance


class Factor(Protocol):
    """Of [[K, Bᵀ], [B, 0]] for the probes B. The outer values are the kept unknowns, then the probes' loads negated."""

    condensed: Array  # to the outer values; between the probes it is their compliance, negated

    def extend(self, outer: Array) -> Array:
        """All the unknowns (case, unknown) from the outer values (case, value)."""
        ...


class _SuperLu:
    """Kept symmetric by pivoting on the diagonal."""

    def __init__(self, upper: csr_array, probes: csr_array) -> None:
        matrix = (upper + triu(upper, 1).T).tocsc()
        try:
            self._lu = splu(matrix, permc_spec="MMD_AT_PLUS_A", diag_pivot_thresh=0, options={"SymmetricMode": True})
        except RuntimeError:
            raise NoSolutionError(NOT_HELD) from None
        # SuperLU minds only a pivot that is exactly zero, and round-off leaves none.
        trial = np.random.default_rng(0).uniform(size=matrix.shape[0])
        if not np.abs(self._lu.solve(matrix @ trial) - trial).max() < MOST_TRIAL_ERROR:
            raise NoSolutionError(NOT_HELD)
        self.compliance = np.zeros((probes.shape[0],) * 2)
        for start in range(0, probes.shape[0], 128):
            self.compliance[:, start : start + 128] = probes @ self.solve(probes[start : start + 128].toarray()).T

    def solve(self, loads: Array) -> Array:
        return self._lu.solve(loads.T).T


class _SparseFactor:
    """A general sparse solver on the assembled matrix."""

    def __init__(self, stiffness: Stiffness, kept: Array, probes: csr_array, backend: Backend, threads: int) -> None:
        upper = stiffness.upper
        self._kept, self._inner = kept, np.setdiff1d(np.arange(stiffness.count), kept)
        rows = vstack([(upper[kept] + triu(upper, 1, "csc")[:, kept].T), probes], format="csr")
        self._coupling = rows[:, self._inner]
        inner = upper[self._inner][:, self._inner] if len(kept) else upper
        # In these units the kept rows are as small as probes, whose compliance PARDISO must bound.
        units = np.append(np.full(len(kept), np.median(upper.diagonal())), np.ones(probes.shape[0]))
        scaled = self._coupling.multiply(1 / units[:, None]).tocsr()
        self._solver = pardiso.Pardiso(inner, scaled, threads) if backend == "pardiso" else _SuperLu(inner, scaled)
        self.condensed = -units[:, None] * self._solver.compliance * units
        direct = rows[:, kept].toarray()
        self.condensed[:, : len(kept)] += direct
        self.condensed[: len(kept), len(kept) :] += direct[len(kept) :].T

    def extend(self, outer: Array) -> Array:
        values = np.empty((len(outer), len(self._kept) + len(self._inner)))
        values[:, self._kept] = outer[:, : len(self._kept)]
        values[:, self._inner] = self._solver.solve(-outer @ self._coupling)
        return values


def choose_backend(wanted: Backend) -> Backend:
    if wanted == "pardiso" and pardiso.library() is None:
        raise InputError('solver.backend: "pardiso" needs `pip install mkl`, which is for x86 only. Or use "auto".')
    return "frontal" if wanted == "auto" else wanted


def _in_single_precision(stiffness: Stiffness, probes: csr_array, advance: Advance) -> Factor | None:
    """It saves a third of the time and half the memory. None where it would cost too many digits."""
    try:
        factor = FrontalFactor(stiffness, np.zeros(0, dtype=int), probes, SINGLE, advance)
    except NoSolutionError:
        return None
    allowed = MOST_ROUND_OFF if stiffness.mesh.revolved is None else MOST_ROUND_OFF_IN_A_BODY
    if not factor.round_off(np.ones(probes.shape[0])) < allowed:
        return None
    factor.condensed[np.diag_indices(probes.shape[0])] *= 1 + SOFTENING
    return factor


def factorise(
    stiffness: Stiffness,
    kept: Array,
    probes: csr_array,
    backend: Backend = "auto",
    threads: int = 1,
    advance: Advance = lambda _: None,
) -> Factor:
    """Only the frontal back end tells `advance` how far it is."""
    if choose_backend(backend) != "frontal":
        return _SparseFactor(stiffness, kept, probes, backend, threads)
    if backend == "frontal" or len(stiffness.mesh.cells) < LEAST_CELLS:
        return FrontalFactor(stiffness, kept, probes, DOUBLE, advance)
    # Sectors that are joined into a gear bend together, which would magnify the round-off tenfold.
    # So would a long tube or shaft.
    slender = len(kept) or (stiffness.mesh.revolved and stiffness.mesh.revolved.body.long)
    single = None if slender else _in_single_precision(stiffness, probes, advance)
    return single or FrontalFactor(stiffness, kept, probes, MIXED, advance)
