"""Small numerical helpers. Importing scipy.optimize would take a third of a formula-only run."""

import math
from collections.abc import Callable
from typing import Any, NamedTuple, TypeVar

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]
Numeric = float | Array
Values = TypeVar("Values", float, Array, Numeric)  # a number gives a number, and an array an array

RPM = np.pi / 30  # in rad/s
ROOT_TOLERANCE = 1e-14  # of the bracket's larger end
MOST_ROOT_STEPS = 200
SAMPLES_PER_ZOOM = 9  # each zoom keeps two of the eight gaps between them


class Interval(NamedTuple):
    """A stretch along a line."""

    start: float
    end: float

    @property
    def length(self) -> float:
        return self.end - self.start

    @property
    def middle(self) -> float:
        return (self.start + self.end) / 2


class Polar(NamedTuple):
    radius: Array
    angle: Array  # clockwise from +y


def find_root(function: Callable[[float], Numeric], low: float, high: float) -> float:
    """Root in a bracket, by the Illinois rule. Without a sign change, the end nearer to zero."""
    f_low = float(function(low))
    f_high = float(function(high))
    if f_low * f_high >= 0:
        return low if abs(f_low) < abs(f_high) else high
    tolerance = ROOT_TOLERANCE * max(abs(low), abs(high))
    for _ in range(MOST_ROOT_STEPS):
        guess = high - f_high * (high - low) / (f_high - f_low)
        f_guess = float(function(guess))
        if f_guess * f_high < 0:
            low = high
            f_low = f_high
        else:
            f_low /= 2
        high = guess
        f_high = f_guess
        if f_guess == 0 or abs(high - low) <= tolerance:
            break
    return high


def find_minima(function: Callable[[Array], Array], low: Array, high: Array, zooms: int = 7) -> Array:
    """Minimisers of many one-humped functions at once; `function` sees a trailing axis of samples."""
    fractions = np.linspace(0, 1, SAMPLES_PER_ZOOM)
    for _ in range(zooms):
        samples = low[..., None] + (high - low)[..., None] * fractions
        best = np.argmin(function(samples), axis=-1)
        neighbours = np.clip(best[..., None] + np.array([-1, 0, 1]), 0, SAMPLES_PER_ZOOM - 1)
        bracket = np.take_along_axis(samples, neighbours, axis=-1)
        low = bracket[..., 0]
        high = bracket[..., 2]
    return bracket[..., 1]


def involute(angle: Values) -> Values:
    """inv α = tan α − α."""
    return np.tan(angle) - angle


def inverse_involute(value: float) -> float:
    # inv α is about α³ / 3, so its cube root is nearly straight.
    return find_root(lambda angle: np.cbrt(involute(angle)) - np.cbrt(value), 0.0, 1.5)


def polar(radius: Numeric, angle: Numeric) -> Array:
    """Points (..., 2). Angles run clockwise from +y, the centre line of tooth 0."""
    x = radius * np.sin(angle)
    y = radius * np.cos(angle)
    return np.stack(np.broadcast_arrays(x, y), axis=-1)


def to_polar(points: Array) -> Polar:
    x = points[..., 0]
    y = points[..., 1]
    return Polar(np.hypot(x, y), np.arctan2(x, y))


def in_space(radius: Numeric, angle: Numeric, z: Numeric) -> Array:
    """Points (..., 3): those of `polar`, at z."""
    points = polar(radius, angle)
    heights = np.broadcast_to(z, points.shape[:-1])
    return np.concatenate([points, heights[..., None]], axis=-1)


def wrapped(angle: Values, period: float = 2 * math.pi) -> Values:
    """The same angle within half a period of zero."""
    return (angle + period / 2) % period - period / 2


def cross_2d(first: Array, second: Array) -> Array:
    """x₁ y₂ − y₁ x₂ of plane vectors (..., 2)."""
    return np.asarray(first[..., 0] * second[..., 1] - first[..., 1] * second[..., 0])


def turn(points: Array, angle: Numeric) -> Array:
    """Turn 2D or 3D points clockwise about the z axis."""
    cos = np.cos(angle)
    sin = np.sin(angle)
    turned = np.array(points, dtype=float)
    turned[..., 0] = cos * points[..., 0] + sin * points[..., 1]
    turned[..., 1] = cos * points[..., 1] - sin * points[..., 0]
    return turned


def turning(angle: float) -> Array:
    """The matrix of `turn`."""
    return turn(np.eye(3), angle).T


def rotation_about(axis: Array, angle: float) -> Array:
    """Right-handed rotation matrix about a unit axis: I + K sin θ + K² (1 − cos θ), where K v = axis × v."""
    cross = np.cross(np.eye(3), axis)
    return np.eye(3) + np.sin(angle) * cross + (1 - np.cos(angle)) * cross @ cross


def arc_lengths(points: Array) -> Array:
    """Length along a polyline, from 0 at its first point."""
    steps = np.linalg.norm(np.diff(points, axis=0), axis=-1)
    return np.concatenate([[0.0], np.cumsum(steps)])


def to_digits(value: float, digits: int = 2) -> float:
    return float(f"{value:.{digits}g}")


def safe_bound(value: float, *, lower: bool) -> float:
    """A positive bound to three digits, or to the unit, rounded so that a size which meets it meets the exact one."""
    decimals = max(2 - math.floor(math.log10(value)), 0)
    in_last_digits = round(value * 10**decimals, 9)
    to_safe_side = math.ceil if lower else math.floor
    return to_safe_side(in_last_digits) / 10**decimals
