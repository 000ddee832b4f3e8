"""A misaligned coupling by formula: how its teeth slide, share their load and bend the shafts."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ...geometry.coupling import Coupling
from ...geometry.numerics import RPM, Array

PAIR_STIFFNESS = 0.6  # of one pair of crowned teeth, over E* times the module; from FE of the 480 kN m coupling
QUARTER_RING = 12  # teeth that stand for a quarter of the ring
PLACES = (np.arange(QUARTER_RING) + 0.5) * np.pi / (2 * QUARTER_RING)  # from the tooth that stands out most


@dataclass(frozen=True)
class Sliding:
    """On the pitch circle."""

    misalignment: float
    stroke: float  # from end to end
    distance: float  # in a turn
    speed: float | None  # the greatest, m/s


def sliding_of(coupling: Coupling, misalignment: float, speed: float | None) -> Sliding:
    amplitude = 2 * coupling.pitch_radius * math.sin(math.radians(misalignment) / 2)
    return Sliding(misalignment, 2 * amplitude, 4 * amplitude, speed and amplitude * speed * RPM / 1e3)


def tooth_forces(mean_force: Array, stiffness: Array, widest_gap: Array) -> Array:
    """(design, place), on rings of springs whose gaps go with the square of the sine of their place."""
    gaps = np.outer(widest_gap, np.sin(PLACES) ** 2)
    # With the k nearest teeth in contact the approach is their mean gap plus their deflection; the least holds.
    engaged = np.arange(1, QUARTER_RING + 1)
    deflection = QUARTER_RING * (mean_force / stiffness)[:, None]
    approach = np.min((np.cumsum(gaps, axis=1) + deflection) / engaged, axis=1, keepdims=True)
    return np.asarray(stiffness[:, None] * np.maximum(approach - gaps, 0))


class ShaftMoments(NamedTuple):
    """N mm on the hub, for a turn in the way that it drives."""

    restoring: float  # about the tilt axis
    across: float  # about the diameter at right angles to it, mostly from friction


def shaft_moments(
    coupling: Coupling, torque: float, misalignment: float, friction: float, modulus: float
) -> ShaftMoments:
    """`torque` is in N mm, and `modulus` is E*."""
    form, psi = coupling.hub.form, math.radians(misalignment)
    if not psi:
        return ShaftMoments(0.0, 0.0)
    travel = min(coupling.lead_radius * psi, coupling.contact_width / 2)
    widest_gap = travel * psi - travel**2 / (2 * coupling.lead_radius)
    total, stiffness = torque / form.base_radius, PAIR_STIFFNESS * modulus * form.module
    (forces,) = tooth_forces(*np.array([[total / form.count], [stiffness], [widest_gap]]))
    places = np.append(-PLACES, PLACES)
    shares = np.append(forces, forces) / (2 * forces.sum())
    from_patches = np.minimum(coupling.lead_radius * psi * np.cos(places), travel) * np.cos(places)
    round_the_ring = places + form.alpha_n
    drags = friction * coupling.pitch_radius * np.sign(np.cos(round_the_ring))
    return ShaftMoments(
        restoring=total * float(shares @ (from_patches + drags * np.sin(round_the_ring))),
        across=total * float(shares @ (drags * np.cos(round_the_ring))) + torque * psi / 2,
    )
