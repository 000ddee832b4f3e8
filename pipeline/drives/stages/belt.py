"""A belt or chain stage."""

import math

from ....cases.drive import DriveCase
from ....cases.drive_stages import BeltStage
from ....cases.materials import properties_of
from ....geometry.blanks import disc
from .element import Contact, Disc, Duty, Element, Findings
from .members import Member

LEAST_WALL = 1 / 20  # of a pulley's diameter


class BeltElement(Element):
    stage: BeltStage

    def __init__(self, stage: BeltStage, drive: DriveCase) -> None:
        super().__init__(stage, drive)
        self.ratio = stage.output_diameter / stage.input_diameter
        self.distance = stage.centre_distance
        self.input_disc = Disc(stage.input_diameter, stage.width)
        self.output_disc = Disc(stage.output_diameter, stage.width)

    def _tangential_force(self, duty: Duty) -> float:
        return 2e3 * duty.torque / self.stage.input_diameter

    def _pull(self, duty: Duty) -> float:
        return self.stage.pull_factor * self._tangential_force(duty)

    def contact(self, duty: Duty, sense: int) -> Contact:
        return Contact(-self._pull(duty) * self.towards)

    def findings(self, duty: Duty, misalignment: float) -> Findings:
        figures = {
            "tangential_force": self._tangential_force(duty),
            "shaft_pull": self._pull(duty),
            "belt_speed": math.pi * self.stage.input_diameter * duty.speed / 6e4,
        }
        return Findings(figures)

    def members(self) -> list[Member]:
        members = []
        pulleys = ((self.input_disc, self.input_seat), (self.output_disc, self.output_seat))
        for number, (pulley, seat) in enumerate(pulleys, start=1):
            bore = seat.bore(pulley.width, pulley.diameter, LEAST_WALL * pulley.diameter)
            blank = disc(f"{self.stage.name} pulley {number}", pulley.diameter, pulley.width, bore)
            members.append(Member(blank, seat, properties_of(self.drive.material)))
        return members
