"""What the pressure plots of all tooth analyses share."""

from typing import TYPE_CHECKING

import numpy as np

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def hertz_ellipse(axes: "Axes", centre: float, half_width: float, pressure: float, *, label: str, colour: str) -> None:
    angle = np.linspace(0, np.pi, 101)
    axes.plot(centre + half_width * np.cos(angle), pressure * np.sin(angle), "--", color=colour, label=label)


def legend_below(axes: "Axes") -> None:
    axes.figure.legend(*axes.get_legend_handles_labels(), loc="outside lower center", ncols=4)
