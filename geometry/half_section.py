"""Half the axial section of a turned part, as a polygon of (radius, z)."""

import numpy as np

from .blanks import Contour, seat_radius, under_teeth
from .errors import InputError
from .numerics import Array
from .tooth import Tooth

STRAIGHT = 1e-6  # radians; a vertex that turns less is none
DRAWN_TOLERANCE = 0.02  # modules by which a user's section may miss the root diameter and the face width


def as_contour(points: Array) -> Contour:
    return tuple((float(radius), float(z)) for radius, z in points)


def _cross(first: Array, second: Array) -> Array:
    return np.asarray(first[..., 0] * second[..., 1] - first[..., 1] * second[..., 0])


def edges_of(points: Array) -> Array:
    """From each vertex to the next."""
    return np.roll(points, -1, axis=0) - points


def orientation(points: Array) -> float:
    """+1 if the material lies to the left of the edges."""
    return float(np.sign(_cross(points, edges_of(points)).sum()))


def turns(points: Array) -> Array:
    """At each vertex, in radians; negative in an inside corner."""
    ahead = edges_of(points)
    behind = np.roll(ahead, 1, axis=0)
    return orientation(points) * np.arctan2(_cross(behind, ahead), np.sum(behind * ahead, axis=1))


def inward_normals(points: Array) -> Array:
    edges = edges_of(points)
    return np.asarray(orientation(points) * edges[:, ::-1] * (-1, 1) / np.linalg.norm(edges, axis=1)[:, None])


def without_repeats(points: Array) -> Array:
    return np.asarray(points[np.linalg.norm(edges_of(points), axis=1) > 1e-9 * np.ptp(points)])


def corners_only(points: Array) -> Array:
    points = without_repeats(points)
    return np.asarray(points[np.abs(turns(points)) > STRAIGHT])


def _crossings(points: Array, origins: Array, directions: Array) -> tuple[Array, Array]:
    """(ray, edge): how far along the ray they meet, and at which share of the edge."""
    edges, offsets = edges_of(points), points - origins[:, None]
    slant = _cross(directions[:, None], edges)
    slant = np.where(np.abs(slant) < 1e-12, np.nan, slant)
    return _cross(offsets, edges) / slant, _cross(offsets, directions[:, None]) / slant


def distances_through(points: Array, origins: Array, directions: Array) -> Array:
    """From places on the outline to its far side, along unit directions."""
    along, share = _crossings(points, origins, directions)
    hits = (along > 1e-7 * np.ptp(points)) & (share >= 0) & (share <= 1)
    return np.asarray(np.min(along, axis=1, where=hits, initial=np.inf))


def distances_to(points: Array, places: Array) -> Array:
    """(place, edge)."""
    edges, offsets = edges_of(points), places[:, None] - points
    shares = np.clip(np.sum(offsets * edges, axis=-1) / np.sum(edges**2, axis=-1), 0, 1)
    return np.asarray(np.linalg.norm(offsets - shares[..., None] * edges, axis=-1))


def crosses_itself(points: Array) -> bool:
    others = np.ones((len(points),) * 2, dtype=bool)
    for own_edge in (0, -1):
        others &= ~np.roll(np.eye(len(points), dtype=bool), own_edge, axis=1)
    touches = np.any(others & (distances_to(points, points) < 1e-7 * np.ptp(points)))
    along, share = _crossings(points, points, edges_of(points))
    return bool(touches or np.any((np.abs(along - 0.5) < 0.5 - 1e-9) & (np.abs(share - 0.5) < 0.5 - 1e-9)))


def split_at(points: Array, axis: int, level: float) -> Array:
    """With a vertex wherever an edge crosses that radius (axis 0) or z (axis 1)."""
    heights, edges = points[:, axis] - level, edges_of(points)
    crossing = np.flatnonzero(heights * np.roll(heights, -1) < 0)
    added = points[crossing] - (heights[crossing] / edges[crossing, axis])[:, None] * edges[crossing]
    added[:, axis] = level
    return np.insert(points, crossing + 1, added, axis=0)


def thickness_behind(contour: Contour, tooth: Tooth, share: float = 0.9) -> float:
    """The least from the roots to the back of the rim, over this share of the face."""
    points, reach = np.array(contour), share * tooth.overall_width / 2
    beside_steps = (points[:, 1, None] + np.array([-1e-6, 1e-6]) * reach).ravel()
    z = np.clip(beside_steps, -reach, reach)
    z = z[np.abs(z) >= tooth.helix_gap / 2]
    origins = np.column_stack([np.full(len(z), seat_radius(tooth)), z])
    return float(distances_through(points, origins, np.tile([-tooth.form.sign, 0.0], (len(z), 1))).min())


def fitted_to_teeth(drawn: Array, tooth: Tooth) -> Contour:
    """A user's section, cut back to the roots and moved along the axis to put mid-face at z = 0."""
    form, seat = tooth.form, seat_radius(tooth)
    key, slack = f"{form.name}.half_section", DRAWN_TOLERANCE * form.module
    points = without_repeats(drawn)
    if len(points) < 4 or crosses_itself(points):
        raise InputError(f"{key}: give four or more corners [z, radius] in turn, of an outline that does not cross.")
    points = corners_only(points)
    points[np.abs(points[:, 0] - seat) <= slack, 0] = seat
    points = split_at(without_repeats(points), 0, seat)
    toothed = form.sign * (points[:, 0] - seat) >= 0
    firsts = np.flatnonzero(toothed & ~np.roll(toothed, 1))
    widths = []
    for first in firsts:
        turned = np.roll(points, -first, axis=0)
        count = int(np.argmin(np.roll(toothed, -first)))
        ends, rest = turned[[0, count - 1], 1], turned[count:]
        widths.append(float(np.ptp(ends)))
        if abs(widths[-1] - tooth.overall_width) <= slack:
            return _round_the_teeth((rest if ends[0] < ends[1] else rest[::-1]) - (0, ends.mean()), tooth)
    found = f"over {' and '.join(f'{width:.5g}' for width in widths)}" if widths else "nowhere"
    raise InputError(
        f"{key}: it must reach the roots, at radius {seat:.5g}, over the face width of {tooth.overall_width:g}, "
        f"but does so {found}. Draw it to the roots or the tips, as [z, radius]."
    )


def _round_the_teeth(rest: Array, tooth: Tooth) -> Contour:
    """`rest` leads from the +z end of the teeth to their other end."""
    form, half = tooth.form, tooth.overall_width / 2
    for end in (half, -half):
        rest[np.abs(rest[:, 1] - end) <= DRAWN_TOLERANCE * form.module, 1] = end
    if (rest[0, 1], rest[-1, 1]) != (half, -half):
        raise InputError(
            f"{form.name}.half_section: at both ends of the teeth it must step square away from the roots, "
            "to let the cutter run out."
        )
    if form.internal:
        first, *others = under_teeth(tooth)
        return (first, *as_contour(rest[::-1]), *others[::-1])
    start = int(np.flatnonzero(rest[:, 0] == rest[:, 0].min())[-1])  # so that the bore or the axis closes it
    return (*as_contour(rest[start:]), *under_teeth(tooth), *as_contour(rest[:start]))
