"""Multifrontal Cholesky (Duff and Reid, 1983), straight from the cells' matrices and with dense LAPACK for the work.

Each part of the mesh is condensed to its border. Loads enter through the probes alone, so a part need only store how
its inner unknowns follow that border.
"""

from collections.abc import Callable
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import DTypeLike
from scipy.sparse import csr_array

from ....geometry.errors import NoSolutionError
from ....geometry.numerics import Array
from ..indexing import consecutive
from . import lapack
from .dissection import dissect
from .elimination import Elimination, Front
from .stiffness import Stiffness

TRANSPOSED_ROWS = 1024  # at a time, which stay in the cache
ADDING_COST = 60  # of a front's sums, in pivots
LONG_RUN = 60  # unknowns; a block with shorter sides is not worth a call of its own

Advance = Callable[[float], None]  # is told the share of the work done


class Precision(NamedTuple):
    worked: DTypeLike  # which the condensed matrix has
    stored: DTypeLike  # of the followers, which give the displacements


DOUBLE = Precision(np.float64, np.float64)
MIXED = Precision(np.float64, np.float32)
SINGLE = Precision(np.float32, np.float32)


class _Addend:
    """A half's condensed matrix, and where its rows and columns lie in the whole's front."""

    def __init__(self, matrix: Array, places: Array, pivot_count: int) -> None:
        self._matrix = matrix
        self._places = places
        self._pivot_count = pivot_count
        self._split = int(np.searchsorted(places, pivot_count))
        # Runs of neighbouring places are added as blocks.
        starts = np.flatnonzero((places[1:] - places[:-1] != 1) | (places[1:] == pivot_count)) + 1
        self._runs = list(pairwise([0, *starts.tolist(), len(places)])) if len(places) else []

    def add_to_pivots(self, rows: Array) -> None:
        self._add(rows, 0, self._split, self._places)

    def add_to_border(self, matrix: Array) -> None:
        self._add(matrix, self._split, len(self._places), self._places - self._pivot_count)

    def _add(self, target: Array, first: int, end: int, places: Array) -> None:
        """The upper triangle's part of these rows."""
        runs = [
            (slice(start, stop), slice(places[start], places[start] + stop - start))
            for start, stop in self._runs
            if stop > first
        ]
        if len(places) < LONG_RUN * len(self._runs):
            for own, there in runs:
                rows = slice(first, min(own.stop, end))
                target[places[rows], there] += self._matrix[rows, own]
            return
        for number, (rows, rows_there) in enumerate(runs):
            for own, there in runs[number:] if rows.start < end else ():
                block = target[rows_there, there]
                np.add(block, self._matrix[rows, own], out=block)


class _Stacks:
    """Condensed matrices that wait for their other half. Fresh memory for each would cost more than the sums."""

    def __init__(self, fronts: list[Front], precision: DTypeLike) -> None:
        self._tops = [0, 0]  # a part and its halves lie on different stacks
        heights = [0, 0]
        for front in fronts:
            heights[front.depth % 2] = max(heights[front.depth % 2], self._advance(front).stop)
        self._tops = [0, 0]
        self._stacks = [np.zeros(height, precision) for height in heights]
        self._waiting: list[Array] = []

    def _advance(self, front: Front) -> slice:
        own = front.depth % 2
        other = 1 - own
        start = self._tops[own]
        self._tops[own] += len(front.border) ** 2
        self._tops[other] -= sum(len(half.border) ** 2 for half in front.halves)
        return slice(start, self._tops[own])

    def take_halves(self, front: Front) -> list[Array]:
        return [self._waiting.pop() for _ in front.halves][::-1]

    def room_for(self, front: Front) -> Array:
        size = len(front.border)
        self._waiting.append(self._stacks[front.depth % 2][self._advance(front)].reshape(size, size))
        return self._waiting[-1]


