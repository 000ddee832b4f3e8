"""Where each transverse slice of a tooth pair comes nearest, on or beyond the path of contact."""

import math
from dataclasses import dataclass

import numpy as np

from .gear_pair import GearPair
from .numerics import Array, find_minima, polar, to_polar, turn


@dataclass(frozen=True)
class Approach:
    """Arrays of one shape. Lengths are normal to the flanks."""

    gap: Array
    pinion_radius: Array
    wheel_radius: Array
    relative_radius: Array  # of curvature, tip relief included


def approach(pair: GearPair, roll: Array, z: Array) -> Approach:
    """Nearest approach of the pair that stands at `roll` in mid-face, in the slices at `z`."""
    pinion, wheel = pair.pinion.form, pair.wheel.form
    roll = roll + pair.pinion.twist(z) * pinion.base_radius
    pinion_turn, wheel_turn = (angle[..., None] for angle in pair.turns(roll))
    centre = pair.wheel_centre[:2]

    def from_pinion(own_roll: Array) -> tuple[Array, Array]:
        points = polar(np.hypot(pinion.base_radius, own_roll), pinion.flank_angle(own_roll) + pinion_turn)
        radius, angle = to_polar(turn(points - centre, -wheel_turn))
        return wheel.base_radius * (pair.sign * angle - wheel.flank_angle(wheel.roll(radius))), radius

    lowest = np.full(roll.shape, pinion.roll(pair.pinion.mid_profile.form_radius))
    highest = np.full(roll.shape, pinion.roll(pinion.flank_tip_radius))
    own_roll = find_minima(lambda samples: from_pinion(samples)[0], lowest, highest)
    gap, wheel_radius = (value[..., 0] for value in from_pinion(own_roll[..., None]))
    pinion_radius = np.hypot(pinion.base_radius, own_roll)

    # Where that point lies past the wheel's tip, the wheel's corner is what meets the pinion.
    past_tip = pair.sign * (wheel_radius - wheel.flank_tip_radius) > 0
    corner_angle = pair.sign * wheel.flank_angle(wheel.roll(wheel.flank_tip_radius))
    radius, angle = to_polar(turn(polar(wheel.flank_tip_radius, wheel_turn + corner_angle) + centre, -pinion_turn))
    radius, angle = radius[..., 0], angle[..., 0]
    gap = np.where(past_tip, pinion.base_radius * (angle - pinion.flank_angle(pinion.roll(radius))), gap)
    pinion_radius = np.where(past_tip, radius, pinion_radius)
    wheel_radius = np.where(past_tip, wheel.flank_tip_radius, wheel_radius)

    on_flanks = (
        (pinion_radius >= pair.pinion.mid_profile.form_radius - 1e-9)
        & (pinion_radius <= pinion.flank_tip_radius + 1e-9)
        & (pair.sign * (wheel_radius - pair.wheel.mid_profile.form_radius) >= -1e-9)
        & (np.abs(roll - np.clip(roll, *pair.path)) < pair.base_pitch / 2)
    )
    curvature = np.zeros(roll.shape)
    for tooth, at in ((pair.pinion, pinion_radius), (pair.wheel, wheel_radius)):
        form = tooth.form
        there = np.maximum(form.roll(at), 1e-3 * form.module)
        curvature += form.sign / there
        if form.tip_relief:
            # Second derivative of the relief along the profile, whose arc length is roll^2 / (2 r_b).
            depth, length = form.relief_depth(there), form.tip_relief_length
            bending = (depth > 0) / length**2 - form.sign * depth / (length * there)
            curvature += 2 * form.tip_relief * bending * (form.base_radius / there) ** 2
    gap = gap + pair.crown_depth(z) * math.cos(pinion.alpha_t)
    cos_b = math.cos(pinion.beta_b)
    # A corner has no radius. It only sets how far the near field gives, so that at the end of the path will do.
    corner = past_tip | (own_roll >= highest) | (own_roll <= lowest)
    at_end = pair.relative_radius(np.clip(roll, *pair.path))
    return Approach(
        gap=np.where(on_flanks, gap * cos_b, np.inf),
        pinion_radius=pinion_radius,
        wheel_radius=wheel_radius,
        relative_radius=np.where(corner, at_end, 1 / np.maximum(curvature * cos_b, 0.1 / at_end)),
    )


def pairs_near(pair: GearPair, roll: float) -> list[int]:
    """The tooth pairs that are on, or near, the path of contact somewhere along the face."""
    form = pair.pinion.form
    shifts = pair.pinion.twist(np.array([-0.5, 0.0, 0.5]) * pair.contact_width) * form.base_radius
    margin = pair.base_pitch / 2
    first = math.ceil((pair.path[0] - margin - shifts.max() - roll) / pair.base_pitch)
    last = math.floor((pair.path[1] + margin - shifts.min() - roll) / pair.base_pitch)
    return list(range(first, last + 1))
