"""The method in its plain form: scikit-fem assembles a body, and solves it once for each unit load.

This is `solver.backend = "scikit-fem"`. The other backends must give the same matrices, and are only quicker.
"""

import numpy as np
import skfem
from scipy.sparse import csr_array
from skfem.models.elasticity import linear_elasticity

from ....geometry.numerics import Array
from .element import skfem_basis, skfem_numbers
from .material import Elastic
from .sparse import LOADS_AT_ONCE, lu_factors
from .unknowns import Unknowns


def assemble(unknowns: Unknowns, material: Elastic) -> csr_array:
    """K = ∫ σ(u) : ε(v) dV, over all (node, xyz)."""
    mesh = unknowns.body.mesh
    basis = skfem_basis(mesh)
    matrix = linear_elasticity(material.lame, material.shear_modulus).assemble(basis)
    order = skfem_numbers(mesh, basis).ravel()
    return csr_array(matrix[order][:, order])


class ReferenceBody:
    """A body that is moved at its `kept` unknowns and loaded on its `probes`. `Factor` describes the result."""

    def __init__(self, unknowns: Unknowns, material: Elastic, kept: Array, probes: csr_array) -> None:
        self._kept = kept
        self._probes = probes

        # Supports and symmetries leave u = E q of the displacements, so the free unknowns q have the stiffness Eᵀ K E.
        whole = assemble(unknowns, material)
        self._stiffness = csr_array(unknowns.expansion.T @ whole @ unknowns.expansion)

        # The support's torque is the work of the forces K u in a unit turn of the support.
        unit_turn = unknowns.in_xyz(unknowns.turned_support()).ravel()
        self.support_torque = unit_turn @ whole @ unknowns.expansion

        # The factors of what is not kept serve every load.
        self._factors = lu_factors(skfem.condense(self._stiffness, D=kept, expand=False))

        # Each row of the condensed matrix is the answer to one unit displacement or one unit load.
        units = np.eye(len(kept) + probes.shape[0])
        batches = [units[start : start + LOADS_AT_ONCE] for start in range(0, len(units), LOADS_AT_ONCE)]
        self.condensed = np.vstack([self._answers(batch) for batch in batches])

    def _loads(self, outer: Array) -> Array:
        """(unknown, case)."""
        return np.asarray(-self._probes.T @ outer[:, len(self._kept) :].T)

    def extend(self, outer: Array) -> Array:
        """Solves K u = f, with u prescribed at the kept unknowns."""
        loads = self._loads(outer)
        prescribed = np.zeros_like(loads)
        prescribed[self._kept] = outer[:, : len(self._kept)].T
        system = skfem.condense(self._stiffness, loads, x=prescribed, D=self._kept)
        return np.asarray(skfem.solve(*system, solver=lambda _, right: self._factors.solve(right)).T)

    def _answers(self, outer: Array) -> Array:
        """The forces that hold the kept unknowns, and then the displacements that the probes measure."""
        displacements = self.extend(outer).T
        holding = self._stiffness[self._kept] @ displacements - self._loads(outer)[self._kept]
        return np.vstack([holding, self._probes @ displacements]).T
