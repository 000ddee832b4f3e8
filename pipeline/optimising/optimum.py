"""What a search found, and its report."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from ...cases.common import BaseCase
from ..descriptions.figure import Figure
from ..descriptions.html import fragment
from ..descriptions.tables import Cell, Table, checks_table, not_checked_table, shown
from ..kinds import tooth_analysis_of
from ..report.pages import Page
from ..report.pattern import patterns_plot
from ..results import Result
from ..studies.tidy import heading, write_csv
from .goals import Condition, Goals, number_at
from .plots import designs_plot, traces_plot

Row = dict[str, object]


class Change(NamedTuple):
    key: str
    before: Cell
    after: Cell
    unit: str
    searched: str  # the range or the list


class Sensitivity(NamedTuple):
    """Of the best draft, to one variable."""

    key: str
    value: Cell
    objectives: list[float | None]  # their changes, in per cent
    margin: float | None  # the least, in per cent


@dataclass(frozen=True)
class Optimum:
    """`before` and `after` hold a full result for each of the `conditions`."""

    case: BaseCase = field(repr=False)  # the best, or the nearest to feasible
    values: dict[str, object]  # of the keys that were searched or fitted
    objectives: dict[str, float]  # the worst over the conditions
    feasible: bool
    binding_limit: str
    before: list[Result] = field(repr=False)  # none if the case as given cannot be solved
    after: list[Result] = field(repr=False)
    conditions: list[Condition] = field(repr=False)
    designs: list[Row] = field(repr=False)  # every one tried
    front: list[Row] = field(repr=False)  # with two objectives
    changes: list[Change] = field(repr=False)
    sensitivities: list[Sensitivity] = field(repr=False)
    goals: Goals = field(repr=False)
    warnings: list[str] = field(default_factory=list, repr=False)

    @property
    def verdict(self) -> str:
        verdicts = {result.verdict for result in self.after}
        return "fail" if not self.feasible else "unchecked" if "unchecked" in verdicts else "pass"

    def _worst(self, results: Sequence[Result], key: str, sign: int = 1) -> float | None:
        values = [number_at(result, key) for result in results]
        known = [sign * value for value in values if value is not None]
        return sign * max(known) if values and len(known) == len(values) else None

    @property
    def summary(self) -> str:
        moves = [
            f"{key} goes from {shown(self._worst(self.before, key, sign))} to {shown(self.objectives[key])}"
            for key, sign in self.goals.objectives
        ]
        count = f"{len(self.designs)} designs"
        if not self.feasible:
            return f"None of {count} is feasible. The nearest misses {self.binding_limit}; there {' and '.join(moves)}."
        binding = f"It is held by {self.binding_limit}." if self.binding_limit else "No limit binds."
        unchecked = " Not all checks could be made." if self.verdict == "unchecked" else ""
        return f"Best of {count}: {' and '.join(moves)}. {binding}{unchecked}"

    def _outcome_table(self) -> Table:
        quantities = tooth_analysis_of(self.case).quantities()
        signs = dict(self.goals.objectives) | {limit.key: limit.sign for limit in self.goals.limits}
        keys = dict.fromkeys([*signs, *quantities.scattered])
        rows: list[list[Cell]] = []
        for key in keys:
            values = [self._worst(results, key, signs.get(key, 1)) for results in (self.before, self.after)]
            if any(value is not None for value in values):
                rows.append([key, *values, quantities.columns.get(key, "")])
        margins = [
            min((check.margin for each in own for check in each.checks), default=math.inf)
            for own in (self.before, self.after)
        ]
        rows.append(
            ["least margin of the checks", *(round(100 * each, 1) if each < 1e6 else None for each in margins), "%"]
        )
        note = f"Each is the worst of {len(self.conditions)} conditions." if len(self.conditions) > 1 else ""
        return Table(
            "Before and after, in full solves", ["Figure", "Before", "After", "Unit"], rows, note=note, brief=True
        )

    def tables(self) -> list[Table]:
        """As the terminal and the report show them."""
        keys = [key for key, _ in self.goals.objectives]
        tables = [Table("The design", ["Key", "Before", "After", "Unit", "Searched"], self.changes, brief=True)]
        tables.append(self._outcome_table())
        if len(self.conditions) > 1:
            rows = [
                [
                    each.name,
                    *(number_at(own[index], key) if own else None for key in keys for own in (self.before, self.after)),
                ]
                for index, each in enumerate(self.conditions)
            ]
            headers = ["Condition", *(f"{key.split('.')[-1]}, {when}" for key in keys for when in ("before", "after"))]
            tables.append(Table("By condition", headers, rows, brief=True))
        headers = ["Key", "Changed to", *(f"{key.split('.')[-1]}, %" for key in keys), "Least margin, %"]
        rows = [[each.key, each.value, *each.objectives, each.margin] for each in self.sensitivities]
        tables.append(Table("Sensitivities", headers, rows, note="Of the drafts, one key at a time.", brief=True))
        if self.front:
            names = [name for name in self.front[0] if name not in ("feasible", "reason")]
            rows = [[cell(row[name]) for name in names] for row in self.front]
            tables.append(Table("Pareto front", names, rows, note="Drafts. The design above is its knee.", brief=True))
        return tables

    def _repr_html_(self) -> str:
        return fragment(self.case.name, self.summary, self.tables(), self.warnings)

    def _figures(self) -> list[Figure]:
        analysis = tooth_analysis_of(self.case)
        names = [heading(key, analysis.quantities().columns.get(key, "")) for key, _ in self.goals.objectives]
        figures = [designs_plot(self.designs, names[0] if len(names) == 2 else "design", names[-1], self.front)]
        pressures = [number_at(result, "fem.contact.rated_pressure") for result in self.after]
        if None in pressures:
            return figures
        index = pressures.index(max(each or 0.0 for each in pressures))
        condition = f", for {self.conditions[index].name}" if len(self.conditions) > 1 else ""
        results = {title: own[index] for title, own in (("Before", self.before), ("After", self.after)) if own}
        patterns = {title: pattern for title, result in results.items() if (pattern := analysis.pattern(result))}
        traces = traces_plot({title: result["fem"] for title, result in results.items()}, condition)
        caption = f"The contact before and after{condition}, on one scale."
        return [*([patterns_plot(patterns, caption)] if patterns else []), traces, *figures]

    def write(self, folder: Path, case_text: str) -> None:
        (folder / "best.toml").write_text(case_text, encoding="utf-8")
        write_csv(folder / "designs.csv", self.designs)
        if self.front:
            write_csv(folder / "front.csv", self.front)
        tightest = min(self.after, key=lambda result: min((check.margin for check in result.checks), default=0))
        (folder / "best.json").write_text(tightest.model_dump_json(indent=1), encoding="utf-8")
        page = Page(
            title=f"Optimised: {self.case.title}",
            verdict=self.verdict,
            summary=self.summary,
            warnings=self.warnings,
            case=None,
            tables=self.tables(),
            figures=self._figures(),
            details=[checks_table(tightest.checks), not_checked_table(tightest.not_checked)],
        )
        page.write(folder / "optimise.html")


def cell(value: object) -> Cell:
    return value if isinstance(value, int | float | None) else str(value)
