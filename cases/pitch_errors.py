"""The keys of teeth that stand off their places."""

from typing import Self

import numpy as np
from pydantic import model_validator

from ..geometry.numerics import Array
from .fields import Count, Length, Section, key


class PitchErrors(Section):
    pitch_errors: tuple[Length, ...] | None = key(None, "How far each external tooth stands ahead of its place.")
    pitch_tolerance: Length = key(0.0, "Draw the pitch errors evenly from ± this.", ge=0, le=5)
    seed: Count = key(0, "Of the random pitch errors.", ge=0)

    @model_validator(mode="after")
    def _listed_or_drawn(self) -> Self:
        if self.pitch_errors and self.pitch_tolerance:
            raise ValueError("pitch_errors: give either pitch_errors or pitch_tolerance, not both")
        return self

    @property
    def has_pitch_errors(self) -> bool:
        return bool(self.pitch_errors or self.pitch_tolerance)

    @property
    def pitch_range(self) -> float:
        """The foremost and the hindmost tooth each take their error from the backlash."""
        return float(np.ptp(self.pitch_errors)) if self.pitch_errors else 2 * self.pitch_tolerance

    def check_pitch_errors(self, count: int, module: float) -> None:
        """For the validator of a case."""
        errors = self.pitch_errors
        if errors is not None and len(errors) != count:
            raise ValueError(
                f"load.pitch_errors: it lists {len(errors)} values. Give one for each of the {count} teeth"
            )
        if max(map(abs, errors or [self.pitch_tolerance])) > 0.1 * module:
            name = "pitch_errors" if errors else "pitch_tolerance"
            raise ValueError(f'load.{name}: over a tenth of a module. It is in mm; write microns as "8 µm"')

    def errors_of(self, count: int) -> Array:
        if self.pitch_errors:
            return np.array(self.pitch_errors)
        return self.pitch_tolerance * np.random.default_rng(self.seed).uniform(-1, 1, count) + 0.0
