"""Coulomb friction with stick and slip, by a semi-smooth Newton method (Alart and Curnier, 1991).

The load is applied in one step from rest, so slip is the whole relative displacement. A solution is a fixed point:
the trial force f - k (relative displacement), projected on the friction cone, equals f for any stiffness k.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy.linalg.lapack import dgetrf, dgetrs

from ....geometry.numerics import Array

STIFFNESSES = (0.3, 0.03, 2.0)  # over each cell's own. Any gives the same solution, but not every one gets there
MOST_STEPS = 150
TOLERANCE = 1e-9
STEP_LENGTHS = (1.0, 0.5, 0.25, 0.1)
REMEMBERED = 3  # errors, the greatest of which a step must beat
FAST = 0.4  # the error over the last one, up to which the factors are kept


class CellForces(NamedTuple):
    forces: Array  # (cell, direction), the normal first
    motions: Array  # of the support
    slipping: Array


class _Projection(NamedTuple):
    forces: Array
    slope: Array  # (cell, 3, 3): of those against the trial forces
    slipping: Array

    @property
    def touching(self) -> Array:
        return self.slope[:, 0, 0] > 0


class _Iterate(NamedTuple):
    forces: Array
    motions: Array
    projection: _Projection
    error: float


class _Change(NamedTuple):
    forces: Array
    motions: Array


def on_friction_cone(trial: Array, friction: float) -> _Projection:
    """Nothing where the normal force pulls. Elsewhere the shear is cut back to μ times the normal force."""
    normal = trial[:, 0]
    shear = np.hypot(trial[:, 1], trial[:, 2])
    touching = normal > 0
    slipping = touching & (shear > friction * normal)
    direction = trial[slipping, 1:] / shear[slipping, None]
    cut_back = friction * normal[slipping] / shear[slipping]
    forces = trial * touching[:, None]
    forces[slipping, 1:] *= cut_back[:, None]
    slope = np.eye(3) * touching[:, None, None]
    slope[slipping, 1:, 0] = friction * direction
    slope[slipping, 1:, 1:] = cut_back[:, None, None] * (np.eye(2) - direction[:, None] * direction[..., None])
    return _Projection(forces, slope, slipping)


@dataclass(frozen=True)
class FrictionProblem:
    """Three rows to a cell: the normal and two tangents."""

    compliance: Array
    gaps: Array
    levers: Array
    loads: Array
    friction: float

    def solve(self, forces: Array, motions: Array) -> CellForces | None:
        """From a guess. None if it does not converge."""
        for factor in STIFFNESSES:
            if found := self._newton(forces, motions, factor / self.compliance.diagonal()[::3, None]):
                return found
        return None

    def _newton(self, forces: Array, motions: Array, stiffness: Array) -> CellForces | None:
        errors: list[float] = []
        state = self._iterate(forces, motions, stiffness)
        tangent: _Tangent | None = None
        for _ in range(MOST_STEPS):
            if state.error < TOLERANCE:
                return CellForces(state.projection.forces, state.motions, state.projection.slipping)
            errors.append(state.error)
            # Factors cost twenty times a step, so they are kept while the same cells touch and the error falls fast.
            touching = state.projection.touching
            if tangent is None or state.error > FAST * errors[-2] or not np.array_equal(touching, tangent.touching):
                tangent = _Tangent(self, state.projection, stiffness)
            state = self._along(state, tangent.step(state), stiffness, errors)
            if not np.isfinite(state.error):
                break
        return None

    def _along(self, state: _Iterate, step: _Change, stiffness: Array, errors: list[float]) -> _Iterate:
        """The first steps are taken whole. Later ones are shortened until they beat a recent error."""
        for length in STEP_LENGTHS:
            tried = self._iterate(state.forces + length * step.forces, state.motions + length * step.motions, stiffness)
            if len(errors) <= REMEMBERED or tried.error < max(errors[-REMEMBERED:]):
                break
        return tried

    def _iterate(self, forces: Array, motions: Array, stiffness: Array) -> _Iterate:
        relative = (self.compliance @ forces.ravel() - self.levers @ motions).reshape(-1, 3)
        relative[:, 0] += self.gaps
        projection = on_friction_cone(forces - stiffness * relative, self.friction)
        off_the_cone = np.linalg.norm(forces - projection.forces) / np.linalg.norm(forces)
        imbalance = np.linalg.norm(self.levers.T @ forces.ravel() - self.loads) / np.linalg.norm(self.loads)
        return _Iterate(forces, motions, projection, float(off_the_cone + imbalance))


class _Tangent:
    """The factored Newton matrix, on the forces of the touching cells and the support's motions."""

    def __init__(self, problem: FrictionProblem, projection: _Projection, stiffness: Array) -> None:
        self._problem = problem
        self.touching = projection.touching
        self._rows = np.flatnonzero(np.repeat(self.touching, 3))
        self._weights = (projection.slope * stiffness[..., None])[self.touching]
        size = len(self._rows)
        compliance = problem.compliance.take(self._rows, axis=0).take(self._rows, axis=1)
        levers = problem.levers[self._rows]
        matrix = np.zeros((size + len(problem.loads),) * 2)
        matrix[:size, :size] = self._weighted(compliance)
        matrix[:size, size:] = -self._weighted(levers)
        matrix[size:, :size] = levers.T
        cell = np.arange(size).reshape(-1, 3)
        matrix[cell[:, :, None], cell[:, None]] += np.eye(3) - projection.slope[self.touching]
        # A direction with no compliance lies across a mirror plane and carries nothing.
        unused = np.flatnonzero(compliance.diagonal() == 0)
        matrix[unused] = 0
        matrix[unused, unused] = 1
        self._factors = dgetrf(matrix.T, overwrite_a=True)[:2]

    def _weighted(self, displacements: Array) -> Array:
        """The projected forces that these (row, any) take away."""
        by_cell = displacements.reshape(len(self._weights), 3, displacements.shape[1])
        return np.asarray(self._weights @ by_cell).reshape(displacements.shape)

    def step(self, state: _Iterate) -> _Change:
        problem = self._problem
        rows = self._rows
        change = -state.forces * ~self.touching[:, None]  # open cells simply lose their force
        miss = (state.projection.forces - state.forces).ravel()[rows]
        if change.any():
            miss -= self._weighted((problem.compliance @ change.ravel())[rows, None])[:, 0]
        imbalance = problem.loads - problem.levers[rows].T @ state.forces.ravel()[rows]
        solved = dgetrs(*self._factors, np.append(miss, imbalance), trans=1)[0]
        change[self.touching] = solved[: len(rows)].reshape(-1, 3)
        return _Change(change, solved[len(rows) :])
