"""Two gears in mesh (ISO 21771): centre distance, path of contact and placement."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from .errors import InputError
from .numerics import Array, inverse_involute, involute
from .tooth import Tooth


def centre_distance_for(module: float, alpha_n: float, beta: float, count_sum: int, shift_sum: float) -> float:
    """Backlash-free centre distance. An internal gear's count is negative in `count_sum`; angles in radians."""
    alpha_t = math.atan(math.tan(alpha_n) / math.cos(beta))
    working = involute(alpha_t) + 2 * math.tan(alpha_n) * shift_sum / count_sum
    if working <= 0:
        raise InputError(
            f"wheel.profile_shift: no centre distance suits a shift sum of {shift_sum:g}. Use one nearer 0."
        )
    return module * abs(count_sum) / (2 * math.cos(beta)) * math.cos(alpha_t) / math.cos(inverse_involute(working))


def shift_sum_for(module: float, alpha_n: float, beta: float, count_sum: int, centre_distance: float) -> float:
    """The inverse of `centre_distance_for`."""
    alpha_t = math.atan(math.tan(alpha_n) / math.cos(beta))
    least = module * abs(count_sum) / (2 * math.cos(beta)) * math.cos(alpha_t)
    if centre_distance <= least:
        raise InputError(f"teeth.centre_distance: these gears need more than {least:.5g} mm, not {centre_distance:g}.")
    return float(involute(math.acos(least / centre_distance)) - involute(alpha_t)) * count_sum / (2 * math.tan(alpha_n))


