"""The whole ring, tooth by tooth."""

import math
from collections.abc import Sequence

import numpy as np

from ...cases.coupling import CouplingCase
from ...geometry.numerics import RPM, Array
from ...solvers.fem.back_flanks import back_gap
from ...solvers.fem.solution import Solution
from ...solvers.progress import counted
from ..teeth.peaks import greatest, peak_figures
from ..teeth.solved import Step
from ..teeth.summary import Fillets
from .figures import AtAngle, PressureMap, Ring
from .patch import Patch, loaded_differently
from .running_in import mean_sliding


def summarise_ring(
    case: CouplingCase,
    solution: Solution,
    fillets: Fillets,
    patches: list[Patch],
    worst: int,
    series: Sequence[tuple[Step, list[Patch]]],
) -> Ring:
    load = case.load
    coupling = patches[0].coupling
    forces = _forces(solution)
    errors = load.errors_of(case.teeth.count)
    positions = load.ring_position + 360 * np.arange(case.teeth.count) / case.teeth.count
    pressures = [patch.twin.on_pitch_circle.pressure for patch in patches]
    if load.misalignment:
        stress_range = {body: float(np.ptp(fillets.bending(solution, body), axis=0).max()) for body in fillets.surfaces}
    else:  # a tooth keeps its load all the way round, and does not slide
        stress_range = dict.fromkeys(fillets.surfaces, 0.0)
    assert solution.turning
    normal, friction, work = solution.turning
    back_forces, tip_forces = (_stop_forces(solution, surface) for surface in ("back_flank", "tip"))
    least_back_gap = back_gap(solution, errors * np.cos(coupling.hub.form.alpha_n))
    slides = [
        mean_sliding(solution.model, each) if each.force and load.misalignment else None for each in solution.contacts
    ]
    return Ring(
        positions=positions.tolist(),
        pitch_errors=errors.tolist(),
        tooth_forces=forces.tolist(),
        patch_positions=[patch.centre for patch in patches],
        pressures=pressures,
        rated_pressures=[patch.twin.peaks.rated if patch.contact.force else 0.0 for patch in patches],
        root_stresses={
            body: [peaks.principal for peaks in teeth.values()] for body, teeth in fillets.by_tooth(solution).items()
        },
        engaged_fraction=float(np.mean(forces > 0)),
        equivalent_fraction=float(forces.mean() / forces.max()),
        max_pressure=max(pressures),
        worst_tooth=worst,
        stress_range=stress_range,
        bending_moment=_about_a_diameter(normal.moment),
        friction_moment=_about_a_diameter(friction.moment),
        shaft_moment=_about_a_diameter(normal.moment + friction.moment),
        axial_force=round(float(normal.force[2] + friction.force[2]), 6 - int(math.log10(forces.sum()))) + 0.0,
        sliding_force=load.friction * float(forces.sum() + back_forces.sum() + tip_forces.sum()),
        loss_torque=work / 1e3,
        power_loss=load.speed and work * load.speed * RPM / 1e6,
        sliding_rates=[None if each is None else float(np.linalg.norm(each)) for each in slides],
        sliding_directions=[None if each is None else _direction(each) for each in slides],
        back_forces=back_forces.tolist(),
        tip_forces=tip_forces.tolist(),
        torsional_stiffness=load.nominal_torque / solution.elastic_rotation,
        back_gap=0.0 if back_forces.any() else least_back_gap,
        worst_map=pressure_map(patches[worst]),
        against_misalignment=[_at_angle(fillets, step, own) for step, own in counted(series, "angles")],
    )


def ring_warnings(ring: Ring) -> list[str]:
    warnings = []
    for where, forces, remedy in (
        ("the back flanks", ring.back_forces, "Add backlash."),
        ("the hub's tips", ring.tip_forces, "Add radial clearance."),
    ):
        if any(forces):
            warnings.append(
                f"Contact on {where}: {np.count_nonzero(forces)} teeth bear there, with up to {max(forces):.0f} N. "
                f"The root stresses and the shafts' loads hold those forces; the pressure there is not rated. {remedy}"
            )
    if ring.back_gap < 0:
        warnings.append(
            f"Contact on the back flanks: the rigid teeth clear them, but under load they overlap by "
            f"{-ring.back_gap:.3g} mm. Those forces are left out, so the stresses given are too low. Add backlash."
        )
    return warnings


def _stop_forces(solution: Solution, surface: str) -> Array:
    """On each hub tooth."""
    forces = np.zeros(len(solution.contacts))
    for stop in solution.stops:
        if stop.pair.surfaces[0] == surface:
            forces[stop.pair.teeth[0]] += stop.force
    return forces


def _about_a_diameter(moment: Array) -> float:
    """In N m."""
    return float(np.hypot(moment[0], moment[1])) / 1e3


def _direction(sliding: Array) -> float:
    return math.degrees(math.atan2(math.copysign(math.hypot(sliding[0], sliding[1]), sliding[1]), sliding[2]))


def _forces(solution: Solution) -> Array:
    return np.array([contact.force for contact in solution.contacts])


def pressure_map(patch: Patch) -> PressureMap:
    z, radius, pressure = np.broadcast_arrays(patch.cells.z, patch.cells.radii, patch.cells.pressure)
    if patch.cells.mirrored:
        z = np.hstack([-z[:, :0:-1], z])
        radius = np.hstack([radius[:, :0:-1], radius])
        pressure = np.hstack([pressure[:, :0:-1], pressure])
    return PressureMap(z=z.round(3).tolist(), radius=radius.round(3).tolist(), pressure=pressure.round(2).tolist())


def _at_angle(fillets: Fillets, step: Step, patches: list[Patch]) -> AtAngle:
    solution = step.solution
    loaded = loaded_differently(patches)
    figures = peak_figures(greatest(patch.peaks for patch in loaded), patches[0].coupling.teeth, {})
    return AtAngle(
        misalignment=step.value,
        pressure=max(patch.on_pitch_circle.pressure for patch in loaded),
        peak_pressure=figures["peak_pressure"],
        rated_pressure=figures["rated_pressure"],
        edge_line_load=figures["edge_line_load"],
        root=fillets.greatest_principal(solution),
        largest_force=float(_forces(solution).max()),
        engaged_fraction=float(np.mean(_forces(solution) > 0)),
    )
