"""Mesh and solve a coupling."""

import math
from collections.abc import Callable, Hashable
from functools import cached_property, partial
from typing import TYPE_CHECKING, Self

import numpy as np

from ...cases.coupling import CouplingCase
from ...geometry.coupling import Coupling
from ...geometry.errors import InputError
from ...geometry.numerics import Array
from ...meshing.coupling import CouplingMeshing, coupling_model, coupling_plans, default_size, misaligned
from ...meshing.grading import Plan, driven_refinement
from ...meshing.model import Model
from ...solvers.fem.contact import ContactSolver, ExtraGaps
from ...solvers.fem.joint import teeth_rotation
from ...solvers.fem.ring import RingSolver
from ...solvers.fem.solution import FlankContact, Solution
from ...solvers.progress import counted
from ..teeth.fe import FeAnalysis, Solver, Summary
from ..teeth.peaks import ReliefKey
from ..teeth.relief import Teeth, gaps_between, least_reliefs
from ..teeth.solved import Solved, Step
from .formulas import hertz_at
from .parts import coupling_bodies
from .result import CouplingResult
from .summary import summarise

if TYPE_CHECKING:
    from ...geometry.solids import ToothSolid

ROUND_THE_RING = np.linspace(0, 2 * math.pi, 25)  # places at which the patch's travel is sampled
RELIEVED_LOAD = 1.6  # a modified profile bears on part of its depth, so the patch spreads as under this much more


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
        if self.coupling.modified:
            greatest *= RELIEVED_LOAD
        bodies = coupling_bodies(self.case, self.coupling)
        lopsided = any(tooth.modifications.lopsided for tooth in self.coupling.teeth)
        lopsided |= any(body and not body.mirrored for body in bodies)
        return CouplingMeshing(
            half_widths=(self._half_width(least), self._half_width(greatest)),
            size=self.case.mesh.size,
            travel=self.coupling.patch_travel(angle, positions) if angle else (0.0, 0.0),
            symmetric=not angle and not lopsided,
            bodies=bodies,
            ring=load.whole_ring,
            finer_sleeve=driven_refinement(*(material.youngs_modulus for material in self.materials)),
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

    @property
    def solves_many(self) -> bool:
        return self.case.load.whole_ring

    def with_size(self, size: float) -> Self:
        return type(self)(self.case.with_mesh_size(size), self.coupling)

    @property
    def _torque(self) -> float:
        """On the modelled teeth, in N mm."""
        load = self.case.load
        return 1e3 * load.nominal_torque / (1 if load.whole_ring else self.case.teeth.count * load.assumed_engagement)

    @cached_property
    def _pitch_gaps(self) -> Array:
        return -self.case.load.errors_of(self.case.teeth.count) * math.cos(self.coupling.hub.form.alpha_n)

    def solve(self, model: Model, solver: Solver) -> Solved:
        if isinstance(solver, RingSolver):
            return self._solve_ring(model, solver)
        assert isinstance(solver, ContactSolver)
        load = self.case.load
        solutions = solver.solve_all(sorted({self._torque, self._torque * load.overload}), load.friction)
        reliefs = self._least_reliefs(solutions[0], partial(solver.trial, self._torque))
        return Solved(self.materials, nominal=solutions[0], overload=solutions[-1], least_reliefs=reliefs)

    def solve_again(self, model: Model, solver: Solver, first: Solved) -> Solved:
        if isinstance(solver, RingSolver):
            posed = self._tilted(model, self.case.load.misalignment)
            return Solved(self.materials, nominal=solver.solve(posed, self._torque, self._pitch_gaps))
        assert isinstance(solver, ContactSolver)
        return Solved(self.materials, nominal=solver.solve(self._torque, self.case.load.friction))

    def _least_reliefs(
        self, solution: Solution, trial: Callable[[ExtraGaps], list[FlankContact]]
    ) -> dict[ReliefKey, float]:
        def with_teeth(teeth: Teeth) -> list[FlankContact]:
            relief = gaps_between(solution.model, self.coupling.teeth, teeth)
            return trial(lambda pair, points: relief(pair, points) + self._pitch_gaps[pair.teeth[0]])

        approach = teeth_rotation(solution, sideways=False) * self.coupling.hub.form.base_radius
        return least_reliefs(self.coupling.teeth, solution.contacts, approach, with_teeth)

    def _solve_ring(self, model: Model, solver: RingSolver) -> Solved:
        load = self.case.load
        torque, gaps = self._torque, self._pitch_gaps

        def both_loads(angle: float) -> tuple[Solution, Solution]:
            posed = self._tilted(model, angle)
            nominal = solver.solve(posed, torque, gaps)
            return nominal, nominal if load.overload == 1 else solver.solve(posed, torque * load.overload, gaps)

        nominal, overload = both_loads(load.misalignment)
        reliefs = self._least_reliefs(nominal, partial(solver.trial, nominal.model, torque))
        by_angle = {load.misalignment: nominal}
        rated: tuple[Solution, ...] = ()
        if load.rated_misalignment > load.misalignment:
            rated = both_loads(load.rated_misalignment)
            by_angle[load.rated_misalignment] = rated[0]
        plotted = {load.misalignment}
        if load.largest_misalignment and load.misalignment_steps:
            plotted |= set(np.linspace(0, load.largest_misalignment, load.misalignment_steps + 1).tolist())
        for angle in counted(sorted({0.0, *plotted} - set(by_angle)), "further angles"):
            by_angle[angle] = solver.solve(self._tilted(model, angle), torque, gaps)
        return Solved(
            self.materials,
            nominal=nominal,
            overload=overload,
            series=tuple(Step(angle, by_angle[angle]) for angle in sorted(plotted)),
            aligned=(Step(0.0, by_angle[0.0]),) if load.misalignment else (),
            rated=rated,
            least_reliefs=reliefs,
        )

    def summarise(self, result: CouplingResult, solved: Solved) -> Summary[CouplingResult]:
        return summarise(result, self.coupling, solved)

    def deck_friction(self) -> float:
        load = self.case.load
        if load.has_pitch_errors:
            raise InputError(
                "load.pitch_errors: pitch errors are not in the mesh, so a deck cannot hold them. Leave them out."
            )
        return 0.0 if load.whole_ring else load.friction
