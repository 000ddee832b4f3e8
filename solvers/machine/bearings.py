"""Rolling bearings by ISO 281, and plain bearings by p and p v."""

import math
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

# Deep-groove ball bearings with normal clearance: e and Y against f0 Fa / C0.
_RELATIVE_THRUST = (0.172, 0.345, 0.689, 1.03, 1.38, 2.07, 3.45, 5.17, 6.89)
_E = (0.19, 0.22, 0.26, 0.28, 0.30, 0.34, 0.38, 0.42, 0.44)
_X = 0.56
_Y = (2.30, 1.99, 1.71, 1.55, 1.45, 1.31, 1.15, 1.04, 1.00)
LONGEST_LIFE = 1e12  # hours; stands for an unloaded bearing


class ThrustFactors(NamedTuple):
    e: float
    x: float
    y: float


class PlainBearing(NamedTuple):
    pressure: float  # mean, MPa
    pv: float  # its product with the sliding speed, MPa m/s


def ball_factors(axial: float, static_rating: float, f0: float = 13.0) -> ThrustFactors:
    """e, X and Y of a deep-groove ball bearing, from the thrust and C0 in N and the catalogue's f0."""
    thrust = f0 * axial / static_rating
    e = float(np.interp(thrust, _RELATIVE_THRUST, _E))
    y = float(np.interp(thrust, _RELATIVE_THRUST, _Y))
    return ThrustFactors(e, _X, y)


def equivalent_load(radial: float, axial: float, e: float, x: float, y: float) -> float:
    """P in N, from the radial and axial loads in N and the bearing's thrust factors."""
    return radial if axial <= e * radial else x * radial + y * axial


def static_load(radial: float, axial: float) -> float:
    """P0 in N of a deep-groove ball bearing, from its loads in N (ISO 76, as in SKF's catalogue)."""
    return max(radial, 0.6 * radial + 0.5 * axial)


def rating_life(
    dynamic_rating: float, load: float, speed: float, roller: bool = False, reliability: float = 0.9
) -> float:
    """Hours at `speed` rpm, from C and the equivalent load in N: L10h, times a1 for a reliability above 0.9."""
    a1 = 0.95 * (math.log(reliability) / math.log(0.9)) ** (2 / 3) + 0.05
    if load * speed == 0:
        return LONGEST_LIFE
    return min(a1 * (dynamic_rating / load) ** (10 / 3 if roller else 3) * 1e6 / (60 * speed), LONGEST_LIFE)


def duty_cycle_life(parts: Iterable[tuple[float, float]]) -> float:
    """Hours, from (share of the time, life in hours in that part alone), by adding up the damage."""
    shares, lives = np.array(list(parts)).T
    return float(shares.sum() / np.sum(shares / lives))


def plain_bearing(radial: float, diameter: float, length: float, speed: float) -> PlainBearing:
    """p and p v, from the load in N, the bush's sizes in mm and the speed in rpm."""
    pressure = radial / (diameter * length)
    return PlainBearing(pressure, pressure * math.pi * diameter * speed / 6e4)
