"""An isotropic, linear elastic material."""

from dataclasses import dataclass

import numpy as np

from ....geometry.numerics import Array


@dataclass(frozen=True)
class Elastic:
    youngs_modulus: float
    poisson_ratio: float

    @property
    def shear_modulus(self) -> float:
        """μ = E / (2 (1 + ν))."""
        return self.youngs_modulus / (2 * (1 + self.poisson_ratio))

    @property
    def lame(self) -> float:
        """λ = 2 μ ν / (1 - 2 ν)."""
        return 2 * self.shear_modulus * self.poisson_ratio / (1 - 2 * self.poisson_ratio)

    @property
    def plane_modulus(self) -> float:
        """E / (1 - ν²)."""
        return self.youngs_modulus / (1 - self.poisson_ratio**2)

    def stress(self, gradient: Array) -> Array:
        """Hooke's law, σ = μ (∇u + ∇uᵀ) + λ tr(∇u) 1, for displacement gradients (..., 3, 3)."""
        stress = self.shear_modulus * (gradient + gradient.swapaxes(-1, -2))
        np.einsum("...ii->i...", stress)[:] += self.lame * np.einsum("...ii", gradient)
        return np.asarray(stress)
