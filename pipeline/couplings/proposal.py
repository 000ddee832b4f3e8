"""How a coupling is designed for its rated angle: the clearances that it needs, and the flanks worth trying."""

import math

from ...cases.coupling import CouplingCase
from ...cases.flank import MOST_DEPTH
from ...cases.loading import load_case
from ...geometry.coupling import Coupling
from ...geometry.numerics import to_digits
from ...solvers.analytic.coupling_estimates import LARGEST_DROP
from ...solvers.analytic.tilted_ring import PAIR_STIFFNESS
from ..descriptions.quantities import Proposal
from .checks import tip_overlap

BACKLASH_MARGIN = 1.1  # over the least that the rigid teeth need
SPARE_BACKLASH = 0.01  # modules
TRAVEL = 0.2, 0.7  # of half the face, by which the patch may move: the least and the most that is tried
DEEPEST = 3.0  # of the teeth's mean deflection
CLEARANCE_KEYS = ("teeth.backlash", "sleeve.dedendum")


def clearances(case: CouplingCase) -> dict[str, float]:
    """Tip reliefs are given no credit, so that designs that differ only in them share a mesh."""
    module = case.teeth.normal_module
    angle = case.load.largest_misalignment
    coupling = load_case(case, {"teeth.backlash": 0}).geometry()
    least = max(each.least_backlash(angle) for each in (coupling, coupling.plain)) + case.load.pitch_range
    backlash = math.ceil(100 * (BACKLASH_MARGIN * least + SPARE_BACKLASH * module)) / 100
    case = load_case(case, {"teeth.backlash": backlash})
    overlap = tip_overlap(case, case.geometry()) / module
    dedendum = math.ceil(100 * (case.sleeve.dedendum + overlap)) / 100 if overlap else case.sleeve.dedendum
    return dict(zip(CLEARANCE_KEYS, (backlash, dedendum), strict=True))


def proposal_for(case: CouplingCase, coupling: Coupling) -> Proposal:
    form = coupling.hub.form
    width = case.hub.face_width
    angle = case.load.largest_misalignment
    changes: dict[str, object] = {"load.engaged_fraction": "computed", "load.misalignment": angle}
    deflection = case.tooth_forces[0] / (PAIR_STIFFNESS * case.contact_modulus * form.module)
    vary = {}
    if angle:
        psi = math.radians(angle)
        radii = [share * coupling.contact_width / 2 / psi for share in TRAVEL]
        deflection += radii[1] * psi**2 / 8  # the load gathers on few teeth, and a spherical one's on an edge
        if case.hub.form in ("straight", "crowned"):
            crownings = [to_digits(width**2 / (8 * radius * math.cos(form.alpha_n))) for radius in radii]
            changes |= {"hub.form": "crowned", "hub.crowning": case.hub.crowning or crownings[1]}
            vary["hub.crowning"] = crownings[1], crownings[0]
        else:
            least = max(radii[0] * math.sin(form.alpha_n), width**2 / (8 * LARGEST_DROP * form.module))
            vary["hub.sweep_radius"] = to_digits(least), to_digits(max(radii[1] * math.sin(form.alpha_n), 1.5 * least))
    deepest = to_digits(min(DEEPEST * deflection, 0.9 * MOST_DEPTH * form.module))
    vary |= {"hub.tip_relief": (0.0, deepest), "sleeve.tip_relief": (0.0, deepest)}
    return Proposal(changes, vary, "fem.contact.rated_pressure", fit=bool(angle))
