"""Contact of two half-spaces on an even grid, with chosen moments of the pressure prescribed."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from ...geometry.numerics import Array
from .active_set import DenseCompliance, solve_frictionless


def _influences(shape: tuple[int, ...], cell: tuple[float, float], modulus: float) -> Array:
    """Love: the approach at each cell's centre under a unit force spread over another."""
    x, y = np.meshgrid(
        *((np.arange(count + 1) - 0.5) * size for count, size in zip(shape, cell, strict=True)), indexing="ij"
    )
    potential = x * np.arcsinh(y / np.abs(x)) + y * np.arcsinh(x / np.abs(y))
    by_offset = np.diff(np.diff(potential, axis=0), axis=1) / (np.pi * modulus * cell[0] * cell[1])
    both_ways = np.pad(by_offset, [(count - 1, 0) for count in shape], "reflect")
    return np.asarray(sliding_window_view(both_ways, shape)[::-1, ::-1].reshape(np.prod(shape), -1))


def solve_half_space(
    gaps: Array, cell: tuple[float, float], modulus: float, shapes: Array, moments: Array, start: Array
) -> Array:
    """Pressures on a grid whose products with `shapes` (shape, row, column) sum to `moments`.

    The first shape is 1, and its moment the force. The bodies deform by those shapes too, as much as that takes.
    """
    compliance = DenseCompliance(_influences(gaps.shape, cell, modulus))
    levers = shapes.reshape(len(shapes), -1).T
    forces = solve_frictionless(compliance, gaps.ravel() - gaps.min(), levers, moments, start.ravel())[0]
    return np.asarray(forces.reshape(gaps.shape) / (cell[0] * cell[1]))
