"""A body's stiffness matrix cell by cell, as the fast factorisation takes it. `reference.py` has the plain form."""

import numpy as np
from scipy.sparse import csr_array

from ....geometry.numerics import Array
from .element import shape_gradients, weighted_inverse_jacobians
from .material import Elastic
from .unknowns import Unknowns

CHUNK = 16  # cells at a time, which stay in the cache


class Stiffness:
    """On the free unknowns. A cell's 81 rows are (axis, node)."""

    def __init__(self, unknowns: Unknowns, material: Elastic) -> None:
        self.mesh = unknowns.body.mesh
        self.count = unknowns.count
        self._unknowns = unknowns
        self._material = material
        self.cell_unknowns = self._by_cell(unknowns.numbers)
        self._inverse_jacobians = weighted_inverse_jacobians(self.mesh)

    def _by_cell(self, values: Array) -> Array:
        """(cell, row) from (node, axis)."""
        return values[self.mesh.cells].swapaxes(1, 2).reshape(-1, 81)

    def of_cells(self, cells: Array) -> Array:
        """K_ij = λ G_ij + μ G_ji + μ δ_ij G_kk, from the nine integrals G_ij = ∫ ∂u/∂x_i ∂v/∂x_j dV.

        scikit-fem's vector form would integrate the 81 x 81 entries singly.
        """
        material = self._material
        gradients = (self._inverse_jacobians[cells] @ shape_gradients()).reshape(len(cells), -1, 81)
        transposed = np.multiply(gradients.swapaxes(1, 2), material.shear_modulus, order="C")
        products = (transposed @ gradients).reshape(-1, 3, 27, 3, 27)  # μ G
        matrices = material.lame / material.shear_modulus * products
        matrices += products.swapaxes(1, 3)
        trace = products[:, 0, :, 0] + products[:, 1, :, 1] + products[:, 2, :, 2]
        for axis in range(3):
            matrices[:, axis, :, axis] += trace
        if self._unknowns.angles is not None:
            angles = self._unknowns.angles[self.mesh.cells[cells]]
            _to_own_axes(matrices[:, 0], matrices[:, 1], angles[:, :, None, None])
            _to_own_axes(matrices[:, :, :, 0], matrices[:, :, :, 1], angles[:, None, None])
        return matrices.reshape(-1, 81, 81)

    def times(self, displacements: Array) -> Array:
        """The forces on the free unknowns that hold these displacements of theirs, from the stress in each cell."""
        cells = self.mesh.cells
        expansion = self._unknowns.expansion
        inverse = self._inverse_jacobians
        reference = shape_gradients().reshape(-1, 27)
        nodal = (expansion @ displacements).reshape(-1, 3)[cells]
        stress = self._material.stress(inverse @ (reference @ nodal).reshape(inverse.shape))
        forces = (inverse.swapaxes(2, 3) @ stress).reshape(len(cells), -1, 3).swapaxes(1, 2) @ reference
        places = 3 * cells[:, None] + np.arange(3)[:, None]
        return np.asarray(np.bincount(places.ravel(), forces.ravel(), self.mesh.points.size) @ expansion)

    def support_torque(self) -> Array:
        """Dotted with the unknowns, it gives the support's clockwise torque on the body."""
        motions = self._by_cell(self._unknowns.turned_support())[..., None]
        torque = np.zeros(self.count + 1)
        for cells in _chunks(np.flatnonzero(motions.any(axis=(1, 2)))):
            forces = self.of_cells(cells) @ motions[cells]
            np.add.at(torque, self.cell_unknowns[cells], forces[..., 0])
        return torque[:-1]

    @property
    def upper(self) -> csr_array:
        """The assembled upper triangle."""
        values = []
        places = []
        for cells in _chunks(np.arange(len(self.mesh.cells))):
            unknowns = self.cell_unknowns[cells].astype(np.int32)
            rows, columns = np.broadcast_arrays(unknowns[:, :, None], unknowns[:, None])
            kept = (rows <= columns) & (columns < self.count)
            values.append(self.of_cells(cells)[kept])
            places.append(np.array([rows[kept], columns[kept]]))
        return csr_array((np.concatenate(values), tuple(np.hstack(places))), shape=(self.count, self.count))


def _to_own_axes(x: Array, y: Array, angles: Array) -> None:
    """Turns the two components in place."""
    cos = np.cos(angles)
    sin = np.sin(angles)
    from_x = sin * x
    x *= cos
    x -= sin * y
    y *= cos
    y += from_x


def _chunks(cells: Array) -> list[Array]:
    return [cells[start : start + CHUNK] for start in range(0, len(cells), CHUNK)]
