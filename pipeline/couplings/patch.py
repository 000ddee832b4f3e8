"""The contact patch of one coupling tooth, read off in the sleeve's coordinates."""

import math
from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ...geometry.coupling import Coupling
from ...geometry.numerics import Array, to_polar
from ...meshing.model import Model
from ...solvers.fem.edges import bounds_from, strip_integral, strip_loads
from ...solvers.fem.pressure import GridPeak, cell_bounds, peak_within, ridge_peak
from ...solvers.fem.solution import Edge, FlankContact
from ..teeth.figures import Trace
from ..teeth.peaks import EDGE_STRIP, Peaks, Spot
from ..teeth.summary import LEAST_LOADED_NODES, loaded_length, trace
from .sections import SINGULAR_SHARE, section_peaks

END_MARGIN = 0.5  # modules from a face end, which `pressure` leaves out
ELLIPSE = 4 / math.pi  # the peak over the mean of a pressure that falls to zero at both edges


class OnPitchCircle(NamedTuple):
    pressure: float
    column: int  # of the flank's grid


def _bell_weights(bounds: Array) -> Array:
    """Each cell's share of a raised cosine of unit width about zero. The cells' bounds run along the second axis."""
    x = np.clip(bounds, -0.5, 0.5)
    return np.diff(x + np.sin(2 * np.pi * x) / (2 * np.pi), axis=1)


