"""The root stress of a model's teeth."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from ....geometry.gear_pair import GearPair
from ....geometry.numerics import Array, arc_lengths
from ....meshing.model import Model
from ..contact.solution import Solution
from ..elastic.material import Elastic
from .stress import FreeSurface

CORNER_DEPTH = 0.25  # modules down the fillet from the flank
CORNER_LENGTH = 0.6  # and along it from an end of the contact


class FilletPair(NamedTuple):
    loaded: FreeSurface
    other: FreeSurface


class RootStress(NamedTuple):
    principal: float
    von_mises: float
    other_principal: float
    other_compression: float
    other_von_mises: float


class Fillets:
    """Bodies go by their names."""

    def __init__(self, model: Model, materials: Sequence[Elastic]) -> None:
        mirrored = model.symmetry == "mid_face"
        self.surfaces = {
            body.name: FilletPair(
                loaded=FreeSurface(body.mesh, "fillet", material, mirrored),
                other=FreeSurface(body.mesh, "back_fillet", material, mirrored),
            )
            for body, material in zip(model.bodies, materials, strict=True)
        }

    def displacements(self, solution: Solution, body: str) -> dict[int, Array]:
        return solution.displacements[list(self.surfaces).index(body)]

    def by_tooth(self, solution: Solution) -> dict[str, dict[int, float]]:
        """The principal stress in the loaded-side fillets."""
        return {
            body: {
                tooth: pair.loaded.stress(own).principal for tooth, own in self.displacements(solution, body).items()
            }
            for body, pair in self.surfaces.items()
        }

    def greatest_principal(self, solution: Solution) -> dict[str, float]:
        return {body: max(teeth.values()) for body, teeth in self.by_tooth(solution).items()}

    def bending(self, body: str, displacements: Iterable[Array]) -> Array:
        """The signed stress (tooth, point) in the loaded-side fillets."""
        fillet = self.surfaces[body].loaded
        return np.array([fillet.stress(each).along_rows for each in displacements])[:, fillet.counted.ravel()]

    def worst(self, body: str, solutions: Iterable[Solution]) -> RootStress:
        """Over all teeth of all the solutions."""
        pair = self.surfaces[body]
        teeth = [tooth for solution in solutions for tooth in self.displacements(solution, body).values()]
        loaded = [pair.loaded.stress(tooth) for tooth in teeth]
        other = [pair.other.stress(tooth) for tooth in teeth]
        return RootStress(
            principal=max(stress.principal for stress in loaded),
            von_mises=max(stress.von_mises for stress in loaded),
            other_principal=max(stress.principal for stress in other),
            other_compression=min(stress.compression for stress in other),
            other_von_mises=max(stress.von_mises for stress in other),
        )


def gear_fillets(pair: GearPair, model: Model, materials: Sequence[Elastic]) -> Fillets:
    fillets = Fillets(model, materials)
    if pair.helical:
        for each in fillets.surfaces.values():
            each.loaded.counted = ~_beside_entering_lines(pair, each.loaded.points)
    return fillets


def _beside_entering_lines(pair: GearPair, points: Array) -> Array:
    """A diagonal line starts and ends as a short one in a corner of the flank.

    The surface next to it has that contact's own stress, which is no root stress and grows as the mesh is refined.
    """
    module = pair.pinion.form.module
    along = arc_lengths(points[:, 0])
    near_flank = along[-1] - along < min(CORNER_DEPTH * module, along[-1] / 3)
    off_centre = np.abs(points[..., 2])
    from_end = np.abs(pair.contact_width / 2 - off_centre)
    if pair.pinion.double_helical:
        from_end = np.minimum(from_end, off_centre)
    return np.asarray(near_flank[:, None] & (from_end < CORNER_LENGTH * module))
