"""Joints that carry a torque. Torques are in N m, lengths in mm and stresses in MPa."""

import math
from dataclasses import dataclass
from typing import NamedTuple

# Of a metric thread, in pitches (ISO 724).
FLANK_BELOW_NOMINAL = 0.649519  # d − d₂
CORE_BELOW_NOMINAL = 1.226869  # d − d₃
THREAD_OVERLAP = 0.541266  # H₁


def torsion_stress(torque: float, diameter: float, bore: float = 0.0) -> float:
    """Shear stress in MPa at the surface of a round shaft, from the torque in N m and its diameters in mm."""
    return 16e3 * torque * diameter / (math.pi * (diameter**4 - bore**4))


def least_shaft_diameter(torque: float, allowable_shear: float) -> float:
    """The solid shaft, in mm, that carries the torque in N m at the allowable shear in MPa."""
    return math.cbrt(16e3 * torque / (math.pi * allowable_shear))


class KeyStresses(NamedTuple):
    pressure: float  # on half the key's height
    shear: float  # across its width


def key_stresses(
    torque: float, diameter: float, width: float, height: float, length: float, round_ends: bool = True
) -> KeyStresses:
    """MPa in a parallel key, from the torque in N m, the shaft's diameter and the key's sizes in mm."""
    force = 2e3 * torque / diameter
    bearing_length = length - width if round_ends else length
    return KeyStresses(pressure=force / (height / 2 * bearing_length), shear=force / (width * bearing_length))


def spline_pressure(
    torque: float, count: int, outer: float, inner: float, length: float, load_share: float = 0.75, chamfer: float = 0.0
) -> float:
    """Mean flank pressure in MPa of a straight or involute spline, from the torque in N m.

    `outer` and `inner` are the diameters of the shaft's tips and the hub's in mm, and `load_share` is the share of the
    teeth that bear.
    """
    height = (outer - inner) / 2 - 2 * chamfer
    radius = (outer + inner) / 4
    return 1e3 * torque / (radius * height * length * count * load_share)


@dataclass(frozen=True)
class PressFit:
    pressure: float
    slip_torque: float
    hub_stress: float  # von Mises at the hub's bore
    shaft_stress: float


def press_fit(
    interference: float,
    diameter: float,
    length: float,
    hub_diameter: float,
    bore: float = 0.0,
    friction: float = 0.12,
    youngs_modulus: float = 206_000.0,
) -> PressFit:
    """Pressure and stresses in MPa and the slip torque in N m, from sizes in mm.

    By Lamé's thick cylinders of one material, in plane stress. The interference is on the diameter.
    """
    hub = (hub_diameter**2 + diameter**2) / (hub_diameter**2 - diameter**2)
    shaft = (diameter**2 + bore**2) / (diameter**2 - bore**2)
    pressure = youngs_modulus * interference / (diameter * (hub + shaft))
    slip = friction * pressure * math.pi * diameter**2 * length / 2e3
    return PressFit(
        pressure=pressure,
        slip_torque=slip,
        hub_stress=pressure * math.sqrt(hub**2 + hub + 1),
        shaft_stress=pressure * (shaft + 1 if bore else 1),
    )


@dataclass(frozen=True)
class FittedBolts:
    force: float  # on one bolt
    shear: float
    bearing: float
    least_shank: float


def fitted_bolts(
    torque: float, count: int, circle: float, shank: float, flange: float, allowable_shear: float
) -> FittedBolts:
    """Force in N, stresses in MPa and the least shank in mm, from the torque in N m and sizes in mm."""
    force = 2e3 * torque / (count * circle)
    least = math.sqrt(4 * force / (math.pi * allowable_shear))
    return FittedBolts(
        force, shear=4 * force / (math.pi * shank**2), bearing=force / (shank * flange), least_shank=least
    )


@dataclass(frozen=True)
class Tightening:
    preload: float
    thread_pressure: float
    assembly_stress: float  # von Mises in the thread's core


def tightening(
    torque: float, diameter: float, pitch: float, friction: float, nut_height: float | None = None
) -> Tightening:
    """Preload in N and stresses in MPa of a metric thread, from the torque in N m and sizes in mm.

    All the torque acts in the thread, and half the nut's turns are taken to bear.
    """
    flank = diameter - FLANK_BELOW_NOMINAL * pitch
    core = diameter - CORE_BELOW_NOMINAL * pitch
    overlap = THREAD_OVERLAP * pitch
    preload = 2e3 * torque / (flank * math.tan(math.atan(pitch / (math.pi * flank)) + math.atan(friction)))
    turns = (nut_height or 0.8 * diameter) / pitch
    stress = equivalent_stress(4 * preload / (math.pi * core**2), torsion_stress(torque, core))
    return Tightening(preload, preload / (0.5 * math.pi * flank * overlap * turns), stress)


def equivalent_stress(normal: float, shear: float) -> float:
    """By von Mises."""
    return math.hypot(normal, math.sqrt(3) * shear)


def shear_pin_torque(count: int, circle: float, diameter: float, shear_strength: float) -> float:
    """The torque in N m at which the pins break, from sizes in mm and MPa; `count` is the number of shear planes."""
    return count * math.pi * diameter**2 / 4 * shear_strength * circle / 2e3


class WeldStresses(NamedTuple):
    shear: float
    equivalent: float


def butt_weld(torque: float, outer: float, inner: float, weld_factor: float = 0.7) -> WeldStresses:
    """MPa in a ring weld, from the torque in N m and its diameters in mm."""
    shear = torsion_stress(torque, outer, inner)
    return WeldStresses(shear, equivalent_stress(0.0, shear / weld_factor))
