"""CadQuery solids of a worm and its wheel, each about its own z axis."""

import math
from itertools import pairwise
from typing import Any

import numpy as np

from .blanks import disc
from .errors import InputError
from .numerics import Array, polar
from .parts import Band, part_solid
from .solids import cq, face_through
from .worm import WormPair

_T = np.linspace(0, 1, 13)


def _grid(radii: Array, angles: Array, places: Array) -> Array:
    points = polar(radii, angles)
    return np.concatenate([points, np.broadcast_to(places[:, None, None], (*points.shape[:2], 1))], axis=-1)


def worm_solid(pair: WormPair, name: str, bore: float) -> Any:
    """A thread is centred on +y at z = 0. Quarter turns of face are repeated, so that any length stays exact."""
    root, tip, lead = pair.worm_root_diameter / 2, pair.worm_tip_diameter / 2, abs(pair.advance)
    pieces = math.ceil(pair.length / (lead * math.pi / 2))
    places = -pair.length / 2 + _T * pair.length / pieces
    flank = root + _T * (tip - root)
    half, pitch = pair.half_thread(flank) / lead, 2 * math.pi / pair.starts
    curves = (
        (flank, half),
        (tip + 0 * _T, half[-1] * (1 - 2 * _T)),
        (flank, -half),
        (root + 0 * _T, half[0] + _T * (pitch - 2 * half[0])),
    )
    faces = [
        face_through(_T, places, _grid(radii, angles - places[:, None] / pair.advance, places))
        for radii, angles in curves
    ]
    steps = pair.length / pieces * np.arange(pieces)
    screwed = [
        face.moved(cq.Location((0, 0, z), (0, 0, 1), math.degrees(z / pair.advance))) for z in steps for face in faces
    ]
    return part_solid(disc(name, 2 * root, pair.length, bore), Band(screwed, pair.starts, root, pair.length))


def wheel_solid(pair: WormPair, name: str, bore: float) -> Any:
    """A space is centred on +y in mid-face. The throat meets the turned outside in an edge on either side."""
    half, throat = pair.wheel_width / 2, pair.centre_distance - pair.wheel_tip_diameter / 2
    edge = math.sqrt(throat**2 - (pair.centre_distance - pair.wheel_outside_diameter / 2) ** 2)
    breaks = [-half, -edge, edge, half] if edge < 0.98 * half else [-half, half]
    t, pitch, faces = np.linspace(0, 1, 25), 2 * math.pi / pair.wheel_count, []
    for start, end in pairwise(breaks):
        places = start + _T * (end - start)
        root, tip = np.array([pair.wheel_radii(z) for z in places]).T
        radii = root[:, None] + np.outer(tip - root, t**2)  # the fillet turns fastest at the root
        low, high = np.array([pair.space_angles(z, row) for z, row in zip(places, radii, strict=True)]).swapaxes(0, 1)
        if np.any(high - low > 0.99 * pitch) or np.any(tip - root < 0.05 * pair.module):
            raise InputError(
                f"{name}: its teeth come to a point, or run out at the sides. Narrow the face or use less shift."
            )
        bottom = low[:, :1] + (high - low)[:, :1] * _T
        land = high[:, -1:] + (pitch + low - high)[:, -1:] * _T
        faces += [face_through(t, places, _grid(radii, angles, places)) for angles in (low, high)]
        faces += [
            face_through(_T, places, _grid(level[:, None], angles, places))
            for level, angles in ((root, bottom), (tip, land))
        ]
    seat = pair.wheel_root_diameter / 2
    return part_solid(
        disc(name, 2 * seat, pair.wheel_width, bore), Band(faces, pair.wheel_count, seat, pair.wheel_width)
    )
