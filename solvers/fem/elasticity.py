"""The stiffness matrix of a body, from scikit-fem's quadratic hexahedron."""

from dataclasses import dataclass
from functools import cache

import numpy as np
from scipy.sparse import bsr_array, csr_array
from skfem import Basis, ElementHex2, ElementVector, MeshHex2

from ...geometry.numerics import Array, to_polar, turn
from ...geometry.turned import RADIAL, ROUND
from ...meshing.lagrange import NODES, gauss, node_order, quadratic
from ...meshing.mesh import Mesh
from ...meshing.model import Body

CHUNK = 16  # cells at a time, which stay in the cache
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


def vector_basis(mesh: Mesh, displacement: Array) -> tuple[Basis, Array]:
    """A mesh as scikit-fem's own vector basis, and displacements (node, xyz) in the order of its unknowns."""
    cells = mesh.cells[:, _TO_SKFEM]
    curved = MeshHex2(np.ascontiguousarray(mesh.points.T), np.ascontiguousarray(cells.T))
    basis = Basis(curved, ElementVector(ElementHex2()), quadrature=_QUADRATURE)
    vector = basis.zeros()
    vector[basis.element_dofs.T] = displacement[cells].reshape(len(cells), -1)
    return basis, vector


class Stiffness:
    """A body's matrix on its free unknowns, cell by cell. A cell's rows are (axis, node).

    A turned body has its axes round, radial and axial at each node, as its supports and its periodic cuts need.
    """

    def __init__(self, body: Body, material: Elastic) -> None:
        self.mesh, self._body, self._material = body.mesh, body, material
        self._owner = owner = np.arange(len(body.mesh.points))
        if body.plane:
            owner %= len(body.mesh.node_sets["first_layer"])
        if body.periodic:
            owner[body.mesh.node_sets["cut+"]] = body.mesh.node_sets["cut-"]
        self.angles = to_polar(body.mesh.points)[1] if len(body.guided) else None
        free = np.ones((owner.max() + 1, 3), dtype=bool)
        free[np.setdiff1d(np.arange(len(free)), owner)] = False
        free[owner[body.held]] = False
        for nodes, axes in (body.sliding.T, body.guided.T):
            free[owner[nodes], axes] = False
        self.count = int(free.sum())
        # Of each (node, axis). Those that are held get the one after the last.
        self.numbers = numbers = np.where(free, np.cumsum(free).reshape(-1, 3) - 1, self.count)[owner]
        self.cell_unknowns = numbers[body.mesh.cells].swapaxes(1, 2).reshape(-1, 81)
        moving = np.flatnonzero(numbers < self.count)
        # From the free unknowns to all (node, axis).
        self.expansion = csr_array(
            (np.ones(len(moving)), (moving, numbers.ravel()[moving])), shape=(numbers.size, self.count)
        )
        if self.angles is not None:
            self.expansion = _from_own_axes(self.angles) @ self.expansion
        self._inverse_jacobians = _weighted_inverse_jacobians(body.mesh)

    def of_cells(self, cells: Array) -> Array:
        """Isotropic elasticity follows from the nine integrals of du/dx_i dv/dx_j.

        scikit-fem's vector form would integrate the 81 x 81 entries singly.
        """
        gradients = (self._inverse_jacobians[cells] @ _reference_gradients()).reshape(len(cells), -1, 81)
        transposed = np.multiply(gradients.swapaxes(1, 2), self._material.shear_modulus, order="C")
        products = (transposed @ gradients).reshape(-1, 3, 27, 3, 27)
        matrices = self._material.lame / self._material.shear_modulus * products
        matrices += products.swapaxes(1, 3)
        trace = products[:, 0, :, 0] + products[:, 1, :, 1] + products[:, 2, :, 2]
        for axis in range(3):
            matrices[:, axis, :, axis] += trace
        if self.angles is not None:
            angles = self.angles[self.mesh.cells[cells]]
            _to_own_axes(matrices[:, 0], matrices[:, 1], angles[:, :, None, None])
            _to_own_axes(matrices[:, :, :, 0], matrices[:, :, :, 1], angles[:, None, None])
        return matrices.reshape(-1, 81, 81)

    def times(self, displacements: Array) -> Array:
        """The forces on the free unknowns that hold these displacements of theirs, from the stress in each cell."""
        reference, inverse = _reference_gradients().reshape(-1, 27), self._inverse_jacobians
        nodal = (self.expansion @ displacements).reshape(-1, 3)[self.mesh.cells]
        gradients = inverse @ (reference @ nodal).reshape(inverse.shape)
        stress = self._material.shear_modulus * (gradients + gradients.swapaxes(2, 3))
        np.einsum("cpii->icp", stress)[:] += self._material.lame * np.einsum("cpii->cp", gradients)
        forces = (inverse.swapaxes(2, 3) @ stress).reshape(len(nodal), -1, 3).swapaxes(1, 2) @ reference
        places = 3 * self.mesh.cells[:, None] + np.arange(3)[:, None]
        return np.asarray(np.bincount(places.ravel(), forces.ravel(), self.mesh.points.size) @ self.expansion)

    @property
    def support_torque(self) -> Array:
        """Dotted with the unknowns: the support's clockwise torque on the body."""
        turning = np.zeros_like(self.mesh.points)
        turning[self._owner[self._body.held]] = clockwise(self.mesh.points[self._body.held])
        if self.angles is not None:
            turning[:, ROUND] = to_polar(self.mesh.points)[0] * (self.numbers[:, ROUND] == self.count)
            turning[:, RADIAL] = 0
        in_cells = turning[self._owner[self.mesh.cells]].swapaxes(1, 2).reshape(-1, 81, 1)
        torque = np.zeros(self.count + 1)
        for cells in _chunks(np.flatnonzero(in_cells.any(axis=(1, 2)))):
            np.add.at(torque, self.cell_unknowns[cells], (self.of_cells(cells) @ in_cells[cells])[..., 0])
        return torque[:-1]

    @property
    def upper(self) -> csr_array:
        """The assembled upper triangle."""
        parts = []
        for cells in _chunks(np.arange(len(self.mesh.cells))):
            unknowns = self.cell_unknowns[cells].astype(np.int32)
            rows, columns = np.broadcast_arrays(unknowns[:, :, None], unknowns[:, None])
            keep = (rows <= columns) & (columns < self.count)
            parts.append((self.of_cells(cells)[keep], rows[keep], columns[keep]))
        values, rows, columns = map(np.concatenate, zip(*parts, strict=True))
        return csr_array((values, (rows, columns)), shape=(self.count,) * 2)


