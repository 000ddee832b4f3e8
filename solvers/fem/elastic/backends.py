"""Factor a body once, by the backend that is asked for, and condense it to chosen unknowns and probes."""

from dataclasses import dataclass
from functools import partial
from typing import Literal, NamedTuple, Protocol

import numpy as np
from scipy.sparse import csr_array

from ....geometry.errors import NoSolutionError
from ....geometry.numerics import Array
from ..resources import cores_per_body
from . import pardiso
from .frontal import DOUBLE, MIXED, SINGLE, Advance, FrontalFactor
from .material import Elastic
from .reference import ReferenceBody
from .sparse import SparseFactor, SuperLu
from .stiffness import Stiffness
from .unknowns import Unknowns

Backend = Literal["auto", "frontal", "scikit-fem", "pardiso", "superlu"]

# For single precision.
LEAST_CELLS = 400  # below which it gains nothing
MOST_ROUND_OFF = 1e-4
MOST_ROUND_OFF_IN_A_BODY = 1e-3  # it lies in the wind-up, which moves the whole flank alike
SOFTENING = 1e-5  # of each probe on its own, so that those that are all but dependent keep a positive compliance


@dataclass(frozen=True)
class Options:
    backend: Backend = "auto"
    memory_limit: float | None = None  # gigabytes; by default what is free

    @property
    def available_backend(self) -> Backend:
        """The default stands in for one that is not installed."""
        return "auto" if self.backend == "pardiso" and pardiso.library() is None else self.backend


class Factor(Protocol):
    """Of [[K, Bᵀ], [B, 0]] for the probes B. The outer values are the kept unknowns, then the probes' loads negated."""

    condensed: Array  # to the outer values; between the probes it is their compliance, negated

    def extend(self, outer: Array) -> Array:
        """All the unknowns (case, unknown) from the outer values (case, value)."""
        ...


class Factored(NamedTuple):
    factor: Factor
    support_torque: Array  # dotted with the unknowns, it gives the support's clockwise torque on the body


def factorise(
    unknowns: Unknowns,
    material: Elastic,
    kept: Array,
    probes: csr_array,
    backend: Backend = "auto",
    advance: Advance = lambda _: None,
) -> Factored:
    """Only the frontal backend tells `advance` how far it is."""
    if backend == "scikit-fem":
        reference = ReferenceBody(unknowns, material, kept, probes)
        return Factored(reference, reference.support_torque)
    stiffness = Stiffness(unknowns, material)
    support_torque = stiffness.support_torque()
    factor: Factor
    if backend == "pardiso":
        factor = SparseFactor(stiffness.upper, kept, probes, partial(pardiso.Pardiso, threads=cores_per_body()))
    elif backend == "superlu":
        factor = SparseFactor(stiffness.upper, kept, probes, SuperLu)
    elif backend == "frontal" or len(stiffness.mesh.cells) < LEAST_CELLS:
        factor = FrontalFactor(stiffness, kept, probes, DOUBLE, advance)
    else:
        single = _in_single_precision(stiffness, kept, probes, advance)
        factor = single or FrontalFactor(stiffness, kept, probes, MIXED, advance)
    return Factored(factor, support_torque)


def _in_single_precision(stiffness: Stiffness, kept: Array, probes: csr_array, advance: Advance) -> Factor | None:
    """It saves a third of the time and half the memory. None where it would cost too many digits."""
    revolved = stiffness.mesh.revolved
    # Sectors that are joined into a gear bend together, which would magnify the round-off tenfold.
    # So would a long tube or shaft.
    if len(kept) or (revolved and revolved.body.long):
        return None
    try:
        factor = FrontalFactor(stiffness, kept, probes, SINGLE, advance)
    except NoSolutionError:
        return None
    allowed = MOST_ROUND_OFF_IN_A_BODY if revolved else MOST_ROUND_OFF
    if not factor.round_off(np.ones(probes.shape[0])) < allowed:
        return None
    factor.condensed[np.diag_indices(probes.shape[0])] *= 1 + SOFTENING
    return factor
