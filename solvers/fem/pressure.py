"""From cell forces to a pressure field, and its peak away from the edges."""

from typing import NamedTuple

import numpy as np

from ...geometry.numerics import Array, arc_lengths
from ...meshing.model import Model
from .mortar import Interface
from .solution import FlankContact
from .stress import parabolic_peak


def flank_contact(model: Model, face: Interface, forces: Array, slipping: Array | None = None) -> FlankContact:
    """`forces` is (cell, direction), the normal first."""
    mesh = model.bodies[0].mesh
    points = mesh.points[mesh.surfaces[face.pair.surfaces[0]].nodes]
    raw = face.on_nodes(np.maximum(forces[:, 0], 0) / face.areas)
    pressure = _without_ripple(raw, arc_lengths(points[:, points.shape[1] // 2]), False)
    pressure = _without_ripple(pressure.T, arc_lengths(points[len(points) // 2]), model.symmetry == "mid_face").T
    shear = face.on_nodes(np.linalg.norm(forces[:, 1:], axis=1) / face.areas)
    return FlankContact(
        face.pair,
        float(forces[:, 0].sum()) / model.share,
        points,
        pressure,
        float(max(raw.max(), pressure.max())),
        face.on_nodes(face.areas),
        None if slipping is None else shear,
        None if slipping is None else face.on_nodes(slipping) > 0,
    )


def _without_ripple(values: Array, places: Array, mirrored: bool) -> Array:
    """Along the first axis, remove the ripple between corner and mid-side cells that quadratic elements leave.

    Five cells are split exactly into a parabola and a ripple of no net force; the parabola is kept. Where the five
    reach the rim of the patch, which may be a singular edge, the value stays as it is.
    """
    if mirrored and len(places) > 3:
        return _without_ripple(np.concatenate([values[3:0:-1], values]), np.append(-places[3:0:-1], places), False)[3:]
    if len(places) < 5:
        return values
    window = np.arange(len(places) - 4)[:, None] + np.arange(5)
    x = (places[window] - places[window[:, 2:3]]) / np.ptp(places[window], axis=1, keepdims=True)
    ripple = np.where(window % 2, -0.5, 1.0)
    weights = np.linalg.inv(np.stack([np.ones_like(x), x, x**2, ripple, ripple * x], axis=-1))[:, 0]
    smooth = np.einsum("nw,nwc->nc", weights, values[window])
    touching = np.pad(values > 0, ((1, 1), (0, 0)))
    inside = touching[:-2] & touching[1:-1] & touching[2:]
    inner = np.where(inside[window].all(axis=1) & (smooth > 0), smooth, values[2:-2])
    return np.concatenate([values[:2], inner, values[-2:]])


class GridPeak(NamedTuple):
    pressure: float
    row: int
    column: int


def peak_within(contact: FlankContact, inside: Array) -> GridPeak:
    """The greatest pressure where `inside` holds, refined between the nodes, and its grid position."""
    masked = np.where(inside, contact.pressure, 0)
    row, column = (int(index) for index in np.unravel_index(np.argmax(masked), masked.shape))
    peak = top = float(masked[row, column])
    for points, values, index in (
        (contact.points[:, column], masked[:, column], row),
        (contact.points[row], masked[row], column),
    ):
        if values[max(index - 1, 0) : index + 2].min() > 0:
            peak += parabolic_peak(arc_lengths(points), values, index) - top
    return GridPeak(peak, row, column)
