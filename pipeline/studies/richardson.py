"""Observed order, extrapolation and error band from three meshes (Roache's grid convergence index)."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from ...geometry.numerics import find_root

SAFETY = 1.25  # Roache's factor for three meshes
FORMAL_ORDER = 2.0  # of stress in quadratic elements; a higher observed order is not trusted for the band
LEAST_ORDER = 0.5  # below this a value is not taken to converge
NOISE = 0.003  # the meshes are not nested, and changes this small come from their details, not their size


@dataclass(frozen=True)
class Estimate:
    """A "steady" value has settled to within the noise between meshes: it has a band, but no order can be seen."""

    behaviour: Literal["converges", "steady", "oscillates", "diverges"]
    finest: float
    order: float | None = None
    extrapolated: float | None = None
    gci: float | None = None  # half the band, as a share of the finest value

    @property
    def band(self) -> tuple[float, float] | None:
        if self.gci is None:
            return None
        return self.finest - self.gci * abs(self.finest), self.finest + self.gci * abs(self.finest)


def estimate(sizes: Sequence[float], values: Sequence[float], noise: float = NOISE) -> Estimate:
    """From the three finest of these meshes. The size ratios need not be equal."""
    (fine, best), (middle, second), (coarse, third) = sorted(zip(sizes, values, strict=True))[:3]
    last, before = best - second, second - third
    spread = (max(best, second, third) - min(best, second, third)) / (abs(best) or 1)

    def change_ratio(order: float) -> float:
        return (middle**order - fine**order) / (coarse**order - middle**order)

    if last * before > 0 and last / before < change_ratio(LEAST_ORDER):
        order = find_root(lambda order: change_ratio(order) - last / before, LEAST_ORDER, 12.0)
        error = last / ((middle / fine) ** min(order, FORMAL_ORDER) - 1)
        # An order well above the formal one is luck; the band then spans all that was seen (Eça and Hoekstra).
        gci = SAFETY * max(abs(error / best), spread * (order > FORMAL_ORDER + 0.1))
        if spread <= noise:
            gci = max(gci, 3 * spread)
        return Estimate("converges", best, order, best + last / ((middle / fine) ** order - 1), gci)
    # Each value may be off by the noise either way.
    # A last step lost in the noise has no sign to speak of, so it shows no oscillation.
    if spread <= 2 * noise or abs(last) <= min(noise / 3 * abs(best), abs(before) / 4):
        return Estimate("steady", best, gci=3 * spread)
    return Estimate("diverges" if last * before > 0 else "oscillates", best)