@dataclass(frozen=True)
class GearPair:
    """The pinion stands at the origin and drives clockwise; the pitch point lies on +y.

    A mesh position is the pinion's roll length at which pair 0 touches in mid-face. Pair k is k base pitches on.
    Mid-face is the middle of the width that both gears share, and z = 0 lies there.
    """

    pinion: Tooth
    wheel: Tooth
    centre_distance: float
    axial_offset: float = 0.0  # of the wheel's mid-face from the pinion's

    @property
    def teeth(self) -> tuple[Tooth, Tooth]:
        return self.pinion, self.wheel

    @property
    def sign(self) -> int:
        """-1 for an internal pair."""
        return self.wheel.form.sign

    @property
    def ratio(self) -> float:
        return self.wheel.form.count / self.pinion.form.count

    @property
    def alpha_w(self) -> float:
        """Working transverse pressure angle, in radians."""
        return math.acos(
            (self.wheel.form.base_radius + self.sign * self.pinion.form.base_radius) / self.centre_distance
        )

    @property
    def base_pitch(self) -> float:
        return self.pinion.form.base_radius * self.pinion.form.pitch_angle

    @property
    def contact_width(self) -> float:
        widths = (self.pinion.face_width, self.wheel.face_width)
        return min(*widths, sum(widths) / 2 - abs(self.axial_offset))

    @property
    def helix_width(self) -> float:
        """The contact width, or one half of it on a double helix."""
        return self.contact_width / len(self.pinion.spans)

    def middle_of(self, tooth: Tooth) -> float:
        """The z of a gear's own mid-face."""
        start = max(-self.pinion.face_width / 2, self.axial_offset - self.wheel.face_width / 2)
        pinion = -(start + self.contact_width / 2) if self.axial_offset else 0.0
        return pinion if tooth is self.pinion else pinion + self.axial_offset

    def removed(self, roll: Array, z: Array) -> Array:
        """From both flanks together, where they meet at the pinion's roll length `roll`."""
        own_rolls = (roll, np.asarray(self.wheel_roll(roll)))
        depths = [
            tooth.removed(own, z - self.middle_of(tooth)) for tooth, own in zip(self.teeth, own_rolls, strict=True)
        ]
        return depths[0] + depths[1]

    def lead_gaps(self, z: Array) -> Array:
        """What the modifications open along the face in mid-path, measured along the reference circle."""
        gaps = self.removed(np.array(sum(self.path) / 2), z)
        return (gaps - gaps.min()) / math.cos(self.pinion.form.alpha_t)

    def bearing_width(self, tooth: Tooth) -> float:
        """That of its root: at each end, at most a module beyond the contact counts (ISO 6336-3)."""
        overhangs = (tooth.face_width - self.contact_width) / 2 + self.middle_of(tooth) * np.array([-1, 1])
        return self.contact_width + float(np.minimum(overhangs, tooth.form.module).sum())

    @property
    def working_depth(self) -> float:
        """Over which the flanks overlap, on the line of centres."""
        pinion, wheel = self.pinion.form, self.wheel.form
        return pinion.flank_tip_radius + self.sign * (wheel.flank_tip_radius - self.centre_distance)

    @property
    def helical(self) -> bool:
        return self.pinion.form.helix_angle != 0

    def wheel_roll(self, roll: float | Array) -> float | Array:
        """The wheel's roll length where the pinion's is `roll`."""
        return self.centre_distance * math.sin(self.alpha_w) - self.sign * roll

    def _pinion_roll(self, wheel_radius: float) -> float:
        return self.sign * (self.centre_distance * math.sin(self.alpha_w) - float(self.wheel.form.roll(wheel_radius)))

    @property
    def pitch_roll(self) -> float:
        return self.pinion.form.base_radius * math.tan(self.alpha_w)

    @property
    def _tip_rolls(self) -> tuple[float, float]:
        form = self.pinion.form
        return self._pinion_roll(self.wheel.form.flank_tip_radius), float(form.roll(form.flank_tip_radius))

    @cached_property
    def _form_rolls(self) -> tuple[float, float]:
        return (
            float(self.pinion.form.roll(self.pinion.mid_profile.form_radius)),
            self._pinion_roll(self.wheel.mid_profile.form_radius),
        )

    @property
    def path(self) -> tuple[float, float]:
        """Roll lengths at which contact starts and ends: at a tip, or where undercut has taken the involute."""
        return max(self._tip_rolls[0], self._form_rolls[0]), min(self._tip_rolls[1], self._form_rolls[1])

    @property
    def overruns(self) -> dict[str, float]:
        """Roll length by which the mate's tip passes the start of each gear's involute, if positive."""
        tips, forms = self._tip_rolls, self._form_rolls
        return {"pinion": forms[0] - tips[0], "wheel": tips[1] - forms[1]}

    @property
    def transverse_contact_ratio(self) -> float:
        return (self.path[1] - self.path[0]) / self.base_pitch

    @property
    def overlap_ratio(self) -> float:
        """For double-helical gears, that of one helix."""
        form = self.pinion.form
        return self.helix_width * math.sin(form.beta) / (math.pi * form.module)

    @property
    def landmarks(self) -> dict[str, float]:
        """Named mesh positions: the pitch point and the pinion's lowest and highest point of single contact."""
        start, end = self.path
        return {
            "pitch": self.pitch_roll,
            "lpstc": max(end - self.base_pitch, start),
            "hpstc": min(start + self.base_pitch, end),
        }

    def relative_radius(self, roll: float | Array) -> float | Array:
        """Equivalent radius of curvature of the two involutes, normal to the line of contact."""
        return 1 / ((1 / roll + self.sign / self.wheel_roll(roll)) * math.cos(self.pinion.form.beta_b))

    @property
    def backlash(self) -> float:
        """Circumferential play on the working circles."""
        circles = [tooth.form.base_radius / math.cos(self.alpha_w) for tooth in (self.pinion, self.wheel)]
        forms = (self.pinion.form, self.wheel.form)
        teeth = sum(2 * r * form.involute_angle(form.roll(r)) for r, form in zip(circles, forms, strict=True))
        return float(circles[0] * forms[0].pitch_angle - teeth)

    @property
    def wheel_centre(self) -> Array:
        return np.array([0.0, self.sign * self.centre_distance, 0.0])

    def turns(self, roll: float | Array) -> tuple[Array, Array]:
        """Clockwise angles of the pinion's and the wheel's tooth 0 when their flanks touch at `roll`."""
        pinion, wheel = self.pinion.form, self.wheel.form
        pinion_turn = roll / pinion.base_radius - self.alpha_w - pinion.involute_angle(0.0)
        wheel_turn = self.wheel_roll(roll) / wheel.base_radius - self.alpha_w - self.sign * wheel.involute_angle(0.0)
        return pinion_turn, wheel_turn + (math.pi if self.sign > 0 else 0.0)

    def centred_wheel_turn(self, pinion_turn: float, direction: float = 0.0) -> float:
        """The wheel's turn that splits the backlash evenly.

        `direction` is where the pitch point lies from the pinion.
        """
        facing = direction + (math.pi if self.sign > 0 else 0.0) + self.wheel.form.pitch_angle / 2
        return facing - self.sign * (pinion_turn - direction) / self.ratio

    def wheel_tooth(self, pair: int) -> int:
        """The wheel's tooth in a pair, counted clockwise. The pinion's is `pair` itself."""
        return -self.sign * pair

    def check(self) -> None:
        """Refuse gears that cannot be put together."""
        pinion, wheel, distance = self.pinion.form, self.wheel.form, self.centre_distance
        if self.contact_width < 0.1 * min(self.pinion.face_width, self.wheel.face_width):
            raise InputError("teeth.axial_offset: the faces hardly overlap. Reduce it.")
        self.pinion.check()
        self.wheel.check()
        if self.backlash < -2e-3 * pinion.module:
            raise InputError(
                f"teeth.centre_distance: at {distance:g} mm the teeth are {-self.backlash:.3g} mm too thick to mesh. "
                "Leave out the centre distance or one profile shift, and it is computed."
            )
        for tip, root, clearance in (
            (pinion, wheel, self.sign * (distance - wheel.root_diameter / 2) - pinion.tip_diameter / 2),
            (wheel, pinion, self.sign * (distance - wheel.tip_diameter / 2) - pinion.root_diameter / 2),
        ):
            if clearance < -1e-9:
                raise InputError(
                    f"{tip.name}.tip_diameter: the tip cuts {-clearance:.3g} mm into the {root.name}'s root. "
                    f"Shorten the tip or deepen {root.name}.dedendum."
                )
        if self.transverse_contact_ratio < 0.1:
            raise InputError("teeth.centre_distance: the flanks hardly meet. Check it, the shifts and the tips.")
