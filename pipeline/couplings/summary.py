"""Add FE figures, checks and warnings to a coupling's result."""

from typing import NamedTuple

from ...geometry.coupling import Coupling
from ...solvers.fem.solution import Solution
from ..teeth.checks import yield_warnings
from ..teeth.fe import Summary
from ..teeth.figures import LoadResult, with_fem
from ..teeth.solved import Shown, Solved
from ..teeth.summary import Fillets, mesh_warnings, model_facts
from .checks import AT_OVERLOAD, FemChecks
from .figures import CouplingFem
from .patch import Patch
from .result import CouplingResult
from .ring import ring_warnings, summarise_ring

MOSTLY_ON_AN_EDGE = 0.7  # of a tooth's force; an even pressure would put 0.4 in the two edge strips
PICTURE_SCALE = 1.5  # where the colours end, over the pressure: it rises without bound at the edges


class _Reading(NamedTuple):
    """Of one solution."""

    figures: LoadResult
    patches: list[Patch]
    worst: int  # the patch with the greatest pressure


def _read(solution: Solution, coupling: Coupling, fillets: Fillets, aligned: bool) -> _Reading:
    patches = [Patch(coupling, solution.model, contact, aligned) for contact in solution.contacts]
    # Rounded, so that round-off does not choose among equally loaded teeth.
    worst = max(patches, key=lambda patch: (round(patch.peak.pressure, 6), patch.contact.force))
    contact = worst.result().replaced(
        edge_pressure=max(patch.contact.raw_peak for patch in patches),
        edge_strip_pressure=max(patch.strip_pressure for patch in patches),
    )
    figures = LoadResult(
        contact=contact,
        root=fillets.worst([solution]),
        rotation=solution.elastic_rotation,
        reaction_torque=solution.reactions[0] / 1e3,
    )
    return _Reading(figures, patches, patches.index(worst))


def summarise(result: CouplingResult, coupling: Coupling, solved: Solved) -> Summary[CouplingResult]:
    case = result.case
    aligned = case.load.misalignment == 0
    fillets = Fillets(solved.nominal.model, solved.materials)
    nominal = _read(solved.nominal, coupling, fillets, aligned)
    overload = _read(solved.overload or solved.nominal, coupling, fillets, aligned)
    worst = nominal.patches[nominal.worst]
    fem = CouplingFem(
        **dict(nominal.figures),
        **model_facts(case, solved.nominal),
        along_face=worst.along_face,
        across_flank=worst.across_flank,
        overload=overload.figures,
        stiffness=case.load.nominal_torque / nominal.figures.rotation,
        method="whole ring, resolved contact" if case.load.whole_ring else "one tooth pair, resolved contact",
    )
    warnings = yield_warnings(fem, case.materials) + yield_warnings(fem.overload, case.materials, AT_OVERLOAD)
    warnings += mesh_warnings(solved.nominal.model)
    if not (aligned and coupling.hub.uniform):  # aligned straight teeth are meant to bear from end to end
        warnings += _face_end_warnings(nominal.patches, "") or _face_end_warnings(overload.patches, AT_OVERLOAD)
    warnings += _patch_warnings(nominal)
    ring = None
    if case.load.whole_ring:
        ring = summarise_ring(case, solved, fillets, nominal.patches, nominal.worst)
        warnings += ring_warnings(case, ring)
    fem_checks = FemChecks(case, coupling)
    checks = fem_checks.at_angle(fem, fem.overload, aligned=aligned)
    if solved.rated:
        rated = [_read(solution, coupling, fillets, aligned=False).figures for solution in solved.rated]
        checks += fem_checks.at_angle(rated[0], rated[1], aligned=False, where=f", {case.load.rated_misalignment:g}°")
    for step in solved.aligned:
        untilted = _read(step.solution, coupling, fillets, aligned=True).figures
        checks += fem_checks.pressure(untilted, case.rating.pressure_safety, ", aligned")
    result = result.replaced(
        fem=fem,
        ring=ring,
        comparison=with_fem(result.comparison, fem, {"Contact pressure at overload": fem.overload.contact.pressure}),
        checks=checks + result.checks,
        warnings=result.warnings + warnings,
    )
    return Summary(result, Shown(worst.contact, PICTURE_SCALE * fem.contact.pressure, neighbours_only=True))


def _face_end_warnings(patches: list[Patch], when: str) -> list[str]:
    count = sum(patch.at_face_end for patch in patches)
    if not count:
        return []
    teeth = f" on {count} teeth" if len(patches) > 1 else ""
    return [f"Contact reaches a face end{teeth}{when}. The edge there bears more than the pressure given."]


def _patch_warnings(reading: _Reading) -> list[str]:
    heaviest = max(reading.patches, key=lambda patch: patch.contact.force)
    strip_pressure = reading.figures.contact.edge_strip_pressure
    warnings = []
    if heaviest.edge_share > MOSTLY_ON_AN_EDGE:
        warnings.append(
            f"{heaviest.edge_share:.0%} of the largest tooth force bears on the flank's tip or root edge. The contact "
            f"pressure leaves that edge out; the mean along it is {strip_pressure:.0f} MPa. "
            "Both are rough on such a tooth: check them with a smaller mesh.size."
        )
    if not heaviest.resolved:
        warnings.append("The patch spans fewer than three elements, so its pressure is rough. Use a smaller mesh.size.")
    return warnings