def fields_of(numbers: Array, angles: Array | None, unknowns: Array) -> Array:
    """Displacements (case, node, xyz) from (case, unknown), by the `numbers` and `angles` of a Stiffness."""
    padded = np.pad(unknowns, ((0, 0), (0, 1))).take(numbers, axis=1)  # with a zero for the held directions
    return padded if angles is None else turn(padded, angles)


def _to_own_axes(x: Array, y: Array, angles: Array) -> None:
    """In place."""
    cos, sin = np.cos(angles), np.sin(angles)
    from_x = sin * x
    x *= cos
    x -= sin * y
    y *= cos
    y += from_x


def _from_own_axes(angles: Array) -> csr_array:
    blocks = turn(np.tile(np.eye(3), (len(angles), 1, 1)), angles[:, None]).swapaxes(1, 2)
    matrix = csr_array(bsr_array((blocks, np.arange(len(angles)), np.arange(len(angles) + 1))))
    matrix.eliminate_zeros()
    return matrix


def spin_forces(mesh: Mesh) -> Array:
    """On the nodes (node, xyz), for a unit of density times the square of the speed."""
    values = quadratic(_QUADRATURE[0].T)[0]
    shapes = np.einsum("pi,pj,pk->pijk", *values.swapaxes(0, 1)).reshape(-1, 27)
    points = mesh.points[mesh.cells]
    tangents = (_reference_gradients().reshape(-1, 27) @ points).reshape(len(points), -1, 3, 3)
    volumes = np.abs(np.linalg.det(tangents)) * _QUADRATURE[1]
    forces = np.zeros_like(mesh.points)
    np.add.at(forces, mesh.cells, shapes.T @ (volumes[..., None] * (shapes @ points)) * (1, 1, 0))
    return forces


def _chunks(cells: Array) -> list[Array]:
    return [cells[start : start + CHUNK] for start in range(0, len(cells), CHUNK)]


@cache
def _reference_gradients() -> Array:
    """Of scikit-fem's shape functions, as (Gauss point, direction, node) in our order of nodes."""
    element = ElementHex2()
    gradients = np.array([element.lbasis(_QUADRATURE[0], node)[1] for node in np.argsort(_TO_SKFEM)])
    return np.ascontiguousarray(gradients.transpose(2, 1, 0))


def _weighted_inverse_jacobians(mesh: Mesh) -> Array:
    """(cell, Gauss point, xyz, direction), times the root of the point's volume."""
    tangents = (_reference_gradients().reshape(-1, 27) @ mesh.points[mesh.cells]).reshape(len(mesh.cells), -1, 3, 3)
    first, second, third = np.moveaxis(tangents, 2, 0)
    cofactors = np.stack([np.cross(second, third), np.cross(third, first), np.cross(first, second)], axis=-1)
    volumes = np.abs(np.einsum("cpx,cpx->cp", first, cofactors[..., 0]))
    return np.asarray(cofactors * np.sqrt(_QUADRATURE[1] / volumes)[..., None, None])


def clockwise(points: Array) -> Array:
    """Displacements of a unit clockwise turn about z."""
    return np.cross([0.0, 0.0, -1.0], points)
