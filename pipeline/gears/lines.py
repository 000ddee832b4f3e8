"""Any position of a factored pair of gears, solved along its lines of contact."""

import math
from dataclasses import replace
from itertools import pairwise

import numpy as np

from ...geometry.errors import InputError, NoSolutionError
from ...geometry.tooth import Tooth
from ...meshing.gear_pair import rolled
from ...meshing.lagrange import gauss
from ...meshing.model import Model
from ...solvers.fem.lines import ContactLines, LineSolver, Touch
from .engagement import Engagement

STATIONS_PER_LAYER = 4
DIAGONAL_PARTS = 2  # of a layer with so many stations each, where the lines run off the tips within it
WIDENING = 1.5  # of the gap sought, over what the load has closed, when the estimate was too small


class Lines:
    def __init__(self, engagement: Engagement, model: Model, solver: LineSolver) -> None:
        self.engagement = engagement
        self.solver = solver
        self._model = model
        pair = engagement.pair
        mesh = model.bodies[0].mesh
        layers = mesh.points[mesh.surfaces["flank"].nodes[0, ::2], 2]
        layers = layers[np.abs(layers) <= pair.contact_width / 2 + 1e-9]
        if pair.helical:
            layers = np.append(
                np.concatenate([np.linspace(*ends, DIAGONAL_PARTS, endpoint=False) for ends in pairwise(layers)]),
                layers[-1],
            )
        points, weights = gauss(1 if model.symmetry == "plane_strain" else STATIONS_PER_LAYER)
        self._z = (layers[:-1, None] + np.outer(np.diff(layers), points)).ravel()
        self._widths = np.outer(np.diff(layers), weights).ravel()

    def with_teeth(self, teeth: tuple[Tooth, Tooth]) -> "Lines":
        """For flanks that differ by microns."""
        pair = replace(self.engagement.pair, pinion=teeth[0], wheel=teeth[1])
        return Lines(replace(self.engagement, pair=pair), self._model, self.solver)

    def touch(self, roll: float) -> Touch:
        engagement = self.engagement
        pair, load = engagement.pair, engagement.case.load
        numbers, slices = engagement.slices(roll, self._z)
        gaps = slices.least_gap.reshape(len(numbers), -1)
        if not engagement.shares_load:
            gaps[numbers != 0] = np.inf
        closing = engagement.closing(max(engagement.case.tooth_forces))
        while True:
            near = (gaps <= gaps.min() + closing) & np.isfinite(gaps)
            used = near.any(axis=1)
            posed = rolled(self._model, pair, roll, tuple(numbers[used].tolist()), load.lead_misalignment)
            self._require_teeth(posed)
            widths = np.broadcast_to(self._widths, near.shape)[near]
            lines = ContactLines(
                slices.where(near.ravel()),
                counts=near.sum(axis=1)[used].tolist(),
                widths=widths,
                lengths=widths / math.cos(pair.pinion.form.beta_b),
            )
            touch = self.solver.touch(posed, lines, 1e3 * load.nominal_torque)
            # Thin rims give more than was allowed for; stations that were left out might then touch.
            closed = self.approach(touch)
            if closed <= closing:
                return touch
            closing = WIDENING * closed

    def approach(self, touch: Touch) -> float:
        """In the transverse section."""
        return self.solver.approach(touch) / math.cos(self.engagement.pair.pinion.form.beta_b)

    def _require_teeth(self, posed: Model) -> None:
        count = len(posed.pairs)
        for index, body in enumerate(posed.bodies):
            if any(pair.teeth[index] not in body.teeth for pair in posed.pairs):
                raise InputError(f"mesh.teeth: {count} tooth pairs may carry load. Model more, or leave the key out.")
        if count > self.solver.span + 1:
            raise NoSolutionError(
                f"The gears give so much that {count} tooth pairs may touch. Check the rims and the load."
            )
