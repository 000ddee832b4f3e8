"""One pair's patch as a band in each section of the face."""

from functools import cached_property

import numpy as np

from ...geometry.contact_lines import Slices
from ...geometry.gear_pair import GearPair
from ...geometry.numerics import Array, to_polar
from ...meshing.model import Model
from ...solvers.analytic.hertz import line_pressure
from ...solvers.fem.edges import end_load, strip_loads
from ...solvers.fem.pressure import column_peaks, over_layers
from ...solvers.fem.solution import Edge, FlankContact
from ...solvers.fem.stress import parabolic_peak
from ..teeth.peaks import EDGE_STRIP, Peaks, Spot, rounding_of

TIP_MARGIN = 0.1  # modules from a tip, within which a band counts as tip contact
FORM_MARGIN = 0.05  # and from the start of the involute, where undercut leaves an edge
END_MARGIN = 0.25  # modules from a face end, which `pressure` leaves out


class Columns:
    """`roll` is this pair's, in mid-face, and `modulus` is E*."""

    def __init__(self, pair: GearPair, model: Model, contact: FlankContact, roll: float, modulus: float) -> None:
        self.pair, self.contact, self.roll = pair, contact, roll
        self._model, self._modulus = model, modulus
        self.z = contact.points[0, :, 2]
        self.line_loads = contact.forces.sum(axis=0) / contact.widths
        self.loaded = self.line_loads > 0
        weights = np.where(self.loaded, np.maximum(contact.forces, 0), 1.0)
        self._centres = np.einsum("rc,rcx->cx", weights / weights.sum(axis=0), contact.points)
        self.radii = to_polar(self._centres)[0]
        self._strip = EDGE_STRIP * pair.working_depth

    @cached_property
    def _solved_peaks(self) -> Array:
        peaks = column_peaks(self.contact)
        if self.pair.helical and self.contact.line_loads is None:  # resolved
            return over_layers(peaks * ~self.on_edge + self._hertz * self.on_edge)
        return peaks

    @cached_property
    def _hertz(self) -> Array:
        """For each band's load, on flanks that go on beyond their edges."""
        slices = Slices(self.pair, np.array(self.roll), self.z)
        radius = slices.relative_radius(slices.place_of(self.pair.pinion.form.roll(self.radii)))
        return np.asarray(line_pressure(np.maximum(self.line_loads, 0), radius, self._modulus))

    @cached_property
    def on_edge(self) -> Array:
        """Whether the band runs into a tip or the start of a flank."""
        bearing = [each.forces > 0 for each in self.contact.edges if each.edge.side != "end"]
        return np.any([np.zeros_like(self.loaded), *bearing], axis=0)

    @cached_property
    def run_in(self) -> Array:
        """Each band's peak. Where it runs into an edge, Hertz's for the same load."""
        return np.where(self.on_edge, self._hertz, self._solved_peaks) if self.on_edge.any() else self._solved_peaks

    @cached_property
    def from_tips(self) -> Array:
        """How far each band lies inside the margins at the tips and roots."""
        model, pair = self._model, self.pair
        placed = model.poses[0].then(model.bodies[0], self.contact.pair.teeth[0]).apply(self._centres)
        distances = []
        for tooth, radii in zip(pair.teeth, (self.radii, to_polar(placed - pair.wheel_centre)[0]), strict=True):
            form = tooth.form
            distances.append(form.sign * (form.flank_tip_radius - radii) - TIP_MARGIN * form.module)
            distances.append(form.sign * (radii - tooth.mid_profile.form_radius) - FORM_MARGIN * form.module)
        return np.asarray(np.min(distances, axis=0))

    @cached_property
    def from_ends(self) -> Array:
        """And those at the face ends, and at the apex of a double helix."""
        half_face = self.pair.contact_width / 2
        distance = half_face - np.abs(self.z)
        if self.pair.pinion.double_helical:
            distance = np.minimum(distance, np.abs(self.z))
        return distance - min(END_MARGIN * self.pair.pinion.form.module, half_face / 4)

    def _greatest(self, inside: Array) -> float:
        """Where this distance is positive, right up to its zero between two columns."""
        values = self.run_in
        at = np.flatnonzero((inside[1:] * inside[:-1] < 0) & self.loaded[1:] & self.loaded[:-1])
        on_border = values[at] + (values[at + 1] - values[at]) * inside[at] / (inside[at] - inside[at + 1])
        return float(max(np.max(values, where=inside >= 0, initial=0), on_border.max(initial=0)))

    @cached_property
    def pressure(self) -> float:
        """Away from the edges; zero for a pair that touches only at a tip."""
        return self._greatest(np.minimum(self.from_tips, self.from_ends))

    @property
    def mid_face_pressure(self) -> float:
        middle = np.abs(self.z) <= np.abs(self.z).min() + 1e-6
        return float(np.max(self.run_in, where=middle & (self.from_tips >= 0) & (self.from_ends >= 0), initial=0))

    @property
    def worst_column(self) -> int:
        away = self.run_in * (np.minimum(self.from_tips, self.from_ends) >= 0)
        return int(np.argmax(away if away.any() else self.run_in))

    @cached_property
    def peaks(self) -> Peaks:
        contact = self.contact
        finite = self.run_in.copy()
        inside = self.from_tips
        edges: dict[Edge, float] = {}
        rated = 0.0
        for edge, way, forces in contact.edges:
            if edge.side == "end":
                line_load = end_load(contact, self._hertz, way, self._strip)  # a resolved band is rough where it fades
                off_tips = end_load(contact, self.run_in * (self.from_tips >= 0), way, self._strip)
                rated = max(rated, off_tips / self._strip)
                inside = np.minimum(inside, self.pair.contact_width / 2 - way * self.z - self._strip)
            else:
                loads = strip_loads(contact, way, self._strip)
                line_load = parabolic_peak(self.z, loads, int(np.argmax(loads * (forces > 0))))
            if rounding_of(edge, self.pair.teeth):
                finite = np.where(forces > 0, self._solved_peaks, finite)
            edges[edge] = max(line_load, edges.get(edge, 0.0))
        column = int(finite.argmax())
        spot = Spot(float(finite[column]), float(self.radii[column]), float(self.z[column]))
        return Peaks(spot, max(rated, self._greatest(inside)), edges)
