"""Quadratic shape functions, and the node order used here: a 3 x 3 x 3 grid with the last index fastest."""

from functools import cache
from typing import NamedTuple

import numpy as np

from ..geometry.numerics import Array

NODES = np.array(list(np.ndindex(3, 3, 3)))
CENTRE_NODE = 13


class Shapes(NamedTuple):
    values: Array
    slopes: Array


class Quadrature(NamedTuple):
    points: Array
    weights: Array


def quadratic(x: Array) -> Shapes:
    """Values and derivatives (..., 3) of the three shape functions on [0, 1]."""
    values = np.stack([(1 - x) * (1 - 2 * x), 4 * x * (1 - x), x * (2 * x - 1)], axis=-1)
    slopes = np.stack([4 * x - 3, 4 - 8 * x, 4 * x - 1], axis=-1)
    return Shapes(values, slopes)


def quadratic_values(x: Array) -> Array:
    """The values alone, as (3, ...)."""
    return np.array([(1 - x) * (1 - 2 * x), 4 * x * (1 - x), x * (2 * x - 1)])


@cache
def gauss(count: int) -> Quadrature:
    """Gauss points and weights on [0, 1]."""
    points, weights = np.polynomial.legendre.leggauss(count)
    return Quadrature((points + 1) / 2, weights / 2)


def hex_gradients(points: Array) -> Array:
    """Reference gradients (point, direction, node) at points of the unit cube."""
    values, slopes = quadratic(points)
    gradients = []
    for direction in range(3):
        factors = [slopes[:, axis] if axis == direction else values[:, axis] for axis in range(3)]
        gradients.append(np.einsum("pi,pj,pk->pijk", *factors).reshape(-1, 27))
    return np.stack(gradients, axis=1)


def node_order(positions: Array) -> Array:
    """Our node numbers for another library's nodes, given as grid positions from 0 to 2."""
    return np.rint(positions).astype(int) @ np.array([9, 3, 1])


def grid_cells(nodes: Array) -> Array:
    """The quadratic cells (..., 3, 3) or (..., 3, 3, 3) of a structured grid of node numbers."""
    windows = np.lib.stride_tricks.sliding_window_view(nodes, (3,) * nodes.ndim)
    every_other = (slice(None, None, 2),) * nodes.ndim
    return windows[every_other]


def nine_node_quads(corners: Array, middles: Array, centres: Array) -> Array:
    """Cells (cell, 3, 3), from their four corners in turn, the middle of the edge after each, and their centres."""
    nodes = np.column_stack([corners, middles, centres])
    return nodes[:, [0, 7, 3, 4, 8, 6, 1, 5, 2]].reshape(-1, 3, 3)


def with_midpoints(vertices: Array) -> Array:
    nodes = np.repeat(vertices, 2, axis=0)
    return (nodes[1:] + nodes[:-1]) / 2
