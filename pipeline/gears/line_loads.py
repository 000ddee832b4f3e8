"""FE's load along the face and along the path of contact."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ...geometry.gear_pair import GearPair
from ...geometry.numerics import Array, to_polar
from ...solvers.analytic.lubrication import PathLoads
from ...solvers.fem.solution import FlankContact, Solution
from .columns import END_MARGIN, TIP_MARGIN
from .figures import FaceLoads

PLACES_ON_PATH = 40


def _line_loads(contact: FlankContact) -> Array:
    """N/mm of contact line, in each column."""
    return np.asarray(contact.forces.sum(axis=0) / contact.widths)


def face_loads(pair: GearPair, solutions: Sequence[Solution]) -> FaceLoads:
    """All pairs together, as the mean over evenly spaced positions.

    K_Hβ is read from a parabola through the loaded part, since the last millimetre at a face end has a
    spike or a dip of its own that the standard's factor does not mean.
    """
    contacts = [contact for solution in solutions for contact in solution.contacts]
    z = np.concatenate([contact.points[0, :, 2] for contact in contacts]) / pair.contact_width
    places, index = np.unique(z.round(4), return_inverse=True)
    loads = np.bincount(index, np.concatenate([_line_loads(contact) for contact in contacts])) / len(solutions)
    inside = np.abs(places) <= 0.5
    places, loads = places[inside], loads[inside]
    if solutions[0].model.symmetry != "none":
        beyond = places > 0
        places, loads = np.append(-places[beyond][::-1], places), np.append(loads[beyond][::-1], loads)
    bounds = np.concatenate([[-0.5], (places[1:] + places[:-1]) / 2, [0.5]])
    mean = (
        sum(contact.force for contact in contacts)
        / len(solutions)
        * math.cos(pair.pinion.form.beta_b)
        / pair.contact_width
    )
    loaded = np.flatnonzero(loads > 0)
    weights = np.sqrt(np.diff(bounds))[loaded]
    curve = np.polynomial.Polynomial.fit(places[loaded], loads[loaded], min(2, len(loaded) - 1), w=weights)
    peak = float(curve(np.linspace(bounds[loaded[0]], bounds[loaded[-1] + 1], 101)).max())
    if any(tooth.modifications.end_relief or tooth.modifications.measured for tooth in pair.teeth):
        inner = np.abs(places) <= 0.5 - min(END_MARGIN * pair.pinion.form.module / pair.contact_width, 0.125)
        peak = float(loads[inner].max(initial=0)) or peak  # no parabola follows these
    return FaceLoads(
        factor=max(peak / mean, 1.0),
        places=(pair.contact_width * places).round(4).tolist(),
        line_loads=loads.round(3).tolist(),
    )


class _Stations(NamedTuple):
    rolls: Array
    line_loads: Array
    forces: Array
    away_from_edges: Array


def _stations(pair: GearPair, contact: FlankContact) -> _Stations:
    form = pair.pinion.form
    middle = contact.points[len(contact.points) // 2]
    rolls = form.roll(to_polar(middle)[0])
    loads = _line_loads(contact)
    forces = contact.forces.sum(axis=0)
    forces = forces * contact.force / max(forces.sum(), 1e-12)
    start, end = pair.path
    margin = min(TIP_MARGIN * form.module / math.sin(pair.alpha_w), (end - start) / 4)
    away = (start + margin <= rolls) & (rolls <= end - margin)
    away &= np.abs(middle[:, 2]) <= max(pair.contact_width / 2 - END_MARGIN * form.module, 0.375 * pair.contact_width)
    return _Stations(rolls, loads, forces, away)


def path_loads(pair: GearPair, evenly_spaced: Sequence[Solution]) -> PathLoads:
    """Of a cycle. An edge's own line load depends on the mesh, so the nearest place away from it stands in."""
    each = [_stations(pair, contact) for solution in evenly_spaced for contact in solution.contacts]
    rolls, loads, forces, away = (np.concatenate(part) for part in zip(*each, strict=True))
    start, end = pair.path
    place = np.clip(((rolls - start) / (end - start) * PLACES_ON_PATH).astype(int), 0, PLACES_ON_PATH - 1)
    middles = start + (end - start) * (np.arange(PLACES_ON_PATH) + 0.5) / PLACES_ON_PATH
    greatest = np.zeros(PLACES_ON_PATH)
    np.maximum.at(greatest, place[away], loads[away])
    sampled = np.unique(place[away])
    mean_forces = np.bincount(place, forces, PLACES_ON_PATH) / len(evenly_spaced)
    return PathLoads(middles, np.interp(middles, middles[sampled], greatest[sampled]), mean_forces)
