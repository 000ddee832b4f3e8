"""Closed forms for contacts that are neither circles nor plain bands."""

import math
from typing import NamedTuple

import numpy as np
from scipy.special import ellipe, ellipk


class Ellipse(NamedTuple):
    force: float
    curvatures: tuple[float, float]  # of the gap along the long and the short axis: it is their sum of k x²


def hertz_ellipse(long, short, pressure, modulus):
    """What gives these semi-axes and this peak (K. L. Johnson, Contact Mechanics, 4.26)."""
    m = 1 - (short / long) ** 2
    scale = pressure * short / (modulus * m * long**2)
    curvatures = scale * (ellipk(m) - ellipe(m)), scale * ((long / short) ** 2 * ellipe(m) - ellipk(m))
    return Ellipse(2 * math.pi * long * short * pressure / 3, curvatures)


class RoundedPunch(NamedTuple):
    """Flat over twice `flat`, with corners of `radius`, and in contact over twice `half_width`, in plane strain."""

    flat: float
    half_width: float
    radius: float
    modulus: float

    def gap(self, x):
        return np.maximum(np.abs(x) - self.flat, 0) ** 2 / (2 * self.radius)

    @property
    def line_load(self):
        start = math.asin(self.flat / self.half_width)
        return self.modulus * self.half_width**2 * (math.pi - 2 * start - math.sin(2 * start)) / (4 * self.radius)

    def pressure(self, x):
        """Schubert's solution."""
        start, angle = math.asin(self.flat / self.half_width), np.arcsin(x / self.half_width)
        shape = (math.pi - 2 * start) * np.cos(angle)
        shape += np.sin(angle) * np.log(np.abs(np.sin(angle + start) / np.sin(angle - start)))
        shape += math.sin(start) * np.log(np.abs(np.tan((angle + start) / 2) * np.tan((angle - start) / 2)))
        return self.modulus * self.half_width * shape / (2 * math.pi * self.radius)

    @property
    def peak(self):
        return self.pressure(np.linspace(self.flat, self.half_width, 2001)[1:]).max()
