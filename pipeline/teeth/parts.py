"""A toothed part on its shaft: the one bore that is rated, holds the model and is exported."""

import numpy as np

from ...cases.body import Drawn, GearBody
from ...cases.common import Bore as BoreKeys
from ...geometry import blanks, shapes
from ...geometry.blanks import Blank, Bore, rounded_size
from ...geometry.errors import InputError
from ...geometry.fits import Limits, limits
from ...geometry.half_section import fitted_to_teeth, thickness_behind
from ...geometry.tooth import Tooth
from ...solvers.analytic.iso6336.root import solid_rim

HUB_WALL = 1.35  # root diameter over bore, as in the 480 kN m coupling
SMALLEST_BORE = 0.25  # of the root diameter; where no larger one leaves a sound wall, the teeth are cut on the shaft
NEXT_SMALLER = 0.95
USUAL_HUB = 1.6  # a webbed gear's, in bores


def fit_limits(key: str, size: float, name: str) -> Limits:
    try:
        return limits(size, name)
    except ValueError as error:
        raise InputError(f"{key}: {error}.") from None


def wall_over(bore: Bore | None, tooth: Tooth) -> float:
    """From the roots to the bore, or to its keyway or spline; to the axis where there is none."""
    return blanks.seat_radius(tooth) - (bore.reach if bore else 0.0)


def wall_of(tooth: Tooth, keys: BoreKeys, bore: Bore | None) -> float:
    """Behind an external part's roots, as it is rated."""
    if drawn_bore(keys) is None and not (isinstance(keys, GearBody) and keys.rim_thickness):
        return wall_over(bore, tooth)
    return min(wall_over(bore, tooth), thickness_behind(bored_blank(tooth, keys, bore).contour, tooth))


def drawn_bore(keys: BoreKeys) -> float | None:
    """The least diameter of a half section, if the part has one."""
    if isinstance(keys, Drawn) and keys.half_section:
        return 2 * min(radius for _, radius in keys.half_section)
    return None


def drawn_blank(tooth: Tooth, keys: Drawn, bore: Bore | None = None) -> Blank:
    return Blank(tooth.form.name, fitted_to_teeth(np.array(keys.half_section)[:, ::-1], tooth), tooth, bore)


def bore_of(tooth: Tooth, keys: BoreKeys, usual_share: float) -> Bore | None:
    """As given, or else the largest up to `usual_share` of the root diameter that does not weaken the teeth."""
    drawn = drawn_bore(keys)
    given = drawn or keys.bore
    if keys.connection == "integral" or drawn == 0:
        return Bore(given) if given else None
    if drawn and keys.connection == "spline":
        raise InputError(f'{tooth.form.name}.connection: a half_section takes no spline. Use "plain" or "keyway".')

    def with_diameter(diameter: float) -> Bore:
        return blanks.make_bore(tooth.form.name, diameter, keys.connection, keys.spline_module, keys.spline_count)

    if given:
        return with_diameter(given)
    root = tooth.deepest_root_diameter
    smallest = SMALLEST_BORE * root
    usual = min(usual_share * root, max((root - 3 * tooth.form.module) / HUB_WALL, smallest))
    diameter = rounded_size(min(usual, tooth.rim_diameter))
    while wall_over(with_diameter(diameter), tooth) < solid_rim(tooth.form):
        if diameter < smallest:
            return None
        diameter = rounded_size(NEXT_SMALLER * diameter)
    return with_diameter(diameter)


def outside_diameter_of(tooth: Tooth, given: float | None, usual: float = 0.0) -> float:
    """Of an internal gear: as given, or else large enough to hold the model and not to weaken the teeth."""
    sound = tooth.form.root_diameter + 2 * solid_rim(tooth.form)
    return given or rounded_size(max(tooth.rim_diameter, sound, usual), up=True)


def bored_blank(
    tooth: Tooth, keys: BoreKeys, bore: Bore | None, length: float | None = None, boss_end: float | None = None
) -> Blank:
    blank = _turned(tooth, keys, bore, length, boss_end)
    if bore and keys.bore_fit and keys.connection != "integral":
        return blanks.renamed(
            blank, blank.name, bore=fit_limits(f"{blank.name}.bore_fit", bore.diameter, keys.bore_fit)
        )
    return blank


def _turned(tooth: Tooth, keys: BoreKeys, bore: Bore | None, length: float | None, boss_end: float | None) -> Blank:
    if isinstance(keys, Drawn) and keys.half_section:
        return drawn_blank(tooth, keys, bore)
    if isinstance(keys, GearBody) and keys.shaft_lengths:
        diameter = keys.shaft_diameter or shapes.usual_shaft_diameter(tooth)
        return shapes.shaft_blank(tooth, bore, diameter, keys.shaft_lengths, "shaft_diameter")
    if isinstance(keys, GearBody) and keys.rim_thickness and keys.web_thickness:
        if bore is None:
            raise InputError(f"{tooth.form.name}.bore: a webbed gear this small needs one. Give it, or no web.")
        hub = keys.hub_diameter or rounded_size(
            max(USUAL_HUB * bore.diameter, 2 * (bore.reach + tooth.form.module)), True
        )
        web = shapes.Web(
            keys.rim_thickness, keys.web_thickness, keys.web_offset, hub, keys.length or tooth.overall_width
        )
        return shapes.webbed_blank(tooth, bore, web)
    if bore is None or keys.connection == "integral":
        return blanks.external_blank(tooth, bore)
    return blanks.external_blank(tooth, bore, keys.length or length, boss_end)
