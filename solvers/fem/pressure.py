"""From cell forces to a pressure field, and its peak away from the edges."""

from typing import NamedTuple

import numpy as np

from ...geometry.numerics import Array, arc_lengths
from ...meshing.model import Model
from .edges import cell_contacts
from .mortar import Interface
from .solution import FlankContact
from .stress import parabolic_peak

RIDGE_NODES = 1.5  # the standard deviation of the window over which a peak along a line is fitted


def flank_contact(model: Model, face: Interface, forces: Array, slipping: Array | None = None) -> FlankContact:
    """`forces` is (cell, direction), the normal first."""
    mesh = model.bodies[0].mesh
    points = mesh.points[mesh.surfaces[face.pair.surfaces[0]].nodes]
    raw = face.on_nodes(np.maximum(forces[:, 0], 0) / face.areas)
    pressure = _without_ripple(raw, arc_lengths(points[:, points.shape[1] // 2]), False)
    pressure = _without_ripple(pressure.T, arc_lengths(points[len(points) // 2]), model.symmetry == "mid_face").T
    shear = face.on_nodes(np.linalg.norm(forces[:, 1:], axis=1) / face.areas)
    areas = face.on_nodes(face.areas)
    widths = np.diff(cell_bounds(arc_lengths(points[len(points) // 2])))
    if model.symmetry == "plane_strain":  # one cell spans all the columns
        areas = areas * widths / widths.sum()
    else:  # the other flank may end within a column
        steps = np.pad(np.linalg.norm(np.diff(points, axis=0), axis=-1), ((1, 0), (0, 0)))
        covered = np.max(areas / np.diff(cell_bounds(np.cumsum(steps, axis=0)), axis=0), axis=0)
        widths = np.where(covered > 0, covered, widths)
    return FlankContact(
        face.pair,
        force=float(forces[:, 0].sum()) / model.share,
        points=points,
        pressure=pressure,
        raw_peak=float(max(raw.max(), pressure.max())),
        areas=areas,
        forces=raw * areas,
        widths=widths,
        edges=cell_contacts(face.facing, raw * areas, face.sharp_ends),
        gaps=face.node_gaps,
        shear=None if slipping is None else shear,
        slipping=None if slipping is None else face.on_nodes(slipping) > 0,
    )


def cell_bounds(places: Array) -> Array:
    """Along the first axis. Cells have Simpson's widths."""
    between = np.where(np.arange(len(places) - 1) % 2, 2 / 3, 1 / 3)
    return np.concatenate([places[:1], places[:-1] + (between * np.diff(places, axis=0).T).T, places[-1:]])


def _without_ripple(values: Array, places: Array, mirrored: bool) -> Array:
    """Along the first axis, remove the ripple between corner and mid-side cells that quadratic elements leave.

    Five cells are split exactly into a parabola and a ripple of no net force; the parabola is kept. Where the five
    reach the rim of the patch, which may be a singular edge, the value stays as it is.
    """
    if mirrored and len(places) > 3:
        return _without_ripple(np.concatenate([values[3:0:-1], values]), np.append(-places[3:0:-1], places), False)[3:]
    if len(places) < 5 or not values.any():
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


def peak_within(points: Array, pressure: Array, inside: Array) -> GridPeak:
    """The greatest pressure where `inside` holds, refined between the nodes, and its grid position."""
    masked = np.where(inside, pressure, 0)
    row, column = (int(index) for index in np.unravel_index(np.argmax(masked), masked.shape))
    peak = top = float(masked[row, column])
    for line, values, index in (
        (points[:, column], masked[:, column], row),
        (points[row], masked[row], column),
    ):
        if values[max(index - 1, 0) : index + 2].min() > 0:
            peak += parabolic_peak(arc_lengths(line), values, index) - top
    return GridPeak(peak, row, column)


def column_peaks(contact: FlankContact) -> Array:
    """The greatest pressure in each column. Between the nodes its square is a parabola, as in a Hertz band."""
    squares = np.pad(contact.pressure**2, ((1, 1), (0, 0)))
    steps = np.pad(np.linalg.norm(np.diff(contact.points, axis=0), axis=-1), ((1, 1), (0, 0)), "edge")
    row, column = contact.pressure.argmax(axis=0), np.arange(contact.pressure.shape[1])
    before, top, after = (squares[row + offset, column] for offset in range(3))
    back, ahead = (np.maximum(steps[row + offset, column], 1e-12) for offset in range(2))
    rise, fall = (top - before) / back, (top - after) / ahead
    bend = np.maximum((rise + fall) / (back + ahead), 1e-300)
    gain = np.minimum((rise - bend * back) ** 2 / (4 * bend), (top - np.minimum(before, after)) / 2)
    return np.asarray(np.sqrt(top + gain * (np.minimum(before, after) > 0)))


def ridge_peak(places: Array, values: Array, widths: Array, mirrored: bool) -> GridPeak:
    """The top of cell values along one line. Cells of no width are left out.

    Round each cell a parabola is fitted to the squares, over as many as keep the ripple of single cells out.
    """
    column_of = np.arange(len(places))
    if mirrored:
        places, values = np.append(-places[:0:-1], places), np.append(values[:0:-1], values)
        widths, column_of = (
            np.concatenate([widths[:0:-1], 2 * widths[:1], widths[1:]]),
            np.append(column_of[:0:-1], column_of),
        )
    widths = widths * (values > 0)
    if np.count_nonzero(widths) < 3:
        return GridPeak(float(values.max()), 0, int(column_of[values.argmax()]))
    spacing = np.gradient(places)
    x = (places - places[:, None]) / spacing[:, None]
    weights = widths * values**2 * np.exp(-((x / RIDGE_NODES) ** 2) / 2) + 1e-9 * widths * values**2
    powers = x[..., None] ** np.arange(3)
    normal = np.einsum("nc,nci,ncj->nij", weights, powers, powers)
    level, slope, bend = (np.linalg.pinv(normal) @ np.einsum("nc,nci,c->ni", weights, powers, values**2)[..., None])[
        ..., 0
    ].T
    between = np.pad(widths > 0, 1)
    step = slope / np.maximum(np.maximum(-2 * bend, 2 * np.abs(slope)), 1e-300) * (between[:-2] & between[2:])
    tops = np.where(widths > 0, level + slope * step + bend * step**2, 0)
    return GridPeak(float(np.sqrt(tops.max())), 0, int(column_of[tops.argmax()]))


def over_layers(values: Array) -> Array:
    """Means over a layer. A band that crosses the layers askew loads their borders and middles unequally."""
    around = np.pad(values, 1, "reflect")
    own = np.where(np.arange(len(values)) % 2, 2 / 3, 1 / 3)
    return np.asarray(own * values + (1 - own) * (around[:-2] + around[2:]) / 2) * (values > 0)
