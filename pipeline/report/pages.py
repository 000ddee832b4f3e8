"""Self-contained HTML pages. Jinja escapes every value."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from jinja2 import Environment, FileSystemLoader, StrictUndefined

from ...cases.common import BaseCase
from ..stored import library_versions
from .figure import Figure
from .inputs import inputs_by_section
from .remedies import Remedy
from .tables import Table

if TYPE_CHECKING:
    from .scene import Viewer


@cache
def _templates() -> Environment:
    folder = Path(__file__).with_name("templates")
    return Environment(loader=FileSystemLoader(folder), autoescape=True, undefined=StrictUndefined, trim_blocks=True)


class Overview(NamedTuple):
    """The first screen of a run's report."""

    parts: Figure | None
    pattern: Figure | None
    key_figures: Table


@dataclass(frozen=True, kw_only=True)
class Page:
    title: str
    verdict: str = ""
    summary: str
    overview: Overview | None = None
    remedies: Sequence[Remedy] = ()
    warnings: Sequence[str] = ()
    checks: Table | None = None
    not_checked: Table | None = None
    case: BaseCase | None
    tables: Sequence[Table]
    figures: Sequence[Figure] = ()
    viewer: "Viewer | None" = None
    details: Sequence[Table] = ()
    versions: Mapping[str, str] = field(default_factory=library_versions)
    timings: Mapping[str, float] = field(default_factory=dict)

    def write(self, path: Path) -> None:
        inputs = inputs_by_section(self.case) if self.case else None
        text = _templates().get_template("page.html").render(**vars(self), inputs=inputs)
        path.write_text(text, encoding="utf-8", errors="replace")


def fragment(title: str, line: str, tables: Sequence[Table], warnings: Sequence[str] = ()) -> str:
    """For a notebook, which brings its own styles."""
    return _templates().get_template("fragment.html").render(title=title, line=line, tables=tables, warnings=warnings)
