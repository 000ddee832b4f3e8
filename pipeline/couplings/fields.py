"""The pressure on one coupling tooth: as FE's cells have it, or solved again on a finer grid.

A ring's layers must cover every place that a patch visits, so each patch spans only a few of them. FE then gives the
force and its spread over the depth well, but not the peak. On half-spaces that follows from the flanks' curvature.
"""

from dataclasses import dataclass, replace

import numpy as np
from numpy.polynomial.chebyshev import chebvander

from ...geometry.coupling import Coupling
from ...geometry.modifications import Modifications
from ...geometry.numerics import Array, arc_lengths, to_polar
from ...meshing.model import Model
from ...solvers.fem.half_space import solve_half_space
from ...solvers.fem.pressure import cell_bounds
from ...solvers.fem.solution import FlankContact
from ...solvers.fem.surfaces import Grid
from ..teeth.relief import gaps_between

FINE_GRID = 32, 22  # cells over the depth, and along the face
SPARE_CELLS = 4  # of FE's, that a patch needs beyond one for each moment taken from them
HIGHEST_DEGREE = 2  # of those moments over the depth
WIDE = 5  # cells in a row, from which the moments along the face are taken too, and with them the tooth's bending
_POINTS, _WEIGHTS = np.polynomial.legendre.leggauss(3)


@dataclass(frozen=True)
class Field:
    """Arrays are (row, column)."""

    points: Array  # in the hub's sector
    radii: Array  # in the sleeve
    pressure: Array
    lengths: Array  # of the cells along the profile; zero where the flanks do not face each other
    widths: Array  # of the columns
    line_loads: Array  # in each column
    mirrored: bool

    @property
    def z(self) -> Array:
        return self.points[0, :, 2]

    def along_face(self, radius: float) -> Array:
        columns = zip(self.radii.T, self.pressure.T, strict=True)
        return np.array([np.interp(radius, radii, pressures) for radii, pressures in columns])


def _radii(model: Model, contact: FlankContact, points: Array) -> Array:
    return to_polar(model.poses[0].then(model.bodies[0], contact.pair.teeth[0]).apply(points))[0]


def solved_field(model: Model, contact: FlankContact) -> Field:
    lengths = contact.areas / contact.widths
    return Field(
        contact.points,
        _radii(model, contact, contact.points),
        contact.pressure,
        lengths,
        contact.widths,
        line_loads=np.sum(contact.pressure * lengths, axis=0),
        mirrored=model.symmetry == "mid_face",
    )


def _span(bounds: Array, loaded: Array, spare: int) -> tuple[float, float]:
    """Of the loaded cells, and so many more on either side."""
    first, last = np.flatnonzero(loaded)[[0, -1]]
    return float(bounds[max(first - spare, 0)]), float(bounds[min(last + 1 + spare, len(loaded))])


