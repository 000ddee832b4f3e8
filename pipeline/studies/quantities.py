"""What a kind of case tells a sweep."""

from collections.abc import Hashable
from typing import NamedTuple

LEAST_MARGIN = "least margin"  # a column that every sweep has


class Panel(NamedTuple):
    title: str
    series: dict[str, str]  # result keys by their labels


class Quantities(NamedTuple):
    columns: dict[str, str]  # result keys for the CSV file, and their units
    shown: dict[str, str]  # those for the terminal too, and their short names
    panels: list[Panel]


class MeshSharing(NamedTuple):
    key: Hashable  # equal for cases that differ only in load, or in `flanks`
    forces: tuple[float, float]  # the least and the greatest on a tooth
    fixed: bool  # the case gives its own mesh.force_range
    flanks: Hashable = None  # modifications that mesh.plain_flanks leaves out of the mesh
