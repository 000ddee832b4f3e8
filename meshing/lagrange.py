"""Quadratic shape functions, and the node order used here: a 3 x 3 x 3 grid with the last index fastest."""

from functools import cache

import numpy as np

from ..geometry.numerics import Array

NODES = np.array(list(np.ndindex(3, 3, 3)))


def quadratic(x: Array) -> tuple[Array, Array]:
    """Values and derivatives (..., 3) of the three shape functions on [0, 1]."""
    values = np.stack([(1 - x) * (1 - 2 * x), 4 * x * (1 - x), x * (2 * x - 1)], axis=-1)
    return values, np.stack([4 * x - 3, 4 - 8 * x, 4 * x - 1], axis=-1)


def quadratic_values(x: Array) -> Array:
    """The values alone, as (3, ...)."""
    return np.array([(1 - x) * (1 - 2 * x), 4 * x * (1 - x), x * (2 * x - 1)])


@cache
def gauss(count: int) -> tuple[Array, Array]:
    """Gauss points and weights on [0, 1]."""
    points, weights = np.polynomial.legendre.leggauss(count)
    return (points + 1) / 2, weights / 2


def hex_gradients(points: Array) -> Array:
    """Reference gradients (point, direction, node) at points of the unit cube."""
    values, slopes = quadratic(points)
    factors = [[(slopes if axis == along else values)[:, axis] for axis in range(3)] for along in range(3)]
    return np.stack([np.einsum("pi,pj,pk->pijk", *three).reshape(-1, 27) for three in factors], axis=1)


def node_order(positions: Array) -> Array:
    """Our node numbers for another library's nodes, given as grid positions from 0 to 2."""
    return np.rint(positions).astype(int) @ np.array([9, 3, 1])


def grid_cells(nodes: Array) -> Array:
    """The quadratic cells (..., 3, 3) or (..., 3, 3, 3) of a structured grid of node numbers."""
    windows = np.lib.stride_tricks.sliding_window_view(nodes, (3,) * nodes.ndim)
    return windows[(slice(None, None, 2),) * nodes.ndim]


def with_midpoints(vertices: Array) -> Array:
    nodes = np.repeat(vertices, 2, axis=0)
    return (nodes[1:] + nodes[:-1]) / 2
