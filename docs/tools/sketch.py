"""The sketch of axes, signs and helix hands. Its teeth are the product's own."""

import math
from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from toothpair.geometry.blanks import Item
from toothpair.geometry.facets import part_facets
from toothpair.geometry.numerics import polar, turn
from toothpair.pipeline import load_case
from toothpair.pipeline.kinds import analysis_of
from toothpair.pipeline.report.parts import TOOTHED_COLOURS
from toothpair.pipeline.report.shading import Surface, shaded, view_frame

BLUE, OCHRE, _ = TOOTHED_COLOURS
INK = "#1c2430"
RED = "#b3261e"
LOAD = {"torque": 100}
HUB = {"face_width": 8, "sweep_radius": 30}
COUPLING = {"kind": "coupling", "teeth": {"module": 1.2, "count": 40}, "hub": HUB, "load": LOAD}
TILT = math.radians(9)  # enlarged


def _gears(helix_angle: float) -> list[Item]:
    teeth = {"module": 2, "helix_angle": helix_angle}
    case = {"kind": "gear_pair", "teeth": teeth, "pinion": {"count": 18, "face_width": 22}, "wheel": {"count": 24}}
    return analysis_of(load_case(case | {"load": LOAD})).parts().whole


def _outline(item: Item) -> np.ndarray:
    form, side = item.blank.tooth.form, item.blank.tooth.mid_profile.sample(8)
    tooth = np.concatenate([side * (-1, 1), side[::-1]])
    whole = np.concatenate([turn(tooth, index * form.pitch_angle) for index in range(form.count)])
    return whole @ item.rotation[:2, :2].T + item.origin[:2]


def _arrow(axes: Axes, start: tuple, end: tuple, label: str = "", colour: str = INK, bend: float = 0.0) -> None:
    style = {"arrowstyle": "-|>", "color": colour, "connectionstyle": f"arc3,rad={bend}", "shrinkA": 0, "shrinkB": 0}
    axes.annotate("", end, start, arrowprops=style)
    along = np.subtract(end, start) / math.dist(start, end)
    axes.annotate(label, end, 8 * along, textcoords="offset points", ha="center", va="center", color=colour)


def _gear_pair(axes: Axes) -> None:
    for item, colour in zip(_gears(0), (BLUE, OCHRE), strict=True):
        axes.fill(*_outline(item).T, facecolor=colour, edgecolor=INK, linewidth=0.6)
    _arrow(axes, (0, 0), (10, 0), "x")
    _arrow(axes, (0, 0), (0, 10), "y")
    _arrow(axes, polar(24, 1.2), polar(24, 2.3), colour=RED, bend=-0.3)
    axes.text(0, -8, "pinion", ha="center")
    axes.text(0, 41, "wheel", ha="center")
    axes.text(27, -4, "drives", color=RED)
    axes.set(xlim=(-36, 42), title="Gear pair, seen from +z")


def _hands(axes: Axes) -> None:
    surfaces = []
    for angle, place in ((25, (0, 30, 0)), (-25, (0, -30, 0))):
        surfaces.append(Surface(part_facets(_gears(angle)[0].blank).skin + place, BLUE))
    picture = shaded(surfaces, view_frame((-1, 0, -0.15), up=(0, 1, 0)), 700)
    axes.imshow(picture, extent=(-14, 14, -52, 52))
    for level, text in ((30, "right hand\nhelix_angle > 0"), (-30, "left hand\nhelix_angle < 0")):
        axes.text(17, level, text, va="center")
    _arrow(axes, (-14, 0), (14, 0), "z")
    axes.set(xlim=(-20, 58), title="The pinion's hand")


def _ring(axes: Axes) -> None:
    hub, sleeve = analysis_of(load_case(COUPLING)).parts().whole[:2]
    axes.fill(*polar(31, np.linspace(0, 2 * math.pi, 120)).T, facecolor=OCHRE, edgecolor=INK, linewidth=0.6)
    for item, colour in ((sleeve, "white"), (hub, BLUE)):
        outline = turn(_outline(item), math.pi / 40)
        axes.fill(*outline.T, facecolor=colour, edgecolor=INK, linewidth=0.6)
    _arrow(axes, (0, 0), (10, 0), "x")
    _arrow(axes, (0, 0), (0, 10), "y")
    _arrow(axes, polar(17, 3.6), polar(17, 5.0), colour=RED, bend=-0.35)
    axes.text(-9, -9, "hub drives", color=RED)
    axes.text(0, 34, "0°: tooth 0 tilts", ha="center")
    axes.text(33, 0, "90°:\npivots", va="center")
    axes.set(xlim=(-34, 50), ylim=(-46, 46), title="Coupling, seen from +z")


def _tilt(axes: Axes) -> None:
    corners = np.array([(-1, -1), (1, -1), (1, 1), (-1, 1)])
    for side in (-1, 1):
        axes.fill(*(corners * (14, 3) + (0, 27 * side)).T, facecolor=OCHRE, edgecolor=INK, linewidth=0.6)
    for size, shift in (((9, 15), (-15, 0)), ((6, 23), (0, 0))):
        axes.fill(*turn(corners * size + shift, -TILT).T, facecolor=BLUE, edgecolor=INK, linewidth=0.6)
    _arrow(axes, (0, 0), (34, 0), "z")
    _arrow(axes, (0, 0), (0, 14), "x")
    axes.plot([0, 34 * math.cos(TILT)], [0, 34 * math.sin(TILT)], "-.", color=RED, linewidth=1)
    axes.text(10, 9, "misalignment", color=RED)
    axes.set(xlim=(-30, 48), ylim=(-46, 46), title="The same, seen from +y")


def draw_conventions(path: Path) -> None:
    figure = Figure(figsize=(12, 3.9), layout="constrained")
    for axes, draw in zip(figure.subplots(1, 4), (_gear_pair, _hands, _ring, _tilt), strict=True):
        draw(axes)
        axes.set(aspect="equal", anchor="N")
        axes.set_axis_off()
    figure.savefig(path, dpi=110)
