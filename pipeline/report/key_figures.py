"""The table of key figures."""

from collections.abc import Mapping, Sequence

from ..descriptions.key_figures import KeyFigure
from ..descriptions.tables import Cell, Table, banded, shown

BANDS_NOTE = "At nominal torque, without the load factors of the checks. ± is the error band of the mesh."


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
