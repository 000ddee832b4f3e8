"""A load spectrum by the Palmgren-Miner rule, on the life curves of ISO 6336."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from .life import LONGEST

SHORTEST = 100.0  # cycles; every curve is level by then
KNOTS = (SHORTEST, 1e3, 1e4, 1e5, 6e5, 2e6, 3e6, 1e7, 5e7, 1e9, LONGEST)  # between which every curve is straight
HALVINGS = 50
BEYOND_STATIC = 1e9  # the damage of a stress above the static strength


class Stressing(NamedTuple):
    """One bin of the spectrum, on one flank or root."""

    stress: float
    cycles: float
    limits: Sequence[float]  # at KNOTS


@dataclass(frozen=True)
class Endurance:
    safety: float  # the factor on all stresses that would use up the life
    damage: float | None = None  # 1 uses it up; None without a life curve
    life: float | None = None  # hours; None where there is no damage


def limits_at_knots(limit_for: Callable[[float], float]) -> list[float]:
    """Never rising with the cycles, though a good oil can lift the reference stress above the static one."""
    return np.minimum.accumulate([limit_for(cycles) for cycles in KNOTS]).tolist()


def _damage(stressing: Stressing, factor: float) -> float:
    """A stress that the curve's end allows does none."""
    stress = factor * stressing.stress
    limits = np.array(stressing.limits)
    if stress <= limits[-1]:
        return 0.0
    if stress > limits[0]:
        return BEYOND_STATIC
    last = int(np.flatnonzero(limits >= stress)[-1])
    segment = [last + 1, last]
    endured = np.exp(np.interp(np.log(stress), np.log(limits[segment]), np.log(np.array(KNOTS)[segment])))
    return float(stressing.cycles / endured)


def endurance(bins: Sequence[Stressing], hours: float) -> Endurance:
    def damage(factor: float) -> float:
        return sum(_damage(each, factor) for each in bins)

    low = min(each.limits[-1] / each.stress for each in bins)
    high = min(each.limits[0] / each.stress for each in bins)
    for _ in range(HALVINGS):
        middle = (low + high) / 2
        low, high = (middle, high) if damage(middle) <= 1 else (low, middle)
    total = damage(1.0)
    return Endurance(safety=low, damage=total, life=hours / total if total else None)
