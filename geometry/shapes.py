"""The blanks of a webbed gear, a gear on its shaft, and a flanged ring."""

from dataclasses import dataclass

import numpy as np

from .blanks import THINNEST_WALL, Blank, Bore, Corner, seat_radius, under_teeth
from .errors import InputError
from .half_section import as_contour, corners_only
from .tooth import Tooth

RUN_OUT = 0.5  # modules behind the roots, to which a part is turned beside its teeth
LEAST_WALL = 0.5  # modules, of a hub over its bore and of a hollow shaft
SHAFT_CLEARANCE = 0.1  # modules, of a shaft's diameter below the roots'


@dataclass(frozen=True)
class Web:
    rim_thickness: float  # behind the roots
    thickness: float
    offset: float  # of its middle from mid-face
    hub_diameter: float
    hub_length: float  # the hub is centred on the web


def _blank(tooth: Tooth, corners: list[Corner], bore: Bore | None = None) -> Blank:
    return Blank(tooth.form.name, as_contour(corners_only(np.array(corners))), tooth, bore)


def webbed_blank(tooth: Tooth, bore: Bore, web: Web) -> Blank:
    """Where the web stands beyond the face, the rim goes on as a tube to meet it."""
    _check_web(tooth, bore, web)
    seat = seat_radius(tooth)
    half = tooth.overall_width / 2
    boss = web.hub_diameter / 2
    rim_back = seat - web.rim_thickness
    tube = seat - min(RUN_OUT * tooth.form.module, web.rim_thickness / 3)

    def from_bore_to_teeth(side: int) -> list[Corner]:
        hub_end = web.offset + side * web.hub_length / 2
        web_face = web.offset + side * web.thickness / 2
        web_end = tube if side * web_face > half else rim_back
        hub = [(bore.diameter / 2, hub_end), (boss, hub_end), (boss, web_face)]
        return [*hub, (web_end, web_face), (web_end, side * half)]

    return _blank(tooth, [*from_bore_to_teeth(-1), *under_teeth(tooth), *from_bore_to_teeth(1)[::-1]], bore)


def _check_web(tooth: Tooth, bore: Bore, web: Web) -> None:
    form = tooth.form
    boss = web.hub_diameter / 2
    least_boss = bore.reach + LEAST_WALL * form.module
    if boss < least_boss:
        raise InputError(
            f"{form.name}.hub_diameter: it leaves no wall over the bore. Use at least {2 * least_boss:.5g}."
        )
    rim_back = seat_radius(tooth) - web.rim_thickness
    if rim_back - boss < LEAST_WALL * form.module:
        raise InputError(
            f"{form.name}.rim_thickness: the rim, inside diameter {2 * rim_back:.5g}, meets the hub of {2 * boss:.5g}. "
            "Use a thinner rim or a smaller hub_diameter, or leave the web out."
        )
    if web.hub_length < web.thickness:
        raise InputError(f"{form.name}.length: the hub is shorter than the web is thick. Lengthen it.")


def usual_shaft_diameter(tooth: Tooth) -> float:
    return 2 * (seat_radius(tooth) - RUN_OUT * tooth.form.module)


def shaft_blank(tooth: Tooth, bore: Bore | None, diameter: float, lengths: tuple[float, float], key: str) -> Blank:
    """`lengths` are those beyond the -z and the +z end of the teeth, and `key` names the diameter."""
    form = tooth.form
    half = tooth.overall_width / 2
    inner = bore.diameter / 2 if bore else 0.0
    outer = diameter / 2
    greatest = 2 * seat_radius(tooth) - SHAFT_CLEARANCE * form.module
    if diameter > greatest:
        raise InputError(
            f"{form.name}.{key}: the shaft must clear the roots. Use at most {greatest:.5g}, or draw it with a "
            "run-out groove as a half_section."
        )
    if outer - inner < LEAST_WALL * form.module:
        raise InputError(f"{form.name}.bore: it leaves no wall in a shaft of {diameter:.5g}. Use a smaller one.")
    start = -half - lengths[0]
    end = half + lengths[1]
    before = [(inner, start), (outer, start), (outer, -half)]
    after = [(outer, half), (outer, end), (inner, end)]
    return _blank(tooth, [*before, *under_teeth(tooth), *after], bore)


@dataclass(frozen=True)
class RingEnd:
    """What a ring has at the end that passes its torque."""

    side: int
    reach: float  # beyond the teeth
    flange_diameter: float = 0.0
    flange_thickness: float = 0.0


def ring_with_end(tooth: Tooth, outside_diameter: float, end: RingEnd) -> Blank:
    """It is drawn with that end at +z, and mirrored if need be."""
    form = tooth.form
    seat = seat_radius(tooth)
    outer = outside_diameter / 2
    relief = seat + RUN_OUT * form.module
    half = tooth.overall_width / 2
    face = half + end.reach
    if outer - relief < THINNEST_WALL * form.module:
        raise InputError(f"{form.name}.outside_diameter: it leaves no wall outside the roots at {2 * seat:.5g}.")
    flange = [(outer, face)]
    if end.flange_diameter:
        least = outside_diameter + form.module
        if end.flange_diameter < least:
            raise InputError(f"{form.name}.flange_diameter: it must stand out from the wall. Use over {least:.5g}.")
        if end.flange_thickness > face + half:
            raise InputError(f"{form.name}.flange_thickness: it is more than the ring's length. Reduce it.")
        back = face - end.flange_thickness
        rim = end.flange_diameter / 2
        flange = [(outer, back), (rim, back), (rim, face)]
    first, *others = under_teeth(tooth)
    corners = [first, (outer, -half), *flange, (relief, face), (relief, half), *others[::-1]]
    if end.side > 0:
        return _blank(tooth, corners)
    return _blank(tooth, [(radius, -z) for radius, z in reversed(corners)])
