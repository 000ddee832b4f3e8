"""What a coupling must meet, and what is left unchecked."""

import math
from collections.abc import Mapping

from ...cases.coupling import CouplingCase
from ...geometry.blanks import relief_diameter
from ...geometry.coupling import Coupling
from ...geometry.errors import InputError
from ...solvers.analytic.iso6336.root import rim_factor
from ...solvers.checks import Check, NotChecked, at_least, at_most, none_allowed, not_rated, with_band
from ..teeth.checks import Shape, missing_limit, pressure_checks, yield_checks
from ..teeth.figures import LoadResult
from .figures import CouplingAnalytic, CouplingGeometry
from .parts import DoubleCoupling, sleeve_diameter, tip_fits, walls

ROUND_OFF = 1e-4  # modules of overlap that the search for the tip clearance may leave
AT_OVERLOAD = " at overload"
NOT_RATED = ("Wear and running in", "Root fatigue", "Lubrication, sliding speed and heat", "Rim speed and balance")


def shape_of(case: CouplingCase, coupling: Coupling, geometry: CouplingGeometry, analytic: CouplingAnalytic) -> Shape:
    shape = Shape()
    _add_backlash(shape, case, coupling, geometry, analytic)
    _add_tip_clearance(shape, case, coupling, geometry)
    wall = walls(case, coupling)
    for tooth in coupling.teeth:
        shape.add_wall(tooth, wall[tooth.form.name])
    shape.add_making(lambda: DoubleCoupling(case))
    return shape


def _add_backlash(
    shape: Shape, case: CouplingCase, coupling: Coupling, geometry: CouplingGeometry, analytic: CouplingAnalytic
) -> None:
    load = case.load
    angle = load.largest_misalignment
    rated = angle == load.rated_misalignment
    errors = load.pitch_range
    needed = (geometry.least_backlash if rated else coupling.least_backlash(angle)) + errors
    if not needed:
        return
    name = "Backlash at this misalignment" if angle == load.misalignment else "Backlash at the rated misalignment"
    inputs = {"ψ": angle, "pitch errors": errors} if errors else {"ψ": angle}
    what = f"the {'rated ' if rated else ''}misalignment of {angle:g}°"
    if errors:
        remedy = f"does not allow {what} with these pitch errors: the teeth jam, and need {needed:.3g} mm."
    else:
        remedy = f"does not allow {what}: the teeth jam at {geometry.jamming_angle:.2f}° and need {needed:.3g} mm."
    if rated and analytic.crowning:
        asked = analytic.crowning.backlash
        remedy += f" The handbook formula asks for {f'only {asked:.3g} mm' if asked else 'none'}."
    check = at_least(name, coupling.backlash, needed, "mm", formula="rigid flanks", inputs=inputs)
    shape.add(check, f"A backlash of {coupling.backlash:.3g} mm {remedy}")


def _add_tip_clearance(shape: Shape, case: CouplingCase, coupling: Coupling, geometry: CouplingGeometry) -> None:
    try:
        fits = tip_fits(case, coupling)
    except InputError:  # reported with the sizes that do not fit
        fits = None
    from_fit = (fits.root.lower - fits.tip.upper) / 2 if fits else 0.0
    overlap = -geometry.tip_clearance - from_fit
    if overlap <= ROUND_OFF * geometry.hub.module:
        overlap = 0.0
    angle = case.load.largest_misalignment
    formula = "radially, with the least clearance of teeth.tip_fit"
    remedy = (
        f"Contact between tip and root at {angle:g}°: the tips need {overlap:.2g} mm more radial clearance. "
        "Deepen sleeve.dedendum or hub.dedendum, or give a looser teeth.tip_fit."
    )
    shape.add(none_allowed("Interference of tips and roots", overlap, "mm", formula=formula), remedy)


def formula_checks(case: CouplingCase, coupling: Coupling, analytic: CouplingAnalytic) -> list[Check]:
    formula = "F / (L b)" if analytic.hertz.half_width is None else "√(E* F / (π L r_b))"
    checks = []
    for when, hertz, required in (
        ("", analytic.hertz, case.rating.pressure_safety),
        (AT_OVERLOAD, analytic.overload_hertz, case.rating.overload_safety),
    ):
        name = f"Handbook pressure{when}"
        checks += pressure_checks(name, hertz.pressure, case.materials, required=required, formula=formula)
    return checks + _sleeve_checks(case, coupling)


