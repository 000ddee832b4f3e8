"""The whole ring, tooth by tooth."""

from collections.abc import Sequence

import numpy as np

from ...cases.coupling import CouplingCase
from ...geometry.numerics import Array
from ...solvers.fem.back_flanks import back_gap
from ...solvers.fem.solution import Solution
from ...solvers.fem.surfaces import Grid
from ...solvers.progress import counted
from ..teeth.peaks import greatest, peak_figures
from ..teeth.solved import Step
from ..teeth.summary import Fillets
from .figures import AtAngle, PressureMap, Ring
from .patch import Patch, loaded_differently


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
        # A tooth slides along the axis fastest where it tilts; friction there turns the hub about the other diameter.
        arms = coupling.pitch_radius * np.abs(np.cos(np.radians(positions)))
        friction_moment = load.friction * float(forces @ arms) / 1e3
    else:  # a tooth keeps its load all the way round, and does not slide
        stress_range = dict.fromkeys(fillets.surfaces, 0.0)
        friction_moment = 0.0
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
        bending_moment=_bending_moment(solution, patches),
        friction_moment=friction_moment,
        torsional_stiffness=load.nominal_torque / solution.elastic_rotation,
        back_gap=back_gap(solution, errors * np.cos(coupling.hub.form.alpha_n)),
        worst_map=_pressure_map(patches[worst]),
        against_misalignment=[_at_angle(fillets, step, own) for step, own in counted(series, "angles")],
    )


def ring_warnings(case: CouplingCase, ring: Ring) -> list[str]:
    warnings = []
    if ring.back_gap < 0:
        warnings.append(
            f"Contact on the back flanks: under load they overlap by {-ring.back_gap:.3g} mm. Those forces are not "
            "modelled, so the stresses given are too low. Add backlash."
        )
    if case.load.friction:
        warnings.append("The whole ring is solved without friction; load.friction only gives ring.friction_moment.")
    return warnings


def _forces(solution: Solution) -> Array:
    return np.array([contact.force for contact in solution.contacts])


def _pressure_map(patch: Patch) -> PressureMap:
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


def _bending_moment(solution: Solution, patches: list[Patch]) -> float:
    """N m about a diameter of the hub."""
    model = solution.model
    if model.symmetry == "mid_face":
        return 0.0
    points = patches[0].contact.points
    levers = np.cross(points.reshape(-1, 3), Grid(points).node_normals)
    moment = np.zeros(3)
    for tooth, patch in enumerate(patches):
        if patch.contact.force:
            moment += model.bodies[0].frame(tooth) @ (patch.contact.forces.ravel() @ levers)
    return float(np.hypot(moment[0], moment[1])) / 1e3
