"""The dimensions of one involute tooth in its transverse section (ISO 21771)."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Literal, overload

import numpy as np

from .numerics import Array, Numeric, Values, involute, polar


def transverse_pressure_angle(alpha_n: float, beta: float) -> float:
    """tan α_t = tan α_n / cos β, in radians."""
    return math.atan(math.tan(alpha_n) / math.cos(beta))


def working_involute(alpha_n: float, alpha_t: float, shift_sum: float, count_sum: int) -> float:
    """Of two gears that mesh without backlash: inv α_w = inv α_t + 2 tan α_n Σx / Σz."""
    return involute(alpha_t) + 2 * math.tan(alpha_n) * shift_sum / count_sum


@dataclass(frozen=True)
class ToothForm:
    """Lengths in mm and angles in degrees. Diameters and the count are positive for internal teeth too."""

    name: str
    module: float
    count: int
    pressure_angle: float
    tip_diameter: float
    root_diameter: float
    fillet_radius: float  # of the arc, or of the tool's tip when the root is generated
    root_form: Literal["arc", "generated"] = "generated"
    internal: bool = False
    helix_angle: float = 0.0  # positive for a right hand
    profile_shift: float = 0.0  # positive thickens the tooth, internal or not
    thickness_allowance: float = 0.0
    cutter_count: int | None = None  # a shaper cutter in place of the rack
    chamfer: float = 0.0  # radial height of flank lost at the tip
    tip_rounding: float = 0.0  # radius of the edge in which the flank ends
    residual_undercut: float = 0.0  # what grinding leaves of the depth that a rack's protuberance cuts
    protuberance_angle: float = 10.0

    @property
    def sign(self) -> int:
        """+1 where the tooth points outwards."""
        return -1 if self.internal else 1

    @property
    def alpha_n(self) -> float:
        """Normal pressure angle, in radians."""
        return math.radians(self.pressure_angle)

    @property
    def beta(self) -> float:
        """Helix angle of either hand, in radians."""
        return math.radians(abs(self.helix_angle))

    @cached_property
    def alpha_t(self) -> float:
        """Transverse pressure angle, in radians."""
        return transverse_pressure_angle(self.alpha_n, self.beta)

    @property
    def beta_b(self) -> float:
        """Base helix angle, in radians: sin β_b = sin β cos α_n."""
        return math.asin(math.sin(self.beta) * math.cos(self.alpha_n))

    @property
    def pitch_angle(self) -> float:
        """Radians from one tooth to the next."""
        return 2 * math.pi / self.count

    @property
    def reference_radius(self) -> float:
        """r = m_n z / (2 cos β)."""
        return self.module * self.count / (2 * math.cos(self.beta))

    @cached_property
    def base_radius(self) -> float:
        """r_b = r cos α_t."""
        return self.reference_radius * math.cos(self.alpha_t)

    @property
    def tip_radius(self) -> float:
        return self.tip_diameter / 2

    @property
    def tip_helix_angle(self) -> float:
        """In radians: tan β_a = tan β d_a / d."""
        return math.atan(math.tan(self.beta) * self.tip_diameter / (2 * self.reference_radius))

    @property
    def corner_radius(self) -> float:
        """Where the flank meets the chamfer or the tip, before that edge is rounded."""
        return self.tip_radius - self.sign * self.chamfer

    @property
    def _corner_pressure_angle(self) -> float:
        return math.acos(min(self.base_radius / self.corner_radius, 1))

    @property
    def corner_angle(self) -> float:
        """Between the flank and the chamfer or the tip, through the tooth, in radians."""
        lean = self._corner_pressure_angle
        next_lean = math.atan(1 + math.tan(lean)) if self.chamfer else math.pi / 2
        return math.pi + lean - next_lean

    @property
    def rounding_height(self) -> float:
        """Radial height of flank lost to the rounding."""
        if not self.tip_rounding:
            return 0.0
        along_flank = self.tip_rounding / math.tan(self.corner_angle / 2)
        return along_flank * math.cos(self._corner_pressure_angle)

    @property
    def flank_tip_radius(self) -> float:
        """Where the flank ends: at the rounding, the chamfer or the tip."""
        return self.corner_radius - self.sign * self.rounding_height

    @property
    def generating_shift(self) -> float:
        """The shift that cuts the tooth with its thickness allowance A: x_E = x + A / (2 m_n tan α_n)."""
        return self.profile_shift + self.thickness_allowance / (2 * self.module * math.tan(self.alpha_n))

    @property
    def normal_thickness(self) -> float:
        """At the reference circle: s_n = m_n (π/2 + 2 x_E tan α_n)."""
        return self.module * (math.pi / 2 + 2 * self.generating_shift * math.tan(self.alpha_n))

    @overload
    def roll(self, radius: Array | Sequence[float]) -> Array: ...
    @overload
    def roll(self, radius: Values) -> Values: ...
    def roll(self, radius: Numeric | Sequence[float]) -> Numeric:
        """Roll length at a radius, √(r² − r_b²), which is also the involute's radius of curvature."""
        return np.sqrt(np.maximum(np.square(radius) - self.base_radius**2, 0))

    def involute_angle(self, roll: Values) -> Values:
        """Angle from the tooth's centre line to the unmodified involute: s_n / (m_n z) ± (inv α_t − inv α).

        Here tan α = roll / r_b, and the minus is for internal teeth.
        """
        unrolled = roll / self.base_radius
        at_reference = self.normal_thickness / (self.module * self.count)
        return at_reference + self.sign * (involute(self.alpha_t) - unrolled + np.arctan(unrolled))

    def flank_points(self, roll: Numeric) -> Array:
        return polar(np.hypot(self.base_radius, roll), self.involute_angle(roll))
