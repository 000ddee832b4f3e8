"""Contact of two half-spaces on an even grid, with chosen moments of the pressure prescribed."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from ....geometry.numerics import Array
from .active_set import DenseCompliance, solve_frictionless


def love_influences(shape: tuple[int, ...], cell: tuple[float, float], modulus: float) -> Array:
    """The approach at each cell's centre under a unit force that is spread evenly over another cell.

    It is Love's potential x arsinh(y / |x|) + y arsinh(x / |y|) between the cell's corners, over π E* and its area.
    """
    x = (np.arange(shape[0] + 1)[:, None] - 0.5) * cell[0]
    y = (np.arange(shape[1] + 1) - 0.5) * cell[1]
    potential = x * np.arcsinh(y / np.abs(x)) + y * np.arcsinh(x / np.abs(y))
    by_offset = np.diff(np.diff(potential, axis=0), axis=1) / (np.pi * modulus * cell[0] * cell[1])
    on_all_sides = np.pad(by_offset, [(count - 1, 0) for count in shape], "reflect")
    return np.asarray(sliding_window_view(on_all_sides, shape)[::-1, ::-1].reshape(np.prod(shape), -1))


def solve_half_space(
    gaps: Array, cell: tuple[float, float], modulus: float, shapes: Array, moments: Array, start: Array
) -> Array:
    """Pressures on a grid whose products with `shapes` (shape, row, column) sum to `moments`.

    The first shape is 1, and its moment the force. The bodies deform by those shapes too, as much as that takes.
    """
    compliance = DenseCompliance(love_influences(gaps.shape, cell, modulus))
    levers = shapes.reshape(len(shapes), -1).T
    forces = solve_frictionless(compliance, gaps.ravel() - gaps.min(), levers, moments, start.ravel()).forces
    return np.asarray(forces.reshape(gaps.shape) / (cell[0] * cell[1]))
