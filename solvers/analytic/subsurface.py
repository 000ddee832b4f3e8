"""Stress in a half-space under a band of any pressure, in plane strain (K. L. Johnson, Contact Mechanics, 2.5)."""

from dataclasses import dataclass

import numpy as np

from ...geometry.numerics import Array

DEEPEST = 4  # half-widths
DEPTHS = 60
PLACES = 41  # across the band, among which the greatest stress is sought
STEPS = 200  # of even pressure that stand for the band


@dataclass(frozen=True)
class Subsurface:
    """The greatest at each depth, from the contact alone: without the tooth's bending, friction or residual stress."""

    depths: list[float]
    shear: list[float]  # the principal shear in the plane of the section
    von_mises: list[float]


def stress_below(places: Array, pressures: Array, poisson_ratio: float) -> Subsurface:
    """For a pressure that is linear between rising `places`."""
    loaded = np.flatnonzero(pressures > 0)
    start, end = places[max(loaded[0] - 1, 0)], places[min(loaded[-1] + 1, len(places) - 1)]
    bounds = np.linspace(start, end, STEPS + 1)
    steps = np.interp((bounds[1:] + bounds[:-1]) / 2, places, pressures)
    depths = DEEPEST * (end - start) / 2 * np.linspace(1 / DEPTHS, 1, DEPTHS) ** 1.5
    angles = np.arctan2(bounds - np.linspace(start, end, PLACES)[:, None], depths[:, None, None])
    mean, difference, across = (
        np.diff(part) @ steps / np.pi for part in (angles, np.sin(2 * angles) / 2, np.cos(2 * angles) / 2)
    )
    shear = np.hypot(difference, across)
    von_mises = np.sqrt(3 * shear**2 + ((1 - 2 * poisson_ratio) * mean) ** 2)
    return Subsurface(*(values.round(5).tolist() for values in (depths, shear.max(axis=1), von_mises.max(axis=1))))
