"""Flank fields as patterns to show."""

import numpy as np

from ...geometry.numerics import Array, to_polar
from ...solvers.fem.contact.solution import Solution
from ...solvers.fem.reading.coupling_patch import CouplingPatch
from ...solvers.fem.symmetry import Unfolding
from ..descriptions.pattern import Pattern, grid_outline
from .figures import PressureMap


def pressure_map(patch: CouplingPatch) -> PressureMap:
    field = patch.field
    return PressureMap(
        z=np.broadcast_to(field.z, field.pressure.shape).round(3).tolist(),
        radius=patch.radii.round(3).tolist(),
        pressure=field.pressure.round(2).tolist(),
    )


def pattern_of(solution: Solution, top: float) -> Pattern:
    """The bands of all the loaded pairs on one flank, for a result that holds no pattern."""
    model = solution.model
    body = model.bodies[0]
    fields = [field for field in solution.contacts if field.force]
    columns = max(len(field.z) for field in fields)

    def border(values: Array) -> list[tuple[int, int]]:
        """Rows of no pressure part the pairs, so that all make one grid."""
        return [(1, 1), (0, columns - values.shape[1])]

    points = np.vstack([np.pad(field.points, [*border(field.points), (0, 0)], mode="edge") for field in fields])
    meshed = body.mesh.points[body.mesh.surfaces["flank"].nodes]
    flank = Unfolding.of(model, meshed[0, :, 2]).points(meshed)
    z = points[..., 2]
    flank_z = flank[..., 2]
    if model.symmetry == "plane_strain":  # its slab stands for the whole face
        half_face = flank_z.max() / (2 * model.share)
        z = z * half_face / z.max()
        flank_z = flank_z * half_face / flank_z.max()
    return Pattern(
        z=z,
        heights=2 * to_polar(points).radius,
        pressure=np.vstack([np.pad(field.pressure, border(field.pressure)) for field in fields]),
        label="Diameter, mm",
        top=top,
        what=f"the pressure in this one position, with the {body.name}'s loaded teeth laid over each other",
        flank=grid_outline(flank_z, 2 * to_polar(flank).radius),
    )
