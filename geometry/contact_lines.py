"""The gap between two gears' flanks in transverse slices, on or beyond the path of contact.

A place in a slice is the arc length along the pinion's involute from its base circle. The slices are normal to the
line of contact, which lies in the plane of action.
"""

import math
from functools import cached_property
from typing import NamedTuple

import numpy as np

from .gear_pair import GearPair
from .numerics import Array, find_minima

FURTHEST = 3  # base pitches off the path at which a pair may still touch: soft teeth, or a ring little larger
FURTHEST_TURN = 0.7  # radians of the pinion, likewise
CURVATURE_STEP = 0.02  # modules
LEAST_CURVATURE = 0.1  # of the involutes', where modifications flatten the flanks


class Facing(NamedTuple):
    """Of points on one involute."""

    gap: Array  # along the other involute's normal
    roll: Array  # the other's roll length at the foot of that normal


class Slices:
    """Each slice is of the pair that stands at `roll` in mid-face, at `z`. Places are arrays (slice, any)."""

    def __init__(self, pair: GearPair, roll: Array, z: Array, extra_gap: Array | float = 0.0) -> None:
        self.pair = pair
        self.roll, self.z, self.extra_gap = (np.ravel(each) for each in np.broadcast_arrays(roll, z, extra_gap))
        self._base = pair.pinion.form.base_radius
        self._wheel_base = pair.wheel.form.base_radius
        self._touch = (self.roll + pair.pinion.twist(self.z) * self._base)[:, None]  # where endless involutes touch
        self._wheel_centre = self._base + pair.sign * self._wheel_base, pair.sign * float(pair.wheel_roll(0.0))

    def where(self, which: Array) -> "Slices":
        return Slices(self.pair, self.roll[which], self.z[which], self.extra_gap[which])

    def _roll_at(self, places: Array) -> Array:
        return np.sqrt(2 * self._base * np.maximum(places, 0))

    def place_of(self, pinion_roll: Array) -> Array:
        return pinion_roll**2 / (2 * self._base)

    def _seen_from_mate(
        self, roll: Array, touch: Array, base: float, mate_base: float, signs: tuple[int, int]
    ) -> Facing:
        """In the frame of the line of action: x from the pinion's centre towards it, and y along it."""
        turned = (roll - touch) / base
        x = signs[0] * self._wheel_centre[0] - signs[1] * (base * np.cos(turned) + roll * np.sin(turned))
        y = signs[0] * self._wheel_centre[1] - signs[1] * (roll * np.cos(turned) - base * np.sin(turned))
        mate_roll = np.sqrt(np.maximum(x**2 + y**2 - mate_base**2, 0))
        mate_touch = mate_roll - mate_base * (np.arctan(mate_roll / mate_base) - np.arctan2(y, x))
        ahead = mate_touch - (signs[0] * self._wheel_centre[1] - signs[1] * touch)
        return Facing(ahead, mate_roll - ahead)

    def _on_wheel(self, pinion_roll: Array, which: Array | slice = slice(None)) -> Facing:
        sign = self.pair.sign
        ahead, roll = self._seen_from_mate(pinion_roll, self._touch[which], self._base, self._wheel_base, (sign, sign))
        return Facing(sign * ahead, roll)

    def _facing_wheel_radius(self, radius: float) -> Array:
        """The place that faces this circle on the wheel's flank."""
        pair = self.pair
        roll = np.full(self._touch.shape, pair.wheel.form.roll(radius))
        touch = np.asarray(pair.wheel_roll(self._touch))
        facing = self._seen_from_mate(roll, touch, self._wheel_base, self._base, (1, pair.sign))
        return self.place_of(np.maximum(facing.roll[:, 0], 0))

    @cached_property
    def _limits(self) -> tuple[Array, Array]:
        """Of the overlap (2, slice), and whether a tip sets each."""
        pinion, wheel = self.pair.teeth
        own_root, own_tip = self.place_of(
            pinion.form.roll([pinion.mid_profile.form_radius, pinion.form.flank_tip_radius])
        )
        wheel_tip = self._facing_wheel_radius(wheel.form.flank_tip_radius)
        wheel_root = self._facing_wheel_radius(wheel.mid_profile.form_radius)
        limits = np.array([np.maximum(own_root, wheel_tip), np.minimum(own_tip, wheel_root)])
        return limits, np.array([wheel_tip >= own_root, own_tip <= wheel_root])

    @property
    def limits(self) -> Array:
        """(2, slice): the places between which the flanks overlap."""
        return self._limits[0]

    @property
    def ends_at_tip(self) -> Array:
        """(2, slice): whether the wheel's tip sets the lower limit, and the pinion's the upper; else a root does."""
        return self._limits[1]

    @property
    def roundings(self) -> Array:
        """(2, slice): the radius in which the flank goes on past each limit; zero at a sharp edge."""
        radii = [[self.pair.wheel.form.tip_rounding], [self.pair.pinion.form.tip_rounding]]
        return self.ends_at_tip * np.array(radii)

    def gap(self, places: Array, which: Array | slice = slice(None)) -> Array:
        """Normal to the real flanks, in the slices `which`."""
        pair = self.pair
        roll = self._roll_at(places)
        gap, wheel_roll = self._on_wheel(roll, which)
        for tooth, own_roll in zip(pair.teeth, (roll, wheel_roll), strict=True):
            if tooth.modified_by:
                gap = gap + tooth.removed(own_roll, self.z[which, None] - pair.middle_of(tooth))
        return np.asarray((gap + self.extra_gap[which, None]) * math.cos(pair.pinion.form.beta_b))

    def radii(self, places: Array) -> tuple[Array, Array]:
        """From each gear's axis."""
        roll = self._roll_at(places)
        return np.hypot(self._base, roll), np.hypot(self._wheel_base, self._on_wheel(roll).roll)

    @cached_property
    def nearest(self) -> Array:
        """The place of the least gap."""
        low, high = self.limits
        return find_minima(self.gap, low, np.maximum(low, high), zooms=5)

    @property
    def least_gap(self) -> Array:
        """Infinite where the flanks do not overlap."""
        pair = self.pair
        touch = self._touch[:, 0]
        within = np.abs(touch - np.clip(touch, *pair.path)) < _furthest(pair)
        return np.where(within & (self.limits[0] < self.limits[1]), self.gap(self.nearest[:, None])[:, 0], np.inf)

    def relative_radius(self, places: Array) -> Array:
        """Of curvature of the real flanks, at one place in each slice."""
        pair = self.pair
        step = CURVATURE_STEP * pair.pinion.form.module
        middle = np.maximum(np.minimum(places, self.limits[1] - step), self.limits[0] + step)
        curvature = self.gap(middle[:, None] + step * np.array([-1, 0, 1])) @ np.array([1, -2, 1]) / step**2
        of_involutes = 1 / pair.relative_radius(np.clip(self._touch[:, 0], *pair.path))
        return np.asarray(1 / np.maximum(curvature, LEAST_CURVATURE * of_involutes))

    def drifts(self, radii: tuple[Array, Array]) -> list[Array]:
        """How far the line of contact moves up or down each flank, for each mm along the face."""
        slope = math.tan(self.pair.pinion.form.beta_b)
        forms = [tooth.form for tooth in self.pair.teeth]
        return [slope * form.roll(radius) / form.base_radius for form, radius in zip(forms, radii, strict=True)]


def _furthest(pair: GearPair) -> float:
    return max(min(FURTHEST * pair.base_pitch, FURTHEST_TURN * pair.pinion.form.base_radius), pair.base_pitch / 2)


def pairs_near(pair: GearPair, roll: float) -> list[int]:
    """The tooth pairs that are on, or near, the path of contact somewhere along the face."""
    form = pair.pinion.form
    shifts = pair.pinion.twist(np.array([-0.5, 0.0, 0.5]) * pair.contact_width) * form.base_radius
    first = math.ceil((pair.path[0] - _furthest(pair) - shifts.max() - roll) / pair.base_pitch)
    last = math.floor((pair.path[1] + _furthest(pair) - shifts.min() - roll) / pair.base_pitch)
    return list(range(first, last + 1))
