"""Sizes that a workshop measures: span over teeth, and size over or between balls (ISO 21771)."""

import math
from dataclasses import replace

from .form import ToothForm
from .numerics import find_root, inverse_involute, involute
from .tooth import Tooth


def _outward_angle(form: ToothForm, roll: float) -> float:
    """Half the angle of the tooth, or of the space of an internal gear, which has the same shape."""
    angle = float(form.involute_angle(roll))
    return form.pitch_angle / 2 - angle if form.internal else angle


def _mid_roll(form: ToothForm) -> float:
    return max(float(form.roll(form.reference_radius + form.sign * form.profile_shift * form.module)), form.module / 2)


def span(form: ToothForm, teeth: int) -> float:
    """Base tangent length W over this many teeth (spaces, for an internal gear)."""
    return form.base_radius * ((teeth - 1) * form.pitch_angle + 2 * _outward_angle(form, 0)) * math.cos(form.beta_b)


def span_teeth(form: ToothForm) -> int:
    """The count that puts the anvils nearest to mid-depth."""
    wanted = 2 * _mid_roll(form) / math.cos(form.beta_b)
    return max(2, 1 + round((wanted - span(form, 1)) / (span(form, 2) - span(form, 1))))


def span_fault(tooth: Tooth, teeth: int) -> str | None:
    """Why this span cannot be measured, if it cannot."""
    form = tooth.form
    length = span(form, teeth)
    if length * math.sin(form.beta_b) >= tooth.helix_width:
        return f"it needs a face of {length * math.sin(form.beta_b):.3g} mm"
    lowest, highest = sorted((tooth.mid_profile.form_radius, form.flank_tip_radius))
    if not lowest < math.hypot(form.base_radius, length * math.cos(form.beta_b) / 2) < highest:
        return "the anvils miss the involute"
    return None


def measurable_span_teeth(tooth: Tooth) -> int:
    """The usual count, or the nearest lower one for which the face is wide enough, if any."""
    usual = span_teeth(tooth.form)
    return next((teeth for teeth in range(usual, 1, -1) if not span_fault(tooth, teeth)), usual)


def allowance_for_span(form: ToothForm, teeth: int, measured: float) -> float:
    return form.sign * (measured - span(replace(form, thickness_allowance=0.0), teeth)) / math.cos(form.alpha_n)


def allowance_for_pins(form: ToothForm, diameter: float, measured: float) -> float:
    """At most a module either way."""

    def excess(allowance: float) -> float:
        return over_pins(replace(form, thickness_allowance=allowance), diameter) - measured

    return find_root(excess, -form.module, form.module)


def pin_diameter(form: ToothForm) -> float:
    """A ball or pin, in steps of a tenth of a module, that touches near mid-depth."""
    roll, base = _mid_roll(form), form.base_radius
    half_space = form.pitch_angle / 2 - float(form.involute_angle(roll))
    exact = 2 * form.sign * (base * math.tan(math.atan(roll / base) + form.sign * half_space) - roll)
    return round(round(exact * math.cos(form.beta_b) / form.module, 1) * form.module, 3)


def over_pins(form: ToothForm, diameter: float) -> float:
    """Size M over two balls, or between them for an internal gear. Pins give the same on spur teeth."""
    ball = diameter / (2 * form.base_radius * math.cos(form.beta_b))
    centre = form.sign * (float(form.involute_angle(0.0)) + ball - form.pitch_angle / 2)
    centres = 2 * form.base_radius / math.cos(inverse_involute(max(centre, float(involute(1e-3)))))
    return centres * (math.cos(form.pitch_angle / 4) if form.count % 2 else 1) + form.sign * diameter
