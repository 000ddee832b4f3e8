"""Copies of one sector joined at their cut faces: a closed ring, or a segment with its outer faces held."""

import math

import numpy as np
from scipy.linalg import cho_factor, cho_solve, solve_triangular
from scipy.linalg.lapack import dpstrf

from ...geometry.errors import NoSolutionError
from ...geometry.numerics import Array, to_polar
from ...meshing.model import Body
from . import lapack

RANK_TOLERANCE = 1e-4  # load shapes that reach the cut faces more weakly than this are not passed on
SEGMENT_TOLERANCE = 1e-7  # a segment has few teeth, and can afford them all
CUT_TOLERANCE = 3e-5  # nor are the cut's own shapes that pass through a sector more weakly than this
LINK_TOLERANCE = 1e-3  # the compliance between teeth is of second order in them, so it needs fewer
BALANCE = 1e-2  # of the load, that a harmonic of a turned body may leave; its compliance errs by the square
THRUST_STIFFNESS = 100  # over that of the cut itself
DECAY_DEPTHS = 12  # a load's effect falls to 1e-5 within so many depths of the sector


def _unit_energy_shapes(stiffness: Array) -> Array:
    """An upper triangle V with Vᵀ stiffness V = 1."""
    shapes = np.array(stiffness, order="C")
    if not lapack.inverse_factor(shapes):
        raise NoSolutionError(lapack.NOT_HELD)
    return np.triu(shapes)


def _in_shapes(shapes: Array, forces: Array) -> Array:
    forces = np.array(forces, order="C")
    lapack.multiply(shapes, forces, transposed=True)
    return forces


def _strong_directions(gram: Array, tolerance: float) -> Array:
    """An orthonormal basis of those in which a Gram matrix exceeds the tolerance squared."""
    factor, order, rank, _ = dpstrf(gram, tol=tolerance**2, lower=True)
    return np.asarray(np.linalg.qr(np.tril(factor[:, :rank])[np.argsort(order)])[0])


def _beyond(basis: Array, vectors: Array) -> Array:
    """Orthonormal directions in which the vectors stand out from an orthonormal basis."""
    for _ in range(2):  # once leaves round-off, as the softest shapes are large
        vectors = vectors - basis @ (basis.T @ vectors)
    directions, sizes, _ = np.linalg.svd(vectors, full_matrices=False)
    return np.asarray(directions[:, sizes > CUT_TOLERANCE])


