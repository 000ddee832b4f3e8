"""Whole parts as flat facets, for pictures. They come straight from the blanks, without the CAD kernel."""

import math
from typing import NamedTuple

import numpy as np

from .blanks import Blank, Bore, seat_radius
from .numerics import Array, polar, to_polar
from .profile import Profile, profile_of
from .tooth import Tooth

STEPS_ROUND = 120  # of a plain circle
STATIONS = 9  # along a face that is curved or twisted
HOLE_CORNERS = 24
HOLE_LIFT = 2e-3  # of the outside diameter: how far the mark of a hole stands off its face


class Facets(NamedTuple):
    """Each array is (polygon, corner, xyz)."""

    skin: Array
    cuts: Array  # the two half sections that an opening lays bare
    holes: Array  # marks on the faces of a flange


def part_facets(blank: Blank, opening: float = 0.0) -> Facets:
    """`opening` is the angle in radians that is cut away, about +y. It needs straight teeth."""
    tooth = blank.tooth
    pitch = tooth.form.pitch_angle if tooth else 2 * math.pi / STEPS_ROUND
    # The cuts pass through the middles of tooth spaces.
    start = (round(opening / 2 / pitch) + 0.5) * pitch if opening else 0.0
    end = 2 * math.pi - start
    skin = [_turned(blank, start, end)]
    if tooth:
        first, last = (math.ceil(angle / pitch - 1e-9) for angle in (start, end))
        skin += [_toothed(tooth, band, np.arange(first, last) * pitch) for band in tooth.bands]
    radii, places = np.transpose(blank.contour)
    cuts = _in_space(radii, np.array([[start], [end]]), places)
    return Facets(np.concatenate(skin), cuts if opening else cuts[:0], _hole_marks(blank, start, end))


def _in_space(radii: Array | float, angles: Array, z: Array | float) -> Array:
    points = polar(radii, angles)
    return np.concatenate([points, np.broadcast_to(z, points.shape[:-1])[..., None]], axis=-1)


def _between(loops: Array) -> Array:
    """The quadrilaterals of a grid (loop, point, xyz)."""
    corners = (loops[:-1, :-1], loops[:-1, 1:], loops[1:, 1:], loops[1:, :-1])
    return np.stack(corners, axis=2).reshape(-1, 4, 3)


def _turned(blank: Blank, start: float, end: float) -> Array:
    """The contour, swept from one angle to the other."""
    radii, places = np.transpose([*blank.contour, blank.contour[0]])[..., None]
    angles = np.linspace(start, end, STEPS_ROUND + 1)
    bore = blank.bore
    if bore and (bore.keyway or bore.spline):
        corner_radii, corner_angles = _bore_corners(bore)
        angles = np.union1d(angles, np.clip(corner_angles % (2 * math.pi), start, end))
        of_bore = np.interp(angles, corner_angles, corner_radii, period=2 * math.pi)
        radii = np.where(np.isclose(radii, bore.diameter / 2), of_bore, radii)
    return _between(_in_space(radii, angles, places))


def _bore_corners(bore: Bore) -> tuple[Array, Array]:
    """Radii and angles of a keyed or splined bore."""
    if bore.spline:
        radii, angles = _one_tooth(profile_of(bore.spline))
        middles = bore.spline.pitch_angle * np.arange(bore.spline.count)
        return np.tile(radii, len(middles)), np.add.outer(middles, angles).ravel()
    assert bore.keyway
    half, radius = bore.keyway[0] / 2, bore.diameter / 2
    foot, top = math.sqrt(radius**2 - half**2), radius + bore.keyway[1]
    return to_polar(np.array([(-half, foot), (-half, top), (0, top), (half, top), (half, foot)]))


def _one_tooth(profile: Profile) -> tuple[Array, Array]:
    """Radii and angles, clockwise from the middle of one space to that of the next."""
    side = np.concatenate(
        [
            profile.sample(2)[:1],
            profile.side["fillet"](np.linspace(0, 1, 3, endpoint=False)),
            profile.side["flank"](np.linspace(0, 1, 6)),
            profile.tip(np.zeros(1)),
        ]
    )
    return to_polar(np.concatenate([side * (-1, 1), side[::-1]]))


def _toothed(tooth: Tooth, band: tuple[float, float], middles: Array) -> Array:
    """The teeth at these angles, with their end faces down to the seat."""
    places = np.linspace(*band, STATIONS if tooth.crowned or tooth.form.helix_angle else 2)
    along_face = places - np.sign(places) * tooth.helix_gap / 2
    loops = []
    for z, along in zip(places, along_face, strict=True):
        radii, angles = _one_tooth(tooth.profile(abs(along)) if tooth.crowned else tooth.mid_profile)
        angles = np.add.outer(middles + tooth.twist(along), angles).ravel()
        loops.append(_in_space(np.tile(radii, len(middles)), angles, z))
    on_seat = [_in_space(seat_radius(tooth), to_polar(loop)[1], loop[:, 2]) for loop in (loops[0], loops[-1])]
    return _between(np.array([on_seat[0], *loops, on_seat[1]]))


def _hole_marks(blank: Blank, start: float, end: float) -> Array:
    holes = blank.holes
    if holes is None:
        return np.zeros((0, HOLE_CORNERS, 3))
    angles = 2 * math.pi * np.arange(holes.count) / holes.count
    reach = holes.diameter / holes.circle if start else 0.0
    centres = polar(holes.circle / 2, angles[(angles >= start + reach) & (angles <= end - reach)])
    rims = centres[:, None] + polar(holes.diameter / 2, np.linspace(0, 2 * math.pi, HOLE_CORNERS, endpoint=False))
    faces = np.array(sorted({z for radius, z in blank.contour if radius > holes.circle / 2}))
    faces += HOLE_LIFT * blank.outside_diameter * (-1.0) ** np.arange(1, len(faces) + 1)
    return np.concatenate([np.insert(rims, 2, z, axis=-1) for z in faces])
