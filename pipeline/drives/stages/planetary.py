"""A planetary stage: sun, planets and ring."""

import math

import numpy as np

from ....cases.drive import DriveCase
from ....cases.drive_stages import PlanetaryStage
from ....cases.gear_pair import GearPairCase
from ....cases.loading import load_case
from ....cases.materials import properties_of
from ....geometry.errors import InputError
from ....geometry.numerics import polar
from ....solvers.checks import Check, at_least, at_most
from ....solvers.machine import planetary
from ....solvers.machine.bearings import rating_life
from ...gears.analysis import GearPairAnalysis
from .element import Disc, Duty, Element, Findings
from .gear_pair import UNLOADED
from .members import Member, toothed_blank

REVERSED_BENDING = 0.7  # Y_M of ISO 6336-3: a planet's teeth are loaded on both flanks
ALIGNED_PLANETS = "The planets are taken as aligned: twist of the carrier and tilt of the pins are not modelled."


class PlanetaryElement(Element):
    stage: PlanetaryStage

    def __init__(self, stage: PlanetaryStage, drive: DriveCase) -> None:
        super().__init__(stage, drive)
        width = stage.sun.face_width or stage.planet.face_width or stage.ring.face_width
        sun, planet, ring = (
            {"face_width": width, **gear.model_dump(exclude_none=True)}
            for gear in (stage.sun, stage.planet, stage.ring)
        )
        if limit := properties_of(drive.material, stage.planet.material).root_endurance_limit:
            planet["material"] = {**planet.get("material", {}), "root_endurance_limit": REVERSED_BENDING * limit}
        else:
            planet.setdefault("material", {})
        self.sun_case = self.tooth_case(
            GearPairCase, teeth=stage.teeth, pinion=sun, wheel=planet, load=UNLOADED, rating=stage.rating
        )
        self.sun_mesh = self.sun_case.geometry()
        self.carrier_radius = self.sun_mesh.centre_distance

        # The planet and the centre distance are now fixed, and the ring must suit them.
        form = self.sun_mesh.wheel.form
        teeth = stage.teeth.model_dump(exclude_none=True)
        teeth |= {"helix_angle": form.helix_angle, "centre_distance": self.carrier_radius}
        planet |= {"profile_shift": form.profile_shift, "tip_diameter": form.tip_diameter}
        self.ring_case = self.tooth_case(
            GearPairCase,
            teeth=teeth,
            pinion=planet,
            wheel=ring | {"internal": True},
            load=UNLOADED,
            rating=stage.rating,
        )
        self.ring_mesh = self.ring_case.geometry()

        self.ratio = planetary.planetary_ratio(stage.sun.count, stage.ring.count, stage.driver, stage.fixed)
        (driven,) = set(planetary.MEMBERS) - {stage.driver, stage.fixed}
        self._turns = {stage.driver: 1.0, stage.fixed: 0.0, driven: 1 / self.ratio}  # for one turn of the input
        self._seats = {stage.driver: self.input_seat, driven: self.output_seat}
        sun_disc = Disc(2 * self.sun_mesh.pinion.form.reference_radius, self.sun_mesh.pinion.face_width)
        if stage.driver == "sun":
            self.input_disc = sun_disc
        if driven == "sun":
            self.output_disc = sun_disc

    @property
    def _planet_turns(self) -> float:
        """Against the carrier."""
        return -(self._turns["sun"] - self._turns["carrier"]) / self.sun_mesh.ratio

    @property
    def _teeth_left_over(self) -> int:
        return (self.stage.sun.count + self.stage.ring.count) % self.stage.planets

    def inner_inertia(self) -> float:
        planet = Disc(2 * self.sun_mesh.wheel.form.reference_radius, self.sun_mesh.wheel.face_width)
        density = properties_of(self.drive.material).density
        carrier_turns = self._turns["carrier"]
        spin = planet.inertia(density) * (self._planet_turns + carrier_turns) ** 2
        orbit = planet.mass(density) * (carrier_turns * self.carrier_radius / 1e3) ** 2
        return self.stage.planets * (spin + orbit)

    def findings(self, duty: Duty, misalignment: float) -> Findings:
        stage = self.stage
        shares = planetary.torque_shares(stage.sun.count, stage.ring.count)
        sun_torque = duty.torque / abs(shares[stage.driver]) * stage.load_sharing / stage.planets  # into one planet
        planet_speed = duty.speed * abs(self._planet_turns)
        pin_force = 1e3 * sun_torque * abs(shares["carrier"]) / self.carrier_radius
        figures = {
            "centre_distance": self.carrier_radius,
            "can_be_assembled": planetary.can_be_assembled(stage.sun.count, stage.ring.count, stage.planets),
            "force_per_planet": 1e3 * sun_torque / self.sun_mesh.pinion.form.reference_radius,
            "planet_pin_force": pin_force,
            "planet_speed": planet_speed,
        }
        ratio = self.sun_mesh.ratio
        at_sun = load_case(self.sun_case, {"load.torque": sun_torque, "load.speed": planet_speed * ratio})
        at_ring = load_case(self.ring_case, {"load.torque": sun_torque * ratio, "load.speed": planet_speed})
        return Findings(
            figures,
            checks=self._assembly_checks() + self._bearing_checks(pin_force, planet_speed),
            meshes={
                f"{stage.name}, sun and planet": GearPairAnalysis(at_sun),
                f"{stage.name}, planet and ring": GearPairAnalysis(at_ring),
            },
            warnings=[ALIGNED_PLANETS],
        )

    def _assembly_checks(self) -> list[Check]:
        stage = self.stage
        room = at_least(
            "room between planets",
            planetary.planet_spacing(self.carrier_radius, stage.planets),
            self.sun_mesh.wheel.form.tip_diameter,
            "mm",
            formula="2 a sin(π / n)",
            inputs={"a": self.carrier_radius, "n": stage.planets},
        )
        counts = at_most(
            "assembly: teeth left over",
            self._teeth_left_over,
            0.5,
            "",
            formula="(z_sun + z_ring) mod n",
            inputs={"z_sun": stage.sun.count, "z_ring": stage.ring.count, "n": stage.planets},
        )
        return [room, counts]

    def _bearing_checks(self, pin_force: float, speed: float) -> list[Check]:
        rating = self.stage.planet_bearing_rating
        if not rating:
            return []
        wanted = self.drive.rating
        life = rating_life(rating, pin_force, speed, reliability=wanted.reliability)
        formula = "a₁ (C / P)³ 10⁶ / (60 n)"
        inputs = {"C": rating, "P": pin_force, "n": speed}
        return [at_least("planet bearing life", life, wanted.life, "h", formula=formula, inputs=inputs)]

    def members(self) -> list[Member]:
        if self._teeth_left_over:
            raise InputError(
                "planets: the teeth of sun and ring together must divide by it, or the set cannot be assembled."
            )
        stage = self.stage
        outer = self.sun_mesh
        sun_seat = self._seats.get("sun")
        sun = toothed_blank(f"{stage.name} sun", outer.pinion, sun_seat, stage.sun.bore)
        members = [Member(sun, sun_seat or self.input_seat, self.sun_case.materials["pinion"])]
        planet = toothed_blank(f"{stage.name} planet", outer.wheel, None, stage.planet.bore)
        for angle in 2 * math.pi * np.arange(stage.planets) / stage.planets:
            turn = outer.centred_wheel_turn(0.0, angle)
            offset = np.append(polar(self.carrier_radius, angle), 0.0)
            members.append(Member(planet, self.input_seat, self.sun_case.materials["wheel"], turn, offset))
        ring = toothed_blank(f"{stage.name} ring", self.ring_mesh.wheel, None)
        ring_turn = self.ring_mesh.centred_wheel_turn(outer.centred_wheel_turn(0.0))
        return [*members, Member(ring, self.input_seat, self.ring_case.materials["wheel"], ring_turn)]
