"""Structured quadratic surfaces: evaluation, normals, and where a ray meets one."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.spatial import KDTree

from ...geometry.numerics import Array
from ...meshing.lagrange import grid_cells, quadratic, quadratic_values

BATCH = 4096  # points whose polynomials stay in the cache


def dot(a: Array, b: Array) -> Array:
    return np.einsum("...x,...x->...", a, b)


def unit(vectors: Array) -> Array:
    return vectors / np.sqrt(dot(vectors, vectors))[..., None]


def cross(a: Array, b: Array) -> Array:
    """Of vectors (point, xyz), in a third of numpy's time."""
    (ax, ay, az), (bx, by, bz) = a.T, b.T
    return np.array([ay * bz - az * by, az * bx - ax * bz, ax * by - ay * bx]).T


_TO_POWERS = np.array([[1.0, 0.0, 0.0], [-3.0, 4.0, -1.0], [2.0, -4.0, 2.0]])  # from three nodal values


@dataclass(frozen=True)
class Samples:
    """Points of a surface, each within one of its elements."""

    grid: "Grid"
    places: Array
    frame: Array  # (point, 3, xyz): position and the two tangents

    @property
    def points(self) -> Array:
        return self.frame[:, 0]

    @property
    def area_vectors(self) -> Array:
        return cross(self.frame[:, 1], self.frame[:, 2])

    @cached_property
    def elements(self) -> Array:
        """(point, 2): the row and the column of each one's element."""
        return self.grid.element_at(self.places)

    @property
    def nodes(self) -> Array:
        """(point, 9): the grid nodes that each depends on."""
        return np.asarray(self.grid.cells[*self.elements.T])

    @property
    def weights(self) -> Array:
        """(point, 9): those nodes' shape functions."""
        along, across = (quadratic_values(local) for local in (self.places - self.elements).T)
        return (along[:, None] * across).reshape(9, -1).T

    @property
    def slopes(self) -> Array:
        """(point, 2, 9): and their derivatives along rows and along columns."""
        values, slopes = quadratic(self.places - self.elements)
        along = np.stack([slopes[:, 0], values[:, 0]], axis=1)
        across = np.stack([values[:, 1], slopes[:, 1]], axis=1)
        return (along[..., None] * across[:, :, None]).reshape(-1, 2, 9)

    def where(self, which: Array) -> "Samples":
        return self if which.all() else Samples(self.grid, self.places[which], self.frame[which])


class Grid:
    """A surface through points (row, column, xyz). Places on it are (u, v), counted in elements."""

    def __init__(self, points: Array, outward: int = 1) -> None:
        self.points, self.outward = points, outward
        self.elements = np.array(points.shape[:2]) // 2
        self.cells = grid_cells(np.arange(points.size // 3).reshape(points.shape[:2])).reshape(*self.elements, 9)

    @cached_property
    def node_places(self) -> Array:
        return np.indices(self.points.shape[:2]).reshape(2, -1).T / 2

    @cached_property
    def _tree(self) -> KDTree:
        return KDTree(self.points.reshape(-1, 3))

    @cached_property
    def _polynomials(self) -> Array:
        """(power of u, power of v, xyz, element)."""
        nodal = self.points.reshape(-1, 3)[self.cells.reshape(-1, 9).T].swapaxes(1, 2)
        return (np.kron(_TO_POWERS, _TO_POWERS) @ nodal.reshape(9, -1)).reshape(3, 3, 3, -1)

    def element_at(self, places: Array) -> Array:
        return np.asarray(np.minimum(np.maximum(places, 0).astype(int), self.elements - 1))

    def sample(self, places: Array) -> Samples:
        frame = np.empty((3, 3, len(places)))  # points last, where numpy is quick
        for start in range(0, len(places), BATCH):
            some = places[start : start + BATCH]
            element = self.element_at(some)
            u, v = np.ascontiguousarray((some - element).T)
            constant, linear, square = self._polynomials.take(element[:, 0] * self.elements[1] + element[:, 1], axis=-1)
            square *= u
            linear += square
            constant += linear * u  # each by its power of v
            linear += square
            frame[0, :, start : start + BATCH] = constant[0] + v * (constant[1] + v * constant[2])
            frame[1, :, start : start + BATCH] = linear[0] + v * (linear[1] + v * linear[2])
            frame[2, :, start : start + BATCH] = constant[1] + 2 * v * constant[2]
        return Samples(self, places, frame.transpose(2, 0, 1))

    @cached_property
    def node_normals(self) -> Array:
        """The mean of those on either side, which is shorter than 1 on a ridge."""
        sides = [unit(self.sample(self.node_places + step).area_vectors) for step in (-1e-9, 1e-9)]
        return self.outward * (sides[0] + sides[1]) / 2

    def meet(self, origins: Array, directions: Array, guess: Array | None = None) -> tuple[Samples, Array]:
        """Where rays meet the front of this surface, and the distances, infinite for those that miss."""
        places = self.node_places[self._tree.query(origins)[1]] if guess is None else guess.copy()
        moving = np.arange(len(places))
        for _ in range(12):
            samples = self.sample(places[moving])
            position, first, second = samples.frame.swapaxes(0, 1)
            across = cross(origins[moving] - position, directions[moving])
            volume = dot(samples.area_vectors, directions[moving])
            step = np.column_stack([-dot(across, second), dot(across, first)])
            step = np.clip(step / np.where(volume == 0, 1, volume)[:, None], -1, 1)
            target = places[moving] + step
            places[moving] = np.clip(target, -1.5, self.elements + 1.5)
            moving = moving[(np.abs(step).max(axis=1) > 1e-4) & np.all(target == places[moving], axis=1)]
            if not len(moving):
                break
        samples = self.sample(places)
        hits = np.all((places > -1e-6) & (places < self.elements + 1e-6), axis=1)
        hits &= self.outward * dot(unit(samples.area_vectors), directions) < -0.5
        hits[moving] = False
        return samples, np.where(hits, dot(samples.points - origins, directions), np.inf)

    def gaps_to(self, other: "Grid") -> Array:
        """The gap (row, column) from each node, along its normal."""
        return other.meet(self.points.reshape(-1, 3), self.node_normals)[1].reshape(self.points.shape[:2])
