"""A gear coupling between two shafts."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ....cases.coupling import CouplingCase
from ....cases.drive import DriveCase
from ....cases.drive_stages import CouplingStage
from ....cases.loading import load_case
from ....geometry.blanks import renamed, ring_blank
from ...couplings.analysis import CouplingAnalysis
from ...couplings.idle import idle_part_keys, idle_rating_keys
from ...couplings.parts import hub_bore, sleeve_diameter, tip_fits
from ...idle import WITHOUT_FE, Idle, given
from ...teeth.parts import bored_blank
from .element import Disc, Element, Findings, Operation
from .members import Member, Mounting

ALIGNED = 0.005  # degrees, below which a coupling counts as aligned
FLANGE_KEYS = ("flange_diameter", "flange_thickness", "bolt_circle", "bolt_count", "bolt_diameter")


class CouplingElement(Element):
    stage: CouplingStage
    material_keys = ("poisson_ratio", "treatment", "allowable_pressure")

    def __init__(self, stage: CouplingStage, drive: DriveCase) -> None:
        super().__init__(stage, drive)
        unloaded = {"torque": 1.0, "overload": stage.overload, "misalignment_steps": 0}
        unmounted = self.tooth_case(
            CouplingCase,
            teeth=stage.teeth,
            hub=stage.hub,
            sleeve=stage.sleeve,
            rating=stage.rating,
            mesh=stage.mesh,
            load=unloaded,
        )
        hub = unmounted.geometry().hub
        root = hub.deepest_root_diameter
        mounting = Mounting(
            "hub", self.input_seat, width=hub.face_width, root=root, module=hub.form.module, keys=stage.hub
        )
        self.mountings = (mounting,)
        self.case = load_case(unmounted, mounting.changes("hub"))
        self.coupling = self.case.geometry()
        self.width = self.coupling.contact_width
        self.input_disc = Disc(self.coupling.hub.rim_diameter, self.coupling.hub.face_width)
        self.output_disc = Disc(self.coupling.sleeve.rim_diameter, self.coupling.sleeve.face_width)

    def efficiency(self, speed: float) -> float:
        return self.stage.efficiency or 1.0

    def findings(self, operation: Operation) -> Findings:
        slope = float(np.linalg.norm(operation.output.slope - operation.input.slope))
        angle = round(self.stage.misalignment + math.degrees(slope), 4)
        torque = operation.duty.torque
        changes: dict[str, object] = {"load.torque": torque}
        warnings = []
        if angle > ALIGNED:
            changes |= {"load.misalignment": angle, "load.engaged_fraction": "computed"}
            warnings.append(
                "The bending moment of the misaligned teeth is not put back on the shafts; "
                "FE gives it as ring.bending_moment."
            )
        mesh = CouplingAnalysis(load_case(self.case, changes), part_of_drive=True)
        return Findings(
            {"misalignment": angle}, meshes={self.stage.name: mesh}, warnings=warnings, severity=(torque, angle)
        )

    def idle_keys(self, path: str, fem: bool) -> Iterator[Idle]:
        stage = self.stage
        yield from given(stage, path, ["direction"], "both shafts share one axis")
        yield from given(stage.sleeve, f"{path}.sleeve", FLANGE_KEYS, "a stage's sleeve has no flange")
        yield from idle_part_keys(self.case.hub, stage.sleeve, fem, f"{path}.")
        yield from idle_rating_keys(stage.rating, f"{path}.rating", fem)
        if not fem:
            yield from given(stage.mesh, f"{path}.mesh", None, WITHOUT_FE)

    def members(self) -> list[Member]:
        hub, sleeve = self.coupling.teeth
        materials = self.case.materials
        hub_blank = bored_blank(hub, self.case.hub, hub_bore(self.case, hub))
        sleeve_blank = ring_blank(sleeve, sleeve_diameter(self.case, sleeve))
        if fits := tip_fits(self.case, self.coupling):
            hub_blank = renamed(hub_blank, "hub", tip=fits.tip)
            sleeve_blank = renamed(sleeve_blank, "sleeve", root=fits.root)
        return [
            Member(
                replace(hub_blank, name=f"{self.stage.name} hub"),
                self.input_seat,
                materials["hub"],
                integral=self.mountings[0].integral,
            ),
            Member(
                replace(sleeve_blank, name=f"{self.stage.name} sleeve"),
                self.output_seat,
                materials["sleeve"],
                turn=sleeve.form.pitch_angle / 2,
            ),
        ]
