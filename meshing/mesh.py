"""A body's mesh of 27-node hexahedra, and its quality."""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from ..geometry.numerics import Array
from ..geometry.turned import TurnedBody
from .lagrange import CENTRE_NODE, NODES, gauss, hex_gradients


@dataclass(frozen=True)
class Surface:
    """A structured patch of the boundary. On a tooth, rows run from root to tip and columns along z."""

    nodes: Array  # (2 m + 1, 2 n + 1)
    outward: int  # +1 if the row direction crossed with the column direction points out of the body


@dataclass(frozen=True)
class Quality:
    cells: int
    nodes: int
    least_scaled_jacobian: float  # 1 for a brick, negative for an inverted cell
    mean_scaled_jacobian: float
    largest_aspect_ratio: float


@dataclass(frozen=True)
class Revolved:
    """The cells of a turned body. They follow the tooth's, layer by layer across the pitch."""

    body: TurnedBody
    section: Array  # (node, radius and z), with z from the part's own mid-face
    quads: Array  # (cell, 3, 3) of those nodes
    nodes: Array  # (node of the section, across the pitch from cut+ to cut-)
    joint: Array  # the section's nodes that the tooth shares, along z

    @property
    def layers(self) -> int:
        return int(self.nodes.shape[1] // 2)


@dataclass(frozen=True)
class Mesh:
    points: Array
    cells: Array  # (cell, 27)
    surfaces: dict[str, Surface] = field(default_factory=dict)
    node_sets: dict[str, Array] = field(default_factory=dict)
    regions: dict[str, Array] = field(default_factory=dict)  # cell numbers
    layers: int = 1  # of a swept mesh, whose cells come layer by layer with the last index of each along the sweep
    revolved: Revolved | None = None

    @property
    def swept_cells(self) -> Array:
        """Those of the tooth."""
        return self.cells[: self.regions["body"][0]] if self.revolved else self.cells

    @cached_property
    def quality(self) -> Quality:
        """Measured at every node and Gauss point."""
        samples = np.concatenate([NODES / 2, gauss(3).points[NODES]])
        gradients = hex_gradients(samples).reshape(-1, 27)
        tangents = (gradients @ self.points[self.cells]).reshape(-1, len(samples), 3, 3)
        lengths = np.sqrt(np.einsum("cpdx,cpdx->cpd", tangents, tangents))
        jacobians = _scaled_jacobians(tangents, lengths).min(axis=1)
        at_centres = lengths[:, CENTRE_NODE]
        aspect_ratios = at_centres.max(axis=-1) / at_centres.min(axis=-1)
        return Quality(
            cells=len(self.cells),
            nodes=len(self.points),
            least_scaled_jacobian=float(jacobians.min()),
            mean_scaled_jacobian=float(jacobians.mean()),
            largest_aspect_ratio=float(aspect_ratios.max()),
        )


def _scaled_jacobians(tangents: Array, lengths: Array) -> Array:
    """(a × b) · c / (|a| |b| |c|), of tangents (cell, point, direction, xyz)."""
    normals = np.cross(tangents[:, :, 0], tangents[:, :, 1])
    volumes = np.einsum("cpx,cpx->cp", normals, tangents[:, :, 2])
    return volumes / lengths.prod(axis=-1)
