"""The result of a coupling."""

from typing import TYPE_CHECKING

from ...cases.coupling import CouplingCase
from ..descriptions.tables import Table
from ..results import Result
from ..teeth.tables import comparison_table, fem_tables, teeth_table
from .figures import CouplingAnalytic, CouplingFem, CouplingGeometry, Ring, ServiceResult
from .tables import COMPARISON_NOTE, handbook_table, ring_tables, service_tables


class CouplingResult(Result):
    """`fem` is None without FE, and `ring` unless the whole ring was solved."""

    case: CouplingCase
    geometry: CouplingGeometry
    analytic: CouplingAnalytic
    fem: CouplingFem | None = None
    ring: Ring | None = None
    service: ServiceResult | None = None

    def tables(self) -> list[Table]:
        tables = [comparison_table(self.comparison, COMPARISON_NOTE if self.fem else "")]
        if self.fem:
            tables += fem_tables(self.fem, "on the pitch circle")
        tables.append(handbook_table(self.geometry, self.analytic, brief=not self.fem))
        if self.ring:
            tables += ring_tables(self.ring)
        if self.service:
            tables += service_tables(self.service, self.analytic.sliding)
        return [*tables, teeth_table({"hub": self.geometry.hub, "sleeve": self.geometry.sleeve})]


if TYPE_CHECKING:

    class SolvedCouplingResult(CouplingResult):
        """Tells type checkers that a run with FE has its `fem`."""

        fem: CouplingFem

else:
    SolvedCouplingResult = CouplingResult
