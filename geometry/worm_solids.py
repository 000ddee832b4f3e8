"""CadQuery solids of a worm and its wheel, each about its own z axis."""

import math
from itertools import pairwise

import numpy as np

from .blanks import disc
from .errors import InputError
from .numerics import Array, Polar, in_space
from .parts import Band, part_solid
from .solids import cq, face_through
from .worm import WormPair

WIDEST_THROAT = 0.98  # of the face; beside a wider one the turned outside is left out
WIDEST_SPACE = 0.99  # of the pitch; beyond it the wheel's teeth count as pointed
LEAST_TOOTH_DEPTH = 0.05  # modules
_T = np.linspace(0, 1, 13)
_FLANK_T = np.linspace(0, 1, 25)  # on the wheel


def worm_solid(pair: WormPair, name: str, bore: float) -> cq.Solid:
    """A thread is centred on +y at z = 0. Quarter turns of face are repeated, so that any length stays exact."""
    quarter_turn = abs(pair.advance) * math.pi / 2
    pieces = math.ceil(pair.length / quarter_turn)
    places = -pair.length / 2 + _T * pair.length / pieces
    twist = places[:, None] / pair.advance
    first_piece = [_face(_T, curve.radius, curve.angle - twist, places) for curve in _thread_section(pair)]
    faces = []
    for z in pair.length / pieces * np.arange(pieces):
        screwed = cq.Location((0, 0, z), (0, 0, 1), math.degrees(z / pair.advance))
        faces += [face.moved(screwed) for face in first_piece]
    core = disc(name, pair.worm_root_diameter, pair.length, bore)
    return part_solid(core, Band(faces, pair.starts, pair.worm_root_diameter / 2, pair.length))


def _thread_section(pair: WormPair) -> list[Polar]:
    """The curves of one thread in the plane z = 0: a flank, the tip, the other flank and the root."""
    root = pair.worm_root_diameter / 2
    tip = pair.worm_tip_diameter / 2
    pitch = 2 * math.pi / pair.starts
    radii = root + _T * (tip - root)
    half_angles = pair.half_thread(radii) / abs(pair.advance)
    at_root = half_angles[0]
    at_tip = half_angles[-1]
    return [
        Polar(radii, half_angles),
        Polar(np.full_like(_T, tip), at_tip * (1 - 2 * _T)),
        Polar(radii, -half_angles),
        Polar(np.full_like(_T, root), at_root + _T * (pitch - 2 * at_root)),
    ]


def wheel_solid(pair: WormPair, name: str, bore: float) -> cq.Solid:
    """A space is centred on +y in mid-face. The throat meets the turned outside in an edge on either side."""
    half = pair.wheel_width / 2
    worm_axis_to_outside = pair.centre_distance - pair.wheel_outside_diameter / 2
    edge = math.sqrt(pair.throat_radius**2 - worm_axis_to_outside**2)
    breaks = [-half, -edge, edge, half] if edge < WIDEST_THROAT * half else [-half, half]
    faces = []
    for start, end in pairwise(breaks):
        faces += _wheel_faces(pair, name, start + _T * (end - start))
    core = disc(name, pair.wheel_root_diameter, pair.wheel_width, bore)
    return part_solid(core, Band(faces, pair.wheel_count, pair.wheel_root_diameter / 2, pair.wheel_width))


def _wheel_faces(pair: WormPair, name: str, places: Array) -> list[cq.Face]:
    """Both flanks of a space, its bottom and a tip land, over the z in `places`."""
    pitch = 2 * math.pi / pair.wheel_count
    root, tip = np.array([pair.wheel_radii(z) for z in places]).T
    radii = root[:, None] + np.outer(tip - root, _FLANK_T**2)  # the fillet turns fastest at the root
    spaces = [pair.space_angles(z, row) for z, row in zip(places, radii, strict=True)]
    low = np.array([space.low for space in spaces])
    high = np.array([space.high for space in spaces])
    if np.any(high - low > WIDEST_SPACE * pitch) or np.any(tip - root < LEAST_TOOTH_DEPTH * pair.module):
        raise InputError(
            f"{name}: its teeth come to a point, or run out at the sides. Narrow the face or use less shift."
        )
    bottom = low[:, :1] + (high - low)[:, :1] * _T
    land = high[:, -1:] + (pitch + low - high)[:, -1:] * _T
    return [
        _face(_FLANK_T, radii, low, places),
        _face(_FLANK_T, radii, high, places),
        _face(_T, root[:, None], bottom, places),
        _face(_T, tip[:, None], land, places),
    ]


def _face(t: Array, radii: Array, angles: Array, places: Array) -> cq.Face:
    """Radii and angles are (place, t)."""
    return face_through(t, places, in_space(radii, angles, places[:, None]))
