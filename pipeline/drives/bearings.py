"""The checks of one bearing over the duty cycle."""

from typing import NamedTuple

from ...cases.drive import Bearing, DriveRating
from ...geometry.errors import InputError
from ...solvers.checks import Check, at_least, at_most
from ...solvers.machine import bearings
from .figures import Reaction

NEGLIGIBLE_THRUST = 0.01  # of the radial load


class BearingLoad(NamedTuple):
    """In one speed and one direction of the motor."""

    direction: str
    share: float  # of all the drive's running time
    speed: float
    reaction: Reaction


class BearingFindings(NamedTuple):
    life: float | None  # hours
    checks: list[Check]


def bearing_findings(bearing: Bearing, loads: list[BearingLoad], wanted: DriveRating) -> BearingFindings:
    if bearing.kind == "plain":
        return BearingFindings(None, _plain_checks(bearing, loads))
    rating = bearing.dynamic_rating
    if not rating:
        return BearingFindings(None, [])
    roller = bearing.kind == "roller"
    damage = dict.fromkeys((load.direction for load in loads), 0.0)  # for an hour of the drive's running time
    for load in loads:
        equivalent = _equivalent_load(bearing, rating, load.reaction)
        life = bearings.rating_life(rating, equivalent, load.speed, roller, wanted.reliability)
        damage[load.direction] += load.share / life
    life = 1 / max(damage.values())
    heaviest = max(loads, key=lambda load: _equivalent_load(bearing, rating, load.reaction))
    formula = f"a₁ (C / P)^{'(10/3)' if roller else '3'} 10⁶ / (60 n), over the duty cycle"
    inputs = {"C": rating, "P": _equivalent_load(bearing, rating, heaviest.reaction), "n": heaviest.speed}
    return BearingFindings(life, [at_least("life", life, wanted.life, "h", formula=formula, inputs=inputs)])


def _equivalent_load(bearing: Bearing, rating: float, reaction: Reaction) -> float:
    thrust = abs(reaction.axial)
    if bearing.thrust_factors:
        return bearings.equivalent_load(reaction.radial, thrust, *bearing.thrust_factors)
    if bearing.kind == "ball":
        factors = bearings.ball_factors(thrust, bearing.static_rating or rating / 2, bearing.f0)
        return bearings.equivalent_load(reaction.radial, thrust, *factors)
    if thrust > NEGLIGIBLE_THRUST * reaction.radial + 1e-6:
        raise InputError("thrust_factors: this roller bearing takes thrust. Give [e, X, Y], or let another take it.")
    return reaction.radial


def _plain_checks(bearing: Bearing, loads: list[BearingLoad]) -> list[Check]:
    assert bearing.diameter and bearing.length  # the schema asks for both
    duties = [
        bearings.plain_bearing(load.reaction.radial, bearing.diameter, bearing.length, load.speed) for load in loads
    ]
    pressure = max(duty.pressure for duty in duties)
    pv = max(duty.pv for duty in duties)
    inputs = {"F": max(load.reaction.radial for load in loads), "d": bearing.diameter, "l": bearing.length}
    fastest = max(load.speed for load in loads)
    return [
        at_most("pressure", pressure, bearing.allowable_pressure, "MPa", formula="F / (d l)", inputs=inputs),
        at_most("p v", pv, bearing.allowable_pv, "MPa m/s", formula="p π d n", inputs={"n": fastest, **inputs}),
    ]
