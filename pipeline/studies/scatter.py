"""A tolerance study: how the figures scatter over parts that are made and mounted a little wrong."""

from __future__ import annotations

import os
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np
from scipy.stats import qmc

from ...cases.common import BaseCase
from ...cases.loading import load_case
from ...geometry.errors import InputError, NoSolutionError
from ...geometry.numerics import Array
from ...solvers.progress import Progress
from ..descriptions.figure import FE, FORMULA, Figure, plotting
from ..descriptions.html import fragment
from ..descriptions.tables import Cell, Table
from ..folders import publishing_if_asked
from ..kinds import tooth_analysis_of
from ..report.pages import Page
from ..results import Result
from .points import Point, shifted, tolerances_of, unit_of, value_in
from .runner import Done, Where, run_points
from .tidy import heading, significant, value_at, write_csv

if TYPE_CHECKING:
    from ...cases.kinds import Source

LEAST_SAMPLES, MOST_SAMPLES = 8, 10_000
SHOWN = 3  # histograms in a row
SAMPLES_A_TOLERANCE = 4  # the fewest from which its share in the variance is told


@dataclass(frozen=True)
class Scatter:
    """`figures` holds, for each result key, its value in every sample that was solved."""

    case: BaseCase = field(repr=False)
    tolerances: dict[str, float]
    nominal: dict[str, float]  # with no deviation
    figures: dict[str, Array] = field(repr=False)
    deviations: Array = field(repr=False)  # (sample, tolerance)
    failing: float  # the share of those samples in which a check fails
    rows: list[dict[str, object]] = field(repr=False)  # of all samples
    warnings: list[str] = field(default_factory=list)

    @property
    def summary(self) -> str:
        return f"{len(self.deviations)} samples within the tolerances. A check fails in {self.failing:.0%} of them."

    def _shares(self, values: Array) -> list[Cell]:
        """Of the variance, in per cent, by a parabola in each deviation."""
        scaled = self.deviations / list(self.tolerances.values())
        terms = np.stack([scaled, scaled**2], axis=-1)
        terms -= terms.mean(axis=0)
        if len(values) < SAMPLES_A_TOLERANCE * len(self.tolerances) or not values.std():
            return [None] * len(self.tolerances)
        weights = np.linalg.lstsq(terms.reshape(len(values), -1), values - values.mean())[0].reshape(-1, 2)
        return [round(100 * float(part.var() / values.var())) for part in np.sum(terms * weights, axis=-1).T]

    def tables(self) -> list[Table]:
        """As the terminal and the report show them."""
        units = tooth_analysis_of(self.case).quantities().columns
        spread: list[list[Cell]] = [
            [
                key,
                units[key],
                self.nominal.get(key),
                own.mean(),
                own.std(ddof=1),
                own.min(),
                np.quantile(own, 0.95),
                own.max(),
            ]
            for key, own in self.figures.items()
        ]
        headers = ["Figure", "Unit", "Nominal", "Mean", "Deviation", "Least", "95 % below", "Greatest"]
        sizes: list[list[Cell]] = [[key, size, unit_of(self.case, key)] for key, size in self.tolerances.items()]
        causes = [[key, *self._shares(own)] for key, own in self.figures.items() if self.tolerances]
        note = "What is left over comes from their acting together, and from any random pitch errors."
        if len(self.deviations) < (needed := SAMPLES_A_TOLERANCE * len(self.tolerances)):
            note = f"These need {needed} samples or more."
        return [
            Table("Tolerances", ["Key", "±", "Unit"], sizes, note="Each is filled evenly.", brief=True),
            Table("Scatter", headers, spread, brief=True),
            Table("Share of the variance, %", ["Figure", *self.tolerances], causes, note=note, brief=True),
        ]

    def _repr_html_(self) -> str:
        return fragment(self.case.name, self.summary, self.tables(), self.warnings)

    def _histograms(self) -> Figure:
        units = tooth_analysis_of(self.case).quantities().columns
        rows = -(-len(self.figures) // SHOWN)
        with plotting("The samples, with a line at the nominal value.", columns=SHOWN, rows=rows, height=2.4) as plot:
            for axes, (key, values) in zip(plot.axes, self.figures.items(), strict=False):
                axes.hist(values, bins=max(5, round(len(values) ** 0.5)), color=FE, rwidth=0.92)
                if key in self.nominal:
                    axes.axvline(self.nominal[key], color=FORMULA)
                axes.set(xlabel=heading(key.removeprefix("fem."), units[key]), ylabel="Samples")
            for axes in plot.axes[len(self.figures) :]:
                axes.set_visible(False)
        return plot.figure

    def _write(self, folder: Path) -> None:
        write_csv(folder / "scatter.csv", self.rows)
        page = Page(
            title=f"Tolerance study: {self.case.title}",
            summary=self.summary,
            warnings=self.warnings,
            case=self.case,
            tables=self.tables(),
            figures=[self._histograms()],
        )
        page.write(folder / "scatter.html")


def scatter(
    case: Source,
    tolerances: Mapping[str, object] | None = None,
    out: str | os.PathLike[str] | None = None,
    *,
    samples: int = 40,
    seed: int = 0,
    workers: int = 1,
    scheduler: str | None = None,
    timeout: float = 3600.0,
    progress: Progress | None = None,
) -> Scatter:
    """Solve a case with sampled deviations, on one factorisation where they are of the flanks or the alignment.

    Args:
        case: Of one pair of toothed bodies, in any form that `load_case` takes.
            Random pitch errors are drawn anew for each sample.
        tolerances: Keys with a ± amount. When left out, those of the case's accuracy class.
        out: A folder for the report, and for the solved points, from which the study resumes.
        samples: Of a Latin hypercube.
        seed: Of the samples.
        workers: Local processes.
        scheduler: The address of a Dask cluster to run on.
        timeout: Seconds for each sample.
        progress: Called as samples finish.

    Returns:
        The samples' figures and the share of them that fails.

    Raises:
        InputError: The case or a tolerance cannot be used, or the folder cannot be written.
        MissingLibraryError: A worker lacks a library.
        NoSolutionError: Too few samples were solved.
    """
    given = load_case(case)
    analysis, where = tooth_analysis_of(given), Where(workers, scheduler, timeout)
    sizes = tolerances_of(given, tolerances or analysis.usual_tolerances())
    random_pitch = bool(value_in(given, "load.pitch_tolerance"))
    if not (sizes or random_pitch):
        raise InputError(
            '--tolerance: nothing deviates. Give some, as in --tolerance "KEY=5 µm", or an accuracy_class.'
        )
    if not LEAST_SAMPLES <= samples <= MOST_SAMPLES or seed < 0:
        raise InputError(f"--samples: must be from {LEAST_SAMPLES} to {MOST_SAMPLES}, and --seed 0 or more.")
    shares = qmc.LatinHypercube(max(len(sizes), 1), rng=seed).random(samples)[:, : len(sizes)]
    deviations = np.vstack([np.zeros(len(sizes)), (2 * shares - 1) * list(sizes.values())]).round(9)
    base = load_case(analysis.for_studies(), analysis.drafting(coarse=False))
    points = []
    for index, own in enumerate(deviations.tolist()):
        drawn = {"load.seed": seed * MOST_SAMPLES + index} if index else {"load.pitch_tolerance": 0}
        try:
            sample = shifted(load_case(base, drawn) if random_pitch else base, dict(zip(sizes, own, strict=True)))
            points.append(Point({}, sample, group=bool(index)))
        except InputError as error:
            points.append(Point({}, reason=str(error)))
    with publishing_if_asked(out, "scatter") as folder:
        done = run_points(points, out, fem=True, where=where, retry=False, progress=progress)
        study = _gathered(given, sizes, deviations[1:], done)
        if folder:
            study._write(folder)
    return study


def _gathered(case: BaseCase, sizes: dict[str, float], deviations: Array, done: list[Done]) -> Scatter:
    nominal, *samples = done
    results: list[Result] = [each.result for each in samples if each.result]
    reasons = [each.reason for each in samples if not each.result]
    if len(results) < 2:
        raise NoSolutionError(f"Only {len(results)} samples were solved. The first of the others: {reasons[0]}")
    quantities = tooth_analysis_of(case).quantities()
    keys = [key for key in quantities.scattered if all(value_at(result, key) is not None for result in results)]
    rows = []
    for number, (each, own) in enumerate(zip(samples, deviations.tolist(), strict=True), start=1):
        row: dict[str, object] = {"sample": number}
        row |= {
            heading(f"Δ {key}", unit_of(case, key)): significant(size) for key, size in zip(sizes, own, strict=True)
        }
        row |= {heading(key, quantities.columns[key]): value_at(each.result, key) for key in keys}
        failed = [check.name for check in each.result.checks if not check.passed] if each.result else []
        rows.append(row | {"checks that fail": " | ".join(failed), "reason": each.reason})
    warnings = [f"{len(reasons)} samples were not solved and are left out. The first: {reasons[0]}"] if reasons else []
    essential = [gap.name for gap in results[0].not_checked if gap.essential and "mesh.draft" not in gap.needs]
    if essential:
        warnings.append(f"These are not checked, so more may fail: {'; '.join(essential)}.")
    return Scatter(
        case,
        sizes,
        nominal={key: value for key in keys if (value := value_at(nominal.result, key)) is not None},
        figures={key: np.array([result[key] for result in results]) for key in keys},
        deviations=deviations[[bool(each.result) for each in samples]],
        failing=float(np.mean([result.verdict == "fail" for result in results])),
        rows=rows,
        warnings=warnings,
    )
