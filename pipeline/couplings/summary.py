"""Add FE figures, checks and warnings to a coupling's result."""

import math
from collections.abc import Sequence

from ...cases.coupling import CouplingCase
from ...geometry.coupling import Coupling
from ...solvers.checks import Check, worst_of_each
from ...solvers.fem.contact.solution import Solution
from ...solvers.fem.reading.coupling_patch import CouplingPatch
from ...solvers.fem.reading.patch import FlankReading
from ..teeth.checks import AT_OVERLOAD, NOMINAL, When, yield_warnings
from ..teeth.fe import Summary
from ..teeth.figures import LoadResult, with_fem
from ..teeth.pattern import pressure_map
from ..teeth.sleeved import Reading, SleevedReader
from ..teeth.solved import Shown, Solved
from ..teeth.summary import PICTURE_SCALE, Reliefs, edge_warnings, mesh_warnings, model_figures
from ..teeth.uncertainty import band_warnings
from .checks import FemChecks
from .figures import CouplingFem
from .result import CouplingResult
from .ring import ring_warnings, summarise_ring
from .running_in import service_result, wear_warnings
from .service_checks import service_checks


class _Reader(SleevedReader[CouplingPatch]):
    def __init__(self, case: CouplingCase, coupling: Coupling, solved: Solved) -> None:
        engaged_share = 1.0 if case.load.whole_ring else case.load.assumed_engagement
        super().__init__(case, coupling, solved, CouplingPatch, engaged_share)

    def read(self, solution: Solution, least_reliefs: Reliefs | None = None) -> Reading[CouplingPatch]:
        figures, flanks = super().read(solution, least_reliefs)
        contact = figures.contact.replaced(
            edge_strip_pressure=max(patch.strip_pressure for patch in flanks.loaded),
            slipping_share=flanks.worst.slipping_share,
        )
        return Reading(figures.replaced(contact=contact), flanks)


def summarise(result: CouplingResult, coupling: Coupling, solved: Solved) -> Summary[CouplingResult]:
    case = result.case
    reader = _Reader(case, coupling, solved)
    nominal = reader.read(solved.nominal, solved.least_reliefs)
    overload = reader.read(solved.overload) if solved.overload and solved.overload is not solved.nominal else nominal
    second = _Reader(case, coupling, solved.second).read(solved.second.nominal).figures if solved.second else None
    worst = nominal.flanks.worst
    fem = CouplingFem(
        **dict(nominal.figures),
        **model_figures(
            case,
            solved,
            nominal.figures,
            second,
            traced=nominal.flanks.most_pressed,
            elastic_rotation=nominal.figures.rotation,
            rougher={"pressure": worst.roughness},
        ),
        overload=overload.figures,
        worst_map=None if case.load.whole_ring else pressure_map(worst),
        method="whole ring, resolved contact" if case.load.whole_ring else "one tooth pair, resolved contact",
    )
    checks = _strength_checks(result, coupling, solved, reader, nominal.flanks, fem)
    warnings = yield_warnings(fem, case.materials) + yield_warnings(fem.overload, case.materials, AT_OVERLOAD)
    warnings += mesh_warnings(solved.nominal.model)
    if case.load.misalignment or math.isfinite(coupling.lead_radius):  # aligned straight teeth touch from end to end
        warnings += _face_end_warnings(nominal.flanks, NOMINAL) or _face_end_warnings(overload.flanks, AT_OVERLOAD)
    warnings += edge_warnings(fem.contact, relief_sought=not (solved.nominal.model.stops or case.mesh.draft))
    warnings += band_warnings(fem, second) + _patch_warnings(nominal)
    ring = None
    if case.load.whole_ring:
        ring = summarise_ring(case, solved, reader, nominal.flanks)
        warnings += ring_warnings(ring)
    service = None
    if solved.service:
        service = service_result(case, coupling, solved.service, reader)
        checks += service_checks(case, coupling, service, fem, fem.uncertainty)
        warnings += wear_warnings(case, solved.service, service.wear)
    result = result.replaced(
        fem=fem,
        service=service,
        ring=ring,
        comparison=with_fem(result.comparison, fem, {"Contact pressure at overload": fem.overload.contact.pressure}),
        checks=checks + result.checks,
        warnings=result.warnings + warnings,
    )
    return Summary(result, Shown(worst.field, PICTURE_SCALE * worst.rated, neighbours_only=True))


def _strength_checks(
    result: CouplingResult,
    coupling: Coupling,
    solved: Solved,
    reader: _Reader,
    flanks: FlankReading[CouplingPatch],
    fem: CouplingFem,
) -> list[Check]:
    """Of the new teeth: aligned, at the case's angle and at the rated one."""
    case = result.case
    fem_checks = FemChecks(case, coupling, fem.uncertainty, run_in=bool(solved.service and solved.service.run_in))
    if solved.aligned:
        flanks = reader.flanks(solved.aligned[0].solution.model, solved.aligned[0].solution.contacts)
    mean = max(patch.mean_over_depth for patch in flanks.loaded)
    formula = "FE, mean over the working depth"
    if not case.load.whole_ring and math.isfinite(coupling.lead_radius):
        # One pair is solved at its own angle alone. Aligned and clear of the face ends, its mean is Hertz's.
        by_hertz = result.analytic.hertz.exact_curvature_pressure
        if by_hertz > mean or not flanks.worst.at_face_end:
            mean = by_hertz
            formula = "mean over the working depth, by Hertz with the true curvature"
    checks = fem_checks.aligned(mean, formula) + fem_checks.at_angle(fem, fem.overload)

    largest_angle = When(".rated_angle", f", {case.load.rated_misalignment:g}°") if solved.rated else NOMINAL
    for solutions in (solved.rated, solved.service.proud_at_worst if solved.service else ()):
        if solutions:
            nominal, overload = _figures_of(reader, solutions)
            checks += fem_checks.at_angle(nominal, overload, largest_angle)
    return worst_of_each(checks)


def _figures_of(reader: _Reader, solutions: Sequence[Solution]) -> list[LoadResult]:
    return [reader.read(solution).figures for solution in solutions]


def _face_end_warnings(flanks: FlankReading[CouplingPatch], when: When) -> list[str]:
    patches = flanks.patches
    count = sum(patch.at_face_end for patch in patches)
    if not count:
        return []
    teeth = f" on {count} teeth" if len(patches) > 1 else ""
    return [f"Contact reaches a face end{teeth}{when.words}. More crowning or a wider face keeps it inside."]


def _patch_warnings(reading: Reading[CouplingPatch]) -> list[str]:
    heaviest = max(reading.flanks.patches, key=lambda patch: patch.field.force)
    contact = reading.figures.contact
    warnings = []
    if contact.edges and contact.peak_pressure:
        warnings.append(
            "The mesh does not resolve a rounded edge. Its pressure is solved as on half-spaces, which errs high; "
            "the error band does not hold that."
        )
    if not contact.pressure:
        warnings.append("The load bears wholly to one side of the pitch circle, so the pressure on that circle is 0.")
    if not heaviest.resolved:
        warnings.append("The patch spans fewer than three elements, so its pressure is rough. Use a smaller mesh.size.")
    return warnings
