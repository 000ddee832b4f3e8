"""Hub teeth whose profile follows an arc along the face: swept, or cut by a hob on that arc."""

import math
from dataclasses import dataclass, replace

import numpy as np

from .curves import Curve, end_of, piece, point_at, radius_at
from .errors import InputError
from .fillets import BentHeights, Fillet, rack_envelope, rack_tip, undercut_end
from .numerics import Array, Numeric, Values, find_minima, find_root, polar, to_polar
from .profile import Profile, close_profile
from .tooth import Tooth

WIDEST_FACE = 1.8  # radii of the arc that the root traces, which ends at 2
MOST_CROWDING = 0.4  # of the angle that root land and fillet take in mid-face
HOB_ABOVE_TIP = 2  # modules past the tip, up to which the hob's flank is searched
LEAST_UNDERCUT = 1e-6  # modules of the hob's flank
BISECTIONS = 10  # for a thousandth of the half face


@dataclass(frozen=True)
class BarrelTooth(Tooth):
    sweep_radius: float = math.inf  # of the arc that the pitch point traces

    @property
    def crowned(self) -> bool:
        return True

    def lowered(self, height: Values, z: Numeric) -> Values:
        """Height above the reference circle, at z, of the point that has height h in mid-face: √((R + h)² − z²) − R."""
        return np.sqrt((self.sweep_radius + height) ** 2 - z**2) - self.sweep_radius

    def sunk(self, z: Array) -> Array:
        height = self.form.flank_tip_radius - self.form.reference_radius
        return np.asarray(height - self.lowered(height, z))

    @property
    def widest_useful_face(self) -> float:
        """The width at whose ends the top of the flank has sunk by h, to the pitch circle: 2 √(R² − (R − h)²)."""
        form = self.form
        radius = self.sweep_radius
        height = form.flank_tip_radius - form.reference_radius - form.profile_shift * form.module
        return 2 * math.sqrt(max(radius**2 - max(radius - height, 0) ** 2, 0))

    def check(self) -> None:
        form = self.form
        radius = self.sweep_radius
        root_depth = form.reference_radius - form.root_diameter / 2 * math.cos(form.pitch_angle / 2)
        widest = min(self.widest_useful_face, WIDEST_FACE * max(radius - root_depth, 0))
        if self.face_width > widest:
            raise InputError(
                f"{form.name}.face_width: {self.face_width:g} is wider than a sweep radius of {radius:g} allows; "
                f"past {widest:.5g} the flank has sunk below the pitch circle. Narrow the face or enlarge sweep_radius."
            )
        super().check()


@dataclass(frozen=True)
class SphericalTooth(BarrelTooth):
    """The mid-face profile revolved about an axis that lies `sweep_radius` below the pitch point."""

    def _swept(self, points: Array, z: float) -> Array:
        """Points of mid-face, revolved to the section at z."""
        radius = self.form.reference_radius
        y = radius + self.lowered(points[..., 1] - radius, z)
        return np.stack([points[..., 0], y], axis=-1)

    def _profile_off_centre(self, z: float) -> Profile:
        form = self.form
        mid = self._cut_profile
        half_pitch = form.pitch_angle / 2

        # Sinking teeth crowd together, so each root is squeezed sideways to meet its neighbour in mid-space.
        mid_space = polar(form.root_diameter / 2, half_pitch)
        crowding = float(to_polar(self._swept(mid_space, z)).angle) - half_pitch
        fillet_end = float(to_polar(end_of(mid.side["fillet"])).angle)
        room = half_pitch - fillet_end
        if crowding > MOST_CROWDING * room:
            raise InputError(
                f"{form.name}.sweep_radius: neighbouring teeth run into each other at the face ends. "
                "Enlarge the sweep radius or narrow the face."
            )

        def at_z(curve: Curve, squeezed: bool) -> Curve:
            def moved(t: Array) -> Array:
                points = curve(t)
                radius, angle = to_polar(self._swept(points, z))
                share = np.maximum(to_polar(points).angle - fillet_end, 0) / room
                return polar(radius, angle - squeezed * crowding * share**2)

            return moved

        side = {name: at_z(curve, squeezed=name in ("root", "fillet")) for name, curve in mid.side.items()}
        return replace(mid, side=side, tip=at_z(mid.tip, squeezed=False))


class _HobbedFlank:
    """What the hob's straight flank cuts in the section at z, by the height on the hob."""

    def __init__(self, tooth: BarrelTooth, z: float) -> None:
        self._tooth = tooth
        self._z = z
        form = tooth.form
        self.hob_tip = rack_tip(form, self._bend)
        self._top = form.tip_radius - form.reference_radius + HOB_ABOVE_TIP * form.module
        self.cusp = self._cusp_height()

    def _bend(self, height: Array) -> BentHeights:
        radius = self._tooth.sweep_radius
        lowered = self._tooth.lowered(height, self._z)
        return BentHeights(lowered, stretch=(radius + height) / (radius + lowered))

    def points(self, height: Array) -> Array:
        form = self._tooth.form
        tan_alpha = math.tan(form.alpha_n)
        along = form.normal_thickness / 2 - height * tan_alpha
        return rack_envelope(form, along, height, -1 / tan_alpha, self._bend)

    def _cusp_height(self) -> float:
        """The height that cuts nearest to the axis."""
        low = np.array(self.hob_tip.end_height)
        high = np.array(self._top)
        return float(find_minima(lambda height: to_polar(self.points(height)).radius, low, high, zooms=12))

    def height_at(self, radius: float) -> float:
        return find_root(lambda height: radius_at(self.points, height) - radius, self.cusp, self._top)

    def angle_at(self, radius: float) -> float:
        point = point_at(self.points, self.height_at(radius))
        return float(to_polar(point).angle)


@dataclass(frozen=True)
class HobbedTooth(BarrelTooth):
    """Generated by a hob fed along the arc. The hob's lead angle is left out, so its diameter drops out too."""

    def _profile_off_centre(self, z: float) -> Profile:
        form = self.form
        flank = _HobbedFlank(self, z)
        envelope, fillet_end, flank_start = flank.hob_tip
        undercut = flank.cusp > flank_start + LEAST_UNDERCUT * form.module
        if undercut:
            cusp_radius = radius_at(flank.points, flank.cusp)
            fillet_end = undercut_end(envelope, fillet_end, cusp_radius, flank.angle_at)
            flank_start = flank.height_at(radius_at(envelope, fillet_end))
        fillet = Fillet({"fillet": piece(envelope, 0, fillet_end)}, 0.0, undercut)

        # The blank is turned to the same arc.
        addendum = float(self.lowered(form.tip_radius - form.reference_radius, z))
        here = replace(form, tip_diameter=2 * (form.reference_radius + addendum))
        cut = piece(flank.points, flank_start, flank.height_at(here.corner_radius))
        return close_profile(here, fillet, cut, flank.angle_at(here.tip_radius))

    def undercut_from(self) -> float | None:
        """Distance from mid-face at which undercut begins, or None."""
        low = 0.0
        high = self.face_width / 2
        if not self.profile(high).undercut:
            return None
        for _ in range(BISECTIONS):
            middle = (low + high) / 2
            if self.profile(middle).undercut:
                high = middle
            else:
                low = middle
        return low
