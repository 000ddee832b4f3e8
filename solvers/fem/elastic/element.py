"""scikit-fem's quadratic hexahedron, on our meshes and in our order of nodes."""

from functools import cache

import numpy as np
from skfem import Basis, ElementHex2, ElementVector, MeshHex2

from ....geometry.numerics import Array
from ....meshing.lagrange import NODES, gauss, node_order, quadratic
from ....meshing.mesh import Mesh

GAUSS_POINTS = gauss(3)[0][NODES].T.copy()  # (direction, point)
GAUSS_WEIGHTS = gauss(3)[1][NODES].prod(axis=1)
_TO_SKFEM = node_order(2 * ElementHex2.doflocs)


def skfem_basis(mesh: Mesh) -> Basis:
    """Of displacements, on the curved cells."""
    points = np.ascontiguousarray(mesh.points.T)
    cells = np.ascontiguousarray(mesh.cells[:, _TO_SKFEM].T)
    return Basis(MeshHex2(points, cells), ElementVector(ElementHex2()), quadrature=(GAUSS_POINTS, GAUSS_WEIGHTS))


def skfem_numbers(mesh: Mesh, basis: Basis) -> Array:
    """The basis's degree of freedom for each (node, axis) of the mesh."""
    numbers = np.empty(mesh.points.shape, dtype=int)
    numbers[mesh.cells[:, _TO_SKFEM]] = basis.element_dofs.T.reshape(len(mesh.cells), 27, 3)
    return numbers


@cache
def shape_gradients() -> Array:
    """On the unit cube, as (Gauss point, direction, node)."""
    element = ElementHex2()
    gradients = np.array([element.lbasis(GAUSS_POINTS, node)[1] for node in np.argsort(_TO_SKFEM)])
    return np.ascontiguousarray(gradients.transpose(2, 1, 0))


def _tangents(mesh: Mesh) -> Array:
    """The Jacobians, as (cell, Gauss point, direction, xyz)."""
    tangents = shape_gradients().reshape(-1, 27) @ mesh.points[mesh.cells]
    return tangents.reshape(len(mesh.cells), -1, 3, 3)


def weighted_inverse_jacobians(mesh: Mesh) -> Array:
    """(cell, Gauss point, xyz, direction), times the root of the point's volume."""
    tangents = np.moveaxis(_tangents(mesh), 2, 0)
    cofactors = np.stack([np.cross(tangents[axis - 2], tangents[axis - 1]) for axis in range(3)], axis=-1)
    determinants = np.abs(np.einsum("cpx,cpx->cp", tangents[0], cofactors[..., 0]))
    return np.asarray(cofactors * np.sqrt(GAUSS_WEIGHTS / determinants)[..., None, None])


def centrifugal_forces(mesh: Mesh) -> Array:
    """∫ N r dV on the nodes (node, xyz), for a unit of density times the square of the speed about z."""
    along_each_axis = quadratic(GAUSS_POINTS.T)[0].swapaxes(0, 1)
    shapes = np.einsum("pi,pj,pk->pijk", *along_each_axis).reshape(-1, 27)
    volumes = np.abs(np.linalg.det(_tangents(mesh))) * GAUSS_WEIGHTS
    places = shapes @ mesh.points[mesh.cells]
    forces = np.zeros_like(mesh.points)
    np.add.at(forces, mesh.cells, shapes.T @ (volumes[..., None] * places) * (1, 1, 0))
    return forces
