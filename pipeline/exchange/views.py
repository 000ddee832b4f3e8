"""The axial section and the end view of a part. In a section, x is the part's z and y its radius."""

from collections.abc import Callable

import numpy as np

from ...geometry.blanks import Blank, seat_radius
from ...geometry.numerics import Array, polar, to_polar
from ...geometry.outlines import bore_outline, toothed_outline
from ...geometry.tooth import Tooth
from .sheet import Sheet

Place = Callable[[Array], Array]  # from (z, signed radius) to the drawing


def _tip_and_root(tooth: Tooth) -> tuple[Array, Array]:
    """Both as (z, radius) along the face."""
    places = np.linspace(-0.5, 0.5, 17 if tooth.crowned else 2) * tooth.face_width
    radii = np.array([to_polar(tooth.profile(abs(z)).sample(3)[[-1, 0]])[0] for z in places])
    return np.column_stack([places, radii[:, 0]]), np.column_stack([places, radii[:, 1]])


def _cut_contour(blank: Blank, side: int) -> Array:
    """The hatched area on one side of the axis. By convention the cut passes between the teeth."""
    points = np.array(blank.contour)[:, ::-1]
    tooth = blank.tooth
    bore = blank.bore
    if bore and (bore.spline or (bore.keyway and side > 0)):
        points[np.isclose(points[:, 1], bore.diameter / 2), 1] = (
            bore.diameter / 2 + bore.keyway[1] if bore.keyway else bore.reach
        )
    if tooth and tooth.crowned and not tooth.helix_gap:
        first = int(np.argmax(np.isclose(points[:, 1], seat_radius(tooth))))
        points = np.concatenate([points[:first], _tip_and_root(tooth)[1], points[first + 2 :]])
    return points


def draw_section(
    sheet: Sheet, blank: Blank, place: Place, hatch_angle: float | None = 0.0, with_holes: bool = True
) -> None:
    """With no hatch angle the part is drawn uncut, as bolts are."""
    start, end = blank.extent
    tooth = blank.tooth
    overhang = 3 * sheet.scale
    for side in (1, -1):

        def put(points: Array | list[tuple[float, float]], side: int = side) -> Array:
            return place(np.asarray(points) * (1, side))

        loops = [put(_cut_contour(blank, side))]
        if blank.holes and (side > 0 or blank.holes.count % 2 == 0):
            middle, half = blank.holes.circle / 2, blank.holes.diameter / 2
            rim = sorted(z for radius, z in blank.contour if radius > middle)
            for low, high in zip(rim[::2], rim[1::2], strict=True):
                loops.append(
                    put([(low, middle - half), (high, middle - half), (high, middle + half), (low, middle + half)])
                )
                if with_holes:
                    sheet.line(put([(low - overhang, middle), (high + overhang, middle)]), "CENTRE")
        for loop in loops:
            if hatch_angle is None:
                steps = np.array(blank.contour)[:, ::-1]
                for (z, radius), (next_z, next_radius) in zip(steps, np.roll(steps, -1, axis=0), strict=True):
                    if radius and next_radius and z != next_z and min(radius, next_radius) >= steps[:, 1].min() + 1e-9:
                        sheet.line(put([(z, 0), (z, radius), (next_z, next_radius), (next_z, 0)]))
            elif loop is loops[0] and not min(radius for radius, _ in blank.contour):  # no edge runs along the axis
                sheet.line(loop)
            else:
                sheet.line(loop, close=True)
        if hatch_angle is not None:
            sheet.hatch(loops, hatch_angle)
        if tooth:
            tip, root = _tip_and_root(tooth)
            outlines = [np.concatenate([root[:1], tip, root[-1:]])]
            if tooth.helix_gap:
                radii = [root[0, 1], tip[0, 1], tip[0, 1], root[0, 1]]
                outlines = [np.column_stack([np.repeat(band, 2), radii]) for band in tooth.bands]
            for outline in outlines:
                sheet.line(put(outline))
            reach = tooth.overall_width / 2 + overhang
            radius = tooth.form.reference_radius
            sheet.line(put([(-reach, radius), (reach, radius)]), "CENTRE")
        if blank.bore and (blank.bore.spline or (blank.bore.keyway and side > 0)):
            width = blank.bore.keyway[0] if blank.bore.keyway else 0.0
            radius = np.sqrt(blank.bore.diameter**2 - width**2) / 2
            sheet.line(put([(start, radius), (end, radius)]))
    if hatch_angle is not None and with_holes:  # the edges seen behind the cut
        for z in {start, end}:
            radius = min(radius for radius, at in blank.contour if at == z)
            radius = blank.bore.reach if blank.bore else radius
            sheet.line(place(np.array([(z, -radius), (z, radius)])))
        if tooth and tooth.form.internal:
            for z in {-tooth.overall_width / 2, tooth.overall_width / 2} - {start, end}:
                sheet.line(place(np.array([(z, -seat_radius(tooth)), (z, seat_radius(tooth))])))


def draw_end_view(sheet: Sheet, blank: Blank, centre: Array) -> None:
    """The teeth are shown as in mid-face."""
    tooth = blank.tooth
    tolerance = 0.01 * sheet.scale
    assert tooth
    sheet.line(toothed_outline(tooth.mid_profile, tooth.form.count, tolerance) + np.append(centre, 0), close=True)
    sheet.circle(centre, 2 * tooth.form.reference_radius, "CENTRE")
    hidden = (0.0, seat_radius(tooth), blank.bore and blank.bore.diameter / 2)
    in_sight = {radius for radius, z in blank.contour if abs(z) > tooth.helix_gap / 2 or not tooth.helix_gap}
    for radius in (in_sight & blank.levels(0)) - set(hidden):
        sheet.circle(centre, 2 * radius)
    if blank.bore:
        sheet.line(bore_outline(blank.bore, tolerance) + np.append(centre, 0), close=True)
    if holes := blank.holes:
        sheet.circle(centre, holes.circle, "CENTRE")
        for point in polar(holes.circle / 2, 2 * np.pi * np.arange(holes.count) / holes.count):
            sheet.circle(centre + point, holes.diameter)
    reach = blank.outside_diameter / 2 + 3 * sheet.scale
    for axis in np.eye(2):
        sheet.line([centre - reach * axis, centre + reach * axis], "CENTRE")
