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

        def both_loads(angle: float) -> tuple[Solution, Solution]:
            posed = self._tilted(model, angle)
            nominal = solver.solve(posed, torque, gaps)
            return nominal, nominal if load.overload == 1 else solver.solve(posed, torque * load.overload, gaps)

        nominal, overload = both_loads(load.misalignment)
        by_angle = {load.misalignment: nominal}
        rated: tuple[Solution, ...] = ()
        if load.rated_misalignment > load.misalignment:
            rated = both_loads(load.rated_misalignment)
            by_angle[load.rated_misalignment] = rated[0]
        plotted = {load.misalignment}
        if load.largest_misalignment and load.misalignment_steps:
            plotted |= set(np.linspace(0, load.largest_misalignment, load.misalignment_steps + 1).tolist())
        for angle in sorted({0.0, *plotted} - set(by_angle)):
            by_angle[angle] = solver.solve(self._tilted(model, angle), torque, gaps)
        return Solved(
            self.materials,
            nominal=nominal,
            overload=overload,
            series=tuple(Step(angle, by_angle[angle]) for angle in sorted(plotted)),
            aligned=(Step(0.0, by_angle[0.0]),) if load.misalignment else (),
            rated=rated,
        )

    def summarise(self, result: CouplingResult, solved: Solved) -> Summary[CouplingResult]:
        return summarise(result, self.coupling, solved)

    def deck_friction(self) -> float:
        load = self.case.load
        if load.pitch_errors or load.pitch_tolerance:
            raise InputError(
                "load.pitch_errors: pitch errors are not in the mesh, so a deck cannot hold them. Leave them out."
            )
        return 0.0 if load.whole_ring else load.friction
