"""Root fillets: a tangent arc, or the envelope that a rack or shaper cutter leaves."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from .curves import Curve, arc, line, piece, point_at, radius_at
from .errors import InputError
from .form import ToothForm, working_involute
from .numerics import Array, Numeric, find_root, inverse_involute, polar, to_polar, turn, wrapped

# Roll lengths, in base radii. The involute ends in a cusp on the base circle, which an arc fillet keeps clear of.
LEAST_ARC_ROLL = 0.03  # at which the arc may touch the involute
STEM_ROLL = 0.05  # otherwise, a straight stem leaves the involute here

FEWEST_CUTTER_TEETH = 14  # of the usual shaper cutters
MOST_CUTTER_TEETH = 40
PROTUBERANCE_REACH = 2  # modules up the protuberance's flank, within which its cut must come out


@dataclass(frozen=True)
class Fillet:
    curves: dict[str, Curve]  # from the root circle to the flank
    form_roll: float  # where the involute begins
    undercut: bool = False


class BentHeights(NamedTuple):
    """Heights on a rack, carried to another section."""

    height: Array
    stretch: Array  # its derivative by the height in mid-face


RackBend = Callable[[Array], BentHeights]


class RackTip(NamedTuple):
    envelope: Curve  # what the rounding cuts, by the angle round it
    end: float  # the angle at which the rounding meets the rack's flank
    end_height: float  # of that place, from the reference circle


class _TipCut(NamedTuple):
    """Of a rack or a shaper cutter."""

    envelope: Curve
    end: float
    form_roll: float  # the gear's roll length at that end; negative if the tool undercuts


class _ShaperSetting(NamedTuple):
    cutter: ToothForm
    alpha_w: float  # the working pressure angle while it cuts
    centre_distance: float


def fillet_of(form: ToothForm) -> Fillet:
    if form.root_form == "arc":
        return _arc_fillet(form)
    if form.residual_undercut:
        return _protuberance_fillet(form)
    cut = _shaper_cut(form) if form.cutter_count or form.internal else _rack_cut(form)
    if cut.form_roll >= 0:
        return Fillet({"fillet": piece(cut.envelope, 0, cut.end)}, cut.form_roll)
    end = undercut_end(cut.envelope, cut.end, form.base_radius, lambda radius: form.involute_angle(form.roll(radius)))
    return _undercut_fillet(form, cut.envelope, end)


def undercut_end(envelope: Curve, end: float, cusp_radius: float, flank_angle: Callable[[float], float]) -> float:
    """Parameter at which an undercutting fillet comes out through the flank."""

    def outside_flank(parameter: float) -> float:
        radius, angle = to_polar(point_at(envelope, parameter))
        return float(angle - flank_angle(float(radius)))

    at_cusp = find_root(lambda parameter: radius_at(envelope, parameter) - cusp_radius, 0, end)
    return find_root(outside_flank, at_cusp, end)


def _undercut_fillet(form: ToothForm, envelope: Curve, end: float) -> Fillet:
    form_roll = float(form.roll(radius_at(envelope, end)))
    return Fillet({"fillet": piece(envelope, 0, end)}, form_roll, undercut=True)


def _arc_fillet(form: ToothForm) -> Fillet:
    """Tangent to the root circle and to the involute."""
    rho = form.fillet_radius
    centre_radius = form.root_diameter / 2 + form.sign * rho
    roll = float(form.roll(centre_radius)) - form.sign * rho
    if roll <= LEAST_ARC_ROLL * form.base_radius:
        return _arc_fillet_on_stem(form, centre_radius)
    centre_angle = form.involute_angle(roll + form.sign * rho) + rho / form.base_radius
    centre = polar(centre_radius, centre_angle)
    return Fillet({"fillet": _arc_from_root(form, centre, form.flank_points(roll))}, roll)


def _arc_fillet_on_stem(form: ToothForm, centre_radius: float) -> Fillet:
    """The flank goes on along the involute's tangent, from just above the base circle down to the arc."""
    roll = STEM_ROLL * form.base_radius
    start = form.flank_points(roll)
    slope = form.involute_angle(roll) - math.atan(roll / form.base_radius)
    down = -polar(1, slope)
    normal = polar(1, slope + math.pi / 2)
    beside = start + form.fillet_radius * normal
    length = _distance_to_circle(beside, down, centre_radius)
    touch = start + length * down
    centre = beside + length * down
    return Fillet({"fillet": _arc_from_root(form, centre, touch), "stem": line(touch, start)}, roll)


