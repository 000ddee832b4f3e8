"""A shaded view of flat polygons, with its outlines.

It is a z-buffer in NumPy. VTK would triple the time of a run without FE, and needs OpenGL.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from PIL import Image, ImageColor

from ...geometry.numerics import Array

OVERSAMPLING = 2
MARGIN = 4  # pixels
LIGHT = np.array([0.15, 0.5, 0.85])  # from above the viewer
AMBIENT = 0.55
CREASE = 0.8  # the cosine between two facets that is drawn as an edge
STEP = 8.0  # pixels of depth between two neighbours that are drawn as one
INK = (45, 52, 62)
_FACE_BITS = 28
_DEPTH_STEPS = 64  # in a pixel


class Surface(NamedTuple):
    polygons: Array  # (polygon, corner, xyz)
    colour: str


def view_frame(towards: ArrayLike, up: ArrayLike) -> Array:
    """Rows: to the right, up, and towards the viewer."""
    depth = np.asarray(towards) / np.linalg.norm(towards)
    right = np.cross(np.asarray(up), depth)
    right /= np.linalg.norm(right)
    return np.array([right, np.cross(depth, right), depth])


def shaded(surfaces: Sequence[Surface], frame: Array, longest_side: int) -> Image.Image:
    """A parallel view that just holds the surfaces, on white."""
    surfaces = [surface for surface in surfaces if len(surface.polygons)]
    seen = [surface.polygons @ frame.T for surface in surfaces]
    low = np.min([polygons.min(axis=(0, 1)) for polygons in seen], axis=0)
    extent = np.max([polygons.max(axis=(0, 1)) for polygons in seen], axis=0) - low
    scale = OVERSAMPLING * longest_side / extent[:2].max()
    seen = [(polygons - low) * scale + MARGIN for polygons in seen]
    width, height = (extent[:2] * scale).astype(int) + 2 * MARGIN

    nearest = _nearest(seen, width, height)
    faces, depths = nearest & (2**_FACE_BITS - 1), nearest >> _FACE_BITS
    counts = [1, *map(len, seen)]  # face 0 is the background
    normals = np.concatenate([[(0, 0, 1)], *map(_facing_normals, seen)]).astype(np.float32)
    owners = np.repeat(np.arange(len(counts)), counts)
    colours = np.array([ImageColor.getrgb(colour) for colour in ("white", *(each.colour for each in surfaces))])
    brightness = AMBIENT + (1 - AMBIENT) * np.maximum(normals @ LIGHT, 0)
    brightness[0] = 1.0
    pixels = (colours[owners] * brightness[:, None]).astype(np.uint8)[faces]
    pixels[_outlines(faces, depths / _DEPTH_STEPS, normals, owners)] = INK
    return Image.fromarray(pixels[::-1]).reduce(OVERSAMPLING)


def _facing_normals(polygons: Array) -> Array:
    normals = np.cross(polygons, np.roll(polygons, -1, axis=1)).sum(axis=1)
    lengths = np.maximum(np.linalg.norm(normals, axis=1, keepdims=True), 1e-12)
    return normals / np.copysign(lengths, normals[:, 2:])


def _whole_numbers(low: Array, high: Array) -> tuple[Array, Array]:
    """Every whole number from each `low` up to its `high`, and the pair that it belongs to."""
    first = np.ceil(low).astype(np.int32)
    counts = np.ceil(high).astype(np.int32) - first
    pair = np.repeat(np.arange(len(first)), counts)
    return np.arange(len(pair)) + (first - np.cumsum(counts) + counts)[pair], pair


def _nearest(seen: list[Array], width: int, height: int) -> Array:
    """For each pixel, the depth of the nearest polygon in the high bits and its number in the low ones."""
    nearest = np.zeros(height * width, np.int64)
    first_face = 1
    for polygons in seen:
        # Where the edges cross each row of pixels; a polygon covers the stretches between pairs of crossings.
        starts, ends = polygons.reshape(-1, 3), np.roll(polygons, -1, axis=1).reshape(-1, 3)
        rows, edge = _whole_numbers(np.minimum(starts[:, 1], ends[:, 1]), np.maximum(starts[:, 1], ends[:, 1]))
        run = (ends - starts)[edge]
        crossings = starts[edge] + ((rows - starts[edge, 1]) / run[:, 1])[:, None] * run
        faces = edge // polygons.shape[1]
        order = np.lexsort((crossings[:, 0], faces * height + rows))
        left, right = crossings[order[::2]], crossings[order[1::2]]
        rows, faces = rows[order[::2]], faces[order[::2]] + first_face

        columns, stretch = _whole_numbers(left[:, 0], right[:, 0])
        slopes = (right[:, 2] - left[:, 2]) / np.maximum(right[:, 0] - left[:, 0], 1e-9)
        depths = left[stretch, 2] + slopes[stretch] * (columns - left[stretch, 0])
        packed = (_DEPTH_STEPS * depths).astype(np.int64) << _FACE_BITS | faces[stretch]
        np.maximum.at(nearest, rows[stretch] * width + columns, packed)
        first_face += len(polygons)
    return nearest.reshape(height, width)


def _outlines(faces: Array, depths: Array, normals: Array, owners: Array) -> Array:
    """The pixels beside another surface, a crease or a step."""
    inked = np.zeros(faces.shape, bool)
    for down, across in ((0, 1), (1, 0)):
        rows, columns = np.nonzero(faces != np.roll(faces, (-down, -across), axis=(0, 1)))
        beside = (rows + down) % faces.shape[0], (columns + across) % faces.shape[1]
        one, other = faces[rows, columns], faces[beside]
        creased = np.abs(np.sum(normals[one] * normals[other], axis=1)) < CREASE
        stepped = np.abs(depths[rows, columns] - depths[beside]) > STEP
        inked[rows, columns] |= creased | stepped | (owners[one] != owners[other])
    return inked
