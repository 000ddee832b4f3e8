"""Rough shapes and stresses of many couplings at once. They order the candidates of a sizing, and decide no verdict."""

import math
from typing import NamedTuple

import numpy as np

from ...geometry.numerics import Array, involute
from .fatigue import pulsating_stress
from .hertz import line_half_width, line_pressure
from .tilted_ring import PAIR_STIFFNESS, tooth_forces

# The proportions of a candidate; lengths in modules.
ALPHA = math.radians(20)
HUB_FLANK = 0.8  # above the pitch circle
HUB_DEDENDUM = 1.25
SLEEVE_ADDENDUM = 0.85  # the default would cut into a hobbed fillet
SLEEVE_WALL = 3.6  # behind the roots; from 3.5 on, ISO 6336-3 counts a ring as solid
LARGEST_DROP = 0.7  # by which the profile may sink at the face ends

# Rough figures from FE runs.
NOTCH = 3.1  # root stress over F / (m b), with b the length of root that carries the force
SPREAD = 1.25  # modules by which that length exceeds the patch at each end
COMPRESSION = 1.25  # in the other fillet, over the tension
NEW_FLANK = 1.6  # the rated pressure of relieved teeth over Hertz's
RUN_IN = 1.25  # and that which wear starts to lower
WEAR_GAIN = 1.5  # by this much for a mean wear as deep as the teeth deflect
ON_ONE_EDGE = 0.5  # by which a spherical tooth's stresses rise, where its tip edge stands out as far as it deflects
RELIEF = 0.4  # of that deflection, on each tip


class Teeth:
    """Of all the designs. Tilts are in radians."""

    def __init__(self, form: str, module: Array, count: Array, width_in_modules: Array, sweep_in_radii: Array) -> None:
        self.form = form
        self.module = module
        self.count = count
        self.radius = module * count / 2
        self.base_radius = self.radius * math.cos(ALPHA)
        self.width = width_in_modules * module
        self.depth = (HUB_FLANK + SLEEVE_ADDENDUM) * module
        self.sweep = np.round(sweep_in_radii * self.radius / module) * module
        self.arc = self.sweep - np.sqrt(np.maximum(self.sweep**2 - self.width**2 / 4, 0))  # its height at the face ends
        self.drop = self.arc * (form in ("spherical", "hobbed"))
        self.lead_radius = self.sweep / math.sin(ALPHA)
        self.flattest = self.lead_radius
        if form == "spherical":  # its flank is flattest, and so protrudes most, where the sleeve's tip meets it
            angle_at_tip = np.arccos(np.minimum(self.base_radius / (self.radius - SLEEVE_ADDENDUM * module), 1))
            self.flattest = self.sweep / np.sin(np.maximum(angle_at_tip - 2.3 / count, 0.05))
            self.lead_radius = self.sweep / np.sin(ALPHA - np.pi / (2 * count))

    @property
    def crowning(self) -> Array:
        """As in the handbook."""
        if self.form == "crowned":
            return np.asarray(self.arc * math.tan(ALPHA))
        radius = self.radius + self.arc
        half_angle = np.pi / (2 * self.count) + involute(ALPHA) - involute(np.arccos(self.base_radius / radius))
        return np.asarray(np.pi * self.module / 4 - radius * half_angle)

    @property
    def root_diameter(self) -> Array:
        """The hub's, at its face ends."""
        return np.asarray(np.maximum(2 * (self.radius - HUB_DEDENDUM * self.module - self.drop), 1e-9))

    def outside_diameter(self, tilt: float) -> Array:
        """The sleeve's, rounded up to 5 mm."""
        tip_rise = self.width / 2 * tilt
        if self.drop.any():
            tip_rise = np.maximum(self.sweep - self.radius, 0) * tilt**2 / 2
        wall = np.maximum(SLEEVE_WALL * self.module, 0.1 * self.radius)
        return np.asarray(5 * np.ceil(2 * (self.radius + self.module + tip_rise + wall) / 5))

    def least_backlash(self, tilt: float) -> Array:
        """b ψ for straight teeth, and R ψ² for curved ones."""
        return np.asarray(self.width * tilt if self.form == "straight" else self.flattest * tilt**2)

    def edge_protrusion(self, tilt: float) -> Array:
        """How far the flattest part of a tilted flank stands out beyond its pitch line: ΔR ψ² / 2."""
        return np.asarray((self.flattest - self.lead_radius) * tilt**2 / 2)


