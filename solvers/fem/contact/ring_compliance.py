"""The compliance between the cells of all the teeth of two closed rings."""

from collections.abc import Callable, Iterator, Sequence

import numpy as np
from scipy.sparse import csr_array

from ....geometry.errors import NoSolutionError
from ....geometry.numerics import Array
from ..indexing import consecutive
from .active_set import factored
from .nodal import NodalFlanks
from .ring_cells import PairCells

MOST_ITERATIONS = 400
TOLERANCE = 1e-7
TINY = 1e-300  # keeps a column of zeros from dividing by zero
LinearSolver = Callable[[Array], Array]


class Rims:
    """Loads and displacements are (case, tooth, probe). What passes from tooth to tooth is applied by FFT."""

    def __init__(self, nodal: NodalFlanks, count: int) -> None:
        self._nodal = nodal
        self.count = count
        self._spectra = [
            np.fft.rfft([ring.link(offset, 0) * (offset > 0) for offset in range(count)], axis=0)
            for ring in nodal.sectors
        ]

    def _passed(self, body: int, amounts: Array) -> Array:
        waves = np.fft.rfft(amounts.transpose(1, 2, 0), axis=0)
        return np.asarray(np.fft.irfft(self._spectra[body] @ waves, self.count, axis=0).transpose(2, 0, 1))

    def from_other_teeth(self, body: int, loads: Array) -> Array:
        shapes = self._nodal.sectors[body].shapes
        return _times(self._passed(body, _times(loads, shapes)), shapes.T)

    def from_all_teeth(self, body: int, loads: Array) -> Array:
        ring = self._nodal.sectors[body]
        amounts = _times(loads, ring.shapes)
        passed = self._passed(body, amounts) + _times(amounts, ring.link(0, 0))
        return _times(loads, self._nodal.bodies[body].own) + _times(passed, ring.shapes.T)


def _times(rows: Array, matrix: Array) -> Array:
    """As one product, which numpy would not make of a stack, and without the teeth that have no load."""
    used = rows.any(axis=-1)
    product = np.zeros((*used.shape, matrix.shape[1]))
    product[used] = rows[used] @ matrix
    return product


def _round_the_ring(pairs: Sequence[PairCells], body: int, count: int) -> csr_array:
    """The rows of all cells, over (tooth, probe)."""
    probes = pairs[0].rows[body].shape[1]
    values = [pair.rows[body].data for pair in pairs]
    columns = [pair.rows[body].indices + probes * (pair.face.pair.teeth[body] % count) for pair in pairs]
    starts = np.cumsum(np.concatenate([[0], *(np.diff(pair.rows[body].indptr) for pair in pairs)]))
    return csr_array((np.concatenate(values), np.concatenate(columns), starts), shape=(len(starts) - 1, count * probes))


class RingCompliance:
    """A dense block for each pair of surfaces, and the weaker coupling between the pairs.

    The flanks come first, tooth by tooth, and then the stops.
    """

    def __init__(self, pairs: list[PairCells], rims: Rims) -> None:
        self.pairs = pairs
        self._rims = rims
        self._parts = consecutive([len(pair.compliance) for pair in pairs])
        self.rows = [_round_the_ring(pairs, body, rims.count) for body in (0, 1)]
        self.on_flanks = np.arange(self._parts[-1].stop) < self._parts[rims.count - 1].stop
        self._wedged = not self.on_flanks.all()  # some tooth may touch in two places
        self._last_forces: Array | None = None
        self._factors: dict[tuple[int, bytes], LinearSolver] = {}

    def by_pair(self, values: Array) -> Iterator[tuple[PairCells, Array]]:
        """Each pair with its part of these values on all the cells."""
        return zip(self.pairs, (values[part] for part in self._parts), strict=True)

    def diagonal(self) -> Array:
        return np.concatenate([pair.compliance.diagonal() for pair in self.pairs])

    def probe_loads(self, body: int, forces: Array) -> Array:
        """(tooth, probe)."""
        return np.asarray(self.rows[body].T @ forces).reshape(self._rims.count, -1)

    def _deflections(self, rows: Sequence[csr_array], forces: Array, own: Array) -> Array:
        """By forces (cell, case). `own` are the deflections of each pair on its own."""
        cases = forces.shape[1]
        deflections = np.zeros(forces.shape) if self._wedged else own.copy()
        displaced = self._rims.from_all_teeth if self._wedged else self._rims.from_other_teeth
        for body, on_probes in enumerate(rows):
            loads = np.ascontiguousarray((on_probes.T @ forces).T).reshape(cases, self._rims.count, -1)
            deflections += on_probes @ displaced(body, loads).reshape(cases, -1).T
        return deflections

    def own_deflections(self, forces: Array) -> Array:
        """As if each pair stood alone."""
        return np.concatenate([own[own != 0] @ pair.compliance[own != 0] for pair, own in self.by_pair(forces)])

    def apply(self, forces: Array) -> Array:
        return self._deflections(self.rows, forces[:, None], self.own_deflections(forces)[:, None])[:, 0]

    def pair_by_pair(self, active: Array) -> LinearSolver:
        """`solve`, as if each pair stood alone. Identical teeth share factors, kept while the same cells touch."""
        touching = [(pair, cells) for pair, cells in self.by_pair(active) if cells.any()]
        keys = [(id(pair.compliance), cells.tobytes()) for pair, cells in touching]
        self._factors = {key: self._factors[key] for key in keys if key in self._factors}
        for key, (pair, cells) in zip(keys, touching, strict=True):
            if key not in self._factors:
                self._factors[key] = factored(pair.compliance[cells][:, cells])
        parts = consecutive([int(cells.sum()) for _, cells in touching])
        solvers = [(self._factors[key], part) for key, part in zip(keys, parts, strict=True)]
        return lambda deflections: np.concatenate([solve(deflections[part]) for solve, part in solvers])

    def solve(self, active: Array, displacements: Array) -> Array:
        """Conjugate gradients on all columns at once, with each pair's own block as the preconditioner."""
        precondition = self.pair_by_pair(active)
        rows = [own[active] for own in self.rows]
        wanted = TOLERANCE**2 * np.sum(displacements * precondition(displacements), axis=0) + 2 * TINY
        forces: Array = np.zeros(displacements.shape)
        direction = np.zeros(displacements.shape)
        own_deflections = np.zeros(displacements.shape)  # under `direction`; they follow it by the same recurrence
        residual = displacements
        last_energy = np.ones(displacements.shape[1])
        if self._wedged and self._last_forces is not None:  # it takes many more iterations
            forces = self._last_forces[active]
            residual = displacements - self._deflections(rows, forces, own_deflections)
        for _ in range(MOST_ITERATIONS):
            guess = precondition(residual)
            energy = np.sum(residual * guess, axis=0) + TINY
            if np.all(energy <= wanted):
                self._last_forces = np.zeros((len(active), forces.shape[1]))
                self._last_forces[active] = forces
                return forces
            direction = guess + energy / last_energy * direction
            own_deflections = residual + energy / last_energy * own_deflections
            deflections = self._deflections(rows, direction, own_deflections)
            length = energy / (np.sum(direction * deflections, axis=0) + TINY)
            forces = forces + length * direction
            residual = residual - length * deflections
            last_energy = energy
        raise NoSolutionError("The ring's contact solve did not converge. Check the rim diameters.")
