"""The field files, the STEP pair and the scenes of a solved case."""

from pathlib import Path

import meshio
import numpy as np

from ...geometry.numerics import Array
from ...geometry.solids import ToothSolid
from ...geometry.step import BLUE, OCHRE, Part, Placed, write_step
from ...meshing.files import to_meshio
from ...meshing.model import Body
from ...solvers.fem.contact.field import FlankField
from ...solvers.fem.reading.stress import StressAt, greatest_principal, nodal_stress, stress_components, von_mises
from ..teeth.solved import Shown, Solved
from .scene import FlankSurface, PictureScene, Skins, ToothField, Viewer, coarse_skin, picture_scene, viewer_scene


class FieldFiles:
    def __init__(self, solved: Solved, shown: Shown) -> None:
        self._solved = solved
        self._shown = shown
        self._model = solved.nominal.model
        self._fields = [self._fields_of(index) for index in range(len(self._model.bodies))]
        self._rests = [self._rest_of(index) for index in range(len(self._model.bodies))]

    def _teeth_of(self, index: int) -> list[int]:
        """Those shown in full. The worst comes first."""
        worst = self._shown.contact.pair.teeth[index]
        teeth = list(self._solved.nominal.displacements[index])
        if self._shown.neighbours_only:
            teeth = [tooth for tooth in teeth if (tooth - worst + 1) % self._model.bodies[index].count <= 2]
        return sorted(teeth, key=lambda tooth: tooth != worst)

    def _fields_of(self, index: int) -> list[ToothField]:
        body = self._model.bodies[index]
        displacements = self._solved.nominal.displacements[index]
        fields = []
        for tooth in self._teeth_of(index):
            stress = nodal_stress(body.mesh, displacements[tooth], self._solved.materials[index])
            fields.append(
                ToothField(
                    pose=self._model.poses[index].then(body, tooth),
                    displacement=displacements[tooth],
                    stress=stress,
                    von_mises=von_mises(stress),
                    principal=greatest_principal(stress),
                )
            )
        return fields

    def _as_meshed(self, field: FlankField) -> FlankSurface:
        """On the part of the face that the bodies' meshes hold, so that it lies on them."""
        columns = np.flatnonzero((field.z >= 0) | (self._model.symmetry == "none"))
        if len(columns) > 1:
            points = field.points[:, columns]
        else:  # in plane strain a line of contact has one station, in the middle of its slab
            points = field.points[:, columns] * [(1, 1, 0), (1, 1, 2)]
            columns = columns.repeat(2)
        values = {"pressure": field.pressure, "shear": field.shear, "slipping": field.slipping}
        return FlankSurface(points, {name: own[:, columns] for name, own in values.items() if own is not None})

    def picture_scene(self) -> PictureScene:
        contact = self._as_meshed(self._shown.contact)
        return picture_scene(self._model, self._fields, self._rests, contact, self._shown.pressure_top)

    def viewer_scene(self) -> Viewer:
        return viewer_scene(self._model, self._fields, self._rests)

    def _rest_of(self, index: int) -> list[Skins]:
        """The other sectors of a part that was solved all round: a ring, or a part with its real body."""
        body, whole = self._model.bodies[index], self._solved.nominal.wholes[index]
        displacements = whole.displacements if whole else self._solved.nominal.displacements[index]
        others = sorted(set(range(body.count)) - set(self._teeth_of(index)))
        if not others or (whole is None and len(displacements) < body.count):
            return []
        nodes, quads = coarse_skin(body.mesh, self._model.symmetry != "none")
        fields = [displacements[tooth] for tooth in ([0] if body.periodic else others)]
        stress = StressAt(body.mesh, nodes, self._solved.materials[index]).tensors(fields)
        values = (von_mises(stress), greatest_principal(stress))
        poses = [self._model.poses[index].then(body, tooth) for tooth in others]
        return [Skins(nodes, quads, poses, *(np.broadcast_to(each, (len(others), len(nodes))) for each in values))]

    def write(self, folder: Path, title: str, solids: tuple[ToothSolid, ToothSolid]) -> None:
        for body, teeth in zip(self._model.bodies, self._fields, strict=True):
            _body_mesh(body, teeth).write(folder / f"{body.name}.vtu")
        self._contact_mesh().write(folder / "contact.vtu")
        pair = []
        for solid, own, teeth, colour in zip(solids, self._model.from_solids, self._fields, (BLUE, OCHRE), strict=True):
            part = Part(f"{solid.tooth.form.name} tooth", solid.solid, colour)
            pair.append(Placed(part, teeth[0].pose.rotation @ own.rotation, teeth[0].pose.apply(own.origin)))
        write_step(folder / "tooth-pair.step", title or "tooth pair", pair)

    def _contact_mesh(self) -> meshio.Mesh:
        loaded = [field for field in self._solved.nominal.contacts if field.force]
        surfaces = [self._as_meshed(field) for field in loaded]
        points: list[Array] = []
        quads = []
        for field, surface in zip(loaded, surfaces, strict=True):
            pose = self._model.poses[0].then(self._model.bodies[0], field.pair.teeth[0])
            quads.append(sum(map(len, points)) + surface.quads)
            points.append(pose.apply(surface.points).reshape(-1, 3))
        data = {
            name: np.concatenate([surface.values[name].ravel() for surface in surfaces]).astype(np.float32)
            for name in surfaces[0].values
        }
        return meshio.Mesh(np.concatenate(points), [("quad", np.concatenate(quads))], data)


def _body_mesh(body: Body, teeth: list[ToothField]) -> meshio.Mesh:
    by_tooth = {
        "displacement": [tooth.displacement @ tooth.pose.rotation.T for tooth in teeth],
        "stress": [stress_components(tooth.pose.rotation @ tooth.stress @ tooth.pose.rotation.T) for tooth in teeth],
        "von_mises": [tooth.von_mises for tooth in teeth],
        "principal": [tooth.principal for tooth in teeth],
    }
    data = {name: np.concatenate(parts).astype(np.float32) for name, parts in by_tooth.items()}
    return to_meshio(body.mesh, [tooth.pose.apply(body.mesh.points) for tooth in teeth], data)
