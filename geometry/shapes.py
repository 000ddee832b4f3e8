"""The blanks of a webbed gear, a gear on its shaft, and a flanged ring."""

from dataclasses import dataclass

import numpy as np

from .blanks import Blank, Bore, seat_radius, under_teeth
from .errors import InputError
from .half_section import as_contour, corners_only
from .tooth import Tooth

RUN_OUT = 0.5  # modules behind the roots, to which a part is turned beside its teeth
LEAST_WALL = 0.5  # modules, of a hub over its bore and of a hollow shaft


@dataclass(frozen=True)
class Web:
    rim_thickness: float  # behind the roots
    thickness: float
    offset: float  # of its middle from mid-face
    hub_diameter: float
    hub_length: float  # the hub is centred on the web


def _blank(tooth: Tooth, corners: list[tuple[float, float]], bore: Bore | None = None) -> Blank:
    return Blank(tooth.form.name, as_contour(corners_only(np.array(corners))), tooth, bore)


def webbed_blank(tooth: Tooth, bore: Bore, web: Web) -> Blank:
    """Where the web stands beyond the face, the rim goes on as a tube to meet it."""
    form, seat, half = tooth.form, seat_radius(tooth), tooth.overall_width / 2
    back, boss = seat - web.rim_thickness, web.hub_diameter / 2
    if boss < bore.reach + LEAST_WALL * form.module:
        least = 2 * (bore.reach + LEAST_WALL * form.module)
        raise InputError(f"{form.name}.hub_diameter: it leaves no wall over the bore. Use at least {least:.5g}.")
    if back - boss < LEAST_WALL * form.module:
        raise InputError(
            f"{form.name}.rim_thickness: the rim, inside diameter {2 * back:.5g}, meets the hub of {2 * boss:.5g}. "
            "Use a thinner rim or a smaller hub_diameter, or leave the web out."
        )
    if web.hub_length < web.thickness:
        raise InputError(f"{form.name}.length: the hub is shorter than the web is thick. Lengthen it.")
    tube = seat - min(RUN_OUT * form.module, web.rim_thickness / 3)

    def from_bore_to_teeth(side: int) -> list[tuple[float, float]]:
        hub_end, face, rim_end = (
            web.offset + side * web.hub_length / 2,
            web.offset + side * web.thickness / 2,
            side * half,
        )
        corners = [(bore.diameter / 2, hub_end), (boss, hub_end), (boss, face)]
        if side * face > half:
            return [*corners, (tube, face), (tube, rim_end)]
        return [*corners, (back, face), (back, rim_end)]

    return _blank(tooth, [*from_bore_to_teeth(-1), *under_teeth(tooth), *from_bore_to_teeth(1)[::-1]], bore)


def usual_shaft_diameter(tooth: Tooth) -> float:
    return 2 * (seat_radius(tooth) - RUN_OUT * tooth.form.module)


def shaft_blank(tooth: Tooth, bore: Bore | None, diameter: float, lengths: tuple[float, float], key: str) -> Blank:
    """`lengths` are those beyond the -z and the +z end of the teeth, and `key` names the diameter."""
    form, half = tooth.form, tooth.overall_width / 2
    inner = bore.diameter / 2 if bore else 0.0
    greatest = 2 * seat_radius(tooth) - 0.1 * form.module
    if diameter > greatest:
        raise InputError(
            f"{form.name}.{key}: the shaft must clear the roots. Use at most {greatest:.5g}, or draw it with a "
            "run-out groove as a half_section."
        )
    if diameter / 2 - inner < LEAST_WALL * form.module:
        raise InputError(f"{form.name}.bore: it leaves no wall in a shaft of {diameter:.5g}. Use a smaller one.")
    before, after = (
        [(inner, side * (half + length)), (diameter / 2, side * (half + length)), (diameter / 2, side * half)]
        for side, length in zip((-1, 1), lengths, strict=True)
    )
    return _blank(tooth, [*before, *under_teeth(tooth), *after[::-1]], bore)


@dataclass(frozen=True)
class RingEnd:
    """What a ring has at the end that passes its torque."""

    side: int
    reach: float  # beyond the teeth
    flange_diameter: float = 0.0
    flange_thickness: float = 0.0


def ring_with_end(tooth: Tooth, outside_diameter: float, end: RingEnd) -> Blank:
    form, seat, half = tooth.form, seat_radius(tooth), tooth.overall_width / 2
    outer, relief, face = outside_diameter / 2, seat + RUN_OUT * form.module, half + end.reach
    if outer - relief < 0.3 * form.module:
        raise InputError(f"{form.name}.outside_diameter: it leaves no wall outside the roots at {2 * seat:.5g}.")
    flange = [(outer, face)]
    if end.flange_diameter:
        if end.flange_diameter < outside_diameter + form.module:
            least = outside_diameter + form.module
            raise InputError(f"{form.name}.flange_diameter: it must stand out from the wall. Use over {least:.5g}.")
        if end.flange_thickness > face + half:
            raise InputError(f"{form.name}.flange_thickness: it is more than the ring's length. Reduce it.")
        back, rim = face - end.flange_thickness, end.flange_diameter / 2
        flange = [(outer, back), (rim, back), (rim, face)]
    first, *others = under_teeth(tooth)
    corners = [first, (outer, -half), *flange, (relief, face), (relief, half), *others[::-1]]
    return _blank(tooth, corners if end.side > 0 else [(radius, -z) for radius, z in corners[::-1]])
