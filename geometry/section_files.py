"""Half a part's axial section from a DXF outline or a STEP solid of revolution, as [z, radius] in mm."""

import math
from collections import Counter
from contextlib import redirect_stdout
from io import StringIO
from pathlib import Path

import numpy as np

from .errors import InputError
from .half_section import corners_only, edges_of
from .numerics import Array

LARGEST_FILE = 20_000_000
MOST_CURVES = 2000
FACET = math.radians(22.5)  # an arc becomes straight lines that turn by at most so much
SAMPLES = np.linspace(0, 1, 65)
JOINED = 1e-5  # of the outline's size, within which two ends meet
ROUND_ENOUGH = 0.005  # of the volume


def read_half_section(path: Path, key: str) -> list[list[float]]:
    readers = {".dxf": _dxf_curves, ".step": _step_curves, ".stp": _step_curves}
    if path.suffix.lower() not in readers:
        raise InputError(f"{key}: give points [z, radius], or a .dxf or .step file, not {path.name!r}.")
    if not path.is_file() or path.stat().st_size > LARGEST_FILE:
        raise InputError(f"{key}: {path} is missing, or over {LARGEST_FILE // 10**6} MB. It is sought beside the case.")
    try:
        curves = readers[path.suffix.lower()](path)
        return [[float(z), float(radius)] for z, radius in _outline([_faceted(curve) for curve in curves]).round(6)]
    except InputError as error:
        raise InputError(f"{key}: {path.name} {error}") from None


def _faceted(curve: Array) -> Array:
    steps = np.diff(curve, axis=0)
    turned = np.abs(np.diff(np.unwrap(np.arctan2(steps[:, 1], steps[:, 0])))).sum()
    return np.asarray(curve[np.linspace(0, len(curve) - 1, math.ceil(turned / FACET + 1e-9) + 1).round().astype(int)])


def _outline(curves: list[Array]) -> Array:
    """The one closed loop. Loose lines, such as a centre line, are left out."""
    if not 0 < len(curves) <= MOST_CURVES:
        raise InputError(f"must hold one outline of at most {MOST_CURVES} lines and arcs, above the axis.")
    ends = np.array([curve[[0, -1]] for curve in curves]).reshape(-1, 2)
    meets = np.linalg.norm(ends[:, None] - ends, axis=-1) <= JOINED * np.ptp(ends, axis=0).max()
    joints = dict(enumerate(meets.argmax(axis=1).reshape(-1, 2).tolist()))
    while True:
        uses = Counter(joint for both in joints.values() for joint in both)
        loose = [number for number, both in joints.items() if min(uses[joint] for joint in both) < 2]
        if not loose:
            break
        joints = {number: both for number, both in joints.items() if number not in loose}
    pieces = []
    at = min(uses, default=None)
    while found := [number for number, both in joints.items() if at in both]:
        start, end = joints.pop(found[0])
        pieces.append(curves[found[0]][:-1] if start == at else curves[found[0]][:0:-1])
        at = end if start == at else start
    if joints or set(uses.values()) != {2} or sum(map(len, pieces)) < 4:
        raise InputError("must hold one closed outline above the axis. Close its gaps, and remove all other outlines.")
    return corners_only(np.concatenate(pieces))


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
    scale = (
        units.conversion_factor(units.InsertUnits(document.units), units.InsertUnits.Millimeters)
        if document.units
        else 1.0
    )
    curves = []
    for entity in document.modelspace().query("LINE ARC SPLINE ELLIPSE LWPOLYLINE POLYLINE"):
        for piece in entity.virtual_entities() if isinstance(entity, LWPolyline | Polyline) else [entity]:
            points = scale * np.array([(at.x, at.y) for at in ezdxf.path.make_path(piece).approximate(len(SAMPLES))])
            if points.size and np.ptp(points, axis=0).any() and points[:, 1].min() > -1e-9:
                curves.append(points)
    return curves


def _step_curves(path: Path) -> list[Array]:
    from .solids import cq

    # isort: split
    from OCP.BRepAdaptor import BRepAdaptor_Surface

    try:
        with redirect_stdout(StringIO()):
            solids = [solid for shape in cq.importers.importStep(str(path)).vals() for solid in cq.Shape.Solids(shape)]  # type: ignore[arg-type]
    except ValueError:
        raise InputError("cannot be read as STEP. Save it again from your CAD program.") from None
    cylinders = [face for solid in solids for face in solid.Faces() if face.geomType() == "CYLINDER"]
    if len(solids) != 1 or not cylinders:
        raise InputError("must hold one turned solid. Export the blank alone.")
    axis = BRepAdaptor_Surface(max(cylinders, key=lambda face: face.Area()).wrapped).Cylinder().Axis()
    origin, along = np.array(axis.Location().Coord()), np.array(axis.Direction().Coord())
    along *= np.sign(along[np.abs(along).argmax()])
    outward = np.cross(along, np.eye(3)[np.abs(along).argmin()] + 0.3)  # off the seams
    frame = np.array([along, outward / np.linalg.norm(outward)])
    origin += (np.array(solids[0].Center().toTuple()) - origin) @ along * along
    size = 2 * solids[0].BoundingBox().DiagonalLength
    corners = origin + size * np.array([(-1, 0), (1, 0), (1, 1), (-1, 1)]) @ frame
    half_plane = cq.Face.makeFromWires(cq.Wire.makePolygon([tuple(corner) for corner in corners], close=True))
    curves = [
        (np.array([point.toTuple() for point in edge.positions(SAMPLES)]) - origin) @ frame.T
        for edge in solids[0].intersect(half_plane).Edges()
    ]
    outline = _outline(curves)
    (steps, rises), radii = edges_of(outline).T, outline[:, 1]
    volume = math.pi * abs(steps @ (radii**2 + radii * rises + rises**2 / 3))
    if abs(volume / solids[0].Volume() - 1) > ROUND_ENOUGH:
        raise InputError("is no solid of revolution. Export the turned blank, without teeth, holes or keyways.")
    return curves
