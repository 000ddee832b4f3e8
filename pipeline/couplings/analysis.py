"""A coupling, as the rest of the pipeline sees it."""

from functools import cached_property
from typing import TYPE_CHECKING, ClassVar

from ...cases.coupling import CouplingCase
from ...cases.loading import load_case
from ...geometry.coupling import Coupling
from ..studies.quantities import MeshSharing
from ..teeth.analysis import ToothAnalysis
from .formulas import evaluate
from .result import CouplingResult

if TYPE_CHECKING:
    from ..exchange.kit import Kit
    from ..report.figure import Figure
    from .fem import CouplingFe


class CouplingAnalysis(ToothAnalysis[CouplingResult]):
    case: CouplingCase
    result_type = CouplingResult
    own_columns: ClassVar = {
        "analytic.hertz.exact_curvature_pressure": "MPa",
        "analytic.hertz.tooth_force": "N",
        "geometry.jamming_angle": "°",
        "ring.engaged_fraction": "",
        "ring.bending_moment": "N m",
    }
    own_pressure: ClassVar = {"True curvature": "analytic.hertz.exact_curvature_pressure"}
    own_root_stress: ClassVar = {}

    def __init__(self, case: CouplingCase) -> None:
        self.case = case

    @cached_property
    def geometry(self) -> Coupling:
        return self.case.geometry()

    @cached_property
    def fe(self) -> "CouplingFe":
        from .fem import CouplingFe

        return CouplingFe(self.case, self.geometry)

    def formulas(self) -> CouplingResult:
        return evaluate(self.case, self.geometry)

    def plots(self, result: CouplingResult) -> list["Figure"]:
        if result.fem is None:
            return []
        from .plots import pressure_plot, ring_plots

        figures = [pressure_plot(result.fem, result.analytic.hertz)]
        return figures + ring_plots(result.ring) if result.ring else figures

    def parts(self) -> "Kit":
        from .parts import coupling_kit

        return coupling_kit(self.case)

    def for_studies(self) -> CouplingCase:
        return load_case(self.case, {"load.misalignment_steps": 0})

    def mesh_sharing(self) -> MeshSharing:
        sharing = super().mesh_sharing()
        return sharing._replace(key=(sharing.key, self.case.load.whole_ring))