def _distance_to_circle(point: Array, direction: Array, radius: float) -> float:
    """From p along the unit vector d, to its first crossing of a circle about the axis: −p·d − √((p·d)² − p² + r²)."""
    along = point @ direction
    discriminant = float(along**2 - point @ point) + radius**2
    return float(-along - math.sqrt(max(discriminant, 0)))


def _arc_from_root(form: ToothForm, centre: Array, touch: Array) -> Curve:
    """The shorter arc about `centre`, from the root circle to the point `touch`."""
    first = float(to_polar(-form.sign * centre).angle)
    last = float(to_polar(touch - centre).angle)
    return arc(form.fillet_radius, first, first + wrapped(last - first), centre)


def rack_envelope(form: ToothForm, along: Array, height: Array, slope: Numeric, bend: RackBend | None = None) -> Array:
    """The points that a rack cuts. Rack points are in the normal section, `height` from the reference circle."""
    along = along / math.cos(form.beta)
    slope = slope * math.cos(form.beta)
    if bend:
        height, stretch = bend(height)
        slope = slope * stretch
    offset = -height * slope  # a point cuts when its normal passes through the pitch point
    radius = form.reference_radius
    cutting = np.stack([offset, radius + height], axis=-1)
    return turn(cutting, (along - offset) / radius)


def _rack_tip_height(form: ToothForm) -> float:
    """From the reference circle, and so negative."""
    return form.root_diameter / 2 - form.reference_radius


def rack_tip(form: ToothForm, bend: RackBend | None = None) -> RackTip:
    rho = form.fillet_radius
    alpha = form.alpha_n
    tip_height = _rack_tip_height(form)
    # Along the rack from the gear tooth's centre line: the tip's corner, were it sharp.
    corner = form.normal_thickness / 2 - tip_height * math.tan(alpha) - form.residual_undercut / math.cos(alpha)
    setback = (1 - math.sin(alpha)) / math.cos(alpha)  # from there to the rounding's start, in its radii
    largest = (math.pi * form.module / 2 - corner) / setback
    if rho > largest + 1e-9:
        raise _tool_error(form, largest)

    def envelope(angle: Array) -> Array:
        along = corner + rho * (setback - np.sin(angle))
        height = tip_height + rho * (1 - np.cos(angle))
        return rack_envelope(form, along, height, -np.tan(angle), bend)

    return RackTip(envelope, end=math.pi / 2 - alpha, end_height=tip_height + rho * (1 - math.sin(alpha)))


def _roll_cut_by_rack(form: ToothForm, height: float) -> float:
    """The roll length that the rack's flank cuts at height h: r sin α_t + h / sin α_t."""
    return form.reference_radius * math.sin(form.alpha_t) + height / math.sin(form.alpha_t)


def _rack_cut(form: ToothForm) -> _TipCut:
    tip = rack_tip(form)
    return _TipCut(tip.envelope, tip.end, _roll_cut_by_rack(form, tip.end_height))


def _protuberance_tip(form: ToothForm) -> RackTip:
    """The rounding runs on into the protuberance's own flank, along which the parameter counts modules of height."""
    rounding = rack_tip(form).envelope
    rho = form.fillet_radius
    alpha = form.alpha_n
    lean = math.radians(form.protuberance_angle)
    tip_height = _rack_tip_height(form)
    end = math.pi / 2 - lean
    end_height = tip_height + rho * (1 - math.sin(lean))
    end_along = form.normal_thickness / 2 - (tip_height + rho) * math.tan(alpha) - rho * math.cos(lean)
    end_along += (rho - form.residual_undercut) / math.cos(alpha)

    def envelope(parameter: Array) -> Array:
        rise = form.module * np.maximum(parameter - end, 0)
        by_flank = rack_envelope(form, end_along - rise * math.tan(lean), end_height + rise, -1 / math.tan(lean))
        by_rounding = rounding(np.minimum(parameter, end))
        return np.where((parameter <= end)[..., None], by_rounding, by_flank)

    return RackTip(envelope, end, end_height)


