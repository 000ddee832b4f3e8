"""A splined shaft in its hub."""

from dataclasses import dataclass

from .coupling import LEAST_DEPTH, Coupling
from .errors import InputError
from .tooth import Tooth

FILLET_TOLERANCE = 2e-3  # modules. The standards' own sizes let a sharp tip come so far into an arc


@dataclass(frozen=True)
class Spline(Coupling):
    """A coupling that does not tilt. In its terms the shaft is the `hub`, and the spline's own hub the `sleeve`."""

    @property
    def shaft(self) -> Tooth:
        return self.hub

    @property
    def bearing_depth(self) -> float:
        """From tip to tip, less the chamfers, as the formulas take it."""
        return self.shaft.form.flank_tip_radius - self.sleeve.form.flank_tip_radius

    def check(self) -> None:
        shaft, hub = self.teeth
        module = shaft.form.module
        for tooth, mate in ((shaft, hub), (hub, shaft)):
            tooth.check()
            if tooth.form.sign * (tooth.form.tip_diameter - mate.form.root_diameter) >= 0:
                raise InputError(
                    f"{tooth.form.name}.tip_diameter: the tips reach the {mate.form.name}'s roots at "
                    f"{mate.form.root_diameter:.5g}. A spline that fits on its flanks needs clearance there."
                )
        if self.working_depth < LEAST_DEPTH * module:
            raise InputError(
                "shaft.tip_diameter: the flanks hardly overlap. Lengthen the teeth or reduce the chamfers."
            )
        for tooth, mate in ((shaft, hub), (hub, shaft)):
            depth = self._tip_in_fillet(tooth, mate)
            if depth > FILLET_TOLERANCE * module:
                raise InputError(
                    f"{tooth.form.name}.tip_chamfer: the {tooth.form.name}'s tip cuts into the {mate.form.name}'s "
                    f"fillet by {depth:.3g} mm. Chamfer it, or reduce {mate.form.name}.root_radius."
                )
