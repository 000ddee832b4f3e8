"""The contact patch of one coupling tooth, read off in the sleeve's coordinates."""

from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ...geometry.coupling import Coupling
from ...geometry.numerics import Array, to_polar
from ...meshing.model import Model
from ...solvers.fem.pressure import peak_within
from ...solvers.fem.solution import FlankContact
from ..teeth.figures import ContactResult, Trace
from ..teeth.summary import LEAST_LOADED_NODES, loaded_length, slipping_share, trace

EDGE_SHARE = 0.1  # of the working depth, left out at either edge
WINDOW = 0.3  # of the working depth, over which pressure is averaged
STRIP = 0.2  # of the working depth, along either edge
END_MARGIN = 0.5  # modules from a face end


class Peak(NamedTuple):
    pressure: float
    radius: float
    column: int  # of the flank's grid


def _cell_bounds(places: Array) -> Array:
    """Along the first axis. Cells have Simpson's widths."""
    between = np.where(np.arange(len(places) - 1)[:, None] % 2, 2 / 3, 1 / 3)
    return np.concatenate([places[:1], places[:-1] + between * np.diff(places, axis=0), places[-1:]])


def _bell_weights(bounds: Array) -> Array:
    """Each cell's share of a raised cosine of unit width about zero. The cells' bounds run along the second axis."""
    x = np.clip(bounds, -0.5, 0.5)
    return np.diff(x + np.sin(2 * np.pi * x) / (2 * np.pi), axis=1)


class Patch:
    """Heights run from 0 at the inner edge of the flanks' overlap to 1 at the outer."""

    def __init__(self, coupling: Coupling, model: Model, contact: FlankContact, aligned: bool) -> None:
        self.coupling = coupling
        self.contact = contact
        self.aligned = aligned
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
        return _cell_bounds(self._heights)

    def _mean_between(self, low: float, high: float) -> Array:
        """Mean pressure between two heights in each column, from forces, which are sound in an edge cell too."""
        # An edge cell may reach past the overlap; its force belongs to the strip at that edge.
        start = low if low > 0 else -np.inf
        end = high if high < 1 else np.inf
        force_below = np.pad(np.cumsum(self.forces, axis=0), ((1, 0), (0, 0)))
        columns = zip(self._bounds.T, force_below.T, strict=True)
        force = np.array([np.ptp(np.interp([start, end], bounds, below)) for bounds, below in columns])
        slant = self.coupling.pitch_radius / self.coupling.hub.form.base_radius
        widths = np.diff(_cell_bounds(self.z[:, None])[:, 0])
        return force / ((high - low) * self._depth * slant * widths)

    def _peak_of(self, pressure: Array, heights: Array) -> Peak:
        radii = self._inner + heights * self._depth
        half_face = self.coupling.contact_width / 2
        inside = np.abs(self.z) <= half_face - min(END_MARGIN * self.coupling.hub.form.module, half_face / 4)
        if not pressure[:, inside].any():  # all of the load is at a face end
            inside[:] = True
        points = np.stack(np.broadcast_arrays(0.0, radii, self.z), axis=-1)
        peak = peak_within(replace(self.contact, points=points, pressure=pressure), inside[None])
        return Peak(peak.pressure, float(radii[peak.row, peak.column]), peak.column)

    def _band_peak(self) -> Peak:
        """A tilted tooth's peak, away from the edges.

        Such a tooth bears towards one edge, where pressure is steep; a bell-shaped mean there converges. Where the
        middle is unloaded that mean would mislead, so it is never taken below the mean over the whole depth.
        """
        centres = np.linspace(EDGE_SHARE + WINDOW / 2, 1 - EDGE_SHARE - WINDOW / 2, 21)[:, None]
        weights = _bell_weights((self._bounds - centres[..., None]) / WINDOW)
        local = self._peak_of(np.sum(weights * self.contact.pressure, axis=1), centres)
        whole_depth = self._peak_of(self._mean_between(0, 1)[None], np.array([[0.5]]))
        return max(local, whole_depth)

    def _along_face(self, radius: float) -> Array:
        columns = zip(self.radii.T, self.contact.pressure.T, strict=True)
        return np.array([np.interp(radius, radii, pressures) for radii, pressures in columns])

    @cached_property
    def peak(self) -> Peak:
        """On the pitch circle in mid-face when aligned, and otherwise the peak of a local mean."""
        if not self.aligned:
            return self._band_peak()
        radius = self.coupling.pitch_radius
        on_pitch = self._along_face(radius)
        column = int(np.argmin(np.abs(self.z)))
        if self.mirrored:
            return Peak(float(on_pitch[column]), radius, column)
        around = np.argsort(np.abs(self.z))[:3]  # mid-face need not be a node
        return Peak(float(np.polyfit(self.z[around], on_pitch[around], 2)[-1]), radius, column)

    @property
    def strip_pressure(self) -> float:
        """The greatest mean over the fifth of the working depth at either edge.

        It holds the singular part. Where the edge crosses the cells askew, single columns scatter by a quarter, so
        they are averaged over a module along the face.
        """
        weights = _bell_weights((_cell_bounds(self.z[:, None]).T - self.z[:, None]) / self.coupling.hub.form.module)
        strips = np.array([self._mean_between(0, STRIP), self._mean_between(1 - STRIP, 1)])
        return float(np.max(strips @ weights.T / weights.sum(axis=1)))

    def result(self) -> ContactResult:
        peak = self.peak
        row = int(np.argmin(np.abs(self.radii[:, peak.column] - peak.radius)))
        length = loaded_length(self.contact.points[row], self.contact.pressure[row])
        return ContactResult(
            pressure=peak.pressure,
            edge_pressure=self.contact.raw_peak,
            radius=peak.radius,
            z=0.0 if self.aligned else float(self.z[peak.column]),
            half_width=length if self.mirrored else length / 2,
            slipping_share=slipping_share(self.contact),
        )

    @property
    def along_face(self) -> Trace:
        return trace(self.z, self._along_face(self.peak.radius), self.mirrored)

    @property
    def across_flank(self) -> Trace:
        column = self.peak.column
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
    def edge_share(self) -> float:
        """Of the force, in the fifth of the working depth at either edge."""
        outside = np.abs(self._heights - 0.5) > 0.5 - STRIP
        return float(self.forces[outside].sum() / self.forces.sum())

    @property
    def resolved(self) -> bool:
        loaded = int(self.forces.any(axis=0).sum())
        return (2 * loaded - 1 if self.mirrored else loaded) >= LEAST_LOADED_NODES
