"""Intel MKL's sparse Cholesky, called directly: no Python wrapper offers its Schur complement."""

import ctypes
import os
import sys
import weakref
from enum import IntEnum
from functools import cache
from importlib import metadata
from pathlib import Path

import numpy as np
from scipy.sparse import csr_array, hstack

from ....geometry.errors import NoSolutionError
from ....geometry.numerics import Array
from .lapack import NOT_HELD

SOFTNESS = 1e7  # bounds the probes' joint compliance, in units of a single node's. Too low a bound only costs time
_32_BIT_INTEGERS = 0
_INTEL_OPENMP = 0
_POSITIVE_DEFINITE = 2
_NOT_DEFINITE = -4
_OUT_OF_MEMORY = (-2, -9)
_SETTINGS = {  # by their places in iparm
    0: 1,  # not the defaults
    1: 2,  # METIS
    17: -1,  # report the factor's size
    34: 1,  # indices from zero
}
_SCHUR_SETTING = 35
_SCHUR_AND_SOLVES = 2


class _Phase(IntEnum):
    ANALYSE = 11
    FACTOR = 22
    FORWARD = 331
    BACKWARD = 333
    RELEASE = -1


@cache
def library() -> ctypes.CDLL | None:
    """MKL from the `mkl` wheel, or None where there is none."""
    # Idle OpenMP threads would otherwise spin while numpy needs the cores.
    os.environ.setdefault("KMP_BLOCKTIME", "0")
    try:
        paths = [file.locate() for file in metadata.files("mkl") or () if "mkl_rt." in file.name]
        if not paths:
            return None
        path = Path(min(map(str, paths), key=len)).resolve()
        if sys.platform == "win32":  # its threading library lies beside it
            os.add_dll_directory(str(path.parent))
        mkl = ctypes.CDLL(str(path))
    except (metadata.PackageNotFoundError, OSError):
        return None
    # These outrank MKL_INTERFACE_LAYER and MKL_THREADING_LAYER, which a user may have set for another program.
    mkl.MKL_Set_Interface_Layer(_32_BIT_INTEGERS)
    mkl.MKL_Set_Threading_Layer(_INTEL_OPENMP)
    return mkl


class Pardiso:
    """Factors K bordered by the probes B. The border's Schur complement gives B K^-1 B^T."""

    def __init__(self, upper: csr_array, probes: csr_array, threads: int) -> None:
        self._size = upper.shape[0]
        self._threads = threads
        count = probes.shape[0]
        top = hstack([upper, probes.T.tocsr()], format="csr")
        top.sort_indices()
        self._total = self._size + count
        self._values = np.append(top.data, np.zeros(count))
        self._columns = np.append(top.indices, self._size + np.arange(count)).astype(np.int32)
        self._starts = np.append(top.indptr, top.nnz + 1 + np.arange(count)).astype(np.int32)
        self._border = (np.arange(self._total) >= self._size).astype(np.int32)
        self._handle = np.zeros(64, np.int64)
        self._settings = np.zeros(64, np.int32)
        self._settings[list(_SETTINGS)] = list(_SETTINGS.values())
        self._settings[_SCHUR_SETTING] = _SCHUR_AND_SOLVES if count else 0
        weakref.finalize(self, _release, self._handle, self._settings)
        schur = np.zeros((max(count, 1), max(count, 1)))
        self._call(_Phase.ANALYSE, schur, schur, 1)
        # PARDISO factors the Schur complement too, so the border's diagonal must outweigh the compliance.
        # Too large a one would cost digits.
        for weight in SOFTNESS * np.array([1, 1e3]) / np.median(upper.diagonal()):
            self._values[top.nnz :] = weight
            if self._call(_Phase.FACTOR, schur, schur, 1, tolerated=_NOT_DEFINITE) == 0:
                break
        else:
            raise NoSolutionError(NOT_HELD)
        self.compliance = np.negative(schur, out=schur)[:count, :count]
        self.compliance[np.diag_indices(count)] += weight

    def solve(self, loads: Array) -> Array:
        """Displacements (case, unknown) for loads of that shape."""
        padded = np.zeros((len(loads), self._total))
        half_way = np.zeros_like(padded)
        padded[:, : self._size] = loads
        self._call(_Phase.FORWARD, padded, half_way, len(loads))
        half_way[:, self._size :] = 0
        self._call(_Phase.BACKWARD, half_way, padded, len(loads))
        return padded[:, : self._size]

    def _call(self, phase: _Phase, given: Array, wanted: Array, count: int, tolerated: int = 0) -> int:
        matrix = (self._values, self._starts, self._columns, self._border)
        error = _pardiso(self._handle, phase, self._total, matrix, count, self._settings, given, wanted, self._threads)
        if error in _OUT_OF_MEMORY:
            raise MemoryError
        if error not in (0, tolerated):
            raise NoSolutionError(f"The stiffness matrix could not be factored (PARDISO error {error}).")
        return error


def _pardiso(
    handle: Array,
    phase: _Phase,
    size: int,
    matrix: tuple[Array, ...],
    count: int,
    settings: Array,
    given: Array,
    wanted: Array,
    threads: int,
) -> int:
    mkl = library()
    error = np.zeros(1, np.int32)
    assert mkl is not None
    mkl.MKL_Set_Num_Threads_Local(threads)
    arguments = (handle, 1, 1, _POSITIVE_DEFINITE, phase, size, *matrix, count, settings, 0, given, wanted, error)
    arrays = [value if isinstance(value, np.ndarray) else np.array([value], np.int32) for value in arguments]
    mkl.pardiso(*(ctypes.c_void_p(array.ctypes.data) for array in arrays))
    return int(error[0])


def _release(handle: Array, settings: Array) -> None:
    nothing = np.zeros(1)
    _pardiso(handle, _Phase.RELEASE, 0, (nothing,) * 4, 1, settings, nothing, nothing, 1)
