"""What is done to a profile once it is cut: its tip edge is rounded, and its flank modified."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from .curves import ENDS, Curve, piece
from .errors import InputError
from .form import ToothForm
from .numerics import Array, find_root, to_polar, turn
from .profile import LEAST_TIP, Profile

MOST_ROUNDED = {"chamfer": 0.9, "tip": 0.45}  # of the curve that follows the flank
STEP = 1e-6  # of a curve's parameter, for its tangent


def rounded(profile: Profile, form: ToothForm) -> Profile:
    """With an arc between the flank and the chamfer, or the tip land where there is no chamfer."""
    if not form.tip_rounding:
        return profile
    flank = profile.side["flank"]
    follows = "chamfer" if "chamfer" in profile.side else "tip"
    following = profile.side.get("chamfer", profile.tip)
    corner = flank(ENDS)[1]
    end_radius = to_polar(corner)[0] - form.sign * form.rounding_height
    flank_end = find_root(lambda t: to_polar(flank(np.array(t)))[0] - end_radius, 0.5, 1)
    setback = np.linalg.norm(flank(np.array(flank_end)) - corner)

    def beyond_setback(t: float) -> float:
        return float(np.linalg.norm(following(np.array(t)) - corner) - setback)

    if flank_end <= 0.5 or beyond_setback(MOST_ROUNDED[follows]) < 0:
        raise InputError(f"{form.name}.tip_rounding: the {follows} is too small for this radius. Reduce it.")
    start = find_root(beyond_setback, 0, MOST_ROUNDED[follows])
    side = {name: curve for name, curve in profile.side.items() if name != "chamfer"}
    side["flank"] = piece(flank, 0, flank_end)
    side["round"] = _tangent_arc(flank(flank_end + STEP * ENDS), following(start - STEP * ENDS))
    if follows == "chamfer":
        return replace(profile, side=side | {"chamfer": piece(following, start, 1)})
    return replace(profile, side=side, tip=piece(following, start, 1 - start))


def _tangent_arc(first: Array, last: Array) -> Curve:
    """Each end is given by its point and one a step towards the corner. It is a rational Bézier curve."""
    leaving, arriving = ((step := end[1] - end[0]) / np.linalg.norm(step) for end in (first, last))
    reach = np.linalg.solve(np.column_stack([leaving, -arriving]), last[0] - first[0])[0]
    poles = np.array([first[0], first[0] + reach * leaving, last[0]])
    corner_weight = np.sqrt((1 - leaving @ arriving) / 2)

    def points(t: Array) -> Array:
        weights = np.stack([(1 - t) ** 2, 2 * corner_weight * t * (1 - t), t**2], axis=-1)
        return np.asarray(weights @ poles / weights.sum(axis=-1, keepdims=True))

    return points


def modified(profile: Profile, form: ToothForm, depth: Callable[[Array], Array]) -> Profile:
    """Each point of the flank turns about the axis by `depth` of its roll length. The fillet leads up to it."""
    flank = profile.side["flank"]
    sunk = form.flank_tip_radius - to_polar(flank(ENDS)[1])[0]  # off mid-face on a barrelled hub

    def angle(t: Array) -> Array:
        return -depth(form.roll(to_polar(flank(t))[0] + sunk)) / form.base_radius

    at_root, at_tip = angle(ENDS)
    angles: dict[str, Callable[[Array], Array | float]] = {
        "root": lambda _: 0.0,
        "fillet": lambda t: at_root * t**2 * (3 - 2 * t),
        "stem": lambda _: at_root,
        "flank": angle,
        "round": lambda _: at_tip,
        "chamfer": lambda _: at_tip,
    }
    side = {name: _turned(curve, angles[name]) for name, curve in profile.side.items()}
    profile = replace(profile, side=side, tip=_turned(profile.tip, lambda t: at_tip * (1 - 2 * t)))
    if profile.tip_thickness < LEAST_TIP * form.module / 2:
        raise InputError(f"{form.name}.tip_relief: the modifications leave the tooth pointed. Reduce them.")
    return profile


def _turned(curve: Curve, angle: Callable[[Array], Array | float]) -> Curve:
    return lambda t: turn(curve(t), angle(t))
