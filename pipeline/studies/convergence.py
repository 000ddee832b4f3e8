"""Mesh convergence studies."""

from __future__ import annotations

import json
import math
import os
from collections.abc import Sequence
from dataclasses import asdict, dataclass, field
from functools import cached_property
from itertools import pairwise
from pathlib import Path
from typing import TYPE_CHECKING, Generic, NamedTuple, TypeVar

from ...cases import units
from ...cases.common import BaseCase, ToothCase
from ...cases.loading import load_case
from ...geometry.errors import InputError, NoSolutionError
from ...solvers.progress import Progress
from ..descriptions.html import fragment
from ..descriptions.tables import Table, rounded
from ..folders import publishing_if_asked
from ..kinds import tooth_analysis_of
from ..report.pages import Page
from ..results import Result
from ..stored import STUDY_FORMAT
from .plots import Refinement, convergence_plot
from .points import make_points
from .richardson import NOISE, Estimate, estimate
from .runner import Where, run_points
from .tidy import heading, significant, write_csv

if TYPE_CHECKING:
    from pandas import DataFrame

RATIO = math.sqrt(2)  # of one element size to the next
LEAST_RATIO = 1.1  # below this, the noise between meshes hides the trend
LEAST_MESHES = 3
MOST_MESHES = 7  # when refining to a tolerance
MOST_SIZES = 20  # when they are given
USUAL_TOLERANCE = 1.0  # per cent
LOADED_EDGE = 1.25  # edge pressure over pressure, from which an edge counts as loaded
PRESSURE = "fem.contact.pressure"
EDGE = "fem.contact.edge_pressure"
PEAK = "fem.contact.peak_pressure"
RATED = "fem.contact.rated_pressure"
EDGE_LOAD = "fem.contact.edge_line_load"
ROUGH = (EDGE, EDGE_LOAD, RATED)  # shown, but not held to the tolerance
NOISIER = {PEAK: 0.015, RATED: 0.015, EDGE_LOAD: 0.02}  # as the patch's rim falls between other nodes
_SOLVING = ("mesh", "factorisation", "contact", "stress")

R_co = TypeVar("R_co", bound=Result, covariant=True)


class Quantity(NamedTuple):
    name: str
    unit: str


