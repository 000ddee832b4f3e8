"""A toothed part on its shaft: the one bore that is rated, holds the model and is exported."""

from ...cases.common import Bore as BoreKeys
from ...geometry import blanks
from ...geometry.blanks import Blank, Bore, rounded_size
from ...geometry.errors import InputError
from ...geometry.fits import Limits, limits
from ...geometry.tooth import Tooth
from ...solvers.analytic.iso6336.root import solid_rim

HUB_WALL = 1.35  # root diameter over bore, as in the 480 kN m coupling
SMALLEST_BORE = 0.25  # of the root diameter; where no larger one leaves a sound wall, the teeth are cut on the shaft
NEXT_SMALLER = 0.95


def fit_limits(key: str, size: float, name: str) -> Limits:
    try:
        return limits(size, name)
    except ValueError as error:
        raise InputError(f"{key}: {error}.") from None


def wall_over(bore: Bore | None, tooth: Tooth) -> float:
    """From the roots to the bore, or to its keyway or spline; to the axis where there is none."""
    return blanks.seat_radius(tooth) - (bore.reach if bore else 0.0)


def bore_of(tooth: Tooth, keys: BoreKeys, usual_share: float) -> Bore | None:
    """As given, or else the largest up to `usual_share` of the root diameter that does not weaken the teeth."""
    if keys.connection == "integral":
        return Bore(keys.bore) if keys.bore else None

    def with_diameter(diameter: float) -> Bore:
        return blanks.make_bore(tooth.form.name, diameter, keys.connection, keys.spline_module, keys.spline_count)

    if keys.bore:
        return with_diameter(keys.bore)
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
    name = tooth.form.name
    if bore is None or keys.connection == "integral":
        return blanks.external_blank(tooth, bore)
    fits = {"bore": fit_limits(f"{name}.bore_fit", bore.diameter, keys.bore_fit)} if keys.bore_fit else {}
    return blanks.renamed(blanks.external_blank(tooth, bore, keys.length or length, boss_end), name, **fits)
