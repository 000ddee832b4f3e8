"""Two elastic bodies in one pose, with the contact patch resolved by the mesh."""

from collections.abc import Sequence

import numpy as np
from scipy.sparse import eye_array, vstack

from ....geometry.errors import NoSolutionError
from ....geometry.numerics import Array
from ....meshing.model import Model
from ..elastic.backends import Options
from ..elastic.condensed import condense
from ..elastic.material import Elastic
from ..indexing import consecutive
from ..resources import few_threads
from .active_set import NOT_FACING, DenseCompliance, first_touch, solve_frictionless
from .cell_field import field_of_cells
from .friction import CellForces, FrictionProblem
from .load_case import LoadCase, posed_alike
from .mortar import WIDER_REACH, couple, facing_flanks, rigid_motions
from .solution import Touch
from .solver import ContactSolver, loads_by_tooth

SIMILAR_LOAD = 1.25  # the greatest ratio over which one friction solution starts the next
RECENT_LOADS = 4  # kept for that


class ResolvedSolver(ContactSolver):
    """The probes are the cells near the patch, so each load case is one small dense problem. Friction may stick."""

    def __init__(
        self, model: Model, materials: Sequence[Elastic], options: Options | None = None, friction: bool = False
    ) -> None:
        self._model = model
        self._materials = materials
        self._options = options or Options()
        self._reach = model.reach
        self._directions = 3 if friction else 1  # of the force on a cell
        self._condense()

    def _condense(self) -> None:
        model = self._model
        self.bodies = []  # free the old factors first
        coupled = [couple(model, facing_flanks(model, pair), self._reach, self._directions) for pair in model.pairs]
        coupled = [each for each in coupled if len(each.face.gaps)]
        if not coupled:
            raise NoSolutionError(NOT_FACING)
        self._faces = [each.face for each in coupled]
        self._cells = consecutive([len(face.gaps) for face in self._faces])
        self._teeth = [[face.pair.teeth[body] for face in self._faces] for body in (0, 1)]
        probes = [vstack([each.rows[body] for each in coupled]).tocsr() for body in (0, 1)]
        self.bodies = condense(model, self._materials, probes, self._options, span=len(model.pairs) + 1)

        counts = [each.rows[0].shape[0] for each in coupled]
        every_probe = eye_array(sum(counts), format="csr")
        self._rows = [every_probe[part] for part in consecutive(counts)]
        self._compliance = self.bodies[0].compliance(every_probe, self._teeth[0], counts)
        self._compliance += self.bodies[1].compliance(every_probe, self._teeth[1], counts)
        self._normals = slice(None, None, self._directions)
        self._normal_compliance = DenseCompliance(np.ascontiguousarray(self._compliance[self._normals, self._normals]))
        self._levers = np.vstack([each.rows[0] @ rigid_motions(model, each.face.pair.teeth[0]) for each in coupled])
        self._recent: dict[float, CellForces] = {}  # with friction, by load

    def touch(self, cases: Sequence[LoadCase]) -> list[Touch]:
        if any(case.gaps.worn or not posed_alike(case.model, self._model) for case in cases):
            raise ValueError("A patch is resolved in the pose for which it was meshed, and without wear.")
        if self._directions == 1 and any(case.friction for case in cases):
            self._directions = 3
            self._condense()
        while True:
            gaps = [self._gaps(case) for case in cases]
            states = [self._forces(case, own) for case, own in zip(cases, gaps, strict=True)]
            border = np.concatenate([face.border for face in self._faces])
            if not any(state.forces[border, 0].any() for state in states):
                return [self._touch(*each) for each in zip(cases, gaps, states, strict=True)]
            self._reach *= WIDER_REACH
            self._condense()

    def _gaps(self, case: LoadCase) -> Array:
        return np.concatenate([face.gaps + case.gaps.at(face.pair, face.centres) for face in self._faces])

    def _touch(self, case: LoadCase, gaps: Array, state: CellForces) -> Touch:
        forces = [state.forces[cells] for cells in self._cells]
        slipping = [state.slipping[cells] if case.friction else None for cells in self._cells]
        return Touch(
            model=self._model,
            motions=state.motions,
            first_touch=first_touch(gaps, self._levers[self._normals]),
            contacts=tuple(
                field_of_cells(self._model, face, own, case.gaps.relief, slips)
                for face, own, slips in zip(self._faces, forces, slipping, strict=True)
            ),
            probe_loads=[loads_by_tooth(self._rows, teeth, forces) for teeth in self._teeth],
        )

    def _forces(self, case: LoadCase, gaps: Array) -> CellForces:
        with few_threads(len(self._compliance) if case.friction else len(gaps)):
            if case.friction:
                return self._with_friction(gaps, case.meshed_load, case.friction)
            return self._frictionless(gaps, case.meshed_load)

    def _frictionless(self, gaps: Array, loads: Array) -> CellForces:
        balance = solve_frictionless(self._normal_compliance, gaps, self._levers[self._normals, : len(loads)], loads)
        forces = np.outer(balance.forces, np.eye(self._directions)[0])
        return CellForces(forces, balance.motions, slipping=np.zeros(len(gaps), dtype=bool))

    def _with_friction(self, gaps: Array, loads: Array, friction: float) -> CellForces:
        problem = FrictionProblem(self._compliance, gaps, self._levers, loads, friction)
        found = None
        if self._recent:  # a similar load's solution is the better start
            nearest = min(self._recent, key=lambda earlier: abs(np.log(earlier / loads[0])))
            ratio = loads[0] / nearest
            if 1 / SIMILAR_LOAD < ratio < SIMILAR_LOAD:
                found = problem.solve(ratio * self._recent[nearest].forces, ratio * self._recent[nearest].motions)
        if found is None:
            start = self._frictionless(gaps, loads[:1])  # further modes may need friction to be held at all
            found = problem.solve(start.forces, np.pad(start.motions, (0, len(loads) - 1)))
        if found is None:
            raise NoSolutionError(
                "The friction solve did not converge. Try a lower load.friction or another mesh.size."
            )
        self._recent = dict([*self._recent.items(), (loads[0], found)][-RECENT_LOADS:])
        return found
