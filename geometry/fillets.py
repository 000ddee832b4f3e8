"""Root fillets: a tangent arc, or the envelope that a rack or shaper cutter leaves."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from .curves import Curve, arc, line, piece
from .errors import InputError
from .form import ToothForm
from .numerics import Array, find_root, inverse_involute, involute, polar, to_polar, turn

# Takes a rack height to its height in another section, and gives the derivative of that map.
RackBend = Callable[[Array], tuple[Array, Any]]


@dataclass(frozen=True)
class Fillet:
    curves: dict[str, Curve]  # from the root circle to the flank
    form_roll: float  # where the involute begins
    undercut: bool = False


def fillet_of(form: ToothForm) -> Fillet:
    if form.root_form == "arc":
        return _arc_fillet(form)
    if form.residual_undercut:
        return _protuberance_fillet(form)
    envelope, end, roll = _shaper_envelope(form) if form.cutter_count or form.internal else _rack_fillet(form)
    if roll >= 0:
        return Fillet({"fillet": piece(envelope, 0, end)}, roll)
    end = undercut_end(envelope, end, form.base_radius, lambda radius: form.involute_angle(form.roll(radius)))
    return Fillet({"fillet": piece(envelope, 0, end)}, float(form.roll(to_polar(envelope(np.array(end)))[0])), True)


def undercut_end(envelope: Curve, end: float, cusp_radius: float, flank_angle: Callable[[float], Any]) -> float:
    """Parameter at which an undercutting fillet comes out through the flank."""

    def outside_flank(parameter: float) -> float:
        radius, angle = to_polar(envelope(np.array(parameter)))
        return float(angle - flank_angle(float(radius)))

    at_cusp = find_root(lambda parameter: to_polar(envelope(np.array(parameter)))[0] - cusp_radius, 0, end)
    return find_root(outside_flank, at_cusp, end)


def _arc_fillet(form: ToothForm) -> Fillet:
    rho, sign, base = form.fillet_radius, form.sign, form.base_radius
    centre_radius = form.root_diameter / 2 + sign * rho
    roll = float(form.roll(centre_radius)) - sign * rho
    stem: dict[str, Curve] = {}
    if roll > 0.03 * base:
        centre = polar(centre_radius, form.involute_angle(roll + sign * rho) + rho / base)
        touch = form.flank_points(roll)
    else:
        # The involute ends in a cusp on the base circle: carry on along its tangent from just above.
        roll = 0.05 * base
        start = form.flank_points(roll)
        slope = form.involute_angle(roll) - math.atan(roll / base)
        down, normal = -polar(1, slope), polar(1, slope + math.pi / 2)
        beside = start + rho * normal
        length = -beside @ down - math.sqrt(max(float((beside @ down) ** 2 - beside @ beside) + centre_radius**2, 0))
        touch, centre = start + length * down, beside + length * down
        stem = {"stem": line(touch, start)}
    first = float(to_polar(-sign * centre)[1])
    sweep = (float(to_polar(touch - centre)[1]) - first + math.pi) % (2 * math.pi) - math.pi
    return Fillet({"fillet": arc(rho, first, first + sweep, centre), **stem}, roll)


def rack_envelope(form: ToothForm, along: Array, height: Array, slope: Any, bend: RackBend | None = None) -> Array:
    """The points that a rack cuts. Rack points are in the normal section, `height` from the reference circle."""
    along, slope = along / math.cos(form.beta), slope * math.cos(form.beta)
    if bend:
        height, stretch = bend(height)
        slope = slope * stretch
    offset = -height * slope  # a point cuts when its normal passes through the pitch point
    radius = form.reference_radius
    return turn(np.stack([offset, radius + height], axis=-1), (along - offset) / radius)


def rack_tip(form: ToothForm, bend: RackBend | None = None) -> tuple[Curve, float, float]:
    """The envelope of the rack's rounded tip, its last parameter, and the height where the rounding ends."""
    rho, alpha = form.fillet_radius, form.alpha_n
    tip_height = form.root_diameter / 2 - form.reference_radius
    corner = form.normal_thickness / 2 - tip_height * math.tan(alpha) - form.residual_undercut / math.cos(alpha)
    setback = (1 - math.sin(alpha)) / math.cos(alpha)
    largest = (math.pi * form.module / 2 - corner) / setback
    if rho > largest + 1e-9:
        raise _tool_error(form, largest)

    def envelope(angle: Array) -> Array:
        along, height = corner + rho * (setback - np.sin(angle)), tip_height + rho * (1 - np.cos(angle))
        return rack_envelope(form, along, height, -np.tan(angle), bend)

    return envelope, math.pi / 2 - alpha, tip_height + rho * (1 - math.sin(alpha))


