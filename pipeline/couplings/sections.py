"""The pressure across the modified flanks of a coupling, section by section."""

from typing import NamedTuple

import numpy as np

from ...geometry.coupling import Coupling
from ...geometry.numerics import Array, to_polar
from ...solvers.fem.bands import CELLS
from ...solvers.fem.pressure import cell_bounds
from ...solvers.fem.sharpening import sharpened
from ...solvers.fem.solution import FlankContact

RIM = 0.8  # half-widths from a band's middle
FAINT = 0.2  # of the greatest line load; such sections hold no peak


class SectionPeaks(NamedTuple):
    """For each column of the grid; zero where it bears little."""

    pressure: Array  # clear of the edges that bear
    radius: Array
    intensities: Array  # K of a pressure K / √s at the inner and the outer edge (2, column)


def section_peaks(
    coupling: Coupling, contact: FlankContact, radii: Array, modulus: float, margins: Array
) -> SectionPeaks:
    """`radii` are those of the grid in the sleeve. Pressure within `margins` of an edge that bears is that edge's."""
    hub, sleeve = coupling.teeth
    base = hub.form.base_radius
    loads = contact.forces / contact.widths
    used = loads.sum(axis=0) >= FAINT * loads.sum(axis=0).max()
    radii, z = radii[:, used], contact.points[0, used, 2][:, None]
    to_hub = np.mean(to_polar(contact.points[:, used])[0] - radii, axis=0)[:, None] + hub.sunk(z)

    def arc(radius: Array | float) -> Array:
        return np.asarray(sleeve.form.roll(radius) ** 2 / (2 * base))

    def radius_at(places: Array) -> Array:
        return np.sqrt(base**2 + 2 * base * places)

    inner, outer = sleeve.form.flank_tip_radius, sleeve.mid_profile.form_radius
    limits = arc(np.array([np.maximum(radii[0], inner), np.minimum(radii[-1], outer)]))

    def gap(places: Array, which: Array) -> Array:
        radius = radius_at(places)
        removed = hub.removed(hub.form.roll(radius + to_hub[which]), z[which]) + sleeve.removed(
            sleeve.form.roll(radius), z[which]
        )
        return np.asarray(removed)

    bounds = np.clip(cell_bounds(arc(radii)), *limits).T
    bands = sharpened(gap, bounds, loads[:, used].T, 2 / (np.pi * modulus), limits)

    places, pressures = bands.places(CELLS), bands.cell_loads / bands.cell_widths
    at_edge = np.array([[-1], [1]]) * (bands.ends - limits) >= 0
    near_edge = at_edge[..., None] & (np.abs(places - bands.ends[..., None]) < margins[:, None, None])
    # A band that the solve stops short, within a cell of FE's rim, is infinite there too.
    at_rim = bands.stopped[..., None] & (np.array([-1, 1])[:, None, None] * CELLS > RIM)
    clear = np.where((near_edge | at_rim).any(axis=0), 0, pressures)
    peaks = SectionPeaks(np.zeros(len(used)), np.zeros(len(used)), np.zeros((2, len(used))))
    peaks.pressure[used] = clear.max(axis=1)
    peaks.radius[used] = radius_at(places[np.arange(len(places)), clear.argmax(axis=1)])
    peaks.intensities[:, used] = bands.intensities * at_edge
    return peaks
