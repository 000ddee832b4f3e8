"""Mesh and solve a coupling."""

import math
from collections.abc import Hashable
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from ...cases.coupling import CouplingCase
from ...geometry.coupling import Coupling
from ...geometry.errors import InputError
from ...meshing.coupling import CouplingMeshing, coupling_model, coupling_plans, default_size, misaligned
from ...meshing.grading import Plan
from ...meshing.model import Model
from ...solvers.fem.contact import ContactSolver
from ...solvers.fem.ring import RingSolver
from ...solvers.fem.solution import Solution
from ..teeth.fe import FeAnalysis, Solver, Summary
from ..teeth.solved import Solved, Step
from .formulas import hertz_at
from .result import CouplingResult
from .ring import pitch_errors
from .summary import summarise

if TYPE_CHECKING:
    from ...geometry.solids import ToothSolid

ROUND_THE_RING = np.linspace(0, 2 * math.pi, 25)  # places at which the patch's travel is sampled


class CouplingFe(FeAnalysis[CouplingResult]):
    def __init__(self, case: CouplingCase, coupling: Coupling) -> None:
        super().__init__(case)
        self.case = case
        self.coupling = coupling

    @cached_property
    def _meshing(self) -> CouplingMeshing:
        load = self.case.load
        if load.whole_ring:
            angle, positions = load.largest_misalignment, ROUND_THE_RING
        else:
            angle, positions = load.misalignment, np.radians([load.ring_position])
        least, greatest = self.case.mesh.forces(self.case.tooth_forces)
        return CouplingMeshing(
            half_widths=(self._half_width(least), self._half_width(greatest)),
            size=self.case.mesh.size,
            travel=self.coupling.patch_travel(angle, positions) if angle else (0.0, 0.0),
            symmetric=not angle,
            ring=load.whole_ring,
        )

    def _half_width(self, force: float) -> float:
        return hertz_at(self.case, self.coupling, force).exact_curvature_half_width or math.inf

    def plans(self) -> tuple[Plan, Plan]:
        return coupling_plans(self.coupling, self._meshing)

    def usual_size(self) -> float:
        return default_size(self.coupling, self._meshing)

    def reuse_key(self) -> Hashable:
        load = self.case.load
        pose = () if load.whole_ring else (load.misalignment, load.ring_position)
        return self.coupling, self._meshing, pose, self.materials, self.options

    def build_model(self, solids: tuple["ToothSolid", "ToothSolid"]) -> Model:
        return self._tilted(coupling_model(self.coupling, solids, self._meshing), self.case.load.misalignment)

    def _tilted(self, model: Model, angle: float) -> Model:
        return misaligned(model, self.coupling, angle, self.case.load.ring_position)

    def make_solver(self, model: Model) -> Solver:
        if self.case.load.whole_ring:
            return RingSolver(model, self.materials, self.options)
        solver = ContactSolver(model, self.materials, self.options)
        solver.prepare(friction=self.case.load.friction > 0)
        return solver

    def solve(self, model: Model, solver: Solver) -> Solved:
        if isinstance(solver, RingSolver):
            return self._solve_ring(model, solver)
        assert isinstance(solver, ContactSolver)
        load = self.case.load
        torque = 1e3 * load.nominal_torque / (self.case.teeth.count * load.assumed_engagement)
        solutions = solver.solve_all(sorted({torque, torque * load.overload}), load.friction)
        return Solved(self.materials, nominal=solutions[0], overload=solutions[-1])

    def _solve_ring(self, model: Model, solver: RingSolver) -> Solved:
        load = self.case.load
        torque = 1e3 * load.nominal_torque
        gaps = -pitch_errors(self.case) * math.cos(self.coupling.hub.form.alpha_n)
        posed = self._tilted(model, load.misalignment)
        nominal = solver.solve(posed, torque, gaps)
        overload = nominal if load.overload == 1 else solver.solve(posed, torque * load.overload, gaps)
        by_angle: dict[float, Solution] = {load.misalignment: nominal}
        if load.largest_misalignment and load.misalignment_steps:
            for angle in np.linspace(0, load.largest_misalignment, load.misalignment_steps + 1).tolist():
                if angle not in by_angle:
                    by_angle[angle] = solver.solve(self._tilted(model, angle), torque, gaps)
        series = tuple(Step(angle, by_angle[angle]) for angle in sorted(by_angle))
        return Solved(self.materials, nominal=nominal, overload=overload, series=series)

    def summarise(self, result: CouplingResult, solved: Solved) -> Summary[CouplingResult]:
        return summarise(result, self.coupling, solved)

    def deck_friction(self) -> float:
        load = self.case.load
        if load.pitch_errors or load.pitch_tolerance:
            raise InputError(
                "load.pitch_errors: pitch errors are not in the mesh, so a deck cannot hold them. Leave them out."
            )
        return 0.0 if load.whole_ring else load.friction
