"""Finding things in arrays that hold several of them."""

from collections.abc import Sequence
from itertools import accumulate, pairwise
from typing import NamedTuple

import numpy as np

from ...geometry.numerics import Array


def consecutive(lengths: Sequence[int]) -> list[slice]:
    """The slices of parts with these lengths, laid end to end."""
    return [slice(start, end) for start, end in pairwise(accumulate(lengths, initial=0))]


class Extents(NamedTuple):
    first: Array
    last: Array


def extents(owners: Array, places: Array, owner_count: int) -> Extents:
    """The least and the greatest of each owner's places."""
    first = np.full(owner_count, places.max(initial=0))
    last = np.zeros(owner_count, dtype=int)
    np.minimum.at(first, owners, places)
    np.maximum.at(last, owners, places)
    return Extents(first, last)
