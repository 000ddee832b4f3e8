"""A gear coupling between two shafts."""

import math

import numpy as np

from ....cases.coupling import CouplingCase
from ....cases.drive import DriveCase
from ....cases.drive_stages import CouplingStage
from ....cases.loading import load_case
from ....geometry.numerics import Array
from ...couplings.analysis import CouplingAnalysis
from .element import Disc, Duty, Element, Findings
from .members import Member, toothed_blank

ALIGNED = 0.005  # degrees, below which a coupling counts as aligned


class CouplingElement(Element):
    stage: CouplingStage

    def __init__(self, stage: CouplingStage, drive: DriveCase) -> None:
        super().__init__(stage, drive)
        unloaded = {"torque": 1.0, "overload": stage.overload, "misalignment_steps": 0}
        self.case = self.tooth_case(
            CouplingCase, teeth=stage.teeth, hub=stage.hub, sleeve=stage.sleeve, rating=stage.rating, load=unloaded
        )
        self.coupling = self.case.geometry()
        self.width = self.coupling.contact_width
        self.input_disc = Disc(self.coupling.hub.rim_diameter, self.coupling.hub.face_width)
        self.output_disc = Disc(self.coupling.sleeve.rim_diameter, self.coupling.sleeve.face_width)

    def efficiency(self, speed: float) -> float:
        return self.stage.efficiency or 1.0

    def misalignment(self, sense: int, slope: Array) -> float:
        return math.degrees(float(np.linalg.norm(slope)))

    def findings(self, duty: Duty, misalignment: float) -> Findings:
        angle = round(self.stage.misalignment + misalignment, 4)
        changes: dict[str, object] = {"load.torque": duty.torque}
        warnings = []
        if angle > ALIGNED:
            changes |= {"load.misalignment": angle, "load.engaged_fraction": "computed"}
            warnings.append(
                "The bending moment of the misaligned teeth is not put back on the shafts; "
                "FE gives it as ring.bending_moment."
            )
        mesh = CouplingAnalysis(load_case(self.case, changes))
        return Findings({"misalignment": angle}, meshes={self.stage.name: mesh}, warnings=warnings)

    def members(self) -> list[Member]:
        hub = toothed_blank(f"{self.stage.name} hub", self.coupling.hub, self.input_seat, self.stage.hub.bore)
        sleeve = toothed_blank(f"{self.stage.name} sleeve", self.coupling.sleeve, self.output_seat)
        half_a_pitch = self.coupling.sleeve.form.pitch_angle / 2
        return [
            Member(hub, self.input_seat, self.case.materials["hub"]),
            Member(sleeve, self.output_seat, self.case.materials["sleeve"], turn=half_a_pitch),
        ]
