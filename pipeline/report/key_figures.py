"""The few figures that sum up a result."""

from collections.abc import Mapping, Sequence
from types import MappingProxyType
from typing import NamedTuple

from .tables import Cell, Table, banded, shown

BANDS_NOTE = "At nominal torque, without the load factors of the checks. ± is the error band of the mesh."


class KeyFigure(NamedTuple):
    name: str
    unit: str
    value: float | None  # None where only the formulas were worked out
    band: float | None = None  # its relative error
    formulas: Mapping[str, float] = MappingProxyType({})  # by method

    @property
    def heading(self) -> str:
        return f"{self.name}, {self.unit}" if self.unit else self.name


def key_figures_table(figures: Sequence[KeyFigure]) -> Table:
    columns: dict[str, list[Cell]] = {
        "Figure": [each.heading for each in figures],
        "Result": [banded(each.value, each.band) for each in figures],
        "By formula": [_in_a_line(each.formulas) for each in figures],
    }
    filled = {header: cells for header, cells in columns.items() if any(cells)}
    note = BANDS_NOTE if any(each.band for each in figures) else ""
    return Table("Key figures", list(filled), list(zip(*filled.values(), strict=True)), note=note)


def _in_a_line(formulas: Mapping[str, float]) -> str:
    return " · ".join(
        f"{method}: {shown(round(value) if value >= 100 else value)}" for method, value in formulas.items()
    )