def _rack_fillet(form: ToothForm) -> tuple[Curve, float, float]:
    envelope, end, height = rack_tip(form)
    return envelope, end, form.reference_radius * math.sin(form.alpha_t) + height / math.sin(form.alpha_t)


def _protuberance_fillet(form: ToothForm) -> Fillet:
    """The rack's rounding runs on into the protuberance's own flank, whose cut comes out through the ground flank."""
    rounding = rack_tip(form)[0]
    rho, alpha, lean = form.fillet_radius, form.alpha_n, math.radians(form.protuberance_angle)
    end = math.pi / 2 - lean
    tip_height = form.root_diameter / 2 - form.reference_radius
    height = tip_height + rho * (1 - math.sin(lean))
    along = form.normal_thickness / 2 - (tip_height + rho) * math.tan(alpha) - rho * math.cos(lean)
    along += (rho - form.residual_undercut) / math.cos(alpha)

    def envelope(parameter: Array) -> Array:
        rise = form.module * np.maximum(parameter - end, 0)
        straight = rack_envelope(form, along - rise * math.tan(lean), height + rise, -1 / math.tan(lean))
        return np.where((parameter <= end)[..., None], rounding(np.minimum(parameter, end)), straight)

    def outside_flank(parameter: Array) -> Array:
        radius, angle = to_polar(envelope(parameter))
        return np.where(radius > form.base_radius, angle - form.involute_angle(form.roll(radius)), -1.0)

    samples = np.linspace(math.pi / 2 - alpha, end + 2, 2000)
    inside = outside_flank(samples) < 0
    if inside.all():
        raise InputError(f"{form.name}.protuberance: its undercut takes the whole flank. Reduce it.")
    first = max(int(np.argmin(inside)), 1)
    last = find_root(lambda parameter: outside_flank(np.array(parameter)), samples[first - 1], samples[first])
    return Fillet({"fillet": piece(envelope, 0, last)}, float(form.roll(to_polar(envelope(np.array(last)))[0])), True)


def shaper_count(form: ToothForm) -> int:
    """Teeth of the shaper cutter: as given, or half the gear's within the usual 14 to 40."""
    return form.cutter_count or min(max(form.count // 2, 14), 40)


def _shaper_envelope(form: ToothForm) -> tuple[Curve, float, float]:
    count, sign, rho = shaper_count(form), form.sign, form.fillet_radius
    cutter = replace(form, count=count, internal=False, profile_shift=0.0, thickness_allowance=0.0)
    difference = sign * form.count + count
    working = involute(form.alpha_t) + 2 * math.tan(form.alpha_n) * form.generating_shift / (difference or 1)
    if sign * difference <= 0 or working <= 0:
        raise InputError(
            f"{form.name}.cutter_count: a cutter of {count} teeth cannot mesh with this gear. Use fewer teeth on "
            "the cutter for an internal gear, or less profile shift."
        )
    alpha_w = inverse_involute(working)
    distance = (form.base_radius + sign * cutter.base_radius) / math.cos(alpha_w)
    pitch_radius = cutter.base_radius / math.cos(alpha_w)
    tip_radius = sign * (distance - form.root_diameter / 2)

    def centre_angle(radius: float) -> float:
        return float(cutter.involute_angle(cutter.roll(tip_radius - radius)) - radius / cutter.base_radius)

    if centre_angle(rho) < 0 or tip_radius - rho <= cutter.base_radius:
        raise _tool_error(form, find_root(centre_angle, 0, rho) if centre_angle(0) > 0 else 0)
    centre_radius, delta = tip_radius - rho, centre_angle(rho)
    centre = polar(centre_radius, delta)

    def envelope(angle: Array) -> Array:
        normal = polar(1, delta + angle)
        back = centre_radius * np.cos(angle) - np.sqrt(pitch_radius**2 - (centre_radius * np.sin(angle)) ** 2)
        rolled = to_polar(centre - back[..., None] * normal)[1]
        x, y = np.moveaxis(turn(centre + rho * normal, -rolled), -1, 0)
        from_space = np.arctan2(x, distance - sign * y) + rolled * count / form.count
        return polar(np.hypot(x, distance - sign * y), form.pitch_angle / 2 - from_space)

    roll = distance * math.sin(alpha_w) - sign * (float(cutter.roll(centre_radius)) + rho)
    return envelope, math.asin(cutter.base_radius / centre_radius), roll


def _tool_error(form: ToothForm, largest: float) -> InputError:
    if largest <= 0:
        return InputError(f"{form.name}.dedendum: the tool comes to a point before this depth. Reduce the dedendum.")
    return InputError(
        f"{form.name}.root_radius: {form.fillet_radius / form.module:.3g} modules does not fit on the tool's tip. "
        f"Use at most {math.floor(largest / form.module * 1000) / 1000:g}, or a smaller dedendum."
    )
