"""The exact outline of half a tooth, from the middle of the space to the tip."""

from dataclasses import dataclass

import numpy as np

from .curves import ENDS, Curve, arc, line, piece
from .errors import InputError
from .fillets import Fillet, fillet_of
from .form import ToothForm
from .numerics import Array, polar, to_polar

LEAST_TIP = 0.02  # modules; thinner counts as pointed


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
        return float(np.hypot(*self.side["flank"](ENDS)[0]))

    @property
    def tip_thickness(self) -> float:
        radius, angle = to_polar(self.tip(ENDS)[0])
        return float(2 * radius * angle)

    def sample(self, count: int = 64) -> Array:
        """A polyline from the middle of the space to the middle of the tip."""
        t = np.linspace(0, 1, count)
        return np.concatenate([*(curve(t[:-1]) for curve in self.side.values()), self.tip(t / 2)])


def profile_of(form: ToothForm) -> Profile:
    """The transverse profile, or an InputError that says why no such tooth exists."""
    name = form.name
    if form.root_diameter <= 0:
        raise InputError(f"{name}.dedendum: the root would pass the axis. Reduce the dedendum or add teeth.")
    if min(form.flank_tip_radius, form.tip_diameter / 2) <= form.base_radius * 1.0001:
        remedy = "Shorten the addendum, or add teeth" if form.internal else "Add profile shift or addendum"
        raise InputError(
            f"{name}.addendum: the tip (diameter {form.tip_diameter:.5g}) reaches inside the base circle "
            f"({2 * form.base_radius:.5g}), where no involute exists. {remedy}."
        )
    fillet = fillet_of(form)
    flank = piece(form.flank_points, fillet.form_roll, float(form.roll(form.corner_radius)))
    return close_profile(form, fillet, flank, float(form.involute_angle(form.roll(form.tip_diameter / 2))))


def close_profile(form: ToothForm, fillet: Fillet, flank: Curve, tip_angle: float) -> Profile:
    """Add root land, chamfer and tip land. `tip_angle` is where the flank would meet the tip circle."""
    name, tip_radius = form.name, form.tip_diameter / 2
    start_radius, end_radius = to_polar(flank(ENDS))[0]
    if form.sign * (end_radius - start_radius) < 0.05 * form.module:
        raise InputError(
            f"{name}.root_radius: the fillet{' and undercut' * fillet.undercut} leave no flank below the tip. "
            "Reduce the root radius or the chamfer, or add addendum or profile shift."
        )
    if to_polar(fillet.curves["fillet"](np.linspace(0, 1, 33)))[1].min() * start_radius < 0.05 * form.module:
        raise InputError(f"{name}.profile_shift: undercut severs the tooth. Add profile shift or teeth.")
    root_radius, land_end = (float(value) for value in to_polar(fillet.curves["fillet"](ENDS)[0]))
    land = (form.pitch_angle / 2 - land_end) * root_radius
    if land < -1e-7 * form.module:
        raise InputError(
            f"{name}.root_radius: the two fillets of a space overlap by {-2 * land:.3g} mm. "
            "Reduce the root radius or the dedendum."
        )
    side = {"root": arc(root_radius, form.pitch_angle / 2, land_end)} if land > 1e-5 * form.module else {}
    side |= {**fillet.curves, "flank": flank}
    land_angle = tip_angle - form.chamfer / tip_radius  # the chamfer is as wide as it is high
    if 2 * land_angle * tip_radius < LEAST_TIP * form.module:
        key = "tip_chamfer" if 2 * tip_angle * tip_radius >= LEAST_TIP * form.module else "addendum"
        raise InputError(
            f"{name}.{key}: the tooth is pointed (tip land {2 * land_angle * tip_radius:.3g} mm). "
            "Reduce the addendum, chamfer, profile shift, backlash or crowning."
        )
    if form.chamfer:
        side["chamfer"] = line(flank(ENDS)[1], polar(tip_radius, land_angle))
    return Profile(side, arc(tip_radius, land_angle, -land_angle), fillet.undercut)
