"""The files of a sizing."""

from collections.abc import Sequence
from pathlib import Path
from typing import Protocol

import tomli_w

from ..descriptions.tables import Cell, Table
from ..report.pages import Page
from ..results import Result
from ..studies.tidy import write_csv


class Ranked(Protocol):
    @property
    def results(self) -> Sequence[Result]: ...
    @property
    def rows(self) -> list[dict[str, Cell]]: ...
    @property
    def feasible(self) -> bool: ...
    @property
    def summary(self) -> str: ...
    @property
    def warnings(self) -> list[str]: ...
    def tables(self) -> list[Table]: ...


def write_candidates(folder: Path, title: str, sizing: Ranked) -> None:
    for result, row in zip(sizing.results, sizing.rows, strict=True):
        case = result.case
        tables = case.model_dump(exclude_defaults=True, exclude={"load": {"misalignment_steps"}})
        text = tomli_w.dumps({"format": case.format, "kind": case.kind, **tables})
        (folder / f"candidate-{row['rank']}.toml").write_text(f"# Verdict: {row['verdict']}\n{text}", encoding="utf-8")
    write_csv(folder / "sizing.csv", sizing.rows)
    page = Page(
        title=title,
        verdict=sizing.results[0].verdict if sizing.feasible else "fail",
        summary=sizing.summary,
        case=sizing.results[0].case if sizing.results else None,
        tables=sizing.tables(),
        warnings=sizing.warnings,
    )
    page.write(folder / "sizing.html")
