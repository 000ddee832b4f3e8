"""Where the teeth of a gear pair run into each other, or cannot be cut as drawn."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from .fillets import shaper_count
from .form import ToothForm
from .gear_pair import GearPair, centre_distance_for
from .numerics import Array, polar, to_polar, turn
from .tooth import Tooth

GRAZE = 2e-3  # modules of overlap that count as touching; no gear is cut more exactly
THIN_TIP = 0.2  # modules
LEAST_DIFFERENCE = 10  # teeth between a ring and its cutter, for the cutter to be fed in


class Interference(NamedTuple):
    place: str
    depth: float  # mm; 0 where there is none
    measure: str  # how the depth is taken
    warning: str  # for when there is some
    kind: str  # "fillet", "tips" or "cutter"
    part: str  # that is cut into


def interferences(pair: GearPair) -> list[Interference]:
    found = [_in_fillet(pair, pair.pinion), _in_fillet(pair, pair.wheel)]
    ring = pair.wheel.form
    if ring.internal:
        found.append(_tip_on_tip(pair))
    if ring.internal and ring.root_form == "generated":
        warning = (
            f"Interference: a cutter of {shaper_count(ring)} teeth would trim the ring's tips, which the model leaves "
            "whole. Use a larger wheel.cutter_count or a shorter addendum."
        )
        found.append(
            Interference("cutter on the ring's tips", trimmed_by_cutter(ring), "radially", warning, "cutter", ring.name)
        )
    return found


def _in_fillet(pair: GearPair, tooth: Tooth) -> Interference:
    name = tooth.form.name
    mate = pair.wheel if tooth is pair.pinion else pair.pinion
    place = f"{mate.form.name}'s tip in the {name}'s fillet"
    if tooth.mid_profile.undercut:  # the tip passes the involute's end by design; the hollow may or may not clear it
        depth, measure = _depth_in_undercut(pair, tooth, mate), "into the undercut"
    else:
        depth, measure = max(pair.overruns[name], 0.0), "of roll past the involute"
    depth = depth if depth > GRAZE * tooth.form.module else 0.0
    warning = (
        f"Interference: the {mate.form.name}'s tip runs into the {name}'s fillet, {depth:.3g} mm {measure}. "
        f"That contact is not modelled. Shorten {mate.form.name}.addendum or reduce {name}.root_radius."
    )
    return Interference(place, depth, measure, warning, "fillet", name)


def _tip_corner_path(pair: GearPair, tip: Tooth, rolls: Array) -> tuple[Array, Array]:
    """Radius and angle of one gear's loaded tip corner, in the frame of the other's tooth 0."""
    form = tip.form
    corner_angle = float(tip.flank_angle(form.roll(form.flank_tip_radius)))
    pinion_turn, wheel_turn = pair.turns(rolls)
    centre = pair.wheel_centre[:2]
    if tip is pair.pinion:
        return to_polar(turn(polar(form.flank_tip_radius, pinion_turn + corner_angle) - centre, -wheel_turn))
    corner = polar(form.flank_tip_radius, wheel_turn + form.sign * corner_angle)
    return to_polar(turn(corner + centre, -pinion_turn))


def _depth_in_undercut(pair: GearPair, tooth: Tooth, mate: Tooth) -> float:
    start, end = pair.path
    beyond = np.linspace(0, 4 * pair.base_pitch, 1000)
    radius, angle = _tip_corner_path(pair, mate, start - beyond if tooth is pair.pinion else end + beyond)
    fillet_radius, fillet_angle = to_polar(tooth.mid_profile.side["fillet"](np.linspace(0, 1, 400)))
    depth = (np.interp(radius, fillet_radius, fillet_angle) - np.abs(angle)) * radius
    return float(np.max(depth, where=radius < tooth.mid_profile.form_radius, initial=0))


def _tip_on_tip(pair: GearPair) -> Interference:
    """Follows the pinion's tip corner on its way out of mesh."""
    ring = pair.wheel.form
    half_a_turn = np.linspace(0, math.pi * pair.pinion.form.base_radius, 2000)
    radius, angle = _tip_corner_path(pair, pair.pinion, pair.path[1] + half_a_turn)
    off_centre = np.abs((angle + ring.pitch_angle / 2) % ring.pitch_angle - ring.pitch_angle / 2)
    inside = (pair.wheel.flank_angle(ring.roll(radius)) - off_centre) * radius
    depth = float(np.max(inside, where=radius > ring.flank_tip_radius, initial=0))
    warning = (
        "Interference: the pinion's tips strike the ring's tips outside the path of contact. "
        "Shorten both addenda, or give the ring more teeth."
    )
    return Interference(
        "tip on tip", depth if depth > GRAZE * ring.module else 0.0, "into the ring's tooth", warning, "tips", ring.name
    )


def trimmed_by_cutter(ring: ToothForm) -> float:
    """How far a ring's tips reach past the point where the line of action meets the cutter's base circle."""
    count_sum = shaper_count(ring) - ring.count
    distance = centre_distance_for(ring.module, ring.alpha_n, ring.beta, count_sum, ring.generating_shift)
    between_base_circles = ring.base_radius * count_sum / ring.count
    least_radius = math.sqrt(ring.base_radius**2 + distance**2 - between_base_circles**2)
    return max(least_radius - ring.flank_tip_radius, 0.0)


def shape_warnings(pair: GearPair) -> Iterator[str]:
    for tooth in pair.teeth:
        form, profile = tooth.form, tooth.mid_profile
        if profile.undercut and not form.residual_undercut:
            yield f"The {form.name} is undercut up to diameter {2 * profile.form_radius:.5g} mm."
        if tooth.normal_tip_thickness < THIN_TIP * form.module:
            yield f"The {form.name}'s tip is thin: {tooth.normal_tip_thickness:.3g} mm, under {THIN_TIP} modules."
    if pair.transverse_contact_ratio < 1:
        continuous = pair.transverse_contact_ratio + pair.overlap_ratio >= 1
        consequence = "only the helix keeps the drive continuous" if continuous else "the drive is not continuous"
        yield f"The transverse contact ratio is {pair.transverse_contact_ratio:.4f}, below 1: {consequence}."
