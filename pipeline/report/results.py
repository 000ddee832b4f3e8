"""The report of one run."""

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from ..results import Result
from .figure import Figure
from .pages import Page
from .tables import Table, checks_table, not_checked_table

if TYPE_CHECKING:
    from .scene import Viewer


def write_report(
    path: Path, result: Result, tables: Sequence[Table], figures: Sequence[Figure], viewer: "Viewer | None"
) -> None:
    page = Page(
        title=result.case.name or result.case.title.capitalize(),
        verdict=result.verdict,
        summary=result.summary,
        warnings=result.warnings,
        checks=checks_table(result.checks, detailed=True),
        not_checked=not_checked_table(result.not_checked),
        case=result.case,
        tables=[table for table in tables if table.brief],
        figures=figures,
        viewer=viewer,
        details=[table for table in tables if not table.brief],
        versions=result.versions,
        timings=result.timings,
    )
    page.write(path)
