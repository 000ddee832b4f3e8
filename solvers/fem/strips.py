"""The smooth loads with which a coarse mesh stands in for a narrow band."""

from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array

from ...geometry.numerics import Array, arc_lengths, to_polar
from .surfaces import Grid, Samples

STRIP_ELEMENTS = 1.2  # a strip's half-width, in elements
STRIP_DRIFTS = 0.8  # in what a diagonal line moves across the flank within one layer
STRIP_BANDS = 1.65  # and in half-widths of the band
BLUR_LAYERS = 0.25  # half the spacing of the nodes along the face
SHAPES = 4
_ANGLES = np.pi * np.arange(1, 17) / 17  # Gauss-Chebyshev points integrate over an elliptical strip
_FORCE = np.sin(_ANGLES) ** 2 / np.sum(np.sin(_ANGLES) ** 2)
_MOMENT = 4 * np.cos(_ANGLES) * _FORCE
_BEND = 4 * (4 * np.cos(_ANGLES) ** 2 - 1) * _FORCE


class Strips(NamedTuple):
    """One for each station. Places count along the profile from the flank's root."""

    centres: Array
    half_widths: Array
    blur: Array  # the length along the face within which the strips, on this mesh, feel no change of load
    # SHAPES rows over the probes for each station: an elliptical strip of unit force; a strip of no force, whose moment
    # about the centre is the half-width; a unit force on the tip edge, along the profile; and a strip with only a
    # second moment, the half-width squared, which measures curvature.
    loads: csr_array


class Flank:
    """A flank whose probes are the normals of all its nodes, then the tangents of those on its tip."""

    def __init__(self, grid: Grid) -> None:
        self._grid = grid
        profile = grid.points[:, grid.points.shape[1] // 2]
        self._arc = arc_lengths(profile)
        self._radii = to_polar(profile)[0]
        self._z = grid.points[0, :, 2]
        self.length = float(self._arc[-1])

    def place_at(self, radii: Array) -> Array:
        order = np.argsort(self._radii)
        return np.interp(radii, self._radii[order], self._arc[order])

    def sample(self, places: Array, z: Array) -> Samples:
        """`places` is (station, any), and `z` has one value for each station."""
        u = np.interp(places, self._arc, np.arange(len(self._arc)) / 2)
        v = np.interp(z, self._z, np.arange(len(self._z)) / 2)
        return self._grid.sample(np.stack(np.broadcast_arrays(u, v[:, None]), axis=-1).reshape(-1, 2))

    def strips(self, places: Array, z: Array, drifts: Array, band_half_widths: Array) -> Strips:
        """As near to `places` as the flank has room for, and wide enough for the mesh to follow."""
        element = np.diff(self._arc[::2]).max()
        layer = np.diff(self._z[::2]).max()
        wanted = np.maximum(
            np.hypot(STRIP_ELEMENTS * element, STRIP_DRIFTS * drifts * layer), STRIP_BANDS * band_half_widths
        )
        half_widths = np.minimum(wanted, self.length / 2)
        centres = np.clip(places, half_widths, self.length - half_widths)
        across = self.sample(centres[:, None] + half_widths[:, None] * np.cos(_ANGLES), z)
        on_tip = self.sample(np.full((len(z), 1), self.length), z)
        count = len(z)
        shapes, nodes = across.weights.reshape(count, -1), across.nodes.reshape(count, -1)
        force, moment, bend = (shapes * np.repeat(weights, 9) for weights in (_FORCE, _MOMENT, _BEND))
        values = np.hstack([force, moment, on_tip.weights[:, -3:], bend])
        probes = np.hstack([nodes, nodes, on_tip.nodes[:, -3:] + len(self._z), nodes])
        starts = np.cumsum([0, *[nodes.shape[1], nodes.shape[1], 3, nodes.shape[1]] * count])
        size = (len(self._arc) + 1) * len(self._z)
        loads = csr_array((values.ravel(), probes.ravel(), starts), shape=(SHAPES * count, size))
        loads.sum_duplicates()
        return Strips(centres, half_widths, np.hypot(half_widths, BLUR_LAYERS * layer), loads)
