"""Quick estimates for thousands of couplings of one form at once, to choose the few that FE then verifies."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ...cases.coupling import ASSUMED_ENGAGEMENT, CouplingCase
from ...cases.service import usual_run_in
from ...geometry.numerics import RPM, Array, involute
from ...solvers.analytic.tilted_ring import PAIR_STIFFNESS, tooth_forces
from ...solvers.machine.first_sizing import MODULES
from ..teeth.checks import REVERSAL_WEIGHT, SUBSURFACE_STRESS
from ..teeth.parts import HUB_WALL
from .service_checks import pressure_speed_limit, root_limit

COUNTS = range(32, 101, 2)
WIDTHS = (6, 8, 10, 12, 14, 16)  # modules
SWEEPS = np.geomspace(0.15, 8, 28)  # pitch radii

# The proportions of a candidate; lengths in modules.
ALPHA = math.radians(20)
HUB_FLANK = 0.8  # above the pitch circle
HUB_DEDENDUM = 1.25
SLEEVE_ADDENDUM = 0.85  # the default would cut into a hobbed fillet
SLEEVE_WALL = 3.6  # behind the roots; from 3.5 on, ISO 6336-3 counts a ring as solid

# Rough figures from FE runs. Each verification corrects the estimates, and they decide no verdict.
NOTCH = 3.1  # root stress over F / (m b), with b the length of root that carries the force
SPREAD = 1.25  # modules by which that length exceeds the patch at each end
COMPRESSION = 1.25  # in the other fillet, over the tension
NEW_FLANK = 1.6  # the rated pressure of relieved teeth over Hertz's
RUN_IN = 1.25  # and that which wear starts to lower
WEAR_GAIN = 1.5  # by this much for a mean wear as deep as the teeth give
ON_ONE_EDGE = 0.5  # by which a spherical tooth's stresses rise, where its tip edge stands out as far as it gives
RELIEF = 0.4  # of that give, on each tip

LARGEST_DROP = 0.7  # modules that the profile may sink at the face ends
LARGEST_BACKLASH = 0.2  # modules

BORE = "bore"
OUTSIDE = "outside diameter"
RIM_SPEED = "rim speed"
SLIDING_SPEED = "sliding speed"
BACKLASH = "backlash"
FACE_WIDTH = "face width for the misalignment"
FLANK_PRESSURE = "flank pressure"
ROOT_STRESS = "root stress at overload"
FATIGUE = "root fatigue"
EDGE_PRESSURE = "edge pressure at overload"
RUN_IN_PRESSURE = "run-in pressure at overload"
PRESSURE_SPEED = "p v"


@dataclass(frozen=True)
class Designs:
    """Arrays over all designs. A design is within a limit where its usage is at most 1."""

    module: Array
    count: Array
    face_width: Array
    sweep_radius: Array
    crowning: Array  # that such a sweep gives
    hub_relief: Array
    sleeve_relief: Array
    outside_diameter: Array
    usage: dict[str, Array]  # the limits of space come before those of strength


class _Teeth:
    """The shapes of all designs."""

    def __init__(self, form: str) -> None:
        sweeps = SWEEPS[-1:] if form == "straight" else SWEEPS
        module, count, widths, sweeps = (grid.ravel() for grid in np.meshgrid(MODULES, COUNTS, WIDTHS, sweeps))
        self.form, self.module, self.count = form, module, count
        self.radius = radius = module * count / 2
        self.base_radius = radius * math.cos(ALPHA)
        self.width = widths * module
        self.depth = (HUB_FLANK + SLEEVE_ADDENDUM) * module
        self.sweep = np.round(sweeps * radius / module) * module
        self.arc = self.sweep - np.sqrt(np.maximum(self.sweep**2 - self.width**2 / 4, 0))  # its height at the face ends
        self.drop = self.arc * (form in ("spherical", "hobbed"))
        self.lead_radius = self.flattest = self.sweep / math.sin(ALPHA)
        if form == "spherical":  # its flank is flattest, and so protrudes most, where the sleeve's tip meets it
            angle_at_tip = np.arccos(np.minimum(self.base_radius / (radius - SLEEVE_ADDENDUM * module), 1))
            self.flattest = self.sweep / np.sin(np.maximum(angle_at_tip - 2.3 / count, 0.05))
            self.lead_radius = self.sweep / np.sin(ALPHA - np.pi / (2 * count))

    @property
    def crowning(self) -> Array:
        """As in solvers.analytic.handbook."""
        if self.form == "crowned":
            return np.asarray(self.arc * math.tan(ALPHA))
        radius = self.radius + self.arc
        half_angle = np.pi / (2 * self.count) + involute(ALPHA) - involute(np.arccos(self.base_radius / radius))
        return np.asarray(np.pi * self.module / 4 - radius * half_angle)


class _Loaded(NamedTuple):
    """The worst tooth under one torque."""

    give: Array
    reach: Array  # of its patch from mid-face
    hertz: Array
    root_stress: Array
    on_one_edge: Array  # the factor on its pressure


def _loaded(teeth: _Teeth, total_force: Array, psi: float, modulus: float) -> _Loaded:
    stiffness, half_face = PAIR_STIFFNESS * modulus * teeth.module, teeth.width / 2
    if teeth.form == "straight":
        force = tooth_forces(total_force / teeth.count, stiffness, half_face * psi)[:, 0]
        # Tilted, it bears from one end for as far as it gives.
        length = np.minimum(np.sqrt(12 * force / stiffness * teeth.module / max(psi, 1e-12)), teeth.width)
        pressure = (2 - length / teeth.width) * force / (length * teeth.depth)
        return _Loaded(
            force / stiffness, 0 * force, pressure, NOTCH * pressure * teeth.depth / teeth.module, 1 + 0 * force
        )
    force = tooth_forces(total_force / teeth.count, stiffness, teeth.lead_radius * psi**2 / 2)[:, 0]
    half_width = np.sqrt(4 * force * teeth.lead_radius / (np.pi * teeth.depth * modulus))
    travel, spread = teeth.flattest * psi, half_width + SPREAD * teeth.module
    root_length = np.minimum(spread, half_face + travel) + np.clip(half_face - travel, 0, spread)
    on_one_edge = 1 + ON_ONE_EDGE * (teeth.flattest - teeth.lead_radius) * psi**2 / 2 * stiffness / force
    return _Loaded(
        give=force / stiffness,
        reach=0.95 * travel + 1.2 * half_width,
        hertz=2 * force / (np.pi * np.minimum(half_width, 2 / np.pi * teeth.width) * teeth.depth),
        root_stress=NOTCH * np.sqrt(on_one_edge) * force / (teeth.module * root_length),
        on_one_edge=on_one_edge,
    )


def _handbook_pressure(teeth: _Teeth, total_force: Array, modulus: float) -> Array:
    line_load = total_force / (teeth.count * ASSUMED_ENGAGEMENT * teeth.depth)
    if teeth.form == "straight":
        return np.asarray(line_load / teeth.width)
    curvature = 2 * teeth.crowning / (teeth.width**2 / 4 + teeth.crowning**2)
    return np.asarray(np.sqrt(modulus * line_load * curvature / np.pi))


def screen(duty: CouplingCase, form: str) -> Designs:
    """`duty` holds the load, the material, the bore and the room; its teeth are stand-ins."""
    load, rating, steel = duty.load, duty.rating, duty.materials["hub"]
    assert steel.allowable_pressure and steel.yield_strength and duty.hub.bore
    teeth, psi, modulus = _Teeth(form), math.radians(load.misalignment), duty.contact_modulus
    module = teeth.module
    total_force = 1e3 * load.nominal_torque / teeth.base_radius
    nominal, overload = (_loaded(teeth, factor * total_force, psi, modulus) for factor in (1, load.overload))
    which = np.searchsorted(MODULES, module)
    wear_gain = 1 + WEAR_GAIN * np.array([usual_run_in(each) for each in MODULES])[which] / nominal.give
    run_in = [RUN_IN * each.hertz * each.on_one_edge / wear_gain for each in (nominal, overload)]
    endurance = np.array([math.prod(root_limit(steel, each) or ()) for each in MODULES])[which]
    least_stress = load.torque_ratio * (COMPRESSION if load.torque_ratio < 0 else float(not psi))

    tip_rise = np.maximum(teeth.sweep - teeth.radius, 0) * psi**2 / 2 if teeth.drop.any() else teeth.width / 2 * psi
    outside = 5 * np.ceil(
        2 * (teeth.radius + module + tip_rise + np.maximum(SLEEVE_WALL * module, 0.1 * teeth.radius)) / 5
    )
    root_diameter = np.maximum(2 * (teeth.radius - HUB_DEDENDUM * module - teeth.drop), 1e-9)
    angular_speed = (load.speed or 0.0) * RPM / 1e3  # m/s for each mm of radius
    sliding_speed = angular_speed * teeth.radius * psi
    play = teeth.width * psi if form == "straight" else teeth.flattest * psi**2
    pressure_safety = max(rating.pressure_safety, math.sqrt(load.overload))
    new_flank_limit = max(steel.allowable_pressure, steel.yield_strength / SUBSURFACE_STRESS)
    usage = {
        BORE: HUB_WALL * duty.hub.bore / root_diameter,
        OUTSIDE: outside / (duty.sleeve.outside_diameter or np.inf),
        RIM_SPEED: angular_speed * outside / 2 / rating.rim_speed,
        SLIDING_SPEED: sliding_speed / rating.sliding_speed,
        BACKLASH: play / (LARGEST_BACKLASH * module),
        FACE_WIDTH: np.maximum(overload.reach / (teeth.width / 2), teeth.arc / (LARGEST_DROP * module)),
        FLANK_PRESSURE: _handbook_pressure(teeth, total_force, modulus) * pressure_safety / steel.allowable_pressure,
        ROOT_STRESS: overload.root_stress / steel.yield_strength,
        FATIGUE: nominal.root_stress * (1 - REVERSAL_WEIGHT * least_stress) * rating.fatigue_safety / endurance,
        EDGE_PRESSURE: NEW_FLANK * overload.hertz * overload.on_one_edge / new_flank_limit,
        RUN_IN_PRESSURE: run_in[1] / steel.allowable_pressure,
        PRESSURE_SPEED: run_in[0] * sliding_speed / (pressure_speed_limit(duty) or math.inf),
    }
    relief = RELIEF * nominal.give
    return Designs(
        module,
        teeth.count,
        face_width=teeth.width,
        sweep_radius=teeth.sweep,
        crowning=teeth.crowning,
        hub_relief=relief,
        sleeve_relief=relief + (teeth.flattest - teeth.lead_radius) * psi**2 / 2,
        outside_diameter=outside,
        usage=usage,
    )