class _Refinement:
    """Places are s, along the profile, and z."""

    def __init__(self, coupling: Coupling, model: Model, contact: FlankContact) -> None:
        self._coupling, self._model, self._contact = coupling, model, contact
        self._mirrored = model.symmetry == "mid_face"
        profile = contact.points[:, contact.forces.sum(axis=0).argmax()]
        self._s, self._z = arc_lengths(profile), contact.points[0, :, 2]
        sleeve = coupling.sleeve
        overlap = [sleeve.form.flank_tip_radius, sleeve.mid_profile.form_radius]
        self._s_bounds = np.clip(cell_bounds(self._s), *np.interp(overlap, _radii(model, contact, profile), self._s))
        self._z_bounds = cell_bounds(self._z)
        self._rows, self._columns = contact.forces.sum(axis=1) > 0, contact.forces.sum(axis=0) > 0
        self._s_span = _span(self._s_bounds, self._rows, 1)
        low, high = _span(self._z_bounds, self._columns, 1)
        self._z_span = (-high if self._mirrored else low), high

    def _scaled(self, s: Array, z: Array) -> tuple[Array, ...]:
        """From -1 to 1 over the fine grid."""
        spans = self._s_span, self._z_span
        return np.broadcast_arrays(
            *((2 * at - sum(span)) / np.ptp(span) for at, span in zip((s, z), spans, strict=True))
        )

    def _shapes(self, s: Array, z: Array) -> Array:
        """Those in which FE's pressure is taken as it is."""
        x, y = self._scaled(s, z)
        degree = int(np.clip(self._rows.sum() - SPARE_CELLS, 1, HIGHEST_DEGREE))
        shapes = list(np.moveaxis(chebvander(x, degree), -1, 0))
        if np.count_nonzero(self._contact.forces, axis=1).max() * (2 if self._mirrored else 1) >= WIDE:
            shapes += [y**2] if self._mirrored else [y, x * y, y**2]
        return np.array(shapes)

    def _moments(self) -> Array:
        s, z = (
            (bounds[1:, None] + bounds[:-1, None] + np.diff(bounds)[:, None] * _POINTS) / 2
            for bounds in (self._s_bounds, self._z_bounds)
        )
        means = np.einsum("nrpcq,p,q->nrc", self._shapes(s[:, :, None, None], z), _WEIGHTS, _WEIGHTS) / 4
        return np.asarray(np.sum(means * self._contact.forces, axis=(1, 2)) / self._model.share)

    def _gaps(self, s: Array, z: Array, points: Array) -> Array:
        """The modifications are exact. The rest of the gap is smooth, and is fitted to that at the nodes nearby."""
        contact, teeth = self._contact, self._coupling.teeth
        bare = replace(teeth[0], modifications=Modifications()), replace(teeth[1], modifications=Modifications())
        modifications = gaps_between(self._model, bare, teeth)

        def cubics(x: Array, y: Array) -> Array:
            y = y**2 if self._mirrored else y
            return np.stack([x**i * y**j for i in range(4) for j in range(4 - i)], axis=-1)

        assert contact.gaps is not None
        spacing = np.gradient(self._z)
        near = np.abs(self._z - np.clip(self._z, *self._z_span)) <= 2 * spacing
        near = near & np.isfinite(contact.gaps)
        smooth = contact.gaps[near] - modifications(contact.pair, contact.points[near])
        fit = np.linalg.lstsq(cubics(*self._scaled(self._s[:, None], self._z))[near], smooth)[0]
        return np.asarray(
            cubics(*self._scaled(s, z)) @ fit + modifications(contact.pair, points.reshape(-1, 3)).reshape(FINE_GRID)
        )

    def field(self, modulus: float) -> Field:
        contact = self._contact
        bounds = [
            np.linspace(*span, count + 1) for span, count in zip((self._s_span, self._z_span), FINE_GRID, strict=True)
        ]
        s, z = np.meshgrid(*((each[1:] + each[:-1]) / 2 for each in bounds), indexing="ij")
        meshed_z = np.abs(z) if self._mirrored else z
        places = [
            np.interp(at, nodes, np.arange(len(nodes)) / 2).ravel() for at, nodes in ((s, self._s), (meshed_z, self._z))
        ]
        points = Grid(contact.points).sample(np.column_stack(places)).points.reshape(*FINE_GRID, 3)
        points[..., 2] = z
        cell = float(np.diff(bounds[0])[0]), float(np.diff(bounds[1])[0])
        start = (
            contact.forces[np.searchsorted(self._s_bounds, s) - 1, np.searchsorted(self._z_bounds, meshed_z) - 1] > 0
        )
        pressure = solve_half_space(self._gaps(s, z, points), cell, modulus, self._shapes(s, z), self._moments(), start)
        return Field(
            points,
            _radii(self._model, contact, points),
            pressure,
            lengths=np.full(FINE_GRID, cell[0]),
            widths=np.full(FINE_GRID[1], cell[1]),
            line_loads=pressure.sum(axis=0) * cell[0],
            mirrored=False,
        )


def refined_field(coupling: Coupling, model: Model, contact: FlankContact, modulus: float) -> Field:
    """For a patch that lies clear of the face ends."""
    return _Refinement(coupling, model, contact).field(modulus)
