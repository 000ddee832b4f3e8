"""A solved body in the forms that scikit-fem, meshio and PyVista take."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, NamedTuple

import meshio
import numpy as np
from skfem import Basis

from ...geometry.errors import InputError, needs_system_libraries
from ...geometry.numerics import Array
from ...meshing.files import to_meshio
from ...meshing.mesh import Mesh
from ...meshing.model import Body, Pose
from ...solvers.fem.contact.solution import Solution
from ...solvers.fem.elastic.element import skfem_basis, skfem_numbers
from ...solvers.fem.elastic.material import Elastic
from ...solvers.fem.reading.stress import nodal_stress, stress_fields

if TYPE_CHECKING:
    import pyvista


class SkfemBody(NamedTuple):
    basis: Basis  # ElementVector(ElementHex2()) on the curved cells
    displacement: Array  # a value for each of its degrees of freedom, mm


@dataclass(frozen=True)
class SolvedBody:
    """The solved teeth of one body as one mesh, placed as in the model. Units are mm and MPa.

    Displacements are elastic: the driver's leave out the rigid turn of its support.
    """

    material: Elastic
    share: float  # of the face width that the mesh holds: half for a symmetric model, a slab in plane strain
    _body: Body = field(repr=False)
    _pose: Pose = field(repr=False)
    _displacements: dict[int, Array] = field(repr=False)

    @property
    def teeth(self) -> list[int]:
        """The teeth's numbers. Of a gear pair, only the loaded teeth and their neighbours have displacements."""
        return list(self._displacements)

    def only(self, teeth: Iterable[int]) -> SolvedBody:
        """Keep some of the teeth. A scikit-fem basis takes about 0.2 MB a cell, which a whole ring cannot afford.

        Args:
            teeth: Numbers from `teeth`.

        Returns:
            The body with those alone.

        Raises:
            InputError: There are none, or one has no displacements.
        """
        wanted = list(teeth)
        if not wanted or not set(wanted) <= set(self.teeth):
            raise InputError(f"teeth: choose one or more of {self.teeth}, not {wanted}.")
        return replace(self, _displacements={tooth: self._displacements[tooth] for tooth in wanted})

    def to_skfem(self) -> SkfemBody:
        """A scikit-fem basis, and the displacement vector that its `interpolate` takes."""
        mesh, displacement = self._joined()
        basis = skfem_basis(mesh)
        vector = basis.zeros()
        vector[skfem_numbers(mesh, basis)] = displacement
        return SkfemBody(basis, vector)

    def to_meshio(self) -> meshio.Mesh:
        """27-node hexahedra with `displacement`, `stress`, `von_mises` and `principal` at their nodes.

        The stress is averaged over the cells at a node, in the order xx, yy, zz, xy, yz, xz.
        """
        mesh, displacement = self._joined()
        stress = nodal_stress(mesh, displacement, self.material)
        return to_meshio(mesh, [mesh.points], {"displacement": displacement, **stress_fields(stress)})

    def to_pyvista(self) -> pyvista.UnstructuredGrid:
        """The same cells and fields as `to_meshio`."""
        with needs_system_libraries("pyvista"):
            import pyvista

        return pyvista.from_meshio(self.to_meshio())

    def _joined(self) -> tuple[Mesh, Array]:
        """The mesh and its displacements (node, xyz). Neighbouring teeth share the nodes of their cut face."""
        sector = self._body.mesh
        poses = [self._pose.then(self._body, tooth) for tooth in self.teeth]
        points = np.concatenate([pose.apply(sector.points) for pose in poses])
        fields = zip(self._displacements.values(), poses, strict=True)
        displacement = np.concatenate([values @ pose.rotation.T for values, pose in fields])

        numbers = np.arange(len(points)).reshape(len(poses), -1)
        for index, tooth in enumerate(self.teeth):
            behind = self._body.tooth_number(tooth - 1)
            if behind in self._displacements:
                numbers[index, sector.node_sets["cut-"]] = numbers[self.teeth.index(behind), sector.node_sets["cut+"]]
        kept, numbers = np.unique(numbers, return_inverse=True)

        first_cells = len(sector.cells) * np.arange(len(poses))[:, None]
        regions = {name: (cells + first_cells).ravel() for name, cells in sector.regions.items()}
        return Mesh(points[kept], numbers[:, sector.cells].reshape(-1, 27), regions=regions), displacement[kept]


def solved_bodies(solution: Solution, materials: Sequence[Elastic]) -> dict[str, SolvedBody]:
    model = solution.model
    return {
        body.name: SolvedBody(materials[index], model.share, body, model.poses[index], solution.displacements[index])
        for index, body in enumerate(model.bodies)
    }
