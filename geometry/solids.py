"""CadQuery faces and solids of a tooth. Importing this module loads OpenCASCADE."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from io import BytesIO
from typing import NamedTuple

import numpy as np
from scipy.interpolate import BSpline, make_interp_spline

from .curves import Curve
from .errors import NoSolutionError, needs_system_libraries
from .modifications import Relief
from .numerics import Array, Interval
from .tooth import Tooth

with needs_system_libraries("cadquery"):
    import cadquery as cq

from OCP.BRepBuilderAPI import BRepBuilderAPI_MakeFace, BRepBuilderAPI_Sewing
from OCP.Geom import Geom_BSplineSurface
from OCP.gp import gp_Pnt
from OCP.TColgp import TColgp_Array2OfPnt
from OCP.TColStd import TColStd_Array1OfInteger, TColStd_Array1OfReal

# From the exact surface, in modules up to LARGEST_MODULE and the same in mm above. Contact gaps are microns.
FLANK_TOLERANCE = 5e-6
OTHER_TOLERANCE = 5e-5
LARGEST_MODULE = 10
RELIEF_TOLERANCE = 3e-4  # of its depth
SEWING_TOLERANCE = 2e-4  # mm
SAME_PLACE = 1e-6  # mm
POINT_COUNTS = (2, 3, 4, 5, 6, 7, 8, 9, 11, 13, 15, 21, 31, 45, 65, 95)  # tried in turn for each spline
DEGREE = 5


@dataclass(frozen=True)
class Patch:
    """One B-spline face of a tooth, with u in [0, 1] along the profile and v = z."""

    name: str
    span: Interval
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


class _Knots(NamedTuple):
    """As OpenCASCADE takes them."""

    values: TColStd_Array1OfReal
    repeats: TColStd_Array1OfInteger


def tooth_solid(tooth: Tooth) -> ToothSolid:
    """One tooth on its sector of rim."""
    patches = tooth_patches(tooth)
    faces = [patch.face for patch in patches]
    end_wires = [wire_of(edges_at(faces, side * tooth.face_width / 2)) for side in (-1, 1)]
    ends = [cq.Face.makeFromWires(wire) for wire in end_wires]
    return ToothSolid(tooth, sew(faces + ends, tooth.form.name), patches)


def tooth_patches(tooth: Tooth) -> tuple[Patch, ...]:
    """The faces round a sector: each curve of the outline, carried along the face."""
    patches = []
    for span in tooth.spans:
        places = _section_places(tooth, span)
        outlines = [tooth.outline(z) for z in places]
        for name in outlines[0]:
            curves = [outline[name] for outline in outlines]
            t = _profile_parameters(tooth, name, curves)
            grid = np.array([tooth.place(curve(t), z) for curve, z in zip(curves, places, strict=True)])
            face = face_through(t, places, grid)
            centre = np.array(face.positionAt(0.5, span.middle).toTuple())
            patches.append(Patch(name, span, face, centre))
    return tuple(patches)


def _in_mm(tolerance: float, tooth: Tooth) -> float:
    return tolerance * min(tooth.form.module, LARGEST_MODULE)


def _flank_tolerance(tooth: Tooth, *reliefs: Relief) -> float:
    """A slight relief would otherwise be smoothed, and with it the pressure where it starts."""
    for_reliefs = [RELIEF_TOLERANCE * relief.depth for relief in reliefs if relief]
    return min([_in_mm(FLANK_TOLERANCE, tooth), *for_reliefs])


def _section_places(tooth: Tooth, span: Interval) -> Array:
    """The z of enough sections to follow the flank and the fillet along the face."""
    t = np.linspace(0, 1, 13 if tooth.modifications.measured else 3)

    def flank_and_fillet(z: float) -> Array:
        side = tooth.profile(z).side
        return tooth.place(np.concatenate([side["flank"](t), side["fillet"](t)]), z)

    def sections(places: Array) -> Array:
        return np.array([flank_and_fillet(z) for z in places])

    return _enough_points(sections, span.start, span.end, _flank_tolerance(tooth, tooth.modifications.end_relief))


def _profile_parameters(tooth: Tooth, name: str, curves: list[Curve]) -> Array:
    """Enough to follow one curve of the outline, at the ends of its span and in the middle."""
    modifications = tooth.modifications
    if name.startswith("flank"):
        tolerance = _flank_tolerance(tooth, modifications.tip_relief, modifications.root_relief)
    else:
        tolerance = _in_mm(OTHER_TOLERANCE, tooth)
    sampled = {0, len(curves) // 2}
    if modifications.lopsided:
        sampled.add(len(curves) - 1)
    return max((_enough_points(curves[index], 0.0, 1.0, tolerance) for index in sampled), key=len)


def _enough_points(function: Callable[[Array], Array], start: float, end: float, tolerance: float) -> Array:
    """The fewest parameters at which a spline through `function` stays within the tolerance."""
    for count in POINT_COUNTS:
        even = np.linspace(0, 1, count)
        closer_at_ends = (1 - np.cos(np.pi * even)) / 2
        at = start + (end - start) * (even + closer_at_ends) / 2
        between = (at[1:] + at[:-1]) / 2
        spline = _spline(at, function(at))
        if np.abs(spline(between) - function(between)).max() < tolerance:
            break
    return at


def _spline(at: Array, values: Array) -> BSpline:
    return make_interp_spline(at, values, k=min(DEGREE, len(at) - 1))


def face_through(t: Array, places: Array, grid: Array) -> cq.Face:
    """The B-spline face through points (place, t, xyz)."""
    return cq.Face(BRepBuilderAPI_MakeFace(_surface(t, places, grid), 1e-7).Face())


def _surface(t: Array, places: Array, grid: Array) -> Geom_BSplineSurface:
    along = _spline(places, grid)
    across = _spline(t, along.c.swapaxes(0, 1))
    poles = TColgp_Array2OfPnt(1, len(t), 1, len(places))
    for i, j in np.ndindex(len(t), len(places)):
        poles.SetValue(i + 1, j + 1, gp_Pnt(*across.c[i, j]))
    u = _knots(across)
    v = _knots(along)
    return Geom_BSplineSurface(poles, u.values, v.values, u.repeats, v.repeats, across.k, along.k)


def _knots(spline: BSpline) -> _Knots:
    values, repeats = np.unique(spline.t, return_counts=True)
    knots = _Knots(TColStd_Array1OfReal(1, len(values)), TColStd_Array1OfInteger(1, len(values)))
    for index, (value, count) in enumerate(zip(values, repeats, strict=True), start=1):
        knots.values.SetValue(index, float(value))
        knots.repeats.SetValue(index, int(count))
    return knots


def edges_at(faces: Iterable[cq.Face], z: float) -> list[cq.Edge]:
    """The edges of these faces whose ends lie in the plane at z."""
    edges = (edge for face in faces for edge in face.Edges())
    return [edge for edge in edges if all(abs(vertex.Z - z) < SAME_PLACE for vertex in edge.Vertices())]


def wire_of(edges: list[cq.Edge]) -> cq.Wire:
    (wire,) = cq.Wire.combine(edges, SEWING_TOLERANCE)
    return wire


def sew(faces: Iterable[cq.Face], name: str) -> cq.Solid:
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