class Patch:
    """Heights run from 0 at the inner edge of the flanks' overlap to 1 at the outer."""

    def __init__(self, coupling: Coupling, model: Model, contact: FlankContact, modulus: float) -> None:
        """`modulus` is E*."""
        self.coupling = coupling
        self.contact = contact
        self._modulus = modulus
        self._strip = EDGE_STRIP * coupling.working_depth * coupling.pitch_radius / coupling.hub.form.base_radius
        self.mirrored = model.symmetry == "mid_face"
        placed = model.poses[0].then(model.bodies[0], contact.pair.teeth[0]).apply(contact.points)
        self.radii = to_polar(placed)[0]
        self.z = contact.points[0, :, 2]
        self.forces = contact.pressure * contact.areas
        # The overlap differs along the face, since the hub's profile sinks.
        self._inner = np.maximum(self.radii[0], coupling.sleeve.form.flank_tip_radius)
        outer = np.minimum(self.radii[-1], coupling.sleeve.mid_profile.form_radius)
        self._depth = np.maximum(outer - self._inner, 1e-9)
        self._heights = (self.radii - self._inner) / self._depth

    @cached_property
    def _bounds(self) -> Array:
        """The heights between the cells, (row + 1, column)."""
        return cell_bounds(self._heights)

    def _mean_between(self, low: float, high: float) -> Array:
        """Mean pressure between two heights in each column, from forces, which are sound in an edge cell too."""
        # An edge cell may reach past the overlap; its force belongs to the strip at that edge.
        start = low if low > 0 else -np.inf
        end = high if high < 1 else np.inf
        force_below = np.pad(np.cumsum(self.forces, axis=0), ((1, 0), (0, 0)))
        columns = zip(self._bounds.T, force_below.T, strict=True)
        force = np.array([np.ptp(np.interp([start, end], bounds, below)) for bounds, below in columns])
        slant = self.coupling.pitch_radius / self.coupling.hub.form.base_radius
        widths = np.diff(cell_bounds(self.z))
        return force / ((high - low) * self._depth * slant * widths)

    def _along_face(self, radius: float) -> Array:
        columns = zip(self.radii.T, self.contact.pressure.T, strict=True)
        return np.array([np.interp(radius, radii, pressures) for radii, pressures in columns])

    def _greatest_along_face(self, values: Array) -> GridPeak:
        half_face = self.coupling.contact_width / 2
        inside = np.abs(self.z) <= half_face - min(END_MARGIN * self.coupling.hub.form.module, half_face / 4)
        if not values[inside].any():  # all of the load is at a face end
            inside[:] = True
        return peak_within(replace(self.contact, points=self.contact.points[:1], pressure=values[None]), inside[None])

    @cached_property
    def on_pitch_circle(self) -> OnPitchCircle:
        """The greatest there. A tilted tooth bears to one side of that circle, and may leave it unloaded."""
        peak = self._greatest_along_face(self._along_face(self.coupling.pitch_radius))
        return OnPitchCircle(peak.pressure, peak.column if peak.pressure else int(self.forces.sum(axis=0).argmax()))

    @cached_property
    def mean_over_depth(self) -> float:
        """In the section where it is greatest. This is what the handbook's formula estimates."""
        return self._greatest_along_face(self._mean_between(0, 1)).pressure

    def _smoothed(self, values: Array) -> Array:
        """Over a module of the face. Where an edge crosses the cells askew, single columns scatter by a quarter."""
        weights = _bell_weights((cell_bounds(self.z) - self.z[:, None]) / self.coupling.hub.form.module)
        return np.asarray(values @ weights.T / weights.sum(axis=1))

    def _clear_of_edges(self) -> Array:
        """The nodes whose pressure does not belong to the infinite one at an edge."""
        contact = self.contact
        lengths = contact.areas / contact.widths * (contact.forces > 0)
        clear = np.ones(lengths.shape, dtype=bool)
        for edge, way, _ in contact.edges:
            loaded = contact.widths * contact.forces.any(axis=0) if edge.side == "end" else lengths
            margin = np.minimum(self._strip, SINGULAR_SHARE * loaded.sum(axis=0))
            clear &= (bounds_from(loaded, way)[:-1] >= margin)[::-way]
        return clear

    def _edge_loads(self) -> dict[Edge, float]:
        contact = self.contact
        loads: dict[Edge, float] = {}
        for edge, way, forces in contact.edges:
            if edge.side == "end":
                line_load = strip_integral(self._greatest_in_sections(), contact.widths, way, self._strip)
            else:
                line_load = self._smoothed(strip_loads(contact, way, self._strip))[forces > 0].max()
            loads[edge] = max(float(line_load), loads.get(edge, 0.0))
        return loads

    @cached_property
    def peaks(self) -> Peaks:
        clear = self._clear_of_edges()
        on_roundings = []
        if any(tooth.modifications.given or tooth.form.tip_rounding for tooth in self.coupling.teeth):
            sections = section_peaks(self.coupling, self.contact, self.radii, self._modulus, self._strip)
            peak = ridge_peak(self.z, sections.pressure, self.contact.widths * clear.any(axis=0), self.mirrored)
            spot = Spot(peak.pressure, float(sections.radius[peak.column]), float(self.z[peak.column]))
            for side, pressures in enumerate(sections.on_rounding):
                column = int(pressures.argmax())
                radius = self._inner[column] + side * self._depth[column]
                on_roundings.append(Spot(float(self._smoothed(pressures).max()), float(radius), float(self.z[column])))
        else:
            peak = peak_within(self.contact, clear)
            spot = Spot(peak.pressure, float(self.radii[peak.row, peak.column]), float(self.z[peak.column]))
        edges = self._edge_loads()
        on_edges = max(edges.values(), default=0.0) / self._strip
        return Peaks(max([spot, *on_roundings]), max(spot.pressure, on_edges, ELLIPSE * self.mean_over_depth), edges)

    def _greatest_in_sections(self) -> Array:
        """The greatest mean over a strip's width of the depth, in each column."""
        starts = np.linspace(0, 1 - EDGE_STRIP, 9)
        return np.asarray(np.max([self._mean_between(start, round(start + EDGE_STRIP, 9)) for start in starts], axis=0))

    @property
    def strip_pressure(self) -> float:
        """The greatest mean over the fifth of the working depth at either edge, whether that bears or not."""
        strips = np.array([self._mean_between(0, EDGE_STRIP), self._mean_between(1 - EDGE_STRIP, 1)])
        return float(self._smoothed(strips).max())

    @property
    def half_width(self) -> float:
        """Along the face, on the pitch circle or, where that is unloaded, through the most loaded row."""
        pressure, column = self.on_pitch_circle
        off_pitch = np.abs(self.radii[:, column] - self.coupling.pitch_radius)
        row = int(off_pitch.argmin() if pressure else self.forces[:, column].argmax())
        length = loaded_length(self.contact.points[row], self.contact.pressure[row])
        return length if self.mirrored else length / 2

    @property
    def along_face(self) -> Trace:
        return trace(self.z, self._along_face(self.coupling.pitch_radius), self.mirrored)

    @property
    def across_flank(self) -> Trace:
        column = self.on_pitch_circle.column
        facing = self.contact.areas[:, column] > 0
        return trace(self.radii[facing, column], self.contact.pressure[facing, column])

    @property
    def centre(self) -> float | None:
        """z of the force."""
        if not self.contact.force:
            return None
        return 0.0 if self.mirrored else float(self.forces.sum(axis=0) @ self.z / self.forces.sum())

    @property
    def at_face_end(self) -> bool:
        loaded = np.abs(self.z[self.forces.any(axis=0)])
        return bool(len(loaded) and loaded.max() >= self.coupling.contact_width / 2 - np.diff(self.z).min())

    @property
    def resolved(self) -> bool:
        loaded = int(self.forces.any(axis=0).sum())
        return (2 * loaded - 1 if self.mirrored else loaded) >= LEAST_LOADED_NODES
