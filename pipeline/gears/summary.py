"""Add FE figures, checks and warnings to a gear pair's result."""

import numpy as np

from ...geometry.numerics import arc_lengths, to_polar
from ...solvers.analytic.hertz import line_pressure
from ...solvers.checks import Check
from ...solvers.fem.pressure import GridPeak
from ...solvers.fem.solution import FlankContact
from ..results import Comparison
from ..teeth.checks import yield_warnings
from ..teeth.fe import Summary
from ..teeth.figures import ContactResult, Trace, with_fem
from ..teeth.solved import Shown, Solved
from ..teeth.summary import LEAST_LOADED_NODES, loaded_length, mesh_warnings, model_facts, trace
from .checks import StrengthChecks, Stresses
from .cycle import summarise_cycle
from .engagement import Engagement
from .figures import GearFem, Position
from .formulas import evaluate
from .line_loads import face_loads, path_loads
from .oil import lubrication_of, scuffing_checks
from .position import PositionReader
from .rating import CaseRating
from .result import GearPairResult

LOADED_EDGE = 1.5  # edge pressure over the pressure given, from which an edge is said to carry load
PICTURE_SCALE = 1.02  # where the colours end, over the pressure


def summarise(result: GearPairResult, engagement: Engagement, solved: Solved) -> Summary[GearPairResult]:
    case = result.case
    shown = solved.nominal
    model = shown.model
    solutions = [step.solution for step in solved.series]
    reader = PositionReader(engagement.pair, case.load.nominal_torque, model, solved.materials)
    positions = [reader.read(step.value, step.solution) for step in solved.series]
    position = next(each for each, solution in zip(positions, solutions, strict=True) if solution is shown)
    worst_pair = max(position.pairs, key=lambda pair: (pair.pressure, pair.force))
    contact = shown.contacts[position.pairs.index(worst_pair)]

    peak = reader.peak(model, contact)
    on_edge_only = not peak.pressure
    if on_edge_only:
        row, column = np.unravel_index(contact.pressure.argmax(), contact.pressure.shape)
        peak = GridPeak(contact.raw_peak, int(row), int(column))
    raw_peaks = [each.raw_peak for solution in solutions for each in solution.contacts]
    dimensions = "plane strain" if model.symmetry == "plane_strain" else "3D"
    method = "resolved contact" if engagement.resolves_band else "FE far field, half-space near field"
    evenly_spaced = solutions[: case.load.positions] if engagement.cycle else solutions
    face_load = None
    if model.symmetry != "plane_strain" and (engagement.cycle or not engagement.pair.helical):
        face_load = face_loads(engagement.pair, evenly_spaced)
        result = evaluate(case, engagement.pair, engagement.setting, face_load.factor)
    lubrication = None
    if engagement.cycle and result.analytic.lubrication:
        factor = face_load.factor if face_load else None
        rating = CaseRating(case, engagement.pair, engagement.setting, factor)
        loads = path_loads(engagement.pair, evenly_spaced)
        lubrication = lubrication_of(rating, result.analytic.iso6336, loads, factor or 1.0)
    fem = GearFem(
        **model_facts(case, shown),
        contact=_contact_result(contact, peak, edge_pressure=max(peak.pressure, *raw_peaks)),
        root=reader.fillets.worst(solutions),
        rotation=shown.rotation,
        reaction_torque=position.reaction_torque,
        stiffness=case.load.nominal_torque / shown.elastic_rotation,
        method=f"{dimensions}, {method}",
        along_face=trace(contact.points[peak.row, :, 2], contact.pressure.max(axis=0), model.symmetry != "none"),
        across_flank=_across_flank(contact, peak.column),
        position=position,
        cycle=summarise_cycle(positions, case.load.positions) if engagement.cycle else None,
        face_load=face_load,
        lubrication=lubrication,
    )

    checks = _checks(result, fem, solved, reader, engagement) + scuffing_checks(case, lubrication, "FE scuffing")
    warnings = yield_warnings(fem, case.materials) + mesh_warnings(model) + _model_warnings(engagement)
    warnings += _edge_warnings(fem.contact, on_edge_only)
    if engagement.resolves_band and np.count_nonzero(contact.pressure[:, peak.column]) < LEAST_LOADED_NODES:
        warnings.append(
            "The contact band spans fewer than three elements, so its pressure is rough. Use a smaller mesh.size."
        )
    comparison = with_fem(result.comparison, fem, {})
    if not engagement.cycle and not engagement.pair.helical:
        comparison = _like_for_like(result, engagement, position) + comparison
    result = result.replaced(
        fem=fem, comparison=comparison, checks=result.checks + checks, warnings=result.warnings + warnings
    )
    return Summary(result, Shown(contact, PICTURE_SCALE * peak.pressure, neighbours_only=False))


