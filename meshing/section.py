"""The mid-face section of a tooth in nine-node quadrilaterals.

Its two sides are marked "+" and "-", as in the tooth's outline.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy.interpolate import RBFInterpolator

from ..geometry.form import ToothForm
from ..geometry.numerics import Array, cross_2d, turn
from ..geometry.tooth import Tooth
from .cad import CadFaces
from .lagrange import quadratic


class Pinned(NamedTuple):
    """Nodes that lie on one CAD face."""

    face: str
    nodes: Array
    parameters: Array


@dataclass(frozen=True)
class Section:
    points: Array
    quads: Array  # (cell, 3, 3), anticlockwise
    boundary: list[Pinned]
    lines: dict[str, Array]  # named runs of boundary nodes
    regions: dict[str, Array]

    def carried(self, cad: CadFaces, tooth: Tooth, z: Array) -> Array:
        """The nodes (z, node, xy) of other sections, before twist. Inner nodes follow the boundary smoothly."""
        points = np.tile(self.points, (len(z), 1, 1))
        on_cad = np.zeros(len(self.points), dtype=bool)
        for face, nodes, parameters in self.boundary:
            twisted = cad.at(face, parameters, z)[..., :2]
            points[:, nodes] = turn(twisted, -tooth.twist(z)[:, None])
            on_cad[nodes] = True
        if not tooth.uniform:
            boundary_moves = (points - self.points)[:, on_cad].swapaxes(0, 1)
            moves_at = RBFInterpolator(self.points[on_cad], boundary_moves)
            points[:, ~on_cad] += moves_at(self.points[~on_cad]).swapaxes(0, 1)
        return points


def loaded_mark(form: ToothForm) -> str:
    """The side that carries load when a hub or pinion drives clockwise."""
    return "-" if form.internal else "+"


def material_side(form: ToothForm, mark: str) -> int:
    """+1 if the material lies to the left, walking up this side from root to tip."""
    return form.sign if mark == "+" else -form.sign


def scaled_jacobians(points: Array, quads: Array) -> Array:
    """At the nine nodes of each cell: a × b / (|a| |b|) of its two tangents."""
    slopes = quadratic(np.array([0, 0.5, 1])).slopes
    first = np.einsum("pi,cijx->cpjx", slopes, points[quads])
    second = np.einsum("pj,cijx->cipx", slopes, points[quads])
    return cross_2d(first, second) / (np.linalg.norm(first, axis=-1) * np.linalg.norm(second, axis=-1))
