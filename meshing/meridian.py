"""The half section of a turned body in nine-node quadrilaterals.

gmsh meshes it twice as coarsely as wanted, and each cell is then split. That leaves only quadrilaterals, whatever the
outline, and at least two through any wall.
"""

import math
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ..geometry import half_section
from ..geometry.numerics import Array
from ..geometry.turned import AXIS_HOLE, DEEP_JOINT, TurnedBody
from .core import mixed_cells
from .grading import Zone, divide

GROWTH = 1.1  # of the coarse cells with the distance from a feature
SLENDER = 3.0  # their greatest length, in thicknesses of their wall
LONGEST = 1.0  # and in root radii
AT_BORE = 0.8  # their size there, in its radius
SAMPLES = np.linspace(0.02, 0.98, 13)  # along an edge


class Meridian(NamedTuple):
    points: Array  # (radius, z)
    quads: Array  # (cell, 3, 3), anticlockwise
    joint: Array  # the nodes under the teeth, along z


class _Features(NamedTuple):
    """Places that ask for cells of a size."""

    points: Array
    sizes: Array

    def sizes_at(self, places: Array) -> Array:
        return np.asarray(np.min(self.sizes + GROWTH * np.linalg.norm(places[:, None] - self.points, axis=-1), axis=1))


def in_pairs(layers: Array) -> Array:
    """An even number of them, as the joint needs."""
    if len(layers) % 2:
        return layers
    longest = int(np.diff(layers).argmax())
    return np.insert(layers, longest + 1, layers[longest : longest + 2].mean())


def mesh_meridian(body: TurnedBody, layers: Array, scale: float) -> Meridian:
    """`layers` are the teeth's; they begin at z = 0 in a half model."""
    polygon = body.behind_joint(halved=bool(layers[0] == 0))
    joint = np.column_stack([np.full(len(layers), body.joint_radius), layers])
    fineness = math.sqrt(scale)
    features = _features(body, polygon, joint[::2], fineness)
    outline = [_edge_vertices(body, start, end, features) for start, end in pairwise(polygon)]
    boundary = np.concatenate([joint[:-1:2], *outline])
    vertices, cells = mixed_cells(boundary, GROWTH, LONGEST * fineness * body.seat)

    coarse = _Splitting(vertices)
    on_joint = coarse.along(np.arange(len(joint[::2])))
    quads = np.concatenate([coarse.quarters(block) for block in cells])
    points = np.array(coarse.points)
    points[on_joint] = joint
    flipped = np.array([half_section.orientation(corners) < 0 for corners in points[quads]])
    quads[flipped] = quads[flipped, ::-1]

    fine = _Splitting(points)
    nine = np.column_stack([quads, *fine.middles_and_centres(quads)])[:, [0, 7, 3, 4, 8, 6, 1, 5, 2]]
    return Meridian(np.array(fine.points), nine.reshape(-1, 3, 3), fine.along(on_joint))


def _features(body: TurnedBody, polygon: Array, joint: Array, fineness: float) -> _Features:
    edges = half_section.edges_of(polygon)
    places = [(joint[1:] + joint[:-1]) / 2, polygon + edges / 2, body.corners.points]
    sizes = [np.diff(joint[:, 1]), 1.5 * np.linalg.norm(edges, axis=1), fineness * 1.5 * body.corners.reaches]
    outline = body.outline
    samples = (outline[:, None] + SAMPLES[:, None] * half_section.edges_of(outline)[:, None]).reshape(-1, 2)
    normals = np.repeat(half_section.inward_normals(outline), len(SAMPLES), axis=0)
    by_wall = SLENDER * half_section.distances_through(outline, samples, normals)
    on_axis = samples[:, 0] < 2 * AXIS_HOLE * body.seat
    by_bore = np.where((normals[:, 0] > 0.9) & ~on_axis, AT_BORE * samples[:, 0], np.inf)
    # A bore asks for thin cells, not short ones, so only its ends are refined.
    by_bore[np.tile((SAMPLES[0] < SAMPLES) & (SAMPLES[-1] > SAMPLES), len(outline))] *= SLENDER
    places.append(body.beside_roots)
    sizes.append(np.full(2, fineness * DEEP_JOINT * body.module))
    places.append(samples)
    sizes.append(fineness * np.minimum(np.minimum(by_wall, by_bore), LONGEST * body.seat))
    return _Features(np.concatenate(places), np.concatenate(sizes))


def _edge_vertices(body: TurnedBody, start: Array, end: Array, features: _Features) -> Array:
    """Without the last. One lies where the nominal stress beside a corner is read."""
    length = float(np.linalg.norm(end - start))
    shares = np.linspace(0, 1, 41)
    sizes = features.sizes_at(start + shares[:, None] * (end - start))
    zones = [Zone(share * length, share * length, size) for share, size in zip(shares, sizes, strict=True)]
    readings = []
    for point, reach in zip(*body.corners, strict=True):
        if np.allclose(point, start):
            readings.append(reach)
        elif np.allclose(point, end):
            readings.append(length - reach)
    places = divide([0.0, length], zones, GROWTH, readings)[:-1]
    return np.asarray(start + places[:, None] / length * (end - start))


class _Splitting:
    """Adds a point in the middle of each edge and each cell."""

    def __init__(self, vertices: Array) -> None:
        self.points = list(vertices)
        self._middles: dict[frozenset[int], int] = {}

    def _middle(self, *numbers: int) -> int:
        key = frozenset(numbers)
        if key not in self._middles:
            self._middles[key] = len(self.points)
            self.points.append(np.mean([self.points[number] for number in numbers], axis=0))
        return self._middles[key]

    def along(self, line: Array) -> Array:
        """A line of vertices with the points between them."""
        return np.insert(line, np.arange(1, len(line)), [self._middle(*ends) for ends in pairwise(line)])

    def middles_and_centres(self, cells: Array) -> tuple[Array, Array]:
        middles = [self.along(np.append(cell, cell[0]))[1::2] for cell in cells]
        return np.array(middles), np.array([self._middle(*cell) for cell in cells])

    def quarters(self, cells: Array) -> Array:
        """A quadrilateral at each corner of each triangle or quadrilateral."""
        middles, centres = self.middles_and_centres(cells)
        corners = np.broadcast_arrays(cells, middles, centres[:, None], np.roll(middles, 1, axis=1))
        return np.stack(corners, axis=-1).reshape(-1, 4)
