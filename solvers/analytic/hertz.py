"""Hertz contact in closed form (K. L. Johnson, Contact Mechanics, chapter 4)."""

import math
from dataclasses import dataclass

import numpy as np

from ...geometry.numerics import Array

# The greatest shear under a line contact, and its depth, follow from the golden ratio.
_GOLDEN = (1 + math.sqrt(5)) / 2
LINE_SHEAR = _GOLDEN**-2.5  # over the pressure
LINE_SHEAR_DEPTH = _GOLDEN**-0.5  # over the half-width
LINE_VON_MISES = 0.557  # the greatest below the surface, over the pressure, for ν = 0.3
ROUNDED_EDGE = 1.19968  # the greatest of x + (1 - x²) artanh x


def contact_modulus(*plane_moduli: float) -> float:
    """E* from each body's E / (1 - nu^2)."""
    return 1 / sum(1 / modulus for modulus in plane_moduli)


@dataclass(frozen=True)
class Contact:
    pressure: float
    half_width: float
    shear: float  # the greatest below the surface
    shear_depth: float


def line_pressure(line_load: float | Array, radius: float | Array, modulus: float) -> Array:
    """p = √(q E* / (π R))."""
    return np.sqrt(line_load * modulus / (np.pi * radius))


def line_half_width(line_load: float | Array, radius: float | Array, modulus: float) -> Array:
    """a = √(4 q R / (π E*))."""
    return np.sqrt(4 * line_load * radius / (np.pi * modulus))


def line_contact(line_load: float, radius: float, modulus: float) -> Contact:
    """A cylinder of the relative radius on a plane; `line_load` in N/mm."""
    pressure = float(line_pressure(line_load, radius, modulus))
    half_width = 2 * line_load / (math.pi * pressure)
    return Contact(pressure, half_width, LINE_SHEAR * pressure, LINE_SHEAR_DEPTH * half_width)


def rounded_edge_pressure(intensity: Array, radius: float, modulus: float) -> Array:
    """The peak on an edge of this radius, where a sharp one would bear `intensity` / √s at a distance s.

    It is the limit of a flat punch whose rounded corners take up little of its width.
    """
    on_the_round = (3 * np.pi * radius * intensity / (2 * modulus)) ** (2 / 3)
    return np.asarray(ROUNDED_EDGE * modulus * on_the_round / (np.pi * radius))


def point_contact(force: float, radius: float, modulus: float, poisson_ratio: float = 0.3) -> Contact:
    """A sphere of the relative radius on a plane."""
    half_width = (3 * force * radius / (4 * modulus)) ** (1 / 3)
    pressure = 3 * force / (2 * math.pi * half_width**2)
    depth = np.linspace(0.01, 1.5, 3000)
    shear = 0.75 / (1 + depth**2) - (1 + poisson_ratio) / 2 * (1 - depth * np.arctan(1 / depth))
    return Contact(pressure, half_width, float(shear.max()) * pressure, float(depth[shear.argmax()]) * half_width)


def stick_radius(contact_radius: float, share_of_limit: float) -> float:
    """Cattaneo and Mindlin: a sphere under a tangential force that is this share of the sliding limit."""
    return contact_radius * (1 - share_of_limit) ** (1 / 3)
