"""In which order the unknowns are eliminated, and which of them meet in each dense front."""

from dataclasses import dataclass

import numpy as np
from scipy.sparse import csr_array

from ....geometry.numerics import Array
from ..indexing import extents
from .dissection import Part


@dataclass(frozen=True)
class Front:
    """The unknowns that one part of the mesh shares between its halves, and those round it. All go by their rank."""

    pivots: slice  # eliminated here
    border: Array  # ascending
    part: Part
    halves: tuple["Front", ...]
    depth: int

    @property
    def pivot_count(self) -> int:
        return int(self.pivots.stop - self.pivots.start)

    @property
    def size(self) -> int:
        return self.pivot_count + len(self.border)

    def places_of(self, ranks: Array) -> Array:
        """In the pivots followed by the border."""
        in_border = self.pivot_count + np.searchsorted(self.border, ranks)
        return np.where(ranks < self.pivots.stop, ranks - self.pivots.start, in_border)


@dataclass(frozen=True)
class _Node:
    part: Part
    depth: int
    halves: list[int]
    first: int  # the nodes from this one on lie below it


def _flattened(whole: Part) -> list[_Node]:
    """Each part after its halves."""
    nodes: list[_Node] = []

    def visit(part: Part, depth: int) -> int:
        first = len(nodes)
        halves = [visit(half, depth + 1) for half in part.halves]
        nodes.append(_Node(part, depth, halves, first))
        return len(nodes) - 1

    visit(whole, 0)
    return nodes


def _homes(nodes: list[_Node], first: Array, last: Array) -> Array:
    """The smallest part that holds both of these."""
    parents = np.arange(len(nodes))
    for number, node in enumerate(nodes):
        parents[node.halves] = number
    starts = np.array([node.first for node in nodes])
    homes = last.copy()
    while len(too_small := np.flatnonzero(starts[homes] > first)):
        homes[too_small] = parents[homes[too_small]]
    return homes


class Elimination:
    """The `kept` unknowns, and then one more for each probe, come last and are never eliminated.

    `cell_unknowns` gives a held direction the number after the last.
    """

    def __init__(self, whole: Part, cell_unknowns: Array, kept: Array, probes: csr_array) -> None:
        nodes = _flattened(whole)
        probe_count = probes.shape[0]
        count = probes.shape[1]
        leaves = np.empty(len(cell_unknowns), dtype=int)
        for number, node in enumerate(nodes):
            leaves[node.part.cells] = number
        met = extents(cell_unknowns.ravel(), np.repeat(leaves, cell_unknowns.shape[1]), count + 1)
        first = met.first[:count]  # of the leaves in which each unknown is met
        last = met.last[:count]
        homes = _homes(nodes, first, last)
        entries = probes.tocoo()
        probed = extents(entries.row, homes[entries.col], probe_count)
        homes[kept] = len(nodes)
        homes = np.append(homes, np.full(probe_count, len(nodes) + 1))

        # Neighbours stay together, so that a half's unknowns lie in few runs within the whole's.
        order = np.lexsort((np.append(last, probed.last), np.append(first, probed.first), homes))
        self.ranks = np.argsort(order)  # of the unknowns, then the probes
        self.cell_ranks = np.append(self.ranks[:count], len(order))[cell_unknowns]
        ranked = (self.ranks[entries.col], self.ranks[count + entries.row])
        self.probe_entries = csr_array((entries.data, ranked), shape=(len(order), len(order)))
        starts = np.searchsorted(homes[order], np.arange(len(nodes) + 1)).tolist()
        self.fronts: list[Front] = []
        for number, node in enumerate(nodes):
            self.fronts.append(self._front(node, slice(starts[number], starts[number + 1])))

    def _front(self, node: _Node, pivots: slice) -> Front:
        halves = tuple(self.fronts[half] for half in node.halves)
        entries = self.probe_entries
        probes = entries.indices[entries.indptr[pivots.start] : entries.indptr[pivots.stop]]
        met = np.zeros(len(self.ranks) + 1, dtype=bool)
        for ranks in (self.cell_ranks[node.part.cells], probes, *(half.border for half in halves)):
            met[ranks] = True
        if not node.depth:
            met[:] = True
        border = pivots.stop + np.flatnonzero(met[pivots.stop : -1])
        return Front(pivots, border, node.part, halves, node.depth)
