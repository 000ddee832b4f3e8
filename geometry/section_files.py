"""Half a part's axial section from a DXF outline or a STEP solid of revolution, as [z, radius] in mm."""

import math
from collections import Counter
from contextlib import redirect_stdout
from io import StringIO
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from .errors import InputError
from .half_section import FEWEST_CORNERS, corners_only, revolved_volume
from .numerics import Array

if TYPE_CHECKING:
    from cadquery import Face, Solid

LARGEST_FILE = 20_000_000  # bytes
MOST_CURVES = 2000
FACET = math.radians(22.5)  # an arc becomes straight lines that turn by at most so much
SAMPLES = np.linspace(0, 1, 65)
JOINED = 1e-5  # of the outline's size, within which two ends meet
ROUND_ENOUGH = 0.005  # of the volume

Joints = dict[int, tuple[int, int]]  # for each curve's number, the numbers of the joints at its start and its end


class _HalfPlane(NamedTuple):
    """Through a solid's axis."""

    origin: Array  # on the axis, level with the solid's centre
    axes: Array  # unit vectors along the axis and outwards


def read_half_section(path: Path, key: str) -> list[list[float]]:
    readers = {".dxf": _dxf_curves, ".step": _step_curves, ".stp": _step_curves}
    if path.suffix.lower() not in readers:
        raise InputError(f"{key}: give points [z, radius], or a .dxf or .step file, not {path.name!r}.")
    if not path.is_file() or path.stat().st_size > LARGEST_FILE:
        raise InputError(f"{key}: {path} is missing, or over {LARGEST_FILE // 10**6} MB. It is sought beside the case.")
    try:
        curves = readers[path.suffix.lower()](path)
        outline = _outline([_faceted(curve) for curve in curves])
        return [[float(z), float(radius)] for z, radius in outline.round(6)]
    except InputError as error:
        raise InputError(f"{key}: {path.name} {error}") from None


def _faceted(curve: Array) -> Array:
    steps = np.diff(curve, axis=0)
    directions = np.unwrap(np.arctan2(steps[:, 1], steps[:, 0]))
    turned = np.abs(np.diff(directions)).sum()
    facets = math.ceil(turned / FACET + 1e-9)
    kept = np.linspace(0, len(curve) - 1, facets + 1).round().astype(int)
    return np.asarray(curve[kept])


def _outline(curves: list[Array]) -> Array:
    """The one closed loop. Loose lines, such as a centre line, are left out."""
    if not 0 < len(curves) <= MOST_CURVES:
        raise InputError(f"must hold one outline of at most {MOST_CURVES} lines and arcs, above the axis.")
    joints = _without_loose_ends(_joints_of(curves))
    pieces = _chained(curves, joints)
    is_one_loop = set(_uses(joints).values()) == {2} and len(pieces) == len(joints)
    if not is_one_loop or sum(map(len, pieces)) < FEWEST_CORNERS:
        raise InputError("must hold one closed outline above the axis. Close its gaps, and remove all other outlines.")
    return corners_only(np.concatenate(pieces))


def _joints_of(curves: list[Array]) -> Joints:
    """Ends that meet share the number of the first of them."""
    ends = np.array([curve[[0, -1]] for curve in curves]).reshape(-1, 2)
    size = np.ptp(ends, axis=0).max()
    meets = np.linalg.norm(ends[:, None] - ends, axis=-1) <= JOINED * size
    numbers = meets.argmax(axis=1).reshape(-1, 2).tolist()
    return {curve: (start, end) for curve, (start, end) in enumerate(numbers)}


def _uses(joints: Joints) -> Counter[int]:
    """How many ends meet at each joint."""
    return Counter(joint for both in joints.values() for joint in both)


def _without_loose_ends(joints: Joints) -> Joints:
    while True:
        uses = _uses(joints)
        joined = {number: (start, end) for number, (start, end) in joints.items() if min(uses[start], uses[end]) > 1}
        if len(joined) == len(joints):
            return joints
        joints = joined


