"""A first estimate of how far gear teeth deflect. It tells which pairs may touch, and rates nothing."""

import math
from typing import NamedTuple

PAIR_STIFFNESS = 0.11  # of one pair for each mm of face, over E*: 13 N/(mm µm) for steel
TILT = 0.5  # of one flank against the other, in the deflection over the module


class Deflection(NamedTuple):
    mean: float  # of one pair under the whole force
    concentration: float  # K_Hβ

    @property
    def greatest(self) -> float:
        return self.mean * self.concentration

    def flank_tilt(self, module: float) -> float:
        """In radians, from the teeth's bending."""
        return TILT * self.mean * self.concentration / module


def tooth_deflection(force: float, face_width: float, modulus: float, lead_gap: float) -> Deflection:
    """δ = F / (b c). A linear gap f gives K_Hβ = 1 + f / (2 δ), or √(2 f / δ) once part of the face lifts off."""
    mean = force / (face_width * PAIR_STIFFNESS * modulus)
    whole_face = 1 + lead_gap / (2 * mean)
    part_of_face = max(math.sqrt(2 * lead_gap / mean), 2)
    return Deflection(mean, min(whole_face, part_of_face))
