"""Finer cells where a modification bends the flank."""

import numpy as np

from ..geometry.tooth import Tooth
from .grading import Zone

CELLS_IN_A_RELIEF = 3
TRACES_PER_CELL = 2  # spacings of a measured flank's grid


def lead_zones(tooth: Tooth, middle: float, scale: float) -> list[Zone]:
    """By z, for a tooth whose own mid-face lies at `middle`."""
    flank = tooth.modifications
    zones = []
    for start, end in tooth.spans:
        if relief := flank.end_relief:
            near, far = relief.curved
            size = min(relief.length / CELLS_IN_A_RELIEF, far - near) * scale
            zones.append(Zone(middle + start + near, middle + start + far, size))
            zones.append(Zone(middle + end - far, middle + end - near, size))
        if flank.measured and len(flank.measured.places) > 1:
            spacing = np.ptp(flank.measured.places) / (len(flank.measured.places) - 1)
            zones.append(Zone(middle + start, middle + end, TRACES_PER_CELL * spacing * scale))
    return zones
