"""AGMA 2001-D04 as in Shigley's Mechanical Engineering Design, chapter 14, with I and J by AGMA 908-B89.

Stresses are in MPa. The standard's own constants are for inches and feet a minute.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ...geometry.gear_pair import GearPair
from ...geometry.tooth import Tooth
from .gear_hertz import least_contact_length
from .iso6336.life import hardening_by_pinion
from .iso6336.root import least_fillet_radius, rim_factor
from .lewis import inscribed_parabola, lewis, pitch_line_velocity
from .virtual import load_line, virtual_spur

INCH = 25.4
PSI = 6.894757e-3  # MPa
FEET_A_MINUTE = 196.85  # in a m/s
# C_ma as a polynomial in the face width in mm.
ENCLOSURES = {
    "open": (0.247, 0.657e-3, -1.186e-7),
    "commercial": (0.127, 0.622e-3, -1.69e-7),
    "precision": (0.0675, 0.504e-3, -1.44e-7),
    "extra_precision": (0.038, 0.402e-3, -1.27e-7),
}
RELIABILITY_FACTORS = {0.5: 0.7, 0.9: 0.85, 0.99: 1.0, 0.999: 1.25, 0.9999: 1.5}
WIDEST = 40 * INCH


class AgmaData(NamedTuple):
    """Of one gear."""

    bending_allowable: float | None  # S_t
    contact_allowable: float | None  # S_c
    cycles: float | None
    rim_thickness: float
    soft_hardness: float | None  # Brinell, of a through-hardened gear
    given_J: float | None


@dataclass(frozen=True, kw_only=True)
class AgmaService:
    torque: float
    speed: float
    modulus: float  # E*
    quality_number: int
    overload_factor: float
    enclosure: str
    adjusted: bool
    offset_ratio: float  # of the pinion from mid-span, over the span
    reliability: float
    given_I: float | None


@dataclass(frozen=True, kw_only=True)
class AgmaGear:
    J: float | None  # None for a ring, which AGMA 908 does not cover
    K_s: float
    K_B: float
    Y_N: float
    Z_N: float
    C_H: float
    S_t: float | None
    S_c: float | None
    bending_stress: float | None
    contact_stress: float
    bending_limit: float | None  # S_t Y_N / K_R
    contact_limit: float | None  # S_c Z_N C_H / K_R


@dataclass(frozen=True, kw_only=True)
class Agma:
    tangential_force: float  # on the working circle
    factors: dict[str, float]
    pinion: AgmaGear
    wheel: AgmaGear
    out_of_range: list[str]

    @property
    def gears(self) -> dict[str, AgmaGear]:
        return {"pinion": self.pinion, "wheel": self.wheel}


def through_hardened_allowables(brinell: float) -> tuple[float, float]:
    """S_t and S_c of grade 1 steel."""
    return PSI * (77.3 * brinell + 12_800), PSI * (322 * brinell + 29_100)


def _load_sharing(pair: GearPair) -> float:
    """m_N."""
    return pair.contact_width / least_contact_length(pair) if pair.overlap_ratio > 1 else 1.0


def _mean_roll(pair: GearPair) -> float:
    """Half-way down the working depth."""
    lowest = pair.sign * (pair.centre_distance - pair.wheel.form.tip_diameter / 2)
    return max(float(pair.pinion.form.roll((pair.pinion.form.tip_diameter / 2 + lowest) / 2)), pair.path.start, 1e-6)


def _lowest_single_roll(pair: GearPair) -> float:
    """On the smaller gear, which need not be the one that drives."""
    return pair.landmarks["lpstc" if pair.ratio >= 1 else "hpstc"]


def _overlap_factor(pair: GearPair) -> float:
    """C_ψ, which leads from spur teeth to a whole overlap."""
    if pair.overlap_ratio > 1:
        return 1.0
    mean, lowest = (roll * float(pair.wheel_roll(roll)) for roll in (_mean_roll(pair), _lowest_single_roll(pair)))
    lengths = pair.transverse_contact_ratio / math.cos(pair.pinion.form.beta_b)
    return math.sqrt(1 - pair.overlap_ratio * (1 - mean / lowest * lengths))


def pitting_geometry_factor(pair: GearPair) -> float:
    """I."""
    form = pair.pinion.form
    roll = _mean_roll(pair) if pair.overlap_ratio > 1 else _lowest_single_roll(pair)
    radius = float(pair.relative_radius(roll)) * math.cos(form.beta_b)
    diameter = 2 * form.base_radius / math.cos(pair.alpha_w)
    return math.cos(pair.alpha_w) * _overlap_factor(pair) ** 2 * radius / (diameter * _load_sharing(pair))


def bending_geometry_factor(pair: GearPair, tooth: Tooth) -> float:
    """J, from the parabola inscribed in the real tooth and Dolan and Broghamer's stress concentration."""
    form = tooth.form
    spur = virtual_spur(form)
    roll = float(spur.roll(spur.flank_tip_radius))
    helical = in_normal_plane = 1.0
    if pair.overlap_ratio > 1:
        inclination = math.degrees(math.atan(math.tan(form.beta) * math.sin(form.alpha_n))) / 100
        helical = 1 / (1 - math.sqrt(inclination * (1 - inclination)))
        in_normal_plane = math.cos(math.atan(math.tan(form.beta_b) / math.cos(pair.alpha_w))) * math.cos(form.beta)
    else:
        pitches_from_tip = max(pair.transverse_contact_ratio / math.cos(form.beta_b) ** 2 - 1, 0)
        roll -= min(pitches_from_tip, 1) * spur.base_radius * spur.pitch_angle
    thickness, height = (length / form.module for length in inscribed_parabola(spur, roll))
    slope = load_line(spur, roll)[1]
    working_angle = math.asin(math.cos(form.beta_b) * math.sin(pair.alpha_w))
    stress = 6 * height / (thickness**2 * helical) - math.tan(slope) / thickness
    form_factor = in_normal_plane * math.cos(working_angle) / (math.cos(slope) * stress)
    term = 0.4583662 * form.alpha_n
    notch = thickness * form.module / least_fillet_radius(spur)
    concentration = 0.34 - term + notch ** (0.316 - term) * (thickness / height) ** (0.29 + term)
    return form_factor * _overlap_factor(pair) / (concentration * _load_sharing(pair))


