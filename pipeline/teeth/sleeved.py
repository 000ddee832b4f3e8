"""What couplings and splines share in FE: both are external teeth inside as many internal ones."""

from abc import abstractmethod
from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property
from typing import TYPE_CHECKING, Generic, NamedTuple, TypeVar

from ...cases.common import ToothCase
from ...geometry.coupling import Coupling
from ...meshing.coupling import CouplingMeshing, coupling_model, coupling_plans, default_size
from ...meshing.grading import Plan
from ...meshing.model import Model
from ...solvers.fem.contact.field import FlankField
from ...solvers.fem.contact.load_case import ExtraGaps, LoadCase, relief_between
from ...solvers.fem.contact.solution import Solution
from ...solvers.fem.contact.solver import ContactSolver
from ...solvers.fem.reading.coupling_patch import CouplingPatch
from ...solvers.fem.reading.fillets import Fillets
from ...solvers.fem.reading.patch import FlankReading
from .body_figures import BodyFigures
from .fe import FeAnalysis, R
from .figures import LoadResult
from .relief import ReliefKey, Teeth, reliefs_in_one_pose
from .solved import Solved
from .summary import Reliefs, load_figures
from .workspace import solids_of

if TYPE_CHECKING:
    from ...geometry.solids import ToothSolid

P = TypeVar("P", bound=CouplingPatch)


class SleevedFe(FeAnalysis[R]):
    def __init__(self, case: ToothCase, geometry: Coupling) -> None:
        super().__init__(case)
        self._real = geometry
        self._meshed = geometry.plain if case.mesh.plain_flanks else geometry

    @cached_property
    @abstractmethod
    def _meshing(self) -> CouplingMeshing: ...

    @abstractmethod
    def _nominal_case(self, model: Model) -> LoadCase: ...

    def plans(self) -> tuple[Plan, Plan]:
        return coupling_plans(self._meshed, self._meshing)

    def usual_size(self) -> float:
        return default_size(self._meshed, self._meshing)

    def build_model(self, solids: tuple["ToothSolid", "ToothSolid"]) -> Model:
        solids = solids if self._meshed is self._real else solids_of(self._meshed)
        return coupling_model(self._meshed, solids, self._meshing)

    def solve_again(self, model: Model, solver: ContactSolver, first: Solved) -> Solved:
        return Solved(self.materials, nominal=solver.solve([self._nominal_case(model)])[0])

    def _relief(self, model: Model) -> ExtraGaps | None:
        """What the mesh leaves out."""
        return None if self._meshed is self._real else relief_between(model, self._meshed.teeth, self._real.teeth)

    def _least_reliefs(self, solver: ContactSolver, case: LoadCase, nominal: Solution) -> dict[ReliefKey, float]:
        def case_with(teeth: Teeth) -> LoadCase:
            relief = relief_between(case.model, self._meshed.teeth, teeth)
            return LoadCase(case.model, case.load, replace(case.gaps, relief=relief))

        return reliefs_in_one_pose(self._real.teeth, solver, nominal, case_with, sideways=False)


def solve_at(solver: ContactSolver, case: LoadCase, factors: Sequence[float]) -> dict[float, Solution]:
    """The case under so many times its load, by those factors."""
    distinct = list(dict.fromkeys(factors))
    return dict(zip(distinct, solver.solve([case.times(factor) for factor in distinct]), strict=True))


class Reading(NamedTuple, Generic[P]):
    """Of one solution."""

    figures: LoadResult
    flanks: FlankReading[P]


class SleevedReader(Generic[P]):
    def __init__(
        self, case: ToothCase, geometry: Coupling, solved: Solved, patch_type: type[P], engaged_share: float = 1.0
    ) -> None:
        """Where one tooth is solved, it stands for the `engaged_share` of all."""
        self._geometry = geometry
        self._modulus = case.contact_modulus
        self._patch_type = patch_type
        model = solved.nominal.model
        self.fillets = Fillets(model, solved.materials)
        self._bodies = BodyFigures(self.fillets, case.materials, [case.load.speed or 0.0] * 2, evenness=engaged_share)
        self._teeth_for_each = engaged_share * geometry.hub.form.count / len(model.pairs)

    def flanks(self, model: Model, fields: tuple[FlankField, ...]) -> FlankReading[P]:
        return FlankReading(self._patch_type.of_teeth(self._geometry, model, fields, self._modulus))

    def read(self, solution: Solution, least_reliefs: Reliefs | None = None) -> Reading[P]:
        flanks = self.flanks(solution.model, solution.contacts)
        figures = load_figures(flanks, self.fillets, solution, least_reliefs=least_reliefs)
        bodies = self._bodies.read(solution, self._teeth_for_each * figures.reaction_torque)
        return Reading(figures.replaced(rotation=self._bodies.rotation(solution), bodies=bodies), flanks)
