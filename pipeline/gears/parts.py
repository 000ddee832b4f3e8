"""The two gears as whole parts: the walls that are rated, and the pair in mesh that is exported."""

from ...cases.gear_pair import GearPairCase
from ...geometry.blanks import Blank, Bore, Item, ring_blank
from ...geometry.gear_pair import GearPair
from ...geometry.numerics import turning
from ..exchange.kit import DataRow, Kit
from ..teeth.figures import tooth_geometry
from ..teeth.parts import bore_of, bored_blank, outside_diameter_of, wall_over

USUAL_BORE = 0.45  # of the pinion's root diameter


def bores(case: GearPairCase, pair: GearPair) -> dict[str, Bore | None]:
    """Of the external gears."""
    found = {"pinion": bore_of(pair.pinion, case.pinion, USUAL_BORE)}
    if not case.wheel.internal:
        # A shaft's diameter goes with the cube root of its torque.
        found["wheel"] = bore_of(pair.wheel, case.wheel, USUAL_BORE * min(1.0, pair.ratio ** (-2 / 3)))
    return found


def walls(case: GearPairCase, pair: GearPair) -> dict[str, float]:
    """Behind each gear's roots."""
    bore = bores(case, pair)
    if case.wheel.internal:
        wheel = (outside_diameter_of(pair.wheel, case.wheel.outside_diameter) - pair.wheel.form.root_diameter) / 2
    else:
        wheel = wall_over(bore["wheel"], pair.wheel)
    return {"pinion": wall_over(bore["pinion"], pair.pinion), "wheel": wheel}


def gear_blanks(case: GearPairCase, pair: GearPair) -> tuple[Blank, Blank]:
    bore = bores(case, pair)
    pinion = bored_blank(pair.pinion, case.pinion, bore["pinion"])
    if case.wheel.internal:
        return pinion, ring_blank(pair.wheel, outside_diameter_of(pair.wheel, case.wheel.outside_diameter))
    return pinion, bored_blank(pair.wheel, case.wheel, bore["wheel"])


def gear_kit(case: GearPairCase, pair: GearPair, roll: float) -> Kit:
    pinion, wheel = gear_blanks(case, pair)
    pinion_turn = float(pair.turns(roll)[0])
    wheel_turn = pair.centred_wheel_turn(pinion_turn)
    pinion_turn += float(pair.pinion.twist(pair.middle_of(pair.pinion)))
    wheel_turn += float(pair.wheel.twist(pair.middle_of(pair.wheel)))
    wheel_centre = pair.wheel_centre + (0, 0, pair.axial_offset)
    in_mesh = [Item(pinion, turning(pinion_turn)), Item(wheel, turning(wheel_turn), wheel_centre)]
    distance = DataRow("Centre distance", f"{pair.centre_distance:.3f}")
    return Kit(
        assemblies={"gear-pair": in_mesh},
        drawn=[Item(pinion), Item(wheel, origin=wheel_centre)],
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
