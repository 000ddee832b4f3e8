"""From a model that holds half the face, or a slab of it, to the whole face."""

import numpy as np

from ...geometry.numerics import Array
from ...meshing.model import Model

ON_THE_PLANE = 1e-9  # mm
EQUAL = 1e-8  # relative: a value and its mirror image differ by round-off alone


class Unfolding:
    """Of columns along the face. Their mirror images come first, but for a column that lies on the mirror plane."""

    def __init__(self, z: Array, mirrored: bool, stretch: float = 1.0) -> None:
        """Both halves together stand for a face that is `stretch` times as wide."""
        own = np.arange(len(z))
        on_the_plane = np.abs(z) < ON_THE_PLANE
        images = own[mirrored & ~on_the_plane][::-1]
        self.mirrored = mirrored
        self._columns = np.append(images, own)
        self._signs = np.repeat([-1.0, 1.0], [len(images), len(own)])
        self._weights = stretch * np.where(mirrored & on_the_plane, 2.0, 1.0)[self._columns]
        self.z = self._signs * z[self._columns]

    @classmethod
    def of(cls, model: Model, z: Array) -> "Unfolding":
        return cls(z, model.symmetry != "none", slab_stretch(model))

    def values(self, values: Array) -> Array:
        """Those that a mirror image has too, such as pressures. The columns are the last axis."""
        return values[..., self._columns] if self.mirrored else values

    def amounts(self, amounts: Array) -> Array:
        """Those that add up over the face, such as forces. The mesh holds half of a column on the mirror plane."""
        return self._weights * self.values(amounts)

    def points(self, points: Array) -> Array:
        """(row, column, xyz)."""
        unfolded = points[:, self._columns]
        unfolded[..., 2] *= self._signs
        return unfolded


def halves(mirrored: bool) -> Array:
    """Factors on x, y and z for each copy of a mesh that a picture of the whole face needs."""
    return np.array([[1.0, 1.0, 1.0], [1.0, 1.0, -1.0]])[: 2 if mirrored else 1]


def slab_stretch(model: Model) -> float:
    """In plane strain, the face width over that of the slab and its mirror image. Otherwise 1."""
    return 1 / (2 * model.share) if model.symmetry == "plane_strain" else 1.0


def greatest_column(values: Array, z: Array) -> int:
    """Of a column and its mirror image, the one that a half model holds."""
    top = values.max()
    greatest = np.flatnonzero(values >= top - EQUAL * abs(top))
    return int(greatest[np.argmax(z[greatest] >= 0)])
