"""Plots of sweeps and convergence studies."""

import math
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

from ..descriptions.figure import FE, FORMULA, MUTED, SECOND, Figure, plotting
from ..descriptions.quantities import Quantities
from ..descriptions.tables import Cell
from .richardson import Estimate
from .tidy import heading

if TYPE_CHECKING:
    from matplotlib.axes import Axes

MOST_INPUTS = 6
COLOURS = {"FE": FE, "Hertz": FORMULA, "Lewis": FORMULA, "FE peak": MUTED}

Row = Mapping[str, Any]  # values of case and result keys


class Refinement(NamedTuple):
    """One quantity over the meshes."""

    name: str
    unit: str
    values: list[float]
    estimate: Estimate


def convergence_plot(
    sizes: Sequence[float], quantities: Sequence[Refinement], *, unknowns: Sequence[int], seconds: Sequence[float]
) -> Figure:
    caption = "Each quantity against the element size. The shaded band is the error band of the finest value."
    with plotting(caption, columns=3, rows=len(quantities) // 3 + 1, height=2.9) as plot:
        for unused in plot.axes[len(quantities) : -1]:
            unused.set_visible(False)
        for axes, quantity in zip(plot.axes, quantities, strict=False):
            estimate = quantity.estimate
            axes.plot(sizes, quantity.values, "o-", color=FE)
            if estimate.band:
                axes.axhspan(*estimate.band, color=FE, alpha=0.12)
            if estimate.extrapolated:
                axes.plot([0], [estimate.extrapolated], "D", color=FORMULA, clip_on=False, label="Richardson value")
                axes.legend()
            axes.set_title(f"{quantity.name}\n{estimate.behaviour}")
            axes.set(xlabel="Element size, mm", ylabel=quantity.unit, xlim=(0, 1.08 * sizes[0]))
        cost = plot.axes[-1]
        cost.plot(unknowns, [max(time, 0.1) for time in seconds], "o-", color=SECOND)
        cost.set(title="Cost", xlabel="Unknowns", ylabel="Seconds", xlim=(0, None), ylim=(0, None))
        cost.locator_params(axis="x", nbins=4)
    return plot.figure


def sweep_plots(rows: Sequence[Row], varied: Sequence[str], quantities: Quantities) -> list[Figure]:
    solved = [row for row in rows if row["status"] == "ok"]
    inputs = [name for name in varied if name != "name" and len({row[name] for row in solved}) > 1]
    return [_against(name, inputs, solved, quantities) for name in inputs[:MOST_INPUTS]]


def _against(varied: str, inputs: Sequence[str], rows: Sequence[Row], quantities: Quantities) -> Figure:
    numeric = all(isinstance(row[varied], int | float) for row in rows)
    if numeric:
        rows = sorted(rows, key=lambda row: row[varied])
    # A line joins the points that differ in this input alone.
    lines: dict[tuple[Cell, ...], list[Row]] = {}
    for row in rows:
        lines.setdefault(tuple(row[name] for name in inputs if name != varied), []).append(row)
    with plotting(f"FE and the formulas against {varied}.", columns=len(quantities.panels), height=3.2) as plot:
        for axes, panel in zip(plot.axes, quantities.panels, strict=True):
            for label, key in panel.series.items():
                column = heading(key, quantities.columns.get(key, ""))
                if column in rows[0]:
                    _draw_lines(axes, list(lines.values()), x=varied, y=column, label=label, numeric=numeric)
            axes.set(xlabel=varied, ylabel=panel.title)
            if numeric:
                axes.locator_params(axis="x", nbins=5)
            else:
                axes.margins(x=0.2)
            if axes.lines:
                axes.legend()
    return plot.figure


def _draw_lines(axes: "Axes", lines: list[list[Row]], *, x: str, y: str, label: str, numeric: bool) -> None:
    places = []
    values: list[float] = []
    for line in lines:
        places += [row[x] if numeric else str(row[x])[:20] for row in (*line, line[-1])]
        values += [*(math.nan if row[y] is None else row[y] for row in line), math.nan]  # the gap ends the line
    style = "-" if label.startswith("FE") else "--"
    colour = COLOURS.get(label, SECOND)
    axes.plot(places, values, marker="o", markersize=3.5, linestyle=style if numeric else "", color=colour, label=label)
