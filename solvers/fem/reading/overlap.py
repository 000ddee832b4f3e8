"""What the two refinements of a coupling's patch share: places along the profile, and the moments of FE's cells.

Cell pressures ripple where a patch's rim falls between nodes, and they miss a relief's start or a rounded edge. Their
force and first few moments are sound, though. Those settle the smooth part of the deformation; the rest is local, and
follows from the true flanks on half-spaces. `sections.py` solves that across the profile alone, and `fine_grid.py`
over a patch that is curved along the face too.
"""

import numpy as np

from ....geometry.coupling import Coupling
from ....geometry.numerics import Array
from ..surfaces import cell_bounds

SPARE_CELLS = 4  # beyond one for each moment: the two at either rim of a patch may be loaded only in part
GAUSS_POINTS, GAUSS_WEIGHTS = np.polynomial.legendre.leggauss(3)


class Overlap:
    """Of a hub's flank and its sleeve's, in each column. Places are lengths along the sleeve's involute."""

    def __init__(self, coupling: Coupling, radii: Array) -> None:
        """`radii` are those of the hub's nodes (row, column), in the sleeve."""
        sleeve = coupling.sleeve
        self._form = sleeve.form
        inner = np.maximum(radii[0], sleeve.form.flank_tip_radius)
        outer = np.minimum(radii[-1], sleeve.mid_profile.form_radius)
        self.radii = np.array([inner, outer])
        self.limits = self.place_at(self.radii)
        self.places = self.place_at(radii)

    def place_at(self, radii: Array) -> Array:
        """s = (r² - r_b²) / (2 r_b), from the base circle."""
        return np.asarray(self._form.roll(radii) ** 2 / (2 * self._form.base_radius))

    def radius_at(self, places: Array) -> Array:
        base = self._form.base_radius
        return np.sqrt(base**2 + 2 * base * places)

    @property
    def bounds(self) -> Array:
        """Of the nodes' cells, within the overlap."""
        return np.asarray(np.clip(cell_bounds(self.places), *self.limits))


def gauss_places(bounds: Array) -> Array:
    """(cell, ..., point), for cells whose bounds run along the first axis. GAUSS_WEIGHTS sum to 2."""
    middles = (bounds[1:] + bounds[:-1]) / 2
    return np.asarray(middles[..., None] + np.diff(bounds, axis=0)[..., None] / 2 * GAUSS_POINTS)


def sound_moments(loaded_cells: Array) -> Array:
    """How many a section with so many loaded cells has right. Its force is the first."""
    return np.asarray(loaded_cells - SPARE_CELLS)
