"""CadQuery solids of whole parts. The flanks are the very surfaces that the FE mesh is made on."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from .blanks import Blank, seat_radius
from .curves import ENDS
from .numerics import Array, polar, turn
from .solids import cq, edges_at, sew, tooth_patches, wire_of
from .tooth import Tooth

# isort: split
from OCP.BRepAdaptor import BRepAdaptor_Curve
from OCP.BRepBuilderAPI import BRepBuilderAPI_MakeFace
from OCP.BRepGProp import BRepGProp
from OCP.BRepPrimAPI import BRepPrimAPI_MakePrism
from OCP.gp import gp, gp_Dir, gp_Pln, gp_Pnt
from OCP.GProp import GProp_GProps
from OCP.TopAbs import TopAbs_REVERSED


@dataclass(frozen=True)
class Band:
    """Teeth or threads that replace a cylinder of a turned body."""

    faces: list[Any]  # of one pitch, round z = 0
    count: int
    radius: float  # of the cylinder
    width: float
    middle: float = 0.0


def part_solid(blank: Blank, band: Band | None = None) -> Any:
    """The turned body is cut first. Teeth then replace one of its cylinders, with no Boolean operation."""
    contour = cq.Wire.makePolygon([(radius, 0, z) for radius, z in blank.contour], close=True)
    solid = cq.Solid.revolve(cq.Face.makeFromWires(contour), 360, (0, 0, 0), (0, 0, 1))
    (start, end), bore, cuts = blank.extent, blank.bore, []
    if blank.holes:
        places = polar(blank.holes.circle / 2, 2 * np.pi * np.arange(blank.holes.count) / blank.holes.count)
        cuts += [cq.Solid.makeCylinder(blank.holes.diameter / 2, end - start + 2, (x, y, start - 1)) for x, y in places]
    if bore and bore.keyway:
        width, depth = bore.keyway
        cuts.append(cq.Solid.makeBox(width, bore.diameter / 2 + depth, end - start + 2, (-width / 2, 0, start - 1)))
    if cuts:
        solid = solid.cut(*cuts)
    if blank.across_flats:
        prism = (
            cq.Workplane(origin=(0, 0, start - 1))
            .polygon(6, blank.across_flats, circumscribed=True)
            .extrude(end - start + 2)
        )
        solid = solid.intersect(prism.val())
    bands = [band] if band else []
    if tooth := blank.tooth:
        bands += _tooth_bands(tooth)
    if bore and bore.spline:
        faces = _tooth_faces(Tooth(bore.spline, end - start, 2 * bore.spline.root_diameter))
        bands.append(Band(faces, bore.spline.count, bore.diameter / 2, end - start, (start + end) / 2))
    return _with_teeth(solid.Faces(), bands, blank.name) if bands else solid.Solids()[0]


def _tooth_bands(tooth: Tooth) -> list[Band]:
    faces = _tooth_faces(tooth)
    if not tooth.helix_gap:
        return [Band(faces, tooth.form.count, seat_radius(tooth), tooth.face_width)]
    bands = []
    for side, (start, end) in zip((-1, 1), tooth.bands, strict=True):
        to_middle = cq.Location((0, 0, -side * tooth.face_width / 4))
        own = [face.moved(to_middle) for face in faces if side * face.Center().z > 0]
        bands.append(Band(own, tooth.form.count, seat_radius(tooth), end - start, (start + end) / 2))
    return bands


def _with_teeth(faces: list[Any], bands: list[Band], name: str) -> Any:
    teeth, replaced = [], []
    for band in bands:
        places = [cq.Location((0, 0, band.middle), (0, 0, 1), 360 * index / band.count) for index in range(band.count)]
        teeth += [face.moved(place) for place in places for face in band.faces]
        for z in band.width * (ENDS - 0.5):
            edges = edges_at(band.faces, z)
            replaced.append(
                (band.radius, band.middle + z, wire_of([edge.moved(place) for place in places for edge in edges]))
            )

    def replacement(wire: Any) -> Any:
        edges = wire.Edges()
        if all(edge.geomType() == "CIRCLE" for edge in edges):
            place = (edges[0].radius(), edges[0].arcCenter().z)
            return next(
                (new for radius, z, new in replaced if np.allclose(place, (radius, z), rtol=0, atol=1e-6)), wire
            )
        return wire

    kept = []
    for face in faces:
        if face.geomType() == "PLANE":
            old = [face.outerWire(), *face.innerWires()]
            new = [replacement(wire) for wire in old]
            kept.append(face if all(a is b for a, b in zip(old, new, strict=True)) else _plane_face(new))
        elif not _is_seat(face, bands):
            kept.append(face)
    return sew(kept + teeth, name)


def _plane_face(wires: list[Any]) -> Any:
    """The first wire is the outer one. CadQuery's own builder checks every edge against every other."""
    plane = gp_Pln(gp_Pnt(0, 0, wires[0].Vertices()[0].Z), gp_Dir(0, 0, 1))
    builder = BRepBuilderAPI_MakeFace(plane)
    for index, wire in enumerate(wires):
        anticlockwise = _turns_anticlockwise(wire)
        builder.Add(wire.wrapped if anticlockwise == (index == 0) else cq.Shape.cast(wire.wrapped.Reversed()).wrapped)
    return cq.Face(builder.Face())