@dataclass(frozen=True)
class Convergence(Generic[R_co]):
    """One case on three or more meshes."""

    case: ToothCase
    results: Sequence[R_co] = field(repr=False)  # coarsest first
    tolerance: float  # per cent
    warnings: list[str] = field(default_factory=list)

    @property
    def quantities(self) -> dict[str, Quantity]:
        """By result key."""
        roots = {f"fem.root.{body}.principal": Quantity(f"Root stress, {body}", "MPa") for body in self.case.materials}
        at_edges = {
            PEAK: Quantity("Peak", "MPa"),
            EDGE_LOAD: Quantity("Edge load", "N/mm"),
            RATED: Quantity("Rated", "MPa"),
        }
        return {
            PRESSURE: Quantity("Pressure", "MPa"),
            **roots,
            "fem.stiffness": Quantity("Stiffness", "N m/rad"),
            EDGE: Quantity("Edge pressure", "MPa"),
            **{key: quantity for key, quantity in at_edges.items() if all(self._values(key))},
        }

    def _values(self, key: str) -> list[float]:
        return [result[key] for result in self.results]

    @property
    def sizes(self) -> list[float]:
        """Of the elements, in mm."""
        return self._values("fem.mesh_size")

    @cached_property
    def estimates(self) -> dict[str, Estimate]:
        """By result key."""
        estimates = {key: estimate(self.sizes, self._values(key), NOISIER.get(key, NOISE)) for key in self.quantities}
        finest = self.results[-1]
        # At a loaded edge the exact pressure is infinite, however tame three values may look.
        older = finest[EDGE_LOAD] is None  # a stored result that does not name its edges
        if finest[EDGE_LOAD] or (older and finest[EDGE] > LOADED_EDGE * finest[PRESSURE]):
            estimates[EDGE] = Estimate("diverges", finest[EDGE])
        return estimates

    def error_bound(self, result: Result) -> float | None:
        """Per cent, for the worst quantity of one of the `results`; None if any has no estimate."""
        bounds = []
        for key, found in self.estimates.items():
            if key not in ROUGH:
                if found.gci is None:
                    return None
                bounds.append(abs(result[key] / found.finest - 1) + found.gci)
        return 100 * max(bounds)

    @property
    def recommended_size(self) -> float | None:
        """The largest size solved that is within the tolerance."""
        for size, result in zip(self.sizes, self.results, strict=True):
            bound = self.error_bound(result)
            if bound is not None and bound <= self.tolerance:
                return size
        return None

    @property
    def advice(self) -> str:
        if size := self.recommended_size:
            return (
                f"Use mesh.size = {size:.4g}: the cheapest size solved that is within {self.tolerance:g} % in "
                "pressure, root stress and stiffness."
            )
        unsure = [key for key, found in self.estimates.items() if found.gci is None and key not in ROUGH]
        if unsure:
            why = f"there is no estimate for {'; '.join(self.quantities[key].name.lower() for key in unsure)}"
        else:
            why = f"the finest is within {self.error_bound(self.results[-1]):.2g} %"
        return f"No size solved is shown to be within {self.tolerance:g} %: {why}. Try finer sizes."

    @property
    def rows(self) -> list[dict[str, float]]:
        return [
            {
                "mesh.size [mm]": significant(result["fem.mesh_size"]),
                "fem.dofs": result["fem.dofs"],
                "time [s]": _seconds(result),
                **{heading(key, quantity.unit): significant(result[key]) for key, quantity in self.quantities.items()},
            }
            for result in self.results
        ]

    def to_frame(self) -> DataFrame:
        """A pandas DataFrame with a row for each mesh, and units in its headings."""
        import pandas

        return pandas.DataFrame(self.rows)

    def tables(self) -> list[Table]:
        """As the terminal and the report show them."""
        names = [quantity.name for quantity in self.quantities.values()]
        meshes = [
            [*row.values(), rounded(self.error_bound(result), 2)]
            for row, result in zip(self.rows, self.results, strict=True)
        ]
        estimates = []
        for key, quantity in self.quantities.items():
            found = self.estimates[key]
            gci = None if found.gci is None else round(100 * found.gci, 2)
            label = f"{quantity.name}, {quantity.unit}"
            estimates.append((label, found.behaviour, found.finest, rounded(found.order, 2), found.extrapolated, gci))
        note = (
            "A steady value has settled to within the noise between meshes, too little to show an order. "
            "Its band is three times its change over the three finest meshes."
        )
        headers = ["Quantity", "Behaviour", "Finest", "Order", "Richardson value", "GCI, %"]
        return [
            Table("Meshes", ["Size, mm", "Unknowns", "Seconds", *names, "Within, %"], meshes, brief=True),
            Table("Estimates", headers, estimates, note=note, brief=True),
        ]

    def _repr_html_(self) -> str:
        return fragment(self.case.name, self.advice, self.tables(), self.warnings)


def _seconds(result: Result) -> float:
    return round(sum(result.timings.get(stage, 0) for stage in _SOLVING), 1)


def _per_cent(tolerance: float | str) -> float:
    try:
        value = float(units.convert(str(tolerance).removesuffix("%"), units.RATIO))
    except ValueError:
        value = math.nan
    if not 0.05 <= value <= 50:
        raise InputError(f"--tolerance: give it in per cent, from 0.05 to 50, not {tolerance}.")
    return value


def _usual_sizes(case: ToothCase) -> list[float]:
    usual = tooth_analysis_of(case).fe.usual_size()
    first = case.mesh.size or usual
    return [float(f"{first / RATIO**level:.3g}") for level in range(LEAST_MESHES)]


