"""Positions solved along their lines of contact, one alone or a whole mesh cycle."""

import math
from typing import NamedTuple

import numpy as np

from ...geometry.contact_lines import approach
from ...geometry.numerics import Array
from ...meshing.gear_pair import rolled
from ...meshing.lagrange import gauss
from ...meshing.model import Model, Pair
from ...solvers.fem.lines import ContactLine, LineSolver
from ...solvers.fem.solution import Solution
from ..teeth.solved import Step
from .engagement import Engagement
from .figures import Cycle, Position
from .position import PositionReader

STATIONS_PER_LAYER = 4
REFINEMENTS = 3  # halvings of the step round a cycle's worst positions
WIDENING = 1.5  # of the gap sought, over what the load has closed, when the estimate was too small


class _Stations(NamedTuple):
    """The points at which a contact line carries load."""

    z: Array
    widths: Array  # of each one's slice of the face


class SolvedCycle(NamedTuple):
    series: tuple[Step, ...]  # the evenly spaced positions first
    worst: Solution  # with the greatest pressure


class Lines:
    """Solves any position of one factored pair of gears."""

    def __init__(self, engagement: Engagement, model: Model, solver: LineSolver) -> None:
        self._engagement = engagement
        self._pair = engagement.pair
        self._load = engagement.case.load
        self._model = model
        self._solver = solver
        self._stations = self._place_stations()

    def _place_stations(self) -> _Stations:
        mesh = self._model.bodies[0].mesh
        layers = mesh.points[mesh.surfaces["flank"].nodes[0, ::2], 2]
        layers = layers[np.abs(layers) <= self._pair.contact_width / 2 + 1e-9]
        points, weights = gauss(1 if self._model.symmetry == "plane_strain" else STATIONS_PER_LAYER)
        z = layers[:-1, None] + np.outer(np.diff(layers), points)
        return _Stations(z.ravel(), np.outer(np.diff(layers), weights).ravel())

    def solve(self, roll: float) -> Solution:
        engagement = self._engagement
        numbers, gaps = engagement.gaps(roll, self._stations.z)
        if not engagement.shares_load:
            gaps[numbers != 0] = np.inf
        closing = engagement.closing(max(engagement.case.tooth_forces))
        while True:
            near = gaps <= gaps.min() + closing
            used = np.flatnonzero(near.any(axis=1) & np.isfinite(gaps).any(axis=1))
            posed = rolled(self._model, self._pair, roll, tuple(numbers[used].tolist()), self._load.lead_misalignment)
            lines = [
                self._line(teeth, roll + self._pair.base_pitch * numbers[index], near[index], gaps[index])
                for index, teeth in zip(used, posed.pairs, strict=True)
            ]
            solution = self._solver.solve(posed, lines, 1e3 * self._load.nominal_torque)
            # Thin rims give more than was allowed for; stations that were left out might then touch.
            closed = solution.elastic_rotation * self._pair.pinion.form.base_radius
            if closed <= closing or not self._model.bodies[0].closed:
                return solution
            closing = WIDENING * closed

    def _line(self, teeth: Pair, roll: float, near: Array, gaps: Array) -> ContactLine:
        z = self._stations.z[near]
        nearest = approach(self._pair, np.full_like(z, roll), z)
        return ContactLine(
            teeth,
            z=z,
            lengths=self._stations.widths[near] / math.cos(self._pair.pinion.form.beta_b),
            gaps=gaps[near],
            radii=(nearest.pinion_radius, nearest.wheel_radius),
            relative_radius=nearest.relative_radius,
        )

    def solve_cycle(self, reader: PositionReader) -> SolvedCycle:
        """The even positions first, then more round the worst ones, where load changes hands and peaks are sharp."""
        start = self._pair.path[0]
        pitch = self._pair.base_pitch
        count = self._load.positions
        solutions: dict[float, Solution] = {}
        positions: dict[float, Position] = {}

        def add(roll: float) -> None:
            roll = round(start + (roll - start) % pitch, 10)
            if roll not in solutions:
                solutions[roll] = self.solve(roll)
                positions[roll] = reader.read(roll, solutions[roll])

        for roll in start + pitch * np.arange(count) / count:
            add(float(roll))
        for halving in range(1, REFINEMENTS + 1):
            step = pitch / count / 2**halving
            for roll in _worst_rolls(positions):
                add(roll - step)
                add(roll + step)
        worst = max(positions, key=lambda roll: positions[roll].pressure)
        return SolvedCycle(tuple(Step(*entry) for entry in solutions.items()), solutions[worst])


def _worst_rolls(positions: dict[float, Position]) -> list[float]:
    """Where the pressure and each root stress are greatest."""
    rolls = list(positions)
    figures = [[position.pressure, *position.root.values()] for position in positions.values()]
    return sorted({rolls[index] for index in np.argmax(figures, axis=0)})


def summarise_cycle(positions: list[Position], count: int) -> Cycle:
    """The first `count` positions are the evenly spaced ones."""
    pairs = [pair for position in positions for pair in position.pairs]
    worst = {"pressure": max(pairs, key=lambda pair: pair.pressure).roll_angle}
    for body in positions[0].root:
        worst[body] = pairs[int(np.argmax([pair.root[body] for pair in pairs]))].roll_angle
    return Cycle(
        positions=positions[:count],
        worst=worst,
        transmission_error_range=float(np.ptp([position.transmission_error for position in positions])),
        mean_mesh_stiffness=float(np.mean([position.mesh_stiffness for position in positions[:count]])),
    )
