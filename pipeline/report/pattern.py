"""The contact pattern: pressure over a flank."""

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from ...geometry.numerics import Array
from .figure import MUTED, WIDTH, Figure, plotting

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.contour import QuadContourSet

UNTOUCHED = "#eceff3"
LEVELS = 17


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


def _draw(axes: "Axes", pattern: Pattern, top: float) -> "QuadContourSet":
    axes.fill(*pattern.outline.T, facecolor=UNTOUCHED, edgecolor=MUTED, linewidth=0.8, zorder=0)
    levels = np.linspace(top / 200, top, LEVELS)
    filled = axes.contourf(pattern.z, pattern.heights, pattern.pressure, levels, cmap="turbo", extend="max")
    axes.set(xlabel="Along the face, mm", ylabel=pattern.label)
    axes.use_sticky_edges = False
    axes.margins(0.01, 0.03)
    axes.grid(False)
    return filled


def patterns_plot(
    patterns: Mapping[str, Pattern], caption: str, *, width: float = WIDTH, height: float = 3.0
) -> Figure:
    """Side by side under their titles, on one scale."""
    top = max(pattern.top for pattern in patterns.values())
    with plotting(f"{caption} Grey is not touched.", columns=len(patterns), width=width, height=height) as plot:
        for axes, (title, pattern) in zip(plot.axes, patterns.items(), strict=True):
            filled = _draw(axes, pattern, top)
            axes.set_title(title)
        ticks = np.linspace(top / 200, top, 5)
        bar = axes.figure.colorbar(filled, ax=plot.axes, label="MPa", ticks=ticks, aspect=12, pad=0.02)
        bar.set_ticklabels([f"{value:.0f}" for value in np.linspace(0, top, len(ticks))])
    return plot.figure


def pattern_plot(pattern: Pattern) -> Figure:
    """For the top of a report."""
    return patterns_plot({"": pattern}, f"Contact pattern: {pattern.what}.", width=7.2, height=2.3)
