"""Small numerical helpers. Importing scipy.optimize would take a third of a formula-only run."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]
RPM = np.pi / 30  # in rad/s


def find_root(function: Callable[[float], Any], low: float, high: float) -> float:
    """Root in a bracket, by the Illinois rule. Without a sign change, the end nearer to zero."""
    f_low, f_high = float(function(low)), float(function(high))
    if f_low * f_high >= 0:
        return low if abs(f_low) < abs(f_high) else high
    tolerance = 1e-14 * max(abs(low), abs(high))
    for _ in range(200):
        guess = high - f_high * (high - low) / (f_high - f_low)
        f_guess = float(function(guess))
        if f_guess * f_high < 0:
            low, f_low = high, f_high
        else:
            f_low /= 2
        high, f_high = guess, f_guess
        if f_guess == 0 or abs(high - low) <= tolerance:
            break
    return high


def find_minima(function: Callable[[Array], Array], low: Array, high: Array, zooms: int = 7) -> Array:
    """Minimisers of many one-humped functions at once; `function` sees a trailing axis of samples."""
    fractions = np.linspace(0, 1, 9)
    for _ in range(zooms):
        samples = low[..., None] + (high - low)[..., None] * fractions
        index = np.argmin(function(samples), axis=-1)
        around = np.take_along_axis(samples, np.clip(index[..., None] + np.array([-1, 1, 0]), 0, 8), axis=-1)
        low, high = around[..., 0], around[..., 1]
    return around[..., 2]


def involute(angle: Any) -> Any:
    return np.tan(angle) - angle


def inverse_involute(value: float) -> float:
    return find_root(lambda angle: np.cbrt(involute(angle)) - np.cbrt(value), 0.0, 1.5)


def polar(radius: Any, angle: Any) -> Array:
    """Points (..., 2). Angles run clockwise from +y, the centre line of tooth 0."""
    return np.stack(np.broadcast_arrays(radius * np.sin(angle), radius * np.cos(angle)), axis=-1)


def to_polar(points: Array) -> tuple[Array, Array]:
    return np.hypot(points[..., 0], points[..., 1]), np.arctan2(points[..., 0], points[..., 1])


def turn(points: Array, angle: Any) -> Array:
    """Turn 2D or 3D points clockwise about the z axis."""
    cos, sin = np.cos(angle), np.sin(angle)
    turned = np.array(points, dtype=float)
    turned[..., 0] = cos * points[..., 0] + sin * points[..., 1]
    turned[..., 1] = cos * points[..., 1] - sin * points[..., 0]
    return turned


def turning(angle: float) -> Array:
    """The matrix of `turn`."""
    return turn(np.eye(3), angle).T


def rotation_about(axis: Array, angle: float) -> Array:
    """Right-handed rotation matrix about a unit axis."""
    cross = np.cross(np.eye(3), axis)
    return np.eye(3) + np.sin(angle) * cross + (1 - np.cos(angle)) * cross @ cross


def arc_lengths(points: Array) -> Array:
    """Length along a polyline, from 0 at its first point."""
    return np.concatenate([[0.0], np.cumsum(np.linalg.norm(np.diff(points, axis=0), axis=-1))])


def to_digits(value: float, digits: int = 2) -> float:
    return float(f"{value:.{digits}g}")


def safe_bound(value: float, *, lower: bool) -> float:
    """A positive bound to three digits, or to the unit, rounded so that a size which meets it meets the exact one."""
    decimals = max(2 - math.floor(math.log10(value)), 0)
    return (math.ceil if lower else math.floor)(round(value * 10**decimals, 9)) / 10**decimals
