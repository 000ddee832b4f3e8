"""One row for each point, with units in the headings."""

import csv
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, TypeVar, cast

from ..results import Result

DIGITS = 7  # more would show the order in which threads summed
FORMULA_STARTS = ("=", "+", "-", "@")

T = TypeVar("T")


def heading(name: str, unit: str) -> str:
    return f"{name} [{unit}]" if unit else name


def value_at(result: Result | None, name: str) -> Any:
    """None where the point failed or has no such figure."""
    try:
        return significant(result[name]) if result else None
    except KeyError:
        return None


def significant(value: T) -> T:
    return cast(T, float(f"{value:.{DIGITS}g}")) if isinstance(value, float) else value


def _as_text(value: object) -> object:
    """A spreadsheet would run text that starts like a formula."""
    if isinstance(value, str) and value.lstrip().startswith(FORMULA_STARTS):
        return "'" + value
    return value


def write_csv(path: Path, rows: Sequence[Mapping[str, object]]) -> None:
    with path.open("w", newline="", encoding="utf-8-sig", errors="replace") as stream:  # Excel needs the mark
        writer = csv.writer(stream)
        writer.writerow(map(_as_text, rows[0] if rows else ()))
        writer.writerows([_as_text(value) for value in row.values()] for row in rows)
