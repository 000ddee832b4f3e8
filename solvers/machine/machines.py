"""What the driven machines ask for. Flow is in l/min, pressure in MPa, power in kW and speed in rpm."""

import math
from typing import NamedTuple

from ...geometry.numerics import find_root


def pump_power(flow: float, pressure: float, efficiency: float) -> float:
    return flow * pressure / (60 * efficiency)


def pump_module(flow: float, speed: float, count: int, width_ratio: float, volumetric_efficiency: float) -> float:
    """From a displacement of 2 pi m^2 z b a turn, with b = `width_ratio` modules."""
    return math.cbrt(1e6 * flow / (2 * math.pi * speed * count * width_ratio * volumetric_efficiency))


def pump_flow(
    tip_radius: float, pitch_radius: float, base_pitch: float, width: float, speed: float, volumetric_efficiency: float
) -> float:
    """Of two equal involute gears, from what their tip circles sweep outside the point of contact."""
    displacement = 2 * math.pi * width * (tip_radius**2 - pitch_radius**2 - base_pitch**2 / 12)
    return displacement * speed * volumetric_efficiency / 1e6


def pump_side_load(pressure: float, tip_diameter: float, width: float) -> float:
    """On each gear, towards the inlet: the usual estimate, three quarters of the pressure on its projected area."""
    return 0.75 * pressure * tip_diameter * width


def port_diameter(flow: float, velocity: float) -> float:
    return math.sqrt(4 * flow / (math.pi * velocity * 0.06))


class SpringWire(NamedTuple):
    plain: float  # its diameter from torsion alone
    with_curvature: float  # and with the factor (i + 0.2) / (i - 1)


def spring_wire(force: float, coil_diameter: float, allowable_shear: float) -> SpringWire:
    plain = math.cbrt(8 * force * coil_diameter / (math.pi * allowable_shear))

    def excess(wire: float) -> float:
        return wire - plain * math.cbrt((coil_diameter + 0.2 * wire) / (coil_diameter - wire))

    return SpringWire(plain, find_root(excess, min(plain, 0.6 * coil_diameter), 0.7 * coil_diameter))


def conveyor_power(mass_flow: float, length: float, resistance: float, lift: float = 0.0) -> float:
    """A screw conveyor: t/h over a length and a lift in mm."""
    return mass_flow * 9.81 * (length * resistance + lift) / 3.6e6
