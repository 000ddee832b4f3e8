"""The drawing of an assembly: the section at x = 0, through parts whose axes are parallel to z."""

from collections import Counter
from collections.abc import Mapping
from functools import partial

import numpy as np

from ...geometry.blanks import Blank, Item
from ...geometry.numerics import Array
from ..descriptions.kit import DataRow, Kit
from .sheet import COLUMN, HEIGHT, MARGIN, VIEW_WIDTH, Sheet, scale_for
from .views import draw_section

CLEAR = 12.0  # from the view to a dimension line, on paper


def _placed(item: Item, origin: Array, points: Array) -> Array:
    """From the part's (z, signed radius) to the drawing."""
    return origin + points * (item.rotation[2, 2], 1) + item.origin[[2, 1]]


def _corners(item: Item) -> Array:
    radius = item.blank.outside_diameter / 2
    return _placed(item, np.zeros(2), np.array([(z, side * radius) for z in item.blank.extent for side in (-1, 1)]))


def _hatch_angle(blank: Blank, kit: Kit) -> float | None:
    """None for a fastener, which by convention is not cut."""
    if blank.across_flats:
        return None
    return 90.0 if blank.name in kit.cross_hatched else 0.0


def assembly_drawing(kit: Kit, masses: Mapping[str, float], title: str) -> Sheet:
    counts = Counter(item.blank.name for item in kit.drawn)
    numbers = {name: number for number, name in enumerate(counts, start=1)}
    side_by_side = len(kit.drawn) == 2
    nested = not any(item.origin[:2].any() for item in kit.drawn)  # the inner part then hides the outer one's far edges
    cut = [item for item in kit.drawn if abs(item.origin[0]) < 1e-6]
    corners = np.concatenate([_corners(item) for item in cut])
    low, high = corners.min(axis=0), corners.max(axis=0)
    sheet = Sheet(scale_for((high[0] - low[0], VIEW_WIDTH - 50), (high[1] - low[1], HEIGHT - 85)))
    origin = sheet.paper(MARGIN + 5 + VIEW_WIDTH / 2, HEIGHT / 2) - (low + high) / 2

    targets: dict[int, Array] = {}
    for item in cut:
        blank = item.blank
        place = partial(_placed, item, origin)
        with_holes = bool(blank.bore) or (side_by_side and not nested and not blank.holes)
        draw_section(sheet, blank, place, _hatch_angle(blank, kit), with_holes)
        targets.setdefault(numbers[blank.name], place(_inside(blank)))
    axes = {round(float(item.origin[1]), 6) for item in cut if not item.blank.across_flats}
    overhang = 5 * sheet.scale
    for level in axes:
        sheet.line([origin + (low[0] - overhang, level), origin + (high[0] + overhang, level)], "CENTRE")
    _balloons(sheet, targets, origin + high, beside=side_by_side)
    _overall_dimensions(sheet, origin, corners, axes)

    rows = [
        (str(numbers[name]), name.capitalize(), str(count), f"{masses[name]:.4g}") for name, count in counts.items()
    ]
    headings = [("Parts list",), ("Item", "Part", "Quantity", "Mass each, kg")]
    sheet.table(HEIGHT - MARGIN, (14, 50, 20, COLUMN - 84), [*headings, *rows])
    facts = [DataRow("Mass", f"{sum(masses[name] * count for name, count in counts.items()):.4g} kg")]
    if kit.grease_volume:
        facts.append(DataRow("Grease", f"{kit.grease_volume:.3g} l in each half"))
    sheet.title_block(title, list(kit.assemblies)[-1].replace("-", " ").capitalize(), facts)
    return sheet


def _overall_dimensions(sheet: Sheet, origin: Array, corners: Array, axes: set[float]) -> None:
    """The length, and the distance between the axes or else the diameter."""
    z, y = corners.T
    first = origin + (z.min(), y[z == z.min()].min())
    last = origin + (z.max(), y[z == z.max()].min())
    sheet.dimension(first, last, origin + (0, y.min() - CLEAR * sheet.scale), upright=False)
    left = origin + (z.min() - CLEAR * sheet.scale, 0)
    if len(axes) > 1:
        sheet.dimension(origin + (z.min(), min(axes)), origin + (z.min(), max(axes)), left, upright=True)
    else:
        widest = z[y == y.max()].min()
        sheet.dimension(origin + (widest, y.min()), origin + (widest, y.max()), left, upright=True, text="Ø<>")


def _inside(blank: Blank) -> Array:
    """A point (z, radius) on the part's upper half, for a leader to end on."""
    radii = sorted({radius for radius, _ in blank.contour})
    start, end = blank.extent
    if blank.across_flats:
        head = [z for radius, z in blank.contour if radius == radii[-1]]
        return np.array([np.mean(head), 0.6 * radii[-1]])
    if blank.bore:
        outer = max(radius for radius, z in blank.contour if z == start)
        return np.array([start + 0.25 * (end - start), (blank.bore.reach + outer) / 2])
    wall = radii[-3:-1] if blank.holes else radii
    return np.array([start + (0.5 if blank.tooth is None else 0.2) * (end - start), np.mean(wall)])


def _balloons(sheet: Sheet, targets: dict[int, Array], corner: Array, beside: bool) -> None:
    """In a row above the view, or a column beside it, in the order of their targets so that no leaders cross."""
    along = 1 if beside else 0
    last = -np.inf
    for number, target in sorted(targets.items(), key=lambda entry: entry[1][along]):
        centre = corner + 16 * sheet.scale
        centre[along] = last = max(target[along] + 3 * sheet.scale, last + 11 * sheet.scale)
        sheet.circle(centre, 8 * sheet.scale, "THIN")
        sheet.circle(target, 0.6 * sheet.scale)
        sheet.line([target, centre + 4 * sheet.scale * (target - centre) / np.linalg.norm(target - centre)], "THIN")
        sheet.text(str(number), centre, 3.5, "MIDDLE_CENTER")
