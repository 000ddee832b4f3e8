"""CadQuery faces and solids of a tooth. Importing this module loads OpenCASCADE."""

from collections.abc import Iterable
from dataclasses import dataclass
from io import BytesIO
from typing import Any

import numpy as np
from scipy.interpolate import make_interp_spline

from .errors import NoSolutionError, needs_system_libraries
from .modifications import Relief
from .numerics import Array
from .tooth import Tooth

with needs_system_libraries("cadquery"):
    import cadquery as cq

from OCP.BRepBuilderAPI import BRepBuilderAPI_MakeFace, BRepBuilderAPI_Sewing
from OCP.Geom import Geom_BSplineSurface
from OCP.gp import gp_Pnt
from OCP.TColgp import TColgp_Array2OfPnt
from OCP.TColStd import TColStd_Array1OfInteger, TColStd_Array1OfReal

# From the exact surface, in modules up to module 10 and the same in mm above. Contact gaps are microns.
FLANK_TOLERANCE = 5e-6
OTHER_TOLERANCE = 5e-5
RELIEF_TOLERANCE = 3e-4  # of its depth
SEWING_TOLERANCE = 2e-4
POINT_COUNTS = (2, 3, 4, 5, 6, 7, 8, 9, 11, 13, 15, 21, 31, 45, 65, 95)
DEGREE = 5


@dataclass(frozen=True)
class Patch:
    """One B-spline face of a tooth, with u in [0, 1] along the profile and v = z."""

    name: str
    span: tuple[float, float]
    face: cq.Face
    centre: Array  # the point in the middle of its parameter range, by which a mesher finds it again


@dataclass(frozen=True)
class ToothSolid:
    tooth: Tooth
    solid: cq.Solid
    patches: tuple[Patch, ...]

    def brep(self) -> bytes:
        stream = BytesIO()
        self.solid.exportBrep(stream)
        return stream.getvalue()


def tooth_solid(tooth: Tooth) -> ToothSolid:
    """One tooth on its sector of rim."""
    patches = tooth_patches(tooth)
    faces = [patch.face for patch in patches]
    ends = [cq.Face.makeFromWires(wire_of(edges_at(faces, side * tooth.face_width / 2))) for side in (-1, 1)]
    return ToothSolid(tooth, sew(faces + ends, tooth.form.name), patches)


def tooth_patches(tooth: Tooth) -> tuple[Patch, ...]:
    """The faces round a sector: each curve of the outline, carried along the face."""
    patches = []
    for span in tooth.spans:
        places = _sections(tooth, span)
        outlines = [tooth.outline(z) for z in places]
        for name in outlines[0]:
            tolerance = OTHER_TOLERANCE * min(tooth.form.module, 10)
            if name.startswith("flank"):
                tolerance = _flank_tolerance(tooth, tooth.modifications.tip_relief, tooth.modifications.root_relief)
            sampled = {0, len(places) // 2, len(places) - 1} if tooth.modifications.lopsided else {0, len(places) // 2}
            t = max((_enough_points(outlines[index][name], 0.0, 1.0, tolerance) for index in sampled), key=len)
            grid = np.array([tooth.place(outline[name](t), z) for outline, z in zip(outlines, places, strict=True)])
            face = face_through(t, places, grid)
            patches.append(Patch(name, span, face, np.array(face.positionAt(0.5, sum(span) / 2).toTuple())))
    return tuple(patches)


def _flank_tolerance(tooth: Tooth, *reliefs: Relief) -> float:
    """A slight relief would otherwise be smoothed, and with it the pressure where it starts."""
    for_reliefs = [RELIEF_TOLERANCE * relief.depth for relief in reliefs if relief]
    return min([FLANK_TOLERANCE * min(tooth.form.module, 10), *for_reliefs])


def _sections(tooth: Tooth, span: tuple[float, float]) -> Array:
    t = np.linspace(0, 1, 13 if tooth.modifications.measured else 3)

    def flank_and_root(places: Array) -> Array:
        sides = [(tooth.profile(z).side, z) for z in places]
        return np.array([tooth.place(np.concatenate([side["flank"](t), side["fillet"](t)]), z) for side, z in sides])

    return _enough_points(flank_and_root, *span, _flank_tolerance(tooth, tooth.modifications.end_relief))


def _enough_points(function: Any, start: float, end: float, tolerance: float) -> Array:
    """The fewest parameters at which a spline through `function` stays within the tolerance."""
    for count in POINT_COUNTS:
        even = np.linspace(0, 1, count)
        at = start + (end - start) * (even + (1 - np.cos(np.pi * even)) / 2) / 2  # closer towards the ends
        between = (at[1:] + at[:-1]) / 2
        if np.abs(_spline(at, function(at))(between) - function(between)).max() < tolerance:
            break
    return at


def _spline(at: Array, values: Array) -> Any:
    return make_interp_spline(at, values, k=min(DEGREE, len(at) - 1))


def face_through(t: Array, places: Array, grid: Array) -> Any:
    """The B-spline face through points (place, t, xyz)."""
    return cq.Face(BRepBuilderAPI_MakeFace(_surface(t, places, grid), 1e-7).Face())


def _surface(t: Array, places: Array, grid: Array) -> Any:
    along = _spline(places, grid)
    across = _spline(t, along.c.swapaxes(0, 1))
    poles = TColgp_Array2OfPnt(1, len(t), 1, len(places))
    for i, j in np.ndindex(len(t), len(places)):
        poles.SetValue(i + 1, j + 1, gp_Pnt(*across.c[i, j]))
    (u_knots, u_repeats), (v_knots, v_repeats) = _knots(across.t), _knots(along.t)
    return Geom_BSplineSurface(poles, u_knots, v_knots, u_repeats, v_repeats, across.k, along.k)


def _knots(knots: Array) -> tuple[Any, Any]:
    distinct, repeats = np.unique(knots, return_counts=True)
    values, counts = TColStd_Array1OfReal(1, len(distinct)), TColStd_Array1OfInteger(1, len(distinct))
    for index, (value, count) in enumerate(zip(distinct, repeats, strict=True), start=1):
        values.SetValue(index, float(value))
        counts.SetValue(index, int(count))
    return values, counts


def edges_at(faces: Iterable[Any], z: float) -> list[Any]:
    """The edges of these faces whose ends lie in the plane at z."""
    edges = (edge for face in faces for edge in face.Edges())
    return [edge for edge in edges if all(abs(vertex.Z - z) < 1e-6 for vertex in edge.Vertices())]


def wire_of(edges: list[Any]) -> Any:
    (wire,) = cq.Wire.combine(edges, SEWING_TOLERANCE)
    return wire


def sew(faces: Iterable[Any], name: str) -> Any:
    """A closed solid from its faces. No Boolean operation is involved, so time grows linearly with the faces."""
    sewing = BRepBuilderAPI_Sewing(SEWING_TOLERANCE)
    for face in faces:
        sewing.Add(face.wrapped)
    sewing.Perform()
    shells = cq.Shape.cast(sewing.SewedShape()).Shells()
    if sewing.NbFreeEdges() or len(shells) != 1:
        raise NoSolutionError(
            f"The {name}'s faces do not close into a solid. Change root_radius or the chamfer a little."
        )
    return cq.Solid.makeSolid(shells[0])
