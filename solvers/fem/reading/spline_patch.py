"""The patch on a spline's tooth. It is a coupling's, but for the nominal pressure, which crowds to one end."""

import math
from collections.abc import Sequence
from functools import cached_property

import numpy as np

from ....geometry.numerics import Array
from ..surfaces import cell_bounds
from .coupling_patch import CouplingPatch
from .patch import Curve, Spot

WINDOW_STEP = 0.125  # modules


class SplinePatch(CouplingPatch):
    def _line_loads_between(self, starts: Array, ends: Array) -> Array:
        """The mean over each of these stretches of z."""
        half = self.coupling.contact_width / 2
        bounds = np.clip(cell_bounds(self.field.z), -half, half)
        so_far = np.cumsum(np.append(0, self.field.column_forces))
        return np.asarray((np.interp(ends, bounds, so_far) - np.interp(starts, bounds, so_far)) / (ends - starts))

    @cached_property
    def over_a_module(self) -> Curve:
        """The line load, as its mean over a module of length about each place."""
        half = self.coupling.contact_width / 2
        module = self.coupling.hub.form.module
        window = min(module, half)
        starts = np.linspace(-half, half - window, math.ceil(2 * half / (WINDOW_STEP * module)))
        return Curve(starts + window / 2, self._line_loads_between(starts, starts + window))

    @property
    def over_each_layer(self) -> Curve:
        """And as its mean over each layer of the mesh that is engaged."""
        bounds = self.field.z[::2]
        bounds = bounds[np.abs(bounds) < self.coupling.contact_width / 2 * (1 + 1e-6)]
        return Curve((bounds[1:] + bounds[:-1]) / 2, self._line_loads_between(bounds[:-1], bounds[1:]))

    @property
    def nominal(self) -> Spot:
        """The mean over the flank's depth and the most loaded module of its length."""
        along = self.over_a_module
        pressure = float(along.values.max()) / self.coupling.flank_depth
        return Spot(pressure, self.coupling.pitch_radius, float(along.places[along.values.argmax()]))

    @property
    def half_width(self) -> float:
        return float(self.field.widths @ self.field.pressure.any(axis=0)) / 2

    @property
    def along_face(self) -> Curve:
        return Curve(self.field.z, self.field.smooth_line_loads / self.coupling.flank_depth)


def length_factor(patches: Sequence[SplinePatch]) -> float:
    """The line load in the most loaded module of length over the mean, of all the teeth together."""
    line_loads = np.sum([patch.over_a_module.values for patch in patches], axis=0)
    mean = sum(patch.field.force for patch in patches) / patches[0].coupling.contact_width
    return float(line_loads.max() / mean)
