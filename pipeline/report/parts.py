"""The picture of a case's parts, as export would write them."""

import math
from itertools import cycle
from typing import TYPE_CHECKING

import numpy as np

from ...geometry.blanks import Item
from ...geometry.facets import part_facets
from ..descriptions.figure import Figure, png_figure
from .shading import Surface, shaded, view_frame

if TYPE_CHECKING:
    from ..descriptions.kit import Kit

LONGEST_SIDE = 520  # pixels
OPENING = math.radians(130)
TOOTHED_COLOURS = ("#8fb8e6", "#edc178", "#9ccc9c")
PLAIN_COLOUR = "#d5d9de"
CUT_COLOUR = "#c9683f"
HOLE_COLOUR = "#3a414b"
# All look at the -z ends. Parts on one axis are seen from above, where any opening is; a pair from the side.
FROM_ABOVE = view_frame((0.5, 0.62, -0.6), up=(0, 1, 0))
FROM_THE_SIDE = view_frame((0.5, -0.42, -0.76), up=(1, 0, 0))


def parts_picture(kit: "Kit") -> Figure:
    items = next(iter(kit.assemblies.values()))
    colours = cycle(TOOTHED_COLOURS)
    by_name = {
        blank.name: next(colours) if blank.tooth or blank.name in kit.solids else PLAIN_COLOUR for blank in kit.blanks
    }
    surfaces = []
    for item in items:
        name = item.blank.name
        facets = part_facets(item.blank, OPENING if name in kit.opened else 0.0)
        for polygons, colour in zip(facets, (by_name[name], CUT_COLOUR, HOLE_COLOUR), strict=True):
            surfaces.append(Surface(polygons @ item.rotation.T + item.origin, colour))
    on_one_axis = not any(np.abs(item.origin[:2]).max() > 1e-6 for item in items)
    picture = shaded(surfaces, FROM_ABOVE if on_one_axis else FROM_THE_SIDE, LONGEST_SIDE)
    return png_figure(_caption(kit, items), picture)


def _caption(kit: "Kit", items: list[Item]) -> str:
    names = [item.blank.name for item in items]
    sentences = ["The parts, with any size that the case leaves out chosen to suit."]
    sentences += [f"The {name} is cut open." for name in names if name in kit.opened]
    if any(name in kit.solids for name in names):
        sentences.append("Worms and their wheels are drawn without teeth.")
    return " ".join(sentences)
