"""The pressure on one tooth of a ring, solved again on a finer grid.

A ring's layers must cover every place that a patch visits, so each patch spans only a few of them. FE then gives the
force and its spread over the depth well, but not the peak. On half-spaces that follows from the flanks' curvature.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numpy.polynomial.chebyshev import chebvander
from scipy.ndimage import binary_dilation

from ....geometry.coupling import Coupling
from ....geometry.errors import NoSolutionError
from ....geometry.numerics import Array
from ....meshing.model import Model
from ..contact.field import FlankField
from ..contact.half_space import solve_half_space
from ..contact.load_case import relief_between
from ..resources import few_threads
from ..surfaces import Grid, cell_bounds
from .overlap import GAUSS_WEIGHTS, SPARE_CELLS, Overlap, gauss_places, sound_moments

FINE_GRID = 32, 22  # cells over the depth, and along the face
HIGHEST_DEGREE = 2  # of the moments over the depth that are taken from FE
WIDE = 5  # cells in a row, from which the moments along the face are taken too, and with them the tooth's bending
FITTED_BEYOND = 2  # node spacings past the grid, up to which the gaps at the nodes are fitted


class _Span(NamedTuple):
    """Of the fine grid, in one direction."""

    low: float
    high: float
    cells: int

    @classmethod
    def around(cls, bounds: Array, loaded: Array, cells: int) -> "_Span":
        """The loaded cells and the next on either side, along the first axis."""
        around = binary_dilation(loaded, np.ones((3, *[1] * (loaded.ndim - 1))))
        return cls(float(bounds[:-1][around].min()), float(bounds[1:][around].max()), cells)

    @property
    def cell(self) -> float:
        return (self.high - self.low) / self.cells

    @property
    def centres(self) -> Array:
        return self.low + self.cell * (np.arange(self.cells) + 0.5)

    def scaled(self, places: Array) -> Array:
        """From -1 to 1."""
        return (2 * places - self.low - self.high) / (self.high - self.low)


class _Refinement:
    """Places are z, and s along the profile.

    Off mid-face the flanks' edges cross the hub's rows askew, so s runs from edge to edge in each column.
    """

    def __init__(self, coupling: Coupling, model: Model, field: FlankField, radii: Array) -> None:
        self._field = field
        self._modifications = relief_between(model, coupling.plain.teeth, coupling.teeth)
        self._loaded = field.forces > 0
        overlap = Overlap(coupling, radii)
        depths = np.maximum(overlap.limits[1] - overlap.limits[0], 1e-9)
        self._depth = float(np.average(depths, weights=field.column_forces))
        self._s = (overlap.places - overlap.limits[0]) * self._depth / depths
        self._s_bounds = np.clip(cell_bounds(self._s), 0, self._depth)
        self._s_span = _Span.around(self._s_bounds, self._loaded, FINE_GRID[0])
        self._z_span = _Span.around(cell_bounds(field.z), field.column_forces > 0, FINE_GRID[1])

    def _shapes(self, s: Array, z: Array, degree: int) -> Array:
        """Those in which FE's pressure is taken as it is."""
        x, y = np.broadcast_arrays(self._s_span.scaled(s), self._z_span.scaled(z))
        shapes = list(np.moveaxis(chebvander(x, degree), -1, 0))
        if self._loaded.sum(axis=1).max() >= WIDE:
            shapes += [y, x * y, y**2]
        return np.array(shapes)

    def _moments(self, degree: int) -> Array:
        s = gauss_places(self._s_bounds)[self._loaded]
        z = gauss_places(cell_bounds(self._field.z))[np.nonzero(self._loaded)[1]]
        means = self._shapes(s[..., None], z[:, None], degree) @ GAUSS_WEIGHTS @ GAUSS_WEIGHTS / 4
        return np.asarray(means @ self._field.forces[self._loaded])

    def _cubics(self, s: Array, z: Array) -> Array:
        x = self._s_span.scaled(s)
        y = self._z_span.scaled(z)
        return np.stack([x**i * y**j for i in range(4) for j in range(4 - i)], axis=-1)

    def _gaps(self, points: Array) -> Array:
        """The modifications are exact. The rest of the gap is smooth, and is fitted to that at the nodes nearby."""
        field = self._field
        assert field.gaps is not None
        off_the_grid = np.abs(field.z - np.clip(field.z, self._z_span.low, self._z_span.high))
        near = (off_the_grid <= FITTED_BEYOND * np.gradient(field.z)) & np.isfinite(field.gaps)
        smooth = field.gaps[near] - self._modifications(field.pair, field.points[near])
        fit = np.linalg.lstsq(self._cubics(self._s, field.z)[near], smooth)[0]
        modifications = self._modifications(field.pair, points.reshape(-1, 3)).reshape(FINE_GRID)
        return np.asarray(self._cubics(self._s_span.centres[:, None], self._z_span.centres) @ fit + modifications)

    def _spills(self, pressure: Array) -> bool:
        """Whether the pressure rises towards a border of the grid that is no edge of a flank."""
        profile = pressure.sum(axis=1)
        inwards = self._s_span.low > 0 and profile[0] > profile[1]
        outwards = self._s_span.high < self._depth and profile[-1] > profile[-2]
        return bool(inwards or outwards)

    def _among_nodes(self) -> Array:
        """(cell, 2): the row and the column of FE's nodes at which each fine cell lies, in fractions."""
        z = self._field.z
        columns = np.interp(self._z_span.centres, z, np.arange(len(z)))
        before = np.minimum(columns.astype(int), len(z) - 2)
        of_nodes = self._s[:, before] + (columns - before) * (self._s[:, before + 1] - self._s[:, before])
        rows = np.transpose([np.interp(self._s_span.centres, nodes, np.arange(len(nodes))) for nodes in of_nodes.T])
        return np.stack(np.broadcast_arrays(rows, columns), axis=-1).reshape(-1, 2)

    def solve(self, modulus: float) -> FlankField | None:
        among_nodes = self._among_nodes()
        points = Grid(self._field.points).sample(among_nodes / 2).points.reshape(*FINE_GRID, 3)
        points[..., 2] = self._z_span.centres
        gaps = self._gaps(points)
        cell = (self._s_span.cell, self._z_span.cell)
        start = self._loaded[*np.rint(among_nodes).astype(int).T]
        # These moments are sums over all the columns, so one more is tried than a single section would give.
        highest = int(np.clip(sound_moments(self._loaded.sum(axis=0).max()), 1, HIGHEST_DEGREE))
        for degree in range(highest, 0, -1):
            shapes = self._shapes(self._s_span.centres[:, None], self._z_span.centres, degree)
            try:
                pressure = solve_half_space(gaps, cell, modulus, shapes, self._moments(degree), start)
            except NoSolutionError:
                continue
            if not self._spills(pressure):
                areas = np.full(FINE_GRID, cell[0] * cell[1])
                widths = np.full(FINE_GRID[1], cell[1])
                return replace(
                    self._field,
                    points=points,
                    pressure=pressure,
                    areas=areas,
                    forces=pressure * areas,
                    widths=widths,
                    gaps=gaps,
                    edges=(),
                )
        return None


def on_fine_grid(
    coupling: Coupling, model: Model, field: FlankField, radii: Array, modulus: float
) -> FlankField | None:
    """For a patch that lies clear of the face ends. None if no such pressure has the moments of FE's."""
    if field.edges and np.count_nonzero(field.forces, axis=0).max() <= SPARE_CELLS:
        return None  # a narrow band along an edge, all of whose pressure is that edge's
    with few_threads():
        return _Refinement(coupling, model, field, radii).solve(modulus)
