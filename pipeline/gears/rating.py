"""A gear pair's ISO 6336 rating: from the case's keys to the standard's inputs."""

from dataclasses import replace
from typing import NamedTuple

from ...cases.gear_pair import GearPairCase
from ...geometry.gear_pair import GearPair
from ...solvers.analytic.iso6336.figures import Iso6336, RatingFactor, Strength
from ...solvers.analytic.iso6336.rating import rate
from .parts import walls

NOTICEABLE = 1.05  # real over standard root stress, from which a ring's substitute fillet is worth a warning


class ShaftEffects(NamedTuple):
    """What a drive knows of one of its gear pairs, beyond the pair's case."""

    face_load: float  # K_Hβ from the shafts' bending, the gears' wind-up and their crowning
    in_use: bool  # the case's face load factor is this estimate, since the stage gives none


def iso_rating(case: GearPairCase, pair: GearPair, shafts: ShaftEffects | None) -> Iso6336:
    keys = case.rating
    factors = {
        "K_A": keys.application_factor,
        "K_v": keys.dynamic_factor,
        "K_Hbeta": keys.face_load_factor,
        "K_Fbeta": keys.root_face_load_factor,
        "K_alpha": keys.transverse_load_factor,
        "Z_NT": keys.contact_life_factor,
        "Y_NT": keys.root_life_factor,
        "Z_LvRWX": keys.contact_condition_factor,
        "Y_deltaRX": keys.root_condition_factor,
    }
    wall = walls(case, pair)
    strengths = {
        body: Strength(material.contact_endurance_limit, material.root_endurance_limit, rim_thickness=wall[body])
        for body, material in case.materials.items()
    }
    iso = rate(
        pair,
        torque=case.load.nominal_torque,
        modulus=case.contact_modulus,
        edition=keys.iso6336_edition,
        given={symbol: value for symbol, value in factors.items() if value},
        strengths=strengths,
    )
    if shafts and shafts.in_use:
        return replace(iso, factors=iso.factors | {"K_Hbeta": RatingFactor(shafts.face_load, "estimated")})
    return iso


def iso_warnings(iso: Iso6336) -> list[str]:
    warnings = [f"ISO 6336 is used outside its range, with {fault}." for fault in iso.out_of_range]
    assumed = [name for name, entry in iso.factors.items() if entry.origin == "assumed" and name.startswith("K")]
    if assumed and any(gear.S_H or gear.S_F for gear in iso.gears.values()):
        warnings.append(
            f"The ISO 6336 safety factors take {', '.join(assumed)} as 1, which flatters them. Give them in [rating]."
        )
    if iso.wheel.sigma_F0_as_cut > NOTICEABLE * iso.wheel.sigma_F0:
        warnings.append(
            f"ISO 6336 gives the ring a rounder fillet than its cutter leaves. With the real one, σ_F0 is "
            f"{iso.wheel.sigma_F0_as_cut:.4g} MPa, not {iso.wheel.sigma_F0:.4g}."
        )
    return warnings
