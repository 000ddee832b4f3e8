"""Tables as HTML. Jinja escapes every value."""

from collections.abc import Sequence
from functools import cache
from pathlib import Path

from jinja2 import Environment, FileSystemLoader, StrictUndefined

from .tables import Table


@cache
def templates(*further_folders: Path) -> Environment:
    loader = FileSystemLoader([Path(__file__).with_name("templates"), *further_folders])
    return Environment(loader=loader, autoescape=True, undefined=StrictUndefined, trim_blocks=True)


def fragment(title: str, line: str, tables: Sequence[Table], warnings: Sequence[str] = ()) -> str:
    """For a notebook, which brings its own styles."""
    return templates().get_template("fragment.html").render(title=title, line=line, tables=tables, warnings=warnings)
