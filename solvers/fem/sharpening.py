"""The pressure across a patch that spans few cells, to more detail than the cells have.

Cell pressures ripple where a patch's rim falls between nodes, and they miss a relief's start or a rounded edge. Their
force and first few moments are sound, though. Those settle the smooth part of the deformation; the rest is local, and
follows from the true profiles on half-spaces.
"""

import numpy as np
from numpy.polynomial.chebyshev import chebvander

from ...geometry.numerics import Array
from .bands import Bands, Gap, series_of, solve_bands

DEGREE = 6  # of the smooth part, and so the number of moments that are matched
LEAST_DEGREE = 2  # and all that is sound at an edge, whose infinite pressure the cells spread out
SPARE_CELLS = 5  # that a section needs beyond one for each moment
MOST_STEPS = 12
TOLERANCE = 2e-3  # of the moments, over the force
_ORDERS = np.arange(1, DEGREE + 1)
_SAMPLES = np.linspace(-1, 1, DEGREE + 1)
_FROM_SAMPLES = np.linalg.inv(chebvander(_SAMPLES, DEGREE)).T
_POINTS, _WEIGHTS = np.polynomial.legendre.leggauss(3)


def sharpened(gap: Gap, bounds: Array, loads: Array, kappa: float, limits: Array) -> Bands:
    """Sections with `loads` (section, cell) in N/mm between `bounds`. `gap` may lack any part that is smooth."""
    sections = np.arange(len(loads))
    loaded = loads > 0
    first, last = loaded.argmax(axis=1), loads.shape[1] - loaded[:, ::-1].argmax(axis=1)
    ends = np.clip([bounds[sections, first], bounds[sections, last]], *limits)
    at_edge = np.any(np.isclose(ends, limits, rtol=0, atol=1e-3 * np.diff(ends, axis=0).max()), axis=0)
    middle, half = ends.mean(axis=0)[:, None], np.diff(ends, axis=0).T / 2
    cell = np.diff(bounds).max(axis=1)
    limits = np.clip(ends + cell * np.array([[-1], [1]]), *limits)
    line_loads = loads.sum(axis=1)
    matched = (
        np.where(at_edge, LEAST_DEGREE, np.maximum(loaded.sum(axis=1) - SPARE_CELLS, LEAST_DEGREE))[:, None] >= _ORDERS
    )
    places = (bounds[:, 1:] + bounds[:, :-1])[..., None] / 2 + np.diff(bounds)[..., None] / 2 * _POINTS
    smooth = np.zeros((len(loads), DEGREE + 1))

    def whole_gap(at: Array, which: Array) -> Array:
        return gap(at, which) + np.einsum(
            "spn,sn->sp", chebvander((at - middle[which]) / half[which], DEGREE), smooth[which]
        )

    def on_band(at: Array) -> Array:
        """The Chebyshev polynomials of the present band, but for the constant."""
        t = (at.reshape(len(loads), -1) - ends.mean(axis=0)[:, None]) / (np.diff(ends, axis=0).T / 2)
        return chebvander(t, DEGREE)[..., 1:].reshape(*at.shape, DEGREE)

    bands = None
    for _ in range(MOST_STEPS):
        wanted = np.einsum("sc,p,scpn->sn", loads, _WEIGHTS, on_band(places))  # the P_n are twice the moments
        missing = (wanted + _ORDERS * series_of(whole_gap, ends)[:, _ORDERS] / kappa) * matched
        if bands and np.all(np.abs(missing) < TOLERANCE * line_loads[:, None]):
            break
        correction = np.einsum("spn,sn->sp", on_band(middle + half * _SAMPLES), -kappa * missing / _ORDERS)
        smooth += correction @ _FROM_SAMPLES
        bands = solve_bands(whole_gap, line_loads, kappa, limits, ends)
        ends = bands.ends
    assert bands
    return bands
