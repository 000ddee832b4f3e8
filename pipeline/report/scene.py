"""The surfaces that the pictures and the 3D view show, as plain arrays."""

import base64
from dataclasses import dataclass
from typing import TypedDict

import numpy as np
from numpy.typing import ArrayLike

from ...geometry.numerics import Array
from ...meshing.files import quads_of, region_numbers, skin
from ...meshing.model import Body, Model, Pose
from ...solvers.fem.solution import FlankContact
from ...solvers.fem.surfaces import Grid

MIRROR = np.array([1.0, 1.0, -1.0])
ROUND_A_FACE = [0, 1, 2, 5, 8, 7, 6, 3, 0]  # of its nine nodes

PictureScene = dict[str, ArrayLike]  # what render.py reads


class ViewerBody(TypedDict):
    name: str
    points: str  # this and the next, and the fields, in base 64
    quads: str
    copies: int
    fields: dict[str, str]


class Viewer(TypedDict):
    """What viewer.js reads."""

    bodies: list[ViewerBody]
    top: float  # of the colour scale


@dataclass(frozen=True)
class ToothField:
    """Nodal values of one tooth, in its sector's frame."""

    pose: Pose
    displacement: Array
    stress: Array
    von_mises: Array
    principal: Array


def picture_scene(
    model: Model, fields: list[list[ToothField]], contact: FlankContact, pressure_top: float
) -> PictureScene:
    scene: PictureScene = {
        "mirrored": model.symmetry != "none",
        "plane": model.symmetry == "plane_strain",
        "contact_points": contact.points.reshape(-1, 3),
        "contact_quads": quads_of(np.arange(contact.pressure.size).reshape(contact.pressure.shape)),
        "pressure": contact.pressure.ravel(),
        "pressure_top": pressure_top,
    }
    upright = fields[0][0].pose.rotation
    for index, (body, teeth) in enumerate(zip(model.bodies, fields, strict=True)):
        scene |= {f"{name}{index}": values for name, values in _body_scene(body, teeth, upright).items()}
    return scene


def _body_scene(body: Body, teeth: list[ToothField], upright: Array) -> PictureScene:
    mesh = body.mesh
    outside = skin(mesh)
    flank = mesh.surfaces["flank"]
    fillet = mesh.surfaces["fillet"].nodes
    most_stressed = max(teeth, key=lambda field: field.principal[fillet].max())
    normals = Grid(mesh.points[flank.nodes], flank.outward).node_normals
    return {
        "name": body.name,
        "points": mesh.points,
        "placed": teeth[0].pose.apply(mesh.points) @ upright,
        "layer": len(mesh.node_sets["first_layer"]),
        "quads": quads_of(outside.faces),
        "edges": outside.faces.reshape(-1, 9)[:, ROUND_A_FACE],
        "regions": np.repeat(region_numbers(mesh)[outside.cells], 4),
        "stress": most_stressed.principal,
        "peak": most_stressed.principal[fillet].max(),
        "normal": normals[len(normals) // 2],
        "active": mesh.points[np.concatenate([flank.nodes, fillet])].reshape(-1, 3),
    }


class _ViewedBody:
    """A body's skin in the frame of the worst driving tooth, with a copy for each tooth and mirror image."""

    def __init__(self, body: Body, teeth: list[ToothField], mirrored: bool, upright: Array) -> None:
        mesh = body.mesh
        faces = skin(mesh).faces
        halves = [np.ones(3)]
        if mirrored:
            halves.append(MIRROR)
            faces = faces[np.abs(mesh.points[faces, 2]).max(axis=(1, 2)) > 1e-9]  # none on the mirror plane
        self._name = body.name
        self._nodes, self._quads = np.unique(quads_of(faces), return_inverse=True)
        self._copies = [tooth for tooth in teeth for _ in halves]
        placed = [tooth.pose.apply(mesh.points[self._nodes] * half) for tooth in teeth for half in halves]
        self.points = np.concatenate(placed) @ upright
        self.root_stress = max(float(tooth.principal[mesh.surfaces["fillet"].nodes].max()) for tooth in teeth)

    def packed(self, centre: Array, reach: float, top: float) -> ViewerBody:
        """Points in 16 bits, and stresses in 8."""
        fields = {
            name: _packed([255 * np.clip(getattr(copy, name)[self._nodes] / top, 0, 1) for copy in self._copies], "u1")
            for name in ("von_mises", "principal")
        }
        return ViewerBody(
            name=self._name,
            points=_packed(32767 * (self.points - centre) / reach, "<i2"),
            quads=_packed(self._quads, "<u4"),
            copies=len(self._copies),
            fields=fields,
        )


def viewer_scene(model: Model, fields: list[list[ToothField]]) -> Viewer:
    upright = fields[0][0].pose.rotation
    bodies = [
        _ViewedBody(body, teeth, model.symmetry != "none", upright)
        for body, teeth in zip(model.bodies, fields, strict=True)
    ]
    everything = np.concatenate([body.points for body in bodies])
    centre = (everything.min(axis=0) + everything.max(axis=0)) / 2
    reach = np.linalg.norm(everything - centre, axis=1).max()
    top = max(body.root_stress for body in bodies)
    return Viewer(bodies=[body.packed(centre, reach, top) for body in bodies], top=float(f"{top:.3g}"))


def _packed(values: ArrayLike, kind: str) -> str:
    return base64.b64encode(np.rint(values).astype(kind).tobytes()).decode()