def _checked_sizes(case: ToothCase, given: Sequence[float | str]) -> list[float]:
    cases = [load_case(case, {"mesh.size": size}) for size in given]
    sizes = sorted((each.mesh.size for each in cases if each.mesh.size), reverse=True)
    if not LEAST_MESHES <= len(sizes) <= MOST_SIZES or min(a / b for a, b in pairwise(sizes)) < LEAST_RATIO:
        raise InputError(
            f"--sizes: give from {LEAST_MESHES} to {MOST_SIZES} sizes, each at least {LEAST_RATIO} times the next."
        )
    for each in cases:
        tooth_analysis_of(each).fe.plans()  # refuses an absurd size now
    return sizes


def run_convergence(
    given_case: BaseCase,
    out: str | os.PathLike[str] | None,
    *,
    sizes: Sequence[float | str] | None,
    tolerance: float | str | None,
    where: Where,
    progress: Progress | None,
) -> Convergence[Result]:
    analysis = tooth_analysis_of(given_case)
    case = analysis.case
    wanted = _usual_sizes(case) if sizes is None else _checked_sizes(case, sizes)
    within = USUAL_TOLERANCE if tolerance is None else _per_cent(tolerance)
    refining = tolerance is not None and sizes is None
    results: dict[str, Result] = {}  # by key in the store
    failures = []
    with publishing_if_asked(out, "converge") as folder:
        while True:
            points = make_points(
                analysis.for_studies(),
                [{"mesh.size": size, "mesh.uncertainty": False} for size in wanted],
                share_meshes=False,
            )
            finished = run_points(points, out, fem=True, where=where, retry=True, progress=progress)
            for size, done in zip(wanted, finished, strict=True):
                if done.result:
                    results[done.key] = done.result
                else:
                    failures.append(f"Size {size:g} mm failed. {done.reason}")
            if len(results) < LEAST_MESHES:
                raise NoSolutionError("\n".join(["Fewer than three meshes were solved.", *failures]))
            solved = list(results.values())
            study = Convergence(case, solved, within, failures + solved[-1].warnings)
            if not refining or study.recommended_size or failures or len(results) >= MOST_MESHES:
                break
            wanted = [float(f"{wanted[-1] / RATIO:.3g}")]
        if folder:
            _write_tables(study, list(results), folder)
            _write_page(study, folder)
    return study


def _write_tables(study: Convergence[Result], keys: list[str], folder: Path) -> None:
    write_csv(folder / "convergence.csv", study.rows)
    rows = [
        {"quantity": heading(key, study.quantities[key].unit), **asdict(found)}
        for key, found in study.estimates.items()
    ]
    write_csv(folder / "estimates.csv", rows)
    index = {
        "format": STUDY_FORMAT,
        "case": study.case.model_dump(mode="json", exclude_none=True),
        "keys": keys,
        "tolerance": study.tolerance,
        "recommended_size": study.recommended_size,
        "estimates": {key: asdict(found) | {"band": found.band} for key, found in study.estimates.items()},
        "warnings": study.warnings,
    }
    (folder / "convergence.json").write_text(json.dumps(index, indent=1), encoding="utf-8")


def _write_page(study: Convergence[Result], folder: Path) -> None:
    refinements = [
        Refinement(quantity.name, quantity.unit, [result[key] for result in study.results], study.estimates[key])
        for key, quantity in study.quantities.items()
    ]
    unknowns = [result["fem.dofs"] for result in study.results]
    seconds = [_seconds(result) for result in study.results]
    page = Page(
        title=f"Mesh convergence: {study.case.name}".rstrip(": "),
        summary=study.advice,
        warnings=study.warnings,
        case=study.case,
        tables=study.tables(),
        figures=[convergence_plot(study.sizes, refinements, unknowns=unknowns, seconds=seconds)],
    )
    page.write(folder / "convergence.html")
