"""Copies of one sector joined at their cut faces: a closed ring, or a segment with its outer faces held."""

import math

import numpy as np
from scipy.linalg import cho_factor, cho_solve

from ...geometry.numerics import Array, to_polar
from ...meshing.model import Body

RANK_TOLERANCE = 1e-4  # load shapes that reach the cut faces more weakly than this are not passed on
DECAY_DEPTHS = 12  # a load's effect falls to 1e-5 within so many depths of the sector


class Sectors:
    """Built from one sector's stiffness between its cuts (behind, ahead), and the forces that probes pass to them.

    What passes through the cuts is smooth, so it is kept for a few load `shapes` only: `link(i, j)` is their compliance
    from tooth j to tooth i. Cut i lies behind tooth i.
    """

    def __init__(self, body: Body, stiffness: Array, passed: Array, span: int) -> None:
        self.body, self._stiffness, self._passed = body, stiffness, passed
        strengths, shapes = np.linalg.eigh(self._passed.T @ self._passed)
        self.shapes = shapes[:, strengths > (RANK_TOLERANCE if body.closed else 1e-7) ** 2 * strengths[-1]]
        self._behind, self._ahead = np.split(self._passed @ self.shapes, 2)
        self._cuts = self._solve_ring(span) if body.closed else self._solve_segment()
        self._links: dict[tuple[int, int], Array] = {}

    def _solve_ring(self, span: int) -> dict[tuple[int, int], Array]:
        """Cut displacements up to `span` teeth from a loaded tooth 0, one Fourier harmonic at a time."""
        radii = to_polar(self.body.mesh.points)[0]
        fading = DECAY_DEPTHS * np.ptp(radii) * self.body.count / (2 * np.pi * radii.min())
        count = min(self.body.count, 2 * span + 2 + math.ceil(fading))  # teeth further round would feel nothing
        offsets = np.arange(-span, span + 2)[:count]
        half, stiffness = len(self._behind), self._stiffness
        diagonal, across = stiffness[:half, :half] + stiffness[half:, half:], stiffness[:half, half:]
        even, odd = across + across.T, across - across.T
        self._all_cuts = cho_solve(
            cho_factor(diagonal + even), sum(np.split(self._passed, 2))
        )  # the sum round the ring
        cuts = np.zeros((len(offsets), self._behind.size))
        matrix = np.empty((half, half), dtype=complex, order="F")
        harmonics = np.arange(count // 2 + 1)
        for group in np.array_split(harmonics, len(harmonics) // 12 + 1):
            angles, waves = 2 * np.pi * group / count, []
            for angle in angles:
                # Written transposed, which is the layout that LAPACK factors in place.
                matrix.T.real, matrix.T.imag = diagonal + np.cos(angle) * even, -np.sin(angle) * odd
                factor = cho_factor(matrix, overwrite_a=True, check_finite=False)
                wave = cho_solve(factor, self._behind + np.exp(-1j * angle) * self._ahead, check_finite=False)
                waves += [wave.real.ravel(), wave.imag.ravel()]
            weights = np.where((group == 0) | (2 * group == count), 1, 2) / count
            cuts += (weights * np.exp(-1j * np.outer(offsets, angles))).view(float) @ np.array(waves)
        return {self._key(int(offset), 0): cut.reshape(half, -1) for offset, cut in zip(offsets, cuts, strict=True)}

    def _solve_segment(self) -> dict[tuple[int, int], Array]:
        copies, (half, rank) = self.body.copies, self._behind.shape
        matrix, loads = np.zeros(((copies + 1) * half,) * 2), np.zeros(((copies + 1) * half, copies, rank))
        for tooth in range(copies):
            both = slice(tooth * half, (tooth + 2) * half)
            matrix[both, both] += self._stiffness
            loads[both, tooth] = np.concatenate([self._behind, self._ahead])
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
            self._links[key] = self._behind.T @ behind + self._ahead.T @ ahead
        return self._links[key]

    def cut_displacements(self, loads: dict[int, Array], teeth: list[int]) -> Array:
        """Of both cuts of each wanted tooth and, in a last row, their sum over all the teeth."""
        body, direct = self.body, np.array(list(loads.values()))
        amounts = direct @ self.shapes
        if body.closed:
            cuts = np.zeros((body.count, len(self._behind)))
            for (offset, _), response in self._cuts.items():
                cuts[(np.array(list(loads)) + offset) % body.count] += amounts @ response.T
            cut, everywhere = dict(enumerate([*cuts, cuts[0]])), self._all_cuts @ direct.sum(axis=0)
        else:
            numbers = range(body.first, body.teeth.stop + 1)
            cut = {
                i: np.sum([self._cuts[i, j] @ amount for j, amount in zip(loads, amounts, strict=True)], axis=0)
                for i in numbers
            }
            everywhere = np.sum(list(cut.values()), axis=0)
        return np.array([*(np.append(cut[tooth], cut[tooth + 1]) for tooth in teeth), np.tile(everywhere, 2)])

    def cut_forces(self, displacements: Array, loads: Array) -> Array:
        return displacements @ self._stiffness - loads @ self._passed.T


def loads_by_tooth(loads: dict[int, Array], teeth: list[int]) -> Array:
    """A row for each wanted tooth, then the sum over all."""
    total = np.sum(list(loads.values()), axis=0)
    return np.array([*(loads.get(tooth, 0 * total) for tooth in teeth), total])
