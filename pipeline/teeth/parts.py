"""A toothed part on its shaft. Sizes that the case leaves out are chosen here."""

from ...cases.common import Bore as BoreKeys
from ...geometry import blanks
from ...geometry.blanks import Blank, rounded_size
from ...geometry.errors import InputError
from ...geometry.fits import Limits, limits
from ...geometry.tooth import Tooth

HUB_WALL = 1.35  # root diameter over bore, as in the 480 kN m coupling
SMALLEST_BORE = 0.25  # of the root diameter


def fit_limits(key: str, size: float, name: str) -> Limits:
    try:
        return limits(size, name)
    except ValueError as error:
        raise InputError(f"{key}: {error}.") from None


def bored_blank(
    tooth: Tooth, keys: BoreKeys, usual_share: float, length: float | None = None, boss_end: float | None = None
) -> Blank:
    """`usual_share` is the bore over the root diameter, where the case gives none and the wall allows it."""
    name = tooth.form.name
    root = tooth.deepest_root_diameter
    largest = max((root - 3 * tooth.form.module) / HUB_WALL, SMALLEST_BORE * root)
    diameter = keys.bore or rounded_size(min(usual_share * root, largest))
    bore = blanks.make_bore(name, diameter, keys.connection, keys.spline_module, keys.spline_count)
    fits = {"bore": fit_limits(f"{name}.bore_fit", bore.diameter, keys.bore_fit)} if keys.bore_fit else {}
    return blanks.renamed(blanks.external_blank(tooth, bore, keys.length or length, boss_end), name, **fits)
