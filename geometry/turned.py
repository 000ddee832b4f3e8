"""The turned body behind a part's teeth, and where it is held."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Literal, NamedTuple

import numpy as np

from . import half_section
from .blanks import Blank, Contour, seat_radius
from .errors import InputError
from .numerics import Array
from .tooth import LEAST_HELD_RIM

Place = Literal["bore", "outside", "flange", "shaft_end", "bearings"]

# Depths behind the roots, in modules, at which the fine teeth are joined to the turned body.
SHALLOW_JOINT = 0.5  # where the body goes on beside the teeth
DEEP_JOINT = 2.0
SLIVER = 0.25  # a joint this near to a step is moved onto it
THINNEST_RIM = 2 * LEAST_HELD_RIM
AXIS_HOLE = 0.005  # of the root radius: a solid part keeps this bore, so that its cells are hexahedra
SHARP = math.radians(30)
HOT_SPOT = 0.5  # of the wall's thickness: stress nearer to a sharp inside corner is that corner's
ROUND, RADIAL, AXIAL = range(3)


class Corners(NamedTuple):
    """At which stress is infinite."""

    points: Array
    reaches: Array


@dataclass(frozen=True)
class TurnedBody:
    """A support holds its surface round the axis and along it, and lets it swell."""

    contour: Contour
    held_at: Place
    side: int  # the end, in z, at which a flange or a shaft passes the torque
    bolted_from: float  # the radius outside which an end face is held
    seat: float  # the radius of the roots
    half_face: float
    module: float
    sign: int  # +1 under external teeth
    wall: float  # behind the roots, as it is rated
    thinnest: float  # and with the chamfers at its ends

    @property
    def mirrored(self) -> bool:
        """About mid-face."""
        points = np.array(self.contour)
        apart = np.linalg.norm(points[:, None] - points * (1, -1), axis=-1).min(axis=1)
        return self.held_at in ("bore", "outside") and bool(apart.max() < self._tolerance)

    @property
    def free_rim(self) -> bool:
        """Whether the wall behind the teeth can bend, and does not lie on the support."""
        held = self.outline[self.held_edges, 0]
        return self.held_at not in ("bore", "outside") or bool(
            np.abs(held - self.seat).min() > self.wall + self._tolerance
        )

    @property
    def long(self) -> bool:
        """Whether it is held at an end further than its radius from the far end of its teeth."""
        return self.held_at not in ("bore", "outside") and abs(self._end(self.side)) + self.half_face > self.seat

    @property
    def _tolerance(self) -> float:
        return 1e-6 * self.seat

    @cached_property
    def outline(self) -> Array:
        """From the +z end of the roots round to their -z end, with a vertex where a support ends."""
        points = np.array(self.contour)
        points[:, 0] = np.maximum(points[:, 0], AXIS_HOLE * self.seat)
        points = half_section.corners_only(points)
        for way in (points, points[::-1]):
            first = np.linalg.norm(way - (self.seat, self.half_face), axis=1).argmin()
            points = np.roll(way, -first, axis=0)
            if np.allclose(points[-1], (self.seat, -self.half_face)):
                break
        split = half_section.split_at(points, 0, self.bolted_from)
        on_end = split[:, 1] == self._end(self.side)
        return np.asarray(split[on_end | (half_section.turns(split) ** 2 > half_section.STRAIGHT**2)])

    def _end(self, side: int) -> float:
        return side * max(side * z for _, z in self.contour)

    @cached_property
    def joint_radius(self) -> float:
        """As deep as the ends of the toothed rim are free, since only their own cells meet the body's."""
        free = float(np.abs(self.outline[[1, -2], 0] - self.seat).min()) / self.module
        thinnest = self.thinnest / self.module
        deepest = min(DEEP_JOINT, thinnest / 2)
        if LEAST_HELD_RIM < free <= min(deepest + SLIVER, thinnest - SLIVER):
            depth = free
        else:
            depth = min(max(free, SHALLOW_JOINT), deepest)
        return self.seat - self.sign * depth * self.module

    @property
    def beside_roots(self) -> Array:
        """At both ends of the face, where the teeth's own stress has faded."""
        radius = self.seat - self.sign * DEEP_JOINT * self.module
        return np.array([(radius, -self.half_face), (radius, self.half_face)])

    def behind_joint(self, halved: bool) -> Array:
        """The polygon that is left for the body's own cells. Its last edge is the joint, from -z to +z."""
        joint = np.array([(self.joint_radius, self.half_face), (self.joint_radius, -self.half_face)])
        inner = self.outline[1:-1]
        inner = inner[np.linalg.norm(inner[:, None] - joint, axis=-1).min(axis=1) > self._tolerance]
        points = np.concatenate([joint[:1], inner, joint[1:]])
        if halved:
            points = half_section.split_at(points, 1, 0.0)
            return np.asarray(points[points[:, 1] >= 0])
        return points

    def holds(self, points: Array) -> Array:
        """For points (radius, z): whether each is held in each of ROUND, RADIAL and AXIAL."""
        radius, z = points.T
        held = np.zeros((len(points), 3), dtype=bool)
        if self.held_at in ("bore", "outside"):
            radii = self.outline[:, 0]
            seated = np.abs(radius - (radii.min() if self.held_at == "bore" else radii.max())) < self._tolerance
        else:
            seated = (np.abs(z - self._end(self.side)) < self._tolerance) & (
                radius > self.bolted_from - self._tolerance
            )
        held[:, ROUND] = seated
        if self.held_at == "bearings":  # neither end takes a bending moment
            held[:, RADIAL] = np.abs(z - self._end(-self.side)) < self._tolerance
        else:
            held[:, AXIAL] = seated
        return held

    @cached_property
    def held_edges(self) -> Array:
        """Of the outline."""
        return np.asarray(self.holds(self.outline + half_section.edges_of(self.outline) / 2).any(axis=1))

    @cached_property
    def corners(self) -> Corners:
        """Sharp inside corners, and the places where a support ends on a face."""
        points = self.outline
        edges, normals = half_section.edges_of(points), half_section.inward_normals(points)
        after, before = (
            half_section.distances_through(points, points + share * edges, normals) for share in (1e-3, 1 - 1e-3)
        )
        turns = half_section.turns(points)
        support_ends = (self.held_edges != np.roll(self.held_edges, 1)) & (turns < SHARP)
        singular = (turns < -SHARP) | support_ends
        return Corners(points[singular], HOT_SPOT * np.minimum(after, np.roll(before, 1))[singular])

    def has_nominal_stress(self, points: Array) -> Array:
        """Whether points lie on the part's surface, clear of its corners and of the teeth's own stress."""
        radius, z = points.T
        on_surface = half_section.distances_to(self.outline, points).min(axis=1) < self._tolerance
        from_roots = np.hypot(radius - self.seat, np.maximum(np.abs(z) - self.half_face, 0))
        from_corners = np.linalg.norm(points[:, None] - self.corners.points, axis=-1)
        return np.asarray(
            on_surface
            & (radius > AXIS_HOLE * self.seat + self._tolerance)
            & (from_roots >= min(DEEP_JOINT * self.module, self.wall) - self._tolerance)
            & np.all(from_corners >= self.corners.reaches - self._tolerance, axis=1)
        )

    def in_rim(self, points: Array) -> Array:
        radius, z = points.T
        solid = self.sign > 0 and self.wall > self.seat - self._tolerance
        under_face = (np.abs(z) <= self.half_face + self._tolerance) & (not solid)
        return np.asarray(under_face & (np.abs(radius - self.seat) <= self.wall + self._tolerance))


