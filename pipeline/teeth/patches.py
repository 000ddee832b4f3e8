"""Solved patches of contact, as surfaces to show."""

from dataclasses import replace

import numpy as np

from ...geometry.numerics import Array, to_polar
from ...solvers.fem.solution import FlankContact, Solution
from ..report.pattern import Pattern, grid_outline
from ..report.scene import MIRROR


def as_surface(contact: FlankContact) -> FlankContact:
    """In plane strain a line of contact has one station, in the middle of the slab that it stands for."""
    if contact.pressure.shape[1] > 1:
        return contact
    return replace(contact, points=contact.points * [(1, 1, 0), (1, 1, 2)], pressure=contact.pressure.repeat(2, axis=1))


def pattern_of(solution: Solution, top: float) -> Pattern:
    """The bands of all the loaded pairs on one flank, for a result that holds no pattern."""
    model = solution.model
    body = model.bodies[0]
    points, pressure = _stacked([as_surface(contact) for contact in solution.contacts if contact.force])
    flank = body.mesh.points[body.mesh.surfaces["flank"].nodes]
    if model.symmetry != "none":
        points, flank = (np.hstack([each[:, ::-1] * MIRROR, each]) for each in (points, flank))
        pressure = np.hstack([pressure[:, ::-1], pressure])
    stretch = 1 / (2 * model.share) if model.symmetry == "plane_strain" else 1.0  # from the slab to the face
    return Pattern(
        z=stretch * points[..., 2],
        heights=2 * to_polar(points)[0],
        pressure=pressure,
        label="Diameter, mm",
        top=top,
        what=f"the pressure in this one position, with the {body.name}'s loaded teeth laid over each other",
        flank=grid_outline(stretch * flank[..., 2], 2 * to_polar(flank)[0]),
    )


def _stacked(contacts: list[FlankContact]) -> tuple[Array, Array]:
    """Points and pressures as one grid, with rows of no pressure between the pairs."""
    columns = max(contact.pressure.shape[1] for contact in contacts)
    points, pressures = [], []
    for contact in contacts:
        border = ((1, 1), (0, columns - contact.pressure.shape[1]))
        points.append(np.pad(contact.points, (*border, (0, 0)), mode="edge"))
        pressures.append(np.pad(contact.pressure, border))
    return np.vstack(points), np.vstack(pressures)