def _sleeve_checks(case: CouplingCase, coupling: Coupling) -> list[Check]:
    """The sleeve as a tube beside its teeth: it carries the torque, and the teeth's radial forces swell it."""
    limit = case.materials["sleeve"].yield_strength
    outer = sleeve_diameter(case, coupling.sleeve)
    inner = relief_diameter(coupling.sleeve)
    if not limit or outer <= inner:
        return []
    torque = 1e3 * case.load.nominal_torque * case.load.overload
    shear = 16 * torque * outer / (math.pi * (outer**4 - inner**4))
    radial_force = torque / coupling.hub.form.reference_radius * math.tan(coupling.hub.form.alpha_n)
    hoop = radial_force / (math.pi * (outer - inner) * coupling.sleeve.face_width)
    check = at_most(
        f"Sleeve wall stress{AT_OVERLOAD}",
        math.hypot(hoop, math.sqrt(3) * shear),
        limit,
        "MPa",
        formula="√(σ² + 3 τ²), with the hoop stress on the teeth's length alone",
        required=case.rating.overload_safety,
        inputs={"σ": hoop, "τ": shear, "D": outer, "d": inner},
    )
    return [check]


class FemChecks:
    def __init__(self, case: CouplingCase, coupling: Coupling, bands: Mapping[str, float]) -> None:
        """The error bands of the case's own load and angle stand for the others."""
        self._bands = bands
        self._rating = case.rating
        self._materials = case.materials
        self._walls = walls(case, coupling)
        self._teeth = coupling.teeth

    def aligned(self, mean_pressure: float, formula: str) -> list[Check]:
        """The handbook's safety covers edges and misalignment, so it is asked of the handbook's kind of pressure."""
        checks = pressure_checks(
            "FE contact pressure, aligned",
            mean_pressure,
            self._materials,
            required=self._rating.pressure_safety,
            formula=formula,
        )
        return with_band(checks, self._bands.get("contact.rated_pressure"))

    def at_angle(self, nominal: LoadResult, overload: LoadResult, where: str = "") -> list[Check]:
        rating = self._rating
        checks = self._pressure(nominal, rating.misaligned_safety, where)
        checks += self._roots(nominal, rating.yield_safety, where)
        checks += self._pressure(overload, rating.overload_safety, AT_OVERLOAD + where)
        return checks + self._roots(overload, rating.overload_safety, AT_OVERLOAD + where)

    def _pressure(self, load: LoadResult, required: float, when: str) -> list[Check]:
        name = f"FE contact pressure{when}"
        pressure = load.contact.rated_pressure or load.contact.pressure
        checks = pressure_checks(name, pressure, self._materials, required=required, formula="FE rated pressure")
        return with_band(checks, self._bands.get("contact.rated_pressure"))

    def _roots(self, load: LoadResult, required: float, when: str) -> list[Check]:
        return [
            check
            for tooth in self._teeth
            for check in yield_checks(
                tooth.form,
                load,
                self._materials,
                rim=rim_factor(tooth.form, self._walls[tooth.form.name]),
                required=required,
                when=when,
                bands=self._bands,
            )
        ]


def not_checked(case: CouplingCase, fem: bool) -> list[NotChecked]:
    load = case.load
    gaps = missing_limit(case.materials, "allowable_pressure", "Flank pressure", other_keys="material.treatment")
    gaps += missing_limit(case.materials, "yield_strength", "Root stress against yield")
    if not fem:
        gaps.append(NotChecked("Root stress", essential=True, needs="FE: leave out --no-fem"))
    if load.largest_misalignment and not (fem and load.whole_ring):
        name = f"Flank and root of the worst tooth at {load.largest_misalignment:g}°"
        needs = "FE: leave out --no-fem" if load.whole_ring else 'load.engaged_fraction = "computed", with FE'
        gaps.append(NotChecked(name, essential=True, needs=needs))
    if (count := case.assembly.second_count) not in (None, case.teeth.count):
        needs = f"a case of its own with teeth.count = {count}, and this one without assembly.second_count"
        gaps.append(NotChecked("The second half's teeth", essential=True, needs=needs))
    if not load.largest_misalignment:
        gaps.append(NotChecked("Any misalignment", essential=False, needs="load.rated_misalignment"))
    if not case.joints:
        gaps.append(NotChecked("Shafts, keys, splines and bolts", essential=False, needs="[[joints]]"))
    return gaps + not_rated(*NOT_RATED)
