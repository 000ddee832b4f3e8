"""The contact pattern: the greatest pressure that each point of the pinion's flank meets in a cycle."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from ...geometry.gear_pair import GearPair
from ...geometry.numerics import Array
from .columns import Columns
from .figures import ContactPattern

ROWS = 49
MOST_COLUMNS = 65


def contact_pattern(pair: GearPair, patches: Sequence[Columns], mirrored: bool) -> ContactPattern:
    """In each section, the band is followed from one position to the next."""
    form = pair.pinion.form
    patches = sorted(patches, key=lambda patch: patch.roll)
    places = np.unique(np.concatenate([patch.z for patch in patches]).round(6))
    radii = np.hypot(form.base_radius, np.linspace(*pair.path, ROWS))
    tracks, pressures = np.full((2, len(patches), len(places)), np.nan)
    for track, pressure, patch in zip(tracks, pressures, patches, strict=True):
        at = np.searchsorted(places, patch.z.round(6))[patch.loaded]
        track[at], pressure[at] = patch.radii[patch.loaded], patch.run_in[patch.loaded]
    pattern = np.zeros((ROWS, len(places)))
    for (start, end), (first, last) in zip(pairwise(tracks), pairwise(pressures), strict=True):
        pattern = np.maximum(pattern, _between(radii, np.array([start, end]), np.array([first, last])))
    if len(places) == 1:  # plane strain
        places, pattern = np.array([-0.5, 0.5]) * pair.contact_width, np.repeat(pattern, 2, axis=1)
    elif mirrored:
        places, pattern = np.append(-places[::-1], places), np.hstack([pattern[:, ::-1], pattern])
    kept = np.unique(np.linspace(0, len(places) - 1, MOST_COLUMNS).round().astype(int))
    return ContactPattern(
        z=places[kept].round(3).tolist(),
        diameters=(2 * radii).round(3).tolist(),
        pressure=pattern[:, kept].round(1).tolist(),
    )


def _between(radii: Array, tracks: Array, pressures: Array) -> Array:
    """(radius, section), from two positions. A band covers half a row to either side."""
    reach = np.gradient(radii)[:, None] / 2
    travel = tracks[1] - tracks[0]
    share = np.clip((radii[:, None] - tracks[0]) / np.where(travel == 0, 1e-9, travel), 0, 1)
    passed = np.abs(tracks[0] + share * travel - radii[:, None]) <= reach
    return np.where(passed, pressures[0] + share * (pressures[1] - pressures[0]), 0.0)
