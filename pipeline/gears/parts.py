"""The two gears as whole parts, in mesh."""

from ...cases.gear_pair import GearPairCase
from ...geometry.blanks import Blank, Item, ring_blank, rounded_size
from ...geometry.gear_pair import GearPair
from ...geometry.numerics import turning
from ..exchange.kit import DataRow, Kit
from ..teeth.figures import tooth_geometry
from ..teeth.parts import bored_blank
from .formulas import roll_of

USUAL_BORE = 0.45  # of the pinion's root diameter


def _wheel_blank(case: GearPairCase, pair: GearPair) -> Blank:
    if case.wheel.internal:
        return ring_blank(pair.wheel, case.wheel.outside_diameter or rounded_size(pair.wheel.rim_diameter, up=True))
    # A shaft's diameter goes with the cube root of its torque.
    return bored_blank(pair.wheel, case.wheel, USUAL_BORE * min(1.0, pair.ratio ** (-2 / 3)))


def gear_kit(case: GearPairCase, pair: GearPair) -> Kit:
    pinion = bored_blank(pair.pinion, case.pinion, USUAL_BORE)
    wheel = _wheel_blank(case, pair)
    pinion_turn = float(pair.turns(roll_of(case, pair))[0])
    wheel_turn = pair.centred_wheel_turn(pinion_turn)
    in_mesh = [Item(pinion, turning(pinion_turn)), Item(wheel, turning(wheel_turn), pair.wheel_centre)]
    distance = DataRow("Centre distance", f"{pair.centre_distance:.3f}")
    return Kit(
        assemblies={"gear-pair": in_mesh},
        drawn=[Item(pinion), Item(wheel, origin=pair.wheel_centre)],
        materials=case.materials,
        teeth={
            "pinion": tooth_geometry(pair.pinion, case.pinion.span_teeth, case.pinion.pin_diameter),
            "wheel": tooth_geometry(pair.wheel, case.wheel.span_teeth, case.wheel.pin_diameter),
        },
        mating={
            "pinion": [DataRow("Mating gear, teeth", str(case.wheel.count)), distance],
            "wheel": [DataRow("Mating gear, teeth", str(case.pinion.count)), distance],
        },
        cross_hatched=frozenset({"wheel"}),
    )