def _protuberance_fillet(form: ToothForm) -> Fillet:
    """It ends where the protuberance's cut comes out through the ground flank."""
    tip = _protuberance_tip(form)

    def outside_flank(parameter: Array) -> Array:
        radius, angle = to_polar(tip.envelope(parameter))
        return np.where(radius > form.base_radius, angle - form.involute_angle(form.roll(radius)), -1.0)

    samples = np.linspace(math.pi / 2 - form.alpha_n, tip.end + PROTUBERANCE_REACH, 2000)
    inside = outside_flank(samples) < 0
    if inside.all():
        raise InputError(f"{form.name}.protuberance: its undercut takes the whole flank. Reduce it.")
    first = max(int(np.argmin(inside)), 1)
    end = find_root(lambda parameter: outside_flank(np.array(parameter)), samples[first - 1], samples[first])
    return _undercut_fillet(form, tip.envelope, end)


def shaper_count(form: ToothForm) -> int:
    """Teeth of the shaper cutter: as given, or half the gear's within the usual range."""
    return form.cutter_count or min(max(form.count // 2, FEWEST_CUTTER_TEETH), MOST_CUTTER_TEETH)


def _shaper_setting(form: ToothForm) -> _ShaperSetting:
    """An unshifted cutter, in mesh with the gear without backlash."""
    count = shaper_count(form)
    cutter = replace(form, count=count, internal=False, profile_shift=0.0, thickness_allowance=0.0)
    count_sum = form.sign * form.count + count
    working = working_involute(form.alpha_n, form.alpha_t, form.generating_shift, count_sum or 1)
    if form.sign * count_sum <= 0 or working <= 0:
        raise InputError(
            f"{form.name}.cutter_count: a cutter of {count} teeth cannot mesh with this gear. Use fewer teeth on "
            "the cutter for an internal gear, or less profile shift."
        )
    alpha_w = inverse_involute(working)
    distance = (form.base_radius + form.sign * cutter.base_radius) / math.cos(alpha_w)
    return _ShaperSetting(cutter, alpha_w, distance)


def _rounding_centre_angle(form: ToothForm, cutter: ToothForm, tip_radius: float) -> float:
    """From the centre line of the cutter's tooth to the centre of its tip's rounding, which must fit."""

    def centre_angle(rounding: float) -> float:
        return float(cutter.involute_angle(cutter.roll(tip_radius - rounding)) - rounding / cutter.base_radius)

    rho = form.fillet_radius
    if centre_angle(rho) < 0 or tip_radius - rho <= cutter.base_radius:
        largest = find_root(centre_angle, 0, rho) if centre_angle(0) > 0 else 0
        raise _tool_error(form, largest)
    return centre_angle(rho)


def _shaper_cut(form: ToothForm) -> _TipCut:
    cutter, alpha_w, distance = _shaper_setting(form)
    rho = form.fillet_radius
    pitch_radius = cutter.base_radius / math.cos(alpha_w)
    tip_radius = form.sign * (distance - form.root_diameter / 2)
    centre_radius = tip_radius - rho
    centre_angle = _rounding_centre_angle(form, cutter, tip_radius)
    centre = polar(centre_radius, centre_angle)

    def envelope(angle: Array) -> Array:
        # A point cuts when the cutter has rolled so far that its normal passes through the pitch point.
        normal = polar(1, centre_angle + angle)
        half_chord = np.sqrt(pitch_radius**2 - (centre_radius * np.sin(angle)) ** 2)
        to_pitch_circle = centre_radius * np.cos(angle) - half_chord
        rolled = to_polar(centre - to_pitch_circle[..., None] * normal).angle
        cutting = turn(centre + rho * normal, -rolled)
        # The same point from the gear's axis.
        x = cutting[..., 0]
        y = distance - form.sign * cutting[..., 1]
        from_space = np.arctan2(x, y) + rolled * cutter.count / form.count
        return polar(np.hypot(x, y), form.pitch_angle / 2 - from_space)

    cutter_roll = float(cutter.roll(centre_radius)) + rho
    form_roll = distance * math.sin(alpha_w) - form.sign * cutter_roll
    return _TipCut(envelope, math.asin(cutter.base_radius / centre_radius), form_roll)


def _tool_error(form: ToothForm, largest: float) -> InputError:
    if largest <= 0:
        return InputError(f"{form.name}.dedendum: the tool comes to a point before this depth. Reduce the dedendum.")
    in_modules = math.floor(largest / form.module * 1000) / 1000
    return InputError(
        f"{form.name}.root_radius: {form.fillet_radius / form.module:.3g} modules does not fit on the tool's tip. "
        f"Use at most {in_modules:g}, or a smaller dedendum."
    )
