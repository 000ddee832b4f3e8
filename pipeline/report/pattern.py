"""The picture of a contact pattern."""

from collections.abc import Mapping
from typing import TYPE_CHECKING

import numpy as np

from ..descriptions.figure import MUTED, WIDTH, Figure, plotting
from ..descriptions.pattern import Pattern

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.contour import QuadContourSet

UNTOUCHED = "#eceff3"
LEVELS = 17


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
