"""Mesh and solve a gear pair."""

import math
from collections.abc import Hashable
from dataclasses import replace
from typing import TYPE_CHECKING

from ...cases.gear_pair import GearPairCase
from ...cases.loading import load_case
from ...geometry.errors import InputError
from ...geometry.gear_pair import GearPair
from ...meshing.gear_pair import default_size, gear_model, gear_plans
from ...meshing.grading import Plan
from ...meshing.model import Model
from ...solvers.fem.contact import ContactSolver
from ...solvers.fem.lines import LineSolver
from ..teeth.fe import FeAnalysis, Solver, Summary
from ..teeth.solved import Solved, Step
from .cycle import Lines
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
        return self.pair, meshing, self.materials, self.options

    def build_model(self, solids: tuple["ToothSolid", "ToothSolid"]) -> Model:
        return gear_model(self.pair, solids, self._meshing)

    def make_solver(self, model: Model) -> Solver:
        if not self._engagement.resolves_band:
            span = math.ceil(self.pair.transverse_contact_ratio + self.pair.overlap_ratio) + SPARE_TEETH
            return LineSolver(model, self.materials, self.options, span)
        solver = ContactSolver(model, self.materials, self.options)
        solver.prepare(friction=False)
        return solver

    def solve(self, model: Model, solver: Solver) -> Solved:
        roll = self._engagement.roll
        if isinstance(solver, ContactSolver):
            solution = solver.solve(1e3 * self.case.load.nominal_torque)
        else:
            assert isinstance(solver, LineSolver)
            if self._engagement.cycle:
                return self._solve_cycle(model, solver)
            solution = Lines(self._engagement, model, solver).solve(roll)
        return Solved(self.materials, nominal=solution, series=(Step(roll, solution),))

    def _solve_cycle(self, model: Model, solver: LineSolver) -> Solved:
        """A face load factor that is given must hold on the aligned teeth too, whatever gap is modelled."""
        case = self.case
        reader = PositionReader(self.pair, case.load.nominal_torque, model, self.materials)
        cycle = Lines(self._engagement, model, solver).solve_cycle(reader)
        solved = Solved(self.materials, nominal=cycle.worst, series=cycle.series)
        face_load = max(case.rating.face_load_factor or 1, case.rating.root_face_load_factor or 1)
        if face_load > 1 and self._engagement.misaligned and not self._setting.estimate_in_use:
            aligned = Engagement(load_case(case, {"load.lead_misalignment": 0}), self.pair)
            return replace(solved, aligned=Lines(aligned, model, solver).solve_cycle(reader).series)
        return solved

    def summarise(self, result: GearPairResult, solved: Solved) -> Summary[GearPairResult]:
        return summarise(result, self._engagement, solved)

    def deck_friction(self) -> float:
        if not self._engagement.resolves_band:
            raise InputError(
                "mesh.near_field: this model leaves the Hertz band to a half-space, which another solver cannot do. "
                "A deck needs one position of a spur pair; bdf and msh give the mesh of any pair."
            )
        return 0.0