def _load_distribution(pair: GearPair, service: AgmaService, diameter: float) -> float:
    """K_m."""
    width = min(pair.helix_width, WIDEST)
    proportion = width / (10 * diameter)
    if width <= INCH:
        proportion -= 0.025
    elif width <= 17 * INCH:
        proportion += -0.0375 + 0.000492 * width
    else:
        proportion += -0.1109 + 0.000815 * width - 0.000000353 * width**2
    proportion *= 1.1 if service.offset_ratio >= 0.175 else 1.0
    alignment = float(np.polyval(ENCLOSURES[service.enclosure][::-1], width)) * (0.8 if service.adjusted else 1.0)
    crowned = any(tooth.crowning for tooth in pair.teeth)
    return 1 + (0.8 if crowned else 1.0) * (proportion + alignment)


def _hardness_ratio_factor(pair: GearPair, data: Mapping[str, AgmaData]) -> float:
    """C_H of the wheel."""
    pinion, wheel = data["pinion"].soft_hardness, data["wheel"].soft_hardness
    if not (pinion and wheel) or pair.ratio < 1:
        return 1.0
    return hardening_by_pinion(pinion / wheel, pair.ratio)


def rate_agma(pair: GearPair, data: Mapping[str, AgmaData], service: AgmaService) -> Agma:
    form = pair.pinion.form
    width = pair.contact_width
    diameter = 2 * form.base_radius / math.cos(pair.alpha_w)
    smaller_diameter = diameter * min(pair.ratio, 1.0)
    force = 2e3 * service.torque / diameter
    velocity = FEET_A_MINUTE * pitch_line_velocity(form, service.speed)
    exponent = 0.25 * (12 - service.quality_number) ** (2 / 3)
    base = 50 + 56 * (1 - exponent)
    failures = -np.log(1 - np.array(list(RELIABILITY_FACTORS)))
    factors = {
        "K_o": service.overload_factor,
        "K_v": (1 + math.sqrt(velocity) / base) ** exponent,
        "K_m": _load_distribution(pair, service, smaller_diameter),
        "K_R": float(np.interp(-math.log(1 - service.reliability), failures, list(RELIABILITY_FACTORS.values()))),
        "C_p": math.sqrt(service.modulus / math.pi),
        "I": service.given_I or pitting_geometry_factor(pair),
    }

    def gear(tooth: Tooth, hardness_ratio: float) -> AgmaGear:
        own = data[tooth.form.name]
        lewis_factor = lewis(tooth.form, force, width).form_factor
        size = max(1.192 * (width * math.sqrt(lewis_factor) * form.module / INCH**2) ** 0.0535, 1.0)
        load = force * factors["K_o"] * factors["K_v"] * factors["K_m"] * size / width
        rim = rim_factor(tooth.form, own.rim_thickness)
        geometry = own.given_J or (None if tooth.form.internal else bending_geometry_factor(pair, tooth))
        # No credit is taken for a short life, whose curves depend on the heat treatment.
        bending_life = 1.3558 * max(own.cycles or 1e7, 3e6) ** -0.0178
        contact_life = 1.4488 * max(own.cycles or 1e7, 1e7) ** -0.023
        return AgmaGear(
            J=geometry,
            K_s=size,
            K_B=rim,
            Y_N=bending_life,
            Z_N=contact_life,
            C_H=hardness_ratio,
            S_t=own.bending_allowable,
            S_c=own.contact_allowable,
            bending_stress=geometry and load * rim * math.cos(form.beta) / (form.module * geometry),
            contact_stress=factors["C_p"] * math.sqrt(load / (diameter * factors["I"])),
            bending_limit=own.bending_allowable and own.bending_allowable * bending_life / factors["K_R"],
            contact_limit=own.contact_allowable
            and own.contact_allowable * contact_life * hardness_ratio / factors["K_R"],
        )

    faults = {
        "a speed above the limit of its quality number": velocity > (base + service.quality_number - 3) ** 2,
        "a face over 40 in, or over twice the pinion's diameter": pair.pinion.helix_width
        > min(WIDEST, 2 * smaller_diameter),
        "a transverse contact ratio outside 1 to 2": not 1 <= pair.transverse_contact_ratio <= 2,
    }
    return Agma(
        tangential_force=force,
        factors=factors,
        pinion=gear(pair.pinion, 1.0),
        wheel=gear(pair.wheel, _hardness_ratio_factor(pair, data)),
        out_of_range=[fault for fault, found in faults.items() if found],
    )
