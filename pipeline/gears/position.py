"""The figures of one solved mesh position."""

import math
from collections.abc import Sequence
from typing import Protocol

import numpy as np

from ...geometry.gear_pair import GearPair
from ...geometry.numerics import Array, arc_lengths
from ...meshing.model import Model
from ...solvers.analytic.hertz import contact_modulus
from ...solvers.fem.elasticity import Elastic
from ...solvers.fem.solution import FlankContact, Solution
from ..teeth.summary import Fillets
from .columns import Columns
from .figures import PairLoad, Position

CORNER = 0.25, 0.6  # modules down the fillet from the flank, and along it from an end of the contact


class Touching(Protocol):
    @property
    def model(self) -> Model: ...
    @property
    def contacts(self) -> tuple[FlankContact, ...]: ...


def _beside_entering_lines(pair: GearPair, points: Array) -> Array:
    """A diagonal line starts and ends as a short one in a corner of the flank.

    The surface next to it has that contact's own stress, which is no root stress and grows as the mesh is refined.
    """
    module = pair.pinion.form.module
    along = arc_lengths(points[:, 0])
    near_flank = along[-1] - along < min(CORNER[0] * module, along[-1] / 3)
    off_centre = np.abs(points[..., 2])
    from_end = np.abs(pair.contact_width / 2 - off_centre)
    if pair.pinion.double_helical:
        from_end = np.minimum(from_end, off_centre)
    return np.asarray(near_flank[:, None] & (from_end < CORNER[1] * module))


class PositionReader:
    def __init__(self, pair: GearPair, torque: float, model: Model, materials: Sequence[Elastic]) -> None:
        self.pair = pair
        self.torque = torque
        self.fillets = Fillets(model, materials)
        if pair.helical:
            for fillets in self.fillets.surfaces.values():
                fillets.loaded.counted = ~_beside_entering_lines(pair, fillets.loaded.points)
        self._modulus = contact_modulus(*(material.plane_modulus for material in materials))

    def _roll_of_pair(self, roll: float, contact: FlankContact) -> float:
        """In mid-face. Tooth numbers wrap round, and the pair lies near the path."""
        count = self.pair.pinion.form.count
        pitch = self.pair.base_pitch
        tooth = contact.pair.teeth[0]
        mid_path = (sum(self.pair.path) / 2 - roll) / pitch
        return roll + pitch * (tooth - count * round((tooth - mid_path) / count))

    def columns(self, roll: float, touching: Touching) -> list[Columns]:
        """Of each pair."""
        return [
            Columns(self.pair, touching.model, contact, self._roll_of_pair(roll, contact), self._modulus)
            for contact in touching.contacts
        ]

    def read(self, roll: float, solution: Solution, patches: Sequence[Columns]) -> Position:
        base_radius = self.pair.pinion.form.base_radius
        stresses = self.fillets.by_tooth(solution)
        pairs = []
        for patch in patches:
            teeth = zip(stresses, patch.contact.pair.teeth, strict=True)
            pairs.append(
                PairLoad(
                    roll_angle=math.degrees(patch.roll / base_radius),
                    force=patch.contact.force,
                    pressure=patch.pressure,
                    mid_face_pressure=patch.mid_face_pressure,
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
