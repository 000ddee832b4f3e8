"""Goodman's line, which sets any swing of stress beside the tension from zero for which root limits are given."""

from typing import TypeVar

import numpy as np

from ...geometry.numerics import Array

MEAN_STRESS_SENSITIVITY = 0.3  # M. It is low for gear steels, and so weighs a reversal heavily
USUAL_REVERSAL = 0.25  # of the tension: so much compression a solid gear may have, as had those behind the limits

Stress = TypeVar("Stress", float, Array)


def pulsating_stress(greatest: Stress, least: Stress) -> Stress:
    """The tension from zero that does as much harm as a swing between these two.

    It is 2 (σ_a + M σ_m) / (1 + M), which is σ_max - σ_min (1 - M) / (1 + M).
    """
    return greatest - (1 - MEAN_STRESS_SENSITIVITY) / (1 + MEAN_STRESS_SENSITIVITY) * least


def harm_of_steady(stress: float) -> float:
    """What a steady stress, such as the centrifugal one, adds to the pulsating stress."""
    return pulsating_stress(stress, stress)


def unusual_reversal(greatest: Array, least: Array) -> Array:
    """The part of a gear root's compression that its limit does not allow for already. It is zero or negative."""
    return np.asarray(np.minimum(least + USUAL_REVERSAL * np.maximum(greatest, 0), 0))
