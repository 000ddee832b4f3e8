"""Nested dissection of a mesh. It is a section times layers, so only the section's cells need a search."""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
from scipy.sparse import csr_array, diags_array
from scipy.sparse.linalg import eigsh

from ....geometry.numerics import Array
from ....meshing.mesh import Mesh
from ..indexing import extents

LEAF_CELLS = 12  # smaller parts save less work than their calls cost
MOST_DENSE = 250  # cells, for a dense eigenvector
TIE_DIGITS = 9  # of a mode, so that round-off does not order cells that lie alike
LEAST_SHARE = 0.25  # of the cells, in the smaller half


@dataclass(frozen=True)
class Part:
    """Of a mesh: a few cells, or two halves."""

    cells: Array = field(default_factory=lambda: np.zeros(0, dtype=int))
    halves: tuple["Part", ...] = ()


class _Region:
    """Some cells of the section."""

    def __init__(self, numbers: Array, nodes: Array) -> None:
        self.numbers = numbers
        used = np.unique(nodes)
        self.node_count = len(used)
        self._nodes: Array = np.searchsorted(used, nodes)

    def _slowest_mode(self) -> Array:
        """The Fiedler vector of the graph in which cells are joined by the nodes that they share."""
        count = len(self.numbers)
        if count <= MOST_DENSE:
            holds = np.zeros((count, self.node_count))
            holds[np.arange(count)[:, None], self._nodes] = 1
            shared = holds @ holds.T
            return np.linalg.eigh(np.diag(shared.sum(axis=1)) - shared).eigenvectors[:, 1]
        starts = self._nodes.shape[1] * np.arange(count + 1)
        sparse = csr_array((np.ones(self._nodes.size), self._nodes.ravel(), starts))
        graph = sparse @ sparse.T
        laplacian = diags_array(graph.sum(axis=1)) - graph
        values, modes = eigsh(laplacian, 2, sigma=-1e-3, v0=np.cos(np.arange(count)))
        return modes[:, values.argmax()]

    def _along_length(self) -> Array:
        """The cells in order, from one end of the region to the other."""
        if len(self.numbers) <= 2:
            return np.arange(len(self.numbers))
        return np.argsort(self._slowest_mode().round(TIE_DIGITS), kind="stable")

    def _nodes_cut(self, nodes: Array) -> Array:
        """By a split after each cell but the last, for cells (cell, node) in this order."""
        count = len(nodes)
        places = np.repeat(np.arange(count), nodes.shape[1])
        met = extents(nodes.ravel(), places, self.node_count)
        return np.cumsum(np.bincount(met.first, minlength=count) - np.bincount(met.last, minlength=count))[:-1]

    @cached_property
    def halves(self) -> tuple["_Region", "_Region"]:
        """Parted where few nodes are cut for the cells on either side."""
        order = self._along_length()
        numbers = self.numbers[order]
        nodes = self._nodes[order]
        before = np.arange(1, len(order))
        after = len(order) - before
        balanced = np.minimum(before, after) >= int(LEAST_SHARE * len(order))
        cost = np.where(balanced, self._nodes_cut(nodes) / (before * after), np.inf)
        split = int(cost.argmin()) + 1
        return _Region(numbers[:split], nodes[:split]), _Region(numbers[split:], nodes[split:])

    @property
    def cut_count(self) -> int:
        return sum(half.node_count for half in self.halves) - self.node_count


def dissect(mesh: Mesh) -> Part:
    tooth = _dissect_layers(mesh.swept_cells, mesh.layers, first=0)
    if mesh.revolved is None:
        return tooth
    first = len(mesh.swept_cells)
    body = _dissect_layers(mesh.cells[first:], mesh.revolved.layers, first)
    return Part(halves=(tooth, body))


def _dissect_layers(cells: Array, layer_count: int, first: int) -> Part:
    """Each part is cut across its section or between its layers, whichever cuts fewer nodes."""
    in_section = len(cells) // layer_count
    section = cells[:in_section] if layer_count == 1 else cells[:in_section, ::3]

    def part(region: _Region, layers: range) -> Part:
        if len(region.numbers) * len(layers) <= LEAF_CELLS:
            return Part(cells=(first + region.numbers + in_section * np.array(layers)[:, None]).ravel())
        node_layers = 2 * len(layers) + 1
        if len(layers) == 1 or (len(region.numbers) > 1 and region.cut_count * node_layers < region.node_count):
            return Part(halves=tuple(part(half, layers) for half in region.halves))
        middle = len(layers) // 2
        return Part(halves=(part(region, layers[:middle]), part(region, layers[middle:])))

    return part(_Region(np.arange(in_section), section), range(layer_count))