class Sectors:
    """Built from one sector's stiffness between its cuts (behind, ahead), and the forces that probes pass to them.

    What passes through the cuts is smooth, so it is kept for a few load `shapes` only: `link(i, j)` is their compliance
    from tooth j to tooth i. Cut i lies behind tooth i, and moves in the columns of `_basis`.
    """

    def __init__(self, body: Body, stiffness: Array, passed: Array, span: int, thrust: Array) -> None:
        """The sum round the ring of the cuts' motion along `thrust` is held."""
        self.body = body
        half = len(stiffness) // 2
        diagonal, across = stiffness[:half, :half] + stiffness[half:, half:], stiffness[:half, half:]
        self._basis = _unit_energy_shapes(diagonal)
        behind, ahead = (_in_shapes(self._basis, forces) for forces in np.split(passed, 2))
        energies, shapes = np.linalg.eigh(behind.T @ behind + ahead.T @ ahead)
        strong = energies > (RANK_TOLERANCE if body.closed else SEGMENT_TOLERANCE) ** 2 * energies[-1]
        self._all_shapes = np.ascontiguousarray(shapes[:, strong])  # the strongest last
        self._behind, self._ahead = behind @ self._all_shapes, ahead @ self._all_shapes
        linked = energies > LINK_TOLERANCE**2 * energies[-1] if body.closed else strong
        self.shapes = np.ascontiguousarray(shapes[:, linked])
        self._across = _in_shapes(self._basis, _in_shapes(self._basis, across).T).T
        if body.closed:
            self._thrust = _in_shapes(self._basis, thrust[:half, None])
            scale = math.sqrt(THRUST_STIFFNESS) / (np.linalg.norm(self._thrust) or 1.0)
            self._thrust *= scale
            spring = np.outer(scale * thrust[:half], scale * thrust[:half])
            self._even = _unit_energy_shapes(diagonal + across + across.T + spring)  # for the sum round the ring
            self._passed_evenly = _in_shapes(self._even, passed[:half] + passed[half:])
            if len(body.guided):
                self._reduce(self._solved_shapes(math.sqrt(energies[-1])))
                self._cuts = self._solve_ring(body.count)  # a turned body carries a load right round
            else:
                self._reduce(self._passing_shapes(math.sqrt(energies[-1])))
                self._cuts = self._solve_ring(span)
        else:
            self._stiffness, self._passed = stiffness, passed
            self._cuts = self._solve_segment()
        self._links: dict[tuple[int, int], Array] = {}

    def _passing_shapes(self, size: float) -> Array:
        """Those of a cut that a load of this size or the next cut can move."""
        sources = np.hstack([self._across, self._across.T, np.hstack([self._behind, self._ahead]) / size])
        return _strong_directions(sources @ sources.T, CUT_TOLERANCE)

    def _solved_shapes(self, size: float) -> Array:
        """Nearly every shape passes through a turned body's thin sector, but loads cause few of them.

        A harmonic is solved in full only where the shapes of those before it leave its forces out of balance.
        """
        highest = self.body.count // 2
        shapes = ahead = behind = np.zeros((len(self._across), 0))
        for harmonic in dict.fromkeys([highest, 0, *(4 ** np.arange(math.log(highest, 4))), *range(highest)]):
            angle = 2 * np.pi * harmonic / self.body.count
            phase, loads = np.exp(1j * angle), self._wave(angle) / size
            trial, thrust = loads.sum(axis=1), self._thrust * (harmonic == 0)
            forces = shapes + phase * ahead + behind / phase + thrust @ (thrust.T @ shapes)
            reduced = shapes.T @ forces.view(float)
            if np.linalg.norm(trial - forces @ np.linalg.solve(reduced.view(complex), trial @ shapes)) < BALANCE:
                continue
            factor = np.linalg.cholesky(self._harmonic(angle))
            solved = solve_triangular(factor, loads, lower=True, check_finite=False)
            solved = solve_triangular(factor, solved, lower=True, trans="C", check_finite=False)
            added = _beyond(shapes, np.hstack([solved.real, solved.imag]))
            shapes, ahead = np.hstack([shapes, added]), np.hstack([ahead, self._across @ added])
            behind = np.hstack([behind, self._across.T @ added])
        return shapes

    def _reduce(self, moved: Array) -> None:
        self._basis, self._across = self._basis @ moved, moved.T @ self._across @ moved
        self._behind, self._ahead = moved.T @ self._behind, moved.T @ self._ahead
        self._thrust = moved.T @ self._thrust

    def _harmonic(self, angle: float) -> Array:
        """The stiffness of a cut, where each moves so far out of phase with the last."""
        real = self._across + self._across.T
        real *= math.cos(angle)
        real[np.diag_indices(len(real))] += 1
        if not angle:
            return np.asarray(real + self._thrust @ self._thrust.T)
        matrix = real.astype(complex)
        matrix.imag = math.sin(angle) * (self._across - self._across.T)
        return matrix

    def _wave(self, angle: float) -> Array:
        return np.asarray(self._behind + np.exp(-1j * angle) * self._ahead)

    def _solve_ring(self, span: int) -> dict[tuple[int, int], Array]:
        """Cut displacements up to `span` teeth from a loaded tooth 0, one Fourier harmonic at a time."""
        radii = to_polar(self.body.mesh.points)[0]
        fading = DECAY_DEPTHS * np.ptp(radii) * self.body.count / (2 * np.pi * radii.min())
        count = min(self.body.count, 2 * span + 2 + math.ceil(fading))  # teeth further round would feel nothing
        offsets = np.arange(-span, span + 2)[:count]
        harmonics = np.arange(count // 2 + 1)
        angles = 2 * np.pi * harmonics / count
        waves = np.empty((len(harmonics), 2, *self._behind.shape))
        for wave, angle in zip(waves, angles, strict=True):
            solved = np.linalg.solve(self._harmonic(angle), self._wave(angle))
            wave[:] = solved.real, solved.imag
        weights = np.where((harmonics == 0) | (2 * harmonics == count), 1, 2) / count
        cuts = (weights * np.exp(-1j * np.outer(offsets, angles))).view(float) @ waves.reshape(2 * len(angles), -1)
        return {
            self._key(int(offset), 0): cut.reshape(self._behind.shape)
            for offset, cut in zip(offsets, cuts, strict=True)
        }

    def _solve_segment(self) -> dict[tuple[int, int], Array]:
        copies, (half, rank) = self.body.copies, self._behind.shape
        matrix, loads = np.eye((copies + 1) * half), np.zeros(((copies + 1) * half, copies, rank))
        for tooth in range(copies):
            behind, ahead = (slice(cut * half, (cut + 1) * half) for cut in (tooth, tooth + 1))
            matrix[behind, ahead] = self._across  # the upper triangle is enough
            loads[behind, tooth], loads[ahead, tooth] = self._behind, self._ahead
        inner = slice(half, -half)
        cuts = np.zeros((len(matrix), copies * rank))
        cuts[inner] = cho_solve(cho_factor(matrix[inner, inner]), loads[inner].reshape(-1, copies * rank))
        by_tooth, first = cuts.reshape(copies + 1, half, copies, rank), self.body.first
        return {(first + i, first + j): by_tooth[i, :, j] for i in range(copies + 1) for j in range(copies)}

    def _key(self, tooth: int, loaded: int) -> tuple[int, int]:
        return ((tooth - loaded) % self.body.count, 0) if self.body.closed else (tooth, loaded)

    def link(self, tooth: int, loaded: int) -> Array:
        key = self._key(tooth, loaded)
        if key not in self._links:
            behind, ahead = self._cuts[key], self._cuts[self._key(tooth + 1, loaded)]
            last = np.s_[:, -self.shapes.shape[1] :]
            self._links[key] = self._behind[last].T @ behind[last] + self._ahead[last].T @ ahead[last]
        return self._links[key]

    def cut_displacements(self, loads: dict[int, Array], teeth: list[int]) -> Array:
        """Of both cuts of each wanted tooth and, in a last row, their sum over all the teeth."""
        body, direct = self.body, np.array(list(loads.values()))
        amounts = direct @ self._all_shapes
        wanted = np.add.outer(teeth, [0, 1])
        if body.closed:
            cuts = np.zeros((body.count, len(self._behind)))
            for (offset, _), response in self._cuts.items():
                cuts[(np.array(list(loads)) + offset) % body.count] += amounts @ response.T
            wanted, everywhere = wanted % body.count, self._even @ (self._passed_evenly @ direct.sum(axis=0))
        else:
            cuts = np.array(
                [
                    np.sum([self._cuts[i, j] @ amount for j, amount in zip(loads, amounts, strict=True)], axis=0)
                    for i in range(body.first, body.teeth.stop + 1)
                ]
            )
            wanted, everywhere = wanted - body.first, self._basis @ cuts.sum(axis=0)
        moved = cuts[wanted.ravel()] @ self._basis.T
        return np.vstack([moved.reshape(len(teeth), -1), np.tile(everywhere, 2)])

    def evenly(self, passed: Array) -> Array:
        """The displacements of both cuts, where every sector of a ring passes these forces to its own."""
        return np.tile(self._even @ (np.add(*np.split(passed, 2)) @ self._even), 2)

    def cut_forces(self, displacements: Array, loads: Array) -> Array:
        """On a segment's sector."""
        return displacements @ self._stiffness - loads @ self._passed.T


def loads_by_tooth(loads: dict[int, Array], teeth: list[int]) -> Array:
    """A row for each wanted tooth, then the sum over all."""
    total = np.sum(list(loads.values()), axis=0)
    return np.array([*(loads.get(tooth, 0 * total) for tooth in teeth), total])
