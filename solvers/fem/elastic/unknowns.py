"""The displacements of a body that its supports and symmetries leave free."""

import numpy as np
from scipy.sparse import bsr_array, csr_array

from ....geometry.numerics import Array, to_polar, turn
from ....geometry.turned import RADIAL, ROUND
from ....meshing.model import Body

CLOCKWISE = np.array([0.0, 0.0, -1.0])  # a unit turn about the axis


def clockwise(points: Array) -> Array:
    """The displacements of that turn."""
    return np.cross(CLOCKWISE, points)


class Unknowns:
    """A turned body has its axes round, radial and axial at each node, as its supports and its periodic cuts need.

    Any other has x, y and z.
    """

    def __init__(self, body: Body) -> None:
        self.body = body
        self.angles = to_polar(body.mesh.points).angle if len(body.guided) else None  # of the nodes' own axes
        self._leaders = _leaders(body)
        free = _free_directions(body, self._leaders)
        self.count = int(free.sum())
        # Of each (node, axis). Those that are held get the one after the last.
        self.numbers = np.where(free, np.cumsum(free).reshape(-1, 3) - 1, self.count)[self._leaders]
        self.expansion = self._expansion()  # from the unknowns to all (node, xyz)

    def _expansion(self) -> csr_array:
        numbers = self.numbers.ravel()
        moving = np.flatnonzero(numbers < self.count)
        expansion = csr_array((np.ones(len(moving)), (moving, numbers[moving])), shape=(len(numbers), self.count))
        return expansion if self.angles is None else _from_own_axes(self.angles) @ expansion

    def in_xyz(self, vectors: Array) -> Array:
        """From (..., node, own axis)."""
        return vectors if self.angles is None else turn(vectors, self.angles)

    def displacements(self, values: Array) -> Array:
        """(case, node, xyz) from (case, unknown)."""
        with_a_zero = np.pad(values, ((0, 0), (0, 1)))  # for the held directions
        return self.in_xyz(with_a_zero.take(self.numbers, axis=1))

    def turned_support(self) -> Array:
        """(node, own axis): the support is turned clockwise by a radian, and all that is free stands still."""
        body = self.body
        motion = np.zeros_like(body.mesh.points)
        motion[self._leaders[body.held]] = clockwise(body.mesh.points[body.held])
        if self.angles is not None:
            radii = to_polar(body.mesh.points).radius
            motion[:, ROUND] = radii * (self.numbers[:, ROUND] == self.count)
            motion[:, RADIAL] = 0
        return motion[self._leaders]


def _leaders(body: Body) -> Array:
    """For each node, the one whose displacement it shares: in the first layer, or on the other cut, or itself."""
    node_sets = body.mesh.node_sets
    leaders = np.arange(len(body.mesh.points))
    if body.plane:
        leaders %= len(node_sets["first_layer"])
    if body.periodic:
        leaders[node_sets["cut+"]] = node_sets["cut-"]
    return leaders


def _free_directions(body: Body, leaders: Array) -> Array:
    """(node, axis)."""
    free = np.zeros((leaders.max() + 1, 3), dtype=bool)
    free[leaders] = True
    free[leaders[body.held]] = False
    for nodes, axes in (body.sliding.T, body.guided.T):
        free[leaders[nodes], axes] = False
    return free


def _from_own_axes(angles: Array) -> csr_array:
    count = len(angles)
    blocks = turn(np.tile(np.eye(3), (count, 1, 1)), angles[:, None]).swapaxes(1, 2)
    matrix = csr_array(bsr_array((blocks, np.arange(count), np.arange(count + 1))))
    matrix.eliminate_zeros()
    return matrix
