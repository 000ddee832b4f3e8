"""The exact outline of half a tooth, from the middle of the space to the tip."""

from dataclasses import dataclass

import numpy as np

from .curves import ENDS, Curve, arc, end_of, line, piece, start_of
from .errors import InputError
from .fillets import Fillet, fillet_of
from .form import ToothForm
from .numerics import Array, polar, to_polar

# In modules.
LEAST_TIP = 0.02  # thinner counts as pointed
LEAST_FLANK = 0.05  # radial height
LEAST_NECK = 0.05  # half the thickness that undercut must leave
LEAST_ROOT_LAND = 1e-5  # a shorter one is left out
FILLET_OVERLAP = 1e-7  # that counts as round-off

LEAST_TIP_RADIUS = 1.0001  # base radii


@dataclass(frozen=True)
class Profile:
    """The +x side of a tooth on the +y axis.

    `side` holds root, fillet, stem, flank, round and chamfer in that order, less those the tooth lacks.
    `tip` crosses the whole tip land from +x to -x.
    """

    side: dict[str, Curve]
    tip: Curve
    undercut: bool = False

    @property
    def form_radius(self) -> float:
        """Where the flank meets the fillet."""
        return float(to_polar(start_of(self.side["flank"])).radius)

    @property
    def tip_thickness(self) -> float:
        radius, angle = to_polar(start_of(self.tip))
        return float(2 * radius * angle)

    def sample(self, count: int = 64) -> Array:
        """A polyline from the middle of the space to the middle of the tip."""
        t = np.linspace(0, 1, count)
        side = [curve(t[:-1]) for curve in self.side.values()]
        return np.concatenate([*side, self.tip(t / 2)])


def profile_of(form: ToothForm) -> Profile:
    """The transverse profile, or an InputError that says why no such tooth exists."""
    name = form.name
    if form.root_diameter <= 0:
        raise InputError(f"{name}.dedendum: the root would pass the axis. Reduce the dedendum or add teeth.")
    if min(form.flank_tip_radius, form.tip_radius) <= form.base_radius * LEAST_TIP_RADIUS:
        remedy = "Shorten the addendum, or add teeth" if form.internal else "Add profile shift or addendum"
        raise InputError(
            f"{name}.addendum: the tip (diameter {form.tip_diameter:.5g}) reaches inside the base circle "
            f"({2 * form.base_radius:.5g}), where no involute exists. {remedy}."
        )
    fillet = fillet_of(form)
    flank = piece(form.flank_points, fillet.form_roll, float(form.roll(form.corner_radius)))
    tip_angle = float(form.involute_angle(form.roll(form.tip_radius)))
    return close_profile(form, fillet, flank, tip_angle)


def close_profile(form: ToothForm, fillet: Fillet, flank: Curve, tip_angle: float) -> Profile:
    """Add root land, chamfer and tip land. `tip_angle` is where the flank would meet the tip circle."""
    _check_flank(form, fillet, flank)
    root_land = _root_land(form, fillet)
    side = {"root": root_land} if root_land else {}
    side |= fillet.curves
    side["flank"] = flank
    land_angle = _tip_land_angle(form, tip_angle)
    if form.chamfer:
        side["chamfer"] = line(end_of(flank), polar(form.tip_radius, land_angle))
    return Profile(side, arc(form.tip_radius, land_angle, -land_angle), fillet.undercut)


def _check_flank(form: ToothForm, fillet: Fillet, flank: Curve) -> None:
    start_radius, end_radius = to_polar(flank(ENDS)).radius
    if form.sign * (end_radius - start_radius) < LEAST_FLANK * form.module:
        raise InputError(
            f"{form.name}.root_radius: the fillet{' and undercut' * fillet.undercut} leave no flank below the tip. "
            "Reduce the root radius or the chamfer, or add addendum or profile shift."
        )
    fillet_points = fillet.curves["fillet"](np.linspace(0, 1, 33))
    half_neck = to_polar(fillet_points).angle.min() * start_radius
    if half_neck < LEAST_NECK * form.module:
        raise InputError(f"{form.name}.profile_shift: undercut severs the tooth. Add profile shift or teeth.")


def _root_land(form: ToothForm, fillet: Fillet) -> Curve | None:
    """From the middle of the space to the fillet, or None where the fillets meet."""
    fillet_start = to_polar(start_of(fillet.curves["fillet"]))
    radius = float(fillet_start.radius)
    end_angle = float(fillet_start.angle)
    length = (form.pitch_angle / 2 - end_angle) * radius
    if length < -FILLET_OVERLAP * form.module:
        raise InputError(
            f"{form.name}.root_radius: the two fillets of a space overlap by {-2 * length:.3g} mm. "
            "Reduce the root radius or the dedendum."
        )
    if length > LEAST_ROOT_LAND * form.module:
        return arc(radius, form.pitch_angle / 2, end_angle)
    return None


def _tip_land_angle(form: ToothForm, tip_angle: float) -> float:
    """From the centre line to the end of the tip land."""
    land_angle = tip_angle - form.chamfer / form.tip_radius  # the chamfer is as wide as it is high
    land = 2 * land_angle * form.tip_radius
    if land < LEAST_TIP * form.module:
        without_chamfer = 2 * tip_angle * form.tip_radius
        key = "tip_chamfer" if without_chamfer >= LEAST_TIP * form.module else "addendum"
        raise InputError(
            f"{form.name}.{key}: the tooth is pointed (tip land {land:.3g} mm). "
            "Reduce the addendum, chamfer, profile shift, backlash or crowning."
        )
    return land_angle
