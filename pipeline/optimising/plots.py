"""Pictures of a search: the pressure before and after, its progress, and the Pareto front."""

from collections.abc import Mapping, Sequence

import numpy as np

from ..descriptions.figure import FE, FORMULA, MUTED, Figure, plotting
from ..teeth.figures import Fem


def traces_plot(figures: Mapping[str, Fem], condition: str) -> Figure:
    with plotting(f"The pressure through its peak, before and after{condition}.", columns=2, share_y=True) as plot:
        along, across = plot.axes
        for (title, fem), colour in zip(figures.items(), (MUTED, FE)[-len(figures) :], strict=True):
            along.plot(fem.along_face.places, fem.along_face.pressures, color=colour, label=title)
            across.plot(fem.across_flank.places, fem.across_flank.pressures, color=colour)
        top = 1.3 * max(fem.contact.rated_pressure or fem.contact.pressure for fem in figures.values())
        along.set(xlabel="Along the face, mm", ylabel="Pressure, MPa", ylim=(0, top))
        across.set(xlabel="Across the flank, mm")
        along.legend()
    return plot.figure


def designs_plot(rows: Sequence[Mapping[str, object]], x: str, y: str, front: Sequence[Mapping[str, object]]) -> Figure:
    caption = "Every design that was rated, as a draft." + (" The line joins the Pareto front." if front else "")
    with plotting(caption, height=3.2) as plot:
        (axes,) = plot.axes
        for feasible, marker, colour, label in ((False, "x", FORMULA, "misses a limit"), (True, "o", FE, "feasible")):
            if own := [row for row in rows if row["feasible"] is feasible]:
                axes.plot(
                    *np.array([(row[x], row[y]) for row in own], float).T, marker, color=colour, label=label, ms=4
                )
        if front:
            axes.plot(*np.array([(row[x], row[y]) for row in front], float).T, color=FE, linewidth=1)
        axes.set(xlabel=_short(x), ylabel=_short(y))
        axes.legend()
    return plot.figure


def _short(heading: str) -> str:
    return ".".join(heading.split(".")[-2:])
