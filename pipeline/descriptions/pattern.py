"""The contact pattern: pressure over a flank."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ...geometry.numerics import Array


class Pattern(NamedTuple):
    """The pressure on a flank, as (row, column)."""

    z: Sequence[float] | Sequence[Sequence[float]] | Array
    heights: Sequence[float] | Sequence[Sequence[float]] | Array
    pressure: Sequence[Sequence[float]] | Array
    label: str  # of the heights
    top: float  # where the colours end
    what: str  # for the caption
    flank: Array | None = None  # its outline as (z, height), where the grid covers only a part of it

    @property
    def outline(self) -> Array:
        if self.flank is not None:
            return self.flank
        z, heights = np.array(self.z), np.array(self.heights)
        if heights.ndim == 1:
            z, heights = np.meshgrid(z, heights)
        return grid_outline(z, heights)


def grid_outline(z: Array, heights: Array) -> Array:
    grid = np.stack([z, heights], axis=-1)
    return np.concatenate([grid[0], grid[:, -1], grid[-1, ::-1], grid[::-1, 0]])
