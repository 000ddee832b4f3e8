"""The stiffness matrix of a body, from scikit-fem's quadratic hexahedron."""

from dataclasses import dataclass

import numpy as np
from scipy.sparse import bsr_array, csr_array
from skfem import Basis, ElementHex2, ElementVector, MeshHex2

from ...geometry.numerics import Array
from ...meshing.lagrange import NODES, gauss, node_order
from ...meshing.mesh import Mesh
from ...meshing.model import Body

CHUNK = 2000  # cells at a time, to bound the memory
_TO_SKFEM = node_order(2 * ElementHex2.doflocs)
_QUADRATURE = gauss(3)[0][NODES].T.copy(), gauss(3)[1][NODES].prod(axis=1)


@dataclass(frozen=True)
class Elastic:
    youngs_modulus: float
    poisson_ratio: float

    @property
    def shear_modulus(self) -> float:
        return self.youngs_modulus / (2 * (1 + self.poisson_ratio))

    @property
    def lame(self) -> float:
        return 2 * self.shear_modulus * self.poisson_ratio / (1 - 2 * self.poisson_ratio)

    @property
    def plane_modulus(self) -> float:
        return self.youngs_modulus / (1 - self.poisson_ratio**2)


@dataclass(frozen=True)
class Stiffness:
    upper: csr_array  # upper triangle, on the free unknowns
    expansion: csr_array  # from the free unknowns to all (node, axis)
    support_torque: Array  # dotted with the unknowns: the support's clockwise torque on the body


def gradient_products(points: Array, cells: Array) -> Array:
    """The integrals of du/dx_i dv/dx_j as (cell, node, i, node, j), in scikit-fem's node order.

    Isotropic elasticity follows from these nine; scikit-fem's vector form would integrate 81 x 81 entries singly.
    """
    basis = _basis(points, cells)
    gradients = np.array([function[0].grad for function in basis.basis])  # (node, i, cell, point)
    gradients = np.ascontiguousarray(gradients.transpose(2, 0, 1, 3)).reshape(len(cells), 81, -1)
    return ((gradients * basis.dx[:, None]) @ gradients.transpose(0, 2, 1)).reshape(-1, 27, 3, 27, 3)


def _basis(points: Array, cells: Array) -> Basis:
    used, local = np.unique(cells, return_inverse=True)
    mesh = MeshHex2(np.ascontiguousarray(points[used].T), np.ascontiguousarray(local.T))
    return Basis(mesh, ElementHex2(), quadrature=_QUADRATURE, disable_doflocs=True)


def vector_basis(mesh: Mesh, displacement: Array) -> tuple[Basis, Array]:
    """A mesh as scikit-fem's own vector basis, and displacements (node, xyz) in the order of its unknowns."""
    cells = mesh.cells[:, _TO_SKFEM]
    curved = MeshHex2(np.ascontiguousarray(mesh.points.T), np.ascontiguousarray(cells.T))
    basis = Basis(curved, ElementVector(ElementHex2()), quadrature=_QUADRATURE)
    vector = basis.zeros()
    vector[basis.element_dofs.T] = displacement[cells].reshape(len(cells), -1)
    return basis, vector


def _elastic_blocks(products: Array, material: Elastic) -> Array:
    trace = np.einsum("pii->p", products)[:, None, None] * np.eye(3)
    return material.lame * products + material.shear_modulus * (products.swapaxes(1, 2) + trace)


def assemble(body: Body, material: Elastic) -> Stiffness:
    points, cells = body.mesh.points, body.mesh.cells[:, _TO_SKFEM]
    owner = np.arange(len(points))
    if body.plane:
        owner %= len(body.mesh.node_sets["first_layer"])
    count = int(owner.max()) + 1

    keys, sums = [], []
    for start in range(0, len(cells), CHUNK):
        chunk = cells[start : start + CHUNK]
        nodes = owner[chunk]
        cell, a, b = np.nonzero(nodes[:, :, None] <= nodes[:, None, :])
        pairs, total = _sum_by_key(
            nodes[cell, a] * count + nodes[cell, b], gradient_products(points, chunk)[cell, a, :, b]
        )
        keys.append(pairs)
        sums.append(total)
    pairs, total = _sum_by_key(np.concatenate(keys), np.concatenate(sums)) if len(keys) > 1 else (keys[0], sums[0])
    rows, columns = np.divmod(pairs, count)
    blocks = _elastic_blocks(total, material)
    starts = np.searchsorted(rows, np.arange(count + 1))
    matrix = bsr_array((blocks, columns.astype(np.int32), starts.astype(np.int32)), shape=(3 * count,) * 2).tocsr()

    free: np.ndarray = np.ones((count, 3), dtype=bool)
    free[owner[body.held]] = False
    free[owner[body.sliding[:, 0]], body.sliding[:, 1]] = False
    turning: np.ndarray = np.zeros((count, 3))
    turning[owner[body.held]] = clockwise(points[body.held])
    free, turning = free.ravel(), turning.ravel()
    torque = (matrix @ turning + turning @ matrix)[free]  # free rows meet held columns in one triangle or the other

    equation = (np.cumsum(free) - 1).astype(np.int32)
    row = np.repeat(np.arange(3 * count, dtype=np.int32), np.diff(matrix.indptr))
    keep = (row <= matrix.indices) & free[row] & free[matrix.indices]
    size = int(free.sum())
    starts = np.append(0, np.cumsum(np.add.reduceat(keep, matrix.indptr[:-1], dtype=np.int64)[free])).astype(np.int32)
    upper = csr_array((matrix.data[keep], equation[matrix.indices[keep]], starts), shape=(size, size))

    slot = (3 * owner[:, None] + np.arange(3)).ravel()
    moving = np.flatnonzero(free[slot])
    expansion = csr_array((np.ones(len(moving)), (moving, equation[slot[moving]])), shape=(len(slot), size))
    return Stiffness(upper, expansion, torque)


def _sum_by_key(keys: Array, blocks: Array) -> tuple[Array, Array]:
    order = np.argsort(keys, kind="stable")
    starts = np.flatnonzero(np.diff(keys[order], prepend=-1))
    summing = csr_array((np.ones(len(keys)), order, np.append(starts, len(keys))))
    return keys[order[starts]], (summing @ blocks.reshape(-1, 9)).reshape(-1, 3, 3)


def clockwise(points: Array) -> Array:
    """Displacements of a unit clockwise turn about z."""
    return np.cross([0.0, 0.0, -1.0], points)
