"""A drive, as the rest of the pipeline sees it."""

from typing import TYPE_CHECKING

from ...cases.drive import DriveCase
from ..progress import Stopwatch
from ..report.tables import Table
from ..studies.quantities import LEAST_MARGIN, Panel, Quantities
from ..teeth.workspace import Workspace
from .result import DriveResult

if TYPE_CHECKING:
    from ..exchange.kit import Kit
    from ..report.figure import Figure

MEMORY_NEEDED = 3.0  # gigabytes: a helical mesh cycle, with some to spare


class DriveAnalysis:
    result_type = DriveResult

    def __init__(self, case: DriveCase) -> None:
        self.case = case

    def analyse(self, workspace: Workspace | None, watch: Stopwatch) -> DriveResult:
        from .evaluation import evaluate  # its shafts load scikit-fem

        return evaluate(self.case, fem=workspace is not None, watch=watch)

    def tables(self, result: DriveResult) -> list[Table]:
        return result.tables()

    def plots(self, result: DriveResult) -> list["Figure"]:
        from .plots import shaft_plots

        return shaft_plots(result)

    def quantities(self) -> Quantities:
        return Quantities(
            columns={"output_speed": "rpm", "output_torque": "N m", "efficiency": ""},
            shown={"output_speed": "output_speed", "output_torque": "output_torque"},
            panels=[
                Panel("Least margin", {"Drive": LEAST_MARGIN}),
                Panel("Output torque, N m", {"Drive": "output_torque"}),
            ],
        )

    def parts(self) -> "Kit":
        from .parts import drive_kit

        return drive_kit(self.case)

    def for_studies(self) -> DriveCase:
        return self.case

    def mesh_sharing(self) -> None:
        return None

    def memory_needed(self) -> float:
        return MEMORY_NEEDED
