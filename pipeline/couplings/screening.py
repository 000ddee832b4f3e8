"""Quick estimates for thousands of spherical couplings at once, to choose the few that FE then verifies."""

import math
from dataclasses import dataclass

import numpy as np

from ...cases.coupling import ASSUMED_ENGAGEMENT
from ...geometry.numerics import Array, involute
from ..teeth.parts import HUB_WALL

MODULES = (1, 1.25, 1.5, 2, 2.5, 3, 4, 5, 6, 8, 10, 12, 14, 16, 18, 20, 22, 25, 28, 32, 36, 40)  # ISO 54
COUNTS = range(32, 121, 2)
WIDTHS = (6, 8, 10, 12, 14, 16)  # modules
SWEEPS = np.geomspace(0.15, 3, 18)  # pitch radii
QUARTER_RING = 12  # teeth that stand for a quarter of the ring

# The default proportions of a case; lengths in modules.
ALPHA = math.radians(20)
DEPTH = 1.7
HUB_DEDENDUM = 1.25
SLEEVE_ADDENDUM = 0.9

# Rough figures from FE runs of the 480 kN m coupling. Each verification corrects them, and they decide no verdict.
STIFFNESS = 0.6  # of one tooth pair, over E* times the module
NOTCH = 3.6  # root stress over F / (m b), with b the length of root that carries the force
SPREAD = 2.5  # modules by which that length exceeds the patch
EDGE = 3.5  # pressure along the loaded edge over Hertz's

LARGEST_DROP = 0.7  # modules that the profile may sink at the face ends
LARGEST_BACKLASH = 0.2  # modules

BORE = "bore"
OUTSIDE = "outside diameter"
BACKLASH = "backlash"
FACE_WIDTH = "face width for the misalignment"
FLANK_PRESSURE = "flank pressure"
ROOT_STRESS = "root stress at overload"
EDGE_PRESSURE = "edge pressure at overload"


@dataclass(frozen=True)
class Duty:
    torque: float
    overload: float
    misalignment: float
    bore: float
    outside_diameter: float | None
    allowable_pressure: float
    pressure_safety: float
    yield_strength: float
    modulus: float  # E*


@dataclass(frozen=True)
class Designs:
    """Arrays over all designs. A design is within a limit where its usage is at most 1."""

    module: Array
    count: Array
    face_width: Array
    sweep_radius: Array
    outside_diameter: Array
    usage: dict[str, Array]  # the limits of space come before those of strength


def screen(duty: Duty) -> Designs:
    module, count, widths, sweeps = (grid.ravel() for grid in np.meshgrid(MODULES, COUNTS, WIDTHS, SWEEPS))
    radius = module * count / 2
    base_radius = radius * math.cos(ALPHA)
    width = widths * module
    sweep = np.round(sweeps * radius / module) * module
    depth = DEPTH * module
    psi = math.radians(duty.misalignment)
    total_force = 1e3 * duty.torque / base_radius

    # The handbook method, as in solvers.analytic.handbook.
    drop = sweep - np.sqrt(np.maximum(sweep**2 - width**2 / 4, 0))
    half_angle = np.pi / (2 * count) + involute(ALPHA) - involute(np.arccos(base_radius / (radius + drop)))
    crowning = np.pi * module / 4 - (radius + drop) * half_angle
    curvature = 2 * crowning / (width**2 / 4 + crowning**2)
    line_load = total_force / (count * ASSUMED_ENGAGEMENT * depth)
    handbook_pressure = np.sqrt(duty.modulus * line_load * curvature / np.pi)

    # The flank is flattest, and so protrudes most, where the sleeve's tip meets it.
    angle_at_tip = np.arccos(np.minimum(base_radius / (radius - SLEEVE_ADDENDUM * module), 1))
    flattest = sweep / np.sin(np.maximum(angle_at_tip - 2.3 / count, 0.05))
    lead_radius = sweep / np.sin(ALPHA - np.pi / (2 * count))

    mean_force = duty.overload * total_force / count
    force = _largest_force(mean_force, STIFFNESS * duty.modulus * module, lead_radius * psi**2 / 2)
    half_width = np.sqrt(4 * force * lead_radius / (np.pi * depth * duty.modulus))
    root_stress = NOTCH * force / (module * np.minimum(2 * half_width + SPREAD * module, width))
    edge_pressure = EDGE * 2 * force / (np.pi * half_width * depth) if psi else np.zeros_like(force)
    patch_reach = 0.95 * flattest * psi + 1.2 * half_width

    outside = 5 * np.ceil(2 * (radius + module + np.maximum(4 * module, 0.1 * radius)) / 5)
    root_diameter = np.maximum(2 * (radius - HUB_DEDENDUM * module - drop), 1e-9)
    pressure_safety = max(duty.pressure_safety, math.sqrt(duty.overload))
    usage = {
        BORE: HUB_WALL * duty.bore / root_diameter,
        OUTSIDE: outside / (duty.outside_diameter or np.inf),
        BACKLASH: flattest * psi**2 / (LARGEST_BACKLASH * module),
        FACE_WIDTH: np.maximum(patch_reach / (width / 2), drop / (LARGEST_DROP * module)),
        FLANK_PRESSURE: handbook_pressure * pressure_safety / duty.allowable_pressure,
        ROOT_STRESS: root_stress / duty.yield_strength,
        EDGE_PRESSURE: edge_pressure / duty.allowable_pressure,
    }
    return Designs(module, count, face_width=width, sweep_radius=sweep, outside_diameter=outside, usage=usage)


def _largest_force(mean_force: Array, stiffness: Array, widest_gap: Array) -> Array:
    """On a ring of springs whose gaps go with the square of the sine of their place."""
    places = (np.arange(QUARTER_RING) + 0.5) * np.pi / (2 * QUARTER_RING)
    gaps = np.outer(widest_gap, np.sin(places) ** 2)
    # With the k nearest teeth in contact the approach is their mean gap plus their deflection; the least holds.
    engaged = np.arange(1, QUARTER_RING + 1)
    deflection = QUARTER_RING * (mean_force / stiffness)[:, None]
    approach = np.min((np.cumsum(gaps, axis=1) + deflection) / engaged, axis=1)
    return stiffness * (approach - gaps[:, 0])