def turned_body(blank: Blank, held_at: Place, side: int, bolted_from: float = 0.0, key: str = "held_at") -> TurnedBody:
    """A fault is laid to `key`."""
    tooth = blank.tooth
    assert tooth
    form = tooth.form
    body = TurnedBody(
        blank.contour,
        held_at,
        side,
        bolted_from,
        seat=seat_radius(tooth),
        half_face=tooth.face_width / 2,
        module=form.module,
        sign=form.sign,
        wall=half_section.thickness_behind(blank.contour, tooth),
        thinnest=half_section.thickness_behind(blank.contour, tooth, share=1 - 1e-6),
    )
    if body.thinnest < THINNEST_RIM * form.module * (1 + 1e-6):
        raise InputError(
            f"{form.name}.{key}: a rim of {body.thinnest:.3g} mm is too thin to mesh. "
            f"Make it over {THINNEST_RIM * form.module:.3g} mm."
        )
    beside_teeth = body.held_edges[[0, -2]].any() and not bolted_from
    solid = held_at == "bore" and not min(radius for radius, _ in blank.contour)
    supports = 2 if held_at == "bearings" else 1
    if body.held_edges[:-1].sum() < supports or beside_teeth or solid:
        lacking = {"bore": "bore", "outside": "outer cylinder", "bearings": "shaft on both sides of its teeth"}
        raise InputError(
            f"{form.name}.{key}: to be held at its {held_at.replace('_', ' ')} the part needs a "
            f"{lacking.get(held_at, 'flat end face beyond its teeth, on its torque_side')}. Change either."
        )
    return body
