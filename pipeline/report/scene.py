"""The surfaces that the pictures and the 3D view show, as plain arrays."""

import base64
from dataclasses import dataclass, replace
from typing import NamedTuple, TypedDict

import numpy as np
from numpy.typing import ArrayLike

from ...geometry.numerics import Array
from ...meshing.files import quads_of, region_numbers, skin
from ...meshing.mesh import Mesh
from ...meshing.model import Body, Model, Pose
from ...solvers.fem.surfaces import Grid
from ...solvers.fem.symmetry import halves

ROUND_A_FACE = [0, 1, 2, 5, 8, 7, 6, 3, 0]  # of its nine nodes
NESTED = 0.01  # of the parts' size: so near are their origins when they share an axis
APART_TEETH = 35
APART_NESTED = 75

PictureScene = dict[str, ArrayLike]  # what render.py reads


class ViewerPiece(TypedDict):
    """Copies of one surface."""

    points: str  # this and the next, and the fields, in base 64
    quads: str
    copies: int
    fields: dict[str, str]


class ViewerBody(TypedDict):
    name: str
    pieces: list[ViewerPiece]


class Viewer(TypedDict):
    """What viewer.js reads."""

    bodies: list[ViewerBody]
    top: float  # of the colour scale
    parting: int  # the axis along which the bodies are drawn apart
    apart: int  # per cent of the slider, at first


class Skins(NamedTuple):
    """One surface of a sector, in several places."""

    nodes: Array
    quads: Array  # of places in `nodes`
    poses: list[Pose]
    von_mises: Array  # (pose, node)
    principal: Array


