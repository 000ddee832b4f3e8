"""Parameter studies."""

from __future__ import annotations

import json
import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any, Generic, TypeVar

from ...cases.common import BaseCase
from ...cases.loading import load_case
from ...solvers.progress import Progress
from ..descriptions.html import fragment
from ..descriptions.quantities import LEAST_MARGIN
from ..descriptions.tables import Table
from ..folders import publishing_if_asked
from ..kinds import analysis_of
from ..report.pages import Page
from ..results import Result
from ..stored import STUDY_FORMAT
from .plots import sweep_plots
from .points import Point, make_points, unit_of, value_in
from .runner import Done, Where, run_points
from .tidy import heading, significant, value_at, write_csv

if TYPE_CHECKING:
    from pandas import DataFrame

ROWS_SHOWN = 60

R_co = TypeVar("R_co", bound=Result, covariant=True)


@dataclass(frozen=True)
class Study(Generic[R_co]):
    """`results` holds a result, or None, for each of the `rows`."""

    case: BaseCase
    varied: list[str]  # headings of the input columns
    rows: list[dict[str, Any]] = field(repr=False)  # values of case and result keys, by heading
    results: Sequence[R_co | None] = field(repr=False)
    reused: int = 0  # points that were found finished
    warnings: list[str] = field(default_factory=list)

    def to_frame(self) -> DataFrame:
        """A pandas DataFrame with a row for each point, and units in its headings."""
        import pandas

        return pandas.DataFrame(self.rows).set_index("point")

    @property
    def summary(self) -> str:
        count = len(self.rows)
        failed = sum(row["status"] != "ok" for row in self.rows)
        summary = f"{count} points: {count - failed} computed, {failed} failed, {self.reused} found already done."
        if failed:
            summary += " The reasons are in the table; --retry runs them again."
        return summary

    def tables(self) -> list[Table]:
        """As the terminal and the report show them."""
        quantities = analysis_of(self.case).quantities()
        headers = {name: name for name in ("point", *self.varied)}  # by column
        for key, short_name in quantities.shown.items():
            unit = quantities.columns[key]
            if heading(key, unit) in self.rows[0]:
                headers[heading(key, unit)] = heading(short_name, unit)
        headers["verdict"] = "verdict"
        points = [[row[column] for column in headers] for row in self.rows[:ROWS_SHOWN]]
        note = f"The first {ROWS_SHOWN} points; sweep.csv has all." if len(self.rows) > ROWS_SHOWN else ""
        failures = [(row["point"], row["reason"]) for row in self.rows if row["status"] != "ok"]
        return [
            Table("Points", list(headers.values()), points, note=note, brief=True),
            Table("Failed points", ["Point", "Reason"], failures[:ROWS_SHOWN], brief=True),
        ]

    def _repr_html_(self) -> str:
        return fragment(self.case.name, self.summary, self.tables(), self.warnings)


def run_sweep(
    case: BaseCase,
    changes: Sequence[Mapping[str, object]],
    out: str | os.PathLike[str] | None,
    *,
    columns: Sequence[str],
    fem: bool,
    where: Where,
    retry: bool,
    progress: Progress | None,
) -> Study[Result]:
    base = analysis_of(case).for_studies()
    varied = {name for point in changes for name in point if name.split(".")[-2:] == ["mesh", "size"]}
    if fem and varied:  # a study of the mesh is its own error band
        base = load_case(base, {name.removesuffix("size") + "uncertainty": False for name in varied})
    points = make_points(base, changes, share_meshes=fem)
    with publishing_if_asked(out, "sweep") as folder:
        done = run_points(points, out, fem=fem, where=where, retry=retry, progress=progress)
        study = _tabulate(case, points, done, columns)
        if folder:
            _write(study, [each.key for each in done], folder)
    return study


def _input_value(point: Point, name: str) -> object:
    """In the case's units; as it was typed where the point is no valid case."""
    if point.case is None:
        typed = point.changes.get(name)
        return typed if isinstance(typed, int | float | None) else str(typed)
    value = value_in(point.case, name)
    return str(value) if isinstance(value, tuple) else value


def _tabulate(case: BaseCase, points: list[Point], done: list[Done], more: Sequence[str]) -> Study[Result]:
    results = [each.result for each in done]
    inputs = {name: heading(name, unit_of(case, name)) for point in points for name in point.changes}
    wanted = dict.fromkeys(more, "") | analysis_of(case).quantities().columns
    outputs = {
        key: heading(key, unit)
        for key, unit in wanted.items()
        if any(isinstance(value_at(result, key), int | float | str) for result in results)
    }
    rows = []
    for number, (point, each) in enumerate(zip(points, done, strict=True), start=1):
        result = each.result
        margins = [check.margin for check in result.checks] if result else []
        row = {
            "point": number,
            **{title: _input_value(point, name) for name, title in inputs.items()},
            "status": "ok" if result else "failed",
            "verdict": result.verdict if result else None,
            LEAST_MARGIN: significant(min(margins, default=None)),
            **{title: value_at(result, key) for key, title in outputs.items()},
            "warnings": " | ".join(result.warnings) if result else "",
            "reason": each.reason,
        }
        rows.append(row)
    warnings = [f"--column {key}: no result has a single value under this key." for key in more if key not in outputs]
    if count := sum(bool(row["warnings"]) for row in rows):
        warnings.append(f"{count} of the points carry warnings: see the warnings column of sweep.csv.")
    reused = sum(each.reused for each in done)
    return Study(case, varied=list(inputs.values()), rows=rows, results=results, reused=reused, warnings=warnings)


def _write(study: Study[Result], keys: list[str], folder: Path) -> None:
    write_csv(folder / "sweep.csv", study.rows)
    index = {
        "format": STUDY_FORMAT,
        "case": study.case.model_dump(mode="json", exclude_none=True),
        "varied": study.varied,
        "rows": study.rows,
        "keys": keys,
        "warnings": study.warnings,
    }
    (folder / "sweep.json").write_text(json.dumps(index, indent=1), encoding="utf-8")
    page = Page(
        title=f"Sweep: {study.case.name}".rstrip(": "),
        summary=study.summary,
        warnings=study.warnings,
        case=study.case,
        tables=study.tables(),
        figures=sweep_plots(study.rows, study.varied, analysis_of(study.case).quantities()),
    )
    page.write(folder / "sweep.html")
