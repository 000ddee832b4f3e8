"""Meshes in other programs' node orders, and their outer skin."""

from typing import NamedTuple

import meshio
import numpy as np

from ..geometry.numerics import Array
from .lagrange import node_order
from .mesh import Mesh

_CORNERS = 2 * np.array([[0, 0, 0], [1, 0, 0], [1, 1, 0], [0, 1, 0], [0, 0, 1], [1, 0, 1], [1, 1, 1], [0, 1, 1]])
# The middles of the edges.
_BOTTOM = _CORNERS[[[0, 1], [1, 2], [2, 3], [3, 0]]].mean(axis=1)
_TOP = _CORNERS[[[4, 5], [5, 6], [6, 7], [7, 4]]].mean(axis=1)
_UPRIGHT = _CORNERS[[[0, 4], [1, 5], [2, 6], [3, 7]]].mean(axis=1)
_FACES_AND_CENTRE = np.array([[0, 1, 1], [2, 1, 1], [1, 0, 1], [1, 2, 1], [1, 1, 0], [1, 1, 2], [1, 1, 1]])
# VTK's order is meshio's; its first twenty nodes are Abaqus's C3D20.
VTK_ORDER = node_order(np.concatenate([_CORNERS, _BOTTOM, _TOP, _UPRIGHT, _FACES_AND_CENTRE]))
NASTRAN_ORDER = node_order(np.concatenate([_CORNERS, _BOTTOM, _UPRIGHT, _TOP]))

_GRID = np.arange(27).reshape(3, 3, 3)
# The nine nodes of each face with the normal outwards, in the order of Abaqus's faces S1 to S6.
FACES = np.array([_GRID[:, :, 0].T, _GRID[:, :, 2], _GRID[:, 0], _GRID[2], _GRID[:, 2].T, _GRID[0].T])


class Skin(NamedTuple):
    faces: Array  # (face, 3, 3)
    cells: Array  # that each belongs to
    sides: Array  # and which of its six it is


def skin(mesh: Mesh) -> Skin:
    faces = mesh.cells[:, FACES]
    centres = faces[..., 1, 1]
    cells_at_face = np.bincount(centres.ravel())[centres]
    cell, side = np.nonzero(cells_at_face == 1)
    return Skin(faces[cell, side], cell, side)


def quads_of(grids: Array) -> Array:
    """Four-node quadrilaterals between the nodes of grids (..., row, column)."""
    corners = (grids[..., :-1, :-1], grids[..., 1:, :-1], grids[..., 1:, 1:], grids[..., :-1, 1:])
    return np.stack(corners, axis=-1).reshape(-1, 4)


def region_numbers(mesh: Mesh) -> Array:
    """Each cell's region, from 1 in the order of `mesh.regions`."""
    numbers = np.zeros(len(mesh.cells), dtype=np.int32)
    for number, cells in enumerate(mesh.regions.values(), start=1):
        numbers[cells] = number
    return numbers


def to_meshio(mesh: Mesh, placed: list[Array], point_data: dict[str, Array] | None = None) -> meshio.Mesh:
    """Copies of a mesh at the points in `placed`, not joined."""
    cells = np.concatenate([mesh.cells[:, VTK_ORDER] + copy * len(mesh.points) for copy in range(len(placed))])
    regions = {"region": [np.tile(region_numbers(mesh), len(placed))]}
    return meshio.Mesh(np.concatenate(placed), [("hexahedron27", cells.astype(np.int32))], point_data, regions)