class FlankSurface(NamedTuple):
    """A grid (row, column) on the driving flank, with values by their names."""

    points: Array
    values: dict[str, Array]

    @property
    def quads(self) -> Array:
        return quads_of(np.arange(self.points.size // 3).reshape(self.points.shape[:2]))


@dataclass(frozen=True)
class ToothField:
    """Nodal values of one tooth, in its sector's frame."""

    pose: Pose
    displacement: Array
    stress: Array
    von_mises: Array
    principal: Array


def picture_scene(
    model: Model, fields: list[list[ToothField]], rests: list[list[Skins]], contact: FlankSurface, pressure_top: float
) -> PictureScene:
    scene: PictureScene = {
        "halves": halves(model.symmetry != "none"),
        "plane": model.symmetry == "plane_strain",
        "contact_points": contact.points.reshape(-1, 3),
        "contact_quads": contact.quads,
        "pressure": contact.values["pressure"].ravel(),
        "pressure_top": pressure_top,
    }
    upright = fields[0][0].pose.rotation
    for index, (body, teeth) in enumerate(zip(model.bodies, fields, strict=True)):
        scene |= {f"{name}{index}": values for name, values in _body_scene(body, teeth, upright).items()}
        if all(rests):
            scene |= _whole_scene(body.mesh, teeth, rests[index], index)
    return scene


def _whole_scene(mesh: Mesh, teeth: list[ToothField], rest: list[Skins], index: int) -> PictureScene:
    (others,) = rest
    nodes = others.nodes
    poses = [*(tooth.pose for tooth in teeth), *others.poses]
    return {
        f"whole_points{index}": np.array([pose.apply(mesh.points[nodes]) for pose in poses], np.float32),
        f"whole_quads{index}": others.quads,
        f"whole_stress{index}": np.vstack([*(tooth.principal[nodes] for tooth in teeth), others.principal]),
    }


def _body_scene(body: Body, teeth: list[ToothField], upright: Array) -> PictureScene:
    mesh = body.mesh
    outside = skin(mesh)
    of_tooth = skin(replace(mesh, cells=mesh.swept_cells))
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
        "tooth_quads": quads_of(of_tooth.faces),
        "tooth_nodes": np.unique(of_tooth.faces),
        "edges": outside.faces.reshape(-1, 9)[:, ROUND_A_FACE],
        "regions": np.repeat(region_numbers(mesh)[outside.cells], 4),
        "stress": most_stressed.principal,
        "peak": most_stressed.principal[fillet].max(),
        "normal": normals[len(normals) // 2],
        "active": mesh.points[np.concatenate([flank.nodes, fillet])].reshape(-1, 3),
    }


def _visible(mesh: Mesh, mirrored: bool) -> Array:
    """The faces of the skin, but for those on a mirror plane."""
    faces = skin(mesh).faces
    return faces[np.abs(mesh.points[faces, 2]).max(axis=(1, 2)) > 1e-9] if mirrored else faces


def coarse_skin(mesh: Mesh, mirrored: bool) -> tuple[Array, Array]:
    """The nodes and quadrilaterals that show one sector of a whole part: its cells' corners, and no cut faces."""
    faces = _visible(mesh, mirrored)
    on_cuts = np.isin(faces[:, 1, 1], np.append(mesh.node_sets["cut+"], mesh.node_sets["cut-"]))
    nodes, quads = np.unique(quads_of(faces[~on_cuts, ::2, ::2]), return_inverse=True)
    return nodes, quads


def _fine_skins(mesh: Mesh, teeth: list[ToothField], mirrored: bool) -> Skins:
    nodes, quads = np.unique(quads_of(_visible(mesh, mirrored)), return_inverse=True)
    return Skins(
        nodes,
        quads,
        [tooth.pose for tooth in teeth],
        von_mises=np.array([tooth.von_mises[nodes] for tooth in teeth]),
        principal=np.array([tooth.principal[nodes] for tooth in teeth]),
    )


class _Piece:
    """In the frame of the worst driving tooth, with a copy for each place and mirror image."""

    def __init__(self, mesh: Mesh, skins: Skins, mirrored: bool, upright: Array) -> None:
        self._skins = skins
        self._halves = halves(mirrored)
        placed = [pose.apply(mesh.points[skins.nodes] * half) for pose in skins.poses for half in self._halves]
        self.points = np.concatenate(placed) @ upright

    def packed(self, centre: Array, reach: float, top: float) -> ViewerPiece:
        """Points in 16 bits, and stresses in 8."""
        fields = {"von_mises": self._skins.von_mises, "principal": self._skins.principal}
        return ViewerPiece(
            points=_packed(32767 * (self.points - centre) / reach, "<i2"),
            quads=_packed(self._skins.quads, "<u4"),
            copies=len(self._skins.poses) * len(self._halves),
            fields={
                name: _packed(255 * np.clip(values.repeat(len(self._halves), axis=0) / top, 0, 1), "u1")
                for name, values in fields.items()
            },
        )


def viewer_scene(model: Model, fields: list[list[ToothField]], rests: list[list[Skins]]) -> Viewer:
    """`rests` are the other sectors of each body, where it is shown whole."""
    upright, mirrored = fields[0][0].pose.rotation, model.symmetry != "none"
    pieces = {
        body.name: [
            _Piece(body.mesh, skins, mirrored, upright) for skins in (_fine_skins(body.mesh, teeth, mirrored), *rest)
        ]
        for body, teeth, rest in zip(model.bodies, fields, rests, strict=True)
    }
    everything = np.concatenate([piece.points for own in pieces.values() for piece in own])
    centre = (everything.min(axis=0) + everything.max(axis=0)) / 2
    reach = np.linalg.norm(everything - centre, axis=1).max()
    top = max(
        float(tooth.principal[body.mesh.surfaces["fillet"].nodes].max())
        for body, teeth in zip(model.bodies, fields, strict=True)
        for tooth in teeth
    )
    bodies = [
        ViewerBody(name=name, pieces=[piece.packed(centre, reach, top) for piece in own])
        for name, own in pieces.items()
    ]
    nested = all(rests) and np.allclose(model.poses[0].origin, model.poses[1].origin, atol=NESTED * reach)
    apart = APART_NESTED if nested else 0 if any(rests) else APART_TEETH
    return Viewer(bodies=bodies, top=float(f"{top:.3g}"), parting=2 if nested else 1, apart=apart)


def _packed(values: ArrayLike, kind: str) -> str:
    return base64.b64encode(np.rint(values).astype(kind).tobytes()).decode()