def _chained(curves: list[Array], joints: Joints) -> list[Array]:
    """The curves that follow one another from the first joint, all in one direction and without their last points."""
    left = dict(joints)
    pieces = []
    at = min(_uses(joints), default=None)
    while following := [number for number, both in left.items() if at in both]:
        number = following[0]
        start, end = left.pop(number)
        forwards = start == at
        curve = curves[number] if forwards else curves[number][::-1]
        pieces.append(curve[:-1])
        at = end if forwards else start
    return pieces


def _dxf_curves(path: Path) -> list[Array]:
    """x runs along the axis and y is the radius."""
    import ezdxf.path
    from ezdxf import units
    from ezdxf.entities.lwpolyline import LWPolyline
    from ezdxf.entities.polyline import Polyline
    from ezdxf.filemanagement import readfile
    from ezdxf.lldxf.const import DXFError

    try:
        document = readfile(path)
    except (OSError, DXFError, ValueError, StopIteration):
        raise InputError("cannot be read as DXF. Save it again from your CAD program.") from None
    scale = 1.0
    if document.units:
        scale = units.conversion_factor(units.InsertUnits(document.units), units.InsertUnits.Millimeters)
    curves = []
    for entity in document.modelspace().query("LINE ARC SPLINE ELLIPSE LWPOLYLINE POLYLINE"):
        pieces = entity.virtual_entities() if isinstance(entity, LWPolyline | Polyline) else [entity]
        for piece in pieces:
            samples = ezdxf.path.make_path(piece).approximate(len(SAMPLES))
            points = scale * np.array([(sample.x, sample.y) for sample in samples])
            has_length = points.size and np.ptp(points, axis=0).any()
            if has_length and points[:, 1].min() > -1e-9:  # and lies above the axis
                curves.append(points)
    return curves


def _step_curves(path: Path) -> list[Array]:
    solid = _read_solid(path)
    curves = _cut_by(_half_plane_of(solid), solid)
    volume = revolved_volume(_outline(curves)[:, ::-1])
    if abs(volume / solid.Volume() - 1) > ROUND_ENOUGH:
        raise InputError("is no solid of revolution. Export the turned blank, without teeth, holes or keyways.")
    return curves


def _read_solid(path: Path) -> "Solid":
    from .solids import cq

    try:
        with redirect_stdout(StringIO()):
            shapes = cq.importers.importStep(str(path)).vals()
            solids = [solid for shape in shapes if isinstance(shape, cq.Shape) for solid in shape.Solids()]
    except ValueError:
        raise InputError("cannot be read as STEP. Save it again from your CAD program.") from None
    if len(solids) != 1 or not _cylinders(solids[0]):
        raise InputError("must hold one turned solid. Export the blank alone.")
    return solids[0]


def _cylinders(solid: "Solid") -> list["Face"]:
    return [face for face in solid.Faces() if face.geomType() == "CYLINDER"]


def _half_plane_of(solid: "Solid") -> _HalfPlane:
    """The axis is that of the largest cylinder."""
    from OCP.BRepAdaptor import BRepAdaptor_Surface

    largest = max(_cylinders(solid), key=lambda face: face.Area())
    axis = BRepAdaptor_Surface(largest.wrapped).Cylinder().Axis()
    along = np.array(axis.Direction().Coord())
    along *= np.sign(along[np.abs(along).argmax()])
    outward = np.cross(along, np.eye(3)[np.abs(along).argmin()] + 0.3)  # off the seams
    on_axis = np.array(axis.Location().Coord())
    to_centre = np.array(solid.Center().toTuple()) - on_axis
    return _HalfPlane(
        origin=on_axis + (to_centre @ along) * along,
        axes=np.array([along, outward / np.linalg.norm(outward)]),
    )


def _cut_by(plane: _HalfPlane, solid: "Solid") -> list[Array]:
    """The edges of the solid's section, as points (z, radius)."""
    from .solids import cq

    size = 2 * solid.BoundingBox().DiagonalLength
    corners = plane.origin + size * np.array([(-1, 0), (1, 0), (1, 1), (-1, 1)]) @ plane.axes
    border = cq.Wire.makePolygon([tuple(corner) for corner in corners], close=True)
    curves = []
    for edge in solid.intersect(cq.Face.makeFromWires(border)).Edges():
        points = np.array([point.toTuple() for point in edge.positions(SAMPLES)])
        curves.append((points - plane.origin) @ plane.axes.T)
    return curves
