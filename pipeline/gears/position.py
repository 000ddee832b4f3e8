"""The figures of one solved mesh position."""

import math
from collections.abc import Sequence

import numpy as np

from ...geometry.gear_pair import GearPair
from ...geometry.numerics import Array, to_polar
from ...meshing.model import Model
from ...solvers.fem.elasticity import Elastic
from ...solvers.fem.pressure import GridPeak, peak_within
from ...solvers.fem.solution import FlankContact, Solution
from ..teeth.summary import Fillets
from .figures import PairLoad, Position

TIP_MARGIN = 0.1  # modules from a tip, within which pressure belongs to the edge
FORM_MARGIN = 0.05  # and from the start of the involute, where undercut leaves an edge
END_MARGIN = 0.25  # and from a face end


class PositionReader:
    def __init__(self, pair: GearPair, torque: float, model: Model, materials: Sequence[Elastic]) -> None:
        self.pair = pair
        self.torque = torque
        self.fillets = Fillets(model, materials)

    def _away_from_edges(self, model: Model, contact: FlankContact) -> Array:
        pair = self.pair
        module = pair.pinion.form.module
        half_face = pair.contact_width / 2
        end_margin = min(END_MARGIN * module, half_face / 4)
        off_centre = np.abs(contact.points[..., 2])
        inside = off_centre <= half_face - end_margin
        if pair.pinion.double_helical:  # the apex is an edge too
            inside &= off_centre >= end_margin
        placed = model.poses[0].then(model.bodies[0], contact.pair.teeth[0]).apply(contact.points)
        for tooth, points in ((pair.pinion, contact.points), (pair.wheel, placed - pair.wheel_centre)):
            form = tooth.form
            radius = to_polar(points)[0]
            inside &= form.sign * (form.flank_tip_radius - radius) >= TIP_MARGIN * module
            inside &= form.sign * (radius - tooth.mid_profile.form_radius) >= FORM_MARGIN * module
        return inside

    def peak(self, model: Model, contact: FlankContact) -> GridPeak:
        return peak_within(contact, self._away_from_edges(model, contact))

    def _roll_of_pair(self, roll: float, contact: FlankContact) -> float:
        """In mid-face. Tooth numbers wrap round, and the pair lies near the path."""
        count = self.pair.pinion.form.count
        pitch = self.pair.base_pitch
        tooth = contact.pair.teeth[0]
        mid_path = (sum(self.pair.path) / 2 - roll) / pitch
        return roll + pitch * (tooth - count * round((tooth - mid_path) / count))

    def read(self, roll: float, solution: Solution) -> Position:
        base_radius = self.pair.pinion.form.base_radius
        stresses = self.fillets.by_tooth(solution)
        pairs = []
        for contact in solution.contacts:
            inside = self._away_from_edges(solution.model, contact)
            off_centre = np.abs(contact.points[..., 2])
            mid_face = off_centre <= off_centre.min() + 1e-6
            teeth = zip(stresses, contact.pair.teeth, strict=True)
            pairs.append(
                PairLoad(
                    roll_angle=math.degrees(self._roll_of_pair(roll, contact) / base_radius),
                    force=contact.force,
                    pressure=peak_within(contact, inside).pressure,
                    mid_face_pressure=peak_within(contact, inside & mid_face).pressure,
                    root={body: stresses[body][tooth].principal for body, tooth in teeth},
                )
            )
        return Position(
            roll_angle=math.degrees(roll / base_radius),
            pairs=pairs,
            pressure=max(each.pressure for each in pairs),
            root={body: max(peaks.principal for peaks in teeth.values()) for body, teeth in stresses.items()},
            reaction_torque=solution.reactions[0] / 1e3,
            transmission_error=1e3 * solution.rotation * base_radius,
            mesh_stiffness=self.torque / (base_radius**2 * self.pair.contact_width * solution.elastic_rotation),
        )
