"""A case's keys as a table."""

from collections.abc import Iterator
from typing import NamedTuple

from ...cases.common import BaseCase
from ...cases.reference import key_paths, without_positions
from .tables import Table, shown


class _Leaf(NamedTuple):
    path: str
    text: str


def _leaves(value: object, path: str = "") -> Iterator[_Leaf]:
    match value:
        case dict():
            for name, inner in value.items():
                yield from _leaves(inner, f"{path}.{name}".lstrip("."))
        case [dict(), *_]:
            yield from _leaves(dict(enumerate(value)), path)
        case [*items]:
            yield _Leaf(path, ", ".join(map(shown, items)))
        case float():
            yield _Leaf(path, f"{value:.8g}")
        case _:
            yield _Leaf(path, shown(value))


def inputs_table(case: BaseCase) -> Table:
    known = key_paths(case.kind)
    rows = []
    for path, text in _leaves(case.model_dump(exclude_none=True)):
        if text:
            entry = known.get(without_positions(path))
            is_number = text[0] in "-0123456789"
            rows.append((path, text, entry.unit if entry and is_number else ""))
    return Table("Inputs", ["Key", "Value", "Unit"], rows)