def _checks(
    result: GearPairResult, fem: GearFem, solved: Solved, reader: PositionReader, engagement: Engagement
) -> list[Check]:
    iso = result.analytic.iso6336
    strength = StrengthChecks(result.case, reader.pair, iso, result.analytic.spectrum)
    if not solved.aligned:
        from_fe = fem.face_load and iso.factors["K_Hbeta"].origin == "FE"
        in_model = fem.face_load.factor if fem.face_load and from_fe else strength.face_load_of(engagement.face_gaps)
        return strength.by_fe([strength.beyond_model(fem.contact.pressure, fem.root, in_model)])
    pressure = max(reader.read(step.value, step.solution).pressure for step in solved.aligned)
    root = reader.fillets.worst(step.solution for step in solved.aligned)
    aligned = strength.beyond_model(pressure, root, strength.face_load_of(0.0))
    return strength.by_fe([Stresses(fem.contact.pressure, fem.root), aligned])


def _contact_result(contact: FlankContact, peak: GridPeak, edge_pressure: float) -> ContactResult:
    point = contact.points[peak.row, peak.column]
    return ContactResult(
        pressure=peak.pressure,
        edge_pressure=edge_pressure,
        radius=float(to_polar(point)[0]),
        z=float(point[2]),
        half_width=loaded_length(contact.points[:, peak.column], contact.pressure[:, peak.column]) / 2,
    )


def _across_flank(contact: FlankContact, column: int) -> Trace:
    places = arc_lengths(contact.points[:, column])
    pressures = contact.pressure[:, column]
    centre = np.average(places, weights=pressures * contact.areas[:, column])
    return trace(places - centre, pressures)


def _like_for_like(result: GearPairResult, engagement: Engagement, position: Position) -> list[Comparison]:
    """The pair at the position asked for, beside Hertz for the force that FE finds on it."""
    rows = []
    for own in position.pairs:
        if abs(own.roll_angle - position.roll_angle) < 1e-6 and own.mid_face_pressure:
            line_load = own.force / engagement.pair.contact_width
            hertz = line_pressure(line_load, result.analytic.hertz.relative_radius, result.case.contact_modulus)
            rows.append(
                Comparison(
                    quantity="Mid-face pressure of this pair",
                    method="Hertz, FE tooth force",
                    formula=float(hertz),
                    fem=own.mid_face_pressure,
                )
            )
    return rows


def _model_warnings(engagement: Engagement) -> list[str]:
    warnings = []
    if not engagement.shares_load:
        warnings.append(
            "This is a single-pair model: it ignores load sharing with neighbouring teeth, which lowers the stress."
        )
    if engagement.pair.pinion.helix_gap and engagement.misaligned:
        warnings.append(
            "With an uneven gap across the face, FE joins the two helices, so their inner ends are too stiff."
        )
    if engagement.case.mesh.teeth == 1:
        warnings.append("One tooth held on its cut faces is stiffer than a gear, and its root stress differs.")
    return warnings


def _edge_warnings(contact: ContactResult, on_edge_only: bool) -> list[str]:
    if on_edge_only:
        return ["All load bears on an edge at this position, so the pressure given depends on the mesh."]
    if contact.edge_pressure > LOADED_EDGE * contact.pressure:
        return [
            "A tip or face edge carries load, with a pressure well above the one given. That value depends on the "
            "mesh; tip relief or crowning removes it."
        ]
    return []
