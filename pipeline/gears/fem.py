"""The mesh and the load cases of a gear pair."""

import math
from collections.abc import Hashable, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Self

from ...cases.gear_pair import GearPairCase
from ...cases.loading import load_case
from ...geometry.errors import InputError
from ...geometry.gear_pair import GearPair
from ...geometry.modifications import Modifications
from ...meshing.gear_pair import default_size, gear_model, gear_plans
from ...meshing.grading import Plan
from ...meshing.model import Model
from ...solvers.fem.contact.lines import Lines, LineSolver
from ...solvers.fem.contact.load_case import LoadCase, relief_between
from ...solvers.fem.contact.resolved import ResolvedSolver
from ...solvers.fem.contact.solver import ContactSolver
from ..teeth.fe import FeAnalysis, Summary
from ..teeth.relief import Teeth, reliefs_in_one_pose
from ..teeth.solved import Solved, Step
from ..teeth.workspace import solids_of
from .cycle import CycleSearch
from .engagement import Engagement
from .position import PositionReader
from .result import GearPairResult
from .setting import Setting
from .summary import summarise

if TYPE_CHECKING:
    from ...geometry.solids import ToothSolid

SPARE_TEETH = 3  # beyond the contact ratio: pairs that touch only under load, and the neighbours that are shown


class GearPairFe(FeAnalysis[GearPairResult]):
    def __init__(self, case: GearPairCase, pair: GearPair, setting: Setting) -> None:
        super().__init__(case)
        self.case = case
        self.pair = pair
        self._setting = setting
        self._engagement = Engagement(case, pair, setting)
        self._meshing = self._engagement.meshing()

    def plans(self) -> tuple[Plan, Plan]:
        return gear_plans(self.pair, self._meshing)

    def usual_size(self) -> float:
        return default_size(self.pair, self._meshing)

    def reuse_key(self) -> Hashable:
        meshing = self._meshing
        if meshing.half_widths is None and meshing.teeth is None:  # whole gears with even flanks suit every position
            meshing = replace(meshing, roll=0.0, pairs=(), lead_misalignment=0.0)
        if self._plain:  # modifications then decide the layers alone
            layers = tuple(plan.layers.tobytes() for plan in self.plans())
            return self._plain, layers, meshing, self._span, self.materials, self.options
        return self.pair, meshing, self._span, self.materials, self.options

    @property
    def _plain(self) -> GearPair | None:
        """The pair to mesh, if its modifications are left to the gaps."""
        if self.case.resolves_band or not self.case.mesh.plain_flanks:
            return None
        pinion, wheel = (replace(tooth, crowning=0.0, modifications=Modifications()) for tooth in self.pair.teeth)
        return replace(self.pair, pinion=pinion, wheel=wheel)

    @property
    def _span(self) -> int:
        """Teeth from one loaded pair to another."""
        in_mesh = math.ceil(self.pair.transverse_contact_ratio + self.pair.overlap_ratio)
        return max(in_mesh + SPARE_TEETH, len(self._meshing.pairs) + 1)

    @property
    def solves_many(self) -> bool:
        return self._engagement.cycle

    def with_size(self, size: float) -> Self:
        return type(self)(self.case.with_mesh_size(size), self.pair, self._setting)

    def build_model(self, solids: tuple["ToothSolid", "ToothSolid"]) -> Model:
        return gear_model(self.pair, solids_of(self._plain) if self._plain else solids, self._meshing)

    def make_solver(self, model: Model) -> ContactSolver:
        if self._engagement.resolves_band:
            return ResolvedSolver(model, self.materials, self.options)
        tip_angles = [tooth.form.corner_angle for tooth in self.pair.teeth]
        lines = Lines(self.pair.contact_width, self.pair.pinion.form.beta_b, self._span, tip_angles)
        return LineSolver(model, self.materials, self.options, lines)

    def _at(self, rolls: Sequence[float], model: Model, solver: ContactSolver, whole: bool) -> Solved:
        solutions = solver.solve([self._engagement.load_case(model, roll) for roll in rolls], whole)
        series = tuple(map(Step, rolls, solutions))
        return Solved(self.materials, nominal=solutions[0], series=series, critical=tuple(rolls))

    def solve(self, model: Model, solver: ContactSolver) -> Solved:
        if self._engagement.cycle:
            return self._solve_cycle(model, solver)
        roll = self._engagement.roll
        solved = self._at([roll], model, solver, whole=True)
        if self.case.mesh.draft:
            return solved

        def case_with(teeth: Teeth) -> LoadCase:
            case = self._engagement.with_teeth(teeth).load_case(model, roll)
            return case.with_gaps(replace(case.gaps, relief=relief_between(model, self.pair.teeth, teeth)))

        reliefs = reliefs_in_one_pose(self.pair.teeth, solver, solved.nominal, case_with, sideways=True)
        return replace(solved, least_reliefs=reliefs)

    def solve_again(self, model: Model, solver: ContactSolver, first: Solved) -> Solved:
        return self._at(first.critical, model, solver, whole=False)

    def _solve_cycle(self, model: Model, solver: ContactSolver) -> Solved:
        """A face load factor that is given must hold on the aligned teeth too, whatever gap is modelled."""
        case = self.case
        reader = PositionReader(self.pair, case.load.nominal_torque, model, self.materials)
        search = CycleSearch(self._engagement, model, solver, reader)
        cycle = search.solve()
        solved = Solved(
            self.materials,
            nominal=cycle.worst,
            series=cycle.series,
            critical=cycle.critical,
            least_reliefs={} if case.mesh.draft else search.least_reliefs(),
        )
        face_load = max(case.rating.face_load_factor or 1, case.rating.root_face_load_factor or 1)
        if face_load > 1 and self._engagement.misaligned and not self._setting.estimate_in_use:
            aligned = Engagement(load_case(case, {"load.lead_misalignment": 0}), self.pair)
            return replace(solved, aligned=CycleSearch(aligned, model, solver, reader).solve().series)
        return solved

    def summarise(self, result: GearPairResult, solved: Solved) -> Summary[GearPairResult]:
        return summarise(result, self._engagement, solved)

    def deck_friction(self) -> float:
        if not self._engagement.resolves_band:
            raise InputError(
                "mesh.near_field: this model leaves the Hertz band to a half-space, which another solver cannot do. "
                'A deck needs one position, with the band "resolved"; bdf and msh give the mesh of any pair.'
            )
        return 0.0