def _turns_anticlockwise(wire: Any) -> bool:
    area = 0.0
    for edge in wire.Edges():
        curve = BRepAdaptor_Curve(edge.wrapped)
        x, y, _ = np.array(
            [curve.Value(t).Coord() for t in np.linspace(curve.FirstParameter(), curve.LastParameter(), 5)]
        ).T
        area += (x[:-1] @ y[1:] - y[:-1] @ x[1:]) * (-1 if edge.wrapped.Orientation() == TopAbs_REVERSED else 1)
    return area > 0


def _is_seat(face: Any, bands: list[Band]) -> bool:
    corners = np.array([vertex.toTuple() for vertex in face.Vertices()])
    return any(
        np.allclose(np.hypot(corners[:, 0], corners[:, 1]), band.radius, rtol=0, atol=1e-6)
        and np.allclose(np.abs(corners[:, 2] - band.middle), band.width / 2, rtol=0, atol=1e-6)
        for band in bands
    )


def _tooth_faces(tooth: Tooth) -> list[Any]:
    """The faces of one pitch. Straight teeth get true cylinders on tip and root, for CAD mates."""
    straight = tooth.uniform and not tooth.form.helix_angle
    left_out = ("cut", "rim", "root", "tip") if straight else ("cut", "rim")
    faces = [patch.face for patch in tooth_patches(tooth) if not patch.name.startswith(left_out)]
    if straight:
        profile = tooth.mid_profile
        faces.append(_cylinder(profile.tip(np.array([0, 0.5, 1])), tooth.face_width))
        if "root" in profile.side:
            middle, near = profile.side["root"](ENDS)
            faces.append(
                _cylinder(np.array([near, middle, turn(near * (-1, 1), tooth.form.pitch_angle)]), tooth.face_width)
            )
    return faces


def _cylinder(points: Array, width: float) -> Any:
    arc = cq.Edge.makeThreePointArc(*((x, y, -width / 2) for x, y in points))
    return cq.Shape.cast(BRepPrimAPI_MakePrism(arc.wrapped, cq.Vector(0, 0, width).wrapped).Shape())


def mass_properties(solid: Any, density: float) -> tuple[float, float, float]:
    """Volume in mm³, mass in kg, and moment of inertia about the z axis in kg m²."""
    properties = GProp_GProps()
    BRepGProp.VolumeProperties_s(solid.wrapped, properties)
    return (
        properties.Mass(),
        properties.Mass() * density * 1e-9,
        properties.MomentOfInertia(gp.OZ_s()) * density * 1e-15,
    )
