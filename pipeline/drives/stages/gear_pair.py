"""A stage of two cylindrical gears."""

import math
from typing import NamedTuple

import numpy as np

from ....cases.drive import DriveCase
from ....cases.drive_stages import GearStage
from ....cases.gear_pair import GearPairCase
from ....cases.loading import load_case
from ....geometry.numerics import Array
from ....solvers.checks import at_least
from ....solvers.machine.first_sizing import bach_module, merritt_face_width, merritt_stress
from ...gears.analysis import GearPairAnalysis
from .element import AXIS, Contact, Disc, Duty, Element, Findings
from .members import Member, toothed_blank

MESH_STIFFNESS = 17e3  # c_γβ of ISO 6336-1 for solid steel gears, N/mm²
NEGLIGIBLE = 1e-5  # modules of lead misalignment, below which a symmetric model will do
UNLOADED = {"torque": 1.0, "position": "cycle"}  # stands in until the power flow is known


class ToothForces(NamedTuple):
    """At the working circle."""

    tangential: float
    radial: float
    axial: float


class GearElement(Element):
    stage: GearStage

    def __init__(self, stage: GearStage, drive: DriveCase) -> None:
        super().__init__(stage, drive)
        self.case = self.tooth_case(
            GearPairCase, teeth=stage.teeth, pinion=stage.pinion, wheel=stage.wheel, rating=stage.rating, load=UNLOADED
        )
        self.pair = pair = self.case.geometry()
        self.pinion_drives = stage.driver == "pinion"
        self.driver, driven = pair.teeth if self.pinion_drives else pair.teeth[::-1]
        self.ratio = -pair.sign * driven.form.count / self.driver.form.count
        self.distance = pair.centre_distance
        self.width = pair.contact_width
        self.input_disc = Disc(2 * self.driver.form.reference_radius, self.driver.face_width)
        self.output_disc = Disc(2 * driven.form.reference_radius, driven.face_width)
        # An internal pair meshes on the side of the pinion that faces away from the ring's axis.
        self._side = -1 if pair.sign < 0 and self.pinion_drives else 1

    def _pinion_torque(self, duty: Duty) -> float:
        return duty.torque if self.pinion_drives else duty.output_torque

    def _forces(self, duty: Duty) -> ToothForces:
        form = self.pair.pinion.form
        along_action = 1e3 * self._pinion_torque(duty) / form.base_radius
        return ToothForces(
            tangential=along_action * math.cos(self.pair.alpha_w),
            radial=along_action * math.sin(self.pair.alpha_w),
            axial=0.0 if self.pair.pinion.double_helical else along_action * math.tan(form.beta_b),
        )

    def _action(self, sense: int) -> Array:
        """The transverse direction in which the driver pushes."""
        outward = self._side * self.driver.form.sign * self.towards
        return sense * self._side * math.cos(self.pair.alpha_w) * self.sideways + math.sin(self.pair.alpha_w) * outward

    def contact(self, duty: Duty, sense: int) -> Contact:
        forces = self._forces(duty)
        form = self.driver.form
        transverse = math.hypot(forces.tangential, forces.radial) * self._action(sense)
        thrust = sense * np.sign(form.helix_angle) * forces.axial * AXIS  # a right-hand flank, clockwise, faces +z
        arm = self._side * form.base_radius / math.cos(self.pair.alpha_w) * self.towards
        return Contact(transverse + thrust, input_arm=arm, output_arm=arm - self.distance * self.towards)

    def misalignment(self, sense: int, slope: Array) -> float:
        # The pair's own model has the pinion pushing clockwise; for the other way it is turned end for end.
        pinion_pushes = sense if self.pinion_drives else -sense * np.sign(self.ratio)
        return float(-self.width * (slope @ self._action(sense)) * pinion_pushes)

    def _face_load_factor(self, misalignment: float, tangential_force: float) -> float:
        """K_Hβ of a linear gap (ISO 6336-1, method C)."""
        unevenness = abs(misalignment) * MESH_STIFFNESS / (2 * tangential_force / self.width)
        return 1 + unevenness if unevenness < 1 else 2 * math.sqrt(unevenness)

    def findings(self, duty: Duty, misalignment: float) -> Findings:
        form = self.pair.pinion.form
        sizing = self.stage.sizing
        torque = self._pinion_torque(duty)
        forces = self._forces(duty)
        misalignment = round(misalignment, 7) if abs(misalignment) > NEGLIGIBLE * form.module else 0.0
        face_load = self.stage.rating.face_load_factor or self._face_load_factor(misalignment, forces.tangential)
        figures = {
            "tangential_force": forces.tangential,
            "radial_force": forces.radial,
            "axial_force": forces.axial,
            "centre_distance": self.distance,
            "shift_sum": form.profile_shift + self.pair.wheel.form.profile_shift,
            "lead_misalignment": misalignment,
            "face_load_factor": face_load,
            "bach_module": bach_module(
                torque, form.count, abs(form.helix_angle), width_ratio=sizing.width_ratio, stress=sizing.bach_stress
            ),
        }
        checks = []
        if sizing.merritt_bending or sizing.merritt_surface:
            stress = merritt_stress(form.module, sizing.merritt_bending or (), sizing.merritt_surface or ())
            least = merritt_face_width(forces.tangential, form.module, stress)
            figures |= {"merritt_stress": stress, "merritt_face_width": least}
            inputs = {"F": forces.tangential, "c": stress, "m": form.module}
            checks.append(
                at_least("face width by Merritt", self.width, least, "mm", formula="F / (π c m)", inputs=inputs)
            )
        changes = {
            "load.torque": torque,
            "load.speed": duty.speed if self.pinion_drives else duty.output_speed,
            "load.lead_misalignment": misalignment,
            "rating.face_load_factor": face_load,
        }
        return Findings(figures, checks, {self.stage.name: GearPairAnalysis(load_case(self.case, changes))})

    def members(self) -> list[Member]:
        pair = self.pair
        seats = [self.input_seat, self.output_seat]
        if not self.pinion_drives:
            seats.reverse()
        facing = math.radians(self.stage.direction)  # of the pitch point, from the pinion
        if (pair.sign > 0) != self.pinion_drives:
            facing += math.pi
        turns = (facing, pair.centred_wheel_turn(facing, facing))
        keys = (self.stage.pinion, self.stage.wheel)
        members = []
        for tooth, seat, turn, own in zip(pair.teeth, seats, turns, keys, strict=True):
            blank = toothed_blank(f"{self.stage.name} {tooth.form.name}", tooth, seat, own.bore)
            members.append(Member(blank, seat, self.case.materials[tooth.form.name], turn))
        return members
