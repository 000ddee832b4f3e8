"""The few figures that sum up a result."""

from collections.abc import Mapping
from types import MappingProxyType
from typing import NamedTuple


class KeyFigure(NamedTuple):
    name: str
    unit: str
    value: float | None  # None where only the formulas were worked out
    band: float | None = None  # its relative error
    formulas: Mapping[str, float] = MappingProxyType({})  # by method

    @property
    def heading(self) -> str:
        return f"{self.name}, {self.unit}" if self.unit else self.name
