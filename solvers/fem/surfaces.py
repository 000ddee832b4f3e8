"""Structured quadratic surfaces: evaluation, normals, the cells of their nodes, and where a ray meets one."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy.spatial import KDTree

from ...geometry.numerics import Array
from ...meshing.lagrange import gauss, grid_cells, quadratic, quadratic_values

BATCH = 4096  # points whose polynomials stay in the cache
MOST_RAY_STEPS = 12
RAY_TOLERANCE = 1e-4  # elements
OFF_THE_RIM = 1.5  # elements, beyond which a ray is given up
LEAST_FACING = 0.5  # the cosine between a ray and the normal of a surface that it meets


def dot(a: Array, b: Array) -> Array:
    return np.einsum("...x,...x->...", a, b)


def unit(vectors: Array) -> Array:
    return vectors / np.sqrt(dot(vectors, vectors))[..., None]


def cross(a: Array, b: Array) -> Array:
    """Of vectors (point, xyz), in a third of numpy's time."""
    return np.array([a[:, axis - 2] * b[:, axis - 1] - a[:, axis - 1] * b[:, axis - 2] for axis in range(3)]).T


def lengths_along_rows(points: Array) -> Array:
    """From the first row of points (row, column, xyz), in each column."""
    steps = np.linalg.norm(np.diff(points, axis=0), axis=-1)
    return np.cumsum(np.pad(steps, ((1, 0), (0, 0))), axis=0)


def cell_bounds(places: Array) -> Array:
    """Of the cells that nodes own, along the first axis. A mid-side node has two thirds of its element, by Simpson."""
    to_the_bound = np.where(np.arange(len(places) - 1) % 2, 2 / 3, 1 / 3)
    inner = places[:-1] + (to_the_bound * np.diff(places, axis=0).T).T
    return np.concatenate([places[:1], inner, places[-1:]])


def cell_lengths(places: Array) -> Array:
    return np.diff(cell_bounds(places), axis=0)


def node_areas(points: Array) -> Array:
    """Of the cells that the nodes (row, column, xyz) of a surface own."""
    along_rows = cell_lengths(lengths_along_rows(points))
    along_columns = cell_lengths(lengths_along_rows(points.swapaxes(0, 1)))
    return np.asarray(along_rows * along_columns.T)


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
        local = self.places - self.elements
        return (quadratic_values(local[:, 0])[:, None] * quadratic_values(local[:, 1])).reshape(9, -1).T

    @property
    def slopes(self) -> Array:
        """(point, 2, 9): and their derivatives along rows and along columns."""
        values, slopes = quadratic(self.places - self.elements)
        along = np.stack([slopes[:, 0], values[:, 0]], axis=1)
        across = np.stack([values[:, 1], slopes[:, 1]], axis=1)
        return (along[..., None] * across[:, :, None]).reshape(-1, 2, 9)

    def where(self, which: Array) -> "Samples":
        return self if which.all() else Samples(self.grid, self.places[which], self.frame[which])


class Hits(NamedTuple):
    """Of rays on a surface."""

    samples: Samples
    distances: Array  # infinite for those that miss


class Grid:
    """A surface through points (row, column, xyz). Places on it are (u, v), counted in elements."""

    def __init__(self, points: Array, outward: int = 1) -> None:
        self.points = points
        self.outward = outward
        self.elements = np.array(points.shape[:2]) // 2
        self.cells = grid_cells(np.arange(points.size // 3).reshape(points.shape[:2])).reshape(*self.elements, 9)

    @cached_property
    def node_places(self) -> Array:
        return np.indices(self.points.shape[:2]).reshape(2, -1).T / 2

    def gauss_places(self, count: int) -> Array:
        """(row, column, 2), with so many in each direction of each element."""
        axes = [(np.arange(elements)[:, None] + gauss(count)[0]).ravel() for elements in self.elements]
        return np.stack(np.meshgrid(*axes, indexing="ij"), axis=-1)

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
            batch = slice(start, start + BATCH)
            element = self.element_at(places[batch])
            u, v = np.ascontiguousarray((places[batch] - element).T)
            by_u = self._polynomials.take(element[:, 0] * self.elements[1] + element[:, 1], axis=-1)
            # Horner's rule in place. It leaves the value and its slope along u, each by its power of v.
            value = by_u[0]
            slope = by_u[1]
            by_u[2] *= u
            slope += by_u[2]
            value += slope * u
            slope += by_u[2]
            frame[0, :, batch] = value[0] + v * (value[1] + v * value[2])
            frame[1, :, batch] = slope[0] + v * (slope[1] + v * slope[2])
            frame[2, :, batch] = value[1] + 2 * v * value[2]
        return Samples(self, places, frame.transpose(2, 0, 1))

    @cached_property
    def node_normals(self) -> Array:
        """The mean of those on either side, which is shorter than 1 on a ridge."""
        sides = [unit(self.sample(self.node_places + step).area_vectors) for step in (-1e-9, 1e-9)]
        return self.outward * (sides[0] + sides[1]) / 2

    def _newton_step(self, places: Array, origins: Array, directions: Array) -> Array:
        """Towards where the rays meet the tangent planes at these places, by Cramer's rule. At most an element."""
        samples = self.sample(places)
        across = cross(origins - samples.points, directions)
        volume = dot(samples.area_vectors, directions)
        step = np.column_stack([-dot(across, samples.frame[:, 2]), dot(across, samples.frame[:, 1])])
        return np.asarray(np.clip(step / np.where(volume == 0, 1, volume)[:, None], -1, 1))

    def meet(self, origins: Array, directions: Array, guess: Array | None = None) -> Hits:
        """Where rays meet the front of this surface."""
        places = self.node_places[self._tree.query(origins)[1]] if guess is None else guess.copy()
        moving = np.arange(len(places))
        for _ in range(MOST_RAY_STEPS):
            step = self._newton_step(places[moving], origins[moving], directions[moving])
            target = places[moving] + step
            places[moving] = np.clip(target, -OFF_THE_RIM, self.elements + OFF_THE_RIM)
            given_up = np.any(target != places[moving], axis=1)
            moving = moving[(np.abs(step).max(axis=1) > RAY_TOLERANCE) & ~given_up]
            if not len(moving):
                break
        samples = self.sample(places)
        hits = np.all((places > -1e-6) & (places < self.elements + 1e-6), axis=1)
        hits &= self.outward * dot(unit(samples.area_vectors), directions) < -LEAST_FACING
        hits[moving] = False
        return Hits(samples, np.where(hits, dot(samples.points - origins, directions), np.inf))

    def gaps_to(self, other: "Grid") -> Array:
        """The gap (row, column) from each node, along its normal."""
        return other.meet(self.points.reshape(-1, 3), self.node_normals).distances.reshape(self.points.shape[:2])