class WorstTooth(NamedTuple):
    """Under one torque."""

    deflection: Array
    reach: Array  # of its patch from mid-face
    pressure: Array  # by Hertz, and raised where one edge is loaded most
    root_stress: Array

    @property
    def rated_pressure(self) -> Array:
        return NEW_FLANK * self.pressure

    @property
    def pressure_before_wear(self) -> Array:
        return RUN_IN * self.pressure

    @property
    def relief(self) -> Array:
        return RELIEF * self.deflection

    def pulsating_root_stress(self, torque_ratio: float, tilt: float) -> Array:
        """A tilted tooth is unloaded twice in every turn."""
        least = torque_ratio * (COMPRESSION if torque_ratio < 0 else float(not tilt))
        return self.root_stress * pulsating_stress(1.0, least)


def wear_gain(depth: Array, nominal: WorstTooth) -> Array:
    """By which so deep a mean wear divides the pressure."""
    return np.asarray(1 + WEAR_GAIN * depth / nominal.deflection)


def worst_tooth(teeth: Teeth, torque: float, tilt: float, modulus: float) -> WorstTooth:
    mean_force = 1e3 * torque / teeth.base_radius / teeth.count
    stiffness = PAIR_STIFFNESS * modulus * teeth.module
    if teeth.form == "straight":
        return _straight_tooth(teeth, mean_force, stiffness, tilt)
    force = tooth_forces(mean_force, stiffness, teeth.lead_radius * tilt**2 / 2)[:, 0]
    half_width = line_half_width(force / teeth.depth, teeth.lead_radius, modulus)
    travel = teeth.flattest * tilt
    spread = half_width + SPREAD * teeth.module
    half_face = teeth.width / 2
    root_length = np.minimum(spread, half_face + travel) + np.clip(half_face - travel, 0, spread)
    on_one_edge = 1 + ON_ONE_EDGE * teeth.edge_protrusion(tilt) * stiffness / force
    hertz = 2 * force / (np.pi * np.minimum(half_width, 2 / np.pi * teeth.width) * teeth.depth)
    return WorstTooth(
        deflection=force / stiffness,
        reach=0.95 * travel + 1.2 * half_width,
        pressure=hertz * on_one_edge,
        root_stress=NOTCH * np.sqrt(on_one_edge) * force / (teeth.module * root_length),
    )


def _straight_tooth(teeth: Teeth, mean_force: Array, stiffness: Array, tilt: float) -> WorstTooth:
    """Tilted, it touches from one end for as far as it deflects."""
    force = tooth_forces(mean_force, stiffness, teeth.width / 2 * tilt)[:, 0]
    length = np.minimum(np.sqrt(12 * force / stiffness * teeth.module / max(tilt, 1e-12)), teeth.width)
    pressure = (2 - length / teeth.width) * force / (length * teeth.depth)
    return WorstTooth(force / stiffness, 0 * force, pressure, NOTCH * pressure * teeth.depth / teeth.module)


def handbook_pressure(teeth: Teeth, torque: float, engaged_share: float, modulus: float) -> Array:
    line_load = 1e3 * torque / teeth.base_radius / (teeth.count * engaged_share * teeth.depth)
    if teeth.form == "straight":
        return np.asarray(line_load / teeth.width)
    crowning_radius = (teeth.width**2 / 4 + teeth.crowning**2) / (2 * teeth.crowning)
    return line_pressure(line_load, crowning_radius, modulus)
