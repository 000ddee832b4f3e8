"""A coupling's sleeve as a tube beside its teeth."""

import math
from typing import NamedTuple

from ...geometry.coupling import Coupling


class WallStress(NamedTuple):
    hoop: float
    shear: float

    @property
    def von_mises(self) -> float:
        """√(σ² + 3 τ²)."""
        return math.hypot(self.hoop, math.sqrt(3) * self.shear)


def sleeve_wall(
    coupling: Coupling, torque: float, outer: float, inner: float, density: float, rim_speed: float
) -> WallStress:
    """τ = 16 T D / (π (D⁴ - d⁴)) and σ = F_r / (π (D - d) b) + ρ v², from N m, mm, kg/m³ and m/s."""
    form = coupling.hub.form
    radial_force = 1e3 * torque / form.reference_radius * math.tan(form.alpha_n)
    from_teeth = radial_force / (math.pi * (outer - inner) * coupling.sleeve.face_width)
    from_speed = 1e-6 * density * rim_speed**2
    return WallStress(hoop=from_teeth + from_speed, shear=16e3 * torque * outer / (math.pi * (outer**4 - inner**4)))
