"""From the solves of a ring in service to its figures: sliding, run-in pressure, wear and life."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ...cases.coupling import CouplingCase
from ...geometry.coupling import Coupling
from ...geometry.numerics import RPM, Array, to_polar
from ...meshing.model import Model
from ...solvers.fem.sliding import relative_spin, sliding_at
from ...solvers.fem.solution import FlankContact, Solution
from ...solvers.fem.surfaces import Grid
from ..teeth.solved import InService
from .figures import FlankMap, Life, WearResult, WearState
from .patch import patches_of

SECONDS_IN_A_RADIAN = 1 / RPM  # at 1 rpm
LEAST_COLUMNS = 5
MOST_PATCH_STEP = 0.5  # of a patch's length, by which it may move from one tooth to the next


def sliding_over(model: Model, contact: FlankContact) -> Array:
    """(row, column, xyz) of the hub over the sleeve, in mm for each radian, in the frame of that tooth."""
    frame = model.poses[0].then(model.bodies[0], contact.pair.teeth[0]).rotation
    points = contact.points
    return sliding_at(points.reshape(-1, 3), Grid(points).node_normals, relative_spin(model) @ frame).reshape(
        points.shape
    )


def mean_sliding(model: Model, contact: FlankContact) -> Array:
    """Over a loaded patch, weighted by its force."""
    return np.asarray(np.average(sliding_over(model, contact).reshape(-1, 3), axis=0, weights=contact.forces.ravel()))


class Bearing(NamedTuple):
    pressure: float
    pressure_speed: float | None  # MPa m/s


def bearing_of(case: CouplingCase, coupling: Coupling, model: Model, contacts: Sequence[FlankContact]) -> Bearing:
    """The greatest on any tooth, as means over a fifth of the depth."""
    patches = [patch for patch in patches_of(coupling, model, contacts, case.contact_modulus) if patch.contact.force]
    pressures = np.array([patch.twin.greatest_over_strips for patch in patches])
    if not case.load.speed:
        return Bearing(float(pressures.max()), None)
    speeds = np.linalg.norm([mean_sliding(model, patch.contact) for patch in patches], axis=1)
    return Bearing(
        float(pressures.max()), float(np.max(pressures * speeds)) * case.load.speed / SECONDS_IN_A_RADIAN / 1e3
    )


def _life(case: CouplingCase, states: list[WearState]) -> Life | None:
    hours = [state.hours for state in states if state.hours is not None]
    if not hours:
        return None
    asked = case.load.life
    if asked is None or asked > hours[-1]:
        return Life(hours=hours[-1], limit=states[-1].depth)
    return Life(
        hours=hours[-1],
        limit=states[-1].depth,
        depth=float(np.interp(asked, hours, [state.depth for state in states])),
        backlash_growth=float(np.interp(asked, hours, [state.backlash_growth for state in states])),
    )


def _map(points: Array, values: Array, mirrored: bool) -> FlankMap:
    z, radius = points[..., 2], to_polar(points)[0]
    values = values.reshape(z.shape)
    if mirrored:
        z, radius, values = (
            np.hstack([sign * each[:, :0:-1], each]) for sign, each in ((-1, z), (1, radius), (1, values))
        )
    return FlankMap(z=z.round(3).tolist(), radius=radius.round(3).tolist(), values=values.round(6).tolist())


def wear_result(case: CouplingCase, coupling: Coupling, service: InService) -> WearResult | None:
    steps, model = service.history, service.new.model
    if not steps:
        return None
    states = [
        WearState(
            depth=step.depth,
            volume=step.volume,
            deepest={tooth.form.name: float(own.max()) for tooth, own in zip(coupling.teeth, step.depths, strict=True)},
            pressure=bearing_of(case, coupling, model, step.contacts).pressure,
            largest_force=max(contact.force for contact in step.contacts),
            engaged_fraction=float(np.mean([contact.force > 0 for contact in step.contacts])),
            backlash_growth=(step.rotation - steps[0].rotation) * coupling.hub.form.reference_radius,
            hours=step.hours,
        )
        for step in steps
    ]
    shown = steps[case.wear.steps if service.run_in else -1]
    mirrored = model.symmetry == "mid_face"
    flanks = [body.mesh.points[body.mesh.surfaces["flank"].nodes] for body in model.bodies]
    slid = sum(np.linalg.norm(sliding_over(model, each), axis=-1) * (each.pressure > 0) for each in shown.contacts)
    pressures = [bearing_of(case, coupling, model, each.contacts).pressure for each in service.run_in]
    return WearResult(
        depth=shown.depth,
        pressure=pressures[0] if pressures else None,
        overload_pressure=pressures[1] if pressures else None,
        history=states,
        life=_life(case, states),
        worn={
            tooth.form.name: _map(points, depths, mirrored)
            for tooth, points, depths in zip(coupling.teeth, flanks, shown.depths, strict=True)
        },
        sliding_distance=_map(flanks[0], np.asarray(slid) * 2 * math.pi / case.teeth.count, mirrored),
    )


def wear_warnings(case: CouplingCase, service: InService, wear: WearResult | None) -> list[str]:
    if wear is None:
        return []
    warnings = []
    if wear.life:
        warnings.append(
            "Wear coefficients of lubricated steel scatter by a factor of ten to a hundred with the lubricant, its age "
            "and the hardness. The life is inversely proportional to it: use it to compare designs, or measure it."
        )
    if case.load.largest_misalignment and _patches_leave_gaps(service.new.contacts):
        warnings.append(
            "The patch moves by over half its length from one tooth to the next, so the teeth sample a turn coarsely "
            "and the wear comes out rippled. The run-in pressure is rough."
        )
    if service.run_in and _columns_loaded(service.run_in[0]) < LEAST_COLUMNS:
        warnings.append(
            "The run-in patch spans fewer than two elements, so its pressure is rough. Use a smaller mesh.size."
        )
    return warnings


def _columns_loaded(solution: Solution) -> int:
    """On the most loaded tooth."""
    count = int(np.count_nonzero(max(solution.contacts, key=lambda contact: contact.force).forces.any(axis=0)))
    return 2 * count - 1 if solution.model.symmetry == "mid_face" else count


def _patches_leave_gaps(contacts: Sequence[FlankContact]) -> bool:
    """Beside the most loaded tooth and the two after it."""
    heaviest = int(np.argmax([contact.force for contact in contacts]))
    z = contacts[0].points[0, :, 2]
    loads = [contacts[(heaviest + step) % len(contacts)].forces.sum(axis=0) for step in range(3)]
    centres = [np.average(z, weights=load) for load in loads if load.any()]
    length = contacts[heaviest].widths[loads[0] > 0].sum()
    return len(centres) < 2 or bool(np.abs(np.diff(centres)).max() > MOST_PATCH_STEP * length)
