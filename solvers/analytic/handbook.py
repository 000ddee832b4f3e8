"""The handbook method for crowned gear couplings (F. Škudrna, Zubová spojka, 2024, chapter 11)."""

import math
from dataclasses import dataclass

from ...geometry.barrel import BarrelTooth
from ...geometry.coupling import Coupling
from ...geometry.form import ToothForm
from ...geometry.numerics import involute
from .hertz import line_contact


@dataclass(frozen=True)
class Crowning:
    drop: float | None  # v: how far the profile has sunk at the face ends
    crowning: float  # c_b
    flank_radius: float  # r_b
    largest_tilt: float  # degrees
    backlash: float  # that the handbook asks for the rated misalignment; see Coupling.least_backlash for the truth
    widest_face: float | None


@dataclass(frozen=True, kw_only=True)
class CouplingHertz:
    tooth_force: float
    working_depth: float
    pressure: float
    half_width: float | None = None  # None for straight teeth, as are the next two
    exact_curvature_radius: float | None = None
    exact_curvature_half_width: float | None = None
    exact_curvature_pressure: float


def crowning_of(coupling: Coupling, misalignment: float) -> Crowning | None:
    hub = coupling.hub
    if not hub.crowned:
        return None
    half_face = hub.face_width / 2
    crowning = hub.crowning
    drop = widest_face = None
    if isinstance(hub, BarrelTooth):
        drop = hub.sweep_radius - math.sqrt(hub.sweep_radius**2 - half_face**2)
        crowning = _thinning(hub.form, drop)
        widest_face = hub.widest_useful_face
    flank_radius = (half_face**2 + crowning**2) / (2 * crowning)
    psi = math.radians(misalignment)
    return Crowning(
        drop=drop,
        crowning=crowning,
        flank_radius=flank_radius,
        largest_tilt=math.degrees(math.asin(half_face / flank_radius)),
        backlash=max(2 * (half_face * math.sin(psi) - crowning) * math.cos(psi), 0.0),
        widest_face=widest_face,
    )


def _thinning(form: ToothForm, drop: float) -> float:
    """Half the loss of thickness between d and d + 2v, on a tooth with no backlash or shift."""
    outer = 2 * form.reference_radius + 2 * drop
    angle = math.pi / (2 * form.count) + involute(form.alpha_n) - involute(math.acos(2 * form.base_radius / outer))
    return float(math.pi * form.module / 2 - outer * angle) / 2


def coupling_hertz(coupling: Coupling, force: float, modulus: float) -> CouplingHertz:
    """A cylinder on a plane, as long as the working depth; for straight teeth, the mean pressure."""
    depth = coupling.working_depth
    crowning = crowning_of(coupling, 0.0)
    true_radius = coupling.lead_radius
    if math.isinf(true_radius):
        mean = force / (depth * coupling.contact_width)
        return CouplingHertz(tooth_force=force, working_depth=depth, pressure=mean, exact_curvature_pressure=mean)
    # The handbook knows no crowned sleeve; its curvature adds to the hub's.
    curvature = 8 * coupling.sleeve.crowning / coupling.sleeve.face_width**2
    if crowning:
        curvature += 1 / crowning.flank_radius
    handbook = line_contact(force / depth, 1 / curvature, modulus)
    exact = line_contact(force / depth, true_radius, modulus)
    return CouplingHertz(
        tooth_force=force,
        working_depth=depth,
        pressure=handbook.pressure,
        half_width=handbook.half_width,
        exact_curvature_radius=true_radius,
        exact_curvature_half_width=exact.half_width,
        exact_curvature_pressure=exact.pressure,
    )
