"""A gear pair, as the rest of the pipeline sees it."""

from functools import cached_property
from typing import TYPE_CHECKING, ClassVar

from ...cases.gear_pair import GearPairCase
from ...geometry.gear_pair import GearPair
from ..teeth.analysis import ToothAnalysis
from .formulas import evaluate
from .result import GearPairResult

if TYPE_CHECKING:
    from ..exchange.kit import Kit
    from ..report.figure import Figure
    from .fem import GearPairFe


class GearPairAnalysis(ToothAnalysis[GearPairResult]):
    case: GearPairCase
    result_type = GearPairResult
    own_columns: ClassVar = {
        "analytic.iso6336.sigma_H0": "MPa",
        "analytic.iso6336.pinion.sigma_F0": "MPa",
        "analytic.iso6336.wheel.sigma_F0": "MPa",
        "geometry.transverse_contact_ratio": "",
        "fem.position.transmission_error": "µm",
        "fem.cycle.transmission_error_range": "µm",
    }
    own_pressure: ClassVar = {"ISO σ_H0": "analytic.iso6336.sigma_H0"}
    own_root_stress: ClassVar = {"ISO σ_F0": "analytic.iso6336.{}.sigma_F0"}

    def __init__(self, case: GearPairCase) -> None:
        self.case = case

    @cached_property
    def geometry(self) -> GearPair:
        return self.case.geometry()

    @cached_property
    def fe(self) -> "GearPairFe":
        from .fem import GearPairFe

        return GearPairFe(self.case, self.geometry)

    def formulas(self) -> GearPairResult:
        return evaluate(self.case, self.geometry)

    def plots(self, result: GearPairResult) -> list["Figure"]:
        if result.fem is None:
            return []
        from .plots import gear_plots

        return gear_plots(result, result.fem)

    def parts(self) -> "Kit":
        from .parts import gear_kit

        return gear_kit(self.case, self.geometry)
