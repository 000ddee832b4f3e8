"""Nested dissection of a mesh. It is a section times layers, so only the section's cells need a search."""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
from scipy.sparse import csr_array, diags_array
from scipy.sparse.linalg import eigsh

from ...geometry.numerics import Array
from ...meshing.mesh import Mesh

LEAF_CELLS = 12  # smaller parts save less work than their calls cost
MOST_DENSE = 250  # cells, for a dense eigenvector
LEAST_SHARE = 0.25  # of the cells, in the smaller half


@dataclass(frozen=True)
class Part:
    """Of a mesh: a few cells, or two halves."""

    cells: Array = field(default_factory=lambda: np.zeros(0, dtype=int))
    halves: tuple["Part", ...] = ()


class _Patch:
    """Some cells of the section."""

    def __init__(self, numbers: Array, nodes: Array) -> None:
        self.numbers = numbers
        used = np.unique(nodes)
        self.node_count = len(used)
        self._nodes: Array = np.searchsorted(used, nodes)

    def _along_length(self) -> Array:
        """The cells in the order of their graph's slowest mode (Fiedler)."""
        count = len(self.numbers)
        if count <= 2:
            return np.arange(count)
        if count <= MOST_DENSE:
            holds = np.zeros((count, self.node_count))
            holds[np.arange(count)[:, None], self._nodes] = 1
            shared = holds @ holds.T
            return np.argsort(np.linalg.eigh(np.diag(shared.sum(axis=1)) - shared)[1][:, 1].round(9), kind="stable")
        starts = self._nodes.shape[1] * np.arange(count + 1)
        sparse = csr_array((np.ones(self._nodes.size), self._nodes.ravel(), starts))
        graph = sparse @ sparse.T
        values, modes = eigsh(diags_array(graph.sum(axis=1)) - graph, 2, sigma=-1e-3, v0=np.cos(np.arange(count)))
        return np.argsort(modes[:, values.argmax()].round(9), kind="stable")

    @cached_property
    def halves(self) -> tuple["_Patch", "_Patch"]:
        """Parted where few nodes are cut for the cells on either side."""
        order = self._along_length()
        count, nodes = len(order), self._nodes[order]
        first, last = np.full(self.node_count, count), np.zeros(self.node_count, dtype=int)
        places = np.repeat(np.arange(count), nodes.shape[1])
        np.minimum.at(first, nodes.ravel(), places)
        np.maximum.at(last, nodes.ravel(), places)
        cut = np.cumsum(np.bincount(first, minlength=count) - np.bincount(last, minlength=count))[:-1]
        before = np.arange(1, count)
        smaller = np.minimum(before, count - before)
        cost = np.where(smaller >= int(LEAST_SHARE * count), cut / (before * (count - before)), np.inf)
        split = int(cost.argmin()) + 1
        return _Patch(self.numbers[order[:split]], nodes[:split]), _Patch(self.numbers[order[split:]], nodes[split:])

    @property
    def cut_count(self) -> int:
        return sum(half.node_count for half in self.halves) - self.node_count


def dissect(mesh: Mesh) -> Part:
    teeth = _dissect_layers(mesh.swept_cells, mesh.layers, first=0)
    if mesh.revolved is None:
        return teeth
    first = len(mesh.swept_cells)
    return Part(halves=(teeth, _dissect_layers(mesh.cells[first:], mesh.revolved.layers, first)))


def _dissect_layers(cells: Array, layer_count: int, first: int) -> Part:
    in_section = len(cells) // layer_count
    section = cells[:in_section] if layer_count == 1 else cells[:in_section, ::3]

    def part(patch: _Patch, layers: range) -> Part:
        if len(patch.numbers) * len(layers) <= LEAF_CELLS:
            return Part(cells=(first + patch.numbers + in_section * np.array(layers)[:, None]).ravel())
        node_layers = 2 * len(layers) + 1
        if len(layers) == 1 or (len(patch.numbers) > 1 and patch.cut_count * node_layers < patch.node_count):
            return Part(halves=tuple(part(half, layers) for half in patch.halves))
        middle = len(layers) // 2
        return Part(halves=(part(patch, layers[:middle]), part(patch, layers[middle:])))

    return part(_Patch(np.arange(in_section), section), range(layer_count))
