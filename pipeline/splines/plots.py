"""Plots of a spline's load, along its length and round it."""

import numpy as np

from ..descriptions.figure import FE, FORMULA, MUTED, SECOND, Figure, plotting
from ..teeth.plots import legend_below
from .figures import ToothLoads


def load_plot(teeth: ToothLoads, length: float, uneven: bool) -> Figure:
    loads, forces = np.array(teeth.line_loads), np.array(teeth.forces)
    caption = "Each tooth's load along the length, and the teeth's forces." if uneven else "The load along every tooth."
    with plotting(caption, columns=2 if uneven else 1) as plot:
        along = plot.axes[0]
        if uneven:
            along.plot(teeth.z, loads.T, color=MUTED, linewidth=0.4)
            along.plot(teeth.z, loads[loads.max(axis=1).argmax()], ".-", color=SECOND, label="FE, the worst tooth")
            plot.axes[1].bar(range(len(forces)), forces / 1e3, color=FE)
            plot.axes[1].set(xlabel="Tooth", ylabel="Normal force, kN")
        along.plot(teeth.z, loads.mean(axis=0), ".-", color=FE, label="FE, mean of the teeth" if uneven else "FE")
        along.axhline(forces.mean() / length, linestyle="--", color=FORMULA, label="Spread evenly")
        along.set(xlabel="z, mm", ylabel="Normal line load, N/mm", ylim=(0, None))
        legend_below(along)
    return plot.figure