class FrontalFactor:
    def __init__(
        self, stiffness: Stiffness, kept: Array, probes: csr_array, precision: Precision, advance: Advance
    ) -> None:
        self._precision = precision
        self._count = stiffness.count
        self._stiffness = stiffness
        self._probes = probes
        plan = Elimination(dissect(stiffness.mesh), stiffness.cell_unknowns, kept, probes)
        self._plan = plan
        self._inverse_factors: list[Array] = []  # of the pivots, where the displacements must be refined
        self._outer = plan.ranks[np.append(kept, self._count + np.arange(probes.shape[0]))]
        sizes = [front.pivot_count * len(front.border) for front in plan.fronts]
        store = np.empty(sum(sizes), precision.stored)
        self._followers = [
            store[part].reshape(front.pivot_count, len(front.border))
            for front, part in zip(plan.fronts, consecutive(sizes), strict=True)
        ]
        upper = self._condense(advance)
        root = plan.fronts[-1]
        entries = plan.probe_entries[root.pivots.stop :, root.pivots.stop :].tocoo()  # of probes on kept unknowns
        upper[entries.row, entries.col] += entries.data
        lapack.mirror(upper)
        places = self._outer - root.pivots.stop
        self.condensed = upper.take(places, axis=0).take(places, axis=1).astype(float, copy=False)

    def _condense(self, advance: Advance) -> Array:
        """Returns the upper triangle of the last front."""
        fronts = self._plan.fronts
        precision = self._precision.worked
        stacks = _Stacks(fronts, precision)
        scratch = np.empty(max(front.pivot_count * front.size for front in fronts), precision)
        work = np.cumsum([(front.pivot_count + ADDING_COST) * front.size**2 for front in fronts])
        for front, followers, done in zip(fronts, self._followers, work / work[-1], strict=True):
            count = front.pivot_count
            addends = [
                _Addend(matrix, front.places_of(half.border), count)
                for matrix, half in zip(stacks.take_halves(front), front.halves, strict=True)
            ]
            if addends:
                rows = scratch[: count * front.size].reshape(count, front.size)
                rows.fill(0)
            else:
                assembled = self._assembled(front)
                rows = assembled[:count]
            for addend in addends:
                addend.add_to_pivots(rows)
            self._add_probes(front, rows)

            condensed = stacks.room_for(front)
            _eliminate(rows[:, :count], rows[:, count:], condensed)
            followers[:] = rows[:, count:]
            if precision == np.float32:
                self._inverse_factors.append(np.triu(rows[:, :count]))
            for addend in addends:
                addend.add_to_border(condensed)
            if not addends:
                condensed += assembled[count:, count:]
            advance(done)
        return condensed

    def _assembled(self, front: Front) -> Array:
        """Held directions fall in a last row and column, which are dropped."""
        size = front.size + 1
        places = front.places_of(self._plan.cell_ranks[front.part.cells])
        slots = size * places[:, :, None] + places[:, None]
        sums = np.bincount(slots.ravel(), self._stiffness.of_cells(front.part.cells).ravel(), size**2)
        return sums.reshape(size, size)[:-1, :-1].astype(self._precision.worked, copy=False)

    def _add_probes(self, front: Front, rows: Array) -> None:
        entries = self._plan.probe_entries
        starts = entries.indptr[front.pivots.start : front.pivots.stop + 1]
        if starts[-1] > starts[0]:
            own = slice(starts[0], starts[-1])
            pivots = np.repeat(np.arange(front.pivot_count), np.diff(starts))
            rows[pivots, front.places_of(entries.indices[own])] += entries.data[own]

    def extend(self, outer: Array) -> Array:
        solved = self._followed(outer)
        return solved + self._correction(outer, solved) if self._inverse_factors else solved

    def round_off(self, loads: Array) -> float:
        """The relative error of the compliance between the probes, under these loads on them."""
        outer = np.append(np.zeros(len(self._outer) - len(loads)), -loads)[None]
        condensed_work = -outer[0] @ self.condensed @ outer[0]
        refined_work = loads @ self._probes @ self.extend(outer)[0]
        return float(abs(condensed_work / refined_work - 1))

    def _correction(self, outer: Array, solved: Array) -> Array:
        """One step of iterative refinement, which doubles the digits."""
        plan = self._plan
        ranks = plan.ranks[: self._count]
        loads = -outer[:, len(self._outer) - self._probes.shape[0] :] @ self._probes
        values = np.zeros((len(plan.ranks), len(outer)), self._precision.stored)
        values[ranks] = (loads - [self._stiffness.times(each) for each in solved]).T
        for front, followers, factor in zip(plan.fronts, self._followers, self._inverse_factors, strict=True):
            own = values[front.pivots]
            values[front.border] += followers.T @ own
            own[:] = factor @ (factor.T @ own)
        values[self._outer] = 0
        for front, followers in zip(plan.fronts[::-1], self._followers[::-1], strict=True):
            values[front.pivots] += followers @ values.take(front.border, axis=0)
        return values[ranks].T

    def _followed(self, outer: Array) -> Array:
        values = np.empty((len(self._plan.ranks), len(outer)), self._precision.stored)
        values[self._outer] = outer.T
        for front, followers in zip(self._plan.fronts[::-1], self._followers[::-1], strict=True):
            np.matmul(followers, values.take(front.border, axis=0), out=values[front.pivots])
        solved = np.empty((len(outer), self._count))
        for start in range(0, self._count, TRANSPOSED_ROWS):
            rows = slice(start, min(start + TRANSPOSED_ROWS, self._count))
            solved[:, rows] = values.take(self._plan.ranks[rows], axis=0).T
        return solved


def _eliminate(square: Array, coupling: Array, condensed: Array) -> None:
    """With A the square and C the coupling: `condensed` becomes -CᵀA⁻¹C, and the coupling -A⁻¹C."""
    if not len(square):
        condensed.fill(0)
        return
    if not lapack.inverse_factor(square):
        raise NoSolutionError(lapack.NOT_HELD)
    if coupling.size:
        lapack.multiply(square, coupling, transposed=True)
        lapack.negative_square(coupling, condensed)
        lapack.multiply(square, coupling, sign=-1.0)
